"""Which point of one contour goes to which point of another."""

from typing import NamedTuple

import numpy as np

from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.kernels import Array

SAMPLES = 128  # along each, at which the two are compared


class ContourPair(NamedTuple):
    """Equally many points. Each side has all of its own corners, so both ends of a morph are exact."""

    start: Array
    end: Array
    closed: bool

    def at(self, fraction: float) -> Contour:
        return Contour(self.start + (self.end - self.start) * fraction, self.closed)


class _Course(NamedTuple):
    """Points, each at its share of the length. A closed one ends where it starts."""

    shares: Array
    points: Array

    @classmethod
    def of(cls, points: Array, closed: bool) -> "_Course":
        points = np.append(points, points[0]) if closed or len(points) == 1 else points
        along = np.append(0, np.cumsum(np.abs(np.diff(points))))
        return cls(along / along[-1] if along[-1] else np.linspace(0, 1, len(points)), points)

    def at(self, shares: Array) -> Array:
        return np.asarray(np.interp(shares, self.shares, self.points))

    def from_share(self, share: float) -> "_Course":
        """A closed one, started further along."""
        shares = np.unique(np.concatenate([[0, 1], (self.shares - share) % 1]))
        return _Course(shares, self.at((shares + share) % 1))

    @property
    def samples(self) -> Array:
        """Around their mean, so that only the shapes are compared."""
        points = self.at((np.arange(SAMPLES) + 0.5) / SAMPLES)
        return np.asarray(points - points.mean())


def paired(start: Contour, end: Contour) -> ContourPair:
    """The way round, and for a loop the starting point, by which the points travel least. So nothing twists."""
    if start.closed and not end.closed:
        backwards = paired(end, start)
        return ContourPair(backwards.end, backwards.start, closed=False)
    first, ways = _Course.of(start.points, start.closed), [end.points, end.points[::-1]]
    if start.closed and (turning := _signed_area(start.points) * _signed_area(end.points)):
        ways = ways[:1] if turning > 0 else ways[1:]  # or it would turn inside out
    courses = [_Course.of(points, end.closed) for points in ways]
    # The sum of squared distances is least where the correlation is greatest.
    spectrum = np.fft.fft(first.samples).conj()
    agreement = np.array([np.fft.ifft(np.fft.fft(each.samples) * spectrum).real for each in courses])
    agreement = agreement if end.closed else agreement[:, :1]
    way, shift = np.unravel_index(agreement.argmax(), agreement.shape)
    second = courses[way]
    if end.closed:
        second = second.from_share(_nearest_corner(second, shift / SAMPLES))
    shares = np.union1d(first.shares, second.shares)
    shares = shares[np.append(True, np.diff(shares) > 1e-9)][: -1 if start.closed else None]
    return ContourPair(first.at(shares), second.at(shares), start.closed)


def _nearest_corner(second: _Course, shift: float) -> float:
    """A slightly other shift, if that takes the other's start to a corner. Then like shapes keep theirs sharp."""
    gaps = (second.shares - shift + 0.5) % 1 - 0.5
    gap = float(gaps[np.abs(gaps).argmin()])
    return (shift + gap) % 1 if abs(gap) <= 1 / SAMPLES else shift


def _signed_area(points: Array) -> float:
    offsets = points - points[0]
    return float((offsets[:-1].conj() * offsets[1:]).imag.sum()) / 2
