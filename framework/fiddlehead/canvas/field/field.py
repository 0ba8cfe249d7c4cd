"""The field mark. Each pixel is sampled, those at edges are sampled more finely, and the samples are coloured.

The first two stages are kept, so a change redoes only the stages after it. During a zoom, the samples
come from an exponential map instead.
"""

import functools
import math
from typing import NamedTuple

import cairo
import numpy as np

from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.field import exponential_map
from fiddlehead.canvas.field.samples import COLOR_BATCH, Field, FieldSamples, Function, color, part, shaded
from fiddlehead.identity.digest import hashable
from fiddlehead.kernels import Array, kernel, memory, over_rows, parallel
from fiddlehead.maths.geometry import Affine, Center, as_floats
from fiddlehead.pixels.arithmetic import EXACT, average, widen
from fiddlehead.pixels.format import PIXEL, PIXEL_SUM
from fiddlehead.pixels.raster import Raster, Region

BATCH = 16_384  # samples given to the function at once
MOST_ANTIALIAS = 16  # more samples would not fit in a sum of pixels
# A pixel is sampled again where it differs from a neighbour by this much of the palette, or of full alpha.
VALUE_STEP, ALPHA_STEP = 0.012, 0.06
GLANCE = 64  # rows or columns that tell whether a picture is blank


class PixelGrid(NamedTuple):
    to_disc: Affine  # from (column, row) to the sampler's coordinates
    width: int
    height: int


class Edges(NamedTuple):
    pixels: Array  # their numbers, along the rows
    samples: FieldSamples  # as many for each, one pixel after another
    with_middle: bool  # whether the pixel's first sample counts as one more


@kernel
def _row_points(grid: PixelGrid, top: int, x: Array, y: Array) -> None:
    a, b, c, d, e, f = grid.to_disc
    for row in range(len(x) // grid.width):
        xs, ys, v = x[row * grid.width :], y[row * grid.width :], top + row + 0.5
        for i in range(grid.width):
            xs[i] = a * (i + 0.5) + (b * v + e)
            ys[i] = c * (i + 0.5) + (d * v + f)


def _places_in_pixel(side: int) -> Array:
    """Two rows: how far across and down each sample is. The middle, which has been sampled already, is left out.

    The grid is sheared: all samples differ in x and in y, so level and upright edges get as many shades.
    """
    j, i = np.divmod(np.arange(side**2), side)
    places = np.array([i + (j + 0.5) / side, j + (side - i - 0.5) / side]) / side
    return np.ascontiguousarray(np.delete(places, side**2 // 2, axis=1)) if side % 2 else places


@kernel
def _pixel_points(grid: PixelGrid, pixels: Array, across: Array, down: Array, x: Array, y: Array) -> None:
    a, b, c, d, e, f = grid.to_disc
    for n in range(len(pixels)):
        row = np.uint32(pixels[n]) // np.uint32(grid.width)
        column, xs, ys = pixels[n] - np.int64(row) * grid.width, x[n * len(across) :], y[n * len(across) :]
        for k in range(len(across)):
            u, v = column + across[k], row + down[k]
            xs[k], ys[k] = a * u + b * v + e, c * u + d * v + f


@kernel
def _mark_steps(value: Array, alpha: Array, apart: int, steps: Array) -> None:
    """Note which samples differ from the one `apart` further on."""
    next_value, next_alpha = value[apart:], alpha[apart:]
    for i in range(len(next_value)):
        one_is_empty = (value[i] != value[i]) != (next_value[i] != next_value[i])
        steps[i] = (
            (abs(value[i] - next_value[i]) > VALUE_STEP) | (abs(alpha[i] - next_alpha[i]) > ALPHA_STEP) | one_is_empty
        )


@kernel
def _average(colors: Array, pixels: Array, with_middle: bool, out: Array) -> None:
    count, totals = len(colors) // len(pixels), np.empty(len(pixels), PIXEL_SUM)
    for n in range(len(pixels)):
        total = widen(out[pixels[n]]) if with_middle else PIXEL_SUM(0)
        for i in range(np.uint64(n * count), np.uint64((n + 1) * count)):
            total += widen(colors[i])
        totals[n] = total
    average(totals, count + with_middle, EXACT, colors[: len(pixels)])
    for n in range(len(pixels)):
        out[pixels[n]] = colors[n]


def _sample(function: Function, channels: int, grid: PixelGrid) -> FieldSamples:
    """One sample in the middle of each pixel."""
    samples = list(memory.empty((channels, grid.height * grid.width), np.float32))

    def sample_rows(top: int, end: int) -> None:
        x, y = memory.scratch("places", (2, (end - top) * grid.width), np.float64)
        _row_points(grid, top, x, y)
        function(x, y, *part(samples, top * grid.width, end * grid.width))

    over_rows(sample_rows, grid.height, max(1, BATCH // grid.width))
    return samples


def _find_edges(samples: FieldSamples, grid: PixelGrid, shader: Function | None) -> Array:
    """The numbers of the pixels that differ from one of their four neighbours."""
    width = grid.width

    def find_in_rows(top: int, end: int) -> Array:
        first, stop = max(top - 1, 0) * width, min(end + 1, grid.height) * width
        value, alpha, light = shaded(part(samples, first, stop), shader)
        if light is not None:  # a step in either changes the brightness
            alpha += light
        across, down = np.zeros((2, stop - first), bool)
        _mark_steps(value, alpha, 1, across)
        _mark_steps(value, alpha, width, down)
        across[width - 1 :: width] = False  # a row's last pixel is not beside the next row's first
        rough = across | down
        rough[1:] |= across[:-1]
        rough[width:] |= down[:-width]
        return np.flatnonzero(rough[top * width - first : end * width - first]) + top * width

    return np.concatenate(over_rows(find_in_rows, grid.height, max(16, COLOR_BATCH // width)))


def _refine(function: Function, edges: Array, channels: int, grid: PixelGrid, side: int) -> list[Edges]:
    """side² samples in each pixel at an edge."""
    across, down = _places_in_pixel(side)

    def sample_pixels(pixels: Array) -> Edges:
        x, y = memory.scratch("places", (2, len(pixels) * len(across)), np.float64)
        _pixel_points(grid, pixels, across, down, x, y)
        finer = list(np.empty((channels, len(x)), np.float32))
        function(x, y, *finer)
        return Edges(pixels, finer, with_middle=len(across) < side**2)

    step = BATCH // len(across)
    return parallel(sample_pixels, [edges[first : first + step] for first in range(0, len(edges), step)])


def _color(samples: FieldSamples, edges: list[Edges], shader: Function | None, table: Array, out: Array) -> None:
    def color_pixels(first: int, stop: int) -> None:
        color(part(samples, first, stop), shader, table, out[first:stop])

    def color_edges(edge: Edges) -> None:
        colors = np.empty(len(edge.samples[0]), PIXEL)
        color(edge.samples, shader, table, colors)
        _average(colors, edge.pixels, edge.with_middle, out)

    over_rows(color_pixels, len(out), COLOR_BATCH)
    parallel(color_edges, edges)


def _direct(drawing: Drawing, field: Field, table: Array, region: Region) -> Array:
    """The region's pixels, from samples of their own."""
    view, rows = drawing.view, region.height
    if field.symmetric and not view.further and _is_centered(region, complex(*view.matrix(0, 0))):
        rows = min(rows, rows // 2 + 2)  # one past the middle row, so that its edges are found
    to_offsets = view.offsets.inverse()
    exponent = math.ceil(math.log2(max(math.hypot(*to_offsets(x, 0)) for x in (0, view.size[0]))))
    to_disc = Affine.turn(0, 2.0**-exponent, 2.0**-exponent) @ to_offsets @ Affine.shift(region.left, region.top)
    grid, disc = PixelGrid(as_floats(to_disc), region.width, rows), (view.center, exponent - view.further)
    function = functools.cache(lambda: field.sampler(*disc))

    key = ("field", hashable(field.sampler), disc, grid)
    samples = drawing.cache.get(key, lambda: _sample(function(), field.channels, grid))
    side = 1 if view.draft else -(-min(field.antialias, MOST_ANTIALIAS) // view.oversample)
    edges: list[Edges] = []
    if side > 1:
        edges = drawing.cache.get(
            (key, side, hashable(field.edge_shader)),
            lambda: _refine(function(), _find_edges(samples, grid, field.edge_shader), field.channels, grid, side),
        )
    pixels = memory.empty((region.height, region.width), PIXEL)
    _color(samples, edges, field.shader, table, pixels[:rows].ravel())
    pixels[rows:] = pixels[: region.height - rows][::-1, ::-1]  # the rest, by symmetry
    return pixels


def draw(drawing: Drawing, field: Field, table: Array) -> Raster | None:
    view, zooming = drawing.view, drawing.zooming
    region = Region(0, 0, *view.size) if field.fill_frame else view.region(drawing.bounds)
    if region is None:
        return None

    def about(anchor: Center | None) -> Raster:
        if anchor is not None and exponential_map.can_serve(view, anchor):
            return Raster(exponential_map.pixels(drawing, field, table, region, anchor), region.left, region.top)
        return Raster(_direct(drawing, field, table, region), region.left, region.top)

    if zooming is None or field.looks is None or not zooming.changing <= field.looks:
        return about(None)
    if zooming.last_share == 1:
        return about(zooming.last_anchor)
    raster = about(zooming.anchor)
    if zooming.last_share:
        raster.paint(about(zooming.last_anchor), cairo.OPERATOR_SOURCE, zooming.last_share)
    return raster


def _is_centered(region: Region, point: complex) -> bool:
    return abs(complex(region.left + region.width / 2, region.top + region.height / 2) - point) < 1e-6


def is_blank(raster: Raster) -> bool:
    stride = max(1, min(raster.pixels.shape) // GLANCE)
    some = raster.pixels[::stride, ::stride]
    return bool((some == some[0, 0]).all())
