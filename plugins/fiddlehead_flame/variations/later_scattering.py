"""Variations of Apophysis and JWildfire that draw random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import fmod, norm, phi, radius, root, semi_major_axis, sign, swapped, theta
from fiddlehead_flame.variations.scattering import FIFTH, FIRST, FOURTH, SECOND, THIRD, julian

JULIAC_TURNS = 2.0**31  # of which one is drawn
WAFFLE_PARTS = 5
X_AXIS, Y_AXIS, Z_AXIS = range(3)


@fh.inline_kernel
def _is_heads(seed: int) -> bool:
    return fh.noise(seed, FIRST) < 0.5


@fh.inline_kernel
def _arccosh(z: complex) -> complex:
    """The elliptic coordinates of z, about the foci ±1."""
    axis = semi_major_axis(z)
    angle = elementary.atan2(root((axis - z.real) * (axis + z.real)), z.real)
    return complex(elementary.log(axis + root(axis * axis - 1)), sign(z.imag) * angle)


@fh.inline_kernel
def acosech(z: complex, seed: int) -> complex:
    """In spite of its name, the programs take arccosh(1/z)."""
    return swapped(_arccosh(z.conjugate() * (1 / norm(z)))) * (2 / math.pi if _is_heads(seed) else -2 / math.pi)


@fh.inline_kernel
def eJulia(z: complex, seed: int, power: float = 2) -> complex:
    place = _arccosh(z * (1 / norm(z) if power < 0 else 1.0))
    unit = elementary.cis((place.imag + math.tau * np.floor(power * fh.noise(seed, FIRST))) * (1 / power))
    hyperbolic = elementary.cosh_sinh(place.real * (1 / power))
    return complex(hyperbolic.real * unit.real, hyperbolic.imag * unit.imag)


@fh.inline_kernel
def julian2(
    z: complex,
    seed: int,
    power: float = 2,
    dist: float = 1,
    a: float = 1,
    b: float = 0,
    c: float = 0,
    d: float = 1,
    e: float = 0,
    f: float = 0,
) -> complex:
    return julian(complex(a * z.real + b * z.imag + e, c * z.real + d * z.imag + f), seed, power, dist)


@fh.inline_kernel
def juliac(z: complex, seed: int, re: float = 2, im: float = 0, dist: float = 1) -> complex:
    turns = fmod(np.floor(JULIAC_TURNS * fh.noise(seed, FIRST)), re)
    logarithm = complex(0.5 * dist * elementary.log(norm(z)), phi(z) + math.tau * turns) * complex(1 / re, im / 100)
    return elementary.exp(logarithm.real) * elementary.cis(logarithm.imag)


@fh.inline_kernel
def glynnia(z: complex, seed: int) -> complex:
    """√z over r, or its mirror image. Inside the unit circle x is negated."""
    r = radius(z)
    square_root = complex(root(0.5 * (r + z.real)), sign(z.imag) * root(0.5 * (r - z.real)))
    x_scale, y_scale = (1 / r, 1 / r) if _is_heads(seed) else (1.0, -1.0)
    return complex(sign(r - 1) * x_scale * square_root.real, y_scale * square_root.imag)


@fh.inline_kernel
def boarders2(z: complex, seed: int, c: float = 0.4, left: float = 0.65, right: float = 0.35) -> complex:
    middle = complex(np.rint(z.real), np.rint(z.imag))
    offset = z - middle
    is_pushed = fh.noise(seed, FIRST) < abs(c) * (1 + abs(right))
    to_border = abs(left) / max(abs(offset.real), abs(offset.imag)) if is_pushed else 0.0
    return middle + offset * (abs(c) * (1 + to_border))


@fh.inline_kernel
def _cropped(v: float, first: float, second: float, scatter: float) -> float:
    low, high = min(first, second), max(first, second)
    inwards = 0.5 * (high - low) * scatter
    return low + inwards if v < low else high - inwards if v > high else v


@fh.inline_kernel
def crop(
    z: complex,
    seed: int,
    left: float = -1,
    top: float = -1,
    right: float = 1,
    bottom: float = 1,
    scatter_area: float = 0,
    zero: float = 0,
) -> complex:
    x, y, area = z.real, z.imag, min(1.0, max(-1.0, scatter_area))
    is_outside = ((x - left) * (x - right) > 0) | ((y - top) * (y - bottom) > 0)
    held = complex(
        _cropped(x, left, right, area * fh.noise(seed, FIRST)), _cropped(y, top, bottom, area * fh.noise(seed, SECOND))
    )
    return 0j if is_outside & (zero > 0.5) else held


@fh.inline_kernel
def sineblur(z: complex, seed: int, power: float = 1) -> complex:
    """The radius is arccos(2v − 1)/π, which is twice the angle whose squared cosine is v."""
    v = elementary.power(fh.noise(seed, SECOND), max(power, 0.0))
    return 2 / math.pi * elementary.atan2(root(1 - v), root(v)) * elementary.cis(math.tau * fh.noise(seed, FIRST))


@fh.inline_kernel
def cloverleaf_wf(z: complex, seed: int, filled: float = 1) -> complex:
    angle, share = theta(z), fh.noise(seed, FIRST) if np.rint(filled) == 1 else 1.0
    return share * (elementary.sin(2 * angle) + 0.25 * elementary.sin(6 * angle)) * swapped(elementary.cis(angle))


@fh.inline_kernel
def spirograph(
    z: complex,
    seed: int,
    a: float = 3,
    b: float = 2,
    d: float = 0,
    tmin: float = -1,
    tmax: float = 1,
    ymin: float = -1,
    ymax: float = 1,
    c1: float = 0,
    c2: float = 0,
) -> complex:
    t, slide = tmin + (tmax - tmin) * fh.noise(seed, FIRST), ymin + (ymax - ymin) * fh.noise(seed, SECOND)
    wheel = elementary.cis((a + b) / b * t)
    return (a + b + d) * elementary.cis(t) + complex(slide - c1 * wheel.real, slide - c2 * wheel.imag)


@fh.inline_kernel
def waffle(
    z: complex, seed: int, slices: float = 6, xthickness: float = 0.5, ythickness: float = 0.5, rotation: float = 0
) -> complex:
    """Each cell of a grid has five parts: a block, a line along x, a line along y, and a bar beyond each line."""
    part, s, t = np.floor(WAFFLE_PARTS * fh.noise(seed, FIRST)), fh.noise(seed, SECOND), fh.noise(seed, THIRD)
    x = (
        s * xthickness
        if part == 0
        else xthickness
        if part == 2
        else xthickness + s * (1 - xthickness)
        if part == 4
        else s
    )
    y = (
        t * ythickness
        if part == 0
        else ythickness
        if part == 1
        else ythickness + t * (1 - ythickness)
        if part == 3
        else t
    )
    cell = complex(np.floor(slices * fh.noise(seed, FOURTH)), np.floor(slices * fh.noise(seed, FIFTH)))
    return (cell + complex(x, y)) * (elementary.cis(-rotation) * (1 / slices))


@fh.inline_kernel
def yin_yang(
    z: complex, seed: int, radius: float = 0.5, ang1: float = 0, ang2: float = 0, dual_t: float = 1, outside: float = 0
) -> complex:
    """The unit disc goes to one of two drops: its half with y < 0 to the head, and the other to the tail."""
    is_second, first_size = (dual_t >= 0.5) & (not _is_heads(seed)), min(1.0, max(0.0, radius))
    size, side = (1 - first_size, -1.0) if is_second else (first_size, 1.0)
    turned = z * elementary.cis(math.pi * (ang2 if is_second else ang1))
    half_chord = root(1 - turned.imag * turned.imag)
    shrink, cosine = (1 - size) * 0.5 * (1 - turned.real / half_chord), 2 * half_chord - 1
    tail = (1 - shrink) * complex(cosine, root(1 - cosine * cosine)) - shrink
    inside = side * (tail if turned.imag > 0 else (1 - size) * turned + size)
    return inside if norm(z) < 1 else z if outside >= 0.5 else 0j


@fh.inline_kernel
def post_point_symmetry_wf(
    z: complex, seed: int, weight: float, centre_x: float = 0.25, centre_y: float = 0.5, order: float = 3
) -> complex:
    """The weight scales about the centre."""
    center, count = complex(centre_x, centre_y), max(order, 1.0)
    return center * (1 / weight) + (z - center) * elementary.cis(
        -math.tau / count * np.floor(count * fh.noise(seed, FIRST))
    )


@fh.inline_kernel
def post_axis_symmetry_wf(
    z: complex,
    seed: int,
    weight: float,
    axis: float = X_AXIS,
    centre_x: float = 0.25,
    centre_y: float = 0.5,
    centre_z: float = 0.5,
    rotation: float = 30,
) -> complex:
    """The weight is the gap between a turned copy and its mirror image. Mirrored in depth, the two look the same."""
    center, turn = complex(centre_x, centre_y), elementary.cis(-math.radians(rotation))
    offset, side, half_gap = z - center, 1.0 if _is_heads(seed) else -1.0, 0.5 * weight
    if axis < X_AXIS + 0.5:
        copy = (offset + half_gap) * turn
        mirrored = complex(side * copy.real, copy.imag)
    elif axis < Y_AXIS + 0.5:
        copy = (offset + 1j * half_gap) * turn
        mirrored = complex(copy.real, side * copy.imag)
    else:
        mirrored = complex((complex(offset.real, half_gap - centre_z) * turn).real, offset.imag)
    return (center + mirrored) * (1 / weight)
