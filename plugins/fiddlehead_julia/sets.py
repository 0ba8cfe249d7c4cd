"""The Julia and Mandelbrot generators."""

import cmath
import functools
import math
from dataclasses import KW_ONLY
from fractions import Fraction
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

import fiddlehead as fh
from fiddlehead_julia import deep, kernels
from fiddlehead_julia.dynamics import Fate, FixedPoint, Map, trap
from fiddlehead_julia.kernels import Array

DEEP_PIXEL = 2e-13  # below this pixel size, float64 alone would start to show grain
SMALLEST_VIEW = 1e-100
PROBE = 64  # points along each side of the grid that the colours are levelled on
_STYLES = {
    "smooth": kernels.SMOOTH,
    "bands": kernels.BANDS,
    "filled": kernels.FILLED,
    "border": kernels.BORDER,
}
_GOLDEN_TURN = cmath.exp(1j * math.pi * (math.sqrt(5) - 1))


class EscapeTime(fh.Generator):
    """What the two sets share: points coloured by how long their orbits take to escape."""

    _: KW_ONLY
    max_iter: int = fh.param(
        1000, ge=1, le=10_000_000, tween="geometric", doc="Steps after which a point counts as inside."
    )
    power: int = fh.param(2, ge=2, le=16, doc="The exponent in z ← z^power + c.")
    style: Literal["smooth", "bands", "filled", "border"] = fh.param("smooth", doc="How the set is shown.")
    palette: fh.Palette = fh.param("nebula", doc="The colours, from quick escape to slow.")
    inside: fh.Color | None = fh.param(
        "#05060f", doc="The colour of what never escapes, in the smooth and bands styles."
    )
    contrast: float = fh.param(1, gt=0, le=100, tween="geometric", doc="How fast the colours run through the palette.")
    stroke_width: float = fh.param(2, gt=0, le=100, doc="The border's width, at 1080 lines.")
    antialias: int = fh.param(
        3, ge=1, le=8, doc="Samples along each side of a pixel, at edges; 1 is one sample a pixel."
    )

    def _map(self) -> Map | None:
        """The one map that all points follow; None where each point is its own c."""
        raise NotImplementedError

    def _references(self, center: deep.Exact, rule: tuple[Any, ...], reach: float) -> deep.References:
        c, mandelbrot, power, steps, limit = rule[:5]
        exact = None if mandelbrot else (Fraction(c.real), Fraction(c.imag))
        return deep.references(center, exact, power, steps, math.sqrt(limit), reach)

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
        usual = 1.0 if self.style == "bands" else 2.5
        usual /= math.log2(self.power) * max(1.0, abs(dynamics.c) / 1.2 if dynamics else 1.0)  # quick escapes
        return max(0.0, min(usual + (dynamics is None), self.max_iter - 2.0))

    def _contour(self) -> tuple[int, float]:
        """The halo's contour, as a number of steps and the circle that the orbits are on after them."""
        if self.style == "bands":
            return math.floor(self._halo), self._radius
        steps = math.floor(self._halo) + self._extra
        return steps, self._radius ** (self.power ** (steps - self._halo))

    def _rule(self, exact: bool, slopes: bool = False) -> tuple[Any, ...]:
        dynamics, extra = self._map(), 0 if exact else self._extra
        bailout = min(self._radius ** (self.power**extra), max(1e8, self._radius))
        c, inside = (dynamics.c, trap(dynamics)) if dynamics else (0j, (0.0, 0.0, 0.0))
        return complex(c), dynamics is None, self.power, self.max_iter + extra, bailout**2, slopes, inside

    def escape_counts(self, z: ArrayLike, center: tuple[Any, Any] | None = None) -> Array:
        """For each point, the first n with |z_n| > max(2, |c|), or `max_iter` if there is none.

        With a `center`, which may be two decimal strings of any length, the points are offsets from it.
        """
        points = np.asarray(z, complex)
        if not np.isfinite(points).all():
            raise fh.FiddleheadError(f"{self.name}: escape_counts needs finite points")
        rule, orbits, out = self._rule(exact=True), deep.NONE, np.empty((3, points.size))
        if center is not None:
            orbits = self._references(
                fh.Camera(center, 1).at(0).center, rule, float(np.abs(points).max(initial=1e-300))
            )
        kernels.escape(np.array(points.real.ravel()), np.array(points.imag.ravel()), rule, *orbits, out)
        return np.asarray(out[0], int).reshape(points.shape)

    def grown(self, fraction: float) -> Self:
        first = min(self.max_iter, 3)
        return self.replace(check=False, max_iter=round(first * (self.max_iter / first) ** (fraction**1.4)))

    def draw(self, canvas: fh.Canvas) -> None:
        if canvas.frame_size[1] < 0.999 * SMALLEST_VIEW:
            raise fh.FiddleheadError(
                f"the view is {canvas.frame_size[1]:.3g} high, past the limit of {SMALLEST_VIEW:g}"
            )
        style, orbits = _STYLES[self.style], deep.NONE
        rule = self._rule(exact=style == kernels.BANDS, slopes=style >= kernels.FILLED)
        if relative := canvas.pixel_size < DEEP_PIXEL * max(1.0, (away := abs(complex(*canvas.center)))):
            if away > 2 * self._radius:
                return
            orbits = self._references(canvas.center, self._rule(exact=False), 0.6 * math.hypot(*canvas.frame_size))
        levels = self._levels(canvas, orbits)
        stroke = self.stroke_width if style == kernels.BORDER else 1
        width = max(stroke * canvas.line_unit, 0.6 * canvas.pixel_size)
        look = (
            style,
            self._radius,
            float(self.max_iter),
            float(self._halo),
            *levels,
            width * (style >= kernels.FILLED),
        )
        canvas.field(
            kernels.shade,
            *(rule, *orbits, look),
            palette=self.palette,
            inside=self.inside,
            antialias=self.antialias,
            relative=relative,
            symmetric=self._map() is not None and self.power % 2 == 0,
        )

    def _levels(self, canvas: fh.Canvas, orbits: deep.References) -> tuple[float, float, float]:
        """The palette's first count, the scale of counts above it and the gain, from a coarse grid over the view.

        They are means, which change smoothly as the view moves. The grid stays within the bounds, so
        while the whole set fits in a frame, none depends on where the set is.
        """
        box, side, axes = self.bounds(), math.hypot(*canvas.frame_size) * 0.8, []
        for center, low, high in zip(map(float, canvas.center), box[:2], box[2:], strict=True):
            span = min(side, high - low)
            middle = 0 if len(orbits[0]) else min(max(center, low + span / 2), high - span / 2)
            axes.append(middle + span * ((np.arange(PROBE) + 0.37) / PROBE - 0.5))
        x, y = (np.array(grid.ravel()) for grid in np.meshgrid(*axes))
        kernels.escape(x, y, self._rule(exact=False), *orbits, out := np.empty((3, len(x))))
        kernels.smooth_counts(out, self.power, self._radius)
        counts = out[0, out[1] > 0]
        floor = max(float(self._halo), counts.min() - 3 if len(counts) else 0)
        above = counts[counts > floor] - floor
        weights = np.minimum(above / 5, 1) ** 0.5
        unit = 1 / (4 + math.exp(weights @ np.log1p(above) / (weights.sum() + 5)) / 5)
        typical = math.sqrt((weights @ np.log2(1 + unit * above) ** 2 + 1) / (weights.sum() + 5))
        return float(floor), unit, self.contrast * 0.34 / typical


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
        # Published as c = −0.0024+0.006i, which gives a near circle; this c has the published limit, −0.207+0.399i.
        "crab-claws": {"c": -0.090648 + 0.564186j},
        "example": {"c": -0.5 + 0.5j},
    }

    c: complex = fh.param(-0.8 + 0.156j, doc="The constant.")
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
