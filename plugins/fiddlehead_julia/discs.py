"""Readies a disc of the plane for its orbits to be followed: finds its references, and picks the loop."""

import functools
import math
from typing import NamedTuple

import numpy as np

from fiddlehead_julia import kernels
from fiddlehead_julia.coloring.coloring import Coloring, Leveled
from fiddlehead_julia.deep import bla, perturbation, reference, series
from fiddlehead_julia.deep.gathering import FOR_LANES, Gatherer
from fiddlehead_julia.deep.perturbation import ReferenceOrbit, References
from fiddlehead_julia.deep.reference import ZERO, Exact
from fiddlehead_julia.kernels import Array, EscapeRule

DEEP_EXPONENT = -30  # in a smaller disc, float64 alone would start to show grain, and BLAs start to pay
SERIES_EXPONENT = -12  # in a larger disc, no series is long enough to pay
MOST_QUICK_STEPS = 4096  # with a higher limit, finding the Mandelbrot set's inside saves more than the quick loop


class Accuracy(NamedTuple):
    bla_error: float  # the share of an offset that a skipped step may neglect; with 0, none is skipped
    stray: float  # see `References`
    has_series: bool


FOR_PICTURES = Accuracy(bla_error=2.0**-24, stray=1e-4, has_series=True)
FOR_COUNTS = Accuracy(bla_error=2.0**-53, stray=0.25, has_series=False)


class Disc(NamedTuple):
    """The points center + (x, y) × 2^exponent, with |(x, y)| up to 1."""

    center: Exact
    exponent: int

    def points(self, x: Array, y: Array) -> Array:
        """In float64."""
        points = np.empty(len(x), complex)
        points.real, points.imag = x, y
        points *= 2.0**self.exponent
        points += complex(*self.center)
        return points


class ExactRule(NamedTuple):
    """A rule with all of its constant's digits."""

    rule: EscapeRule
    c: Exact
    radius: float

    def limited(self, max_iter: int) -> "ExactRule":
        return self._replace(rule=self.rule._replace(max_iter=max_iter))


@functools.lru_cache(maxsize=8)
def _reference_orbit(orbit: reference.OrbitKey, steps: int, bla_error: float) -> ReferenceOrbit:
    points = reference.points(orbit, steps)
    return ReferenceOrbit(points, bla.table(points if bla_error else points[:0], orbit.power, bla_error))


def _zero_references() -> References:
    points = np.zeros(2 * bla.SHORTEST, reference.POINT)
    points["plain_ahead"] = len(points)
    zero = ReferenceOrbit(points, bla.table(points[:0], 2, 1))
    return References(zero, zero, exponent=0, stray=0.0, is_zero=True)


def _orbit_of_zero(dynamics: ExactRule, disc: Disc) -> reference.OrbitKey:
    rule = dynamics.rule
    # A Julia set's orbit may pass through 0, where a power makes its offset far smaller.
    places = reference.places_for(-disc.exponent * (1 if rule.mandelbrot else rule.power))
    return reference.OrbitKey(ZERO, disc.center if rule.mandelbrot else dynamics.c, rule.power, dynamics.radius, places)


def _references(dynamics: ExactRule, disc: Disc, accuracy: Accuracy, table: series.SeriesTable) -> References:
    rule, from_zero = dynamics.rule, _orbit_of_zero(dynamics, disc)
    steps = rule.max_iter + 2 * bla.SHORTEST
    if len(table.entries):  # points lose nothing by starting again at the end of the longest: one period, at a nucleus
        steps = int(table.entries[-1]["steps"])
    own = from_zero if rule.mandelbrot else from_zero._replace(start=disc.center)
    orbits = [_reference_orbit(orbit, steps, accuracy.bla_error) for orbit in (own, from_zero)]
    return References(orbits[0], orbits[1], disc.exponent, accuracy.stray, is_zero=False)


@functools.lru_cache(maxsize=48)  # a zoom comes back to a disc for each level of its map
def _expansion(orbit: reference.OrbitKey, steps: int, exponent: int) -> series.Expansion:
    return series.expand(*_reference_orbit(orbit, steps, FOR_PICTURES.bla_error), exponent)


def _series(dynamics: ExactRule, disc: Disc, origin: complex) -> series.SeriesTable:
    """From no more of the centre's orbit than they need."""
    orbit = _orbit_of_zero(dynamics, disc)
    steps, most = reference.CHUNK, max(2 ** dynamics.rule.max_iter.bit_length(), reference.CHUNK)
    while True:
        entries, is_complete = _expansion(orbit, min(steps, most) - 1, disc.exponent)
        if is_complete or steps >= most:
            return series.SeriesTable(entries, origin, disc.exponent)
        steps *= 4


class OrbitIterator:
    """Follows the orbits of points in one disc. Making it may take long; using it, from any thread, does not."""

    def __init__(
        self,
        dynamics: ExactRule,
        disc: Disc,
        slopes: bool,
        accuracy: Accuracy = FOR_PICTURES,
        coloring: Coloring | None = None,
    ) -> None:
        rule = dynamics.rule
        is_far_out = max(map(abs, disc.center)) > 2 * dynamics.radius  # where there is no detail to resolve
        is_deep = disc.exponent < DEEP_EXPONENT + math.log2(dynamics.radius / 2) and not is_far_out
        if coloring and not coloring.is_forgetful:
            accuracy = accuracy._replace(bla_error=0.0)
        self._center, self._radius = (None if is_deep else complex(*disc.center)), 2.0 ** max(disc.exponent, -1000)
        if coloring or rule.nearest:
            base, weight = (complex(*disc.center), self._radius) if is_deep else (0j, 1.0)
            base, weight = (base, weight) if rule.mandelbrot else (rule.c, 0.0)
            self._gatherer = Gatherer(coloring or Leveled(), FOR_LANES, base, weight)
            rule = rule._replace(gather=self._gatherer.address)
        self._rule = rule
        is_plain = not (is_deep or slopes or rule.gather)
        self._is_quick = is_plain and (not rule.mandelbrot or (rule.power == 2 and rule.max_iter <= MOST_QUICK_STEPS))
        can_have_series = accuracy.has_series and rule.mandelbrot and rule.power == 2 and not is_far_out
        has_use = is_deep or not (self._is_quick or rule.gather)  # deep, they at least shorten the reference
        table = series.NO_SERIES
        if can_have_series and has_use and disc.exponent < SERIES_EXPONENT:
            table = _series(dynamics, disc, self._center or 0j)
        self._references = _references(dynamics, disc, accuracy, table) if is_deep else _zero_references()
        if not rule.gather:  # a series ends too near to the escape for a pattern to be gathered afterwards
            self._references = self._references._replace(series=table)

    def __call__(self, x: Array, y: Array) -> Array:
        """The rows of a result; only the first two, unless the slopes or a pattern were asked for."""
        if self._center is not None:
            x, y = x * self._radius + self._center.real, y * self._radius + self._center.imag
        if not self._is_quick:
            return perturbation.escape(x, y, self._rule, self._references)
        out = np.empty((2, len(x)))
        kernels.escape(x, y, self._rule, out[kernels.COUNT], out[kernels.FINAL_SIZE])
        return out
