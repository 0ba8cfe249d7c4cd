"""Reads an SVG file into figures. `shape` is the generator, and the rest is imported only when a file is read."""
