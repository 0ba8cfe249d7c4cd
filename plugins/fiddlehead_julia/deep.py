"""Reference orbits for zooms deeper than float64, computed in integers with many binary places."""

import functools
from fractions import Fraction

import numpy as np

from fiddlehead_julia.kernels import Array

PLACES = 448  # binary: a view 1e-100 high needs 333, its pixels 14 more, and the rest absorbs rounding

Exact = tuple[Fraction, Fraction]


@functools.lru_cache(maxsize=4)
def reference(start: Exact, c: Exact, power: int, steps: int, bailout: float) -> Array:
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
    orbit = np.array(points)
    orbit.flags.writeable = False
    return orbit
