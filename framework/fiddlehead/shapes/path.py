"""A path of lines and curves, as a generator."""

import functools
from dataclasses import KW_ONLY
from typing import Any, Self

import numpy as np

from fiddlehead import limits, values
from fiddlehead.canvas.canvas import Canvas, drawing_of
from fiddlehead.canvas.outline import path_data
from fiddlehead.canvas.outline.contour import Contour, box_of
from fiddlehead.canvas.outline.figure import Cap, Figure, FillRule, Ink, Join, Pen, Shading
from fiddlehead.canvas.outline.painting import draw_figure
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.generator import bounds_of
from fiddlehead.maths.geometry import Box
from fiddlehead.palette.gradient import Gradient, Paint, cairo_pattern
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape

MITER_LIMIT = 10
LEAF = "M0 -1 C1.1 -0.5 0.7 0.5 0 1.2 C-0.7 0.5 -1.1 -0.5 0 -1 Z M0 -0.6 Q-0.2 0 0 0.6 Q0.2 0 0 -0.6 Z"


class PathData:
    """Contours, from SVG's notation or from lists of points."""

    def __init__(self, given: Any) -> None:
        if isinstance(given, str):
            limits.check(len(given), limits.FILE_BYTES, "characters in a path")
            self.contours = path_data.read(given)
        else:
            self.contours = _polygons(given)
        if not self.contours:
            raise FiddleheadError(f"{shown(given)} has no line or curve")
        if isinstance(given, str):
            self.text = given

    @functools.cached_property
    def text(self) -> str:
        return " ".join(map(_written, self.contours))

    @functools.cached_property
    def _identity(self) -> tuple[Any, ...]:
        return tuple((each.points.tobytes(), each.closed, each.curved) for each in self.contours)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PathData) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __getstate__(self) -> dict[str, Any]:
        return {"contours": self.contours}

    def __repr__(self) -> str:
        return repr(self.text)

    def to_json(self) -> str:
        return self.text

    def mix(self, other: Self, fraction: float) -> Any:
        """Point by point, between two that have the same commands."""
        if [(len(points), *kind) for points, *kind in self.contours] != [
            (len(points), *kind) for points, *kind in other.contours
        ]:
            return NotImplemented
        between = object.__new__(PathData)
        between.contours = tuple(
            start._replace(points=start.points + (end.points - start.points) * fraction)
            for start, end in zip(self.contours, other.contours, strict=True)
        )
        return between


def _polygons(given: Any) -> tuple[Contour, ...]:
    def corners(points: Any) -> Contour:
        return Contour(np.array([values.complex_number(point) for point in values.plain(points)]), closed=True)

    try:
        try:
            contours = [corners(given)]
        except FiddleheadError:
            contours = list(map(corners, given))
    except (FiddleheadError, TypeError):
        raise FiddleheadError(f'{shown(given)} must be text such as "M0 0 L1 1", or lists of points') from None
    return tuple(each for each in contours if len(each.points) > 1)


def _written(contour: Contour) -> str:
    first, *rest = (f"{point.real!r} {point.imag!r}" for point in contour.points.tolist())
    return f"M{first} {'C' if contour.curved else 'L'}{' '.join(rest)}{' Z' * contour.closed}"


class Path(Shape):
    """Lines and curves in SVG's notation, with y up; or closed lists of points. A contour inside another can be a hole.

    With no `fill` and no `stroke`, a closed path is filled with white, and an open one is drawn as a white line.

    >>> fh.Path("M0 0 C1 2 3 2 4 0 Z").bounds()
    Box(x0=0.0, y0=0.0, x1=4.0, y1=1.5)
    """

    data: Lenient[PathData] = param(LEAF, doc="Commands such as 'M0 0 L1 1 Q2 0 3 1 Z', or lists of points.")
    fill: Lenient[Paint | None] = param(None, doc="The colour or gradient inside.")
    stroke: Lenient[Paint | None] = param(None, doc="The colour or gradient of the line.")
    stroke_width: float = param(3, ge=0, le=1000, doc="Line width, in the pixels of a 1080-line frame.")
    _: KW_ONLY
    fill_rule: FillRule = param(
        "nonzero", doc="With evenodd, a contour inside another is a hole whichever way it runs."
    )
    dashes: Lenient[tuple[float, ...]] = param((), ge=0, le=1e6, doc="Lengths of dash and gap in turn, like the width.")
    dash_offset: float = param(0, ge=-1e9, le=1e9, doc="How far into the dashes the line starts.")
    cap: Cap = param("round", doc="The shape of the line's ends.")
    join: Join = param("round", doc="The shape of its corners.")

    def bounds(self) -> Box:
        return box_of(self.data.contours)

    def draw(self, canvas: Canvas) -> None:
        fill, stroke, pen = self.fill, self.stroke, None
        if fill is None and stroke is None:
            is_closed = all(each.closed for each in self.data.contours)
            fill, stroke = (Color("white"), None) if is_closed else (None, Color("white"))
        if stroke is not None:
            pen = Pen(self._ink(stroke), self.stroke_width, self.cap, self.join, MITER_LIMIT, stretches=False)
            pen = pen._replace(dashes=self.dashes, dash_offset=self.dash_offset).scaled(canvas.line_unit)
        figure = Figure(self.data.contours, None if fill is None else self._ink(fill), pen, self.fill_rule)
        draw_figure(drawing_of(canvas), figure)

    def _ink(self, paint: Color | Gradient) -> Ink:
        return Shading.of(cairo_pattern(paint, bounds_of(self, self.name))) if isinstance(paint, Gradient) else paint
