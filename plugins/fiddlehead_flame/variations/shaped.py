"""The variations that have parameters, and draw no random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import TINY, fmod, norm, phi, quotient, radius, sign, swapped, theta, wedged


@fh.inline_kernel
def blob(z: complex, low: float = 0, high: float = 1, waves: float = 1) -> complex:
    return z * (low + (high - low) * (1 + elementary.sin(waves * theta(z))) / 2)


@fh.inline_kernel
def pdj(z: complex, a: float = 0, b: float = 0, c: float = 0, d: float = 0) -> complex:
    x, y = z.real, z.imag
    return complex(elementary.sin(a * y) - elementary.cos(b * x), elementary.sin(c * x) - elementary.cos(d * y))


@fh.inline_kernel
def fan2(z: complex, x: float = 0, y: float = 0) -> complex:
    angle, half_blade = theta(z), math.pi * (x * x + TINY) / 2
    turn = -half_blade if fmod(angle + y, 2 * half_blade) > half_blade else half_blade
    return radius(z) * swapped(elementary.cis(angle + turn))


@fh.inline_kernel
def rings2(z: complex, val: float = 0) -> complex:
    r, width = radius(z), val * val + TINY
    return z * ((r * (2 - width) - 2 * width * np.floor((r + width) / (2 * width))) / r)


@fh.inline_kernel
def perspective(z: complex, angle: float = 0, dist: float = 0) -> complex:
    tilt = elementary.cis(angle * math.pi / 2)
    return complex(z.real, z.imag * tilt.real) * (dist / (dist - z.imag * tilt.imag))


@fh.inline_kernel
def ngon(z: complex, sides: float = 5, power: float = 3, circle: float = 1, corners: float = 2) -> complex:
    angle, side = phi(z), math.tau / sides
    along = angle - side * np.floor(angle / side)
    off_middle = along - side if along > side / 2 else along
    reach = corners * (1 / (elementary.cos(off_middle) + TINY) - 1) + circle
    return z * (reach / (elementary.power(norm(z), power / 2) + TINY))


@fh.inline_kernel
def curl(z: complex, c1: float = 1, c2: float = 0) -> complex:
    return quotient(z, 1 + c1 * z + c2 * z * z)


@fh.inline_kernel
def _mirrored_in_cell(v: float, size: float) -> float:
    return (2 * np.floor(v / size) + 1) * size - v if size != 0 else v


@fh.inline_kernel
def rectangles(z: complex, x: float = 1, y: float = 1) -> complex:
    return complex(_mirrored_in_cell(z.real, x), _mirrored_in_cell(z.imag, y))


@fh.inline_kernel
def disc2(z: complex, rot: float = 0, twist: float = 0) -> complex:
    gain = 1 + twist - math.copysign(math.tau, twist) if abs(twist) > math.tau else 1.0
    wave = swapped(elementary.cis(math.pi * rot * (z.real + z.imag)))
    return theta(z) * (1 / math.pi) * (wave + gain * (elementary.cis(twist) - 1))


@fh.inline_kernel
def bent2(z: complex, x: float = 1, y: float = 1) -> complex:
    return complex(z.real * (x if z.real < 0 else 1.0), z.imag * (y if z.imag < 0 else 1.0))


@fh.inline_kernel
def bipolar(z: complex, shift: float = 0) -> complex:
    height = elementary.atan2(2 * z.imag, norm(z) - 1) * (1 / math.pi) - shift
    return complex(elementary.log(norm(z + 1) / norm(z - 1)) * (1 / math.tau), height - 2 * np.rint(height / 2))


@fh.inline_kernel
def _interleaved(v: float, size: float) -> float:
    k = np.floor(v / size)
    return v + size * (k if k >= 0 else -(3 * k + 1))


@fh.inline_kernel
def cell(z: complex, size: float = 1) -> complex:
    return complex(_interleaved(z.real, size), -_interleaved(z.imag, size))


@fh.inline_kernel
def _bell(v: float, length: float) -> float:
    return elementary.exp(-v * v * (1 / max(length * length, TINY * TINY)))


@fh.inline_kernel
def curve(z: complex, xamp: float = 0, yamp: float = 0, xlength: float = 1, ylength: float = 1) -> complex:
    return z + complex(xamp * _bell(z.imag, xlength), yamp * _bell(z.real, ylength))


@fh.inline_kernel
def escher(z: complex, beta: float = 0) -> complex:
    logarithm = complex(0.5 * elementary.log(norm(z)), phi(z)) * (0.5 * (1 + elementary.cis(beta)))
    return elementary.exp(logarithm.real) * elementary.cis(logarithm.imag)


@fh.inline_kernel
def lazysusan(
    z: complex, weight: float, x: float = 0, y: float = 0, spin: float = 0, twist: float = 0, space: float = 0
) -> complex:
    middle = complex(x, -y)
    r = radius(z - middle)
    turn, push = elementary.cis(spin + twist * (weight - r)), complex(1 + space / r, 0)
    return middle * (1 / weight) + (z - middle) * (turn if r < weight else push)  # the middle is not weighted


@fh.inline_kernel
def _wrapped(v: float, limit: float) -> float:
    above, below = fmod(v + limit, 2 * limit) - limit, limit - fmod(limit - v, 2 * limit)
    return above if v > limit else below if v < -limit else v


@fh.inline_kernel
def modulus(z: complex, x: float = 0, y: float = 0) -> complex:
    return complex(_wrapped(z.real, x), _wrapped(z.imag, y))


@fh.inline_kernel
def oscilloscope(
    z: complex, separation: float = 1, frequency: float = math.pi, amplitude: float = 1, damping: float = 0
) -> complex:
    x, y = z.real, z.imag
    trace = amplitude * elementary.exp(-damping * abs(x)) * elementary.cos(math.tau * frequency * x) + separation
    return complex(x, -y if abs(y) <= trace else y)


@fh.inline_kernel
def popcorn2(z: complex, x: float = 0, y: float = 0, c: float = 0) -> complex:
    return z + complex(x * elementary.sin(elementary.tan(c * z.imag)), y * elementary.sin(elementary.tan(c * z.real)))


@fh.inline_kernel
def _separated(v: float, gap: float, inside: float) -> float:
    return -sign(-v) * math.sqrt(v * v + gap * gap) - inside * v


@fh.inline_kernel
def separation(z: complex, x: float = 0, y: float = 0, xinside: float = 0, yinside: float = 0) -> complex:
    return complex(_separated(z.real, x, xinside), _separated(z.imag, y, yinside))


@fh.inline_kernel
def split(z: complex, xsize: float = 0, ysize: float = 0) -> complex:
    x, y = z.real, z.imag
    return complex(x * sign(elementary.cos(math.pi * ysize * y)), y * sign(elementary.cos(math.pi * xsize * x)))


@fh.inline_kernel
def splits(z: complex, x: float = 0, y: float = 0) -> complex:
    return z + complex(x * sign(z.real), y * sign(z.imag))


@fh.inline_kernel
def stripes(z: complex, space: float = 0, warp: float = 0) -> complex:
    off_middle = z.real - np.floor(z.real + 0.5)
    return z + complex(-space * off_middle, warp * off_middle * off_middle)


@fh.inline_kernel
def wedge(z: complex, angle: float = 0, hole: float = 0, count: float = 1, swirl: float = 0) -> complex:
    r = radius(z)
    return (r + hole) * wedged(phi(z) + swirl * r, angle, count)


@fh.inline_kernel
def wedge_sph(z: complex, angle: float = 0, hole: float = 0, count: float = 1, swirl: float = 0) -> complex:
    r = 1 / (radius(z) + TINY)
    return (r + hole) * wedged(phi(z) + swirl * r, angle, count)


@fh.inline_kernel
def whorl(z: complex, weight: float, inside: float = 0, outside: float = 0) -> complex:
    r = radius(z)
    return z * elementary.cis((inside if r < weight else outside) / (weight - r))


@fh.inline_kernel
def waves2(z: complex, scalex: float = 0, scaley: float = 0, freqx: float = 0, freqy: float = 0) -> complex:
    return z + complex(scalex * elementary.sin(freqx * z.imag), scaley * elementary.sin(freqy * z.real))


@fh.inline_kernel
def auger(z: complex, freq: float = 1, weight: float = 0.5, scale: float = 1, sym: float = 0) -> complex:
    x, y = z.real, z.imag
    across, down = (
        (scale / 2 + abs(x)) * elementary.sin(freq * y),
        (scale / 2 + abs(y)) * elementary.sin(freq * x),
    )
    return z + complex(weight * sym * across, weight * down)


@fh.inline_kernel
def flux(z: complex, weight: float, spread: float = 0) -> complex:
    size = (2 + spread) * math.sqrt(math.sqrt(norm(z + weight) / norm(z - weight)))
    return size * elementary.cis(0.5 * (phi(z - weight) - phi(z + weight)))


@fh.inline_kernel
def mobius(
    z: complex,
    re_a: float = 0,
    im_a: float = 0,
    re_b: float = 0,
    im_b: float = 0,
    re_c: float = 0,
    im_c: float = 0,
    re_d: float = 0,
    im_d: float = 0,
) -> complex:
    return quotient(complex(re_a, im_a) * z + complex(re_b, im_b), complex(re_c, im_c) * z + complex(re_d, im_d))
