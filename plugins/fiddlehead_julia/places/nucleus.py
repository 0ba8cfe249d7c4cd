"""The nuclei of the Mandelbrot set: the values of c for which the orbit of 0 comes back to 0.

All is worked out in gmpy2's numbers, which are rounded correctly, and so are the same on every machine.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import gmpy2

import fiddlehead as fh
from fiddlehead_julia.deep.reference import Exact

Complex = Any  # gmpy2's mpc
Real = Any  # and its mpfr, whose exponent has no practical limit

SPARE_BITS = 64
ROUGH_BITS = 64  # of a derivative, or a size
MOST_NEWTON_STEPS = 40
SETTLED = 2.0**-20  # of a component's size: a Newton's step that is shorter than this is the last but one
LEAST_BEND = 0.1  # of a bulb, whose own is from ½ to 1; a shallow minibrot's may be as large
ESCAPED = 4  # |z|²
FIRST_PAUSE = 16  # steps
STRIDE = 4096  # steps between reports

Report = Callable[[int], object]  # is told of each number of steps that has been taken


class Approach(NamedTuple):
    """A step at which an orbit is near 0, as its derivative measures it."""

    period: int
    offset: Complex | None  # to where a nucleus of that period seems to be
    size: Real = 0  # that its component seems to have


class Nucleus(NamedTuple):
    period: int
    c: Complex
    scale: Complex  # the whole set, multiplied by this, lies on the copy
    is_minibrot: bool  # and not a bulb on another component

    @property
    def center(self) -> Exact:
        return Fraction(*map(int, self.c.real.as_integer_ratio())), Fraction(*map(int, self.c.imag.as_integer_ratio()))


def bits_for(length: Real) -> int:
    """The precision at which c can be told from a point that far away, with some to spare."""
    return max(0, -int(gmpy2.get_exp(gmpy2.mpfr(length)))) + SPARE_BITS


def precisely(bits: int) -> Any:
    return gmpy2.context(precision=bits)


class Orbits(NamedTuple):
    """Those of z ← z^power + c."""

    power: int = 2
    report: Report = bool

    def _strides(self, steps: int) -> Iterator[range]:
        for first in range(1, steps + 1, STRIDE):
            yield (stride := range(first, min(first + STRIDE, steps + 1)))
            fh.parallel(self.report, [len(stride)])  # where the preview can drop work that is no longer wanted

    def approaches(self, c: Complex, radius: Real, most_period: int) -> Iterator[Approach]:
        """The steps at which a disc about c seems to hold a nucleus that is nearer than all before.

        It works at the caller's precision, and ends when the orbit escapes or falls into a cycle. Now and then it gives
        an approach with no offset, so that several orbits can be followed in step.
        """
        power, z, slope, contraction, pause = self.power, gmpy2.mpc(0), gmpy2.mpc(0), gmpy2.mpfr(1), FIRST_PAUSE
        nearest, converged = radius * radius, (radius * SETTLED) ** 2
        for stride in self._strides(most_period):
            for period in stride:
                lower = z if power == 2 else z ** (power - 1)
                slope, z = power * lower * slope + 1, lower * z + c
                size, steepness = gmpy2.norm(z), gmpy2.norm(slope)
                if size < nearest * steepness:
                    nearest = size / steepness
                    yield Approach(
                        period, -z / slope, (steepness * contraction ** (gmpy2.mpfr(1) / (power - 1))) ** -0.5
                    )
                contraction *= power * power * size ** (power - 1)
                if size > ESCAPED or contraction < converged:
                    return
                if period == pause:
                    pause += pause // 8
                    yield Approach(period, None)

    def nucleus(self, guess: Complex, period: int, radius: Real) -> Nucleus | None:
        """By Newton's method. None if that leaves the radius, or finds a nucleus of a lower period."""
        c, bits = guess, bits_for(radius)
        for _ in range(MOST_NEWTON_STEPS):
            with precisely(bits):
                z, slope = self._end(c, period)
                if not gmpy2.is_finite(step := z / slope) or abs(c - step - guess) > radius:
                    return None
                c, length = c - step, abs(step)
                is_at_limit = length < gmpy2.exp2(SPARE_BITS // 4 - bits)
                if not is_at_limit and length * abs(slope) ** 2 > SETTLED:  # a component is about 1 / |slope|² across
                    continue
                found = self._measured(c, period)
            if found is None:
                return None
            if bits >= bits_for(abs(found.scale)) and length < SETTLED * abs(found.scale):
                return found
            bits = max(bits, bits_for(abs(found.scale)) + SPARE_BITS // 4)
        return None

    def _end(self, c: Complex, steps: int) -> tuple[Complex, Complex]:
        """The last z, and its derivative by c."""
        z, slope, power = gmpy2.mpc(0), gmpy2.mpc(0), self.power
        for stride in self._strides(steps):
            for _ in stride:
                lower = z if power == 2 else z ** (power - 1)
                slope, z = power * lower * slope + 1, lower * z + c
        return z, slope

    def _measured(self, c: Complex, period: int) -> Nucleus | None:
        """Near 0, a period's steps are z ← a·z^power + b. Rescaled, that is z^power + C, with C = b·a^(1/(power − 1)).

        On a minibrot C is nearly linear in c, which makes it a true copy. On a bulb it always bends.
        """
        power, z, slope = self.power, c, gmpy2.mpc(1)
        factor, curvature, factor_slope = gmpy2.mpc(1), gmpy2.mpc(0), gmpy2.mpc(0)  # a, b″ and (log a)′
        exactly_zero = gmpy2.exp2(SPARE_BITS - 2 * gmpy2.get_context().precision)
        for stride in self._strides(period - 1):
            for step in stride:
                if period % step == 0 and gmpy2.norm(z) <= gmpy2.norm(slope) * max(
                    exactly_zero, self._inside(slope, factor)
                ):
                    return None
                lower = z ** (power - 1)
                gain, ratio = power * lower, (power - 1) * slope / z
                curvature, factor_slope = gain * (curvature + ratio * slope), factor_slope + ratio
                factor, slope, z = factor * gain, gain * slope + 1, lower * z + c
        with precisely(ROUGH_BITS):
            scale = 1 / (slope * (factor if power == 2 else factor ** (gmpy2.mpfr(1) / (power - 1))))
            bend = abs(scale * (curvature / (2 * slope) + factor_slope / (power - 1)))
        is_bulb = bend > LEAST_BEND and self._touches_parent(c, period, scale * slope)
        return Nucleus(period, c, scale, period > 1 and not is_bulb)

    def _touches_parent(self, c: Complex, period: int, unit: Complex) -> bool:
        """A bulb's cycle surrounds one of a lower period, which lies on the rim of the basin around 0.

        On that rim, a period's steps fix points near the roots of w^(power − 1) = 1, in that unit.
        """
        for number in range(self.power - 1):
            z = unit * gmpy2.root_of_unity(self.power - 1, number)
            for _ in range(MOST_NEWTON_STEPS):
                orbit, slope = [z], gmpy2.mpc(1)
                for stride in self._strides(period):
                    for _ in stride:
                        lower = orbit[-1] ** (self.power - 1)
                        slope *= self.power * lower
                        orbit.append(lower * orbit[-1] + c)
                z -= (step := (orbit[-1] - z) / (slope - 1))
                if not abs(step) > SETTLED**2 * abs(unit):
                    break
            if any(abs(orbit[part] - z) < SETTLED * abs(unit) for part in range(1, period) if period % part == 0):
                return True
        return False

    def _inside(self, slope: Complex, factor: Complex) -> Real:
        """The square of a distance from a nucleus that is well within its component."""
        return SETTLED / (gmpy2.norm(slope) * gmpy2.norm(factor) ** (gmpy2.mpfr(1) / (self.power - 1)))
