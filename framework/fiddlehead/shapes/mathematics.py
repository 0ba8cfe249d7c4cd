"""A formula, as a generator."""

from dataclasses import KW_ONLY
from typing import Self

from fiddlehead import values
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.maths.geometry import Box
from fiddlehead.palette.gradient import Gradient, Paint, faded
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.latex.typesetting import Sign, find_term, typeset
from fiddlehead.shapes.term_colors import TermColors

OVERLAP = 4  # signs that are being written at once
TRACING = 0.6  # of a sign's time goes to its outline, and the rest to filling it
PEN_WIDTH = 0.018  # at size 1


class Math(Shape):
    """A formula in LaTeX's notation, centred on the origin. It needs no TeX, and writes itself under `grow()`.

    >>> fh.Math(r"\\frac{a}{b}").bounds().height > fh.Math("a/b").bounds().height
    True
    >>> fh.Math("z^2 + c", colors={"c": "gold"}).bounds() == fh.Math("z^2 + c").bounds()
    True
    """

    text: str = param("z_{n+1} = z_n^2 + c", doc="The formula, without its dollar signs.")
    size: float = param(1, ge=0, doc="The font's size.")
    fill: Lenient[Paint] = param("white", doc="The colour, or a gradient, of what has no \\color.")
    _: KW_ONLY
    progress: float = param(1, ge=0, le=1, doc="How much has been written; grow() moves it.")
    colors: Lenient[TermColors] = param(None, doc="A colour for each of some terms, such as 'c: gold, z^2: teal'.")

    def check(self) -> None:
        typeset(self.text)
        for term, _ in self.colors.items:
            if not values.named("colors", lambda given: find_term(given, self.text), term):
                raise FiddleheadError(f"colors: the term {shown(term)} is not in the formula {shown(self.text)}")

    def bounds(self) -> Box:
        return Box(*(side * self.size for side in typeset(self.text).box))

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def draw(self, canvas: Canvas) -> None:
        signs = typeset(self.text).signs
        reached = self.progress * (len(signs) - 1 + OVERLAP)
        for number, sign in enumerate(signs):
            if reached > number:
                self._draw_sign(canvas, sign, min((reached - number) / OVERLAP, 1))

    def _paint(self, sign: Sign) -> Color | Gradient:
        return self.colors.paint(lambda term: sign.element in find_term(term, self.text), sign.color or self.fill)

    def _draw_sign(self, canvas: Canvas, sign: Sign, written: float) -> None:
        points, paint, unit = sign.points * self.size, self._paint(sign), self.size / canvas.line_unit
        if sign.line_width:
            canvas.path(points, stroke=paint, stroke_width=sign.line_width * unit, part=(0, written))
            return
        filled = max(0.0, (written - TRACING) / (1 - TRACING))
        if filled:
            canvas.path(points, fill=faded(paint, filled), closed=True)
        if filled < 1:
            traced = min(written / TRACING, 1)
            canvas.path(points, stroke=paint, stroke_width=PEN_WIDTH * (1 - filled) * unit, part=(0, traced))
