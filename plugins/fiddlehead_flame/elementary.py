"""Sines, exponentials and angles as plain arithmetic, good to about 1e-10.

A call to the C library takes one number at a time. These have no calls and no branches, so a loop over them is
vectorised; and they give the same bits on every machine. Each is a Taylor series over a reduced range.
"""

import math

import numpy as np

import fiddlehead as fh

MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
ROOT_HALF_BITS = 0x3FE6A09E667F3BCD  # √½ as a float64
PI_ERROR = math.sin(math.pi)
LN_2 = math.log(2)
LARGEST_EXPONENT = 700.0  # for exp, whose result stays a normal float
TAN_SIXTEENTH_TURN = math.tan(math.pi / 8)

# Coefficients, from the highest power down.
SINE = np.array([(-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(8))])
COSINE = np.array([(-1) ** n / math.factorial(2 * n) for n in reversed(range(9))])
EXPONENTIAL = np.array([1 / math.factorial(n) for n in reversed(range(10))])
LOGARITHM = np.array([2 / (2 * n + 1) for n in reversed(range(7))])  # of (1 + t)/(1 − t)
ARCTANGENT = np.array([(-1) ** n / (2 * n + 1) for n in reversed(range(12))])
SINE_TERMS, COSINE_TERMS, EXPONENTIAL_TERMS = len(SINE), len(COSINE), len(EXPONENTIAL)
LOGARITHM_TERMS, ARCTANGENT_TERMS = len(LOGARITHM), len(ARCTANGENT)


@fh.kernel(inline=True)
def cis(angle: float) -> complex:
    """cos + i sin."""
    half_turns = angle * (1 / math.pi)
    nearest = np.rint(half_turns)
    # As in C, the sine of a float's π is not quite 0. Some orbits would never leave an exact 0.
    rest = (half_turns - nearest) * math.pi - (PI_ERROR if nearest != 0 else 0.0)
    sign = 1 - 2 * (nearest - 2 * np.floor(0.5 * nearest))
    square, sine, cosine = rest * rest, SINE[0], COSINE[0]
    for n in range(1, SINE_TERMS):
        sine = sine * square + SINE[n]
    for n in range(1, COSINE_TERMS):
        cosine = cosine * square + COSINE[n]
    return complex(sign * cosine, sign * rest * sine)


@fh.kernel(inline=True)
def sin(angle: float) -> float:
    return cis(angle).imag


@fh.kernel(inline=True)
def cos(angle: float) -> float:
    return cis(angle).real


@fh.kernel(inline=True)
def tan(angle: float) -> float:
    unit = cis(angle)
    return unit.imag / unit.real


@fh.kernel(inline=True)
def exp(x: float) -> float:
    held = LARGEST_EXPONENT if x > LARGEST_EXPONENT else x if x > -LARGEST_EXPONENT else -LARGEST_EXPONENT
    doublings = np.rint(held * (1 / LN_2))
    rest, total = held - doublings * LN_2, EXPONENTIAL[0]
    for n in range(1, EXPONENTIAL_TERMS):
        total = total * rest + EXPONENTIAL[n]
    scale = np.int64((np.int32(doublings) + EXPONENT_BIAS) << MANTISSA_BITS).view(np.float64)
    return total * scale if x == x else x


@fh.kernel(inline=True)
def log(x: float) -> float:
    """For x of 0 or more. That of 0 is −709."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - ROOT_HALF_BITS) >> MANTISSA_BITS
    rest = np.int64(bits - (exponent << MANTISSA_BITS)).view(np.float64)
    t, total = (rest - 1) / (rest + 1), LOGARITHM[0]
    for n in range(1, LOGARITHM_TERMS):
        total = total * (t * t) + LOGARITHM[n]
    return np.int32(exponent) * LN_2 + t * total if x == x else x


@fh.kernel(inline=True)
def power(base: float, exponent: float) -> float:
    """For a base of 0 or more."""
    return exp(exponent * log(base))


@fh.kernel(inline=True)
def atan2(y: float, x: float) -> float:
    is_steep = abs(y) > abs(x)
    short, long = (abs(x), abs(y)) if is_steep else (abs(y), abs(x))
    # Nearer to the diagonal than to the axis, the angle is measured from the diagonal.
    near_diagonal = short > TAN_SIXTEENTH_TURN * long
    t = (short - long if near_diagonal else short) / (short + long if near_diagonal else long + 1e-300)
    total = ARCTANGENT[0]
    for n in range(1, ARCTANGENT_TERMS):
        total = total * (t * t) + ARCTANGENT[n]
    angle = t * total + (math.pi / 4 if near_diagonal else 0.0)
    angle = math.pi / 2 - angle if is_steep else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)


@fh.kernel(inline=True)
def fmod(a: float, b: float) -> float:
    """The remainder, with the sign of a."""
    return a - b * np.trunc(a / b)
