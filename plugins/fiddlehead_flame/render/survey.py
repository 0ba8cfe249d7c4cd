"""A small sample of a flame's points, from which it is framed and its number of points is chosen."""

import functools
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.render import walk
from fiddlehead_flame.render.tables import Array, compile_variations, tables_of

ORBITS, LENGTH = 128, 256
LEAST_OPACITY = 0.1  # of a map whose points count as seen
# Many flames thin out for ever. The bounds hold nearly every point, but go only so far past the bulk of them.
NEARLY_ALL, BULK, PAST_THE_BULK = 0.0001, 0.03, 0.3
ROOM = 0.01  # for the points that a small sample misses, as a share of the longer side
EMPTY = fh.Box(-1, -1, 1, 1)


class Survey(NamedTuple):
    points: Array  # those that can be seen, as complex numbers with y up
    colors: Array
    bounds: fh.Box

    @property
    def pairs(self) -> Array:
        return self.points.view(float).reshape(-1, 2)


@functools.lru_cache(maxsize=8)
def survey(genome: Genome, length: int = LENGTH) -> Survey:
    compile_variations(genome)
    is_visible = np.array([each.opacity >= LEAST_OPACITY for each in genome.maps] + [False])
    points, colors = [], []
    for block in walk.blocks(tables_of(genome), 0, range(ORBITS), length):
        seen = is_visible[block.map] & (np.abs(block.x) <= walk.FARTHEST) & (np.abs(block.y) <= walk.FARTHEST)
        points.append(block.x[seen] - 1j * block.y[seen])
        colors.append(block.color[seen])
    found = np.concatenate(points)
    return Survey(found, np.concatenate(colors), _bounds(found) if len(found) else EMPTY)


def _bounds(points: Array) -> fh.Box:
    shares = [NEARLY_ALL, BULK, 1 - BULK, 1 - NEARLY_ALL]
    least, low, high, most = np.quantile([points.real, points.imag], shares, axis=1)
    reach = PAST_THE_BULK * (high - low).max()
    box = fh.Box(*np.maximum(least, low - reach).tolist(), *np.minimum(most, high + reach).tolist())
    return box.padded(ROOM * max(box.width, box.height))
