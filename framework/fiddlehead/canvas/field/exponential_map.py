"""A zooming field's samples, which lie on a log-polar grid around the zoom's anchor: an exponential map.

A sample is fixed in the world, so all the frames that see it use it, and nothing shimmers. Rows are as far apart as
their samples, which makes the grid even in the logarithm of the radius and in the angle. Towards the anchor it would
grow far finer than the pixels, so there, as in a mipmap, each level of half as many columns takes over from the one
before. A pixel is the mean of the samples under it.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.field.map_filter import LAYOUT, Block, PolarGrid, Projection, blur, place, resample
from fiddlehead.canvas.field.samples import COLOR_BATCH, Field, FieldSamples, Function, color, part
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.identity.digest import hashable
from fiddlehead.kernels import Array, memory, over_rows, parallel
from fiddlehead.maths.geometry import Center, distance_between
from fiddlehead.pixels.format import PIXEL, channels
from fiddlehead.pixels.raster import Region

# Samples along a pixel's side in the frame's corners, which have the fewest, for each step of `antialias`.
DENSITY, LEAST_DENSITY, MOST_DENSITY = 1.25 / 3, 1.0, 2.0
# Level 0 serves between these distances from the anchor, in halves of the frame's diagonal. Others serve an octave.
INNER, OUTER = 0.31, 1.15
BLEND = 0.25  # octaves over which one level gives way to the next
FARTHEST = 2  # halves of the diagonal from the view's centre; an anchor further out is of no use
NEAREST = 0.5  # pixels; those nearer to the anchor are drawn as if they were this far
ANCHOR_STEPS = 256  # in a pixel, to which the anchor's place is rounded, so that pixels' own places can be kept

SECTORS = 16  # of level 0, which are sampled only where they are seen
FEWEST_COLUMNS = 16
MOST_TILE_ROWS, FEWEST_TILE_ROWS = 96, 4
BATCH = 8192  # samples given to the function at once


class MipLevel(NamedTuple):
    """Sample (row, column) lies at exp((row + ½)·step) from the anchor, at the angle (column + ½)·step."""

    sectors: int
    tile_columns: int
    tile_rows: int

    @property
    def columns(self) -> int:
        return self.sectors * self.tile_columns

    @property
    def step(self) -> float:
        return math.tau / self.columns


class Tile(NamedTuple):
    level: MipLevel
    band: int  # of rows
    sector: int


def can_serve(view: Viewport, anchor: Center) -> bool:
    if view.draft or view.distorts or view.oversample > 1:
        return False
    return distance_between(anchor, view.center) <= view.exact_pixel_size * round(FARTHEST * _half_diagonal(view))


def _half_diagonal(view: Viewport) -> float:
    return math.hypot(*view.frame) / 2


def _projection(view: Viewport, region: Region, anchor: Center) -> Projection:
    x, y = view.offsets(
        *(float((own - middle) * 2**view.further) for own, middle in zip(anchor, view.center, strict=True))
    )
    x, y = (round(each * ANCHOR_STEPS) / ANCHOR_STEPS for each in (x - region.left, y - region.top))
    back = view.linear.inverse()
    log_pixel = math.log(view.pixel_size) - view.further * math.log(2)
    return Projection(complex(x, y), log_pixel, math.atan2(back.c, back.a), math.copysign(1, view.linear.determinant))


def _level_at(radius: Any) -> Any:
    """The level for a distance from the anchor, in halves of the diagonal."""
    inward, outward = np.maximum(np.log2(INNER / radius) + BLEND, 0), np.maximum(np.log2(radius / OUTER), 0)
    return _staircase(inward) - _staircase(outward)


def _staircase(octaves: Any) -> Any:
    whole = np.floor(octaves)
    return whole + np.minimum((octaves - whole) / BLEND, 1)


def _span(number: int) -> tuple[float, float]:
    """The least and the greatest distance at which a level is used."""
    inner = INNER * 2.0**-number if number >= 0 else OUTER * 2.0 ** (-number - 1)
    outer = INNER * 2.0 ** (1 - number) if number > 0 else OUTER * 2.0**-number
    return inner, outer * 2**BLEND


def _polar_grid(width: int, height: int, anchor: complex, half_diagonal: float) -> PolarGrid:
    polar = PolarGrid(*np.empty((3, height, width), np.float32))

    def fill_rows(top: int, end: int) -> None:
        x, y = np.arange(width) + 0.5 - anchor.real, np.arange(top, end)[:, None] + 0.5 - anchor.imag
        radius = np.maximum(np.sqrt(x * x + y * y), NEAREST)
        polar.log_radius[top:end] = np.log(radius)
        polar.angle[top:end], polar.level[top:end] = np.arctan2(y, x), _level_at(radius / half_diagonal)

    over_rows(fill_rows, height, 16)
    return polar


def _level(number: int, columns_of_first: float) -> MipLevel:
    columns, sectors = max(FEWEST_COLUMNS, columns_of_first * 2.0**-number), max(1, int(SECTORS * 2.0**-number))
    return MipLevel(
        sectors, math.ceil(columns / sectors), min(MOST_TILE_ROWS, max(FEWEST_TILE_ROWS, int(columns / SECTORS)))
    )


def _tiles_in_sight(level: MipLevel, rows: range, projection: Projection, region: Region) -> Iterator[Tile]:
    bands = np.arange(rows.start // level.tile_rows, (rows.stop - 1) // level.tile_rows + 1)
    seen = np.ones((len(bands), level.sectors), bool)
    if level.sectors >= SECTORS:
        # A box around each tile's corners, with room for the bulge of its arc and for the pixels' own size.
        radii = np.exp((bands[:, None] + [0, 1]) * level.tile_rows * level.step - projection.log_pixel)
        edges = (np.arange(level.sectors)[:, None] + [0, 1]) * math.tau / level.sectors
        angles = projection.sense * (edges - projection.turn)
        corners = projection.anchor + radii[:, None, :, None] * np.exp(1j * angles)[None, :, None, :]
        room = 3 + radii[:, 1:] * (1 - math.cos(math.pi / level.sectors) + 3 * level.step)
        for places, side in ((corners.real, region.width), (corners.imag, region.height)):
            seen &= (places.max((2, 3)) > -room) & (places.min((2, 3)) < side + room)
    for band, sector in zip(*np.nonzero(seen), strict=True):
        yield Tile(level, int(bands[band]), int(sector))


def _sample(tile: Tile, function_for: Callable[[int], Function], channels: int) -> FieldSamples:
    level = tile.level
    exponent = math.ceil((tile.band + 1) * level.tile_rows * level.step / math.log(2))
    rows = tile.band * level.tile_rows + np.arange(level.tile_rows) + 0.5
    radii = np.exp(rows * level.step - exponent * math.log(2))[:, None]
    angles = (tile.sector * level.tile_columns + np.arange(level.tile_columns) + 0.5) * level.step
    x, y = (radii * np.cos(angles)).ravel(), (radii * np.sin(angles)).ravel()
    function, samples = function_for(exponent), list(np.empty((channels, len(x)), np.float32))
    over_rows(lambda first, stop: function(x[first:stop], y[first:stop], *part(samples, first, stop)), len(x), BATCH)
    return samples


class _VisibleRows(NamedTuple):
    """The part of a level that a frame needs."""

    level: MipLevel
    rows: range
    start: int  # of its colours, among all the levels'


class _VisibleTile(NamedTuple):
    """The part of a tile that a frame needs."""

    block: Block
    samples: FieldSamples


def _visible_part(tile: Tile, samples: FieldSamples, level_index: int, rows: range) -> _VisibleTile:
    level, width = tile.level, tile.level.tile_columns
    first = tile.band * level.tile_rows - rows.start
    top, end = max(first, 0), min(first + level.tile_rows, len(rows))
    if end - top < level.tile_rows:
        samples = part(samples, (top - first) * width, (end - first) * width)
    return _VisibleTile(Block(level_index, top, end, tile.sector * width, width), samples)


class _Batch(NamedTuple):
    """Tiles that are coloured at once, since a call costs as much as some thousands of samples."""

    blocks: Array  # a row for each `Block`
    samples: list[FieldSamples]


def _batches(tiles: list[_VisibleTile]) -> list[_Batch]:
    ends = np.cumsum([len(each.samples[0]) for each in tiles])
    cuts = [0, *np.flatnonzero(np.diff(ends // COLOR_BATCH)) + 1, len(tiles)]
    blocks = np.array([each.block for each in tiles])
    return [_Batch(blocks[a:b], [each.samples for each in tiles[a:b]]) for a, b in itertools.pairwise(cuts) if a < b]


def _visible_rows(
    numbers: range, columns_of_first: float, projection: Projection, polar: PolarGrid, half_diagonal: float
) -> list[_VisibleRows]:
    nearest, farthest = float(polar.log_radius.min()), float(polar.log_radius.max())
    visible, start = [], 0
    for number in numbers:
        level = _level(number, columns_of_first)
        inner, outer = (min(max(math.log(each * half_diagonal), nearest), farthest) for each in _span(number))
        room = 0.5 * math.exp(-inner) / level.step + 3  # rows under half a pixel, and the filter's
        first, last = ((each + projection.log_pixel) / level.step for each in (inner, outer))
        rows = range(math.floor(first - room), math.ceil(last + room))
        visible.append(_VisibleRows(level, rows, start))
        start += len(rows) * level.columns
    return visible


def pixels(drawing: Drawing, field: Field, table: Array, region: Region, anchor: Center) -> Array:
    view, cache, half_diagonal = drawing.view, drawing.cache, _half_diagonal(drawing.view)
    projection = _projection(view, region, anchor)
    seen_from = (region.width, region.height, projection.anchor, half_diagonal)
    polar = cache.get(("polar grid", *seen_from), lambda: _polar_grid(*seen_from))
    numbers = range(math.floor(polar.level.min()), math.ceil(polar.level.max()) + 1)
    density = min(max(DENSITY * field.antialias, LEAST_DENSITY), MOST_DENSITY)
    visible = _visible_rows(numbers, math.tau * half_diagonal * density, projection, polar, half_diagonal)

    # A long fraction is slow to hash, so the tiles are keyed by a token for it.
    token = cache.get(("exponential map", hashable(field.sampler), anchor), object)
    function_for = functools.cache(functools.partial(field.sampler, anchor))
    tiles = []
    for index, (level, rows, _) in enumerate(visible):
        for tile in _tiles_in_sight(level, rows, projection, region):
            samples = cache.get((token, tile), functools.partial(_sample, tile, function_for, field.channels))
            tiles.append(_visible_part(tile, samples, index, rows))
    size = sum(len(each.rows) * each.level.columns for each in visible)
    sharp, soft = (cache.update(key, functools.partial(_with_room_for, size)) for key in ("sharp map", "soft map"))
    layouts, batches = _layouts(visible, projection), _batches(tiles)
    parallel(lambda each: place(_colors(each, field.shader, table), layouts, each.blocks, sharp), batches)
    parallel(lambda each: blur(channels(sharp), layouts, each.blocks, channels(soft)), batches)
    out = memory.empty((region.height, region.width), PIXEL)
    over_rows(functools.partial(resample, soft, layouts, numbers.start, projection, polar, out), region.height, 32)
    return out


def _layouts(visible: list[_VisibleRows], projection: Projection) -> Array:
    layouts = np.zeros(len(visible), LAYOUT)
    for layout, (level, rows, start) in zip(layouts, visible, strict=True):
        layout["start"], layout["rows"], layout["columns"] = start, len(rows), level.columns
        layout["per_step"], layout["row_shift"] = 1 / level.step, projection.log_pixel / level.step - rows.start
    return layouts


def _with_room_for(size: int, last: Array | None) -> Array:
    return last if last is not None and len(last) >= size else np.empty(round(size * memory.HEADROOM), PIXEL)


def _colors(batch: _Batch, shader: Function | None, table: Array) -> Array:
    shape = len(batch.samples[0]), sum(len(each[0]) for each in batch.samples)
    samples, colors = memory.scratch("tiles' samples", shape, np.float32), memory.scratch("tiles", shape[1:], PIXEL)
    for joined, pieces in zip(samples, zip(*batch.samples, strict=True), strict=True):
        np.concatenate(pieces, out=joined)
    color(list(samples), shader, table, colors)
    return colors
