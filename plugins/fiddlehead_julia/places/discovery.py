"""Finds a rich place by itself, as an artist would: it nears a minibrot, moves off centre, and finds the next.

Each time, the pattern that was moved to is doubled around the next minibrot. A seed's place is stored in recipes as
the seed alone, so nothing here may change what a seed gives.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator
from typing import NamedTuple

import gmpy2

from fiddlehead_julia.places.nucleus import SPARE_BITS, Complex, Nucleus, Orbits, Real, bits_for, precisely

# A dive sets out from a random point whose orbit escapes after so many steps.
FILAMENT_COUNTS, VALLEY_COUNTS, SPIRAL_COUNTS = range(7, 16), range(16, 48), range(36, 90)
SPIRAL_SHARE = 0.2  # of the dives; the others start in a valley of a large minibrot, which lies on a filament
# Depths are in doublings of the magnification.
HOST_DEPTHS, VALLEY_DEPTH, SPIRAL_DEPTH = (8, 16), 28, 24
GROWTH = 1.6  # of the depth, from one minibrot to the next, at most
CLOSE, CLOSE_SHARE = 2.0, 0.02  # how near its aim the last minibrot must be at first, and as a share of that aim
LEEWAY = 1 / 12  # the same share for the others
EASING = 1.25  # of what is asked, after each round that finds nothing
PLACES, REFINED = 16, 4  # in a round: those that are looked at, and the nuclei that are worked out exactly
NEARER = 0.25  # a nucleus that is no nearer to a place than this share of its offset is the one that was left
DOUBLING = 1.8  # the ratio of periods at which a pattern is doubled; a higher one is only slower to draw
FRAMINGS = (8, 11, 15, 20, 27)  # heights of the last view, in sizes of its minibrot

# Rings surround any deep minibrot. So most dives go on to a minibrot on its border, which has shapes around it.
BORDER_SHARE, SHALLOWEST_BORDER = 0.85, 50
BORDER_DEPTHS, BORDER_COUNTS = (7, 16), range(12, 90)  # as they would be on the border of the whole set
USUAL_BORDER_PERIOD, MOST_BORDER_PERIOD = 200_000, 1_500_000  # the highest limit allows fifty of one, six of the other
LEAST_BORDER_FACTOR = 7  # over the period of its host
EXACT_COPY_DEPTH = 200  # from which a minibrot is so like the whole set that its own minibrots need no search


class _Prospect(NamedTuple):
    """A nucleus, as far as one orbit can tell."""

    period: int
    guess: Complex
    distance: Real
    depth: float


class Discovery(NamedTuple):
    way: list[Nucleus]  # the minibrots that it passes, and the one that it ends on
    framing: float


def depth_of(length: Real) -> float:
    return -float(gmpy2.context(precision=53).log2(length))


class Explorer:
    def __init__(self, orbits: Orbits, seed: int, height: Real) -> None:
        self._orbits, self._chance = orbits, random.Random(str(seed))
        self._framing = FRAMINGS[int(len(FRAMINGS) * self._chance.random())]
        self._depth = depth_of(height / self._framing)
        self._tolerance = max(CLOSE, CLOSE_SHARE * self._depth)

    def discovery(self) -> Discovery:
        ends_on_border = self._chance.random() < BORDER_SHARE and self._depth > SHALLOWEST_BORDER
        border_depth = self._between(*BORDER_DEPTHS)
        self._depth -= border_depth * ends_on_border
        way = self._start()
        while (reached := depth_of(abs(way[-1].scale))) < self._depth - 2 * self._tolerance:
            moves = math.ceil(math.log(self._depth / reached) / math.log(GROWTH) - 0.25)
            way.append(self._doubled(way[-1], reached * (self._depth / reached) ** (1 / max(moves, 1))))
        if ends_on_border and way[-1].period * LEAST_BORDER_FACTOR <= MOST_BORDER_PERIOD:
            way.append(self._on_border(way[-1], border_depth))
        return Discovery(way, self._framing)

    def _between(self, low: float, high: float) -> float:
        return low + (high - low) * self._chance.random()

    def _on_border(self, host: Nucleus, depth: float) -> Nucleus:
        """The copy, on a minibrot, of one that the whole set has at about that depth."""
        most_period = min(max(USUAL_BORDER_PERIOD // host.period, LEAST_BORDER_FACTOR), BORDER_COUNTS.stop)
        least_count = round(self._between(BORDER_COUNTS.start, BORDER_COUNTS.stop / 2))
        counts = range(min(least_count, most_period), BORDER_COUNTS.stop)
        model = self._nearest(depth, depth * LEEWAY, counts.start, lambda: self._near(0, 1, counts, most_period))
        scale = host.scale * model.scale
        with precisely(bits_for(abs(scale))):
            copy = Nucleus(host.period * model.period, host.c + host.scale * model.c, scale, is_minibrot=True)
            if depth_of(abs(host.scale)) > EXACT_COPY_DEPTH:
                return copy
            return self._orbits.nucleus(copy.c, copy.period, abs(host.scale)) or host

    def _start(self) -> list[Nucleus]:
        host_depth = self._between(*HOST_DEPTHS)
        if self._chance.random() < SPIRAL_SHARE or self._depth < 2 * host_depth + VALLEY_DEPTH / 2:
            counts = SPIRAL_COUNTS if self._depth > HOST_DEPTHS[1] else VALLEY_COUNTS
            return [self._best(SPIRAL_DEPTH, 1, lambda: self._near(0, 1, counts, 2 * counts.stop))]
        host = self._best(host_depth, 1, lambda: self._near(0, 1, FILAMENT_COUNTS, FILAMENT_COUNTS.start + 2))

        def in_valley() -> Iterator[_Prospect]:
            """A multiple of the host's period would only be a minibrot's minibrot, with nothing new around it."""
            found = self._near(host.c, host.scale, VALLEY_COUNTS, 2 * VALLEY_COUNTS.stop * host.period)
            return (each for each in found if each.period % host.period)

        return [host, self._best(depth_of(abs(host.scale)) + VALLEY_DEPTH, 1, in_valley)]

    def _near(self, origin: Complex, scale: Complex, counts: range, most_period: int) -> Iterator[_Prospect]:
        """From a random point near the border of the set, or of a copy of it."""
        points = (complex(4 * self._chance.random() - 2, 4 * self._chance.random() - 2) for _ in itertools.count())
        point = next(each for each in points if _count(each, counts.stop) in counts)
        return self._prospects(origin + scale * gmpy2.mpc(point), gmpy2.mpfr(abs(scale)) / 8, most_period)

    def _doubled(self, last: Nucleus, aim: float) -> Nucleus:
        """From half of a minibrot's depth on, the pattern that led to it comes twice, four times and so on."""

        def off_center() -> Iterator[_Prospect]:
            offset = gmpy2.exp2(-depth_of(abs(last.scale)) * (1 + self._chance.random()) / 2)
            c = last.c + gmpy2.rect(offset, 2 * gmpy2.const_pi() * self._chance.random())
            return self._prospects(c, NEARER * offset, 4 * last.period)

        return self._best(aim, DOUBLING * last.period, off_center)

    def _prospects(self, c: Complex, radius: Real, most_period: int) -> Iterator[_Prospect]:
        for period, offset, size in self._orbits.approaches(c, radius, most_period):
            if offset is not None and size < gmpy2.inf():
                yield _Prospect(period, c + offset, abs(offset), depth_of(size))

    def _best(self, aim: float, period: float, look: Callable[[], Iterator[_Prospect]]) -> Nucleus:
        """An aim near the end is taken to be the end."""
        is_last = aim * GROWTH**0.25 > self._depth
        aim, tolerance = (self._depth, self._tolerance) if is_last else (aim, aim * LEEWAY)
        return self._nearest(aim, tolerance, period, look)

    def _nearest(self, aim: float, tolerance: float, period: float, look: Callable[[], Iterator[_Prospect]]) -> Nucleus:
        """A minibrot near a depth, and of those the nearest to a period."""
        while True:
            with precisely(math.ceil(aim) + 2 * SPARE_BITS):
                prospects = [each for _ in range(PLACES) for each in look() if abs(each.depth - aim) < 2 * tolerance]
                prospects.sort(
                    key=lambda each: abs(each.depth - aim) / tolerance / 2 + abs(math.log2(each.period / period))
                )
                for each in prospects[:REFINED]:
                    found = self._orbits.nucleus(each.guess, each.period, 4 * each.distance)
                    if found and found.is_minibrot and abs(depth_of(abs(found.scale)) - aim) < 2 * tolerance:
                        return found
            tolerance *= EASING


def _count(c: complex, most: int) -> int:
    z = c
    for count in range(most):
        if z.real * z.real + z.imag * z.imag > 4:
            return count
        z = z * z + c
    return most
