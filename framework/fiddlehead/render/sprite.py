"""A drawing made once at twice the resolution, then placed wherever its node moves."""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.canvas.raster import Raster
from fiddlehead.canvas.viewport import WHOLLY_SEEN, Viewport
from fiddlehead.geometry import Affine, Box
from fiddlehead.kernels import Array, kernel, over_rows

MOST_PIXELS = 40_000_000


class Sprite(NamedTuple):
    sums: Array  # each 2 × 2 block's sum, with 16 bits for each channel, inside an empty border
    to_local: Affine


def sprite_view(view: Viewport, bounds: Box) -> Viewport | None:
    """The upright view in which to draw the sprite. It is the same wherever the node is, however turned."""
    a, b, c, d, _, _ = view.linear
    scale = float(f"{view.linear.scale:.9e}")
    stretched = abs(math.hypot(a, c) - math.hypot(b, d)) + abs(a * b + c * d) / scale > 1e-9 * scale
    if stretched or math.hypot(bounds.width, bounds.height) * scale > WHOLLY_SEEN * math.hypot(*view.frame):
        return None
    margin = 0.05 * max(bounds.width, bounds.height) * scale + 0.03 * view.frame[1] + 4
    width, height = (4 * math.ceil(side * scale / 2 + margin) for side in (bounds.width, bounds.height))
    if width * height > MOST_PIXELS or max(width, height) > 32_000:
        return None
    x, y = bounds.center
    return Viewport(
        Affine.turn(0, 2 * scale, -2 * scale),
        (Fraction(x), Fraction(y)),
        (width, height),
        view.frame,
        2,
        view.draft,
    )


@kernel
def _block_sums(pixels: Array) -> Array:
    sums = np.zeros((len(pixels) + 3, pixels.shape[1] + 3), np.uint64)
    for y in range(len(pixels)):
        for x in range(pixels.shape[1]):
            pixel = np.uint64(pixels[y, x])
            if pixel:
                wide = pixel & np.uint64(0x00FF00FF) | (pixel & np.uint64(0xFF00FF00)) << np.uint64(24)
                for corner in range(4):
                    sums[y + 1 + corner // 2, x + 1 + corner % 2] += wide
    return sums


def make(raster: Raster | None, view: Viewport) -> Sprite | None:
    """The sprite of a drawing; None if ink reaches the edge, which means that some may have been cut off."""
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
    return Sprite(_block_sums(pixels), view.matrix.inverse() @ Affine.shift(raster.left - 1, raster.top - 1))


@kernel
def _sample(sums: Array, matrix: Any, out: Array, top: int, end: int) -> None:
    # Bilinear weights on 2 × 2 sums give each pixel the exact mean of the area under it, so light is kept.
    # All four channels are mixed at once: 10-bit sums times 6-bit weights fill their 16-bit lanes.
    a, b, c, d, e, f = matrix
    rows, columns = sums.shape
    lanes, half, six = np.uint64(0x03FF03FF03FF03FF), np.uint64(0x0020002000200020), np.uint64(6)
    for y in range(top, end):
        for x in range(out.shape[1]):
            u, v = a * x + (b * y + e), c * x + (d * y + f)
            if 0 <= u < columns - 1 and 0 <= v < rows - 1:
                i, j = np.uint64(int(u)), np.uint64(int(v))
                right, down = np.uint64(int((u - i) * 64 + 0.5)), np.uint64(int((v - j) * 64 + 0.5))
                left, up, one = np.uint64(64) - right, np.uint64(64) - down, np.uint64(1)
                above = (sums[j, i] * left + sums[j, i + one] * right + half) >> six & lanes
                below = (sums[j + one, i] * left + sums[j + one, i + one] * right + half) >> six & lanes
                mean = (above * up + below * down + (half << np.uint64(2))) >> np.uint64(8)
                out[y, x] = mean & np.uint64(0x00FF00FF) | mean >> np.uint64(24) & np.uint64(0xFF00FF00)


def place(sprite: Sprite, view: Viewport) -> Raster | None:
    to_pixels = view.matrix @ sprite.to_local
    region = view.cover(to_pixels.box(Box(0, 0, *sprite.sums.shape[::-1])))
    if region is None:
        return None
    raster = Raster.blank(region)
    matrix = tuple(map(float, to_pixels.inverse() @ Affine.shift(region.left + 0.5, region.top + 0.5)))
    over_rows(lambda top, end: _sample(sprite.sums, matrix, raster.pixels, top, end), region.height)
    return raster
