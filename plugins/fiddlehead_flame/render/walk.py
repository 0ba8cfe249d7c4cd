"""The chaos game, played by a batch of walkers at once.

At each step the walkers are sorted by the map that they draw, so that each variation runs as one vectorised loop.
A walker's random numbers depend only on the seed, its orbit's number and the step. So the points are the same however
orbits are batched, and they move with the shape when the maps change a little.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_flame.render.loops import (
    GROUP,
    MOST_WALKERS,
    NUMBER_BYTES,
    SEEDS,
    SUM_X,
    SUM_Y,
    TERM_LENGTH,
    WORKSPACE,
    X,
    Y,
)
from fiddlehead_flame.render.native import MATCHED, call_at, floats_at, integers_at, lowest_bit, matches
from fiddlehead_flame.render.tables import AFTER_SUM, BEFORE_SUM, GUIDES, Array, Tables

# As in flam3. They show in a flame that settles slowly, or never.
UNDRAWN_STEPS, ORBIT_LENGTH = 15, 10_000
FARTHEST = 1e10

# A counter is the seed of one step's random numbers. Each orbit has a run of them, from a start that the seed picks.
ORBIT_COUNTERS, FIRST_ORBITS = 2**14, 2**46
FINAL_COUNTER = 2**62
CHOICE, START_X, START_Y, START_COLOR, FINAL_CHOICE = np.arange(5).astype(np.int64)  # draws
BLOCK = 16 * MOST_WALKERS  # points at a time, which stay in the cache until they are plotted
NO_MAP = 0xFFFF


class OrbitPoints(NamedTuple):
    """In flam3's plane."""

    x: Array
    y: Array
    color: Array
    counter: Array
    map: Array  # the last; or the number of maps, where the orbit was lost and has started again


class Block(NamedTuple):
    pose: int
    points: OrbitPoints


def blocks(poses: Sequence[Tables], seed: int, orbits: range, length: int = ORBIT_LENGTH) -> Iterator[Block]:
    """The points of some orbits, step by step. Each block is overwritten by the next.

    Each pose takes a share of the steps. They must have as many maps, and differ little.
    """
    tables = poses[0]
    count, most_steps = len(orbits), BLOCK // len(orbits)
    size = count * (1 + most_steps)  # first come the walkers as the last block left them
    trail = OrbitPoints(
        np.empty(size), np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(size, np.uint16)
    )
    trail.counter[:count] = (int(fh.noise(seed, 0) * FIRST_ORBITS) + np.array(orbits)) * ORBIT_COUNTERS
    trail.map[:count] = len(tables.coefs) - 1
    memory = np.zeros(WORKSPACE + GROUP)
    workspace = memory.ctypes.data + -memory.ctypes.data % (GROUP * NUMBER_BYTES)
    drawn = np.full(count + -count % MATCHED, NO_MAP, np.uint16)
    _walk(tables, trail, count, UNDRAWN_STEPS, True, drawn, workspace)
    for pose, tables in enumerate(poses):
        first, stop = (length * each // len(poses) for each in (pose, pose + 1))
        for step in range(first, stop, most_steps):
            steps = min(most_steps, stop - step)
            _walk(tables, trail, count, steps, False, drawn, workspace)
            block = OrbitPoints(*(each[count : count * (1 + steps)] for each in trail))
            if tables.final_chance > 0:
                _finish(tables, block, workspace)
            yield Block(pose, block)


@fh.kernel
def _apply(tables: Tables, k: int, workspace: int, count: int) -> None:
    """Take the points in the rows X and Y through map k."""
    work, padded = floats_at(workspace), (count + GROUP - 1) // GROUP * GROUP
    _move(tables.coefs, k, workspace, X, Y, padded)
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
    _move(tables.posts, k, workspace, SUM_X, SUM_Y, padded)


@fh.inline_kernel
def _move(coefs: Array, k: int, workspace: int, x_row: int, y_row: int, count: int) -> None:
    """From two rows through an affine map to X and Y. The sums are cleared."""
    work = floats_at(workspace)
    c0, c1, c2, c3, c4, c5 = coefs[k, 0], coefs[k, 1], coefs[k, 2], coefs[k, 3], coefs[k, 4], coefs[k, 5]
    for i in range(count):
        x, y = work[x_row + i], work[y_row + i]
        work[X + i], work[Y + i] = c0 * x + c2 * y + c4, c1 * x + c3 * y + c5
        work[SUM_X + i] = work[SUM_Y + i] = 0.0


@fh.kernel
def _walk(
    tables: Tables, trail: OrbitPoints, count: int, steps: int, starts: bool, drawn: Array, workspace: int
) -> None:
    # Unsigned indices spare numba's test for negative ones, which would stop a loop from being vectorised.
    work, seeds, map_count, one = floats_at(workspace), integers_at(workspace), len(tables.coefs) - 1, np.uint64(1)
    x, y, color, counter, last = trail
    if starts:
        for i in range(count):
            x[i], y[i] = 2 * fh.noise(counter[i], START_X) - 1, 2 * fh.noise(counter[i], START_Y) - 1
            color[i] = fh.noise(counter[i], START_COLOR)
    for step in range(steps):
        before, place = np.uint64(step * count), np.uint64((step + 1) * count)
        for i in range(count):
            work[X + i] = fh.noise(counter[before + np.uint64(i)], CHOICE)
        for i in range(count):
            row, chance = tables.chaos_rows[last[before + np.uint64(i)]], work[X + i]
            choice = np.uint64(tables.guides[row, np.uint32(chance * GUIDES)])
            while chance >= tables.thresholds[row, choice]:
                choice += one
            drawn[i] = choice

        for k in range(map_count):
            target, speed, size = tables.colors[k], tables.color_speeds[k], 0
            for first in range(0, count, MATCHED):
                members = matches(drawn, first, k)
                while members:
                    walker, new = before + np.uint64(first) + lowest_bit(members), place + np.uint64(size)
                    work[X + size], work[Y + size], shade = x[walker], y[walker], color[walker]
                    seeds[SEEDS + size] = counter[new] = counter[walker] + 1
                    color[new], last[new] = shade + (target - shade) * speed, k
                    members &= members - one
                    size += 1
            if size == 0:
                continue
            _apply(tables, k, workspace, size)
            lost = 0
            for i in range(size):
                x[place + np.uint64(i)], y[place + np.uint64(i)] = work[X + i], work[Y + i]
                lost += not ((abs(work[X + i]) <= FARTHEST) & (abs(work[Y + i]) <= FARTHEST))
            new = place
            while lost:
                if not (abs(x[new]) <= FARTHEST and abs(y[new]) <= FARTHEST):
                    x[new], y[new] = 2 * fh.noise(counter[new], START_X) - 1, 2 * fh.noise(counter[new], START_Y) - 1
                    last[new] = map_count
                    lost -= 1
                new += one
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
    for first in range(0, len(x), MOST_WALKERS):
        count = min(MOST_WALKERS, len(x) - first)
        for i in range(count):
            place = np.uint64(first + i)
            work[X + i], work[Y + i], seeds[SEEDS + i] = x[place], y[place], FINAL_COUNTER + counter[place]
        _apply(tables, final, workspace, count)
        for i in range(count):
            place = np.uint64(first + i)
            if fh.noise(seeds[SEEDS + i], FINAL_CHOICE) < chance:
                x[place], y[place] = work[X + i], work[Y + i]
                color[place] += (target - color[place]) * speed
