"""The room that a copy takes: the shape's convex hull, scaled and turned. All numbers are integers."""

import math
from typing import NamedTuple

import numpy as np

from fiddlehead_ifs.iteration.kernels import Array

ONE = 2**14  # matrices and scales are in fixed point, with this for 1
HULL_DIRECTIONS = 36


class Hull(NamedTuple):
    """A convex polygon around a mask's cells."""

    center: Array  # a cell near its middle, as (x, y)
    corners: Array  # from that cell, anticlockwise

    @property
    def sides(self) -> list[int]:
        """The width and the height."""
        return [int(side) + 1 for side in np.ptp(self.corners, axis=0)]

    @property
    def area(self) -> int:
        following = np.roll(self.corners, -1, axis=0)
        return max(1, int((self.corners[:, 0] * following[:, 1] - self.corners[:, 1] * following[:, 0]).sum()) // 2)


def direction(degrees: float) -> list[int]:
    """A unit vector in fixed point. It is rounded far too coarsely for machines' sines to disagree."""
    return [round(ONE * math.cos(math.radians(degrees))), round(ONE * math.sin(math.radians(degrees)))]


def to_cells(fixed: Array) -> Array:
    return np.asarray((fixed + ONE // 2) // ONE)


def hull_of(mask: Array) -> Hull:
    rows = np.flatnonzero(mask.any(axis=1))
    lefts, rights = mask[rows].argmax(axis=1), mask.shape[1] - 1 - mask[rows, ::-1].argmax(axis=1)
    points = np.column_stack([np.concatenate([lefts, rights]), np.tile(rows, 2)]).astype(np.int64)
    # The directions are even for the shape squeezed into a square. Of equally far points, argmax takes the first.
    directions = np.array([direction(360 * (k + 0.5) / HULL_DIRECTIONS) for k in range(HULL_DIRECTIONS)])
    corners = points[(points @ (directions * (np.ptp(points, axis=0)[::-1] + 1)).T).argmax(axis=0)]
    center = corners.sum(axis=0) // len(corners)
    return Hull(center, corners[(corners != np.roll(corners, 1, axis=0)).any(axis=1)] - center)


def lengths(vectors: Array) -> Array:
    return np.array([math.isqrt(x * x + y * y) for x, y in vectors.tolist()])


def normals(corners: Array) -> Array:
    """Each side's outward unit normal, in fixed point."""
    sides = (np.roll(corners, -1, axis=0) - corners) * ONE
    return np.asarray(sides[:, ::-1] * [ONE, -ONE] // np.maximum(lengths(sides), 1)[:, None])


def outline(corners: Array, count: int) -> Array:
    """Points at even steps round a polygon, in fixed point."""
    sides = np.roll(corners, -1, axis=0) - corners
    spans = lengths(sides * ONE)
    starts = np.cumsum(spans) - spans
    along = np.arange(count) * spans.sum() // count
    side = np.searchsorted(starts, along, "right") - 1
    return np.asarray(corners[side] * ONE + sides[side] * ((along - starts[side]) * ONE // spans[side])[:, None])


def cells_within(corners: Array, margin: int) -> Array:
    """The cells, as rows of (x, y), within a margin of a convex polygon whose corners are in fixed point."""
    low, high = to_cells(corners.min(axis=0)) - margin, to_cells(corners.max(axis=0)) + margin
    ys, xs = np.mgrid[low[1] : high[1] + 1, low[0] : high[0] + 1]
    outward = normals(corners)
    limits = (outward * corners).sum(axis=1) // ONE + margin * ONE
    # Each side bounds each row from the left or from the right, unless it is level.
    across, slack = outward[:, 0], limits - ys[:, :1] * outward[:, 1]
    steps = slack // np.maximum(np.abs(across), 1)
    lefts = np.where(across < 0, -steps, low[0]).max(axis=1, keepdims=True)
    rights = np.where(across > 0, steps, high[0]).min(axis=1, keepdims=True)
    inside = (xs >= lefts) & (xs <= rights) & (slack[:, across == 0] >= 0).all(axis=1, keepdims=True)
    return np.column_stack([xs[inside], ys[inside]])
