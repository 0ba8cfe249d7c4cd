"""A line or a curve that is drawn without lifting the pen. Points are complex numbers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box

MOST_CHORDS = 256  # for one cubic


class Contour(NamedTuple):
    points: Array  # its corners; or, if it is curved, a start and then three for each cubic Bézier curve
    closed: bool = False
    curved: bool = False

    def transformed(self, matrix: Affine) -> "Contour":
        return self._replace(points=transformed(self.points, matrix))

    @property
    def cubics(self) -> Array:
        """Of a curved one: a row of four control points for each."""
        return np.column_stack([self.points[:-1:3], self.points[1::3], self.points[2::3], self.points[3::3]])

    def flattened(self, tolerance: float) -> "Contour":
        """With chords that stray no further than that from its curves."""
        if not self.curved or len(self.points) < 4:
            return self._replace(curved=False)
        cubics = self.cubics
        # Wang's bound: n equal chords stray by at most ¾ of the largest second difference, over n².
        counts = np.ceil(np.sqrt(0.75 * bends(cubics) / tolerance)).clip(1, MOST_CHORDS).astype(int)
        owners = np.repeat(np.arange(len(cubics)), counts)
        shares = (np.arange(len(owners)) + 1 - (np.cumsum(counts) - counts)[owners]) / counts[owners]
        return Contour(np.append(self.points[0], _along(cubics[owners], shares)), self.closed)


def transformed(points: Array, matrix: Affine) -> Array:
    a, b, c, d, e, f = matrix
    return points * complex(a + d, c - b) / 2 + points.conj() * complex(a - d, c + b) / 2 + complex(e, f)


def bends(cubics: Array) -> Array:
    return np.asarray(np.abs(np.diff(cubics, 2)).max(1))


def _along(cubics: Array, shares: Array) -> Array:
    rest, (start, first, second, end) = 1 - shares, cubics.T
    return np.asarray(rest**3 * start + 3 * rest * shares * (rest * first + shares * second) + shares**3 * end)


def box_of(contours: Sequence[Contour]) -> Box:
    """Around the curves themselves, not their control points."""
    if not contours:
        return Box(0.0, 0.0, 0.0, 0.0)
    points = [each.points[::3] if each.curved else each.points for each in contours]
    if curves := [each.cubics for each in contours if each.curved]:
        cubics = np.concatenate(curves)
        for start, first, second, end in (cubics.real.T, cubics.imag.T):
            # The derivative is 3(a·t² + 2b·t + c). This form of its roots holds where a is 0 too.
            a, b, c = end - start + 3 * (first - second), start - 2 * first + second, first - start
            with np.errstate(all="ignore"):
                q = -(b + np.copysign(np.sqrt(b * b - a * c), b))
                points += [_along(cubics, np.nan_to_num(root).clip(0, 1)) for root in (q / a, c / q)]
    return Box.around(np.concatenate(points))


class ContourBuilder:
    """Takes the calls that a cairo context does."""

    def __init__(self) -> None:
        self._done: list[Contour] = []
        self._points: list[complex] = []
        self._is_curved = False
        self.start = self.point = 0j

    def move_to(self, point: complex) -> None:
        self._end(closed=False)
        self.start = self.point = point

    def line_to(self, point: complex) -> None:
        step = (point - self.point) / 3
        self._add(self.point + step, point - step, point)

    def curve_to(self, first: complex, second: complex, point: complex) -> None:
        self._add(first, second, point)
        self._is_curved = True

    def close_path(self) -> None:
        if not self._points:  # a dot, which a round cap shows
            self.line_to(self.start)
        self._end(closed=True)
        self.point = self.start

    def contours(self) -> tuple[Contour, ...]:
        self._end(closed=False)
        return tuple(self._done)

    def _add(self, *controls: complex) -> None:
        self._points += controls if self._points else (self.point, *controls)
        self.point = controls[-1]

    def _end(self, closed: bool) -> None:
        if self._points:
            self._done.append(Contour(np.array(self._points[:: 1 if self._is_curved else 3]), closed, self._is_curved))
        self._points, self._is_curved = [], False


def contours_of(calls: Iterable[tuple[str, Sequence[float]]]) -> tuple[Contour, ...]:
    """From the names of cairo's calls, each with its coordinates, as a glyph has them."""
    builder = ContourBuilder()
    for call, coordinates in calls:
        getattr(builder, call)(*map(complex, coordinates[::2], coordinates[1::2]))
    return builder.contours()
