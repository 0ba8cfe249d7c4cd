"""Colours that a point keeps through a zoom, and the patterns that are laid over them."""

import math
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.bits import Single, log2, short_log2
from fiddlehead_julia.coloring.coloring import Coloring, OrbitSamples, ShaderSettings
from fiddlehead_julia.coloring.shading import RELIEF_SPAN, RELIEF_START, smoothstep
from fiddlehead_julia.kernels import NEXT_TO_NOTHING, Array

# Chosen by eye. Distances are in octaves of a line's unit, which is a pixel at 1080 lines.
DEPTH_START, DEPTH_SPAN = 1.0, 5.0  # colours by depth take over from this `canvas.depth`, over so many doublings
DEPTH_PERIOD = 18  # halvings of the distance to the set that run through the palette once
COUNT_WEIGHT = 3.5  # a doubling of the count moves the colour as far as this many of them
REFERENCE_LINES = 1080
FEW_COUNTS = 64  # under this, a count's doublings would be too many
DARK_END = 0.24  # of a palette that is not cyclic; it is left out, or whole frames would be too dark to show detail
FINEST, FINEST_SOFTNESS = 0.5, 2.0  # nearer to the set the colour holds, since a pixel would mix many, to grey
INK_START, INK_SPAN, INK = 1.0, 7.0, 0.8  # detail darkens from this distance, over so many octaves, by this much
RIM_START, RIM_SPAN, RIM = -7.0, 22.0, 1.0  # and lightens where it is densest, or the inside would have no outline

# The patterns forget the distant past, which in a deep view all orbits share.
STRIPE_MEMORY = 0.85  # the share of the mean that is kept at each step
TRAP_FADING = 1.25  # an approach counts as this much further off, squared, with each step since
TRAP_SIZE = 0.25  # |z|² on the circle that is the trap


class Drift(NamedTuple):
    """Colours by depth, as a kernel takes them."""

    share: float
    contrast: float
    cyclic: bool


class Weave(NamedTuple):
    """How a pattern shows: as far as it is from its usual value, it moves the colour and the light."""

    usual: float
    swing: float
    glow: float


@fh.kernel
def _by_depth(count: Array, distance: Array, log_unit: float, drift: Drift, value: Array, light: Array) -> None:
    """A point's distance to the set and its count are its own, so its colour stays; and both run on with depth."""
    finest, pace, share = Single(log_unit + FINEST), Single(drift.contrast / DEPTH_PERIOD), Single(drift.share)
    for i in range(len(value)):
        over = distance[i] - finest
        held = finest + (over + np.sqrt(over * over + Single(FINEST_SOFTNESS**2))) * Single(0.5)  # a rounded maximum
        position = pace * (Single(COUNT_WEIGHT) * short_log2(Single(1) + abs(count[i]) * Single(1 / FEW_COUNTS)) - held)
        there_and_back = abs(position - Single(2) * np.floor(position * Single(0.5) + Single(0.5)))
        position = position if drift.cyclic else Single(DARK_END) + Single(1 - DARK_END) * there_and_back
        ink = smoothstep((Single(log_unit + INK_START) - distance[i]) * Single(1 / INK_SPAN))
        ink -= Single(RIM) * smoothstep((Single(log_unit + RIM_START) - distance[i]) * Single(1 / RIM_SPAN))
        outside = count[i] < math.inf
        value[i] = value[i] + (position - value[i]) * share if outside else count[i]
        light[i] = ink * Single(-INK) * share if outside else Single(0)


def pace_to(position: float, count: int, height: Fraction) -> float:
    """The contrast nearest to 1 with which the fine detail of a view, at about that count, has that colour."""
    finest = math.log2(height.numerator) - math.log2(height.denominator) - math.log2(REFERENCE_LINES) + FINEST
    reached = (COUNT_WEIGHT * math.log2(1 + count / FEW_COUNTS) - finest) / DEPTH_PERIOD
    laps = 2 * round(reached / 2)  # the palette runs there and back
    return min((laps + position, laps - position), key=lambda each: abs(each - reached)) / reached


@fh.kernel
def _add_pattern(
    count: Array, distance: Array, pattern: Array, weave: Weave, log_unit: float, value: Array, light: Array
) -> None:
    usual, swing, glow = weave
    for i in range(len(value)):
        seen = smoothstep((distance[i] - Single(log_unit + RELIEF_START)) * Single(1 / RELIEF_SPAN))
        amount = (pattern[i] - Single(usual)) * seen if count[i] < math.inf else Single(0)
        value[i] += amount * Single(swing)
        light[i] += amount * Single(glow) * (Single(1) if amount < 0 else Single(0.4))


@fh.inline_kernel
def _stripe(z: complex) -> float:
    """sin 4θ, for the angle θ of z."""
    x, y = z.real, z.imag
    size = x * x + y * y + 1e-100
    return 4 * x * y * (x * x - y * y) / (size * size)


@fh.inline_kernel
def striped(mean: complex, z: complex, c: complex) -> float:
    return mean.real + (_stripe(z) - mean.real) * (1 - STRIPE_MEMORY)


@fh.inline_kernel
def trapped(closest: complex, z: complex, c: complex) -> float:
    """Kept as the inverse square of the distance, so that 0 is "never near"."""
    closeness = 1 / ((z.real * z.real + z.imag * z.imag - TRAP_SIZE) ** 2 + 1e-6)
    faded = closest.real * (1 / TRAP_FADING)
    return closeness if closeness > faded else faded


@fh.kernel
def _stripes(mean: Array, z: Array, share: Array) -> Array:
    pattern = np.empty(len(z))
    for i in range(len(z)):
        shrink = 1 / (abs(z[i].real) + abs(z[i].imag))  # or its fourth power might overflow
        last = _stripe(complex(z[i].real * shrink, z[i].imag * shrink))
        pattern[i] = mean[i].real + ((last if last == last else 0.0) - mean[i].real) * (1 - STRIPE_MEMORY) * share[i]
    return pattern


@fh.kernel
def _traps(closest: Array, share: Array) -> Array:
    pattern = np.empty(len(share))
    for i in range(len(share)):
        pattern[i] = log2(closest[i].real + NEXT_TO_NOTHING) - share[i] * math.log2(TRAP_FADING)
    return pattern


class Depth(Coloring):
    """The distance to the set, which a point keeps through a zoom."""

    def own_share(self, generator: Any, canvas: fh.Canvas) -> float:
        along = min(max((canvas.depth - DEPTH_START) / DEPTH_SPAN, 0.0), 1.0)
        return along * along * (3 - 2 * along) if generator.style == "smooth" else 0.0

    def channels(self, generator: Any, canvas: fh.Canvas) -> set[str]:
        return {"distance"} if self.own_share(generator, canvas) else super().channels(generator, canvas)

    def shade(self, samples: OrbitSamples, settings: ShaderSettings, value: Array, light: Array) -> None:
        if settings.own_share:
            drift = Drift(settings.own_share, settings.contrast, settings.cyclic)
            _by_depth(samples.counts, samples.distance, settings.log_unit, drift, value, light)


class _Woven(Depth):
    is_forgetful = is_even = True
    weave: ClassVar[Weave]

    def channels(self, generator: Any, canvas: fh.Canvas) -> set[str]:
        return super().channels(generator, canvas) | {"distance"}

    def shade(self, samples: OrbitSamples, settings: ShaderSettings, value: Array, light: Array) -> None:
        super().shade(samples, settings, value, light)
        _add_pattern(samples.counts, samples.distance, samples.pattern, self.weave, settings.log_unit, value, light)


class Stripes(_Woven):
    """Depth, with the orbit's mean angle as fibres."""

    gather, weave = striped, Weave(0.0, swing=0.35, glow=1.3)

    def pattern(self, gathered: Array, z: Array, c: Array, share: Array) -> Array:
        return _stripes(gathered, z, share)


class Trap(_Woven):
    """Depth, with threads where the orbit passes a circle."""

    gather, weave = trapped, Weave(6.0, swing=0.035, glow=0.09)

    def pattern(self, gathered: Array, z: Array, c: Array, share: Array) -> Array:
        return _traps(gathered, share)
