"""The variations that have no parameters, and draw no random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import elementary as fast
from fiddlehead_flame.variations.plane import TINY, cosh_sinh, norm, radius, sign, swapped, theta

BUTTERFLY_SCALE = 4 / math.sqrt(3 * math.pi)
EDISC_DIVISOR = 11.57034632


@fh.kernel(inline=True)
def linear(z: complex) -> complex:
    return z


@fh.kernel(inline=True)
def sinusoidal(z: complex) -> complex:
    return complex(fast.sin(z.real), fast.sin(z.imag))


@fh.kernel(inline=True)
def spherical(z: complex) -> complex:
    return z * (1 / (norm(z) + TINY))


@fh.kernel(inline=True)
def swirl(z: complex) -> complex:
    return z * swapped(fast.cis(norm(z)))


@fh.kernel(inline=True)
def horseshoe(z: complex) -> complex:
    return z * z * (1 / (radius(z) + TINY))


@fh.kernel(inline=True)
def polar(z: complex) -> complex:
    return complex(theta(z) * (1 / math.pi), radius(z) - 1)


@fh.kernel(inline=True)
def handkerchief(z: complex) -> complex:
    angle, r = theta(z), radius(z)
    return complex(r * fast.sin(angle + r), r * fast.cos(angle - r))


@fh.kernel(inline=True)
def heart(z: complex) -> complex:
    r = radius(z)
    unit = fast.cis(r * theta(z))
    return complex(r * unit.imag, -r * unit.real)


@fh.kernel(inline=True)
def disc(z: complex) -> complex:
    return theta(z) * (1 / math.pi) * swapped(fast.cis(math.pi * radius(z)))


@fh.kernel(inline=True)
def spiral(z: complex) -> complex:
    r = radius(z)
    unit = fast.cis(r)
    return complex(z.imag / r + unit.imag, z.real / r - unit.real) * (1 / (r + TINY))


@fh.kernel(inline=True)
def hyperbolic(z: complex) -> complex:
    r = radius(z)
    return complex(z.real / (r * (r + TINY)), z.imag)


@fh.kernel(inline=True)
def diamond(z: complex) -> complex:
    r = radius(z)
    unit = fast.cis(r) * (1 / r)
    return complex(z.real * unit.real, z.imag * unit.imag)


@fh.kernel(inline=True)
def ex(z: complex) -> complex:
    angle, r = theta(z), radius(z)
    sine, cosine = fast.sin(angle + r), fast.cos(angle - r)
    a, b = sine * sine * sine, cosine * cosine * cosine
    return complex(r * (a + b), r * (a - b))


@fh.kernel(inline=True)
def bent(z: complex) -> complex:
    x, y = z.real, z.imag
    return complex(2 * x if x < 0 else x, y / 2 if y < 0 else y)


@fh.kernel(inline=True)
def waves(z: complex, c2: float, c3: float, c4: float, c5: float) -> complex:
    return z + complex(c2 * fast.sin(z.imag * (1 / (c4 * c4 + TINY))), c3 * fast.sin(z.real * (1 / (c5 * c5 + TINY))))


@fh.kernel(inline=True)
def fisheye(z: complex) -> complex:
    return swapped(z) * (2 / (radius(z) + 1))


@fh.kernel(inline=True)
def popcorn(z: complex, c4: float, c5: float) -> complex:
    return z + complex(c4 * fast.sin(fast.tan(3 * z.imag)), c5 * fast.sin(fast.tan(3 * z.real)))


@fh.kernel(inline=True)
def exponential(z: complex) -> complex:
    return fast.exp(z.real - 1) * fast.cis(math.pi * z.imag)


@fh.kernel(inline=True)
def power(z: complex) -> complex:
    r = radius(z)
    return swapped(z) * fast.power(r, z.real / r - 1)


@fh.kernel(inline=True)
def cosine(z: complex) -> complex:
    unit, hyperbolic = fast.cis(math.pi * z.real), cosh_sinh(z.imag)
    return complex(unit.real * hyperbolic.real, -unit.imag * hyperbolic.imag)


@fh.kernel(inline=True)
def rings(z: complex, c4: float) -> complex:
    r, width = radius(z), c4 * c4 + TINY
    return swapped(z) * ((fast.fmod(r + width, 2 * width) - width + r * (1 - width)) / r)


@fh.kernel(inline=True)
def fan(z: complex, c4: float, c5: float) -> complex:
    angle, half_blade = theta(z), math.pi * (c4 * c4 + TINY) / 2
    turn = -half_blade if fast.fmod(angle + c5, 2 * half_blade) > half_blade else half_blade
    return radius(z) * fast.cis(angle + turn)


@fh.kernel(inline=True)
def eyefish(z: complex) -> complex:
    return z * (2 / (radius(z) + 1))


@fh.kernel(inline=True)
def bubble(z: complex) -> complex:
    return z * (4 / (norm(z) + 4))


@fh.kernel(inline=True)
def cylinder(z: complex) -> complex:
    return complex(fast.sin(z.real), z.imag)


@fh.kernel(inline=True)
def tangent(z: complex) -> complex:
    unit = fast.cis(z.imag)
    return complex(fast.sin(z.real), unit.imag) * (1 / unit.real)


@fh.kernel(inline=True)
def secant2(z: complex, weight: float) -> complex:
    cosine = fast.cos(weight * radius(z))
    return complex(z.real, 1 / cosine - sign(cosine))


@fh.kernel(inline=True)
def cross(z: complex) -> complex:
    difference = z.real * z.real - z.imag * z.imag
    return z * (1 / math.sqrt(difference * difference + TINY))


@fh.kernel(inline=True)
def butterfly(z: complex) -> complex:
    stretched = complex(z.real, 2 * z.imag)
    return stretched * (BUTTERFLY_SCALE * math.sqrt(abs(z.real * z.imag) / (norm(stretched) + TINY)))


@fh.kernel(inline=True)
def _semi_major_axis(z: complex) -> float:
    """Of the ellipse through z whose foci are ±1."""
    return 0.5 * (radius(z + 1) + radius(z - 1))


@fh.kernel(inline=True)
def _elliptic_radius(axis: float) -> float:
    return fast.log(axis + math.sqrt(axis - 1 if axis > 1 else 0.0))


@fh.kernel(inline=True)
def _other_leg(leg: float) -> float:
    """Of a right triangle whose hypotenuse is 1."""
    square = 1 - leg * leg
    return math.sqrt(square if square > 0 else 0.0)


@fh.kernel(inline=True)
def edisc(z: complex) -> complex:
    axis = _semi_major_axis(z)
    unit = fast.cis(_elliptic_radius(axis))
    hyperbolic = cosh_sinh(-fast.atan2(_other_leg(z.real / axis), z.real / axis))
    return complex(hyperbolic.real * unit.real, sign(-z.imag) * hyperbolic.imag * unit.imag) * (1 / EDISC_DIVISOR)


@fh.kernel(inline=True)
def elliptic(z: complex) -> complex:
    axis = _semi_major_axis(z)
    angle = fast.atan2(z.real / axis, _other_leg(z.real / axis))
    return complex(angle, -sign(-z.imag) * _elliptic_radius(axis)) * (2 / math.pi)


@fh.kernel(inline=True)
def foci(z: complex) -> complex:
    unit, hyperbolic = fast.cis(z.imag), cosh_sinh(z.real)
    return complex(hyperbolic.imag, unit.imag) * (1 / (hyperbolic.real - unit.real))


@fh.kernel(inline=True)
def loonie(z: complex, weight: float) -> complex:
    squares = weight * weight / norm(z)
    return z * np.sqrt(squares - 1 if squares > 1 else 1.0)


@fh.kernel(inline=True)
def polar2(z: complex) -> complex:
    return complex(theta(z), 0.5 * fast.log(norm(z))) * (1 / math.pi)


@fh.kernel(inline=True)
def scry(z: complex, weight: float) -> complex:
    return z * (1 / (radius(z) * (weight * norm(z) + 1)))
