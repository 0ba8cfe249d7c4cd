"""Finds plugins and opens files through them. It knows what they offer by kind, and no class above it."""
