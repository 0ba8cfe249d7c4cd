"""The random walk. Choice i depends on the seed and i alone, so any stretch of the orbit can be made anywhere."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

SLOTS = 1024  # of the table from random bits to a choice; four choices come from one random number


@fh.kernel
def _settle(totals: Array, state: int, draw: float) -> int:
    low, high = 0, totals.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if totals[state, middle] <= draw else (low, middle)
    return low


@fh.kernel
def choose(dice: Any, first: int, forced: int, choices: Array, states: Array) -> None:
    """Make the choices numbered from `first` and, under a rule, note the state after each.

    An entry of the table is a map, with the next state above its 16 bits. A slot that two maps share holds −1,
    and a second random number settles it exactly, so no map is starved however small its probability.
    """
    seed, table, totals, state, script = dice
    if len(script):
        at = first % len(script)
        for i in range(len(choices)):
            choices[i] = script[at]
            at = at + 1 if at + 1 < len(script) else 0
        return
    words = np.empty(len(choices) // 4 + 2, np.int64)
    for k in range(len(words)):  # this loop vectorises
        bits = np.int64(fh.noise(seed, (first >> 2) + k) * 2.0**53)
        words[k] = bits & 0x03FF03FF03FF | bits >> 43 << 48
    slots, count = words.view(np.uint16)[first & 3 :], totals.shape[1]
    if len(table) == 1:
        for i in range(len(choices)):
            choices[i] = table[0, slots[i]]
            if choices[i] < 0:
                choices[i] = _settle(totals, 0, (slots[i] + fh.noise(~seed, first + i)) / SLOTS)
        if forced >= 0 and len(choices):
            choices[0] = forced
        return
    for i in range(len(choices)):
        entry = table[np.uint32(state), slots[i]]
        if entry < 0 or (i == 0 and forced >= 0):
            entry = (
                forced
                if i == 0 and forced >= 0
                else _settle(totals, state, (slots[i] + fh.noise(~seed, first + i)) / SLOTS)
            )
            entry |= (state * count + entry) % len(table) << 16
        choices[i], state = entry & 0xFFFF, entry >> 16
        states[i] = state


@fh.kernel
def _follow(steps: Array, choices: Array, memory: float, point: Any, x: Array, y: Array, z: Array, tint: Array) -> Any:
    """Apply the chosen maps in turn, to a point in the plane if z is empty. Returns the last point.

    Every new coordinate comes from the old point. The shift is added early, which shortens the chain of waits.
    """
    u, v, w, shade = point
    if len(z):
        for i in range(len(choices)):
            m = np.uint16(choices[i])
            u, v, w = (
                (steps[m, 0] * u + steps[m, 3]) + (steps[m, 1] * v + steps[m, 2] * w),
                (steps[m, 4] * u + steps[m, 7]) + (steps[m, 5] * v + steps[m, 6] * w),
                (steps[m, 8] * u + steps[m, 11]) + (steps[m, 9] * v + steps[m, 10] * w),
            )
            shade = shade * memory + steps[m, 12]
            x[i], y[i], z[i], tint[i] = u, v, w, shade
    else:
        for i in range(len(choices)):
            m = np.uint16(choices[i])
            u, v = (
                (steps[m, 0] * u + steps[m, 3]) + steps[m, 1] * v,
                (steps[m, 4] * u + steps[m, 7]) + steps[m, 5] * v,
            )
            shade = shade * memory + steps[m, 12]
            x[i], y[i], tint[i] = u, v, shade
    return u, v, w, shade


@fh.kernel
def _follow_two(
    steps: Array, choices: Array, memory: float, one: Any, other: Any, x: Array, y: Array, tint: Array
) -> Any:
    """The same in the plane, for both halves of a stretch at once: each step fills the other's wait."""
    (u, v, _, shade), (p, q, _, hue), half = one, other, np.uint64(len(x) // 2)
    for i in range(half):
        m, n = np.uint16(choices[i]), np.uint16(choices[i + half])
        u, v = (steps[m, 0] * u + steps[m, 3]) + steps[m, 1] * v, (steps[m, 4] * u + steps[m, 7]) + steps[m, 5] * v
        p, q = (steps[n, 0] * p + steps[n, 3]) + steps[n, 1] * q, (steps[n, 4] * p + steps[n, 7]) + steps[n, 5] * q
        shade, hue = shade * memory + steps[m, 12], hue * memory + steps[n, 12]
        x[i], y[i], tint[i], x[i + half], y[i + half], tint[i + half] = u, v, shade, p, q, hue
    return p, q, 0.0, hue


@fh.kernel
def walk(x: Array, y: Array, tint: Array, first: int, dice: Any, course: Any, piece: Array, odds: Array) -> None:
    """Fill in the orbit's points from number `first`, as the piece shows them.

    Maps contract, so the recent choices alone decide where a point is: a stretch that begins far into the
    orbit replays `warm_up` of them instead of all. `odds` thins the points by the state that they are in.
    """
    steps, start, anchor, burn_in, warm_up, forced, solid, memory = course
    origin = first <= warm_up
    lead = first + burn_in if origin else warm_up
    choices, states = np.empty(lead + len(x), np.int16), np.empty(lead + len(x), np.int16)
    choose(dice, first - lead, forced if origin else -1, choices, states)
    unseen, z = np.empty(lead), np.empty(len(x) * solid)
    u, v, w = start if origin else anchor
    point = _follow(steps, choices[:lead], memory, (u, v, w, 0.5), unseen, unseen, unseen[: lead * solid], unseen)
    half = 0 if origin or solid or len(x) < 8 * lead else len(x) // 2
    if half:
        other = _follow(steps, choices[half : half + lead], memory, (u, v, w, 0.5), unseen, unseen, z, unseen)
        point = _follow_two(steps, choices[lead:], memory, point, other, x, y, tint)
    _follow(steps, choices[lead + 2 * half :], memory, point, x[2 * half :], y[2 * half :], z, tint[2 * half :])
    a, b, c, d, e, f, g, h, tint_scale, tint_base = piece[:10]
    if solid or (a, b, d, e, f, h) != (1.0, 0.0, 0.0, 0.0, 1.0, 0.0):
        for i in range(len(x)):
            x[i], y[i], tint[i] = (
                a * x[i] + b * y[i] + d,
                e * x[i] + f * y[i] + h,
                tint[i] * tint_scale + tint_base,
            )
        for i in range(len(z)):
            x[i], y[i] = x[i] + c * z[i], y[i] + g * z[i]
    for i in range(len(x) if len(odds) > 1 else 0):
        x[i] = x[i] if fh.noise(dice[0] + 1, first + i) < odds[np.uint16(states[lead + i])] else math.nan


@fh.kernel
def fill(x: Array, y: Array, tint: Array, first: int, dice: Any, course: Any, pieces: Array, odds: Array) -> None:
    """The density mark's source. Each piece takes its share of every block, from its own count of the orbit."""
    at = 0
    for k in range(len(pieces)):
        begin, end = int(first * pieces[k, 10]), int((first + len(x)) * pieces[k, 10])
        stop = min(at + end - begin, len(x))
        if stop > at:
            walk(x[at:stop], y[at:stop], tint[at:stop], begin, dice, course, pieces[k], odds[k])
        at = stop
    x[at:] = math.nan
