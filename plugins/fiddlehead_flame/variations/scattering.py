"""The variations that draw random numbers."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import elementary as fast
from fiddlehead_flame.variations.plane import TINY, norm, phi, radius, theta, wedged

# numba would compile `noise` again for each of Python's own integers.
FIRST, SECOND, THIRD, FOURTH, FIFTH = np.arange(5).astype(np.int64)
LEAST_TWINTRIAN = -30.0  # which stands in for the logarithm of 0


@fh.kernel(inline=True)
def _bell_noise(seed: int) -> float:
    """Nearly normal, from −2 to 2. It leaves the first draw for other uses."""
    return fh.noise(seed, SECOND) + fh.noise(seed, THIRD) + fh.noise(seed, FOURTH) + fh.noise(seed, FIFTH) - 2


@fh.kernel(inline=True)
def _direction(seed: int) -> complex:
    return fast.cis(math.tau * fh.noise(seed, FIRST))


@fh.kernel(inline=True)
def _branch(seed: int, power: float) -> float:
    """Which of a root's values to take."""
    return np.floor(abs(power) * fh.noise(seed, FIRST))


@fh.kernel(inline=True)
def julia(z: complex, seed: int) -> complex:
    return math.sqrt(radius(z)) * fast.cis(0.5 * theta(z) + math.pi * _branch(seed, 2.0))


@fh.kernel(inline=True)
def noise(z: complex, seed: int) -> complex:
    unit, share = _direction(seed), fh.noise(seed, SECOND)
    return complex(share * z.real * unit.real, share * z.imag * unit.imag)


@fh.kernel(inline=True)
def julian(z: complex, seed: int, power: float = 1, dist: float = 1) -> complex:
    angle = (phi(z) + math.tau * _branch(seed, power)) * (1 / power)
    return fast.power(norm(z), dist / power / 2) * fast.cis(angle)


@fh.kernel(inline=True)
def juliascope(z: complex, seed: int, power: float = 1, dist: float = 1) -> complex:
    branch = _branch(seed, power)
    sense = 1 - 2 * fast.fmod(branch, 2.0)
    return fast.power(norm(z), dist / power / 2) * fast.cis((sense * phi(z) + math.tau * branch) * (1 / power))


@fh.kernel(inline=True)
def blur(z: complex, seed: int) -> complex:
    return fh.noise(seed, SECOND) * _direction(seed)


@fh.kernel(inline=True)
def gaussian_blur(z: complex, seed: int) -> complex:
    return _bell_noise(seed) * _direction(seed)


@fh.kernel(inline=True)
def pre_blur(z: complex, seed: int) -> complex:
    """It moves the point that the map's other variations see."""
    return _bell_noise(seed) * _direction(seed)


@fh.kernel(inline=True)
def radial_blur(z: complex, seed: int, weight: float, angle: float = 0) -> complex:
    zoom_and_spin = weight * _bell_noise(seed) * fast.cis(angle * math.pi / 2)
    return z * (fast.cis(zoom_and_spin.imag) + (zoom_and_spin.real - 1)) * (1 / weight)  # it is not weighted again


@fh.kernel(inline=True)
def pie(z: complex, seed: int, slices: float = 6, rotation: float = 0, thickness: float = 0.5) -> complex:
    place = np.trunc(slices * fh.noise(seed, FIRST) + 0.5) + thickness * fh.noise(seed, SECOND)
    return fh.noise(seed, THIRD) * fast.cis(rotation + math.tau / slices * place)


@fh.kernel(inline=True)
def arch(z: complex, seed: int, weight: float) -> complex:
    unit = fast.cis(math.pi * weight * fh.noise(seed, FIRST))
    return complex(unit.imag, unit.imag * unit.imag / unit.real)


@fh.kernel(inline=True)
def square(z: complex, seed: int) -> complex:
    return complex(fh.noise(seed, FIRST) - 0.5, fh.noise(seed, SECOND) - 0.5)


@fh.kernel(inline=True)
def rays(z: complex, seed: int, weight: float) -> complex:
    length = weight * fast.tan(math.pi * weight * fh.noise(seed, FIRST)) / (norm(z) + TINY)
    return complex(length * fast.cos(z.real), length * fast.sin(z.imag))


@fh.kernel(inline=True)
def blade(z: complex, seed: int, weight: float) -> complex:
    unit = fast.cis(weight * radius(z) * fh.noise(seed, FIRST))
    return complex(z.real * (unit.real + unit.imag), z.real * (unit.real - unit.imag))


@fh.kernel(inline=True)
def twintrian(z: complex, seed: int, weight: float) -> complex:
    unit = fast.cis(weight * radius(z) * fh.noise(seed, FIRST))
    depth = fast.log(unit.imag * unit.imag) * (1 / math.log(10)) + unit.real if unit.imag != 0 else LEAST_TWINTRIAN
    return complex(z.real * depth, z.real * (depth - math.pi * unit.imag))


@fh.kernel(inline=True)
def super_shape(
    z: complex, seed: int, rnd: float = 0, m: float = 0, n1: float = 1, n2: float = 1, n3: float = 1, holes: float = 0
) -> complex:
    r, unit, scatter = radius(z), fast.cis((m * phi(z) + math.pi) / 4), 1.0 if rnd > 1 else rnd if rnd > 0 else 0.0
    outline = fast.power(fast.power(abs(unit.real), n2) + fast.power(abs(unit.imag), n3), -1 / n1)
    return z * ((scatter * fh.noise(seed, FIRST) + (1 - scatter) * r - holes) * outline / r)


@fh.kernel(inline=True)
def flower(z: complex, seed: int, petals: float = 0, holes: float = 0) -> complex:
    return z * ((fh.noise(seed, FIRST) - holes) * fast.cos(petals * phi(z)) / radius(z))


@fh.kernel(inline=True)
def conic(z: complex, seed: int, eccentricity: float = 1, holes: float = 0) -> complex:
    return z * ((fh.noise(seed, FIRST) - holes) * eccentricity / (radius(z) + eccentricity * z.real))


@fh.kernel(inline=True)
def parabola(z: complex, seed: int, height: float = 0, width: float = 0) -> complex:
    unit = fast.cis(radius(z))
    return complex(height * fh.noise(seed, FIRST) * unit.imag * unit.imag, width * fh.noise(seed, SECOND) * unit.real)


@fh.kernel(inline=True)
def boarders(z: complex, seed: int) -> complex:
    middle = complex(np.rint(z.real), np.rint(z.imag))
    offset = z - middle
    to_border = 0.25 / max(abs(offset.real), abs(offset.imag)) if fh.noise(seed, FIRST) < 0.75 else 0.0
    return middle + offset * (0.5 + to_border)


@fh.kernel(inline=True)
def cpow(z: complex, seed: int, r: float = 1, i: float = 0, power: float = 1) -> complex:
    logarithm = complex(0.5 * fast.log(norm(z)), phi(z)) * complex(r / power, i / power)
    return fast.exp(logarithm.real) * fast.cis(
        logarithm.imag + math.tau / power * np.floor(power * fh.noise(seed, FIRST))
    )


@fh.kernel(inline=True)
def wedge_julia(
    z: complex, seed: int, angle: float = 0, count: float = 1, power: float = 1, dist: float = 0
) -> complex:
    direction = (phi(z) + math.tau * _branch(seed, power)) * (1 / power)
    return fast.power(norm(z), dist / power / 2) * wedged(direction, angle, count)
