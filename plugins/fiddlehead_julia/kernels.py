"""What the escape-time loops share; and the quickest of them, which gives plain counts in float64."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

LANES = 512  # points in flight, whose state stays in the first-level cache
VECTOR = 8  # lanes that the widest processors take at once
STRIDE = 7  # steps between looks at a point; odd, so that the looks meet every phase of most cycles
MOST_CUBIC_STRIDES = 4  # between packings
NEXT_TO_NOTHING = 1e-30

# The rows of a result: the escape count, and |z|² at that step. The quick loop fills only these two. Then z itself;
# its derivative dz, which is (SLOPE_X, SLOPE_Y) × 2^SLOPE_EXPONENT; what the orbit gathered for a pattern;
# and log₂ of its nearest approach to 0.
COUNT, FINAL_SIZE, FINAL_X, FINAL_Y, SLOPE_X, SLOPE_Y, SLOPE_EXPONENT, GATHERED_X, GATHERED_Y, NEAREST = range(10)
RESULT_ROWS = 10
UNDECIDED, INSIDE = 0.0, -1.0  # in place of the |z|² of a point that has not escaped; the second is known never to


class EscapeRule(NamedTuple):
    """z ← z^power + c, when to stop, and what to note on the way."""

    c: complex  # unless each point is its own c
    mandelbrot: bool
    power: int
    max_iter: int
    limit: float  # on |z|²
    trap_center: complex  # of a disc from which nothing escapes
    trap_size: float  # its radius squared
    gather: int = 0  # the address of a `Gatherer`, if anything is gathered
    nearest: bool = False  # whether a point that does not escape gathers its orbit's nearest approach to 0


@fh.kernel
def is_in_main_body(x: float, y: float) -> bool:
    """Whether c is in the Mandelbrot set's main cardioid, or in the disc beside it."""
    q = (x - 0.25) ** 2 + y * y
    return (q * (q + x - 0.25) < y * y / 4) | ((x + 1) ** 2 + y * y < 1 / 16)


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
def _cubes(x: Array, y: Array, cx: Array, cy: Array, steps: Array, sizes: Array, limit: float) -> None:
    # It rounds as z² × z does. A shorter formula would give long orbits other counts than the full loop's.
    for i in range(len(x)):
        u, v, n, size = x[i], y[i], steps[i], sizes[i]
        for _ in range(STRIDE):
            live, p, q = size <= limit, u * u - v * v, (u + u) * v
            u, v = p * u - q * v + cx[i], p * v + q * u + cy[i]
            size, n = (u * u + v * v if live else size), (n + 1 if live else n)
        x[i], y[i], steps[i], sizes[i] = u, v, n, size


@fh.kernel
def _powers(x: Array, state: Array, power: int, limit: float) -> None:
    # A loop of unknown length does not vectorise, so each multiplication is a pass of its own over the points.
    y, cx, cy, steps, sizes, u, v = state[1], state[2], state[3], state[4], state[5], state[6], state[7]
    for _ in range(STRIDE):
        for i in range(len(x)):
            u[i], v[i] = x[i] * x[i] - y[i] * y[i], (x[i] + x[i]) * y[i]
        for _ in range(power - 3):
            for i in range(len(x)):
                u[i], v[i] = u[i] * x[i] - v[i] * y[i], u[i] * y[i] + v[i] * x[i]
        for i in range(len(x)):
            x[i], y[i] = u[i] * x[i] - v[i] * y[i] + cx[i], u[i] * y[i] + v[i] * x[i] + cy[i]
        for i in range(len(x)):
            size = sizes[i]
            live = size <= limit
            sizes[i], steps[i] = (x[i] * x[i] + y[i] * y[i] if live else size), steps[i] + (1 if live else 0)


@fh.kernel
def _strides(rounds: int) -> int:
    """Packing costs about as much as a stride, so it is done less often as the survivors get older."""
    return 1 if rounds < 1 else 4 + rounds % 2 + 3 * min(rounds // 2, 4)


@fh.kernel
def escape(px: Array, py: Array, rule: EscapeRule, counts: Array, sizes: Array) -> None:
    """Points go LANES at a time, and between rounds of steps the live ones are packed together.

    Of the Mandelbrot sets it draws only that of power 2, whose main body it knows.
    """
    state = np.zeros((8, LANES + VECTOR))
    x, y, cx, cy, steps, size = state[0], state[1], state[2], state[3], state[4], state[5]
    owner, goes_on = np.empty(LANES, np.uint32), np.empty(LANES, np.uint32)
    limit, max_iter, trap_x, trap_y = rule.limit, rule.max_iter, rule.trap_center.real, rule.trap_center.imag
    for first in range(0, len(px), LANES):
        xs, ys, rounds = px[first : first + LANES], py[first : first + LANES], np.int64(0)
        count = len(xs)
        if rule.mandelbrot:
            for i in range(count):
                x[i], y[i], cx[i], cy[i] = 0.0, 0.0, xs[i], ys[i]
                steps[i] = np.inf if is_in_main_body(xs[i], ys[i]) else 0
        else:
            for i in range(count):
                x[i], y[i], cx[i], cy[i], steps[i] = xs[i], ys[i], rule.c.real, rule.c.imag, 0.0
        for i in range(count):
            owner[i], size[i] = first + i, x[i] * x[i] + y[i] * y[i]
        while count:
            lanes = x[: (count + VECTOR - 1) & -VECTOR]  # spare ones hold old points, and save a slow last loop
            if rule.power == 2:
                for _ in range(_strides(rounds) - 1):
                    _squares_unwatched(lanes, y, cx, cy, steps, limit)
                _squares(lanes, y, cx, cy, steps, size, limit)
            elif rule.power == 3:
                for _ in range(min(int(rounds) + 1, MOST_CUBIC_STRIDES)):
                    _cubes(lanes, y, cx, cy, steps, size, limit)
            else:
                _powers(lanes, state, rule.power, limit)
            for i in range(count):
                free = (x[i] - trap_x) ** 2 + (y[i] - trap_y) ** 2 >= rule.trap_size
                goes_on[i] = (size[i] <= limit) & (steps[i] < max_iter) & free
            if rule.mandelbrot:
                kept = np.uint64(0)
                for i in range(count):
                    cx[kept], cy[kept] = cx[i], cy[i]
                    kept += np.uint64(goes_on[i])
            kept = np.uint64(0)
            for i in range(count):
                counts[owner[i]], sizes[owner[i]] = steps[i], size[i]
                x[kept], y[kept], steps[kept], size[kept], owner[kept] = x[i], y[i], steps[i], size[i], owner[i]
                kept += np.uint64(goes_on[i])
            count, rounds = np.int64(kept), rounds + 1
    for i in range(len(px)):
        escaped = (sizes[i] > limit) & (counts[i] <= max_iter)
        fate = INSIDE if (counts[i] < max_iter) | (counts[i] == np.inf) else UNDECIDED
        counts[i], sizes[i] = (counts[i] if escaped else max_iter), (sizes[i] if escaped else fate)
