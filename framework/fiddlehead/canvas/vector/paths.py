"""Paths in pixels, made safe for cairo, which keeps coordinates in 24 bits."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import cairo
import numpy as np

from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Box, clip

FARTHEST = 1e300  # pixels; a point beyond counts as not finite


class Subpath(NamedTuple):
    """A part of a path that is stroked without lifting the pen."""

    points: Array
    closed: bool
    distance: float = 0.0  # along the path to its first point, which is how far a pattern of dashes has got


def add_path(context: cairo.Context[Any], pixels: Array, window: Box, closed: bool) -> None:
    """Add points to the context's path, cut to the window. A point that is not finite lifts the pen."""
    for points in between_lifts(pixels):
        add_subpath(context, Subpath(clip(points, window, closed), closed))


def add_subpath(context: cairo.Context[Any], subpath: Subpath) -> None:
    context.new_sub_path()
    for x, y in subpath.points.tolist():
        context.line_to(x, y)
    if subpath.closed:
        context.close_path()


def leaves(pixels: Array, window: Box) -> bool:
    return bool(((pixels < (window.x0, window.y0)) | (pixels > (window.x1, window.y1))).any())


def subpaths(pixels: Array, window: Box, closed: bool, dashed: bool) -> Iterator[Subpath]:
    """The parts of a path that lie in the window, without the sides along its edge that `add_path` would add."""
    for points in between_lifts(pixels):
        if not leaves(points, window):
            yield Subpath(points, closed)
            continue
        cut = clip(points, window, closed)
        parts = _off_the_edge(np.concatenate([cut, cut[:1]]) if closed else cut, window)
        if closed and not dashed and len(parts) > 1 and (parts[-1].points[-1] == parts[0].points[0]).all():
            last = parts.pop()  # it meets the first at a corner, which needs its join
            parts[0] = last._replace(points=np.concatenate([last.points, parts[0].points[1:]]))
        yield from parts


def _off_the_edge(points: Array, window: Box) -> list[Subpath]:
    """An open path, broken wherever it runs along the window's edge."""
    on_edge = np.tile(points, 2) == tuple(window)  # for each point, and each of the four edges
    along_edge = (on_edge[:-1] & on_edge[1:]).any(1)
    distances = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    breaks = itertools.pairwise([-1, *np.flatnonzero(along_edge).tolist(), len(along_edge)])
    return [
        Subpath(points[before + 1 : after + 1], False, distances[before + 1])
        for before, after in breaks
        if after > before + 1
    ]


def between_lifts(pixels: Array) -> Iterator[Array]:
    gaps = np.flatnonzero(~(np.abs(pixels) < FARTHEST).all(1)).tolist()
    for before, after in itertools.pairwise([-1, *gaps, len(pixels)]):
        yield pixels[before + 1 : after]


def joined(segments: Array) -> Array:
    """Segments as one path, with the pen lifted between those that do not touch."""
    longest = np.abs(segments[:, 1] - segments[:, 0]).max()
    gaps = np.abs(segments[1:, 0] - segments[:-1, 1]).max(1, initial=0)
    apart = np.append(True, gaps > 1e-6 * longest)
    # Each segment gives a lift, its start and its end; the first two are kept only where it stands apart.
    points = np.concatenate([np.full((len(segments), 1, 2), np.nan), segments], 1)
    return np.asarray(points[np.column_stack([apart, apart, np.ones_like(apart)])][1:])


def part_of(corners: Array, part: Any, closed: bool) -> Subpath:
    """The stretch between two shares of a path's length, to which a lifted pen adds nothing."""
    if np.shape(part) != (2,) or not np.isfinite(part).all():
        raise FiddleheadError(f"part={shown(part)} must be two shares of the path's length, such as (0, 0.5)")
    start, end = part
    if not len(corners) or (end - start >= 1 and closed):
        return Subpath(corners, closed)
    if closed:  # twice round holds any stretch
        corners, start, end = (
            np.concatenate([corners, corners, corners[:1]]),
            start % 1 / 2,
            (start % 1 + end - start) / 2,
        )
    lengths = np.nan_to_num(np.hypot(*np.diff(corners, axis=0).T), posinf=0)
    along = np.append(0, np.cumsum(lengths))
    start, end = np.clip([start, end], 0, 1) * along[-1]
    if start >= end:
        return Subpath(corners[:0], False)
    first, last = np.searchsorted(along, start, "right") - 1, np.searchsorted(along, end) - 1
    tail, tip = (
        corners[n] + (corners[n + 1] - corners[n]) * (reached - along[n]) / lengths[n]
        for n, reached in ((first, start), (last, end))
    )
    return Subpath(np.concatenate([[tail], corners[first + 1 : last + 1], [tip]]), False)
