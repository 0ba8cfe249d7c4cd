"""The polygons mark: any number of them, of any size, drawn in order with 16 samples a pixel.

Each row of pixels is cut into 16 lines, with one sample on each, in a different column of a 16 × 16 grid.
Neighbours therefore meet without a seam, a polygon smaller than a pixel covers its true share on average,
and corners far off screen cost nothing.
"""

import functools
import math
from typing import Any

import numpy as np

from fiddlehead.canvas.raster import Raster, Region
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.geometry import Affine, Box
from fiddlehead.kernels import Array, kernel, over_rows, parallel, thread_count

LINES = 16
SKIP = 7  # columns from one line's sample to the next
SPECK = 2.0  # pixels across: a compact polygon up to this size is drawn as a disc of the same area
SMALL_FRAME = 600  # lines; such a frame has time for four times the samples, and finer things to show with them
BAND = 8  # rows of pixels whose samples stay in a core's cache


@kernel
def _measure(corners: Array, matrix: Any, margin: float, size: Any, bands: Array) -> tuple[float, ...]:
    """Note each polygon's first and last band (none if it is off screen), and return the box of all."""
    a, b, c, d, e, f, x0, y0 = matrix
    left, top, right, bottom = math.inf, math.inf, -math.inf, -math.inf
    for n in range(len(corners)):
        low_u, low_v, high_u, high_v, total = math.inf, math.inf, -math.inf, -math.inf, 0.0
        for k in range(corners.shape[1]):
            x, y = corners[n, k, 0] - x0, corners[n, k, 1] - y0
            u, v = a * x + b * y + e, c * x + d * y + f
            low_u, low_v, high_u, high_v = min(low_u, u), min(low_v, v), max(high_u, u), max(high_v, v)
            total += u + v
        low_u, low_v, high_u, high_v = low_u - margin, low_v - margin, high_u + margin, high_v + margin
        bands[n, 0], bands[n, 1] = 1, 0
        if abs(total) < 1e300 and high_u > 0 and high_v > 0 and low_u < size[0] and low_v < size[1]:
            bands[n, 0], bands[n, 1] = int(max(low_v, 0.0)) // BAND, int(min(high_v, size[1] - 0.5)) // BAND
            left, top, right, bottom = (
                min(left, low_u),
                min(top, low_v),
                max(right, high_u),
                max(bottom, high_v),
            )
    return left, top, right, bottom


@kernel
def _sort_into_bands(bands: Array, count: int) -> tuple[Array, Array]:
    starts = np.zeros(count + 2, np.int64)
    for n in range(len(bands)):
        for band in range(bands[n, 0], bands[n, 1] + 1):
            starts[band + 2] += 1
    starts = np.cumsum(starts)
    members = np.empty(starts[-1], np.int32)
    for n in range(len(bands)):
        for band in range(bands[n, 0], bands[n, 1] + 1):
            members[starts[band + 1]] = n
            starts[band + 1] += 1
    return starts, members


@functools.cache
def _nearest_samples() -> Array:
    """For each of 16 × 16 places in a pixel, the samples by distance: rows of (256 × rank, line, column)."""
    line, column = (grid.ravel() for grid in np.mgrid[-2 * LINES : 3 * LINES, -2:3])
    down, across = (np.mgrid[:LINES, :LINES][..., None] + 0.5) / LINES
    x, y = column + (line * SKIP % LINES + 0.5) / LINES, (line + 0.5) / LINES
    areas = math.pi * ((x - across) ** 2 + (y - down) ** 2)
    order = np.argsort(areas, kind="stable")[..., :80]
    # The fractions of a rank differ from place to place, so on average a disc takes exactly its share.
    ranks = np.arange(80) + (np.arange(LINES**2) * 97 % LINES**2 + 0.5).reshape(LINES, LINES, 1) / LINES**2
    return np.stack([np.rint(ranks * 256), line[order], column[order]], -1).astype(np.int16)


@kernel
def _rasterise(
    corners: Array,
    members: Array,
    matrix: Any,
    tint: Array,
    table: Array,
    stroke: int,
    stroke_width: float,
    nearest: Array,
    samples: Array,
) -> None:
    """Paint a band's polygons on its samples by the even-odd rule. The matrix gives (column, line)."""
    a, b, c, d, e, f, x0, y0 = matrix
    lines, width = samples.shape
    sides = corners.shape[1]
    xs, ys, us, vs = np.empty(sides), np.empty(sides), np.empty(max(sides, 4)), np.empty(max(sides, 4))
    crossings, counts = np.empty((lines, max(sides, 4)), np.int32), np.zeros(lines, np.uint32)
    offsets = 1 - (np.arange(lines) * SKIP % LINES + 0.5) / LINES
    for n in members:
        for k in range(sides):
            x, y = corners[n, k, 0] - x0, corners[n, k, 1] - y0
            xs[k] = us[k] = a * x + b * y + e
            ys[k] = vs[k] = c * x + d * y + f
        shade = tint[n] if len(tint) > 1 else tint[0]
        color, points = table[int(min(shade, 1.0) * (len(table) - 1) + 0.5) if shade > 0 else 0], sides
        if not stroke and color >> 24 == 255:
            # Most of a fractal's polygons are specks, for which a scan's many short loops would be the whole cost.
            area = u = v = across = 0.0
            for k in range(sides):
                dx, dy = xs[k] - xs[0], (ys[k] - ys[0]) / LINES
                area += u * dy - v * dx
                u, v, across = dx, dy, max(across, dx * dx + dy * dy)
            if across <= min(SPECK**2, 1.5 * abs(area)):
                u = v = 0.0
                for k in range(sides):
                    u, v = u + xs[k], v + ys[k]
                right, down = int(u * (LINES / sides) + 4 * LINES), int(v / sides + 4 * LINES + 0.5)
                i, j, share = np.uint64(down & 15), np.uint64(right & 15), abs(area) * (128 * LINES)
                for k in range(nearest.shape[2]):
                    if nearest[i, j, k, 0] > share:
                        break
                    row = np.uint64((down & ~15) - 4 * LINES + nearest[i, j, k, 1])
                    column = np.uint64((right >> 4) - 4 + nearest[i, j, k, 2])
                    if row < np.uint64(lines) and column < np.uint64(width):
                        samples[row, column] = color
                continue
        # The fill comes first, then each side's stroke as a thin quadrilateral.
        for part in range(1 + sides if stroke else 1):
            if part:
                i, j = part - 1, part % sides
                dx, dy = xs[j] - xs[i], (ys[j] - ys[i]) / LINES
                half = min(stroke_width / 2 / (math.hypot(dx, dy) + 1e-300), 0.06)  # small ones keep their fill
                dx, dy, color, points = dx * half, dy * half, stroke, 4
                us[0], vs[0] = xs[i] - dx - dy, ys[i] + (dx - dy) * LINES
                us[1], vs[1] = xs[j] + dx - dy, ys[j] + (dx + dy) * LINES
                us[2], vs[2] = xs[j] + dx + dy, ys[j] - (dx - dy) * LINES
                us[3], vs[3] = xs[i] - dx + dy, ys[i] - (dx + dy) * LINES
            first, stop = lines, 0
            u, v = us[points - 1], vs[points - 1]
            line = math.ceil(min(max(v, 0.0), lines))
            for k in range(points):
                next_line = math.ceil(min(max(vs[k], 0.0), lines))
                if next_line != line:
                    slope = (us[k] - u) / (vs[k] - v)
                    low, high = min(line, next_line), max(line, next_line)
                    first, stop = min(first, low), max(stop, high)
                    for row in range(np.uint64(low), np.uint64(high)):
                        x = u + (row - v) * slope + offsets[row]
                        crossings[row, counts[row]] = int(min(max(x, 0.0), width))
                        counts[row] += 1
                u, v, line = us[k], vs[k], next_line
            keep = np.uint32(256 - (color >> 24) - (color >> 31))
            for row in range(np.uint64(first), np.uint64(stop)):
                count, counts[row] = counts[row], 0
                if count > 2:
                    for i in range(1, count):
                        while i and crossings[row, i - 1] > crossings[row, i]:
                            crossings[row, i - 1], crossings[row, i] = (
                                crossings[row, i],
                                crossings[row, i - 1],
                            )
                            i -= 1
                for pair in range(count >> 1):
                    one, other = crossings[row, 2 * pair], crossings[row, 2 * pair + 1]
                    start, end = np.uint64(min(one, other)), np.uint64(max(one, other))
                    if keep:
                        for column in range(start, end):
                            under = samples[row, column]
                            even = (under & 0x00FF00FF) * keep >> 8 & 0x00FF00FF
                            samples[row, column] = color + (even | (under >> 8 & 0x00FF00FF) * keep & 0xFF00FF00)
                    elif end - start < 2:  # most spans: whether one holds a sample is a coin toss, so no branch
                        column = np.uint64(min(one, other, width - 1))
                        samples[row, column] = color if end > start else samples[row, column]
                    else:
                        for column in range(start, end):
                            samples[row, column] = color


@kernel
def _resolve(samples: Array, out: Array) -> None:
    """Average each pixel's samples, and clear them. Two channels are summed at once, in 16 bits each."""
    mask, eight = np.uint32(0x00FF00FF), np.uint32(8)
    for y in range(len(out)):
        lines, pixels = samples[y * LINES : (y + 1) * LINES], out[y]
        for x in range(len(pixels)):
            even = odd = np.uint32(0x00080008)
            for line in range(LINES):
                even = np.uint32(even + (lines[line, x] & mask))
                odd = np.uint32(odd + (lines[line, x] >> eight & mask))
            pixels[x] = even >> np.uint32(4) & mask | (odd >> np.uint32(4) & mask) << eight
        flat = lines.ravel()
        for i in range(len(flat)):
            flat[i] = 0


@kernel
def _halve(pixels: Array, left: int, top: int, out: Array) -> None:
    """Average 2 × 2 blocks of bytes. The pixels start `left` and `top` (0 or 1) into the first block."""
    sums = np.full(out.shape, 2, np.uint16)
    for y in range(len(pixels)):
        for x in range(pixels.shape[1]):
            for channel in range(4):
                sums[(y + top) >> 1, (x + left) >> 1, channel] += pixels[y, x, channel]
    out[:] = sums >> 2


def draw(view: Viewport, corners: Array, tint: Array, table: Array, stroke: int, stroke_width: float) -> Raster | None:
    if view.frame[1] * view.oversample > SMALL_FRAME or view.draft:
        return _draw(view, corners, tint, table, stroke, stroke_width)
    doubled = view._replace(linear=Affine.turn(0, 2, 2) @ view.linear, size=(2 * view.size[0], 2 * view.size[1]))
    fine = _draw(doubled, corners, tint, table, stroke, 2 * stroke_width)
    if fine is None:
        return None
    (rows, columns), left, top = fine.pixels.shape, fine.left % 2, fine.top % 2
    raster = Raster.blank(Region(fine.left // 2, fine.top // 2, (columns + left + 1) // 2, (rows + top + 1) // 2))
    _halve(fine.pixels[..., None].view(np.uint8), left, top, raster.pixels[..., None].view(np.uint8))
    return raster


def _draw(view: Viewport, corners: Array, tint: Array, table: Array, stroke: int, stroke_width: float) -> Raster | None:
    matrix, margin = (*map(float, view.offsets), *view.origin), 0.15 + (stroke_width if stroke else 0.0)
    bands = np.empty((len(corners), 2), np.int16)
    boxes = over_rows(
        lambda first, stop: Box(*_measure(corners[first:stop], matrix, margin, view.size, bands[first:stop])),
        len(corners),
        65_536,
    )
    seen = [box[i : i + 2] for box in boxes if box.width >= 0 for i in (0, 2)]
    region = view.cover(Box.around(seen)) if seen else None
    if region is None:
        return None
    starts, members = _sort_into_bands(bands, -(-view.size[1] // BAND))
    raster, bottom = Raster.blank(region), region.top + region.height

    a, b, c, d, e, f, x, y = matrix
    waiting, nearest = iter(range(region.top // BAND, -(-bottom // BAND))), _nearest_samples()

    def draw_bands(_: int) -> None:
        buffer = np.zeros((BAND * LINES, region.width), np.uint32)  # one for each thread, as new memory is slow
        for band in waiting:
            top, end = max(band * BAND, region.top), min((band + 1) * BAND, bottom)
            to_lines = (a, b, c * LINES, d * LINES, e - region.left, (f - top) * LINES - 0.5, x, y)
            own, samples = members[starts[band] : starts[band + 1]], buffer[: (end - top) * LINES]
            _rasterise(corners, own, to_lines, tint, table, stroke, stroke_width, nearest, samples)
            _resolve(samples, raster.pixels[top - region.top : end - region.top])

    parallel(draw_bands, range(min(thread_count(), 1 + region.height // BAND)))
    return raster
