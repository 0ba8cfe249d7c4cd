"""The chaos game, played by a batch of walkers at once.

At each step the walkers are sorted by the map that they draw, so that each variation runs as one vectorised loop.
A walker's random numbers depend only on the seed, its orbit's number and the step. So the points are the same however
orbits are batched, and they move with the shape when the maps change a little.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_flame.render.loops import (
    GROUP,
    MOST_WALKERS,
    NUMBER_BYTES,
    SEEDS,
    SHADES,
    SUM_X,
    SUM_Y,
    TERM_LENGTH,
    WORKSPACE,
    X,
    Y,
)
from fiddlehead_flame.render.native import call_at, floats_at, integers_at
from fiddlehead_flame.render.tables import AFTER_SUM, BEFORE_SUM, GUIDES, Array, Tables

# As in flam3. They show in a flame that settles slowly, or never.
UNDRAWN_STEPS, ORBIT_LENGTH = 15, 10_000
FARTHEST = 1e10

# A counter is the seed of one step's random numbers. Each orbit has a run of them, from a start that the seed picks.
ORBIT_COUNTERS, FIRST_ORBITS = 2**14, 2**46
FINAL_COUNTER = 2**62
CHOICE, START_X, START_Y, START_COLOR, FINAL_CHOICE = np.arange(5).astype(np.int64)  # draws
BLOCK = 4 * MOST_WALKERS  # points at a time, which stay in the cache until they are plotted
GROUP_ROOM = MOST_WALKERS + 2 * GROUP  # lists that are whole pages apart would compete for the same cache lines


class OrbitPoints(NamedTuple):
    """In flam3's plane."""

    x: Array
    y: Array
    color: Array
    counter: Array
    map: Array  # the last; or the number of maps, where the orbit was lost and has started again


class Groups(NamedTuple):
    """The walkers that take each map at a step."""

    members: Array  # with GROUP_ROOM for each map
    ends: Array
    chances: Array  # each walker's random number


class Walkers(NamedTuple):
    """A batch of orbits under way."""

    size: int
    trail: OrbitPoints  # the walkers as the last block left them, and then that block
    groups: Groups
    memory: Array
    workspace: int  # an aligned address within that


def start(tables: Tables, seed: int, orbits: range) -> Walkers:
    """Past their undrawn steps. They can go on with any tables that have as many maps."""
    count, map_count = len(orbits), len(tables.coefs) - 1
    size = count + BLOCK + GROUP
    trail = OrbitPoints(
        np.empty(size), np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(size, np.uint16)
    )
    trail.counter[:count] = (int(fh.noise(seed, 0) * FIRST_ORBITS) + np.array(orbits)) * ORBIT_COUNTERS
    trail.map[:count] = map_count
    groups = Groups(np.empty(map_count * GROUP_ROOM, np.uint16), np.empty(map_count, np.uint32), np.empty(count))
    memory = np.zeros(WORKSPACE + GROUP)
    walkers = Walkers(count, trail, groups, memory, memory.ctypes.data + -memory.ctypes.data % (GROUP * NUMBER_BYTES))
    _scatter(trail, count)
    left = UNDRAWN_STEPS
    while left:
        left -= advance(tables, walkers, left)
    return walkers


def blocks(tables: Tables, seed: int, orbits: range, length: int = ORBIT_LENGTH) -> Iterator[OrbitPoints]:
    """The points of some orbits, step by step. Each block is overwritten by the next."""
    walkers = start(tables, seed, orbits)
    while length:
        steps = advance(tables, walkers, length)
        length -= steps
        yield OrbitPoints(*(each[walkers.size : walkers.size * (1 + steps)] for each in walkers.trail))


@fh.kernel
def advance(tables: Tables, walkers: Walkers, most_steps: int) -> int:
    """Take as many steps as a block holds. Returns their number."""
    steps = min(most_steps, BLOCK // walkers.size)
    _walk(tables, walkers.trail, walkers.size, steps, walkers.groups, walkers.workspace)
    if tables.final_chance > 0:
        _finish(tables, last_block(walkers, steps), walkers.workspace)
    return steps


@fh.inline_kernel
def last_block(walkers: Walkers, steps: int) -> OrbitPoints:
    (x, y, color, counter, last), part = walkers.trail, slice(walkers.size, walkers.size * (1 + steps))
    return OrbitPoints(x[part], y[part], color[part], counter[part], last[part])


@fh.kernel
def _scatter(trail: OrbitPoints, count: int) -> None:
    x, y, color, counter, _ = trail
    for i in range(count):
        x[i], y[i] = 2 * fh.noise(counter[i], START_X) - 1, 2 * fh.noise(counter[i], START_Y) - 1
        color[i] = fh.noise(counter[i], START_COLOR)


@fh.kernel
def _vary(tables: Tables, k: int, workspace: int, count: int) -> None:
    """Take the points in the rows X and Y through map k, as far as the sum of its variations."""
    work, padded, (c0, c1, c2, c3, c4, c5) = floats_at(workspace), _padded(count), _row(tables.coefs, k)
    for i in range(padded):
        x, y = work[X + i], work[Y + i]
        work[X + i], work[Y + i] = c0 * x + c2 * y + c4, c1 * x + c3 * y + c5
        work[SUM_X + i] = work[SUM_Y + i] = 0.0
    terms = np.int64(tables.terms.ctypes.data)
    for term in range(tables.first_terms[k], tables.first_terms[k + 1]):
        stage, kept = tables.stages[term], tables.kept[term]
        if stage == AFTER_SUM:
            for i in range(padded):
                work[X + i], work[Y + i] = work[SUM_X + i], work[SUM_Y + i]
                work[SUM_X + i], work[SUM_Y + i] = kept * work[X + i], kept * work[Y + i]
        call_at(tables.loops[term], workspace, padded, terms + term * TERM_LENGTH * NUMBER_BYTES)
        if stage == BEFORE_SUM:
            for i in range(padded):
                work[X + i], work[Y + i] = kept * work[X + i] + work[SUM_X + i], kept * work[Y + i] + work[SUM_Y + i]
                work[SUM_X + i] = work[SUM_Y + i] = 0.0


@fh.inline_kernel
def _padded(count: int) -> int:
    return (count + GROUP - 1) & -GROUP


@fh.inline_kernel
def _row(coefs: Array, k: int) -> tuple[float, float, float, float, float, float]:
    return coefs[k, 0], coefs[k, 1], coefs[k, 2], coefs[k, 3], coefs[k, 4], coefs[k, 5]


@fh.kernel
def _choose(tables: Tables, counter: Array, last: Array, groups: Groups) -> None:
    """List each walker under the map that it draws."""
    members, ends, chances = groups
    for i in range(len(counter)):
        chances[i] = fh.noise(counter[i], CHOICE)
    for k in range(len(ends)):
        ends[k] = k * GROUP_ROOM
    for i in range(len(counter)):
        row, chance = tables.chaos_rows[last[i]], chances[i]
        choice = np.uint64(tables.guides[row, np.uint32(np.int32(chance * GUIDES))])
        while chance >= tables.thresholds[row, choice]:
            choice += np.uint64(1)
        end = ends[choice]
        members[end], ends[choice] = i, end + 1


@fh.kernel
def _walk(tables: Tables, trail: OrbitPoints, count: int, steps: int, groups: Groups, workspace: int) -> None:
    # Unsigned indices spare numba's test for negative ones, which would stop a loop from being vectorised.
    work, seeds, map_count = floats_at(workspace), integers_at(workspace), len(tables.coefs) - 1
    x, y, color, counter, last = trail
    for step in range(steps):
        before, place = np.uint64(step * count), np.uint64((step + 1) * count)
        _choose(tables, counter[before:place], last[before:place], groups)
        for k in range(map_count):
            size = np.int64(groups.ends[k]) - k * GROUP_ROOM
            if size == 0:
                continue
            for i in range(size):
                walker = before + np.uint64(groups.members[np.uint64(k * GROUP_ROOM + i)])
                work[X + i], work[Y + i], work[SHADES + i] = x[walker], y[walker], color[walker]
                seeds[SEEDS + i] = counter[walker] + 1
            _vary(tables, k, workspace, size)

            # These run on past the group, over places that are still to be written.
            (c0, c1, c2, c3, c4, c5), lost = _row(tables.posts, k), 0
            for i in range(_padded(size)):
                u, v = work[SUM_X + i], work[SUM_Y + i]
                u, v = c0 * u + c2 * v + c4, c1 * u + c3 * v + c5
                x[place + np.uint64(i)], y[place + np.uint64(i)] = u, v
                lost += (i < size) & (not ((abs(u) <= FARTHEST) & (abs(v) <= FARTHEST)))
            target, speed = tables.colors[k], tables.color_speeds[k]
            for i in range(_padded(size)):
                color[place + np.uint64(i)] = work[SHADES + i] + (target - work[SHADES + i]) * speed
            for i in range(_padded(size)):
                counter[place + np.uint64(i)], last[place + np.uint64(i)] = seeds[SEEDS + i], k

            new = place
            while lost:
                if not (abs(x[new]) <= FARTHEST and abs(y[new]) <= FARTHEST):
                    x[new], y[new] = 2 * fh.noise(counter[new], START_X) - 1, 2 * fh.noise(counter[new], START_Y) - 1
                    last[new] = map_count
                    lost -= 1
                new += np.uint64(1)
            place += np.uint64(size)

    for i in range(count):
        end = np.uint64(steps * count + i)
        x[i], y[i], color[i], counter[i], last[i] = x[end], y[end], color[end], counter[end], last[end]


@fh.kernel
def _finish(tables: Tables, block: OrbitPoints, workspace: int) -> None:
    """Take the points through the final map. The orbits go on without it."""
    work, seeds, final = floats_at(workspace), integers_at(workspace), len(tables.coefs) - 1
    x, y, color, counter, _ = block
    target, speed, chance = tables.colors[final], tables.color_speeds[final], tables.final_chance
    c0, c1, c2, c3, c4, c5 = _row(tables.posts, final)
    for first in range(0, len(x), MOST_WALKERS):
        count = min(MOST_WALKERS, len(x) - first)
        for i in range(count):
            place = np.uint64(first + i)
            work[X + i], work[Y + i], seeds[SEEDS + i] = x[place], y[place], FINAL_COUNTER + counter[place]
        _vary(tables, final, workspace, count)
        if chance >= 1:  # as it nearly always is, and then no number need be drawn
            for i in range(count):
                place, u, v = np.uint64(first + i), work[SUM_X + i], work[SUM_Y + i]
                x[place], y[place] = c0 * u + c2 * v + c4, c1 * u + c3 * v + c5
                color[place] += (target - color[place]) * speed
            continue
        for i in range(count):
            if fh.noise(seeds[SEEDS + i], FINAL_CHOICE) < chance:
                place, u, v = np.uint64(first + i), work[SUM_X + i], work[SUM_Y + i]
                x[place], y[place] = c0 * u + c2 * v + c4, c1 * u + c3 * v + c5
                color[place] += (target - color[place]) * speed
