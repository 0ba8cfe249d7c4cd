"""A generator's outline: what it draws with vectors, as regions that each have one boundary and any holes."""

import functools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.canvas.outline.figure import Figure, FillRule, Ink, Pen, moved
from fiddlehead.canvas.outline.recording import Recorded, Recording, RecordingCanvas
from fiddlehead.canvas.viewport import FRAMING_ROOM, REFERENCE_HEIGHT, Viewport
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box, as_points

MOST_FIGURES = 5_000  # of more, such as a tree's squares, the largest stand for the rest
RECORDED_SIDE = 1000  # pixels along the longer side of the bounds, for a generator that draws down to a pixel
KEY_STEPS = 200 * math.e  # across a figure; irrational, so that no round coordinate lies between two
# How far a chord may stray from a curve: a share of its figure's size, but no less than one of the whole's.
FLATNESS, FINEST = 1 / 8000, 1 / 20_000


class Region(NamedTuple):
    """A filled area, or a line that is only stroked. Its points are in the generator's coordinates."""

    boundary: Contour
    holes: tuple[Contour, ...]
    fill: Ink | None
    pen: Pen | None

    @property
    def box(self) -> Box:
        return Box.around(self.boundary.points)

    def transformed(self, matrix: Affine) -> "Region":
        if matrix == Affine():
            return self
        pen = self.pen and self.pen.scaled(matrix.scale)._replace(ink=moved(self.pen.ink, matrix))
        holes = tuple(each.transformed(matrix) for each in self.holes)
        return Region(self.boundary.transformed(matrix), holes, self.fill and moved(self.fill, matrix), pen)


class Outline(NamedTuple):
    figures: tuple[tuple[Region, ...], ...]  # the regions of each glyph or other figure, from the back to the front
    keys: tuple[bytes, ...]  # equal for figures that differ only in place and size
    is_exact: bool  # whether the regions, drawn in turn, make the generator's very picture

    @property
    def has_fills(self) -> bool:
        return any(region.fill for figure in self.figures for region in figure)


class _Parted(NamedTuple):
    regions: tuple[Region, ...]
    is_exact: bool


class Traits(NamedTuple):
    is_empty: bool
    is_exact: bool
    has_fills: bool


@functools.lru_cache(maxsize=1024)
def traits_of(generator: Generator) -> Traits:
    """What a snapshot needs to know of its outline."""
    outline = outline_of(generator)
    return Traits(not outline.figures, outline.is_exact, outline.has_fills)


def outline_of(generator: Generator, line_unit: float | None = None) -> Outline:
    """`line_unit` is that of the canvas that it is for; by default, of a frame that it fills."""
    bounds = bounds_of(generator, generator.name)
    side = max(bounds.width, bounds.height) or 1.0
    recording = Recording(whole_view(bounds, RECORDED_SIDE, line_unit), bounds)
    generator.draw(RecordingCanvas(recording))
    recorded, is_exact = recording.figures, recording.is_whole and len(recording.figures) <= MOST_FIGURES
    if len(recorded) > MOST_FIGURES:
        largest = np.argsort([-_size(each.figure) for each in recorded], kind="stable")[:MOST_FIGURES]
        recorded = [recorded[index] for index in sorted(largest)]
    clip_areas: dict[int, Any] = {}
    parted = [_parted(each, FINEST * side, clip_areas) for each in recorded]
    seen = [index for index, each in enumerate(parted) if each.regions]
    figures, keys = (
        tuple(parted[index].regions for index in seen),
        tuple(_key(recorded[index].figure) for index in seen),
    )
    return Outline(figures, keys, is_exact and all(each.is_exact for each in parted))


def line_unit_of(canvas: Canvas) -> float:
    """Less its last digits, which a turn changes."""
    return float(f"{canvas.line_unit:.6g}")


def whole_view(bounds: Box, pixels: int, line_unit: float | None = None) -> Viewport:
    """One that shows all of the bounds, with that many pixels along their longer side."""
    side, (x, y) = max(bounds.width, bounds.height) or 1.0, bounds.center
    scale, surface = pixels / side, math.ceil(pixels * FRAMING_ROOM)
    lines: Any = surface if line_unit is None else line_unit * scale * REFERENCE_HEIGHT
    return Viewport(Affine.turn(0, scale, -scale), (Fraction(x), Fraction(y)), (surface, surface), (lines, lines))


def _size(figure: Figure) -> float:
    box = Box.around(np.concatenate([each.points for each in figure.contours]))
    return math.hypot(box.width, box.height) * figure.matrix.scale


def _key(figure: Figure) -> bytes:
    points = np.concatenate([each.points for each in figure.contours])
    offsets = as_points(points - points[0])
    return np.floor(offsets / (np.abs(offsets).max() or 1) * KEY_STEPS + 0.5).astype(np.int16).tobytes()


def _flattened(figure: Figure, finest: float) -> list[Contour]:
    tolerance = max(FLATNESS * _size(figure), finest)
    return [_without_repeats(each.transformed(figure.matrix).flattened(tolerance)) for each in figure.contours]


def _without_repeats(contour: Contour) -> Contour:
    points = contour.points[np.append(True, np.diff(contour.points) != 0)]
    is_doubled = contour.closed and len(points) > 1 and points[0] == points[-1]
    return contour._replace(points=points[:-1] if is_doubled else points)


def _parted(recorded: Recorded, finest: float, clip_areas: dict[int, Any]) -> _Parted:
    import shapely

    figure, (a, b, c, d, _, _) = recorded.figure, recorded.figure.matrix
    contours, fill = _flattened(figure, finest), figure.fill and moved(figure.fill, figure.matrix)
    pen = figure.pen and figure.pen.scaled(figure.matrix.scale)._replace(ink=moved(figure.pen.ink, figure.matrix))
    is_even = min(abs(a - d) + abs(b + c), abs(a + d) + abs(b - c)) <= 1e-6 * figure.matrix.scale
    is_exact = not pen or (
        (is_even or not pen.stretches) and not pen.dashes and all(len(each.points) > 1 for each in contours)
    )
    area = _area(contours, figure.fill_rule) if fill else shapely.Polygon()
    lines = [Region(each, (), None, pen) for each in contours] if pen else []
    if (window := _window(recorded, contours, finest, clip_areas)) is not None:
        area, lines, is_exact = (
            area & window,
            [part for each in lines for part in _within(each, window)],
            is_exact and not pen,
        )
    elif fill and len(contours) == 1 and (contours[0].closed or not pen) and _is_simple(contours[0]):
        return _Parted((Region(contours[0]._replace(closed=True), (), fill, pen),), is_exact)
    filled = [
        Region(_ring(each.exterior), tuple(map(_ring, each.interiors)), fill, None)
        for each in shapely.get_parts(shapely.get_parts(area))
        if isinstance(each, shapely.Polygon) and each.area
    ]
    return _Parted((*sorted(filled, key=lambda each: each.box.x0), *lines), is_exact)


def _ring(ring: Any) -> Contour:
    return Contour(np.asarray(ring.coords)[:-1] @ [1, 1j], closed=True)


def _is_simple(contour: Contour) -> bool:
    import shapely

    return len(contour.points) > 2 and bool(shapely.linearrings(as_points(contour.points)).is_simple)


def _area(contours: Sequence[Contour], rule: FillRule) -> Any:
    """The contours cut the plane into faces, of which the rule picks some. A font's strokes often overlap."""
    import shapely

    rings = np.array([shapely.linearrings(as_points(each.points)) for each in contours if len(each.points) > 2])
    if not len(rings):
        return shapely.Polygon()
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(rings))))
    insides = shapely.point_on_surface(faces)
    places, windings = shapely.get_coordinates(insides) @ [1, 1j], np.zeros(len(faces), int)
    for face, ring in shapely.STRtree(rings).query(insides).T:
        windings[face] += _winding(shapely.get_coordinates(rings[ring]) @ [1, 1j] - places[face])
    return shapely.union_all(faces[windings != 0 if rule == "nonzero" else windings % 2 == 1])


def _winding(ring: Array) -> int:
    """How often it goes round the origin."""
    return round(float(np.angle(ring[1:] * ring[:-1].conj()).sum()) / math.tau)


def _window(recorded: Recorded, contours: Sequence[Contour], finest: float, known: dict[int, Any]) -> Any:
    """Where its clips let a figure show; None if they cut nothing off."""
    import shapely

    if not recorded.clips:
        return None
    for clip in recorded.clips:
        if id(clip) not in known:
            known[id(clip)] = shapely.union_all(
                [_area(_flattened(each, finest), each.fill_rule) for each in clip if each.contours]
            )
    window = shapely.intersection_all([known[id(clip)] for clip in recorded.clips])
    box = Box.around(np.concatenate([each.points for each in contours])).padded(-finest)
    return None if window.contains(shapely.box(*box)) else window


def _within(line: Region, window: Any) -> Iterator[Region]:
    import shapely

    points = line.boundary.points
    if len(points) > 1:
        whole = shapely.linestrings(as_points(np.append(points, points[:1]) if line.boundary.closed else points))
        for part in shapely.get_parts(shapely.line_merge(whole & window)):
            yield line._replace(boundary=Contour(shapely.get_coordinates(part) @ [1, 1j]))
