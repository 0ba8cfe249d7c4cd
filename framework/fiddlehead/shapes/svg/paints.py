"""Gives a shape its fill, its stroke and its markers."""

import functools
import re
from collections.abc import Callable, Sequence
from typing import cast
from xml.etree.ElementTree import Element

import numpy as np

from fiddlehead.canvas.outline.contour import Contour, box_of
from fiddlehead.canvas.outline.figure import Cap, Figure, FillRule, Ink, Join, Pen, thinned
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg import budget, gradients, markers, masks
from fiddlehead.shapes.svg.extents import from_unit_square, has_area, is_invertible
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.source import Context, Size, Source
from fiddlehead.shapes.svg.parsing.style import SHOWS_OVERFLOW, Reference, Specified
from fiddlehead.shapes.svg.parts import WHITE, Group, Part, Tiling, cropped
from fiddlehead.shapes.svg.text.layout import Span

FOR_A_PATTERN = Color("#999")  # in an outline
LENGTH_TOLERANCE = 1e-5  # of a shape's size, when it is measured for `pathLength`

Measure = Callable[[], Box]  # gives a bounding box, which few shapes need


class Painter:
    def __init__(self, source: Source, definition: Callable[[Element, Context], Group]) -> None:
        self._source, self._definition = source, definition
        self._gradients = gradients.Gradients(source)
        self._markers = budget.Budget(budget.ELEMENTS, "markers in an SVG")

    def shape(self, element: Element, contours: tuple[Contour, ...], context: Context) -> Group:
        parts = self._painted(element, contours, context, lambda: box_of(contours))
        return Group(tuple(parts), geometry=contours)

    def text(self, spans: Sequence[Span]) -> Group:
        contours = tuple(contour for span in spans for contour in span.contours)
        box = functools.cache(lambda: box_of(contours))
        parts = (part for span in spans for part in self._painted(Element("text"), span.contours, span.context, box))
        return Group(tuple(parts), geometry=contours)

    def _painted(self, element: Element, contours: tuple[Contour, ...], context: Context, box: Measure) -> list[Part]:
        style = context.style
        if not contours or style.visibility != "visible":
            return []
        if context.is_clip:
            return [Figure(contours, WHITE, fill_rule=cast(FillRule, style.clip_rule))]
        parts: list[Part] = []
        for layer in style.paint_order:
            if layer == "markers":
                parts += self._marked(element, contours, context)
            elif layer == "fill" and element.tag != "line":
                area = Figure(contours, WHITE, fill_rule=cast(FillRule, style.fill_rule))
                parts += self._inked(area, style.fill, style.fill_opacity, context, box)
            elif layer == "stroke" and style.stroke and (pen := self._pen(element, contours, context)).width > 0:
                parts += self._inked(Figure(contours, pen=pen), style.stroke, style.stroke_opacity, context, box)
        match parts:
            case [Figure(pen=None) as area, Figure(fill=None) as line, *rest]:
                return [area._replace(pen=line.pen), *rest]
        return parts

    def _pen(self, element: Element, contours: tuple[Contour, ...], context: Context) -> Pen:
        style, stretch = context.style, 1.0
        if (
            style.stroke_dasharray
            and (said := self._source.value(element.attrib, "pathLength", syntax.number, 0.0)) > 0
        ):
            stretch = _length(contours) / said
        dashes = tuple(stretch * context.pixels(each) for each in style.stroke_dasharray)
        return Pen(
            WHITE,
            context.pixels(style.stroke_width),
            cast(Cap, style.stroke_linecap),
            cast(Join, style.stroke_linejoin),
            style.stroke_miterlimit,
            dashes if any(dashes) else (),
            stretch * context.pixels(style.stroke_dashoffset),
        )

    def _inked(self, figure: Figure, given: Specified, opacity: float, context: Context, box: Measure) -> list[Part]:
        paint = self._paint(context.resolved(given), figure, context, box) if opacity else None
        if paint is None or (isinstance(paint, Color) and not paint[3]):
            return []
        if isinstance(paint, Group):
            plain = masks.repainted(figure, lambda _: thinned(FOR_A_PATTERN, opacity))
            return [Group((masks.confined(paint, figure),), opacity=opacity, stand_in=plain)]
        ink = thinned(paint, opacity)
        return [masks.repainted(figure, lambda _: ink)]

    def _paint(
        self, given: Color | Reference | None, figure: Figure, context: Context, box: Measure
    ) -> Ink | Group | None:
        if not isinstance(given, Reference):
            return given
        if given in (context.context_fill, context.context_stroke) and given not in (
            context.style.fill,
            context.style.stroke,
        ):
            self._source.remarks.leave_out("the placing of a gradient or a pattern that is a context's paint")
        server = self._source.find(given.address, "pattern", *gradients.TAGS)
        fallback = cast(Color | None, context.resolved(given.fallback))
        if server is None:
            return fallback
        if server.tag == "pattern":
            return self._pattern(server, figure, context, box()) or fallback
        try:
            return self._gradients.ink(server, context, box)
        except LookupError:
            return fallback

    def _pattern(self, element: Element, figure: Figure, context: Context, box: Box) -> Group | None:
        source = self._source
        given, holder, matrix = gradients.template_of(source, element, ("pattern",), lambda child: True)
        if given.get("patternUnits") == "userSpaceOnUse":
            cell = source.box(given, context)
        elif has_area(cell := source.box(given, context.in_unit_square())):
            cell = from_unit_square(box).box(cell)
        if not has_area(cell) or not is_invertible(matrix):
            return None
        placing = Affine.shift(cell.x0, cell.y0)
        if view_box := source.view_box(given):
            placing = source.alignment(given).matrix(view_box, cell)
        elif given.get("patternContentUnits") == "objectBoundingBox":
            placing = placing @ Affine(a=box.width, d=box.height)
        if source.style_in_place(element).overflow in SHOWS_OVERFLOW:
            source.remarks.leave_out("what overflows a pattern's tile")
        tile = Group((self._definition(holder, context),), placing)
        reach = figure.pen.width * figure.pen.miter_limit if figure.pen else 0
        return Group((Tiling(tile, cell, matrix.inverse().box(box.padded(reach))),), matrix)

    def _marked(self, element: Element, contours: tuple[Contour, ...], context: Context) -> list[Part]:
        style = context.style
        if element.tag not in markers.TAGS or not (style.marker_start or style.marker_mid or style.marker_end):
            return []
        if style.marker_mid and re.search("[Aa]", element.get("d", "")):
            self._source.remarks.leave_out("the exact places of markers along arcs")
        self._markers.spend(sum(len(each.points) for each in contours) if style.marker_mid else 1)
        first, *middle, last = markers.vertices(contours if style.marker_mid else [contours[0], contours[-1]])
        return [
            *self._marks(style.marker_start, [first], context, is_start=True),
            *self._marks(style.marker_mid, middle, context, is_start=False),
            *self._marks(style.marker_end, [last], context, is_start=False),
        ]

    def _marks(
        self, reference: Reference | None, places: list[markers.Vertex], context: Context, is_start: bool
    ) -> list[Part]:
        source = self._source
        if not reference or (element := source.find(reference.address, "marker")) is None:
            return []
        given, mark = element.attrib, self._mark(element, context)
        scale = 1 if given.get("markerUnits") == "userSpaceOnUse" else context.pixels(context.style.stroke_width)
        follows = given.get("orient") in ("auto", "auto-start-reverse")
        turn = 0.0 if follows else source.value(given, "orient", syntax.angle, 0.0)
        turn += 180 if is_start and given.get("orient") == "auto-start-reverse" else 0
        return [
            Group((mark,), Affine.shift(at.real, at.imag) @ Affine.turn(turn + follows * degrees, scale, scale))
            for at, degrees in places
        ]

    def _mark(self, element: Element, context: Context) -> Group:
        """A marker, with its reference point at the origin."""
        source, given = self._source, element.attrib
        size = source.point(given, "markerWidth", "markerHeight", context, "3")
        if not has_area(port := Box(0, 0, size.real, size.imag)):
            return Group()
        seen = source.view_box(given) or port
        inner = context.passing_on_paints()._replace(viewport=Size(seen.width, seen.height))
        placed = Group((self._definition(element, inner),), source.alignment(given).matrix(seen, port))
        anchor = source.point(given, "refX", "refY", inner)
        x, y = placed.matrix(anchor.real, anchor.imag)
        shows_all = source.style_in_place(element).overflow in SHOWS_OVERFLOW
        return Group((placed if shows_all else cropped([placed], port),), Affine.shift(-x, -y))


def _length(contours: tuple[Contour, ...]) -> float:
    box = box_of(contours)
    flat = (each.flattened(LENGTH_TOLERANCE * (box.width + box.height or 1)) for each in contours)
    return float(sum(np.abs(np.diff(each.points, append=each.points[: int(each.closed)])).sum() for each in flat))
