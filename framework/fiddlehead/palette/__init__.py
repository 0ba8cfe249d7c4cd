"""Palettes, and the names that they go by."""

from fiddlehead.palette.palette import Palette

__all__ = ["Palette"]
