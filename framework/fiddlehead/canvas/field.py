"""The field mark: a value for each pixel, computed in parallel bands, then coloured."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.raster import Raster, Region
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.color import Color
from fiddlehead.digest import hashable
from fiddlehead.geometry import Affine, Box
from fiddlehead.kernels import Array, kernel, over_rows, parallel
from fiddlehead.palette import Palette
from fiddlehead.palette.palette import lookup_table, packed

BATCH = 16_384  # samples given to the function at once
STEPS = 4096  # table entries for two lengths of the palette, after which any palette repeats
# A pixel is sampled again where it differs from a neighbour by this much of the palette, or of full cover.
VALUE_STEP, COVER_STEP = 0.012, 0.06


class Field(NamedTuple):
    """One sample for every pixel, and more for the pixels at edges. A sample is (value, cover)."""

    samples: Array
    edges: list[tuple[Array, Array]]  # pixel numbers, and their samples

    @property
    def nbytes(self) -> int:
        return self.samples.nbytes + sum(samples.nbytes for _, samples in self.edges)


@kernel
def _row_points(matrix: Any, width: int, top: int, x: Array, y: Array) -> None:
    a, b, c, d, e, f, x0, y0 = matrix
    for row in range(len(x) // width):
        xs, ys, v = x[row * width :], y[row * width :], top + row + 0.5
        for i in range(width):
            xs[i] = a * (i + 0.5) + (b * v + e) + x0
            ys[i] = c * (i + 0.5) + (d * v + f) + y0


@kernel
def _pixel_points(matrix: Any, width: int, pixels: Array, side: int, x: Array, y: Array) -> None:
    # A sheared grid: all side² samples differ in x and in y, so level and upright edges get as many shades.
    a, b, c, d, e, f, x0, y0 = matrix
    for k in range(side * side):
        i, j = k % side, k // side
        du, dv = (i + (j + 0.5) / side) / side, (j + (side - i - 0.5) / side) / side
        for n in range(len(pixels)):
            u, v = pixels[n] % width + du, pixels[n] // width + dv
            x[n * side * side + k] = a * u + b * v + e + x0
            y[n * side * side + k] = c * u + d * v + f + y0


@kernel
def _find_edges(value: Array, cover: Array, top: int, end: int) -> Array:
    height, width = value.shape
    found, count = np.empty((end - top) * width, np.int32), 0
    for y in range(top, end):
        for x in range(width):
            v, c, rough = value[y, x], cover[y, x], False
            for j, i in ((y, max(x - 1, 0)), (y, min(x + 1, width - 1)), (max(y - 1, 0), x), (y + 1, x)):
                w, k = value[min(j, height - 1), i], cover[min(j, height - 1), i]
                rough |= (abs(v - w) > VALUE_STEP) | (abs(c - k) > COVER_STEP) | ((v != v) != (w != w))
            found[count] = y * width + x
            count += rough
    return found[:count].copy()


@kernel
def _color(value: Array, cover: Array, table: Array, out: Array) -> None:
    """Look the samples up in a table whose last two entries are for infinity and for NaN."""
    for i in range(len(out)):
        v = value[i] * np.float32(0.5)
        v = (v - np.floor(v)) * np.float32(STEPS) + np.float32(0.5)
        special = np.float32(STEPS + 1 if value[i] == np.inf else STEPS + 2)
        out[i] = np.int32(v if v >= 0 else special)
    for i in range(len(out)):
        out[i] = table[out[i]]
    for i in range(len(out)):
        c = cover[i] * np.float32(256) + np.float32(0.5)
        k = np.uint32(np.int32((c if c < 256 else np.float32(256)) if c > 0 else np.float32(0)))
        even, odd = out[i] & np.uint32(0x00FF00FF), out[i] >> np.uint32(8) & np.uint32(0x00FF00FF)
        even, odd = np.uint32(even * k + np.uint32(0x00800080)), np.uint32(odd * k + np.uint32(0x00800080))
        out[i] = even >> np.uint32(8) & np.uint32(0x00FF00FF) | odd & np.uint32(0xFF00FF00)


@kernel
def _average(colors: Array, pixels: Array, out: Array) -> None:
    count = len(colors) // len(pixels)
    for n in range(len(pixels)):
        pixel = 0
        for shift in (0, 8, 16, 24):
            total = count // 2
            for color in colors[n * count : (n + 1) * count]:
                total += color >> shift & 255
            pixel |= total // count << shift
        out[pixels[n]] = pixel


@kernel
def _mirror(pixels: Array, top: int, end: int) -> None:
    """Copy rows to the places opposite them, through the centre."""
    for y in range(top, end):
        source, target, last = pixels[y], pixels[len(pixels) - 1 - y], np.uint64(pixels.shape[1] - 1)
        for x in range(len(source)):
            target[last - np.uint64(x)] = source[x]


def _compute(
    function: Callable[..., object],
    args: tuple[Any, ...],
    matrix: tuple[float, ...],
    region: Region,
    side: int,
) -> Field:
    width, height = region.width, region.height
    samples = np.empty((2, height * width), np.float32)
    band = max(1, BATCH // width)

    def evaluate(x: Array, y: Array, value: Array, cover: Array) -> None:
        value.fill(math.nan)
        cover.fill(1)
        function(x, y, value, cover, *args)

    def first_pass(top: int, end: int) -> None:
        x, y = np.empty((2, (end - top) * width))
        _row_points(matrix, width, top, x, y)
        evaluate(x, y, samples[0, top * width : end * width], samples[1, top * width : end * width])

    def second_pass(pixels: Array) -> tuple[Array, Array]:
        x, y = np.empty((2, len(pixels) * side**2))
        _pixel_points(matrix, width, pixels, side, x, y)
        finer = np.empty((2, len(x)), np.float32)
        evaluate(x, y, finer[0], finer[1])
        return pixels, finer

    over_rows(first_pass, height, band)
    if side == 1:
        return Field(samples, [])
    value, cover = samples.reshape(2, height, width)
    edges = np.concatenate(over_rows(lambda top, end: _find_edges(value, cover, top, end), height))
    step = BATCH // side**2
    return Field(samples, parallel(second_pass, [edges[i : i + step] for i in range(0, len(edges), step)]))


def draw(
    view: Viewport,
    cache: Cache,
    bounds: Box,
    function: Callable[..., object],
    args: tuple[Any, ...],
    palette: Palette,
    inside: Color,
    antialias: int,
    relative: bool,
    symmetric: bool,
) -> Raster | None:
    region = view.region(bounds)
    if region is None:
        return None
    whole, (x, y) = np.empty((region.height, region.width), np.uint32), view.matrix(0, 0)
    if symmetric and math.hypot(region.left + region.width / 2 - x, region.top + region.height / 2 - y) < 1e-6:
        region = region._replace(height=min(region.height, region.height // 2 + 2))
    to_offsets = view.offsets.inverse() @ Affine.shift(region.left, region.top)
    matrix = (*map(float, to_offsets), *((0.0, 0.0) if relative else view.origin))
    side = 1 if view.draft else -(-antialias // view.oversample)
    key = ("field", function, hashable(args), matrix, region, side)
    field = cache.get(key, lambda: _compute(function, args, matrix, region, side))

    table = np.append(lookup_table(palette, 2, STEPS + 1), packed(np.array([inside, (0, 0, 0, 0)])))
    out = whole[: region.height].ravel()

    def color_pixels(first: int, stop: int) -> None:
        _color(field.samples[0, first:stop], field.samples[1, first:stop], table, out[first:stop])

    def color_edges(edge: tuple[Array, Array]) -> None:
        pixels, (value, cover) = edge
        colors = np.empty(len(value), np.uint32)
        _color(value, cover, table, colors)
        _average(colors, pixels, out)

    over_rows(color_pixels, len(out), 4 * BATCH)
    parallel(color_edges, field.edges)
    over_rows(lambda top, end: _mirror(whole, top, end), len(whole) - region.height)
    return Raster(whole, region.left, region.top)
