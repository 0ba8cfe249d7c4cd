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
def count_points(x: Array, y: Array, tint: Array, grid: Any, sign: int, sheet: Array) -> None:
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
        if sheet.itemsize == 4:
            for i in range(len(xs)):
                sheet[cells[i]] += np.uint32(sign)
            continue
        for i in range(len(xs)):
            shade = tints[i] * 255 + 0.5
            shade = (shade if shade < 255 else 255.0) if shade > 0 else 0.0
            ink[i] = (np.int64(np.int32(shade)) << COUNT_BITS | 1) * sign
        for i in range(len(xs)):
            sheet[cells[i]] += ink[i]


@kernel
def spill(sheets: Array, spilled: Array) -> None:
    for sheet in sheets:
        for i in range(len(sheet)):
            if sheet[i]:
                spilled[0, i] += sheet[i] & np.uint64(COUNT_MASK)
                spilled[1, i] += sheet[i] >> np.uint64(COUNT_BITS)
                sheet[i] = 0


@kernel
def survey(x: Array, y: Array, cell: float, window: Any, windowed: float) -> tuple[float, ...]:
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
            weight += windowed * (min(1.0, max(0.0, 3 * (1 - out))) - 1)
        weights[math.floor(v) & 511, math.floor(u) & 511] += weight
        total += weight
    return np.sqrt(weights).sum() ** 2 / (total + 1e-9) if total else 1.0, total / len(x), left, bottom, right, top


@kernel
def _read_row(sheets: Array, spilled: Array, start: int, packed: Array, counts: Array, tints: Array) -> None:
    columns = len(counts)
    packed[:] = 0
    for sheet in range(len(sheets)):
        row = sheets[sheet, start : start + columns]
        for i in range(columns):
            packed[i] += row[i]
    if spilled.shape[1]:
        for i in range(columns):
            counts[i] = np.int64((packed[i] & np.uint64(COUNT_MASK)) + spilled[0, start + i])
            tints[i] = np.int64((packed[i] >> np.uint64(COUNT_BITS)) + spilled[1, start + i])
    else:
        for i in range(columns):
            counts[i] = np.int64(packed[i] & np.uint64(COUNT_MASK))
            tints[i] = np.int64(packed[i] >> np.uint64(COUNT_BITS))


@kernel
def _stamp(source: Array, dot: Array, row: int, counts: Array, tints: Array) -> None:
    """Spread one row of cells over the rows of a band, which have room for the dot at both ends."""
    reach = len(dot) // 2
    low, high = max(0, row - reach), min(len(counts), row + reach + 1)
    if reach <= 2:  # small dots come with crowded rows, for which whole-row sums vectorise
        for y in range(low, high):
            for dx in range(len(dot)):
                weight = dot[y - row + reach, dx]
                if weight > 0:
                    into_counts, into_tints = counts[y, dx:], tints[y, dx:]
                    for i in range(source.shape[1]):
                        into_counts[i] += weight * source[0, i]
                        into_tints[i] += weight * source[1, i]
        return
    for i in range(source.shape[1]):
        if source[0, i]:
            for y in range(low, high):
                for dx in range(len(dot)):
                    counts[y, i + dx] += dot[y - row + reach, dx] * source[0, i]
                    tints[y, i + dx] += dot[y - row + reach, dx] * source[1, i]


@kernel
def shade(
    sheets: Array,
    spilled: Array,
    fine: int,
    dot: Array,
    gain: float,
    table: Array,
    out: Array,
    top: int,
    end: int,
) -> None:
    """Colour the cells of some rows of pixels from the table, and average each pixel's fine × fine cells."""
    width, reach = out.shape[1], len(dot) // 2
    columns, first, rows = width * fine, top * fine, (end - top) * fine
    packed, source = np.empty(columns, np.uint64), np.empty((2, columns), np.float32)
    band = np.zeros((2, rows if reach else 0, columns + 2 * reach), np.float32)
    if reach:
        for row in range(max(0, first - reach), min(len(out) * fine, first + rows + reach)):
            _read_row(sheets, spilled, row * columns, packed, source[0], source[1])
            _stamp(source, dot, row - first, band[0], band[1])
    colors, shades = table.ravel(), table.shape[1]
    entry, sums = np.empty(columns, np.uint32), np.empty(columns, np.uint64)
    share = np.uint32(65536 // (fine * fine) + 1)
    for y in range(top, end):
        sums[:] = 0
        for row in range(y * fine, (y + 1) * fine):
            if reach:
                counts, tints = band[0, row - first, reach:], band[1, row - first, reach:]
            else:
                counts, tints = source[0], source[1]
                _read_row(sheets, spilled, row * columns, packed, counts, tints)
            for i in range(columns):
                level = (np.float32(counts[i] * np.float32(gain)).view(np.int32) >> LEVEL_SHIFT) - FIRST_LEVEL
                tint = np.int32(tints[i] / (counts[i] + np.float32(1e-20)) + np.float32(0.5))
                entry[i] = min(max(level, 0), LEVELS - 1) * shades + min(tint, shades - 1)
            for i in range(columns):
                sums[i] += colors[entry[i]]
        for x in range(width):
            packed[x] = np.uint64(fine * fine // 2) * np.uint64(0x0001000100010001)
        for step in range(fine):
            for x in range(width):
                packed[x] += sums[np.uint64(x * fine + step)]
        pixels = out[y]
        for x in range(width):
            pixel = np.uint32(0)
            for channel in range(4):
                total = np.uint32(packed[x] >> np.uint64(16 * channel)) & np.uint32(0xFFFF)
                pixel |= np.uint32(np.uint32(total * share) >> np.uint32(16) << np.uint32(8 * channel))
            pixels[x] = pixel
