"""Colours, mixed in the perceptual Oklab space."""

from fiddlehead.color.color import Color

__all__ = ["Color"]
