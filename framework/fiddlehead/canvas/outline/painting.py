"""Draws figures, at any zoom."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import Any

import cairo
import numpy as np

from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.outline.contour import Contour, bends, transformed
from fiddlehead.canvas.outline.figure import CAPS, FILL_RULES, JOINS, Figure, Ink, Pen, Shading
from fiddlehead.canvas.outline.recording import Recording
from fiddlehead.canvas.vector import paths
from fiddlehead.canvas.viewport import cairo_matrix
from fiddlehead.color import Color
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box, as_points, overlap

# In pixels.
NEAR = 20_000  # from the surface; a figure that reaches further is flattened and cut, since cairo's numbers overflow
FLATNESS = 0.05
SHORTEST_DASHES = 0.05  # a pattern that repeats more often is drawn as a solid line
WIDEST = 1_000_000  # half a stroke
MOST_HALVINGS = 60
STEEPEST_PATTERN = 16_000  # of its own units in one pixel

_FIRST_HALF = np.array([(8, 4, 2, 1), (0, 4, 4, 3), (0, 0, 2, 3), (0, 0, 0, 1)]) / 8  # of a cubic, by de Casteljau


def draw_figure(drawing: Drawing, figure: Figure) -> None:
    if isinstance(drawing, Recording):
        drawing.add(figure)
        return
    placed = _Placed(drawing, figure)
    if not placed.is_seen:
        return
    drawing.count_shape()
    with drawing.in_pixels() as context:
        context.new_path()
        if figure.fill is not None:
            placed.add_area(context)
            _set_ink(context, figure.fill, placed.matrix)
            context.fill_preserve()
        if figure.pen and figure.pen.width > 0:
            placed.stroke(context, figure.pen)
        context.new_path()


@contextlib.contextmanager
def grouped(drawing: Drawing, opacity: float = 1.0, clip: Sequence[Figure] | None = None) -> Iterator[None]:
    """What is drawn meanwhile fades as one picture, and shows only within the clip's figures, taken together."""
    if isinstance(drawing, Recording):
        with drawing.group(opacity, clip):
            yield
        return
    context, is_mask = drawing.context, clip is not None and len(clip) > 1
    context.save()
    try:
        if clip is not None and not is_mask:
            _clip(drawing, clip)
        if opacity == 1 and not is_mask:
            yield
            return
        context.push_group()
        try:
            yield
        finally:
            picture = context.pop_group()
        if is_mask:  # cairo's clips can only be intersected
            context.push_group()
            for figure in clip or ():
                draw_figure(drawing, figure._replace(fill=Color("white"), pen=None))
            mask = context.pop_group()
            context.push_group()
            context.set_source(picture)
            context.mask(mask)
            picture = context.pop_group()
        context.set_source(picture)
        context.paint_with_alpha(opacity)
    finally:
        context.restore()


def _clip(drawing: Drawing, figures: Sequence[Figure]) -> None:
    context, matrix = drawing.context, drawing.context.get_matrix()
    context.identity_matrix()
    context.new_path()
    for figure in figures:
        if (placed := _Placed(drawing, figure._replace(pen=None))).is_seen:
            placed.add_area(context)
    context.clip()
    context.set_matrix(matrix)


def can_place_pattern(to_pixels: Affine) -> bool:
    """Where a pattern is squeezed too far, cairo fails, and may then fail in every later drawing."""
    return 0 < to_pixels.scale < math.inf and max(map(abs, to_pixels.inverse()[:4])) < STEEPEST_PATTERN


def _set_ink(context: cairo.Context[Any], ink: Ink, placing: Affine) -> None:
    if not isinstance(ink, Shading):
        context.set_source_rgba(*ink)
    elif can_place_pattern(placing @ ink.matrix):
        context.set_source(ink.pattern(placing))
    else:
        context.set_source_rgba(*ink.stops[-1][1:])


class _Placed:
    """A figure in pixels."""

    def __init__(self, drawing: Drawing, figure: Figure) -> None:
        view, pen = drawing.view, figure.pen
        self.matrix, self._rule = view.matrix @ figure.matrix, FILL_RULES[figure.fill_rule]
        self.is_seen = bool(figure.contours) and 0 < self.matrix.scale < math.inf
        if not self.is_seen:
            return
        to_center = Affine.shift(-view.origin[0], -view.origin[1]) @ figure.matrix
        points = np.concatenate([each.points for each in figure.contours])
        pixels = transformed(transformed(points, to_center), view.offsets)
        ends = np.cumsum([len(each.points) for each in figure.contours]).tolist()
        self._contours = [
            each._replace(points=pixels[end - len(each.points) : end])
            for each, end in zip(figure.contours, ends, strict=True)
        ]
        reach = pen.width * math.hypot(*self.matrix[:4]) * (pen.miter_limit if pen.join == "miter" else 1) if pen else 0
        box, self._window = Box.around(pixels), Box(0, 0, *view.size).padded(2 + min(reach, WIDEST))
        self.is_seen = overlap(box.padded(1), self._window)
        self._is_near = self._window.padded(NEAR).union(box) == self._window.padded(NEAR)

    def add_area(self, context: cairo.Context[Any]) -> None:
        context.set_fill_rule(self._rule)
        for contour in self._contours:
            if self._is_near:
                _add_contour(context, contour)
            else:
                paths.add_path(context, self._flattened(contour), self._window, closed=True)

    def stroke(self, context: cairo.Context[Any], pen: Pen) -> None:
        """The context may already hold the area."""
        scale, is_dashed = self.matrix.scale, sum(pen.dashes) * self.matrix.scale > SHORTEST_DASHES
        pen = pen.scaled(scale)
        _set_ink(context, pen.ink, self.matrix)
        context.set_line_cap(CAPS[pen.cap])
        context.set_line_join(JOINS[pen.join])
        context.set_miter_limit(pen.miter_limit)
        context.set_line_width(min(pen.width, 2 * WIDEST))
        nib = cairo_matrix(Affine(*(entry / scale for entry in self.matrix[:4])) if pen.stretches else Affine())

        def stroke_from(distance: float) -> None:
            context.set_matrix(nib)
            context.set_dash(pen.dashes if is_dashed else (), pen.dash_offset + distance)
            context.stroke()
            context.identity_matrix()

        if self._is_near:
            if not context.has_current_point():
                self.add_area(context)
            stroke_from(0)
            return
        context.new_path()
        for contour in self._contours:
            for subpath in paths.subpaths(self._flattened(contour), self._window, contour.closed, is_dashed):
                paths.add_subpath(context, subpath)
                if is_dashed:
                    stroke_from(subpath.distance)
        stroke_from(0)

    def _flattened(self, contour: Contour) -> Array:
        """Curves are halved until they are flat, but only where they may be seen."""
        if not contour.curved:
            return as_points(contour.points)
        cubics, (x0, y0, x1, y1) = contour.cubics, self._window
        for _ in range(MOST_HALVINGS):
            x, y = cubics.real, cubics.imag
            is_seen = (x.max(1) > x0) & (x.min(1) < x1) & (y.max(1) > y0) & (y.min(1) < y1)
            is_bent = is_seen & (bends(cubics) > FLATNESS)
            if not is_bent.any():
                break
            first = np.cumsum(1 + is_bent) - 1 - is_bent
            halved = np.repeat(cubics, 1 + is_bent, axis=0)
            halved[first[is_bent]] = cubics[is_bent] @ _FIRST_HALF
            halved[first[is_bent] + 1] = cubics[is_bent] @ _FIRST_HALF[::-1, ::-1]
            cubics = halved
        return as_points(np.append(cubics[:, 0], contour.points[-1]))


def _add_contour(context: cairo.Context[Any], contour: Contour) -> None:
    context.move_to(contour.points[0].real, contour.points[0].imag)
    add = context.curve_to if contour.curved else context.line_to
    for coordinates in as_points(contour.points[1:]).reshape(-1, 6 if contour.curved else 2).tolist():
        add(*coordinates)
    if contour.closed:
        context.close_path()
