"""A canvas that draws nothing, and notes each vector mark as a figure. This is how any generator has an outline."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import cairo
import numpy as np
from numpy.typing import ArrayLike

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.drawing import Drawing, PlacedGlyph
from fiddlehead.canvas.outline import path_data
from fiddlehead.canvas.outline.contour import Contour, contours_of
from fiddlehead.canvas.outline.figure import (
    CAPS,
    FILL_RULES,
    JOINS,
    Figure,
    Ink,
    Pen,
    Shading,
    affine_of,
    moved,
    thinned,
)
from fiddlehead.canvas.vector import paths
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box, as_points
from fiddlehead.palette.gradient import Gradient, cairo_pattern
from fiddlehead.pixels.raster import Raster

_CALLS = {
    cairo.PATH_MOVE_TO: "move_to",
    cairo.PATH_LINE_TO: "line_to",
    cairo.PATH_CURVE_TO: "curve_to",
    cairo.PATH_CLOSE_PATH: "close_path",
}
_glyph_contours = functools.lru_cache(maxsize=4096)(contours_of)


class Recorded(NamedTuple):
    figure: Figure
    clips: tuple[Sequence[Figure], ...]  # it shows only within each


class Recording(Drawing):
    def __init__(self, view: Viewport, bounds: Box) -> None:
        self.figures: list[Recorded] = []
        self.is_whole = True  # whether the figures, drawn one by one, make the picture
        self._opacity = 1.0
        self._clips: tuple[Sequence[Figure], ...] = ()
        super().__init__(view, bounds, Cache(), _Context.of(self, view.size))

    def add(self, figure: Figure) -> None:
        fill, pen = figure.fill, figure.pen if figure.pen and figure.pen.width > 0 else None
        if figure.contours and (fill is not None or pen) and 0 < figure.matrix.scale < np.inf:
            fill, pen = fill and thinned(fill, self._opacity), pen and pen._replace(ink=thinned(pen.ink, self._opacity))
            self.figures.append(Recorded(figure._replace(fill=fill, pen=pen), self._clips))

    @contextlib.contextmanager
    def group(self, opacity: float, clip: Sequence[Figure] | None) -> Iterator[None]:
        before = self._opacity, self._clips
        self._opacity, self.is_whole = self._opacity * opacity, self.is_whole and opacity == 1
        self._clips += () if clip is None else (clip,)
        try:
            yield
        finally:
            self._opacity, self._clips = before

    def paint_glyphs(self, glyphs: Iterable[PlacedGlyph], fill: Any) -> None:
        if (ink := self.ink(fill)) is not None:
            for outline, matrix in glyphs:
                self.add(Figure(_glyph_contours(outline), moved(ink, matrix.inverse()), matrix=matrix))

    def place(self, raster: Raster | None) -> None:
        self.is_whole &= raster is None

    def check_room(self, shapes: int) -> None:
        """It is no page."""

    def ink(self, paint: Any) -> Ink | None:
        if isinstance(paint, Gradient):
            return Shading.of(cairo_pattern(paint, self.bounds))
        return None if paint is None else Color(paint)

    def styled(
        self, contours: tuple[Contour, ...], fill: Ink | None, stroke: Ink | None, width: float, unit: float
    ) -> Figure:
        """With the context's fill rule, caps, joins and dashes, the last of which are in that unit."""
        context, pen = self.context, None
        if stroke is not None:
            cap, join = _name(CAPS, context.get_line_cap()), _name(JOINS, context.get_line_join())
            dashes, offset = context.get_dash()
            pen = Pen(stroke, 0, cap, join, context.get_miter_limit(), tuple(dashes), offset).scaled(unit)
            pen = pen._replace(width=width)
        return Figure(contours, fill, pen, _name(FILL_RULES, context.get_fill_rule()))


def _name(names: dict[Any, Any], value: object) -> Any:
    return next(name for name, each in names.items() if each == value)


class _Context(cairo.Context):  # type: ignore[type-arg]
    """For a generator that calls cairo itself."""

    _recording: Recording

    @classmethod
    def of(cls, recording: Recording, size: tuple[int, int]) -> _Context:
        """Nothing is drawn on its surface, but a generator may leave out what lies beyond that."""
        context = cls(cairo.ImageSurface(cairo.FORMAT_A1, *size))
        context._recording = recording
        return context

    def _note(self, is_stroke: bool) -> None:
        recording, source = self._recording, self.get_source()
        if isinstance(source, cairo.SolidPattern):
            ink: Ink = Color(source.get_rgba())
        elif isinstance(source, cairo.Gradient):
            ink = Shading.of(source)
        else:
            self._leave_out()
            return
        contours = contours_of((_CALLS[kind], coordinates) for kind, coordinates in self.copy_path())
        figure = recording.styled(
            contours, None if is_stroke else ink, ink if is_stroke else None, self.get_line_width(), 1
        )
        recording.add(figure._replace(matrix=recording.view.matrix.inverse() @ affine_of(self.get_matrix())))

    def fill_preserve(self) -> None:
        self._note(is_stroke=False)

    def stroke_preserve(self) -> None:
        self._note(is_stroke=True)

    def fill(self) -> None:
        self.fill_preserve()
        self.new_path()

    def stroke(self) -> None:
        self.stroke_preserve()
        self.new_path()

    def _leave_out(self, *args: Any, **options: Any) -> None:
        self._recording.is_whole = False

    paint = paint_with_alpha = mask = mask_surface = show_text = show_glyphs = set_operator = clip_preserve = _leave_out

    def clip(self) -> None:
        self._leave_out()
        self.new_path()


class RecordingCanvas(Canvas):
    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self._recording = recording

    def path(
        self,
        points: ArrayLike,
        *,
        fill: Any = None,
        stroke: Any = None,
        stroke_width: float = 3,
        closed: bool = False,
        part: tuple[float, float] = (0, 1),
    ) -> None:
        corners = as_points(points).reshape(-1, 2)
        if not np.array_equal(part, (0, 1)):
            corners, closed, _ = paths.part_of(corners, part, closed)
        pieces = (each @ [1, 1j] for each in paths.between_lifts(corners) if len(each) > 1)
        self._add(tuple(Contour(each, closed or stroke is None) for each in pieces), fill, stroke, stroke_width)

    def circle(
        self, center: Any, radius: float, *, fill: Any = None, stroke: Any = None, stroke_width: float = 3
    ) -> None:
        if radius > 0:
            placing = Affine(radius, 0, 0, radius, *as_points(center).ravel())
            self._add((_unit_circle().transformed(placing),), fill, stroke, stroke_width)

    def _add(self, contours: tuple[Contour, ...], fill: Any, stroke: Any, stroke_width: float) -> None:
        recording, width = self._recording, stroke_width * self.line_unit
        figure = recording.styled(contours, recording.ink(fill), recording.ink(stroke), width, self.pixel_size)
        recording.add(figure._replace(pen=figure.pen and figure.pen._replace(stretches=False)))

    def polygons(self, *args: Any, **options: Any) -> None:
        self._recording.is_whole = False  # in pixels, neighbours share an edge with no seam
        super().polygons(*args, **options)

    def outline(self, shape: Any) -> None:
        self._leave_out()
        shape.draw(self)

    def _leave_out(self, *args: Any, **options: Any) -> None:
        """Pixels have no outline."""
        self._recording.is_whole = False

    density = field = image = paint = _leave_out

    def deep_field(self, *args: Any, **options: Any) -> bool:
        self._leave_out()
        return True


@functools.cache
def _unit_circle() -> Contour:
    return path_data.read("M0 1 A1 1 0 0 1 0 -1 A1 1 0 0 1 0 1 Z")[0]
