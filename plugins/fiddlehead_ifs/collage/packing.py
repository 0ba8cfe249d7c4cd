"""Packs small copies of a region into it, the largest first. By the collage theorem, their maps draw the region.

At each size, a copy goes where it lies closest along the outline and against other copies, so rows of them follow
the strokes. Every decision is made with integers, and of equal candidates the first is taken: they are in order of
pose, then row, then column.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fiddlehead_ifs.collage import footprint
from fiddlehead_ifs.collage.footprint import ONE, Hull, to_cells
from fiddlehead_ifs.collage.region import eroded
from fiddlehead_ifs.iteration.kernels import Array

LARGEST_SCALE = ONE // 4
LARGEST_SHARE = 5  # a copy's area is at most this many times an equal share of the region; more looks hollow
SHRINKING = 92  # per cent, from one size to the next
SMALLEST_LENGTH = 4  # cells
GAP_SHARE = 11  # the gap around a copy is its breadth over this
WORD_SPACE = 5  # and a wide shape's has its height over this at each end too, so that words do not run together

# A long shape's copies turn and stretch to follow the strokes, though never upside down. A compact shape's do not.
LONG = 170  # the longer side, in per cent of the shorter
ANGLES = (0, 90, *(sign * angle for angle in range(10, 90, 10) for sign in (1, -1)))
STRETCHES = (100, 88, 114)  # per cent: the width is multiplied by it and the height divided

# A place's score is the sum, over points just outside the copy, of what they touch.
FEELERS = 32
FREE, COPY, OUTSIDE = 0, 2, 3
UPRIGHT_BONUS, SQUARE_BONUS, UNSTRETCHED_BONUS = 4, 4, 2
FINEST_STEPS = 12  # a copy is tried at about this many places across its breadth


class Pose(NamedTuple):
    angle: int
    stretch: int

    def matrix(self, scale: int) -> Array:
        cos, sin = footprint.direction(self.angle)
        width, height = scale * self.stretch // 100, scale * 100 // self.stretch
        return to_cells(np.array([[cos * width, -sin * height], [sin * width, cos * height]]))

    @property
    def bonus(self) -> int:
        return (
            UPRIGHT_BONUS * (self.angle == 0)
            + SQUARE_BONUS * (self.angle % 90 == 0)
            + UNSTRETCHED_BONUS * (self.stretch == 100)
        )


UPRIGHT = Pose(angle=0, stretch=100)


class Copy(NamedTuple):
    """The map p → matrix · (p − the hull's centre) / ONE + place, in cells."""

    matrix: Array
    place: Array
    cells: Array  # that it covers, as rows of (x, y)


class Packing(NamedTuple):
    center: Array  # of the hull
    copies: list[Copy]  # the first is upright and unstretched, and is the one to zoom into


class Candidates(NamedTuple):
    poses: Array
    places: Array  # cells of the board, numbered row by row

    def take(self, chosen: Array) -> "Candidates":
        return Candidates(self.poses[chosen], self.places[chosen])


class Stamp(NamedTuple):
    """Cells around a copy's place, as rows of (x, y)."""

    covered: Array
    reserved: Array  # with the gap


class Board:
    """The region's cells, each FREE, COPY or OUTSIDE, with so wide a border that no copy reaches past it."""

    def __init__(self, region: Array, border: int) -> None:
        self.border = border
        self.grid = np.pad(np.where(region, FREE, OUTSIDE).astype(np.uint8), border, constant_values=OUTSIDE)
        self.cells = self.grid.ravel()
        self.columns = self.grid.shape[1]

    def offsets(self, points: Array) -> Array:
        return np.asarray(points[..., 1] * self.columns + points[..., 0])

    def point(self, place: int) -> Array:
        """A cell's (x, y) in the region."""
        return np.array([place % self.columns - self.border, place // self.columns - self.border])

    def room(self, radius: int) -> Array:
        """A mask of the region's cells that have so many free ones all round."""
        return eroded(self.grid[self.border : -self.border, self.border : -self.border] == FREE, radius)

    def places(self, mask: Array, step: int) -> Array:
        rows, columns = np.nonzero(mask[::step, ::step])
        return np.asarray((rows * step + self.border) * self.columns + columns * step + self.border)


class Size:
    """The copies of one scale, in each of some poses, and the places on the board where they fit."""

    def __init__(self, board: Board, hull: Hull, scale: int, poses: list[Pose]) -> None:
        self._board, self._hull = board, hull
        self._matrices = np.array([pose.matrix(scale) for pose in poses])
        self._bonuses = np.array([pose.bonus for pose in poses])
        self._stamps: dict[int, Stamp] = {}
        outward = footprint.normals(hull.corners)
        inradius = max(0, int((outward * hull.corners).sum(axis=1).min())) * scale // ONE**2
        self._gap = max(1, 2 * inradius // GAP_SHARE)
        width, height = hull.sides
        space = height // WORD_SPACE if 100 * width >= LONG * height else 0
        self._spaced = hull.corners + np.sign(hull.corners) * [space, 0]
        self._reach = (math.isqrt(width**2 + height**2) + space) * scale * max(STRETCHES) // (100 * ONE)
        self._reach += 2 * self._gap + 4

        # Probes lie round the outline, a cell or two apart. In bit-reversed order, the first few refuse most places.
        bits = max(3, (sum(hull.sides) * scale // ONE).bit_length())
        order = [int(f"{k:0{bits}b}"[::-1], 2) for k in range(2**bits)]
        self._probes = self._posed(footprint.outline(hull.corners, 2**bits)[order])
        rim = footprint.outline(hull.corners, FEELERS)
        beyond = (2 + inradius // 6) * ONE**2 // scale
        self._feelers = self._posed(rim + footprint.normals(rim) * beyond // ONE)

        # Places far out in the open touch nothing, and there may be very many, so they wait for another round.
        radius = inradius * min(STRETCHES) // 100 * 8 // 9 - 1  # an octagon's corners lie 9/8 of its steps away
        room = board.room(radius)
        in_the_open = eroded(room, inradius + 4)
        self.has_more_room = bool(in_the_open.any())
        places = board.places(room & ~in_the_open, 1 + 2 * inradius // FINEST_STEPS)
        fits = (board.cells.take(self._probes[:, :1] + places) | board.cells.take(self._probes[:, 1:2] + places)) == 0
        chosen_poses, chosen_places = np.nonzero(fits)
        found = Candidates(chosen_poses, places[chosen_places])
        self.candidates = found.take(self._fitting(found))
        self.scores = self._scores(self.candidates)

    def _posed(self, points: Array) -> Array:
        """Points of the hull, in fixed point, as offsets on the board: [pose, point]."""
        return self._board.offsets(to_cells(points @ self._matrices.transpose(0, 2, 1) // ONE))

    def _fitting(self, candidates: Candidates) -> Array:
        """The numbers of the candidates whose probes are all free."""
        kept, start = np.arange(len(candidates.places)), 0
        while start < self._probes.shape[1] and len(kept):
            stop = start + max(1, min(start, 2**16 // len(kept)), 2**12 // len(kept))
            probes = self._probes[:, start:stop].T.take(candidates.poses[kept], axis=1) + candidates.places[kept]
            kept, start = kept[~self._board.cells.take(probes).any(axis=0)], stop
        return kept

    def _scores(self, candidates: Candidates) -> Array:
        touched = self._board.cells.take(self._feelers[candidates.poses] + candidates.places[:, None])
        return np.asarray(touched.sum(axis=1, dtype=np.int64) + self._bonuses[candidates.poses])

    def place(self, number: int) -> Copy | None:
        """Put a candidate on the board, unless it would hide a hole that its probes went round."""
        board, place = self._board, int(self.candidates.places[number])
        pose = int(self.candidates.poses[number])
        covered, reserved = self._stamp(pose)
        rows, columns = np.divmod(self.candidates.places, board.columns)
        distances = np.maximum(np.abs(rows - place // board.columns), np.abs(columns - place % board.columns))
        if np.count_nonzero(board.cells[place + board.offsets(covered)]) > len(covered) // 50 + 1:
            self._keep(distances > self._gap)
            return None
        taken = place + board.offsets(reserved)
        board.cells[taken] = np.maximum(board.cells[taken], COPY)

        near = np.flatnonzero((distances <= self._reach) & (distances > 0))
        still_fit = near[self._fitting(self.candidates.take(near))]
        self.scores[still_fit] = self._scores(self.candidates.take(still_fit))
        kept = distances > self._reach
        kept[still_fit] = True
        self._keep(kept)
        return Copy(self._matrices[pose], board.point(place), covered + board.point(place))

    def _stamp(self, pose: int) -> Stamp:
        if pose not in self._stamps:
            turn = self._matrices[pose].T
            covered = footprint.cells_within(self._hull.corners @ turn, 0)
            self._stamps[pose] = Stamp(covered, footprint.cells_within(self._spaced @ turn, self._gap))
        return self._stamps[pose]

    def _keep(self, chosen: Array) -> None:
        self.candidates, self.scores = self.candidates.take(chosen), self.scores[chosen]


def pack(region: Array, most: int) -> Packing:
    """Up to `most` copies that cover the region, a mask, and do not overlap."""
    hull = footprint.hull_of(region)
    scales = _scales(hull, int(region.sum()), most)
    board = Board(region, border=max(hull.sides) * scales[0] // ONE + 8)
    is_long = 100 * max(hull.sides) >= LONG * min(hull.sides)
    poses = [Pose(angle, stretch) for stretch in STRETCHES for angle in ANGLES] if is_long else [UPRIGHT]
    copies = _central_copy(board, hull, scales)
    for scale in scales:
        copies += itertools.islice(_copies_of_size(board, hull, scale, poses), most - len(copies))
    return Packing(hull.center, copies)


def _copies_of_size(board: Board, hull: Hull, scale: int, poses: list[Pose]) -> Iterator[Copy]:
    """Place them one by one, the best first, in rounds that work inwards from the outline."""
    while True:
        size, placed = Size(board, hull, scale, poses), 0
        while len(size.scores):
            if copy := size.place(int(size.scores.argmax())):
                placed += 1
                yield copy
        if not (placed and size.has_more_room):
            return


def _scales(hull: Hull, area: int, most: int) -> list[int]:
    scales = [min(LARGEST_SCALE, math.isqrt(ONE**2 * LARGEST_SHARE * area // (most * hull.area)))]
    while (scale := scales[-1] * SHRINKING // 100) * max(hull.sides) >= SMALLEST_LENGTH * ONE:
        scales.append(scale)
    return scales


def _central_copy(board: Board, hull: Hull, scales: list[int]) -> list[Copy]:
    """The largest upright copy, as near the middle as it can be. The list is empty if none fits."""
    for scale in scales:
        size = Size(board, hull, scale, [UPRIGHT])
        while len(size.scores):
            rows, columns = np.divmod(size.candidates.places, board.columns)
            x, y = hull.center + board.border
            distances = (np.abs(columns - x) + np.abs(rows - y)) * FEELERS // max(hull.sides)
            if copy := size.place(int((size.scores - 2 * distances).argmax())):
                return [copy]
    return []
