"""Searches a view for nuclei, cell by cell.

An orbit and its derivative say where nuclei seem to be, but only to the first order. So what the view's centre gives
is checked against smaller cells, and finer ones are tried for as long as there is nothing.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import gmpy2

import fiddlehead as fh
from fiddlehead_julia.places.nucleus import Complex, Nucleus, Orbits, Real, bits_for, precisely

GRIDS = ((1, 3), (8,), (24,))  # the rows of cells in those that are searched together
FINER_GRIDS = ((80,),)  # for a high power, where the first order holds only very near a nucleus
MOST_COLUMNS_FOR_A_ROW = 4
MOST_TRIES, CHEAP_TRIES = 100, 30_000  # of Newton's method in one search; it goes on until their periods add up to this
CHECKING = 60_000  # the most steps that a finer grid may take to look for a lower period
FINEST = 128  # a view's height over that of the smallest cell, and more


class _Lead(NamedTuple):
    period: int
    guess: Complex | None


class _View(NamedTuple):
    center: Complex
    up: Complex  # from the centre to the top edge
    aspect: float

    def holds(self, c: Complex) -> bool:
        offset = (c - self.center) / self.up
        return bool(abs(offset.real) <= 1 and abs(offset.imag) <= self.aspect)

    def cells(self, rows: int) -> Iterator[tuple[Complex, Real]]:
        """The centre and the radius of a disc around each."""
        columns = min(max(1, round(rows * self.aspect)), MOST_COLUMNS_FOR_A_ROW * rows) if rows > 1 else 1
        radius = abs(self.up * gmpy2.mpc(1 / rows, self.aspect / columns))
        for row, column in itertools.product(range(rows), range(columns)):
            place = gmpy2.mpc((2 * row + 1) / rows - 1, self.aspect * ((2 * column + 1) / columns - 1))
            yield self.center + self.up * place, radius


def lowest_minibrot(orbits: Orbits, location: fh.Location, aspect: float, most_period: int) -> Nucleus | None:
    height = gmpy2.mpq(*location.height.as_integer_ratio())
    best: Nucleus | None = None
    with precisely(bits_for(height / FINEST)):
        center = gmpy2.mpc(*map(gmpy2.mpq, location.center))
        view = _View(center, gmpy2.rect(height / 2, gmpy2.radians(location.rotation + 90)), aspect)
        for grids in GRIDS + FINER_GRIDS * (orbits.power > 4):
            if best and best.period * grids[0] ** 2 > CHECKING:
                break
            # The cells of a grid share the steps, since beside a cusp every orbit would take them all.
            most = {rows: best.period - 1 if best else most_period // rows**2 for rows in grids}
            cells = (_leads(orbits, *cell, most[rows]) for rows in grids for cell in view.cells(rows))
            best = _first_minibrot(orbits, view, heapq.merge(*cells, key=lambda each: each.period)) or best
    return best


def _leads(orbits: Orbits, center: Complex, radius: Real, most_period: int) -> Iterator[_Lead]:
    for period, offset, _ in orbits.approaches(center, radius, most_period):
        yield _Lead(period, None if offset is None else center + offset)


def _first_minibrot(orbits: Orbits, view: _View, leads: Iterator[_Lead]) -> Nucleus | None:
    reach, others = 2 * abs(view.up) * (1 + view.aspect), list[Nucleus]()
    fresh = (
        _Lead(period, guess)
        for period, guess in leads
        if guess is not None
        and period > 2
        and not any(each.period == period and abs(each.c - guess) < abs(each.scale) for each in others)
    )
    spent = 0
    for tries, (period, guess) in enumerate(fresh):
        if (spent := spent + period) > CHEAP_TRIES and tries >= MOST_TRIES:
            break
        if found := orbits.nucleus(guess, period, reach):
            if found.is_minibrot and view.holds(found.c):
                return found
            others.append(found)
    return None
