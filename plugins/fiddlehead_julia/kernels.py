"""Escape-time loops. Each gives, for every point: the escape count, |z|² at that step, and |dz|².

A point that has not escaped after `max_iter` steps has |z|² = 0.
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
def _squares(x: Array, y: Array, cx: Array, cy: Array, steps: Array, limit: float) -> None:
    # z ← z² + c with no branch: an escaped point is held where it is. That lets the loop vectorise.
    for i in range(len(x)):
        u, v, n = x[i], y[i], steps[i]
        for _ in range(STRIDE):
            uu, vv = u * u, v * v
            live = uu + vv <= limit
            u, v, n = (
                (uu - vv + cx[i] if live else u),
                ((u + u) * v + cy[i] if live else v),
                (n + 1 if live else n),
            )
        x[i], y[i], steps[i] = u, v, n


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
def iterate(px: Array, py: Array, rule: Any, out: Array) -> None:
    """Iterate up to LANES points directly, packing the live ones together between rounds."""
    c, mandelbrot, power, max_iter, limit, slopes, (trap_x, trap_y, trap_size) = rule
    state, owner = np.empty((9, LANES + 8)), np.empty(LANES, np.uint32)
    x, y, cx, cy, steps, dx, dy = state[0], state[1], state[2], state[3], state[4], state[5], state[6]
    count, done, rounds = len(px), 0, 0
    for i in range(count):
        x[i], y[i], steps[i], owner[i] = px[i], py[i], 0.0, i
    for i in range(count):
        cx[i], cy[i], dx[i], dy[i] = c.real, c.imag, 1.0, 0.0
    if mandelbrot:
        for i in range(count):
            x[i], y[i], cx[i], cy[i], dx[i] = 0.0, 0.0, px[i], py[i], 0.0
            q = (px[i] - 0.25) ** 2 + py[i] ** 2  # the main cardioid and the disc beside it never escape
            if power == 2 and (
                q * (q + px[i] - 0.25) < py[i] ** 2 / 4 or (px[i] + 1) ** 2 + py[i] ** 2 < 1 / 16
            ):
                steps[i] = max_iter + 1
    general = slopes or power != 2
    while count:
        # Packing costs about as much as a stride, so it is done less often as the survivors get older.
        for _ in range(1 if rounds < 3 else 2 + rounds % 2 + 2 * min(rounds // 6, 3)):
            if general:
                for _ in range(STRIDE):
                    _powers(state, count, power, limit, 1.0 * mandelbrot)
            else:
                whole = (count + 7) & ~7  # the spare lanes hold old points, and save a slow remainder loop
                _squares(x[:whole] if done else x[:count], y, cx, cy, steps, limit)
            done += STRIDE
        rounds += 1
        kept = np.uint64(0)
        for i in range(count):
            u, v, n, at = x[i], y[i], steps[i], owner[i]
            size = u * u + v * v
            escaped = (size > limit) & (n <= max_iter)
            out[0, at], out[1, at] = (n if escaped else max_iter), (size if escaped else 0.0)
            x[kept], y[kept], steps[kept], owner[kept] = u, v, n, at
            if mandelbrot:
                cx[kept], cy[kept] = cx[i], cy[i]
            if slopes:
                out[2, at] = dx[i] * dx[i] + dy[i] * dy[i]
                dx[kept], dy[kept] = dx[i], dy[i]
            kept += np.uint64(
                (size <= limit) & (n < max_iter) & ((u - trap_x) ** 2 + (v - trap_y) ** 2 >= trap_size)
            )
        count = np.int64(kept)


@fh.kernel
def perturb(px: Array, py: Array, rule: Any, central: Array, critical: Array, out: Array) -> None:
    """Iterate offsets δ from a reference orbit Z: δ ← (Z + δ)^power − Z^power + δc, expanded so nothing cancels.

    When the point comes nearer to 0 than to the reference, or the reference ends, it is rebased onto the
    orbit of 0. That keeps δ small, so one reference serves the whole picture without glitches.
    """
    _, mandelbrot, power, max_iter, limit, slopes, _ = rule
    orbits = np.concatenate((central, critical))
    for i in range(len(px)):
        offset = complex(px[i], py[i])
        delta, shift, slope = (0j, offset, 0j) if mandelbrot else (offset, 0j, 1 + 0j)
        at, last = 0, len(central) - 1
        out[0, i], out[1, i] = max_iter, 0.0
        for n in range(max_iter + 1):
            z = orbits[at] + delta
            size = z.real * z.real + z.imag * z.imag
            if size > limit:
                out[0, i], out[1, i], out[2, i] = n, size, slope.real**2 + slope.imag**2
                break
            if size < delta.real * delta.real + delta.imag * delta.imag or at == last:
                delta, at, last = z, len(central), len(orbits) - 1
            factor, own, lower = z + orbits[at], orbits[at], z
            for _ in range(power - 2):
                own, lower = own * orbits[at], lower * z
                factor = factor * z + own
            if slopes:
                slope = power * lower * slope + (1.0 if mandelbrot else 0.0)
            delta, at = delta * factor + shift, at + 1


@fh.kernel
def escape(x: Array, y: Array, rule: Any, central: Array, critical: Array, out: Array) -> None:
    """Fill `out`, of shape (3, n). With reference orbits, x and y are offsets from the first one's point."""
    if len(central):
        perturb(x, y, rule, central, critical, out)
        return
    part = np.zeros((3, LANES))
    for start in range(0, len(x), LANES):
        xs = x[start : start + LANES]
        iterate(xs, y[start : start + LANES], rule, part)
        for row in range(3):
            source, target = part[row], out[row, start:]
            for i in range(len(xs)):
                target[i] = source[i]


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
def shade(
    x: Array, y: Array, value: Array, cover: Array, rule: Any, central: Array, critical: Array, look: Any
) -> None:
    """The field mark's function."""
    style, radius, max_iter, halo, floor, gain, width = look
    out = np.empty((3, len(x)))
    escape(x, y, rule, central, critical, out)
    counts, sizes, slopes = out[0], out[1], out[2]
    if style != BANDS:
        smooth_counts(out, rule[2], radius)
    for i in range(len(x)):
        tone = gain * _log2(1 + max(counts[i] - floor, 0.0) * 0.2)
        value[i] = tone if (sizes[i] > 0) & (counts[i] <= max_iter) else math.inf
    for i in range(len(x)):
        fade = min(max((counts[i] - halo) * 0.22, 0.0), 1.0)
        cover[i] = fade * fade * (3 - 2 * fade) if value[i] < math.inf else 1.0
    if style >= FILLED:
        for i in range(len(x)):
            # The distance to the set is about |z|·ln|z| / |dz|, however thin the set is.
            distance = math.sqrt(sizes[i] / (slopes[i] + 1e-300)) * _log2(max(sizes[i], 1.0)) * 0.3466
            line = (
                min(1.5 - distance / width, 1.0) * min(max(counts[i] - halo, 0.0), 1.0)
                if distance >= 0
                else 1.0
            )
            cover[i] = (style == FILLED) if value[i] == math.inf else line
            value[i] = 0.45 if style == FILLED else 0.3 + 0.45 * min(value[i], 1.0)
