"""A drawing made once at twice the resolution, then placed wherever its node moves."""

from typing import NamedTuple

import numpy as np

from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.kernels import Array, kernel, over_rows
from fiddlehead.maths.geometry import Affine, Box, as_floats
from fiddlehead.pixels.arithmetic import narrow, shift_down, widen
from fiddlehead.pixels.format import PIXEL_SUM, WEIGHT_BITS
from fiddlehead.pixels.raster import Raster

OVERSAMPLE = 2
FRACTION_BITS = WEIGHT_BITS - 2  # of the bilinear weights; a block's four pixels take the other two


class Sprite(NamedTuple):
    sums: Array  # each 2 × 2 block's sum of widened pixels, inside an empty border
    to_local: Affine
    follows_frame: bool  # it is true to its drawing only while it is upright

    def suits(self, view: Viewport) -> bool:
        a, b, c, d, _, _ = view.linear
        return not self.follows_frame or (b == c == 0 and a > 0 > d)


@kernel
def _block_sums(pixels: Array) -> Array:
    sums = np.zeros((len(pixels) + 3, pixels.shape[1] + 3), PIXEL_SUM)
    for y in range(len(pixels)):
        for x in range(pixels.shape[1]):
            if pixels[y, x]:
                wide = widen(pixels[y, x])
                for corner in range(4):
                    sums[y + 1 + corner // 2, x + 1 + corner % 2] += wide
    return sums


def make(drawing: Drawing) -> Sprite | None:
    """The sprite of a drawing; None if ink reaches the edge, which means that some may have been cut off."""
    raster, view = drawing.finish(), drawing.view
    if raster is None:
        return None
    (rows, columns), pixels = raster.pixels.shape, raster.pixels
    edges = (
        (raster.top == 0, pixels[0]),
        (raster.left == 0, pixels[:, 0]),
        (raster.top + rows == view.size[1], pixels[-1]),
        (raster.left + columns == view.size[0], pixels[:, -1]),
    )
    if any(touches and edge.any() for touches, edge in edges):
        return None
    to_local = view.matrix.inverse() @ Affine.shift(raster.left - 1, raster.top - 1)
    return Sprite(_block_sums(pixels), to_local, drawing.follows_frame)


@kernel
def _sample(sums: Array, to_sums: Affine, out: Array, top: int, end: int) -> None:
    # Bilinear weights on 2 × 2 sums give each pixel the exact mean of the area under it, so light is kept.
    (a, b, c, d, e, f), (rows, columns) = to_sums, sums.shape
    one, whole = np.uint64(1), np.uint64(2**FRACTION_BITS)
    for y in range(top, end):
        for x in range(out.shape[1]):
            u, v = a * x + (b * y + e), c * x + (d * y + f)
            if 0 <= u < columns - 1 and 0 <= v < rows - 1:
                i, j = np.uint64(int(u)), np.uint64(int(v))
                right, down = np.uint64(int((u - i) * whole + 0.5)), np.uint64(int((v - j) * whole + 0.5))
                left, up = whole - right, whole - down
                above = shift_down(sums[j, i] * left + sums[j, i + one] * right, FRACTION_BITS)
                below = shift_down(sums[j + one, i] * left + sums[j + one, i + one] * right, FRACTION_BITS)
                out[y, x] = narrow(above * up + below * down, WEIGHT_BITS)


def place(sprite: Sprite, view: Viewport) -> Raster | None:
    to_pixels = view.matrix @ sprite.to_local
    region = view.enclosing(to_pixels.box(Box(0, 0, *sprite.sums.shape[::-1])))
    if region is None:
        return None
    raster = Raster.blank(region)
    to_sums = as_floats(to_pixels.inverse() @ Affine.shift(region.left + 0.5, region.top + 0.5))
    over_rows(lambda top, end: _sample(sprite.sums, to_sums, raster.pixels, top, end), region.height)
    return raster
