"""The look of every escape-time fractal: its parameters, and how those become samples and colours."""

import cmath
import functools
import math
from dataclasses import KW_ONLY
from typing import Literal, Self

import fiddlehead as fh
from fiddlehead_julia import escapes, leveling, limits
from fiddlehead_julia.coloring import shading
from fiddlehead_julia.coloring.coloring import (
    Coloring,
    Leveled,
    OrbitSamples,
    SampleRequest,
    ShaderSettings,
    ToneCurve,
    has_pattern,
)
from fiddlehead_julia.coloring.curves import Count, Distance
from fiddlehead_julia.coloring.depth import Depth, Stripes, Trap
from fiddlehead_julia.deep.reference import Exact
from fiddlehead_julia.escapes import Iterate
from fiddlehead_julia.sampling import Sampler

USUAL_HALO = 2.5
MOST_CONTRAST = 1e6
GROWTH_EASE = 1.4  # growth raises the limit by equal factors, with a slow start
THINNEST_LINE = 0.6  # pixels
SUN = cmath.rect(1, math.radians(125))  # on the screen
_NEUTRAL_LOOKS = {"palette": ["white"], "inside": None, "contrast": 1, "posterize": 0, "stroke_width": 1, "relief": 0}
LOOKS = tuple(_NEUTRAL_LOOKS)

BUILT_IN: dict[str, type[Coloring]] = {each.name: each for each in (Leveled, Depth, Stripes, Trap, Count, Distance)}
# Given by name, these stay text, since scripts compare them as such.
ColoringName = Literal["leveled", "depth", "stripes", "trap", "count", "distance"]
COLORING_DOC = "What picks a point's colour."


def _shows_areas(generator: "EscapeTime") -> bool:
    return generator.style in ("smooth", "bands")


def has_colors(generator: "EscapeTime") -> bool:
    return generator.style != "filled"


def coloring_of(generator: "EscapeTime") -> Coloring:
    """Lines have no room for a pattern, so they are levelled. So is a name that a subclass has added for itself."""
    given = generator.coloring
    coloring = BUILT_IN.get(given, Leveled)() if isinstance(given, str) else given
    return Leveled() if has_pattern(coloring) and not _shows_areas(generator) else coloring


def _has_curve(generator: "EscapeTime") -> bool:
    return has_colors(generator) and "curve" in coloring_of(generator).uses


class EscapeTime(fh.Generator):
    """Points coloured by how long their orbits take to escape. Subclass it, and give `bounds` and `escapes_around`.

    The styles, colourings, relief, anti-aliasing and growth of Julia sets come with it.

    >>> import numpy as np
    >>> class Doubling(EscapeTime):
    ...     def bounds(self):
    ...         return fh.Box(-1, -1, 1, 1)
    ...     def escapes_around(self, center, exponent, *, smooth=True, gather=0):
    ...         return lambda x, y: Escapes(-np.log2(abs(complex(*center) + (x + 1j * y) * 2.0**exponent)))
    """

    _: KW_ONLY
    max_iter: fh.Lenient[int] = fh.param(
        limits.USUAL_LIMIT,
        ge=1,
        le=limits.MOST_LIMIT,
        tween="geometric",
        doc="Steps after which a point counts as inside.",
    )
    style: Literal["smooth", "bands", "filled", "border"] = fh.param("smooth", doc="How the set is shown.")
    coloring: fh.Lenient[ColoringName | Coloring] = fh.param("leveled", doc=COLORING_DOC, applies=has_colors)
    curve: Literal["linear", "square-root", "cube-root", "fourth-root", "log", "ln", "log-log", "arctangent"] = (
        fh.param(
            "linear",
            doc="The function that is applied when coloring is count or distance. The log is ln(1 + n).",
            applies=_has_curve,
        )
    )
    posterize: int = fh.param(
        0, ge=0, le=1024, doc="Along a curve, cuts the palette into so many flat colours; 0 blends.", applies=_has_curve
    )
    palette: fh.Palette = fh.param("nebula", doc="The colours, from quick escape to slow.")
    inside: fh.Lenient[fh.Color | None] = fh.param(
        "#05060f", doc="The colour of what never escapes, in the smooth and bands styles.", applies=_shows_areas
    )
    color_inside: bool = fh.param(
        False, doc="Colour the inside from the palette, by how near its orbits come to 0.", applies=_shows_areas
    )
    relief: float = fh.param(0, ge=0, le=1, doc="How strongly the slopes around the set are lit.", applies=_shows_areas)
    fill_frame: bool = fh.param(
        False, doc="Colour the whole frame, rather than fade out around the set.", applies=_shows_areas
    )
    contrast: float = fh.param(
        1,
        gt=0,
        le=MOST_CONTRAST,
        tween="geometric",
        doc="How fast the colours run through the palette.",
        applies=has_colors,
    )
    stroke_width: float = fh.param(
        2, gt=0, le=100, doc="The border's width, at 1080 lines.", applies=lambda each: each.style == "border"
    )
    antialias: fh.Lenient[int] = fh.param(
        3, ge=1, le=8, doc="Samples along each side of a pixel, at edges; 1 is one sample a pixel."
    )
    location: fh.Location | None = fh.param(None, tween="switch", doc="The view that it opens with.")

    def escapes_around(self, center: Exact, exponent: int, *, smooth: bool = True, gather: int = 0) -> Iterate:
        """A function from arrays x and y to the `Escapes` of the points center + (x, y) × 2**exponent.

        It is called from several threads, and must not depend on the parameters of the look. Counts are whole unless
        they are to be `smooth`. A `gather` other than 0 is for `gathered`, at each step.
        """
        raise NotImplementedError

    def halo(self) -> float:
        """The count at which colour starts to fade in, unless it fills the frame."""
        return USUAL_HALO

    def grown(self, fraction: float) -> Self:
        first = min(self.max_iter, limits.GROWTH_START)
        limit = round(first * (self.max_iter / first) ** (fraction**GROWTH_EASE))
        return self.replace(check=False, max_iter=fh.Auto(limit) if isinstance(self.max_iter, fh.Auto) else limit)

    def draw(self, canvas: fh.Canvas) -> None:
        coloring, request, look = coloring_of(self), self._request(canvas), self._look(canvas)
        edge_look = look if "curve" in coloring.uses else look._replace(contrast=1.0)
        is_even = "normal" not in request.channels and (coloring.is_even or not request.coloring)
        has_detail = canvas.deep_field(
            self._sampler(request),
            functools.partial(shading.shade, coloring, look, request),
            channels=len(request.channels),
            palette=self.palette,
            inside=self.inside,
            antialias=self.antialias,
            symmetric=self._is_even and is_even,
            fill_frame=not self._keeps_to_bounds,
            looks=LOOKS,
            edge_shader=functools.partial(shading.shade, coloring, edge_look, request),
        )
        if not has_detail:
            self._explain_blank(canvas)

    # The Julia and Mandelbrot sets know better than these four.

    def _sampler(self, request: SampleRequest) -> Sampler:
        """It stays equal while only the look changes."""
        unstyled = self.replace(check=False, **_NEUTRAL_LOOKS)
        return functools.partial(escapes.sampler, _escapes_around, unstyled, request)

    @property
    def _is_even(self) -> bool:
        return False

    @property
    def _keeps_to_bounds(self) -> bool:
        return False

    def _explain_blank(self, canvas: fh.Canvas) -> None:
        pass

    def _request(self, canvas: fh.Canvas) -> SampleRequest:
        """No more than the look needs, since plain counts are several times quicker."""
        coloring, nearest = coloring_of(self), self.color_inside and _shows_areas(self)
        wanted = {"counts", *coloring.channels(self, canvas)}
        if unknown := wanted - set(OrbitSamples._fields[:-1]):
            raise fh.FiddleheadError(f"{coloring.name}: {min(unknown)!r} is not remainder, distance or normal")
        if self.relief > 0 and _shows_areas(self):
            wanted.add("normal")
        if "normal" in wanted or not _shows_areas(self):
            wanted.add("distance")
        if has_pattern(coloring) or nearest:
            wanted.add("pattern")
        channels = tuple(name for name in OrbitSamples._fields if name in wanted)
        return SampleRequest(channels, self.style != "bands", coloring if has_pattern(coloring) else None, nearest)

    def _look(self, canvas: fh.Canvas) -> ShaderSettings:
        own_share, levels = coloring_of(self).own_share(self, canvas), ToneCurve()
        if own_share < 1:
            probe = leveling.probe_of(canvas, self.bounds())
            levels = canvas.cached(leveling.levels, probe, self._sampler(leveling.REQUEST), self.halo())
        stroke = self.stroke_width if self.style == "border" else 1
        return ShaderSettings(
            style=self.style,
            curve=self.curve,
            contrast=self.contrast,
            posterize=self.posterize,
            cyclic=self.palette.cyclic,
            levels=levels,
            own_share=own_share,
            halo=None if self.fill_frame else float(self.halo()),
            log_unit=math.log2(canvas.line_unit / canvas.frame_size[1]) - canvas.depth,
            line_width=max(stroke, THINNEST_LINE * canvas.pixel_size / canvas.line_unit),
            sun=self.relief * canvas.direction(SUN) if self.relief else 0j,
            colors_inside=self.color_inside,
        )


def _escapes_around(generator: EscapeTime, center: Exact, exponent: int, smooth: bool, gather: int) -> Iterate:
    return generator.escapes_around(center, exponent, smooth=smooth, gather=gather)
