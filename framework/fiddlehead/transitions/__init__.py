"""How one scene of a film gives way to the next."""
