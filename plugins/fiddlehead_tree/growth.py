"""Walks a tree level by level: all of it, only its outermost part, or only what can be seen."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_tree import kernels
from fiddlehead_tree.kernels import SQUARE, Array
from fiddlehead_tree.roof import crowns

SMALLEST_PIXELS = 0.6  # a square with a shorter side stands for its subtree
CROWD = 0.4  # squares of one level for each pixel, above which crowded places are thinned
_EVERYWHERE = fh.Box(-math.inf, -math.inf, math.inf, math.inf)
_RANDOM_REACH = 9.5  # of a subtree under any valid roofs
_NO_CROWN = (0.5 + 0.5j, 1.0, 0.0, 1.0)


class Growth(NamedTuple):
    roof: Array
    depth: float
    path: int | None  # the trunk's, where each square has a random roof of its own

    @property
    def levels(self) -> int:
        return math.ceil(self.depth)

    def _trunk(self) -> Array:
        return np.array([(0, 1, self.path or 0, 0.5)], SQUARE)

    def _unfolded(self, level: int) -> float:
        return min(1.0, self.depth - level + 1)

    def _reaches(self) -> Array:
        """How far a subtree reaches from the middle of its base, in sides, by its level."""
        if self.path is not None:
            return _RANDOM_REACH - (_RANDOM_REACH - 1.2) * 0.8 ** np.arange(self.levels, -1, -1)
        return np.asarray(1.02 * crowns(self.roof, self.levels).reach[::-1])

    def _children(
        self,
        parents: Array,
        level: int,
        window: fh.Box = _EVERYWHERE,
        reach: float = 1,
        least: float = 0,
        light: float = 0,
    ) -> Array:
        sides = len(self.roof) - 1
        children, hue = np.empty(len(parents) * sides, SQUARE), float(sides) ** -level
        limits = (*map(float, window), float(reach), float(least))
        return children[
            : kernels.sprout(
                parents,
                self.roof,
                self.path is not None,
                self._unfolded(level),
                (0.0 if light else hue, float(light)),
                limits,
                children,
            )
        ]

    def _corners(self, squares: Array, level: int) -> Array:
        corners, tints = np.empty((len(squares), 4), complex), np.empty(len(squares), np.float32)
        kernels.outline(squares, self._unfolded(level), 0.0, _NO_CROWN, (0.0, 0.0, 0.0, 0.0, 1.0), corners, tints)
        return corners

    def squares(self) -> Array:
        """The corners of every square, as complex numbers."""
        squares, found = self._trunk(), []
        for level in range(self.levels + 1):
            squares = self._children(squares, level) if level else squares
            found.append(self._corners(squares, level))
        return np.concatenate(found)

    def bounds(self) -> fh.Box:
        """Follows only the squares whose subtrees could still reach furthest past the box so far."""
        squares, box, reaches = self._trunk(), fh.Box(0, 0, 1, 1), self._reaches()
        for level in range(1, self.levels + 1):
            squares = self._children(squares, level)
            box = box.union(fh.Box.around(self._corners(squares, level)))
            middle, sides = squares["origin"] + squares["base"] / 2, np.abs(squares["base"])
            beyond = np.array([box.x0 - middle.real, box.y0 - middle.imag, middle.real - box.x1, middle.imag - box.y1])
            beyond += reaches[level] * sides
            likely = beyond - 0.5 * reaches[level] * sides
            best = np.unique(np.argsort(-likely, kind="stable")[:, : max(8, 2400 // len(self.roof))])
            squares = squares[best[beyond[:, best].max(0) > 1e-3 * box.height]]
            if not len(squares):
                break
        return box.padded(2e-3 * box.height * (level < self.levels)) if self.levels else box

    def visible(self, canvas: fh.Canvas, by: str) -> Iterator[tuple[Array, Array]]:
        """Corners and tints of what is in view, in a few large batches."""
        # A small frame has time for finer detail.
        pixel = canvas.pixel_size * (
            1.5 if canvas.draft else min(1.0, max(0.5, canvas.frame_size[1] / canvas.pixel_size / 720))
        )
        window, least = canvas.visible.padded(canvas.pixel_size), SMALLEST_PIXELS * pixel
        most = max(300_000, int(CROWD * math.prod(canvas.frame_size) / canvas.pixel_size**2))
        reaches, crown = self._reaches(), crowns(self.roof, self.levels)
        sides = np.abs(np.diff(self.roof))
        shrink = float((sides**3).sum() / (sides**2).sum())
        # Sizes are judged against the trunk or, once that is larger than the frame, against the frame.
        trunk = (
            (1 + (0.6 * canvas.frame_size[1]) ** -4) ** -0.25 if canvas.frame_size[1] > 1e-30 else canvas.frame_size[1]
        )
        weights = (by == "depth") / max(self.depth, 1), float(by == "branch"), 1.12 * (by == "size"), trunk
        corners, tints, filled = np.empty((4 * most, 4), complex), np.empty(4 * most, np.float32), 0
        squares = self._trunk()
        for level in range(self.levels + 1):
            if level:
                if len(squares) * len(sides) > 4 * most:
                    squares = kernels.thin(squares, tuple(window), 256, 4 * most // len(sides))
                squares = self._children(squares, level, window, reaches[level], least, (by == "size") * 10 / trunk)
            if not len(squares):
                break
            if len(squares) > most:
                squares = kernels.thin(
                    squares,
                    tuple(window),
                    256,
                    most // 2 if level < self.levels and sides @ sides > 1.3 else most,
                )
            if filled + len(squares) > len(tints):
                yield corners[:filled], tints[:filled]
                filled = 0
            left, steps = max(0.0, self.depth - level), np.arange(self.levels + 1)
            center, area, deeper = (np.interp(left, steps, table).item() for table in crown[1:])
            stand_in = (complex(center), math.sqrt(area), deeper, shrink ** min(deeper, 5))
            coloring, place = (float(level), *weights), slice(filled, filled + len(squares))
            kernels.outline(
                squares,
                self._unfolded(level),
                least * (left > 0),
                stand_in,
                coloring,
                corners[place],
                tints[place],
            )
            filled += len(squares)
        yield corners[:filled], tints[:filled]
