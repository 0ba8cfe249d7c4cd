"""The Julia and Mandelbrot generators."""

import cmath
import functools
import math
from dataclasses import KW_ONLY
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

import fiddlehead as fh
from fiddlehead_julia import deep, kernels, shading
from fiddlehead_julia.dynamics import NO_DISC, Fate, FixedPoint, Map, trap
from fiddlehead_julia.kernels import Array, References, Rule

DEEP_PIXEL = 2e-13  # below this pixel size, float64 alone would start to show grain
SMALLEST_VIEW = 1e-100
LARGEST_BAILOUT = 1e8  # its 16th power, squared, is still finite
SERIES_REACH = 0.6  # of the view's diagonal, from its centre
PROBE = 64  # points along each side of the grid that the colours are levelled on
PROBE_SPAN = 0.8  # that grid's side, as a share of the frame's diagonal
PROBE_OFFSET = 0.37  # of a cell, which keeps its points off the axes
BANDS_HALO, SMOOTH_HALO = 1.0, 2.5  # the counts at which colour starts to fade in
LARGE_C = 1.2
GROWTH_START, GROWTH_EASE = 3, 1.4  # growth runs from this limit by equal factors, with a slow start
THINNEST_LINE = 0.6  # pixels
_STYLES = {"smooth": shading.SMOOTH, "bands": shading.BANDS, "filled": shading.FILLED, "border": shading.BORDER}
_GOLDEN_TURN = cmath.exp(1j * math.pi * (math.sqrt(5) - 1))


class _Probe(NamedTuple):
    """The middle and the size of the coarse grid on which colours are levelled."""

    x: float
    y: float
    width: float
    height: float


def _levels(probe: _Probe, rule: Rule, references: References | None, radius: float, halo: float) -> shading.Levels:
    steps = (np.arange(PROBE) + PROBE_OFFSET) / PROBE - 0.5
    x, y = np.meshgrid(probe.x + probe.width * steps, probe.y + probe.height * steps)
    return shading.levels(x.ravel(), y.ravel(), rule, references, radius, halo)


def _references(center: deep.Exact, rule: Rule, reach: float) -> References:
    c = None if rule.mandelbrot else (Fraction(rule.c.real), Fraction(rule.c.imag))
    return deep.references(center, c, rule.power, rule.max_iter, math.sqrt(rule.limit), reach)


def _diagonal_seen(canvas: fh.Canvas) -> float:
    """The longer diagonal of all that is drawn. Unlike `visible`, it keeps its digits in a deep zoom."""
    from_view = np.linalg.inv(canvas.to_view[:, :2])
    return float(2 * np.linalg.norm(from_view @ [(1, 1), (1, -1)], axis=0).max())


class EscapeTime(fh.Generator):
    """What the two sets share: points coloured by how long their orbits take to escape."""

    _: KW_ONLY
    max_iter: fh.Lenient[int] = fh.param(
        1000, ge=1, le=10_000_000, tween="geometric", doc="Steps after which a point counts as inside."
    )
    power: fh.Lenient[int] = fh.param(2, ge=2, le=16, doc="The exponent in z ← z^power + c.")
    style: Literal["smooth", "bands", "filled", "border"] = fh.param("smooth", doc="How the set is shown.")
    palette: fh.Palette = fh.param("nebula", doc="The colours, from quick escape to slow.")
    inside: fh.Lenient[fh.Color | None] = fh.param(
        "#05060f", doc="The colour of what never escapes, in the smooth and bands styles."
    )
    contrast: float = fh.param(1, gt=0, le=100, tween="geometric", doc="How fast the colours run through the palette.")
    stroke_width: float = fh.param(2, gt=0, le=100, doc="The border's width, at 1080 lines.")
    antialias: fh.Lenient[int] = fh.param(
        3, ge=1, le=8, doc="Samples along each side of a pixel, at edges; 1 is one sample a pixel."
    )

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

    def _rule(self, exact: bool, slopes: bool = False) -> Rule:
        """An `exact` rule stops at the escape radius; any other goes on, for a smooth count."""
        dynamics, extra = self._map(), 0 if exact else self._extra
        bailout = min(self._radius ** (self.power**extra), max(LARGEST_BAILOUT, self._radius))
        inside = trap(dynamics) if dynamics else NO_DISC
        return Rule(
            c=complex(dynamics.c if dynamics else 0),
            mandelbrot=dynamics is None,
            power=self.power,
            max_iter=self.max_iter + extra,
            limit=bailout**2,
            slopes=slopes,
            trap_center=inside.center,
            trap_size=inside.radius**2,
        )

    def escape_counts(self, z: ArrayLike, center: tuple[Any, Any] | None = None) -> Array:
        """For each point, the first n with |z_n| > max(2, |c|), or `max_iter` if there is none.

        With a `center`, which may be two decimal strings of any length, the points are offsets from it.
        """
        points = np.asarray(z, complex)
        if not np.isfinite(points).all():
            raise fh.FiddleheadError(f"{self.name}: escape_counts needs finite points")
        rule, references, out = self._rule(exact=True), None, np.empty((3, points.size))
        if center is not None:
            exact_center = fh.Camera(center, 1).at(0).center
            references = _references(exact_center, rule, float(np.abs(points).max(initial=1e-300)))
        kernels.escape(np.array(points.real.ravel()), np.array(points.imag.ravel()), rule, references, out)
        return np.asarray(out[kernels.COUNT], int).reshape(points.shape)

    def grown(self, fraction: float) -> Self:
        first = min(self.max_iter, GROWTH_START)
        return self.replace(check=False, max_iter=round(first * (self.max_iter / first) ** (fraction**GROWTH_EASE)))

    def draw(self, canvas: fh.Canvas) -> None:
        if canvas.frame_size[1] < 0.999 * SMALLEST_VIEW:
            raise fh.FiddleheadError(
                f"the view is {canvas.frame_size[1]:.3g} high, past the limit of {SMALLEST_VIEW:g}"
            )
        away, references = abs(complex(*canvas.center)), None
        is_deep = canvas.pixel_size < DEEP_PIXEL * max(1.0, away)
        if is_deep:
            if away > 2 * self._radius:
                return
            references = _references(canvas.center, self._rule(exact=False), SERIES_REACH * _diagonal_seen(canvas))
        probe = self._probe(canvas, is_deep)
        levels = canvas.cached(_levels, probe, self._rule(exact=False), references, self._radius, self._halo)

        style = _STYLES[self.style]
        rule = self._rule(exact=style == shading.BANDS, slopes=style in (shading.FILLED, shading.BORDER))
        sampling = shading.Sampling(style, self._radius, float(self.max_iter), levels.floor, canvas.pixel_size)
        stroke = self.stroke_width if style == shading.BORDER else 1
        line_width = max(stroke * canvas.line_unit / canvas.pixel_size, THINNEST_LINE)
        plain = shading.Look(style, float(self._halo), levels.floor, levels.unit, levels.gain, line_width)
        canvas.field(
            shading.sample,
            rule,
            references,
            sampling,
            palette=self.palette,
            inside=self.inside,
            antialias=self.antialias,
            relative=is_deep,
            symmetric=self._map() is not None and self.power % 2 == 0,
            tone=functools.partial(shading.tone, plain._replace(gain=levels.gain * self.contrast)),
            edge_tone=functools.partial(shading.tone, plain),
        )

    def _probe(self, canvas: fh.Canvas, is_deep: bool) -> _Probe:
        """It stays within the bounds, so while the whole set fits in a frame, it does not depend on where that is."""
        box, side = self.bounds(), PROBE_SPAN * math.hypot(*canvas.frame_size)
        width, height = min(side, box.width), min(side, box.height)
        if is_deep:  # points are offsets from the centre
            return _Probe(0.0, 0.0, width, height)
        x = min(max(float(canvas.center[0]), box.x0 + width / 2), box.x1 - width / 2)
        y = min(max(float(canvas.center[1]), box.y0 + height / 2), box.y1 - height / 2)
        return _Probe(x, y, width, height)


class Julia(EscapeTime):
    """The Julia set of z ← z² + c: the border between the starts that escape and those that do not.

    >>> Julia(c=-0.5 + 0.5j).escape_counts([1, 0.88j]).tolist()
    [5, 6]
    """

    presets = {
        "galaxy": {"c": -0.8 + 0.156j},
        "circle": {"c": 0},
        "rabbit": {"c": -0.122561 + 0.744862j},
        "dendrite": {"c": 1j},
        "basilica": {"c": -1},
        "siegel-disk": {"c": _GOLDEN_TURN / 2 - _GOLDEN_TURN**2 / 4},
        # Its orbits tend to −0.207+0.399i.
        "crab-claws": {"c": -0.090648 + 0.564186j},
        "example": {"c": -0.5 + 0.5j},
    }

    c: fh.Lenient[complex] = fh.param(-0.8 + 0.156j, doc="The constant.")
    preset: str | None = fh.param(None, doc="A named value of c.")

    def check(self) -> None:
        if abs(self.c) > 1e6:
            raise fh.FiddleheadError(f"|c| = {abs(self.c):.3g} is past the limit of 1,000,000")

    def _map(self) -> Map:
        return Map(self.c, self.power)

    def orbit(self, z0: complex, n: int) -> Array:
        """z0 to zn."""
        return self._map().orbit(_complex(z0), n)

    def classify(self, z0: complex, max_iter: int = 100_000) -> Fate:
        """Whether a start escapes (at `step`), converges (`cycle`, `period`, `multiplier`) or is undecided."""
        return self._map().fate(_complex(z0), int(fh.number(max_iter)))

    def fixed_points(self) -> list[FixedPoint]:
        """Each fixed point `z`, with its `multiplier` and its `kind`: attracting, neutral or repelling."""
        return self._map().fixed_points()

    def bounds(self) -> fh.Box:
        # Pull a far circle back through the map, along every branch, until it is the halo's contour.
        steps, radius = self._contour()
        rim = radius * np.exp(1j * np.linspace(0, math.tau, 48, endpoint=False))
        branches = np.exp(1j * math.tau * np.arange(self.power) / self.power)
        for _ in range(steps):
            rim = np.outer((rim - self.c) ** (1 / self.power), branches)
        return fh.Box.around(rim)


class Mandelbrot(EscapeTime):
    """The Mandelbrot set: the values of c for which the orbit of 0 stays bounded.

    >>> Mandelbrot(max_iter=50).escape_counts([-1, 1]).tolist()
    [50, 3]
    """

    def _map(self) -> None:
        return None

    def bounds(self) -> fh.Box:
        return _mandelbrot_bounds(self.power, *self._contour())


@functools.cache
def _mandelbrot_bounds(power: int, steps: int, radius: float) -> fh.Box:
    axis = np.linspace(-2.6, 2.6, 261)
    c = (axis + 1j * axis[:, None]).ravel()
    z = np.zeros_like(c)
    for _ in range(max(steps, 1)):
        z = z**power + c
        near = np.abs(z) <= radius
        z, c = z[near], c[near]
    return fh.Box.around(c).padded(0.02)


def _complex(value: Any) -> complex:
    return Julia(c=0).replace(check=False, c=value).c
