"""Pixels, and where they lie."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import cairo
import numpy as np

from fiddlehead.kernels import Array, memory
from fiddlehead.pixels.format import CAIRO_FORMAT, PIXEL


class Region(NamedTuple):
    """A rectangle of whole pixels."""

    left: int
    top: int
    width: int
    height: int

    @classmethod
    def around(cls, regions: Iterable[Region]) -> Region:
        lefts, tops, rights, bottoms = zip(*((r.left, r.top, r.right, r.bottom) for r in regions), strict=True)
        return cls(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height

    def padded(self, margin: int) -> Region:
        return Region(self.left - margin, self.top - margin, self.width + 2 * margin, self.height + 2 * margin)

    def intersection(self, other: Region) -> Region | None:
        left, top = max(self.left, other.left), max(self.top, other.top)
        right, bottom = min(self.right, other.right), min(self.bottom, other.bottom)
        return Region(left, top, right - left, bottom - top) if right > left and bottom > top else None


class Raster(NamedTuple):
    """Rows of pixels, and where their corner lies."""

    pixels: Array
    left: int
    top: int

    @classmethod
    def blank(cls, region: Region) -> Raster:
        return cls(memory.zeros((region.height, region.width), PIXEL), region.left, region.top)

    @property
    def region(self) -> Region:
        height, width = self.pixels.shape
        return Region(self.left, self.top, width, height)

    def shifted(self, x: int, y: int) -> Raster:
        return Raster(self.pixels, self.left + x, self.top + y)

    def within(self, region: Region) -> Array:
        """A view of the pixels in a region, which must lie inside this raster."""
        left, top = region.left - self.left, region.top - self.top
        return self.pixels[top : top + region.height, left : left + region.width]

    def over(self, region: Region) -> Raster:
        """A copy that covers just that region, and is clear where this does not reach."""
        copy = Raster.blank(region)
        if shared := self.region.intersection(region):
            copy.within(shared)[:] = self.within(shared)
        return copy

    def mirrored_over(self, region: Region) -> Raster:
        """A copy that covers a larger region, with its edges as mirrors."""
        own = self.region
        rows = own.top - region.top, region.bottom - own.bottom
        columns = own.left - region.left, region.right - own.right
        return Raster(np.pad(self.pixels, (rows, columns), "symmetric"), region.left, region.top)

    def paint(self, source: Raster, operator: cairo.Operator = cairo.OPERATOR_OVER, opacity: float = 1) -> None:
        context = cairo.Context(self.surface())
        context.set_operator(operator)
        context.set_source_surface(source.surface())
        context.paint_with_alpha(opacity)

    def surface(self) -> cairo.ImageSurface:
        """A cairo surface over the same memory, in the coordinates of the whole picture."""
        height, width = self.pixels.shape
        surface = cairo.ImageSurface.create_for_data(self.pixels.data, CAIRO_FORMAT, width, height)
        surface.set_device_offset(-self.left, -self.top)
        return surface
