"""Effects: what is done to a layer once it is drawn."""
