"""Reference orbits for zooms deeper than float64, computed in integers with many binary places."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fiddlehead_julia.kernels import Array, References

PLACES = 448  # binary: a view 1e-100 high needs 333, its pixels 14 more, and the rest absorbs rounding

Exact = tuple[Fraction, Fraction]
ZERO = (Fraction(0), Fraction(0))


# The series stops once the offset, or its second and third terms as shares of it, pass these. The first
# term left out is then below float64's rounding.
SERIES_SIZE, SERIES_SECOND, SERIES_THIRD = 1e-5, 1e-5, 1e-10


class _Series(NamedTuple):
    skip: int
    first: complex
    second: complex
    third: complex


@functools.lru_cache(maxsize=2)
def references(center: Exact, c: Exact | None, power: int, steps: int, bailout: float, reach: float) -> References:
    """For offsets of up to `reach` from the centre, which is the start z or, if c is None, c itself."""
    starts = dict.fromkeys((ZERO if c is None else center, ZERO))
    orbits = [_orbit(z, c or center, power, steps, bailout) for z in starts]
    rows = np.concatenate(orbits)
    rows.flags.writeable = False
    series = _series(orbits[0][:-2, :2] @ [1, 1j], power, reach, c is None)
    restart = len(rows) - len(orbits[-1])
    return References(rows, restart, series.skip, reach, series.first, series.second, series.third)


def _series(orbit: Array, power: int, reach: float, varies_c: bool) -> _Series:
    """Follow an offset of `reach` along the orbit as a cubic, for as long as that is exact enough."""
    a, b, c = complex(0 if varies_c else reach), 0j, 0j
    for step, z in enumerate(orbit.tolist()):
        # (z + δ)^power − z^power = one·δ + two·δ² + three·δ³ + …
        one, two, three = (math.comb(power, k) * z ** max(power - k, 0) for k in (1, 2, 3))
        first = one * a + (reach if varies_c else 0)
        second = one * b + two * a * a
        third = one * c + 2 * two * a * b + three * a**3
        size = abs(first)
        holds = 0 < size <= SERIES_SIZE and abs(second) <= SERIES_SECOND * size and abs(third) <= SERIES_THIRD * size
        if abs(z) > 2 or not holds:
            return _Series(step, a, b, c)
        a, b, c = first, second, third
    return _Series(len(orbit), a, b, c)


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
