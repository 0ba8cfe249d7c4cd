"""The loops behind the density mark.

A cell is one uint64: its count in the low 28 bits, and the sum of its points' tints (0 to 255) above them.
One addition then does all the work for a point. Where tints are not wanted, a uint32 holds the count alone:
waiting for memory is most of the cost, and half as much of it is touched.
"""

import math
from typing import Any

import numpy as np

from fiddlehead.kernels import Array, kernel

COUNT_BITS = 28
COUNT_MASK = 2**COUNT_BITS - 1
# A density's level is read off its float32 bits, which are close to its logarithm: 32 levels an octave.
LEVEL_SHIFT = 18
FIRST_LEVEL = (127 - 13) << (23 - LEVEL_SHIFT)
LEVELS = 21 << (23 - LEVEL_SHIFT)


def level_densities() -> Array:
    """The density that each level stands for. Level 0 is an empty cell."""
    bits = (np.arange(LEVELS, dtype=np.int32) + FIRST_LEVEL) << LEVEL_SHIFT
    return np.where(np.arange(LEVELS) > 0, bits.view(np.float32).astype(float), 0.0)


@kernel
def count_points(x: Array, y: Array, tint: Array, grid: Any, sign: int, tally: Array) -> None:
    # Addresses are worked out in a loop of their own, which vectorises. The loop that follows has no
    # branch, so many of its cache misses are in flight at once.
    x0, y0, a, b, c, d, e, f, columns, rows = grid
    cells, ink = np.empty(1024, np.uint32), np.empty(1024, np.uint64)
    for start in range(0, len(x), 1024):
        xs, ys, tints = x[start : start + 1024], y[start : start + 1024], tint[start : start + 1024]
        for i in range(len(xs)):
            u = a * (xs[i] - x0) + b * (ys[i] - y0) + e
            v = c * (xs[i] - x0) + d * (ys[i] - y0) + f
            hit = (u >= 0) & (u < columns) & (v >= 0) & (v < rows)
            u, v = (u if hit else 0.0), (v if hit else float(rows))
            cells[i] = np.int32(v) * np.int32(columns) + np.int32(u)
        if tally.itemsize == 4:
            for i in range(len(xs)):
                tally[cells[i]] += np.uint32(sign)
            continue
        for i in range(len(xs)):
            shade = tints[i] * 255 + 0.5
            shade = (shade if shade < 255 else 255.0) if shade > 0 else 0.0
            ink[i] = (np.int64(np.int32(shade)) << COUNT_BITS | 1) * sign
        for i in range(len(xs)):
            tally[cells[i]] += ink[i]


@kernel
def spill(tallies: Array, spilled: Array) -> None:
    for tally in tallies:
        for i in range(len(tally)):
            if tally[i]:
                spilled[0, i] += tally[i] & np.uint64(COUNT_MASK)
                spilled[1, i] += tally[i] >> np.uint64(COUNT_BITS)
                tally[i] = 0


@kernel
def survey(x: Array, y: Array, cell: float, window: Any, windowed: bool) -> tuple[float, ...]:
    """The cells covered, as (Σ√share)²; the share of the points that were counted; and their extent."""
    x0, y0, a, b, c, d = window
    weights = np.zeros((512, 512), np.float32)  # wraps around, so it serves any position
    left, bottom, right, top, total = math.inf, math.inf, -math.inf, -math.inf, 0.0
    for i in range(len(x)):
        u, v = x[i] / cell, y[i] / cell
        if not abs(u) + abs(v) < 1e18:
            continue
        left, bottom, right, top = min(left, x[i]), min(bottom, y[i]), max(right, x[i]), max(top, y[i])
        weight = 1.0
        if windowed:
            out = max(abs(a * (x[i] - x0) + b * (y[i] - y0)), abs(c * (x[i] - x0) + d * (y[i] - y0)))
            weight = min(1.0, max(0.0, 3 * (1 - out)))
        weights[math.floor(v) & 511, math.floor(u) & 511] += weight
        total += weight
    return np.sqrt(weights).sum() ** 2 / (total + 1e-9) if total else 1.0, total / len(x), left, bottom, right, top


@kernel
def _read_row(tallies: Array, spilled: Array, start: int, packed: Array, cells: Array) -> tuple[int, int]:
    """Sum a row of cells into counts and, if there is a second row, tints. Returns the span that is not empty."""
    for i in range(len(packed)):
        packed[i] = 0
    for tally in range(len(tallies)):
        row = tallies[tally, start:]
        for i in range(len(packed)):
            packed[i] += row[i]
    if spilled.shape[1]:
        for i in range(len(packed)):
            cells[0, i] = np.int64((packed[i] & np.uint64(COUNT_MASK)) + spilled[0, start + i])
            if len(cells) > 1:
                cells[1, i] = np.int64((packed[i] >> np.uint64(COUNT_BITS)) + spilled[1, start + i])
        return 0, len(packed)
    low, high = len(packed), 0
    for i in range(len(packed)):
        low, high = min(low, i if packed[i] else len(packed)), max(high, i + 1 if packed[i] else 0)
    for plane in range(len(cells)):
        source, target, shift = packed[low:high], cells[plane, low:high], np.uint64(plane * COUNT_BITS)
        mask = np.uint64(2**36 - 1 if plane else COUNT_MASK)
        for i in range(len(source)):
            target[i] = np.int64(source[i] >> shift & mask)
    return low, high


@kernel
def _stamp(cells: Array, low: int, high: int, dot: Array, row: int, band: Array, spans: Array) -> None:
    """Spread a span of one row over the rows of a band, which has room for the dot at both sides."""
    reach = len(dot) // 2
    first, stop = max(0, row - reach), min(band.shape[1], row + reach + 1)
    for y in range(first, stop):
        spans[y, 0], spans[y, 1] = min(spans[y, 0], low - reach), max(spans[y, 1], high + reach)
    for plane in range(len(cells)):
        source = cells[plane, low:high]
        if reach == 1:  # the smallest dots come with crowded rows, for which whole-row sums vectorise
            for y in range(first, stop):
                for dx in range(3):
                    weight, target = dot[y - row + 1, dx], band[plane, y, low + dx :]
                    for i in range(len(source) if weight else 0):
                        target[i] += weight * source[i]
            continue
        for i in range(len(source)):
            if source[i]:
                for y in range(np.uint64(first), np.uint64(stop)):
                    for dx in range(np.uint64(len(dot))):
                        band[plane, y, np.uint64(low + i) + dx] += dot[np.int64(y) - row + reach, dx] * source[i]


@kernel
def _add_colors(counts: Array, tints: Array, gain: float, table: Array, entry: Array, sums: Array) -> None:
    colors, shades = table.ravel(), table.shape[1]
    for i in range(len(counts)):
        level = (np.float32(counts[i] * np.float32(gain)).view(np.int32) >> LEVEL_SHIFT) - FIRST_LEVEL
        entry[i] = min(max(level, 0), LEVELS - 1) * shades
    for i in range(len(counts) if shades > 1 else 0):
        entry[i] += min(np.int32(tints[i] / (counts[i] + np.float32(1e-20)) + np.float32(0.5)), shades - 1)
    for i in range(len(counts)):
        sums[i] += colors[entry[i]]


@kernel
def _average(sums: Array, fine: int, totals: Array, pixels: Array) -> None:
    """From sums over `fine` rows, with 16 bits for each channel, to pixels. The sums are cleared."""
    share = np.uint32(65536 // (fine * fine) + 1)
    for x in range(len(pixels)):
        totals[x] = np.uint64(fine * fine // 2) * np.uint64(0x0001000100010001)
    for step in range(fine):
        for x in range(len(pixels)):
            totals[x] += sums[np.uint64(x * fine + step)]
    for x in range(len(pixels)):
        pixel = np.uint32(0)
        for channel in range(4):
            total = np.uint32(totals[x] >> np.uint64(16 * channel)) & np.uint32(0xFFFF)
            pixel |= np.uint32(np.uint32(total * share) >> np.uint32(16) << np.uint32(8 * channel))
        pixels[x] = pixel
    for i in range(len(sums)):
        sums[i] = 0


@kernel
def shade(
    tallies: Array, spilled: Array, fine: int, dot: Array, gain: float, table: Array, out: Array, top: int, end: int
) -> None:
    """Colour the cells of some blank rows of pixels from the table, and average each pixel's fine × fine cells."""
    reach, planes = len(dot) // 2, 1 + (table.shape[1] > 1)
    columns, first, rows = out.shape[1] * fine, top * fine, (end - top) * fine
    packed, cells = np.empty(columns, np.uint64), np.empty((planes, columns), np.float32)
    band, spans = (
        np.zeros((planes, rows if reach else 0, columns + 2 * reach), np.float32),
        np.zeros((rows, 2), np.int64),
    )
    spans[:, 0] = columns
    for row in range(max(0, first - reach), min(len(out) * fine, first + rows + reach) if reach else 0):
        low, high = _read_row(tallies, spilled, row * columns, packed, cells)
        if high > low:
            _stamp(cells, low, high, dot, row - first, band, spans)
    entry, sums = np.empty(columns, np.uint32), np.zeros(columns, np.uint64)
    for y in range(top, end):
        left, right = columns, 0
        for row in range(y * fine - first, (y + 1) * fine - first):
            if reach:
                low, high = max(spans[row, 0], 0), min(spans[row, 1], columns)
                counts, tints = band[0, row, low + reach : high + reach], band[planes - 1, row, low + reach :]
            else:
                low, high = _read_row(tallies, spilled, (first + row) * columns, packed, cells)
                counts, tints = cells[0, low:high], cells[planes - 1, low:]
            _add_colors(counts, tints, gain, table, entry, sums[low:])
            left, right = min(left, low), max(right, high)
        left, right = left // fine, -(-right // fine)
        _average(sums[left * fine : right * fine], fine, packed, out[y, left:right])
