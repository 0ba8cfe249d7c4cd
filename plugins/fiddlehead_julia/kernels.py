"""Escape-time loops. For every point they give the escape count, |z|² at that step, and |dz|².

A point that has not escaped after `max_iter` steps has |z|² = 0.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

LANES = 512  # points in flight, whose state stays in the first-level cache
VECTOR = 8  # lanes that the widest processors take at once
STRIDE = 7  # steps between looks at a point; odd, so that the looks meet every phase of most cycles

# The points in flight are the columns of a `state`. Its rows: z, c, the steps taken, the derivative dz, and |z|².
X, Y, CX, CY, STEPS, DX, DY, SIZE = range(8)
# In a deep zoom, also z's offset δ from a reference orbit, and its place in that. Otherwise these are scratch.
DELTA_X, DELTA_Y, PLACE = range(8, 11)
STATE_ROWS = 11
# The rows of a result.
COUNT, FINAL_SIZE, SLOPE = range(3)
# The columns of reference orbits: a point, and 0 or, at an orbit's end, infinity.
ORBIT_X, ORBIT_Y, ORBIT_END = range(3)


class Rule(NamedTuple):
    """z ← z^power + c, and when to stop."""

    c: complex  # unless each point is its own c
    mandelbrot: bool
    power: int
    max_iter: int
    limit: float  # on |z|²
    slopes: bool  # whether dz is wanted
    trap_center: complex  # of a disc from which nothing escapes
    trap_size: float  # its radius squared


class References(NamedTuple):
    """What it takes to iterate offsets from a centre. Where None stands for it, numba compiles none of that.

    After `skip` steps, an offset of d × reach has become first·d + second·d² + third·d³, so those steps
    need not be taken.
    """

    orbits: Array  # the centre's orbit, then the orbit of 0
    restart: int  # the place at which the orbit of 0 starts
    skip: int
    reach: float
    first: complex
    second: complex
    third: complex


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
def _squares_unwatched(x: Array, y: Array, cx: Array, cy: Array, steps: Array, limit: float) -> None:
    # The same steps in half the operations, with one look at the end. A point that escaped is left where it was.
    for i in range(len(x)):
        u, v = x[i], y[i]
        for _ in range(STRIDE):
            u, v = u * u - v * v + cx[i], (u + u) * v + cy[i]
        stayed = u * u + v * v <= limit
        x[i], y[i], steps[i] = (u if stayed else x[i]), (v if stayed else y[i]), steps[i] + (STRIDE if stayed else 0)


@fh.kernel
def _powers(state: Array, count: int, rule: Rule) -> None:
    # One step of z ← z^power + c and dz ← power·z^(power−1)·dz + dc, in passes that each vectorise.
    x, y, cx, cy, steps, dx, dy = state[X], state[Y], state[CX], state[CY], state[STEPS], state[DX], state[DY]
    u, v = state[DELTA_X], state[DELTA_Y]  # z^(power − 1)
    power, limit, dc = rule.power, rule.limit, 1.0 if rule.mandelbrot else 0.0
    for i in range(count):
        u[i], v[i] = x[i], y[i]
    for _ in range(power - 2):
        for i in range(count):
            u[i], v[i] = u[i] * x[i] - v[i] * y[i], u[i] * y[i] + v[i] * x[i]
    for i in range(count):
        live = x[i] * x[i] + y[i] * y[i] <= limit
        p, q = power * (u[i] * dx[i] - v[i] * dy[i]) + dc, power * (u[i] * dy[i] + v[i] * dx[i])
        dx[i], dy[i] = (p if live else dx[i]), (q if live else dy[i])
        steps[i] += 1.0 if live else 0.0
    for i in range(count):
        live = x[i] * x[i] + y[i] * y[i] <= limit
        p, q = u[i] * x[i] - v[i] * y[i] + cx[i], u[i] * y[i] + v[i] * x[i] + cy[i]
        x[i], y[i] = (p if live else x[i]), (q if live else y[i])


@fh.kernel
def _perturbed(state: Array, count: int, rule: Rule, orbits: Array, restart: int) -> None:
    """One step of an offset δ from a reference orbit Z: δ ← (Z + δ)^power − Z^power + δc, with nothing cancelled.

    When z = Z + δ comes nearer to 0 than to the reference, or the reference ends, δ is rebased onto the
    orbit of 0. So one reference serves without glitches. Lanes stand at different places in the orbits, so
    this does not vectorise; but the processor overlaps their steps.
    """
    power, dc = rule.power, 1.0 if rule.mandelbrot else 0.0
    for i in range(count):
        z, delta = complex(state[X, i], state[Y, i]), complex(state[DELTA_X, i], state[DELTA_Y, i])
        size, place = z.real * z.real + z.imag * z.imag, np.uint32(state[PLACE, i])
        if size > rule.limit:
            continue
        if size < delta.real * delta.real + delta.imag * delta.imag + orbits[place, ORBIT_END]:
            delta, place = z, np.uint32(restart)
        reference = raised = complex(orbits[place, ORBIT_X], orbits[place, ORBIT_Y])
        factor, lower = z + reference, z  # (z^power − Z^power) / δ, and z^(power − 1)
        if power > 2:
            for _ in range(power - 2):
                raised, lower = raised * reference, lower * z
                factor = factor * z + raised
        if rule.slopes:
            slope = power * lower * complex(state[DX, i], state[DY, i]) + dc
            state[DX, i], state[DY, i] = slope.real, slope.imag
        delta, place = delta * factor + complex(state[CX, i], state[CY, i]), np.uint32(place + 1)
        state[X, i], state[Y, i] = orbits[place, ORBIT_X] + delta.real, orbits[place, ORBIT_Y] + delta.imag
        state[DELTA_X, i], state[DELTA_Y, i], state[PLACE, i] = delta.real, delta.imag, place
        state[STEPS, i] += 1


@fh.kernel
def _perturbed_together(state: Array, count: int, rule: Rule, orbits: Array, place: int) -> None:
    """The steps of `_perturbed` for z² + c, until some lane escapes or is rebased.

    That is most of them. Till then all lanes stand at one place in the orbit, so this does vectorise.
    """
    x, y, cx, cy, delta_x, delta_y = state[X], state[Y], state[CX], state[CY], state[DELTA_X], state[DELTA_Y]
    limit, leaving = rule.limit, 0
    for i in range(count):
        size = x[i] * x[i] + y[i] * y[i]
        leaving += (size > limit) | (size < delta_x[i] * delta_x[i] + delta_y[i] * delta_y[i])
    while not leaving and not orbits[place, ORBIT_END]:
        here_x, here_y = orbits[place, ORBIT_X], orbits[place, ORBIT_Y]
        if (here_x - rule.trap_center.real) ** 2 + (here_y - rule.trap_center.imag) ** 2 < rule.trap_size:
            break
        place += 1
        next_x, next_y = orbits[place, ORBIT_X], orbits[place, ORBIT_Y]
        for i in range(count):
            factor_x, factor_y = x[i] + here_x, y[i] + here_y
            p = delta_x[i] * factor_x - delta_y[i] * factor_y + cx[i]
            q = delta_x[i] * factor_y + delta_y[i] * factor_x + cy[i]
            u, v = next_x + p, next_y + q
            x[i], y[i], delta_x[i], delta_y[i] = u, v, p, q
            leaving += (u * u + v * v > limit) | (u * u + v * v < p * p + q * q)
    for i in range(count):
        state[STEPS, i] = state[PLACE, i] = place


@fh.kernel
def _fill(row: Array, count: int, value: float) -> None:
    for i in range(count):
        row[i] = value


@fh.kernel
def _start(px: Array, py: Array, rule: Rule, references: References | None, state: Array) -> None:
    """Put points in flight."""
    count, deep = len(px), references is not None
    point_x, point_y, other_x, other_y = (CX, CY, X, Y) if rule.mandelbrot else (X, Y, CX, CY)
    xs, ys = state[point_x], state[point_y]
    for i in range(count):
        xs[i], ys[i] = px[i], py[i]
    _fill(state[other_x], count, 0.0 if deep else rule.c.real)
    _fill(state[other_y], count, 0.0 if deep else rule.c.imag)
    _fill(state[STEPS], count, 0.0)
    _fill(state[DX], count, 0.0 if rule.mandelbrot else 1.0)
    _fill(state[DY], count, 0.0)
    if references is not None:
        orbits, _, skip, reach, first, second, third = references
        for i in range(count):
            d = complex(px[i], py[i]) / reach
            delta, slope = d * (first + d * (second + d * third)), (first + d * (2 * second + 3 * d * third)) / reach
            state[X, i], state[Y, i] = orbits[skip, ORBIT_X] + delta.real, orbits[skip, ORBIT_Y] + delta.imag
            state[DX, i], state[DY, i] = slope.real, slope.imag
            state[DELTA_X, i], state[DELTA_Y, i] = delta.real, delta.imag
            state[STEPS, i] = state[PLACE, i] = skip
        if rule.power == 2 and not rule.slopes:
            _perturbed_together(state, count, rule, orbits, skip)
    elif rule.mandelbrot and rule.power == 2:
        for i in range(count):
            q = (px[i] - 0.25) ** 2 + py[i] ** 2  # the main cardioid and the disc beside it never escape
            if q * (q + px[i] - 0.25) < py[i] ** 2 / 4 or (px[i] + 1) ** 2 + py[i] ** 2 < 1 / 16:
                state[STEPS, i] = rule.max_iter + 1


@fh.kernel
def _strides(rounds: int) -> int:
    """Packing costs about as much as a stride, so it is done less often as the survivors get older."""
    return 1 if rounds < 1 else 4 + rounds % 2 + 3 * min(rounds // 2, 4)


@fh.kernel
def _pack(one: Array, other: Array, goes_on: Array, count: int) -> None:
    """In two rows, move the lanes that go on to the front."""
    kept = np.uint64(0)
    for i in range(count):
        one[kept], other[kept] = one[i], other[i]
        kept += np.uint64(goes_on[i])


@fh.kernel
def escape(px: Array, py: Array, rule: Rule, references: References | None, out: Array) -> None:
    """Fill the three rows of `out`. With reference orbits, the points are offsets from the first one's.

    Points go LANES at a time, and between rounds of steps the live ones are packed together.
    """
    state = np.zeros((STATE_ROWS, LANES + VECTOR))
    owner, goes_on = np.empty(LANES, np.uint32), np.empty(LANES, np.uint8)
    x, y, cx, cy, steps, size = state[X], state[Y], state[CX], state[CY], state[STEPS], state[SIZE]
    counts, sizes = out[COUNT], out[FINAL_SIZE]
    limit, max_iter, trap_x, trap_y = rule.limit, rule.max_iter, rule.trap_center.real, rule.trap_center.imag
    for first in range(0, len(px), LANES):
        count, rounds = min(LANES, len(px) - first), np.int64(0)
        _start(px[first : first + count], py[first : first + count], rule, references, state)
        for i in range(count):
            owner[i], size[i] = first + i, x[i] * x[i] + y[i] * y[i]
        while count:
            if rule.power == 2 and not rule.slopes and references is None:
                lanes = x[: (count + VECTOR - 1) & -VECTOR]  # spare ones hold old points, and save a slow last loop
                for _ in range(_strides(rounds) - 1):
                    _squares_unwatched(lanes, y, cx, cy, steps, limit)
                _squares(lanes, y, cx, cy, steps, size, limit)
            else:
                for _ in range(_strides(rounds) * STRIDE):
                    if references is not None:
                        _perturbed(state, count, rule, references.orbits, references.restart)
                    else:
                        _powers(state, count, rule)
                for i in range(count):
                    size[i] = x[i] * x[i] + y[i] * y[i]
            for i in range(count):
                free = (x[i] - trap_x) ** 2 + (y[i] - trap_y) ** 2 >= rule.trap_size
                goes_on[i] = (size[i] <= limit) & (steps[i] < max_iter) & free
            if rule.mandelbrot:
                _pack(state[CX], state[CY], goes_on, count)
            if rule.slopes:
                for i in range(count):
                    out[SLOPE, owner[i]] = state[DX, i] ** 2 + state[DY, i] ** 2
                _pack(state[DX], state[DY], goes_on, count)
            if references is not None:
                _pack(state[DELTA_X], state[DELTA_Y], goes_on, count)
                _pack(state[PLACE], state[PLACE], goes_on, count)
            kept = np.uint64(0)
            for i in range(count):
                counts[owner[i]], sizes[owner[i]] = steps[i], size[i]
                x[kept], y[kept], steps[kept], size[kept], owner[kept] = x[i], y[i], steps[i], size[i], owner[i]
                kept += np.uint64(goes_on[i])
            count, rounds = np.int64(kept), rounds + 1
    for i in range(len(px)):
        escaped = (sizes[i] > limit) & (counts[i] <= max_iter)
        counts[i], sizes[i] = (counts[i] if escaped else max_iter), (sizes[i] if escaped else 0.0)
