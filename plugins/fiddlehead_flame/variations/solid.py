"""Variations of space, as they look from above for a point at depth 0. `files/depth.py` says when that is exact."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plain import spherical
from fiddlehead_flame.variations.plane import norm, sign
from fiddlehead_flame.variations.scattering import gaussian_blur, julian
from fiddlehead_flame.variations.shaped import blob

SIXTH = np.int64(5)  # the first draw that `gaussian_blur` leaves


@fh.inline_kernel
def hemisphere(z: complex) -> complex:
    return z * (1 / math.sqrt(norm(z) + 1))


@fh.inline_kernel
def spherical3D(z: complex) -> complex:
    return spherical(z)


@fh.inline_kernel
def blur3D(z: complex, seed: int) -> complex:
    return gaussian_blur(z, seed) * elementary.sin(math.pi * fh.noise(seed, SIXTH))


@fh.inline_kernel
def julia3D(z: complex, seed: int, power: float = 2) -> complex:
    return julian(z, seed, power, 1.0)


julia3Dz = julia3D  # they differ only off the plane


@fh.inline_kernel
def blob3D(z: complex, low: float = 0.3, high: float = 1.2, waves: float = 6) -> complex:
    return blob(z, low, high, waves)


@fh.inline_kernel
def _curl_divisor(z: complex, cx: float, cy: float, cz: float) -> float:
    return 1 + 2 * (cx * z.real - cy * z.imag) + (cx * cx + cy * cy + cz * cz) * norm(z)


@fh.inline_kernel
def curl3D(z: complex, cx: float = 0, cy: float = 0.05, cz: float = 0.05) -> complex:
    return (z + complex(cx, -cy) * norm(z)) * (1 / _curl_divisor(z, cx, cy, cz))


@fh.inline_kernel
def post_curl3D(z: complex, weight: float, cx: float = 0, cy: float = 0, cz: float = 0) -> complex:
    """The weight scales the parameters, and not the result. Unlike curl3D, it adds cy·r² to y."""
    divisor = weight * _curl_divisor(z, weight * cx, weight * cy, weight * cz)
    return (z + complex(cx, cy) * (weight * norm(z))) * (1 / divisor)


@fh.inline_kernel
def linearT3D(z: complex, powX: float = 1.2, powY: float = 1.2, powZ: float = 1.2) -> complex:
    x, y = z.real, z.imag
    return complex(-sign(-x) * elementary.power(abs(x), powX), -sign(-y) * elementary.power(abs(y), powY))


@fh.inline_kernel
def waves2_3D(z: complex, freq: float = 2, scale: float = 1) -> complex:
    return z + scale * complex(elementary.sin(freq * z.imag), elementary.sin(freq * z.real))
