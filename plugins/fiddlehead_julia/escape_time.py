"""What the Julia and Mandelbrot generators share: their parameters, and how those become samples and a look."""

import cmath
import functools
import math
import warnings
from dataclasses import KW_ONLY
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

import fiddlehead as fh
from fiddlehead_julia import discs, kernels, leveling, limits, sampling, shading
from fiddlehead_julia.discs import Disc, Dynamics
from fiddlehead_julia.dynamics import NO_DISC, Map, trap
from fiddlehead_julia.kernels import Array, Rule
from fiddlehead_julia.reference import ZERO, Exact

LARGEST_BAILOUT = 1e8  # its 16th power, squared, is still finite
BANDS_HALO, SMOOTH_HALO = 1.0, 2.5  # the counts at which colour starts to fade in
LARGE_C = 1.2
GROWTH_EASE = 1.4  # growth raises the limit by equal factors, with a slow start
THINNEST_LINE = 0.6  # pixels
DEPTH_START, DEPTH_SPAN = 1.0, 5.0  # colours by depth take over from this `canvas.depth`, over so many doublings
LARGE_COUNTS_DEPTH = 12  # past it, the least count in a view may be too large for single precision
SUN = cmath.rect(1, math.radians(125))  # on the screen
LOOKS = ("palette", "inside", "contrast", "stroke_width", "relief")
_PATTERNS = {"stripes": kernels.STRIPES, "trap": kernels.TRAP}

Coloring = Literal["leveled", "depth", "stripes", "trap", "count", "distance"]
COLORING_DOC = "What picks a point's colour."


class EscapeTime(fh.Generator):
    """What the two sets share: points coloured by how long their orbits take to escape."""

    _: KW_ONLY
    max_iter: fh.Lenient[int] = fh.param(
        fh.Auto(limits.USUAL_LIMIT),
        ge=1,
        le=limits.MOST_LIMIT,
        tween="geometric",
        doc="Steps after which a point counts as inside; by default, as many as the view needs.",
    )
    power: fh.Lenient[int] = fh.param(2, ge=2, le=16, doc="The exponent in z ← z^power + c.")
    style: Literal["smooth", "bands", "filled", "border"] = fh.param("smooth", doc="How the set is shown.")
    coloring: Coloring = fh.param("leveled", doc=COLORING_DOC)
    curve: Literal["linear", "square-root", "cube-root", "fourth-root", "log", "log-log", "arctangent"] = fh.param(
        "linear", doc="What is taken of the count or the distance, in those two colourings."
    )
    palette: fh.Palette = fh.param("nebula", doc="The colours, from quick escape to slow.")
    inside: fh.Lenient[fh.Color | None] = fh.param(
        "#05060f", doc="The colour of what never escapes, in the smooth and bands styles."
    )
    color_inside: bool = fh.param(False, doc="Colour the inside from the palette, by how near its orbits come to 0.")
    relief: float = fh.param(0, ge=0, le=1, doc="How strongly the slopes around the set are lit.")
    fill_frame: bool = fh.param(False, doc="Colour the whole frame, rather than fade out around the set.")
    contrast: float = fh.param(1, gt=0, le=100, tween="geometric", doc="How fast the colours run through the palette.")
    stroke_width: float = fh.param(2, gt=0, le=100, doc="The border's width, at 1080 lines.")
    antialias: fh.Lenient[int] = fh.param(
        3, ge=1, le=8, doc="Samples along each side of a pixel, at edges; 1 is one sample a pixel."
    )
    location: fh.Location | None = fh.param(None, tween="switch", doc="The view that it opens with.")

    def _map(self) -> Map | None:
        """The one map that all points follow; None where each point is its own c."""
        raise NotImplementedError

    @property
    def _radius(self) -> float:
        return (self._map() or Map(0)).radius

    @property
    def _extra(self) -> int:
        """Steps taken past the escape radius, after which c no longer disturbs a smooth count."""
        return {2: 3, 3: 2}.get(self.power, 1)

    @property
    def _halo(self) -> float:
        """The count at which colour starts to fade in. Its contour is the bounds."""
        dynamics = self._map()
        count = BANDS_HALO if self.style == "bands" else SMOOTH_HALO
        # Orbits escape sooner with a higher power or a large c. The Mandelbrot set's take a first step from 0.
        count /= math.log2(self.power) * max(1.0, abs(dynamics.c) / LARGE_C if dynamics else 1.0)
        count += 1 if dynamics is None else 0
        return max(0.0, min(count, self.max_iter - 2.0))

    def _contour(self) -> tuple[int, float]:
        """The halo's contour, as a number of steps and the circle that the orbits are on after them."""
        if self.style == "bands":
            return math.floor(self._halo), self._radius
        steps = math.floor(self._halo) + self._extra
        return steps, self._radius ** (self.power ** (steps - self._halo))

    def _exact_c(self) -> Exact:
        return ZERO

    def _dynamics(self, extra: int) -> Dynamics:
        """Orbits go on for about `extra` steps past the escape radius."""
        own_map = self._map()
        bailout = min(self._radius ** (self.power**extra), max(LARGEST_BAILOUT, self._radius))
        inside = trap(own_map) if own_map else NO_DISC
        rule = Rule(
            c=complex(own_map.c if own_map else 0),
            mandelbrot=own_map is None,
            power=self.power,
            max_iter=int(self.max_iter),
            limit=bailout**2,
            trap_center=inside.center,
            trap_size=inside.radius**2,
        )
        return Dynamics(rule, self._exact_c(), self._radius)

    def escape_counts(self, z: ArrayLike, center: tuple[Any, Any] | None = None) -> Array:
        """For each point, the first n with |z_n| > max(2, |c|), or `max_iter` if there is none.

        With a `center`, which may be two decimal strings of any length, the points are offsets from it.
        """
        points = np.asarray(z, complex)
        if not np.isfinite(points).all():
            raise fh.FiddleheadError(f"{self.name}: escape_counts needs finite points")
        disc, x, y = Disc(ZERO, 0), np.array(points.real.ravel()), np.array(points.imag.ravel())
        if center is not None:
            disc = Disc(fh.Location(center, 1).center, math.frexp(np.abs(points).max(initial=1e-300))[1])
            x, y = np.ldexp(x, -disc.exponent), np.ldexp(y, -disc.exponent)
        follow = discs.Follower(self._dynamics(extra=0), disc, slopes=False, accuracy=discs.FOR_COUNTS)
        return np.asarray(follow(x, y)[kernels.COUNT], int).reshape(points.shape)

    def grown(self, fraction: float) -> Self:
        first = min(self.max_iter, limits.GROWTH_START)
        limit = round(first * (self.max_iter / first) ** (fraction**GROWTH_EASE))
        return self.replace(check=False, max_iter=fh.Auto(limit) if isinstance(self.max_iter, fh.Auto) else limit)

    def draw(self, canvas: fh.Canvas) -> None:
        asked = self._sampling(canvas)
        look = self._look(canvas, asked)
        is_even = self._map() is not None and self.power % 2 == 0
        has_detail = canvas.deep_field(
            functools.partial(sampling.sampler, asked),
            functools.partial(shading.shade, look, asked),
            channels=len(asked.channels),
            palette=self.palette,
            inside=self.inside,
            antialias=self.antialias,
            symmetric=is_even and not self.relief,
            everywhere=self.fill_frame,
            looks=LOOKS,
            edge_shader=functools.partial(
                shading.shade, look if look.runs_through else look._replace(contrast=1.0), asked
            ),
        )
        if not has_detail and not asked.is_automatic:
            self._tell_if_limit_is_too_low(canvas, asked.dynamics)

    def _tell_if_limit_is_too_low(self, canvas: fh.Canvas, dynamics: Dynamics) -> None:
        least = limits.need(dynamics, Disc(canvas.center, math.floor(-canvas.depth))).least_count
        if least is not None and least > self.max_iter:
            message = "the view is blank, since nothing in it escapes within max_iter; raise that, or leave it out"
            warnings.warn(f"{self.name}: {message}", fh.FiddleheadWarning, stacklevel=1)

    @property
    def _shows_areas(self) -> bool:
        return self.style in ("smooth", "bands")

    def _depth_share(self, canvas: fh.Canvas) -> float:
        if self.style != "smooth" or self.coloring not in ("depth", *_PATTERNS):
            return 0.0
        along = min(max((canvas.depth - DEPTH_START) / DEPTH_SPAN, 0.0), 1.0)
        return along * along * (3 - 2 * along)

    def _sampling(self, canvas: fh.Canvas) -> sampling.Sampling:
        """No more than the look needs, since plain counts are several times quicker."""
        extra, depth_share = 0 if self.style == "bands" else self._extra, self._depth_share(canvas)
        pattern = _PATTERNS.get(self.coloring, kernels.NO_PATTERN) if self._shows_areas else kernels.NO_PATTERN
        nearest, is_lit = self.color_inside and self._shows_areas, self.relief > 0 and self._shows_areas
        wanted = {
            "counts": True,
            "remainder": canvas.depth > LARGE_COUNTS_DEPTH and not depth_share,
            "distance": bool(depth_share or pattern or is_lit or not self._shows_areas or self.coloring == "distance"),
            "facing": is_lit,
            "pattern": bool(pattern or nearest),
        }
        dynamics = self._dynamics(extra)
        dynamics = dynamics._replace(rule=dynamics.rule._replace(pattern=pattern, nearest=nearest))
        channels = tuple(name for name, is_wanted in wanted.items() if is_wanted)
        return sampling.Sampling(dynamics, isinstance(self.max_iter, fh.Auto), extra, channels)

    def _look(self, canvas: fh.Canvas, asked: sampling.Sampling) -> shading.Look:
        depth_share, levels = self._depth_share(canvas), leveling.Levels()
        if depth_share < 1 and self.coloring not in shading.CURVED:
            smooth = asked._replace(dynamics=self._dynamics(self._extra), extra=self._extra, channels=())
            levels = canvas.cached(leveling.levels, leveling.probe_of(canvas, self.bounds()), smooth, self._halo)
        stroke = self.stroke_width if self.style == "border" else 1
        sun = np.linalg.solve(canvas.to_view[:, :2], [SUN.real * canvas.frame_size[1] / canvas.frame_size[0], SUN.imag])
        return shading.Look(
            style=self.style,
            coloring=self.coloring,
            curve=self.curve,
            contrast=self.contrast,
            cyclic=self.palette.cyclic,
            levels=levels,
            depth_share=depth_share,
            halo=None if self.fill_frame else float(self._halo),
            log_unit=math.log2(canvas.line_unit / canvas.frame_size[1]) - canvas.depth,
            line_width=max(stroke, THINNEST_LINE * canvas.pixel_size / canvas.line_unit),
            sun=cmath.rect(self.relief, math.atan2(sun[1], sun[0])),
            colors_inside=self.color_inside,
        )
