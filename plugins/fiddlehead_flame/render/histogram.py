"""Sums each point's colour in the cell where it falls. The sums are integers, so their order does not matter.

A histogram is far larger than the processor's cache, and a miss costs more than the point did. So a point first waits
in a bin for its band of cells, and a full bin is added all at once.
"""

import itertools
import math
import os
import queue
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.render import walk
from fiddlehead_flame.render.color_table import COLOR_BITS, HIT, Colormap, ColorTable, color_table_of
from fiddlehead_flame.render.loops import MOST_WALKERS
from fiddlehead_flame.render.native import CHANNELS, prefetch
from fiddlehead_flame.render.tables import Array, Tables, tables_of
from fiddlehead_flame.render.walk import BLOCK, ORBIT_LENGTH, OrbitPoints, Walkers, advance, last_block

BAND_BITS = 32 - COLOR_BITS  # a waiting point is 32 bits: its cell within the band, then its entry in the colour table
BAND = 2**BAND_BITS
FULL_BIN = 2 * BAND  # points
BIN = FULL_BIN + BLOCK + 16  # with room for one more block, and off the multiples of a page
MOST_BIN_BYTES = 2**30  # of all threads together, unless two need more
POINTS_AHEAD, WORDS_IN_A_LINE = 32, 8  # for prefetching

# When a cell's hits reach their top bit, it is emptied into a list. Wider cells would halve what fits in the cache.
FULL_CELL = np.uint64(2**63)


class HistogramGrid(NamedTuple):
    columns: int
    rows: int
    to_cells: fh.Affine  # from flam3's plane


class Pose(NamedTuple):
    """A flame at one instant."""

    genome: Genome
    to_cells: fh.Affine


class ColorHistogram(NamedTuple):
    cells: Array  # (rows, columns, 4): red, green, blue and hits, where an opaque white point adds 1 to each
    samples: int  # seen or not
    seen: int


class OrbitBatch(NamedTuple):
    orbits: range
    length: int


class Bins(NamedTuple):
    """One thread's. One more bin at the end takes the points that miss."""

    waiting: Array
    ends: Array
    full: Array  # the bands whose bins are
    bands: Array  # these two are for the block at hand
    records: Array


class _Accumulator:
    def __init__(self, grid: HistogramGrid, color_table: ColorTable) -> None:
        self.band_count = math.ceil(grid.columns * grid.rows / BAND)
        self._inks, self._words = color_table, np.zeros((self.band_count, 2 * BAND), np.uint64)
        self._locks = [threading.Lock() for _ in range(self.band_count)]
        self.seen = [0] * self.band_count
        self._spills: list[list[Array]] = [[] for _ in range(self.band_count)]  # rows of a cell and its two words

    def new_bins(self) -> Bins:
        ends = np.arange(self.band_count + 1, dtype=np.uint32) * BIN
        return Bins(np.empty(len(ends) * BIN, np.uint32), ends, np.empty_like(ends), *np.empty((2, BLOCK), np.uint32))

    def add(self, bins: Bins, band: int) -> None:
        waiting = bins.waiting[band * BIN : bins.ends[band]]
        bins.ends[band], spills = band * BIN, np.empty((len(waiting), 3), np.uint64)
        with self._locks[band]:
            self.seen[band] += len(waiting)
            if spilled := _add(waiting, self._inks.words, self._words[band], spills):
                self._spills[band].append(spills[:spilled].copy())

    def turn_to_floats(self, band: int) -> None:
        """In the same memory."""
        totals = self._words[band].view(np.uint32).reshape(BAND, CHANNELS)
        if self._spills[band]:
            spills, totals = np.concatenate(self._spills[band]), totals.astype(np.int64)
            np.add.at(totals, spills[:, 0], np.ascontiguousarray(spills[:, 1:]).view(np.uint32))
        np.multiply(totals.ravel().astype(np.float32), np.float32(1 / HIT), out=self._words[band].view(np.float32))

    def floats(self) -> Array:
        return self._words.view(np.float32).reshape(-1, CHANNELS)


def accumulate(poses: Sequence[Pose], seed: int, count: int, colormap: Colormap, grid: HistogramGrid) -> ColorHistogram:
    """Each orbit passes through the poses in turn, so that they cost no more than one."""
    middle = poses[len(poses) // 2].genome
    genomes = [each.genome if len(each.genome.maps) == len(middle.maps) else middle for each in poses]
    tables, color_table = list(map(tables_of, genomes)), color_table_of(middle, colormap)
    grids = [grid._replace(to_cells=each.to_cells) for each in poses]
    accumulator, used = _Accumulator(grid, color_table), []
    idle: queue.LifoQueue[Bins | None] = queue.LifoQueue()  # the last returned is the next taken, so few are made
    for _ in range(max(2, MOST_BIN_BYTES // (4 * BIN * (accumulator.band_count + 1)))):
        idle.put(None)

    def play(batch: OrbitBatch) -> int:
        bins, lost = idle.get(), 0
        try:
            if bins is None:
                used.append(bins := accumulator.new_bins())
            walkers = walk.start(tables[0], seed, batch.orbits)
            for pose, ends in enumerate(itertools.pairwise(np.linspace(0, batch.length, len(poses) + 1).astype(int))):
                steps = int(ends[1] - ends[0])
                while steps:
                    steps, newly_lost, full_count = _play(tables[pose], walkers, steps, grids[pose], color_table, bins)
                    lost += newly_lost
                    for band in bins.full[:full_count].tolist():
                        accumulator.add(bins, band)
        finally:
            idle.put(bins)
        return lost

    def finish(band: int) -> None:
        for bins in used:
            accumulator.add(bins, band)
        accumulator.turn_to_floats(band)

    lost = sum(fh.parallel(play, _batches(count)))
    fh.parallel(finish, range(accumulator.band_count))
    cells = accumulator.floats()[: grid.rows * grid.columns].reshape(grid.rows, grid.columns, CHANNELS)
    return ColorHistogram(cells, max(1, count - lost), sum(accumulator.seen))


def _batches(count: int) -> list[OrbitBatch]:
    """Whole orbits, shared evenly among the cores, and then a part of one."""
    orbits, rest = divmod(count, ORBIT_LENGTH)
    cores = os.cpu_count() or 1
    parts = min(orbits, cores * math.ceil(orbits / (cores * MOST_WALKERS)))
    edges = [orbits * part // parts for part in range(parts + 1)] if parts else []
    whole = [OrbitBatch(range(first, stop), ORBIT_LENGTH) for first, stop in itertools.pairwise(edges)]
    return whole + [OrbitBatch(range(orbits, orbits + 1), rest)] * (rest > 0)


@fh.kernel
def _play(
    tables: Tables, walkers: Walkers, steps: int, grid: HistogramGrid, color_table: ColorTable, bins: Bins
) -> tuple[int, int, int]:
    """Walk until a bin is full. Returns the steps left, the orbits lost, and the number of full bins."""
    lost = full_count = 0
    while steps and not full_count:
        taken = advance(tables, walkers, steps)
        newly_lost, full_count = _sort(last_block(walkers, taken), grid, color_table, bins)
        steps, lost = steps - taken, lost + newly_lost
    return steps, lost, full_count


@fh.kernel
def _sort(block: OrbitPoints, grid: HistogramGrid, color_table: ColorTable, bins: Bins) -> tuple[int, int]:
    """Put each point in its bin. Returns how many orbits were lost, and how many bins are full."""
    (a, b, c, d, e, f), (waiting, ends, full, bands, records) = grid.to_cells, bins
    columns, rows, band_count, no_map = grid.columns, grid.rows, len(ends) - 1, len(color_table.firsts) - 1
    missed, last_shade, lost = float(band_count * BAND), color_table.shades - 1.0, 0
    for i in range(len(block.x)):  # vectorised
        x, y, shade, is_found = block.x[i], block.y[i], block.color[i] * color_table.shades, block.map[i] != no_map
        column, row = a * x + b * y + e, c * x + d * y + f
        is_seen = (column >= 0) & (column < columns) & (row >= 0) & (row < rows) & is_found
        cell = np.int32(np.floor(row) * columns + np.floor(column) if is_seen else missed)
        shade = shade if shade > 0 else 0.0
        bands[i] = cell >> BAND_BITS
        records[i] = cell << COLOR_BITS | np.int32(shade if shade < last_shade else last_shade)
        lost += not is_found
    for i in range(len(block.x)):
        band, record = bands[i], records[i] + color_table.firsts[block.map[i]]
        end = ends[band]
        waiting[end], ends[band] = record, end + 1
        prefetch(waiting, end + POINTS_AHEAD)
    ends[band_count], full_count = band_count * BIN, 0
    for index in range(band_count):
        full[np.uint64(full_count)] = index
        full_count += ends[index] >= index * BIN + FULL_BIN
    return lost, full_count


@fh.kernel
def _add(waiting: Array, color_table: Array, words: Array, spills: Array) -> int:
    spilled, one = 0, np.uint64(1)
    if len(waiting) > BAND // 2:  # memory gives it much faster in order
        for word in range(0, len(words), WORDS_IN_A_LINE):
            prefetch(words, word)
    for record in waiting:
        cell, entry = np.uint64(record >> COLOR_BITS), np.uint64(2 * (record & (2**COLOR_BITS - 1)))
        first, second = words[cell + cell] + color_table[entry], words[cell + cell + one] + color_table[entry + one]
        if second >= FULL_CELL:
            spills[spilled, 0], spills[spilled, 1], spills[spilled, 2] = cell, first, second
            spilled += 1
            first = second = np.uint64(0)
        words[cell + cell], words[cell + cell + one] = first, second
    return spilled
