"""Contours, with how they are filled and stroked."""

from typing import Any, Literal, NamedTuple

import cairo

from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.canvas.viewport import cairo_matrix
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine

FillRule = Literal["nonzero", "evenodd"]
Cap = Literal["butt", "round", "square"]
Join = Literal["miter", "round", "bevel"]
Spread = Literal["pad", "reflect", "repeat"]

FILL_RULES: dict[FillRule, cairo.FillRule] = {"nonzero": cairo.FILL_RULE_WINDING, "evenodd": cairo.FILL_RULE_EVEN_ODD}
CAPS: dict[Cap, cairo.LineCap] = {
    "butt": cairo.LINE_CAP_BUTT,
    "round": cairo.LINE_CAP_ROUND,
    "square": cairo.LINE_CAP_SQUARE,
}
JOINS: dict[Join, cairo.LineJoin] = {
    "miter": cairo.LINE_JOIN_MITER,
    "round": cairo.LINE_JOIN_ROUND,
    "bevel": cairo.LINE_JOIN_BEVEL,
}
SPREADS: dict[Spread, cairo.Extend] = {
    "pad": cairo.EXTEND_PAD,
    "reflect": cairo.EXTEND_REFLECT,
    "repeat": cairo.EXTEND_REPEAT,
}


class Stop(NamedTuple):
    offset: float
    red: float
    green: float
    blue: float
    alpha: float


class Shading(NamedTuple):
    """A gradient from one point to another or, given their `radii`, from one circle to another. It mixes in sRGB."""

    start: complex
    end: complex
    stops: tuple[Stop, ...]
    radii: tuple[float, float] | None = None
    spread: Spread = "pad"
    matrix: Affine = Affine()  # to its figure's coordinates

    @classmethod
    def of(cls, pattern: Any) -> "Shading":
        """From one of cairo's gradients."""
        if isinstance(pattern, cairo.RadialGradient):
            x0, y0, first, x1, y1, last = pattern.get_radial_circles()
            radii = first, last
        else:
            (x0, y0, x1, y1), radii = pattern.get_linear_points(), None
        stops = tuple(Stop(*each) for each in pattern.get_color_stops_rgba())
        spread: Spread = next((name for name, extend in SPREADS.items() if extend == pattern.get_extend()), "pad")
        return cls(complex(x0, y0), complex(x1, y1), stops, radii, spread, affine_of(pattern.get_matrix()).inverse())

    def pattern(self, placing: Affine) -> cairo.Pattern:
        """`placing` takes its figure's coordinates to the context's."""
        start, end = (self.start.real, self.start.imag), (self.end.real, self.end.imag)
        pattern: cairo.Gradient = (
            cairo.RadialGradient(*start, self.radii[0], *end, self.radii[1])
            if self.radii
            else cairo.LinearGradient(*start, *end)
        )
        for stop in self.stops:
            pattern.add_color_stop_rgba(*stop)
        pattern.set_extend(SPREADS[self.spread])
        pattern.set_matrix(cairo_matrix((placing @ self.matrix).inverse()))
        return pattern


Ink = Color | Shading


class Pen(NamedTuple):
    """Its lengths are in its figure's coordinates."""

    ink: Ink
    width: float
    cap: Cap = "round"
    join: Join = "round"
    miter_limit: float = 4.0
    dashes: tuple[float, ...] = ()
    dash_offset: float = 0.0
    stretches: bool = True  # with its figure, as in an SVG; if not, the line is equally wide every way on the screen

    def scaled(self, factor: float) -> "Pen":
        dashes = tuple(factor * each for each in self.dashes)
        return self._replace(width=factor * self.width, dashes=dashes, dash_offset=factor * self.dash_offset)


class Figure(NamedTuple):
    """It is filled, and then stroked."""

    contours: tuple[Contour, ...]
    fill: Ink | None = None
    pen: Pen | None = None
    fill_rule: FillRule = "nonzero"
    matrix: Affine = Affine()  # to the generator's coordinates


def affine_of(matrix: Any) -> Affine:
    """From cairo's."""
    a, c, b, d, e, f = matrix
    return Affine(a, b, c, d, e, f)


def thinned(ink: Ink, opacity: float) -> Ink:
    if opacity == 1:
        return ink
    if isinstance(ink, Shading):
        return ink._replace(stops=tuple(stop._replace(alpha=opacity * stop.alpha) for stop in ink.stops))
    return Color((*map(float, ink[:3]), float(opacity * ink[3])))


def moved(ink: Ink, matrix: Affine) -> Ink:
    return ink._replace(matrix=matrix @ ink.matrix) if isinstance(ink, Shading) else ink
