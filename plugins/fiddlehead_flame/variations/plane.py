"""Measures of a point z = x + iy, in which the variations are written."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary

TINY = 1e-10  # which flam3 adds to a divisor that can vanish


@fh.inline_kernel
def norm(z: complex) -> float:
    """r²."""
    return z.real * z.real + z.imag * z.imag


@fh.inline_kernel
def radius(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@fh.inline_kernel
def root(v: float) -> float:
    """For what only rounding can make negative."""
    return math.sqrt(v if v > 0 else 0.0)


@fh.inline_kernel
def semi_major_axis(z: complex) -> float:
    """Of the ellipse through z whose foci are ±1."""
    return 0.5 * (radius(z + 1) + radius(z - 1))


@fh.inline_kernel
def phi(z: complex) -> float:
    """The usual angle, from the x axis."""
    return elementary.atan2(z.imag, z.real)


@fh.inline_kernel
def theta(z: complex) -> float:
    """The angle from the y axis, whose sine is x/r."""
    return elementary.atan2(z.real, z.imag)


@fh.inline_kernel
def swapped(z: complex) -> complex:
    return complex(z.imag, z.real)


@fh.inline_kernel
def quotient(a: complex, b: complex) -> complex:
    """a/b. numba's own complex division branches, and raises an error at 0."""
    return a * b.conjugate() * (1 / norm(b))


@fh.inline_kernel
def sign(a: float) -> float:
    """That of 0 is 1."""
    return 1.0 if a >= 0 else -1.0


@fh.inline_kernel
def fmod(a: float, b: float) -> float:
    """The remainder, with the sign of a."""
    return a - b * np.trunc(a / b)


@fh.inline_kernel
def wedged(direction: float, angle: float, count: float) -> complex:
    """The unit vector of a direction, once `count` wedges of this angle have been let into the circle."""
    wedges_passed = np.floor((count * direction + math.pi) * (1 / math.tau))
    return elementary.cis(direction * (1 - angle * count / math.tau) + angle * wedges_passed)
