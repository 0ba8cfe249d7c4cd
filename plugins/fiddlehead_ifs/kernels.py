"""The random walk. Choice i depends on the seed and i alone, so any stretch of the orbit can be made anywhere."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

SLOTS = 1024  # of the table from random bits to a choice; five choices come from one random number


@fh.kernel
def choose(dice: Any, first: int, forced: int, edges: Array) -> None:
    """Make the choices numbered from `first`, each as an edge: (state before) × maps + map.

    A slot of the table that two maps share holds −1, and a second random number settles it exactly, so
    no map is starved however small its probability.
    """
    seed, table, totals, following, state, script = dice
    if len(script):
        at = first % len(script)
        for i in range(len(edges)):
            edges[i] = script[at]
            at = at + 1 if at + 1 < len(script) else 0
        return
    states, maps = totals.shape
    word, left = np.uint64(0), 0
    for i in range(len(edges)):
        if left == 0:
            skipped = (first + i) % 5
            word = np.uint64(np.int64(fh.noise(seed, (first + i) // 5) * 2.0**53)) >> np.uint64(10 * skipped)
            left = 5 - skipped
        slot = word & np.uint64(SLOTS - 1)
        word >>= np.uint64(10)
        left -= 1
        edge = table[np.uint64(state), slot] if states > 1 else table[0, slot]
        if i == 0 and forced >= 0:
            edge = state * maps + forced
        elif edge < 0:
            draw = (slot + fh.noise(~seed, first + i)) / SLOTS
            edge = state * maps + min(np.searchsorted(totals[state], draw, side="right"), maps - 1)
        edges[i] = edge
        if states > 1:
            state = following[np.uint64(edge)]


@fh.kernel
def walk(
    x: Array, y: Array, tint: Array, first: int, dice: Any, course: Any, piece: Array, odds: Array
) -> None:
    """Fill in the orbit's points from number `first`, as the piece shows them.

    Maps contract, so the recent choices alone decide where a point is: a stretch that begins far into the
    orbit replays `warm_up` of them instead of all. `odds` thins the points by the state that they are in.
    """
    steps, start, anchor, burn_in, warm_up, forced, solid, memory = course
    origin = first <= warm_up
    lead = first + burn_in if origin else warm_up
    edges = np.empty(lead + len(x), np.uint32)
    choose(dice, first - lead, forced if origin else -1, edges)
    u, v, w = start if origin else anchor
    shade, count = 0.5, len(steps)
    a, b, c, d, e, f, g, h, tint_scale, tint_base = piece[:10]
    ruled = len(dice[1]) > 1
    for i in range(len(edges)):
        m = np.uint64(edges[i] % np.uint32(count) if ruled else edges[i])
        # Both coordinates come from the old point. The shift is added early, which shortens the chain of waits.
        if solid:
            u, v, w = (
                (steps[m, 0] * u + steps[m, 3]) + (steps[m, 1] * v + steps[m, 2] * w),
                (steps[m, 4] * u + steps[m, 7]) + (steps[m, 5] * v + steps[m, 6] * w),
                (steps[m, 8] * u + steps[m, 11]) + (steps[m, 9] * v + steps[m, 10] * w),
            )
        else:
            u, v = (
                (steps[m, 0] * u + steps[m, 3]) + steps[m, 1] * v,
                (steps[m, 4] * u + steps[m, 7]) + steps[m, 5] * v,
            )
        shade = shade * memory + steps[m, 12] * (1 - memory)
        if i >= lead:
            k = np.uint64(i - lead)
            x[k], y[k], tint[k] = u, v, shade
            if solid:
                x[k], y[k] = a * u + b * v + c * w + d, e * u + f * v + g * w + h
    if not solid and (a, b, d, e, f, h) != (1.0, 0.0, 0.0, 0.0, 1.0, 0.0):
        for i in range(len(x)):
            x[i], y[i] = a * x[i] + b * y[i] + d, e * x[i] + f * y[i] + h
    if tint_scale != 1:
        for i in range(len(x)):
            tint[i] = tint[i] * tint_scale + tint_base
    if len(odds) > 1:
        for i in range(len(x)):
            if fh.noise(dice[0] + 1, first + i) >= odds[dice[3][edges[lead + i]]]:
                x[i] = math.nan


@fh.kernel
def fill(
    x: Array, y: Array, tint: Array, first: int, dice: Any, course: Any, pieces: Array, odds: Array
) -> None:
    """The density mark's source. Each piece takes its share of every block, from its own count of the orbit."""
    at = 0
    for k in range(len(pieces)):
        begin, end = int(first * pieces[k, 10]), int((first + len(x)) * pieces[k, 10])
        stop = min(at + end - begin, len(x))
        if stop > at:
            walk(x[at:stop], y[at:stop], tint[at:stop], begin, dice, course, pieces[k], odds[k])
        at = stop
    x[at:] = math.nan
