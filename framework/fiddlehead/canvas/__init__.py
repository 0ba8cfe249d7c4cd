"""What a generator draws with: cairo, and the bulk marks that do the heavy work."""
