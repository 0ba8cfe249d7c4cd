"""Escape-time loops. Each gives, for every point: the escape count, |z|² at that step, and |dz|².

A point that has not escaped after `max_iter` steps has |z|² = 0. The points in flight are the columns of a
`state`, whose rows are: z (0, 1), c (2, 3), steps (4), dz (5, 6), scratch or δ (7, 8), reference row (9), |z|².
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

LANES = 512  # points in flight, whose state stays in the first-level cache
STRIDE = 7  # steps between looks at a point; odd, so that the looks meet every phase of most cycles
SMOOTH, BANDS, FILLED, BORDER = range(4)


@fh.kernel
def _squares(x: Array, y: Array, cx: Array, cy: Array, steps: Array, sizes: Array, limit: float) -> None:
    # z ← z² + c with no branch, so that the loop vectorises. An escaped point runs on to infinity, and only
    # its count and |z|² are held: the choice then stays out of the chain of multiplications.
    for i in range(len(x)):
        u, v, n, size = x[i], y[i], steps[i], sizes[i]
        for _ in range(STRIDE):
            live = size <= limit
            u, v = u * u - v * v + cx[i], (u + u) * v + cy[i]
            size, n = (u * u + v * v if live else size), (n + 1 if live else n)
        x[i], y[i], steps[i], sizes[i] = u, v, n, size


@fh.kernel
def _powers(state: Array, count: int, power: int, limit: float, nudge: float) -> None:
    # One step of z ← z^power + c and dz ← power·z^(power−1)·dz + nudge, in passes that each vectorise.
    x, y, cx, cy, steps, dx, dy, u, v = (
        state[0],
        state[1],
        state[2],
        state[3],
        state[4],
        state[5],
        state[6],
        state[7],
        state[8],
    )
    for i in range(count):
        u[i], v[i] = x[i], y[i]
    for _ in range(power - 2):
        for i in range(count):
            u[i], v[i] = u[i] * x[i] - v[i] * y[i], u[i] * y[i] + v[i] * x[i]
    for i in range(count):
        live = x[i] * x[i] + y[i] * y[i] <= limit
        p, q = power * (u[i] * dx[i] - v[i] * dy[i]) + nudge, power * (u[i] * dy[i] + v[i] * dx[i])
        dx[i], dy[i] = (p if live else dx[i]), (q if live else dy[i])
        steps[i] += 1.0 if live else 0.0
    for i in range(count):
        live = x[i] * x[i] + y[i] * y[i] <= limit
        p, q = u[i] * x[i] - v[i] * y[i] + cx[i], u[i] * y[i] + v[i] * x[i] + cy[i]
        x[i], y[i] = (p if live else x[i]), (q if live else y[i])


@fh.kernel
def _perturbed(
    state: Array,
    count: int,
    power: int,
    limit: float,
    nudge: float,
    slopes: bool,
    orbits: Array,
    restart: int,
) -> None:
    """One step of an offset δ from a reference orbit Z: δ ← (Z + δ)^power − Z^power + δc, with nothing cancelled.

    When z = Z + δ comes nearer to 0 than to the reference, or the reference ends (its third column is then
    infinite), δ is rebased onto the orbit of 0, at row `restart`. So one reference serves without glitches.
    Lanes stand at different rows, so this does not vectorise; but the processor overlaps their steps.
    """
    for i in range(count):
        z, delta, row = (
            complex(state[0, i], state[1, i]),
            complex(state[7, i], state[8, i]),
            np.uint32(state[9, i]),
        )
        size = z.real * z.real + z.imag * z.imag
        if size > limit:
            continue
        if size < delta.real * delta.real + delta.imag * delta.imag + orbits[row, 2]:
            delta, row = z, np.uint32(restart)
        own = reference = complex(orbits[row, 0], orbits[row, 1])
        factor, lower = z + reference, z  # (z^power − Z^power) / δ, and z^(power − 1)
        if power > 2:
            for _ in range(power - 2):
                own, lower = own * reference, lower * z
                factor = factor * z + own
        if slopes:
            slope = power * lower * complex(state[5, i], state[6, i]) + nudge
            state[5, i], state[6, i] = slope.real, slope.imag
        delta, row = delta * factor + complex(state[2, i], state[3, i]), np.uint32(row + 1)
        state[0, i], state[1, i], state[4, i] = (
            orbits[row, 0] + delta.real,
            orbits[row, 1] + delta.imag,
            state[4, i] + 1,
        )
        state[7, i], state[8, i], state[9, i] = delta.real, delta.imag, row


@fh.kernel
def _start(px: Array, py: Array, rule: Any, orbits: Array, start: Any, state: Array) -> None:
    c, mandelbrot, power, max_iter = rule[:4]
    x, y, cx, cy, steps, dx, dy = state[0], state[1], state[2], state[3], state[4], state[5], state[6]
    deep, count = len(orbits) > 0, len(px)
    point_x, point_y, other_x, other_y = (cx, cy, x, y) if mandelbrot else (x, y, cx, cy)
    for i in range(count):
        point_x[i], point_y[i] = px[i], py[i]
    other_x[:count], other_y[:count] = (0.0 if deep else c.real), (0.0 if deep else c.imag)
    steps[:count], dx[:count], dy[:count] = 0.0, 1.0 - mandelbrot, 0.0
    _, skip, reach, first, second, third = start
    for i in range(count if deep else 0):
        d = complex(px[i], py[i]) / reach
        delta, slope = d * (first + d * (second + d * third)), (first + d * (2 * second + 3 * d * third)) / reach
        x[i], y[i], steps[i] = orbits[skip, 0] + delta.real, orbits[skip, 1] + delta.imag, skip
        dx[i], dy[i], state[7, i], state[8, i], state[9, i] = slope.real, slope.imag, delta.real, delta.imag, skip
    for i in range(count if mandelbrot and power == 2 and not deep else 0):
        q = (px[i] - 0.25) ** 2 + py[i] ** 2  # the main cardioid and the disc beside it never escape
        if q * (q + px[i] - 0.25) < py[i] ** 2 / 4 or (px[i] + 1) ** 2 + py[i] ** 2 < 1 / 16:
            steps[i] = max_iter + 1


@fh.kernel
def escape(px: Array, py: Array, rule: Any, orbits: Array, start: Any, out: Array) -> None:
    """Fill `out`, of shape (3, n). With reference orbits, the points are offsets from the first one's.

    Points go LANES at a time, and between rounds of steps the live ones are packed together.
    """
    _, mandelbrot, power, max_iter, limit, slopes, (trap_x, trap_y, trap_size) = rule
    state, owner, goes_on = np.zeros((11, LANES + 8)), np.empty(LANES, np.uint32), np.empty(LANES, np.uint8)
    x, y, cx, cy, steps, size = state[0], state[1], state[2], state[3], state[4], state[10]
    counts, sizes, deep = out[0], out[1], len(orbits) > 0
    plain = power == 2 and not slopes and not deep
    for first in range(0, len(px), LANES):
        count, rounds = min(LANES, len(px) - first), 0
        _start(px[first : first + count], py[first : first + count], rule, orbits, start, state)
        for i in range(count):
            owner[i], size[i] = first + i, x[i] * x[i] + y[i] * y[i]
        while count:
            # Packing costs about as much as a stride, so it is done less often as the survivors get older.
            strides = 1 if rounds < 2 else 2 + rounds % 2 + 2 * min(rounds // 4, 3)
            lanes = x[: (count + 7) & ~7]  # the spare ones hold old points, and save a slow remainder loop
            for _ in range(strides if plain else strides * STRIDE):
                if plain:
                    _squares(lanes, y, cx, cy, steps, size, limit)
                elif deep:
                    _perturbed(state, count, power, limit, 1.0 * mandelbrot, slopes, orbits, start[0])
                else:
                    _powers(state, count, power, limit, 1.0 * mandelbrot)
            for i in range(0 if plain else count):
                size[i] = x[i] * x[i] + y[i] * y[i]
            for i in range(count):
                free = (x[i] - trap_x) ** 2 + (y[i] - trap_y) ** 2 >= trap_size
                goes_on[i] = (size[i] <= limit) & (steps[i] < max_iter) & free
            for i in range(count if slopes else 0):
                out[2, owner[i]] = state[5, i] ** 2 + state[6, i] ** 2
            for row in range(2, 10 if deep else 7 if slopes else 4 if mandelbrot else 0):
                kept = np.uint64(0)
                for i in range(count if row != 4 else 0):
                    state[row, kept] = state[row, i]
                    kept += np.uint64(goes_on[i])
            kept = np.uint64(0)
            for i in range(count):
                counts[owner[i]], sizes[owner[i]] = steps[i], size[i]
                x[kept], y[kept], steps[kept], size[kept], owner[kept] = (
                    x[i],
                    y[i],
                    steps[i],
                    size[i],
                    owner[i],
                )
                kept += np.uint64(goes_on[i])
            count, rounds = np.int64(kept), rounds + 1
    for i in range(len(px)):
        escaped = (sizes[i] > limit) & (counts[i] <= max_iter)
        counts[i], sizes[i] = (counts[i] if escaped else max_iter), (sizes[i] if escaped else 0.0)


@fh.kernel
def _log2(x: float) -> float:
    # The exponent from the bits, and a series for the rest, good to 1e-6: unlike math.log2, it vectorises.
    bits = np.float64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52
    rest = np.int64(bits - (exponent << 52)).view(np.float64)
    t = (rest - 1) / (rest + 1)
    logarithm: float = exponent + t * (2.8853900818 + t * t * (0.9614706 + t * t * 0.5989786))
    return logarithm


@fh.kernel
def smooth_counts(out: Array, power: int, radius: float) -> None:
    """Replace the counts by fractional ones, which are whole where |z| reaches the radius at that step."""
    counts, sizes, base, scale = out[0], out[1], math.log2(2 * math.log2(radius)), 1 / math.log2(power)
    for i in range(len(counts)):
        counts[i] -= (_log2(_log2(max(sizes[i], 4.0))) - base) * scale


@fh.kernel
def _tones(counts: Array, sizes: Array, look: Any, value: Array, cover: Array) -> None:
    style, _, max_iter, halo, floor, unit, gain, _ = look
    start, rate = (math.floor(halo), 0.5) if style == BANDS else (halo, max(0.22, 1.4 * gain))
    for i in range(len(value)):
        above, fade = counts[i] - floor, (counts[i] - start) * rate
        tone = gain * _log2(1 + (above if above > 0 else 0.0) * unit)
        tone *= 1.7 * (tone + 0.2) / (tone + 0.7)  # darker far out, which sets the filaments off
        fade = (fade if fade < 1 else 1.0) if fade > 0 else 0.0
        outside = (sizes[i] > 0) & (counts[i] <= max_iter)
        value[i], cover[i] = (
            (tone if outside else math.inf),
            (fade * fade * (3 - 2 * fade) if outside else 1.0),
        )


@fh.kernel
def shade(x: Array, y: Array, value: Array, cover: Array, rule: Any, orbits: Array, start: Any, look: Any) -> None:
    """The field mark's function."""
    style, radius, max_iter, halo, _, _, _, width = look
    out = np.zeros((3, 8 * LANES))
    counts, sizes, slopes = out[0], out[1], out[2]
    for first in range(0, len(x), 8 * LANES):
        part = slice(first, first + 8 * LANES)
        values, covers = value[part], cover[part]
        escape(x[part], y[part], rule, orbits, start, out)
        if style != BANDS:
            smooth_counts(out, rule[2], radius)
        _tones(counts, sizes, look, values, covers)
        for i in range(len(values) if style >= FILLED else 0):
            # The distance to the set is about |z|·ln|z| / |dz|, however thin the set is.
            distance = math.sqrt(sizes[i] / (slopes[i] + 1e-300)) * _log2(max(sizes[i], 1.0)) * 0.3466
            if counts[i] > max_iter - 12:  # what has not escaped by max_iter reaches out a little further
                distance *= max(0.0, 1 - float(rule[2]) ** (counts[i] - max_iter))
            line = min(1.5 - distance / width, 1.0) * min(max(counts[i] - halo, 0.0), 1.0) if distance >= 0 else 1.0
            covers[i] = (style == FILLED) if values[i] == math.inf else line
            values[i] = 0.45 if style == FILLED else 0.3 + 0.45 * min(values[i], 1.0)
