"""Colours and palettes, mixed in the perceptual Oklab space."""

from fiddlehead.color.color import Color
from fiddlehead.color.palette import Palette

__all__ = ["Color", "Palette"]
