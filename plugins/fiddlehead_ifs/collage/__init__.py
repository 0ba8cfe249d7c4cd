"""Collages: the search for an IFS whose attractor is a given shape."""
