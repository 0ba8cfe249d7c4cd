"""Positive numbers far outside a float's range, such as the height of a deep view."""

import decimal
import math
from fractions import Fraction
from typing import Any

from fiddlehead.values.numbers import exact

LEAST_FLOAT = 1e-290  # with room for a float to be divided into pixels
FLOAT_LOGS = -math.log(LEAST_FLOAT)
DIGITS = 17


class Extended(Fraction):
    """A fraction that prints as a float would, if there were one so small or so large."""

    __slots__ = ()

    def __format__(self, spec: str) -> str:
        spec = f".{6 if spec else DIGITS}g" if spec in ("", "g") else spec
        context = decimal.Context(prec=DIGITS)
        return format(context.normalize(context.divide(self.numerator, self.denominator)), spec)

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return repr(str(self))  # as text is how one is written in a script

    def to_json(self) -> str:
        return str(self)


Magnitude = float | Extended


def magnitude(value: Any) -> Magnitude:
    """Any number, as a float if one holds it."""
    amount = exact(value)
    return float(amount) if not amount or LEAST_FLOAT <= abs(amount) <= 1 / LEAST_FLOAT else Extended(amount)


def log(value: float | Fraction) -> float:
    if isinstance(value, Fraction):
        return math.log(value.numerator) - math.log(value.denominator)
    return math.log(value)


def exp(power: float) -> Magnitude:
    if abs(power) < FLOAT_LOGS:
        return math.exp(power)
    doublings = round(power / math.log(2))
    return Extended(Fraction(math.exp(power - doublings * math.log(2))) * Fraction(2) ** doublings)


def power(base: Magnitude, exponent: float) -> Fraction:
    """base ** exponent, to a float's precision."""
    if isinstance(base, float) and abs(exponent * math.log(base)) < FLOAT_LOGS:
        return Fraction(base**exponent)
    return Fraction(base if exponent == 1 else exp(exponent * log(base)))
