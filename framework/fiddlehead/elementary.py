"""Sines, exponentials and angles for kernels, as plain arithmetic that is good to a float's last digit or two.

The math module's take one number at a time. These have no calls and no branches, so a loop over them is vectorised, and
several times as fast; and they give the same bits on every machine. Each is a Taylor series over a reduced range.

>>> @fh.kernel
... def angle_and_back(angle):
...     unit = fh.elementary.cis(angle)
...     return fh.elementary.atan2(unit.imag, unit.real)
>>> round(angle_and_back(2.5), 14)
2.5
"""

import math

import numpy as np

from fiddlehead.kernels import inline_kernel

__all__ = ["atan2", "cis", "cos", "cosh_sinh", "exp", "log", "power", "sin", "tan"]

_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD  # √½ as a float64
_LARGEST_EXPONENT = 1400.0  # far past where exp is infinite or 0, yet the square of a float's range holds it
_TAN_SIXTEENTH_TURN = math.tan(math.pi / 8)
_NO_REDUCTION = 1.6  # a reduced angle is under this, unless it was so large that its digits mean nothing
_SMALL = 0.25  # below it, the difference of two exponentials would lose digits

# Each constant is split into a head, whose small multiples are exact, and the rest.
_PI_HEAD = float(np.float32(math.pi))
_PI_MIDDLE, _PI_TAIL = math.pi - _PI_HEAD, 1.2246467991473532e-16
_LN_2_HEAD = float(np.float32(math.log(2)))
_LN_2_TAIL = math.log(2) - _LN_2_HEAD + 2.3190468138462996e-17

# Coefficients, from the highest power down.
_SINE = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(11))])
_COSINE = np.array([(-1) ** n / math.factorial(2 * n) for n in reversed(range(11))])
_HYPERBOLIC_SINE = np.array([1 / math.factorial(2 * n + 1) for n in reversed(range(6))])
_EXPONENTIAL = np.array([1 / math.factorial(n) for n in reversed(range(14))])
_LOGARITHM = np.array([2 / (2 * n + 1) for n in reversed(range(10))])  # of (1 + t)/(1 − t)
_ARCTANGENT = np.array([(-1) ** n / (2 * n + 1) for n in reversed(range(19))])


@inline_kernel
def cis(angle: float) -> complex:
    """cos + i sin."""
    half_turns = np.rint(angle * (1 / math.pi))
    rest = angle - half_turns * _PI_HEAD - half_turns * _PI_MIDDLE - half_turns * _PI_TAIL
    rest = 1.0 if abs(rest) > _NO_REDUCTION else rest
    sign = 1 - 2 * (half_turns - 2 * np.floor(0.5 * half_turns))
    square, sine, cosine = rest * rest, _SINE[0], _COSINE[0]
    for n in range(1, len(_SINE)):
        sine, cosine = sine * square + _SINE[n], cosine * square + _COSINE[n]
    return complex(sign * cosine, sign * rest * sine)


@inline_kernel
def sin(angle: float) -> float:
    return cis(angle).imag


@inline_kernel
def cos(angle: float) -> float:
    return cis(angle).real


@inline_kernel
def tan(angle: float) -> float:
    unit = cis(angle)
    return unit.imag / unit.real


@inline_kernel
def exp(x: float) -> float:
    held = _LARGEST_EXPONENT if x > _LARGEST_EXPONENT else x if x > -_LARGEST_EXPONENT else -_LARGEST_EXPONENT
    doublings = np.rint(held * (1 / math.log(2)))
    rest, total = held - doublings * _LN_2_HEAD - doublings * _LN_2_TAIL, _EXPONENTIAL[0]
    for n in range(1, len(_EXPONENTIAL)):
        total = total * rest + _EXPONENTIAL[n]
    half = np.int32(doublings) >> 1  # in two factors, so that it overflows and underflows as it should
    first = np.int64((half + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64)
    second = np.int64((np.int32(doublings) - half + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float64)
    return total * first * second if x == x else x


@inline_kernel
def cosh_sinh(x: float) -> complex:
    """cosh + i sinh."""
    rising, series = exp(x), _HYPERBOLIC_SINE[0]
    for n in range(1, len(_HYPERBOLIC_SINE)):
        series = series * (x * x) + _HYPERBOLIC_SINE[n]
    falling = 1 / rising
    return complex(0.5 * (rising + falling), x * series if abs(x) < _SMALL else 0.5 * (rising - falling))


@inline_kernel
def log(x: float) -> float:
    """For x of 0, or of 1e-308 and more."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    rest = np.int64(bits - (exponent << _MANTISSA_BITS)).view(np.float64)
    t, total = (rest - 1) / (rest + 1), _LOGARITHM[0]
    for n in range(1, len(_LOGARITHM)):
        total = total * (t * t) + _LOGARITHM[n]
    ordinary = np.int32(exponent) * math.log(2) + t * total
    return (ordinary if x < math.inf else x) if x > 0 else -math.inf if x == 0 else math.nan


@inline_kernel
def power(base: float, exponent: float) -> float:
    """For a base of 0 or more."""
    return exp(exponent * log(base) if exponent != 0 else 0.0)


@inline_kernel
def atan2(y: float, x: float) -> float:
    is_steep = abs(y) > abs(x)
    short, long = (abs(x), abs(y)) if is_steep else (abs(y), abs(x))
    # Nearer to the diagonal than to the axis, the angle is measured from the diagonal.
    near_diagonal = short > _TAN_SIXTEENTH_TURN * long
    t = (short - long if near_diagonal else short) / (short + long if near_diagonal else long if long != 0 else 1.0)
    total = _ARCTANGENT[0]
    for n in range(1, len(_ARCTANGENT)):
        total = total * (t * t) + _ARCTANGENT[n]
    angle = t * total + (math.pi / 4 if near_diagonal else 0.0)
    angle = math.pi / 2 - angle if is_steep else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)
