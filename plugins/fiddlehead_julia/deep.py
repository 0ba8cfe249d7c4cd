"""Reference orbits for zooms deeper than float64, computed in integers with many binary places."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fiddlehead_julia.kernels import Array

PLACES = 448  # binary: a view 1e-100 high needs 333, its pixels 14 more, and the rest absorbs rounding

Exact = tuple[Fraction, Fraction]
ZERO = (Fraction(0), Fraction(0))


class References(NamedTuple):
    """What the kernels need in order to iterate offsets from a centre."""

    orbits: Array  # rows (x, y, infinity at an orbit's end): the centre's orbit, then the orbit of 0
    # The row at which the orbit of 0 starts; then `skip`, `reach`, A, B and C. After `skip` steps, an offset
    # of d × reach has become A·d + B·d² + C·d³, so those steps need not be taken.
    start: tuple[int, int, float, complex, complex, complex]


NONE = References(np.zeros((0, 3)), (0, 0, 1.0, 0j, 0j, 0j))
NONE.orbits.flags.writeable = False


@functools.lru_cache(maxsize=2)
def references(center: Exact, c: Exact | None, power: int, steps: int, bailout: float, reach: float) -> References:
    """For offsets of up to `reach` from the centre, which is the start z or, if c is None, c itself."""
    starts = dict.fromkeys((ZERO if c is None else center, ZERO))
    orbits = [_orbit(z, c or center, power, steps, bailout) for z in starts]
    rows = np.concatenate(orbits)
    rows.flags.writeable = False
    skip, terms = _series(orbits[0][:-2, :2] @ [1, 1j], power, reach, c is None)
    return References(rows, (len(rows) - len(orbits[-1]), skip, reach, *terms))


def _series(orbit: Array, power: int, reach: float, varies_c: bool) -> tuple[int, tuple[complex, complex, complex]]:
    """Follow the cubic for as long as the first term left out stays below float64's rounding."""
    a, b, c = complex(0 if varies_c else reach), 0j, 0j
    for step, z in enumerate(orbit.tolist()):
        one, two, three = (math.comb(power, k) * z ** max(power - k, 0) for k in (1, 2, 3))
        after = one * a + reach * varies_c, one * b + two * a * a, one * c + 2 * two * a * b + three * a**3
        size = abs(after[0])
        if abs(z) > 2 or size > 1e-5 or abs(after[1]) > 1e-5 * size or abs(after[2]) > 1e-10 * size or not size:
            return step, (a, b, c)
        a, b, c = after
    return len(orbit), (a, b, c)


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
