"""The variations that have no parameters, and draw no random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import TINY, fmod, norm, radius, root, semi_major_axis, sign, swapped, theta

BUTTERFLY_SCALE = 4 / math.sqrt(3 * math.pi)
EDISC_DIVISOR = 11.57034632


@fh.inline_kernel
def linear(z: complex) -> complex:
    return z


@fh.inline_kernel
def sinusoidal(z: complex) -> complex:
    return complex(elementary.sin(z.real), elementary.sin(z.imag))


@fh.inline_kernel
def spherical(z: complex) -> complex:
    return z * (1 / (norm(z) + TINY))


@fh.inline_kernel
def swirl(z: complex) -> complex:
    return z * swapped(elementary.cis(norm(z)))


@fh.inline_kernel
def horseshoe(z: complex) -> complex:
    return z * z * (1 / (radius(z) + TINY))


@fh.inline_kernel
def polar(z: complex) -> complex:
    return complex(theta(z) * (1 / math.pi), radius(z) - 1)


@fh.inline_kernel
def handkerchief(z: complex) -> complex:
    angle, r = theta(z), radius(z)
    return complex(r * elementary.sin(angle + r), r * elementary.cos(angle - r))


@fh.inline_kernel
def heart(z: complex) -> complex:
    r = radius(z)
    unit = elementary.cis(r * theta(z))
    return complex(r * unit.imag, -r * unit.real)


@fh.inline_kernel
def disc(z: complex) -> complex:
    return theta(z) * (1 / math.pi) * swapped(elementary.cis(math.pi * radius(z)))


@fh.inline_kernel
def spiral(z: complex) -> complex:
    r = radius(z)
    unit = elementary.cis(r)
    return complex(z.imag / r + unit.imag, z.real / r - unit.real) * (1 / (r + TINY))


@fh.inline_kernel
def hyperbolic(z: complex) -> complex:
    r = radius(z)
    return complex(z.real / (r * (r + TINY)), z.imag)


@fh.inline_kernel
def diamond(z: complex) -> complex:
    r = radius(z)
    unit = elementary.cis(r) * (1 / r)
    return complex(z.real * unit.real, z.imag * unit.imag)


@fh.inline_kernel
def ex(z: complex) -> complex:
    angle, r = theta(z), radius(z)
    sine, cosine = elementary.sin(angle + r), elementary.cos(angle - r)
    a, b = sine * sine * sine, cosine * cosine * cosine
    return complex(r * (a + b), r * (a - b))


@fh.inline_kernel
def bent(z: complex) -> complex:
    x, y = z.real, z.imag
    return complex(2 * x if x < 0 else x, y / 2 if y < 0 else y)


@fh.inline_kernel
def waves(z: complex, c2: float, c3: float, c4: float, c5: float) -> complex:
    return z + complex(
        c2 * elementary.sin(z.imag * (1 / (c4 * c4 + TINY))), c3 * elementary.sin(z.real * (1 / (c5 * c5 + TINY)))
    )


@fh.inline_kernel
def fisheye(z: complex) -> complex:
    return swapped(z) * (2 / (radius(z) + 1))


@fh.inline_kernel
def popcorn(z: complex, c4: float, c5: float) -> complex:
    return z + complex(c4 * elementary.sin(elementary.tan(3 * z.imag)), c5 * elementary.sin(elementary.tan(3 * z.real)))


@fh.inline_kernel
def exponential(z: complex) -> complex:
    return elementary.exp(z.real - 1) * elementary.cis(math.pi * z.imag)


@fh.inline_kernel
def power(z: complex) -> complex:
    r = radius(z)
    return swapped(z) * elementary.power(r, z.real / r - 1)


@fh.inline_kernel
def cosine(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(math.pi * z.real), elementary.cosh_sinh(z.imag)
    return complex(unit.real * hyperbolic.real, -unit.imag * hyperbolic.imag)


@fh.inline_kernel
def rings(z: complex, c4: float) -> complex:
    r, width = radius(z), c4 * c4 + TINY
    return swapped(z) * ((fmod(r + width, 2 * width) - width + r * (1 - width)) / r)


@fh.inline_kernel
def fan(z: complex, c4: float, c5: float) -> complex:
    angle, half_blade = theta(z), math.pi * (c4 * c4 + TINY) / 2
    turn = -half_blade if fmod(angle + c5, 2 * half_blade) > half_blade else half_blade
    return radius(z) * elementary.cis(angle + turn)


@fh.inline_kernel
def eyefish(z: complex) -> complex:
    return z * (2 / (radius(z) + 1))


@fh.inline_kernel
def bubble(z: complex) -> complex:
    return z * (4 / (norm(z) + 4))


@fh.inline_kernel
def cylinder(z: complex) -> complex:
    return complex(elementary.sin(z.real), z.imag)


@fh.inline_kernel
def tangent(z: complex) -> complex:
    unit = elementary.cis(z.imag)
    return complex(elementary.sin(z.real), unit.imag) * (1 / unit.real)


@fh.inline_kernel
def secant2(z: complex, weight: float) -> complex:
    cosine = elementary.cos(weight * radius(z))
    return complex(z.real, 1 / cosine - sign(cosine))


@fh.inline_kernel
def cross(z: complex) -> complex:
    difference = z.real * z.real - z.imag * z.imag
    return z * (1 / math.sqrt(difference * difference + TINY))


@fh.inline_kernel
def butterfly(z: complex) -> complex:
    stretched = complex(z.real, 2 * z.imag)
    return stretched * (BUTTERFLY_SCALE * math.sqrt(abs(z.real * z.imag) / (norm(stretched) + TINY)))


@fh.inline_kernel
def _elliptic_radius(axis: float) -> float:
    return elementary.log(axis + root(axis - 1))


@fh.inline_kernel
def _other_leg(leg: float) -> float:
    """Of a right triangle whose hypotenuse is 1."""
    return root(1 - leg * leg)


@fh.inline_kernel
def edisc(z: complex) -> complex:
    axis = semi_major_axis(z)
    unit = elementary.cis(_elliptic_radius(axis))
    hyperbolic = elementary.cosh_sinh(-elementary.atan2(_other_leg(z.real / axis), z.real / axis))
    return complex(hyperbolic.real * unit.real, sign(-z.imag) * hyperbolic.imag * unit.imag) * (1 / EDISC_DIVISOR)


@fh.inline_kernel
def elliptic(z: complex) -> complex:
    axis = semi_major_axis(z)
    angle = elementary.atan2(z.real / axis, _other_leg(z.real / axis))
    return complex(angle, -sign(-z.imag) * _elliptic_radius(axis)) * (2 / math.pi)


@fh.inline_kernel
def foci(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(z.imag), elementary.cosh_sinh(z.real)
    return complex(hyperbolic.imag, unit.imag) * (1 / (hyperbolic.real - unit.real))


@fh.inline_kernel
def loonie(z: complex, weight: float) -> complex:
    squares = weight * weight / norm(z)
    return z * np.sqrt(squares - 1 if squares > 1 else 1.0)


@fh.inline_kernel
def polar2(z: complex) -> complex:
    return complex(theta(z), 0.5 * elementary.log(norm(z))) * (1 / math.pi)


@fh.inline_kernel
def scry(z: complex, weight: float) -> complex:
    return z * (1 / (radius(z) * (weight * norm(z) + 1)))
