"""How good a picture a genome makes in a view, judged on a small histogram; and the views to try.

Seeds' flames and mutants are chosen by these measures, so they must never change.
"""

import cmath
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import ROWS as ROWS_OF_A_MAP
from fiddlehead_flame.maps import Map
from fiddlehead_flame.render.survey import Survey, survey
from fiddlehead_flame.render.tables import Array

LENGTH = 768  # of the sample's orbits
ROWS, COLUMNS = 36, 64  # of the histogram, which is as wide as a movie
PLACES = 4  # to which a measure is rounded, so that the last digits of a logarithm never decide
ROW_PLACES = 7

DIM = 2  # hits in a cell, under which differences are only chance
FULL = 0.85  # the share of the cells that are lit, past which more are no better
DARK_SHARE, CLEAR = 0.1, 2.2  # without fog, the levels of so many of the darkest and brightest cells are this far apart
ENOUGH_SEEN = 0.35  # of the points; a view with fewer is slow to draw, or grainy
SPREADS = (0.5, 0.75, 0.92)  # the share of the points within a view's half height, roughly
OFFSETS = (0, 0.6, -0.6, 0.4j, -0.4j)  # of a view's centre from the median point, in its half heights


class View(NamedTuple):
    center: complex
    height: float
    rotation: float = 0.0


class Thumbnail(NamedTuple):
    halves: Array  # two independent histograms
    colors: Array  # the mean place in the palette, for each cell
    seen: float  # the share of the points

    @property
    def counts(self) -> Array:
        counts: Array = self.halves[0] + self.halves[1]
        return counts

    @property
    def lit(self) -> float:
        """The share of the cells."""
        return float((self.counts >= DIM).mean())

    @property
    def levels(self) -> Array:
        levels: Array = np.log(2 * DIM + self.counts)
        return levels


def sample_of(genome: Genome, phase: float = 0) -> Survey:
    """The last digit of a sine differs between machines, and a chaotic orbit would magnify that."""
    maps, final, _ = genome.at(phase).unfolded()
    return survey(Genome(tuple(map(rounded, maps)), final and rounded(final)), LENGTH)


def rounded(map_: Map) -> Map:
    return map_.replace(**{row: [round(each, ROW_PLACES) for each in getattr(map_, row)] for row in ROWS_OF_A_MAP})


def thumbnail(sample: Survey, view: View) -> Thumbnail:
    to_cells = cmath.rect(ROWS / view.height, -math.radians(view.rotation))
    x, y = sample.points.real - view.center.real, sample.points.imag - view.center.imag
    column, row = x * to_cells.real - y * to_cells.imag + COLUMNS / 2, x * to_cells.imag + y * to_cells.real + ROWS / 2
    inside = (column >= 0) & (column < COLUMNS) & (row >= 0) & (row < ROWS)
    cells = row[inside].astype(int) * COLUMNS + column[inside].astype(int)
    halves = np.array([np.bincount(half, minlength=ROWS * COLUMNS) for half in np.array_split(cells, 2)])
    colors = np.bincount(cells, sample.colors[inside], ROWS * COLUMNS) / np.maximum(halves.sum(0), 1)
    return Thumbnail(halves.reshape(2, ROWS, COLUMNS), colors.reshape(ROWS, COLUMNS), len(cells) / max(len(x), 1))


def interest(picture: Thumbnail) -> float:
    """High for a picture with detail all over it, and no fog. What the two halves do not agree on is only noise."""
    levels = np.log(DIM + picture.halves)
    middles = levels[:, 1:-1, 1:-1]
    fine = middles - (levels[:, 2:, 1:-1] + levels[:, :-2, 1:-1] + levels[:, 1:-1, 2:] + levels[:, 1:-1, :-2]) / 4
    agreed = (fine[0] * fine[1])[1:-1, 1:-1].reshape(4, (ROWS - 4) // 4, 6, -1).mean((1, 3))
    detail = np.mean(np.maximum(agreed, 0) ** 0.25) ** 2  # which favours detail that is spread over all the parts
    lit = min(picture.lit / FULL, 1)
    dark, bright = np.quantile(picture.levels, [DARK_SHARE, 1 - DARK_SHARE])
    clarity = min((bright - dark) / CLEAR, 1)
    return round(float(detail * lit * clarity * min(picture.seen / ENOUGH_SEEN, 1)), PLACES)


def difference(first: Thumbnail, second: Thumbnail) -> float:
    """From 0 for the same shape, to about 1 for shapes that have nothing in common."""
    a, b = (each.levels - each.levels.mean() for each in (first, second))
    return round(1 - float((a * b).sum() / max(math.sqrt((a * a).sum() * (b * b).sum()), 1e-9)), PLACES)


def views(sample: Survey, offsets: tuple[complex, ...] = OFFSETS) -> Iterator[View]:
    """Some that are worth trying, from close to whole."""
    points = sample.points[::16]
    if not len(points):
        return
    middle = complex(np.median(points.real), np.median(points.imag))
    is_tall = np.median(abs(points.imag - middle.imag)) > np.median(abs(points.real - middle.real))
    reaches = np.quantile(np.maximum(abs(points.real - middle.real), abs(points.imag - middle.imag)), SPREADS)
    for reach, offset in itertools.product(reaches[reaches > 1e-3].tolist(), offsets):
        center = middle + reach * offset * (1j if is_tall else 1)
        yield View(
            complex(round(center.real, PLACES), round(center.imag, PLACES)), round(1.5 * reach, PLACES), 90.0 * is_tall
        )
