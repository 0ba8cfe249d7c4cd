"""What the Julia and Mandelbrot sets share: z ← z^power + c, at any depth."""

import functools
import math
import warnings
from dataclasses import KW_ONLY
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

import fiddlehead as fh
from fiddlehead_julia import discs, kernels, limits, sampling
from fiddlehead_julia.coloring.coloring import SampleRequest, ShaderSettings
from fiddlehead_julia.deep.reference import ZERO, Exact
from fiddlehead_julia.discs import Disc, ExactRule
from fiddlehead_julia.dynamics import NO_BASIN, PolynomialMap, trap
from fiddlehead_julia.escape_time import EscapeTime, coloring_of
from fiddlehead_julia.escapes import Escapes, Iterate
from fiddlehead_julia.kernels import Array, EscapeRule
from fiddlehead_julia.sampling import Sampler

LARGEST_BAILOUT = 1e8  # its 16th power, squared, is still finite
BANDS_HALO, SMOOTH_HALO = 1.0, 2.5  # the counts at which colour starts to fade in
LARGE_C = 1.2


def least_bailout(power: int) -> float:
    """The radius of the Mandelbrot set of that power."""
    return float(2 ** (1 / (power - 1)))


class Polynomial(EscapeTime):
    _: KW_ONLY
    max_iter: fh.Lenient[int] = fh.param(
        fh.Auto(limits.USUAL_LIMIT),
        ge=1,
        le=limits.MOST_LIMIT,
        tween="geometric",
        doc="Steps after which a point counts as inside; by default, as many as the view needs.",
    )
    power: fh.Lenient[int] = fh.param(2, ge=2, le=16, doc="The exponent in z ← z^power + c.")
    bailout: float | None = fh.param(
        None,
        gt=1,
        le=LARGEST_BAILOUT,
        tween="geometric",
        doc="For coloring by count: the radius at which orbits end, as in other programs.",
        applies=lambda each: "bailout" in coloring_of(each).uses,
    )
    smoothing: Literal["log", "linear"] = fh.param(
        "log",
        doc="With a bailout: a count's fraction follows log log |z|, or |z| itself.",
        applies=lambda each: "bailout" in coloring_of(each).uses and each.bailout,
    )
    seed = fh.param(applies=False)

    def _map(self) -> PolynomialMap | None:
        """The one map that all points follow; None where each point is its own c."""
        raise NotImplementedError

    @property
    def _radius(self) -> float:
        return (self._map() or PolynomialMap(0)).radius

    @property
    def _bailout(self) -> float | None:
        """Where it applies. It is at least the radius past which no orbit comes back."""
        if self.bailout is None or "bailout" not in coloring_of(self).uses:
            return None
        return max(self.bailout, self._radius if self._map() else least_bailout(self.power))

    @property
    def _extra(self) -> int:
        """Steps taken past the escape radius, after which c no longer disturbs a smooth count."""
        return {2: 3, 3: 2}.get(self.power, 1)

    def halo(self) -> float:
        """Its contour is the bounds."""
        dynamics = self._map()
        count = BANDS_HALO if self.style == "bands" else SMOOTH_HALO
        # Orbits escape sooner with a higher power or a large c. The Mandelbrot set's take a first step from 0.
        count /= math.log2(self.power) * max(1.0, abs(dynamics.c) / LARGE_C if dynamics else 1.0)
        count += 1 if dynamics is None else 0
        return max(0.0, min(count, self.max_iter - 2.0))

    def _contour(self) -> tuple[int, float]:
        """The halo's contour, as a number of steps and the circle that the orbits are on after them."""
        if self.style == "bands":
            return math.floor(self.halo()), self._radius
        steps = math.floor(self.halo()) + self._extra
        return steps, self._radius ** (self.power ** (steps - self.halo()))

    def _exact_c(self) -> Exact:
        return ZERO

    def _dynamics(self, extra: int, bailout: float | None = None) -> ExactRule:
        """Orbits go on to a bailout, or else for about `extra` steps past the escape radius."""
        own_map = self._map()
        if bailout is None:
            bailout = min(self._radius ** (self.power**extra), max(LARGEST_BAILOUT, self._radius))
        inside = trap(own_map) if own_map else NO_BASIN
        rule = EscapeRule(
            c=complex(own_map.c if own_map else 0),
            mandelbrot=own_map is None,
            power=self.power,
            max_iter=int(self.max_iter),
            limit=float(bailout) ** 2,
            trap_center=inside.center,
            trap_size=inside.radius**2,
        )
        return ExactRule(rule, self._exact_c(), self._radius)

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
        iterate = discs.OrbitIterator(self._dynamics(extra=0), disc, slopes=False, accuracy=discs.FOR_COUNTS)
        return np.asarray(iterate(x, y)[kernels.COUNT], int).reshape(points.shape)

    def escapes_around(
        self, center: Exact, exponent: int, *, smooth: bool = True, gather: int = 0, bailout: float | None = None
    ) -> Iterate:
        """It holds at any depth. With a `bailout`, counts are whole, and end at that radius. It gathers nothing."""
        extra = self._extra if smooth and bailout is None else 0
        dynamics = self._dynamics(extra, bailout)
        iterate = discs.OrbitIterator(dynamics.limited(self.max_iter + extra), Disc(center, exponent), slopes=True)

        def escapes(x: Array, y: Array) -> Escapes:
            out, counts = iterate(x, y), np.empty(len(x), np.float32)
            sampling.count(out, dynamics, extra > 0, self.max_iter, counts)
            return Escapes(
                np.where(counts < math.inf, out[kernels.COUNT], math.inf),
                out[kernels.FINAL_X] + 1j * out[kernels.FINAL_Y],
            )

        return escapes

    def _sampler(self, request: SampleRequest) -> Sampler:
        extra = self._extra if request.is_smooth and not self._bailout else 0
        dynamics = self._dynamics(extra, self._bailout)
        asked = sampling.Sampling(dynamics, isinstance(self.max_iter, fh.Auto), extra, request)
        return functools.partial(sampling.sampler, asked._replace(smoothing=self.smoothing if self._bailout else None))

    def _look(self, canvas: fh.Canvas) -> ShaderSettings:
        look = super()._look(canvas)
        if look.halo is None or not self._bailout:
            return look
        further_steps = math.log(math.log(self._bailout, self._radius), self.power)  # so that it keeps to its bounds
        return look._replace(halo=look.halo + further_steps)

    @property
    def _is_even(self) -> bool:
        return self._map() is not None and self.power % 2 == 0

    @property
    def _keeps_to_bounds(self) -> bool:
        return not self.fill_frame

    def _explain_blank(self, canvas: fh.Canvas) -> None:
        if isinstance(self.max_iter, fh.Auto):
            return
        dynamics = self._dynamics(0 if self.style == "bands" else self._extra)
        least = limits.need(dynamics, Disc(canvas.center, math.floor(-canvas.depth))).least_count
        if least is not None and least > self.max_iter:
            message = "the view is blank, since nothing in it escapes within max_iter; raise that, or leave it out"
            warnings.warn(f"{self.name}: {message}", fh.FiddleheadWarning, stacklevel=1)


def limit_at(generator: Polynomial, view: fh.Location) -> int:
    """The iteration limit with which it draws a view."""
    if not isinstance(generator.max_iter, fh.Auto):
        return generator.max_iter
    numerator, denominator = view.height.as_integer_ratio()
    disc = Disc(view.center, numerator.bit_length() - denominator.bit_length())
    return limits.automatic_limit(generator._dynamics(extra=0), disc)  # noqa: SLF001
