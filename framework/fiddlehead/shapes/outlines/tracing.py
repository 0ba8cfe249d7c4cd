"""An outline that draws itself."""

from typing import NamedTuple

import numpy as np

from fiddlehead.canvas.canvas import Canvas, drawing_of
from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.canvas.outline.figure import Figure, Pen
from fiddlehead.canvas.outline.painting import draw_figure
from fiddlehead.canvas.vector.paths import part_of
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.maths.geometry import Box, as_points
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.outlines.outline import line_unit_of, outline_of

PEN_WIDTH = 3.5  # at 1080 lines, around what has no stroke of its own
WIDEST_SHARE = 1 / 25  # of a region's longer side, so that small letters stay open
OVERLAP = 0.35  # the share of the time for which each contour of a filled shape is being drawn, besides its own share


class _Stroke(NamedTuple):
    figure: Figure
    start: float  # as shares of the trace
    end: float


class Trace(Shape):
    """A generator's outline, as far as it has been drawn."""

    source: Generator = param()
    progress: float = param(1)

    def bounds(self) -> Box:
        return bounds_of(self.source, self.source.name)

    def draw(self, canvas: Canvas) -> None:
        for figure, start, end in canvas.cached(_strokes, self.source, line_unit_of(canvas)):
            if self.progress >= end and self.progress > 0:
                draw_figure(drawing_of(canvas), figure)
            elif self.progress > start:
                (contour,) = figure.contours
                part = part_of(as_points(contour.points), (0, (self.progress - start) / (end - start)), contour.closed)
                if len(part.points):
                    draw_figure(drawing_of(canvas), figure._replace(contours=(Contour(part.points @ [1, 1j]),)))


def _strokes(source: Generator, line_unit: float) -> list[_Stroke]:
    """One after another, each for a time in proportion to its length."""
    outline, lines = outline_of(source, line_unit), list[Figure]()
    for figure in outline.figures:
        for region in [each for each in figure if each.pen] or figure:
            width = min(PEN_WIDTH * line_unit, WIDEST_SHARE * max(region.box.width, region.box.height))
            pen = Pen(region.fill, width, stretches=False) if region.fill and not region.pen else region.pen
            lines += [Figure((each,), pen=pen) for each in (region.boundary, *region.holes)]
    overlap = OVERLAP if outline.has_fills else 0.0
    reached = np.cumsum([0, *(_length(each.contours[0]) for each in lines)])
    shares = reached / (reached[-1] or 1) * (1 - overlap)
    return list(map(_Stroke, lines, shares.tolist(), (shares[1:] + overlap).tolist()))


def _length(contour: Contour) -> float:
    points = np.append(contour.points, contour.points[0]) if contour.closed else contour.points
    return float(np.abs(np.diff(points)).sum())
