"""Where a path's markers stand, and which way they face."""

import cmath
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fiddlehead.canvas.outline.contour import Contour

TAGS = ("path", "line", "polyline", "polygon")  # that may have markers


class Vertex(NamedTuple):
    point: complex
    degrees: float


class _Segment(NamedTuple):
    start: complex
    leaving: complex  # the direction at its start
    arriving: complex


def vertices(contours: Sequence[Contour]) -> Iterator[Vertex]:
    for contour in contours:
        points = contour.points.tolist()
        curves = contour.cubics.tolist() if contour.curved else [list(pair) for pair in itertools.pairwise(points)]
        if contour.closed and points[-1] != points[0]:
            curves.append([points[-1], points[0]])
        segments = [_Segment(curve[0], _direction(curve), -_direction(curve[::-1])) for curve in curves]
        first, last = segments[0], segments[-1]
        yield Vertex(first.start, _between(last.arriving if contour.closed else 0, first.leaving))
        for before, after in itertools.pairwise(segments):
            yield Vertex(after.start, _between(before.arriving, after.leaving))
        yield Vertex(curves[-1][-1], _between(last.arriving, first.leaving if contour.closed else 0))


def _direction(controls: list[complex]) -> complex:
    return next((point - controls[0] for point in controls if point != controls[0]), 0j)


def _between(arriving: complex, leaving: complex) -> float:
    first, second = cmath.phase(arriving or leaving), cmath.phase(leaving or arriving)
    return math.degrees(first + math.remainder(second - first, math.tau) / 2)
