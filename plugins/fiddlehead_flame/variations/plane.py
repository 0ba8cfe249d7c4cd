"""Measures of a point z = x + iy, in which the variations are written."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import elementary as fast

TINY = 1e-10  # which flam3 adds to a divisor that can vanish


@fh.kernel(inline=True)
def norm(z: complex) -> float:
    """r²."""
    return z.real * z.real + z.imag * z.imag


@fh.kernel(inline=True)
def radius(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@fh.kernel(inline=True)
def phi(z: complex) -> float:
    """The usual angle, from the x axis."""
    return fast.atan2(z.imag, z.real)


@fh.kernel(inline=True)
def theta(z: complex) -> float:
    """The angle from the y axis, whose sine is x/r."""
    return fast.atan2(z.real, z.imag)


@fh.kernel(inline=True)
def swapped(z: complex) -> complex:
    return complex(z.imag, z.real)


@fh.kernel(inline=True)
def quotient(a: complex, b: complex) -> complex:
    """a/b. numba's own complex division branches, and raises an error at 0."""
    return a * b.conjugate() * (1 / norm(b))


@fh.kernel(inline=True)
def sign(a: float) -> float:
    """That of 0 is 1."""
    return 1.0 if a >= 0 else -1.0


@fh.kernel(inline=True)
def cosh_sinh(a: float) -> complex:
    """cosh a + i sinh a."""
    rising = fast.exp(a)
    falling = 1 / rising
    return complex(0.5 * (rising + falling), 0.5 * (rising - falling))


@fh.kernel(inline=True)
def wedged(direction: float, angle: float, count: float) -> complex:
    """The unit vector of a direction, once `count` wedges of this angle have been let into the circle."""
    wedges_passed = np.floor((count * direction + math.pi) * (1 / math.tau))
    return fast.cis(direction * (1 - angle * count / math.tau) + angle * wedges_passed)
