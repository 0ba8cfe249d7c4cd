"""What stands behind an `fh.Canvas`: one generator's marks, gathered into a raster or sent to a page."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import cairo

from fiddlehead import limits
from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.text.fonts import Outline
from fiddlehead.canvas.text.layout import trace
from fiddlehead.canvas.vector.paths import Subpath, add_subpath
from fiddlehead.canvas.viewport import Viewport, cairo_matrix
from fiddlehead.canvas.zooming import Zooming
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.palette.gradient import Gradient, cairo_pattern
from fiddlehead.pixels.raster import Raster

USUAL_LINE_WIDTH = 2  # of the cairo context that a generator is given


class Caption(NamedTuple):
    """A text that was drawn: where it starts and how large it is, in pixels."""

    text: str
    x: float
    y: float
    size: float


class PlacedGlyph(NamedTuple):
    outline: Outline
    matrix: Affine  # from ems to the generator's coordinates


class Drawing:
    def __init__(
        self,
        view: Viewport,
        bounds: Box,
        cache: Cache,
        page: cairo.Context[Any] | None = None,
        zooming: Zooming | None = None,
    ) -> None:
        """With a `page`, marks go straight to that SVG or PDF context."""
        self.view, self.bounds, self.cache, self.page = view, bounds, cache, page
        self.zooming = zooming
        self.captions: list[Caption] = []
        self.follows_frame = False  # whether something in it, such as light, keeps its direction as the rest turns
        self._context: cairo.Context[Any] | None = None
        self._lone_raster: Raster | None = None  # a bulk mark with nothing else is the whole layer, and needs no copy
        self._shapes = 0

    @property
    def context(self) -> cairo.Context[Any]:
        if self._context is None:
            extents = cairo.Rectangle(0, 0, *self.view.size)
            context = self.page or cairo.Context(cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, extents))
            context.set_matrix(cairo_matrix(self.view.matrix))
            context.set_line_width(USUAL_LINE_WIDTH * self.view.line_unit / self.view.linear.scale)
            context.set_line_cap(cairo.LINE_CAP_ROUND)
            context.set_line_join(cairo.LINE_JOIN_ROUND)
            self._context = context
            waiting, self._lone_raster = self._lone_raster, None
            self.place(waiting)
        return self._context

    @property
    def takes_bulk_lines(self) -> bool:
        """Whether our own lines would look as cairo's: this is no page, and the generator has not changed the pen."""
        pen = self._context
        return self.page is None and (
            pen is None
            or (
                not pen.get_dash_count()
                and (pen.get_line_cap(), pen.get_line_join()) == (cairo.LINE_CAP_ROUND, cairo.LINE_JOIN_ROUND)
                and (pen.get_operator(), pen.get_antialias()) == (cairo.OPERATOR_OVER, cairo.ANTIALIAS_DEFAULT)
            )
        )

    @contextlib.contextmanager
    def in_pixels(self) -> Iterator[cairo.Context[Any]]:
        context = self.context
        context.save()
        try:
            context.identity_matrix()
            yield context
        finally:
            context.restore()

    def check_room(self, shapes: int) -> None:
        """Refuse more shapes than a page can take."""
        if self.page is not None:
            limits.check(self._shapes + shapes, limits.VECTOR_SHAPES, "shapes in an SVG or PDF")

    def count_shape(self) -> None:
        self.check_room(1)
        self._shapes += 1

    def paint_glyphs(self, glyphs: Iterable[PlacedGlyph], fill: Any) -> None:
        """Fill them as one path."""
        window = Box(0, 0, *self.view.size).padded(2)
        with self.in_pixels() as context:
            for outline, matrix in glyphs:
                trace(context, outline, self.view.matrix @ matrix, window)
            context.identity_matrix()
            self.paint_path(fill, None, 0)

    def paint_path(self, fill: Any, stroke: Any, stroke_width: float) -> None:
        """Fill and stroke the context's path, in pixels."""
        self.count_shape()
        context = self.context
        if fill is not None:
            self._set_paint(fill)
            context.fill_preserve()
        if stroke is not None:
            self._set_paint(stroke)
            context.set_line_width(stroke_width * self.view.line_unit)
            context.stroke_preserve()
        context.new_path()

    def _set_paint(self, paint: Any) -> None:
        if isinstance(paint, Gradient):
            pattern = cairo_pattern(paint, self.bounds)
            pattern.set_matrix(cairo_matrix(self.view.matrix.inverse()))
            self.context.set_source(pattern)
        else:
            self.context.set_source_rgba(*Color(paint))

    def stroke_subpaths(self, subpaths: Iterable[Subpath], stroke: Any, stroke_width: float) -> None:
        """Stroke the parts of one path, in pixels. Dashes go on from where they would be on the whole."""
        context = self.context
        dashes, offset = context.get_dash()
        for subpath in subpaths:
            add_subpath(context, subpath)
            if dashes:
                context.set_dash(dashes, offset + subpath.distance)
                self.paint_path(None, stroke, stroke_width)
        if context.has_current_point():
            self.paint_path(None, stroke, stroke_width)

    def place(self, raster: Raster | None) -> None:
        if raster is None:
            return
        if self._context is None and self._lone_raster is None and self.page is None:
            self._lone_raster = raster
            return
        with self.in_pixels() as context:
            context.set_source_surface(raster.surface())
            context.paint()

    def finish(self) -> Raster | None:
        """All that was drawn, cropped to where there is ink."""
        if self._context is None:
            return self._lone_raster
        recording = self._context.get_target()
        left, top, width, height = recording.ink_extents()
        region = self.view.enclosing(Box(left, top, left + width, top + height)) if width and height else None
        if region is None:
            return None
        raster = Raster.blank(region)
        context = cairo.Context(raster.surface())
        context.set_source_surface(recording)
        context.paint()
        return raster
