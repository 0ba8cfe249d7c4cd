"""The generator for a typed formula."""

from dataclasses import KW_ONLY

from numpy.typing import ArrayLike

import fiddlehead as fh
from fiddlehead_formula import constants, notation, plane
from fiddlehead_formula.machine import Array
from fiddlehead_formula.orbits import Rule, orbits_of
from fiddlehead_formula.plane import Center, Follow
from fiddlehead_formula.presets import FORMULAS
from fiddlehead_julia import EscapeTime

VARIABLES = ("z", "c", "prev", *constants.NAMES)
PAD_STEPS = 300  # enough for the small picture on the preview's pad


def _parameter_plane(formula: "Formula") -> "Formula":
    return formula.replace(check=False, c=None, location=None, max_iter=min(formula.max_iter, PAD_STEPS))


class Formula(constants.WithConstants, EscapeTime):
    """The escape-time fractal of any formula. Each point is c or, if `c` is given, the first z.

    >>> Formula("z^2 + c", max_iter=50).escape_counts([-1, 1]).tolist()
    [50, 3]
    """

    name = "formula"
    presets = FORMULAS

    formula: str = fh.param("z^3 + c*cos(z)", doc="The next z, from z, c, prev (the z before) and the constants.")
    c: fh.Lenient[complex | None] = fh.param(
        None, doc="Given, each point is the first z; otherwise each is c.", backdrop=_parameter_plane
    )
    start: fh.Lenient[complex] = fh.param(
        0, doc="The first z, where each point is c.", applies=lambda each: each.c is None
    )
    bailout: float = fh.param(2, gt=0, le=1e100, tween="geometric", doc="An orbit escapes when its size is past this.")
    _: KW_ONLY
    tolerance: float = fh.param(0, ge=0, le=1, tween="geometric", doc="An orbit also ends at a step shorter than this.")
    preset: str | None = fh.param(None, doc="A named formula, with its view and colours.")

    def check(self) -> None:
        self._rule()

    def _rule(self) -> Rule:
        steps = notation.parse(self.formula, VARIABLES)
        c = None if self.c is None else complex(self.c)
        start, tolerance = complex(self.start), self.tolerance and max(self.tolerance, 1e-100)
        return Rule(steps, constants.constants_in(steps, self), c, start, self.bailout, tolerance)

    def escape_counts(self, z: ArrayLike) -> Array:
        """For each point, the first n with |z_n| > bailout, or `max_iter` if there is none."""
        orbits = orbits_of(self._rule())
        return plane.counted(z, lambda points: orbits.counts(points, self.max_iter), self.max_iter)

    def escapes_around(self, center: Center, exponent: int, *, smooth: bool = True, gather: int = 0) -> Follow:
        orbits = orbits_of(self._rule(), gather)
        return lambda x, y: orbits.escapes(plane.points_of(center, exponent, x, y), self.max_iter, smooth)

    def halo(self) -> float:
        return orbits_of(self._rule()).halo(self.max_iter)

    def bounds(self) -> fh.Box:
        if self.location and self.fill_frame:
            return plane.box_of(self.location)
        return orbits_of(self._rule()).bounds(self.max_iter)

    def draw(self, canvas: fh.Canvas) -> None:
        plane.require_precision(canvas)
        super().draw(canvas)
