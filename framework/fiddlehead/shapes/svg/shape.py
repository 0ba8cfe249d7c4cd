"""An SVG file, as a generator."""

from __future__ import annotations

import functools
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING

import numpy as np

from fiddlehead.canvas.canvas import Canvas, drawing_of
from fiddlehead.canvas.outline.figure import Shading
from fiddlehead.errors import notice
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.palette.gradient import Gradient, Paint, cairo_pattern
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.file import File
from fiddlehead.shapes.image import picture_box

if TYPE_CHECKING:
    from fiddlehead.shapes.svg.document import Document


class SVG(Shape):
    """A drawing from an SVG file, around the origin. Its bounds are the file's view box.

    >>> fh.SVG(b'<svg viewBox="0 0 20 10"><circle cx="10" cy="5" r="4" fill="gold"/></svg>', height=4).bounds()
    Box(x0=-4.0, y0=-2.0, x1=4.0, y1=2.0)
    """

    source: Lenient[File] = param(doc="An .svg or .svgz file, or its bytes.")
    height: float = param(1, gt=0, doc="The height of the view box; the width follows.")
    _: KW_ONLY
    fill: Lenient[Paint | None] = param(None, doc="A colour or a gradient for all its shapes, instead of their own.")

    def check(self) -> None:
        if remarks := self._document.remarks:
            notice(f"svg: {remarks}")

    @functools.cached_property
    def _document(self) -> Document:
        from fiddlehead.shapes.svg.document import document_of

        return document_of(self.source)

    def bounds(self) -> Box:
        return picture_box(self._document.aspect, self.height)

    def draw(self, canvas: Canvas) -> None:
        from fiddlehead.shapes.svg.rendering import draw_group

        fill = Shading.of(cairo_pattern(self.fill, self.bounds())) if isinstance(self.fill, Gradient) else self.fill
        with np.errstate(all="ignore"):
            draw_group(drawing_of(canvas), self._document.content, Affine(a=self.height, d=self.height), fill)


def is_dark(generator: object) -> bool:
    """Whether it is an SVG of which much would be lost on a dark background."""
    if not isinstance(generator, SVG):
        return False
    from fiddlehead.shapes.svg.contrast import has_dark_edges

    return has_dark_edges(generator.draw, generator.bounds())
