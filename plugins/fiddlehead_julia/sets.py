"""The Julia and Mandelbrot generators."""

import cmath
import functools
import math
from dataclasses import KW_ONLY
from fractions import Fraction
from typing import Any

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.coloring.coloring import Coloring
from fiddlehead_julia.coloring.depth import Depth, pace_to
from fiddlehead_julia.deep.reference import Exact
from fiddlehead_julia.dynamics import Fate, FixedPoint, PolynomialMap
from fiddlehead_julia.escape_time import COLORING_DOC, MOST_CONTRAST, ColoringName, coloring_of, has_colors
from fiddlehead_julia.kernels import Array
from fiddlehead_julia.places.finder import discover, discovered, find_minibrot
from fiddlehead_julia.places.named import PLACES
from fiddlehead_julia.polynomial import Polynomial

BRIGHT_COLORS = (0.35, 0.72)  # the part of a palette in which a discovered place ends
USUAL_LAPS = 6  # of its period, after which the points around a minibrot escape
_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2
_GOLDEN_TURN = cmath.exp(1j * math.pi * (math.sqrt(5) - 1))


class Julia(Polynomial):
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

    c: fh.Lenient[complex] = fh.param(
        -0.8 + 0.156j,
        doc="The constant. Given as text, it keeps all its digits.",
        backdrop=lambda julia: Mandelbrot(power=julia.power),
    )
    preset: str | None = fh.param(None, doc="A named value of c.")

    def check(self) -> None:
        if abs(self.c) > 1e6:
            raise fh.FiddleheadError(f"|c| = {abs(self.c):.3g} is past the limit of 1,000,000")

    def _map(self) -> PolynomialMap:
        return PolynomialMap(complex(self.c.real, self.c.imag), self.power)

    def _exact_c(self) -> Exact:
        exact: Exact = getattr(self.c, "exact", (Fraction(self.c.real), Fraction(self.c.imag)))
        return exact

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


class Mandelbrot(Polynomial):
    """The Mandelbrot set: the values of c for which the orbit of 0 stays bounded.

    >>> Mandelbrot(max_iter=50).escape_counts([-1, 1]).tolist()
    [50, 3]
    """

    presets = PLACES

    _: KW_ONLY
    coloring: fh.Lenient[ColoringName | Coloring] = fh.param(
        "depth", formerly="leveled", doc=COLORING_DOC, applies=has_colors
    )
    preset: str | None = fh.param(None, doc="A named place, with colours that suit it.")
    discover: fh.Lenient[Fraction | None] = fh.param(
        None, tween="switch", doc="A height, such as 1e-40, at which it opens on a place that its seed picks."
    )
    seed = fh.param(applies=lambda each: each.discover is not None)

    def check(self) -> None:
        if self.discover is not None and self.power != 2:
            raise fh.FiddleheadError(f"discover finds places for power=2, not {self.power}")
        self.default_location()

    def default_location(self) -> fh.Location | None:
        return self.location if self.location or self.discover is None else discover(self.seed, self.discover)

    def draw(self, canvas: fh.Canvas) -> None:
        Polynomial.draw(as_drawn(self), canvas)

    @fh.action("Find minibrot")
    def _find_minibrot(self, view: fh.Location, aspect: float) -> fh.Location:
        return find_minibrot(view, power=self.power, aspect=aspect, progress=bool).location

    def _map(self) -> None:
        return None

    def bounds(self) -> fh.Box:
        return _mandelbrot_bounds(self.power, *self._contour())


def as_drawn(generator: Mandelbrot) -> Mandelbrot:
    """Colours follow the depth, so all the discovered places of a sheet would have the same, perhaps the darkest."""
    if generator.discover is None or not isinstance(coloring_of(generator), Depth):
        return generator
    found, (low, high) = discovered(generator.seed, generator.discover), BRIGHT_COLORS
    wanted = low + (high - low) * (generator.seed * _GOLDEN_SHARE % 1)
    pace = pace_to(wanted, found.period * USUAL_LAPS, Fraction(found.location.height))
    return generator.replace(check=False, contrast=min(generator.contrast * pace, MOST_CONTRAST))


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
