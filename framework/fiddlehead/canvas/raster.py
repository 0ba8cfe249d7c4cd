"""Pixels, and where they lie."""

from __future__ import annotations

from typing import NamedTuple

import cairo
import numpy as np

from fiddlehead.kernels import Array


class Region(NamedTuple):
    """A rectangle of whole pixels."""

    left: int
    top: int
    width: int
    height: int


class Raster(NamedTuple):
    """Premultiplied 0xAARRGGBB pixels, and where their corner lies on the surface."""

    pixels: Array
    left: int
    top: int

    @classmethod
    def blank(cls, region: Region) -> Raster:
        return cls(np.zeros((region.height, region.width), np.uint32), region.left, region.top)

    @property
    def nbytes(self) -> int:
        return self.pixels.nbytes

    def surface(self) -> cairo.ImageSurface:
        """A cairo surface over the same memory, in the coordinates of the whole picture."""
        height, width = self.pixels.shape
        surface = cairo.ImageSurface.create_for_data(self.pixels.data, cairo.FORMAT_ARGB32, width, height)
        surface.set_device_offset(-self.left, -self.top)
        return surface
