"""Reference orbits for zooms deeper than float64, computed in integers with many binary places."""

import functools
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fiddlehead_julia.kernels import Array

PLACES = 448  # binary: a view 1e-100 high needs 333, its pixels 14 more, and the rest absorbs rounding

Exact = tuple[Fraction, Fraction]
ZERO = (Fraction(0), Fraction(0))


class References(NamedTuple):
    """Rows (x, y, infinity at an orbit's end): the centre's orbit, then from row `restart` the orbit of 0."""

    orbits: Array
    restart: int


NONE = References(np.zeros((0, 3)), 0)
NONE.orbits.flags.writeable = False


@functools.lru_cache(maxsize=2)
def references(start: Exact, c: Exact, power: int, steps: int, bailout: float) -> References:
    orbits = [_orbit(z, c, power, steps, bailout) for z in dict.fromkeys((start, ZERO))]
    rows = np.concatenate(orbits)
    rows.flags.writeable = False
    return References(rows, len(rows) - len(orbits[-1]))


@functools.lru_cache(maxsize=2)
def _orbit(start: Exact, c: Exact, power: int, steps: int, bailout: float) -> Array:
    """The orbit, rounded to float64, up to the step at which it passes the bailout."""
    x, y, cx, cy = (round(part * 2**PLACES) for part in (*start, *c))
    points = []
    for _ in range(steps + 1):
        points.append(complex(x / (1 << PLACES), y / (1 << PLACES)))
        if abs(points[-1]) > bailout and len(points) > 1:
            break
        u, v = x, y
        for _ in range(power - 1):
            u, v = (u * x - v * y) >> PLACES, (u * y + v * x) >> PLACES
        x, y = u + cx, v + cy
    return np.column_stack([np.real(points), np.imag(points), [0] * (len(points) - 1) + [np.inf]])
