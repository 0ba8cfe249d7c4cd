"""A complex number that was given with more digits than floats hold."""

from fractions import Fraction
from typing import Any, Self

from fiddlehead.values.numbers import decimal_text

FLOAT_DIGITS = 17  # any float can be written in so many


class ExactComplex(complex):
    """In arithmetic it is the nearest complex number. `exact` has its two parts as fractions."""

    exact: tuple[Fraction, Fraction]

    def __new__(cls, real: Fraction, imag: Fraction) -> Self:
        number = super().__new__(cls, real, imag)
        number.exact = real, imag
        return number

    def __reduce__(self) -> tuple[Any, ...]:
        return ExactComplex, self.exact

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactComplex) and self.exact == other.exact

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.exact)

    def __repr__(self) -> str:
        return repr(tuple(self.to_json()))

    def to_json(self) -> list[str]:
        return [str(decimal_text(part, always_text=True)) for part in self.exact]


def exact_parts(number: complex) -> tuple[Fraction, Fraction]:
    return number.exact if isinstance(number, ExactComplex) else (Fraction(number.real), Fraction(number.imag))


def from_parts(real: Fraction, imag: Fraction) -> complex:
    """A plain complex number, unless that would lose digits that were written down."""
    if all(_is_short(part) for part in (real, imag)):
        return complex(real, imag)
    return ExactComplex(real, imag)


def _is_short(part: Fraction) -> bool:
    near = float(part)
    is_ratio = part.denominator < 10**FLOAT_DIGITS and abs(part.numerator) < 10**FLOAT_DIGITS
    return is_ratio or part == near or part in (Fraction(repr(near)), Fraction(f"{near:.{FLOAT_DIGITS}g}"))
