"""The variations that draw random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import TINY, fmod, norm, phi, radius, theta, wedged

# numba would compile `noise` again for each of Python's own integers.
FIRST, SECOND, THIRD, FOURTH, FIFTH = np.arange(5).astype(np.int64)
LEAST_TWINTRIAN = -30.0  # which stands in for the logarithm of 0


@fh.inline_kernel
def _bell_noise(seed: int) -> float:
    """Nearly normal, from −2 to 2. It leaves the first draw for other uses."""
    return fh.noise(seed, SECOND) + fh.noise(seed, THIRD) + fh.noise(seed, FOURTH) + fh.noise(seed, FIFTH) - 2


@fh.inline_kernel
def _direction(seed: int) -> complex:
    return elementary.cis(math.tau * fh.noise(seed, FIRST))


@fh.inline_kernel
def _branch(seed: int, power: float) -> float:
    """Which of a root's values to take."""
    return np.floor(abs(power) * fh.noise(seed, FIRST))


@fh.inline_kernel
def julia(z: complex, seed: int) -> complex:
    return math.sqrt(radius(z)) * elementary.cis(0.5 * theta(z) + math.pi * _branch(seed, 2.0))


@fh.inline_kernel
def noise(z: complex, seed: int) -> complex:
    unit, share = _direction(seed), fh.noise(seed, SECOND)
    return complex(share * z.real * unit.real, share * z.imag * unit.imag)


@fh.inline_kernel
def julian(z: complex, seed: int, power: float = 1, dist: float = 1) -> complex:
    angle = (phi(z) + math.tau * _branch(seed, power)) * (1 / power)
    return elementary.power(norm(z), dist / power / 2) * elementary.cis(angle)


@fh.inline_kernel
def juliascope(z: complex, seed: int, power: float = 1, dist: float = 1) -> complex:
    branch = _branch(seed, power)
    sense = 1 - 2 * fmod(branch, 2.0)
    return elementary.power(norm(z), dist / power / 2) * elementary.cis(
        (sense * phi(z) + math.tau * branch) * (1 / power)
    )


@fh.inline_kernel
def blur(z: complex, seed: int) -> complex:
    return fh.noise(seed, SECOND) * _direction(seed)


@fh.inline_kernel
def gaussian_blur(z: complex, seed: int) -> complex:
    return _bell_noise(seed) * _direction(seed)


@fh.inline_kernel
def pre_blur(z: complex, seed: int) -> complex:
    """It moves the point that the map's other variations see."""
    return _bell_noise(seed) * _direction(seed)


@fh.inline_kernel
def radial_blur(z: complex, seed: int, weight: float, angle: float = 0) -> complex:
    zoom_and_spin = weight * _bell_noise(seed) * elementary.cis(angle * math.pi / 2)
    return (
        z * (elementary.cis(zoom_and_spin.imag) + (zoom_and_spin.real - 1)) * (1 / weight)
    )  # it is not weighted again


@fh.inline_kernel
def pie(z: complex, seed: int, slices: float = 6, rotation: float = 0, thickness: float = 0.5) -> complex:
    place = np.trunc(slices * fh.noise(seed, FIRST) + 0.5) + thickness * fh.noise(seed, SECOND)
    return fh.noise(seed, THIRD) * elementary.cis(rotation + math.tau / slices * place)


@fh.inline_kernel
def arch(z: complex, seed: int, weight: float) -> complex:
    unit = elementary.cis(math.pi * weight * fh.noise(seed, FIRST))
    return complex(unit.imag, unit.imag * unit.imag / unit.real)


@fh.inline_kernel
def square(z: complex, seed: int) -> complex:
    return complex(fh.noise(seed, FIRST) - 0.5, fh.noise(seed, SECOND) - 0.5)


@fh.inline_kernel
def rays(z: complex, seed: int, weight: float) -> complex:
    length = weight * elementary.tan(math.pi * weight * fh.noise(seed, FIRST)) / (norm(z) + TINY)
    return complex(length * elementary.cos(z.real), length * elementary.sin(z.imag))


@fh.inline_kernel
def blade(z: complex, seed: int, weight: float) -> complex:
    unit = elementary.cis(weight * radius(z) * fh.noise(seed, FIRST))
    return complex(z.real * (unit.real + unit.imag), z.real * (unit.real - unit.imag))


@fh.inline_kernel
def twintrian(z: complex, seed: int, weight: float) -> complex:
    unit = elementary.cis(weight * radius(z) * fh.noise(seed, FIRST))
    depth = (
        elementary.log(unit.imag * unit.imag) * (1 / math.log(10)) + unit.real if unit.imag != 0 else LEAST_TWINTRIAN
    )
    return complex(z.real * depth, z.real * (depth - math.pi * unit.imag))


@fh.inline_kernel
def super_shape(
    z: complex, seed: int, rnd: float = 0, m: float = 0, n1: float = 1, n2: float = 1, n3: float = 1, holes: float = 0
) -> complex:
    r, unit, scatter = (
        radius(z),
        elementary.cis((m * phi(z) + math.pi) / 4),
        1.0 if rnd > 1 else rnd if rnd > 0 else 0.0,
    )
    outline = elementary.power(elementary.power(abs(unit.real), n2) + elementary.power(abs(unit.imag), n3), -1 / n1)
    return z * ((scatter * fh.noise(seed, FIRST) + (1 - scatter) * r - holes) * outline / r)


@fh.inline_kernel
def flower(z: complex, seed: int, petals: float = 0, holes: float = 0) -> complex:
    return z * ((fh.noise(seed, FIRST) - holes) * elementary.cos(petals * phi(z)) / radius(z))


@fh.inline_kernel
def conic(z: complex, seed: int, eccentricity: float = 1, holes: float = 0) -> complex:
    return z * ((fh.noise(seed, FIRST) - holes) * eccentricity / (radius(z) + eccentricity * z.real))


@fh.inline_kernel
def parabola(z: complex, seed: int, height: float = 0, width: float = 0) -> complex:
    unit = elementary.cis(radius(z))
    return complex(height * fh.noise(seed, FIRST) * unit.imag * unit.imag, width * fh.noise(seed, SECOND) * unit.real)


@fh.inline_kernel
def boarders(z: complex, seed: int) -> complex:
    middle = complex(np.rint(z.real), np.rint(z.imag))
    offset = z - middle
    to_border = 0.25 / max(abs(offset.real), abs(offset.imag)) if fh.noise(seed, FIRST) < 0.75 else 0.0
    return middle + offset * (0.5 + to_border)


@fh.inline_kernel
def cpow(z: complex, seed: int, r: float = 1, i: float = 0, power: float = 1) -> complex:
    logarithm = complex(0.5 * elementary.log(norm(z)), phi(z)) * complex(r / power, i / power)
    return elementary.exp(logarithm.real) * elementary.cis(
        logarithm.imag + math.tau / power * np.floor(power * fh.noise(seed, FIRST))
    )


@fh.inline_kernel
def wedge_julia(
    z: complex, seed: int, angle: float = 0, count: float = 1, power: float = 1, dist: float = 0
) -> complex:
    direction = (phi(z) + math.tau * _branch(seed, power)) * (1 / power)
    return elementary.power(norm(z), dist / power / 2) * wedged(direction, angle, count)
