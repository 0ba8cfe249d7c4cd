"""Exponents and logarithms read off a float's bits. Unlike the math module's, they vectorise."""

import numpy as np

import fiddlehead as fh

Single = np.float32

MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
LEAST_EXPONENT, GREATEST_EXPONENT = -900, 900  # a product with an ordinary number is then still a normal float

_ROOT_HALF_BITS, _SHORT_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD, 0x3F3504F3  # √½ as a float64 and as a float32
_T1, _T3, _T5 = 2.8853900818, 0.9614706, 0.5989786  # log₂((1 + t)/(1 − t)) in odd powers of t, fitted to |t| < 0.172


@fh.kernel
def exponent_of(x: float) -> int:
    """⌊log₂ x⌋ for x above 0; and −1023 for 0."""
    exponent: int = (np.float64(x).view(np.int64) >> MANTISSA_BITS) - EXPONENT_BIAS
    return exponent


@fh.kernel
def two_to(exponent: int) -> float:
    """0 where that is negligible, since some processors are slow with the least floats."""
    held = exponent if exponent < GREATEST_EXPONENT else GREATEST_EXPONENT
    bits = (held + EXPONENT_BIAS) << MANTISSA_BITS if held >= LEAST_EXPONENT else 0
    return np.int64(bits).view(np.float64)


@fh.kernel
def log2(x: float) -> float:
    """Good to 1e-6."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> MANTISSA_BITS
    rest = np.int64(bits - (exponent << MANTISSA_BITS)).view(np.float64)
    t = (rest - 1) / (rest + 1)
    logarithm: float = exponent + t * (_T1 + t * t * (_T3 + t * t * _T5))
    return logarithm


@fh.kernel
def short_log2(x: Single) -> Single:
    """The same in single precision, of which twice as many fit in a vector."""
    bits = Single(x).view(np.int32)
    exponent = np.int32(bits - _SHORT_ROOT_HALF_BITS) >> 23
    rest = np.int32(bits - (exponent << 23)).view(Single)
    t = (rest - Single(1)) / (rest + Single(1))
    return Single(np.int32(exponent)) + t * (Single(_T1) + t * t * (Single(_T3) + t * t * Single(_T5)))
