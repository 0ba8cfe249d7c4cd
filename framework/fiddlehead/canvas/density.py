"""The density mark: points into a histogram, then shaded."""

import functools
import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.canvas import density_kernels as kernels
from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.raster import Raster, Region
from fiddlehead.canvas.viewport import WHOLLY_SEEN, Viewport
from fiddlehead.digest import hashable
from fiddlehead.geometry import Affine, Box
from fiddlehead.kernels import Array, over_rows, parallel, thread_count
from fiddlehead.palette import Palette

BLOCK = 32_768  # points asked of a source at once: three arrays of them stay in a core's cache
PILOT_BLOCKS = 4
PILOT_ROWS = 256  # cells in a frame's height, whatever the output size
LARGEST_DOT = 0.0045  # radius, as a share of the frame's height
TALLY_POINTS = 2**27  # what the packed cells can hold before they are spilled
ROUND = 512  # blocks that a thread counts before it can be interrupted
TALLY_BYTES = 256 * 2**20

_buffers = threading.local()


class Cloud(NamedTuple):
    """A source of points, with its arguments."""

    source: Callable[..., object]
    args: tuple[Any, ...]
    tinted: bool

    def block(self, index: int, count: int = BLOCK) -> tuple[Array, Array, Array]:
        if not hasattr(_buffers, "points"):
            _buffers.points = np.zeros((3, BLOCK + 88))  # rows a power of two apart would evict each other
        x, y, tint = _buffers.points[:, :count]
        if self.tinted:
            tint.fill(0)
        self.source(x, y, tint, index * BLOCK, *self.args)
        return x, y, tint


class Pilot(NamedTuple):
    """What the first points tell about all of them."""

    area: float  # a point's share of the light is spread over about this much, in frame heights squared
    seen: float  # the share of the points that the area was measured on
    extent: Box


class Histogram:
    """The first `blocks` blocks of a cloud, counted in cells. Integer sums make the order irrelevant."""

    def __init__(self, cloud: Cloud, view: Viewport, region: Region, fine: int) -> None:
        to_cells = Affine.turn(0, fine, fine) @ Affine.shift(-region.left, -region.top) @ view.offsets
        rows, columns = region.height * fine, region.width * fine
        self.cloud, self.blocks = cloud, 0
        self.grid = (*view.origin, *map(float, to_cells), columns, rows)
        cells = rows * columns + 1  # the last cell takes the points that miss
        # One tally for each thread. Pages that are never touched take no memory.
        tallies = max(1, min(thread_count(), TALLY_BYTES // (8 * cells)))
        self.tallies: Array = np.zeros((tallies, cells), np.uint64 if cloud.tinted else np.uint32)
        self.used = 1
        self.spilled = np.zeros((2, 0), np.uint64)
        self._unspilled = 0

    @property
    def nbytes(self) -> int:
        return self.tallies.nbytes + self.spilled.nbytes

    def extend(self, blocks: int) -> None:
        while self.blocks < blocks:
            if self._unspilled == TALLY_POINTS // BLOCK:
                if not self.spilled.size:
                    self.spilled = np.zeros((2, self.tallies.shape[1]), np.uint64)
                kernels.spill(self.tallies, self.spilled)
                self._unspilled = 0
            new = min(blocks - self.blocks, ROUND * len(self.tallies), TALLY_POINTS // BLOCK - self._unspilled)
            threads = min(len(self.tallies), 1 + new // 32)
            waiting = iter(range(self.blocks, self.blocks + new))
            parallel(functools.partial(self._count, waiting), range(threads))
            self.blocks += new
            self._unspilled += new
            self.used = max(self.used, threads)

    def _count(self, waiting: Any, tally: int) -> None:
        for index in waiting:
            self.add(self.cloud.block(index), tally)

    def add(self, points: tuple[Array, Array, Array], tally: int = 0, sign: int = 1) -> None:
        kernels.count_points(*points, self.grid, sign, self.tallies[tally])


def _survey(cloud: Cloud, view: Viewport, windowed: float) -> Pilot:
    """Measure the area that the points cover.

    The measure varies smoothly with the shape, where the brightest cell would flicker, and a dense stem does not
    leave the leaves in the dark. Once the shape is much larger than the frame (`windowed` is 1), only what is in
    view counts, so a zoom stays well exposed.
    """
    blocks = PILOT_BLOCKS * (4 if windowed else 1)  # a zoom fills the frame, and many of its points miss
    x, y = np.hstack([np.array(cloud.block(index)[:2]) for index in range(blocks)])
    cell = view.pixel_size * view.frame[1] / PILOT_ROWS
    window = (*view.origin, *view.window[:4])
    cells, seen, *extent = kernels.survey(x[: PILOT_BLOCKS * BLOCK], y, cell, window, False)
    if windowed:
        cells_in_view, seen_in_view, *extent = kernels.survey(x, y, cell, window, True)
        if seen_in_view:
            cells, seen = cells * (cells_in_view / cells) ** windowed, seen ** (1 - windowed) * seen_in_view**windowed
    return Pilot(cells / PILOT_ROWS**2, seen, Box(*extent))


@functools.lru_cache(maxsize=4)
def _tone_table(palette: Palette, tinted: float, flat: bool) -> Array:
    """Colours by level of density and by tint, with 16 bits for each channel so that they can be summed."""
    density = kernels.level_densities()[:, None]
    tone = np.log1p(density * 3) / math.log1p(3 * 7)
    tone = tone / (1 + tone**5) ** 0.2  # a soft shoulder: the densest parts never burn out
    alpha = np.minimum(density, 1) if flat else 1 - np.exp(-2.5 * density**0.66)
    rgba = palette(np.linspace(0, 1, 256))[None] * tinted + palette(tone) * (1 - tinted) if tinted else palette(tone)
    heat = 0.8 * tone**3.5 * tinted * (not flat)
    alpha = alpha * rgba[..., 3]
    table = np.rint(255 * alpha).astype(np.uint64) << np.uint64(48)
    for channel, shift in enumerate((32, 16, 0)):
        lit = (rgba[..., channel] * (1 - heat) + heat) * alpha
        table |= np.rint(255 * lit).astype(np.uint64) << np.uint64(shift)
    return table


def _dot(radius: float) -> Array:
    """A disc's coverage of the cells around its own. Up to a radius of one half, it is that cell alone."""
    reach = max(0, math.ceil(radius - 0.5))
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    return np.asarray(np.clip(max(radius, 0.5) + 0.5 - np.hypot(x, y), 0, 1), np.float32)


def _cells_per_pixel(view: Viewport) -> int:
    """Histogram cells along one output pixel. Shading finer cells and averaging them smooths the edges.

    A thin fractal lights a smaller share of finer cells, so all usual sizes get about the same grid.
    """
    height = view.frame[1]
    return 1 if height > 1500 or view.draft else min(8, max(2, 2 * round(720 / height)))


def points_per_pixel(view: Viewport) -> int:
    return 16 * _cells_per_pixel(view)


def draw(
    view: Viewport,
    cache: Cache,
    bounds: Box,
    cloud: Cloud,
    count: int,
    palette: Palette,
    tinted: float,
    exposure: float,
    dot_size: float | None,
) -> Raster | None:
    identity = (cloud.source, hashable(cloud.args))
    size = math.hypot(bounds.width, bounds.height) / (view.pixel_size * math.hypot(*view.frame))
    windowed = min(1.0, max(0.0, (size - WHOLLY_SEEN) / 0.7))
    pilot = cache.get(("pilot", identity, view, windowed), lambda: _survey(cloud, view, windowed))
    frame_height = view.frame[1] * view.oversample
    margin = 2 + max(LARGEST_DOT * frame_height, (dot_size or 0) * view.line_unit)
    reach = bounds.padded(0.03 * max(bounds.width, bounds.height))
    region = view.region(reach.union(pilot.extent) if pilot.extent.width >= 0 else reach, margin)
    if region is None or count < 1:
        return None
    fine = max(1, _cells_per_pixel(view) // view.oversample)
    cell = 1 / (fine * frame_height)

    crowd = max(count * pilot.seen, 1) / pilot.area  # points in a frame height squared, where they are
    if dot_size is None:
        # Few points are drawn as dots that nearly cover the shape; a shape with no area keeps some weight.
        sparse = (LARGEST_DOT**-2 + 1.1 * math.pi * crowd) ** -0.5
        thin = LARGEST_DOT * min(1.0, 3 * size) / (1.3 + PILOT_ROWS**2 * pilot.area / 330)
        # With under a handful of points to a cell, the empty cells would dim the tone, so neighbours share them.
        shared = min(1.15 if fine * view.oversample > 1 else 0.85, math.sqrt(1.6 / crowd) / cell)
        dot = _dot(max(sparse / cell, thin / cell, shared)) ** 2  # or the tone curve would make a faint rim leap out
        footprint = float(dot.sum()) * cell**2
        gain = exposure / math.hypot(crowd * min(footprint, pilot.area), 0.6)
    else:
        radius = dot_size * view.line_unit * fine / 2
        dot, gain = _dot(radius), exposure * min(1.0, math.pi * radius**2)

    key = ("histogram", identity, view, region, cloud.tinted)
    histogram = cache.take(key)
    if histogram is None or histogram.blocks > count // BLOCK:
        histogram = Histogram(cloud, view, region, fine)
    histogram.extend(count // BLOCK)
    # The points of the last, partial block are taken out again, so that a later frame can go on from here.
    tail = cloud.block(count // BLOCK, count % BLOCK) if count % BLOCK else (np.zeros(0), np.zeros(0), np.zeros(0))
    histogram.add(tail)
    raster = Raster.blank(region)
    table = _tone_table(palette, tinted, dot_size is not None)
    shade = functools.partial(
        kernels.shade,
        histogram.tallies[: histogram.used],
        histogram.spilled,
        fine,
        dot,
        gain,
        table,
        raster.pixels,
    )
    over_rows(shade, region.height, 64)
    histogram.add(tail, sign=-1)
    cache.put(key, histogram)
    return raster
