"""Data files: finding the loader for one, and the built-in loaders."""
