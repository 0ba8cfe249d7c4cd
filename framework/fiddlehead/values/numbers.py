"""Numbers, read the way people type them."""

import math
import re
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown

LONGEST = 8000  # characters in a number
SPARE_DIGITS = 140
_MINUS = str.maketrans("−–—‒﹣－", "------")
_DECIMAL = r"(?:\d+(?:_\d+)*\.?(?:\d+(?:_\d+)*)?|\.\d+(?:_\d+)*)(?:[eE][-+]?\d{1,4})?"
_NUMBER = re.compile(rf"([-+]?) ?({_DECIMAL}) ?(?:/ ?({_DECIMAL})|([kKMGB%]))?", re.ASCII)
_FACTORS: dict[str | None, int | Fraction] = {
    None: 1,
    "k": 10**3,
    "K": 10**3,
    "M": 10**6,
    "G": 10**9,
    "B": 10**9,
    "%": Fraction(1, 100),
}


def plain(value: Any) -> Any:
    """A numpy scalar or array as ordinary Python values."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def exact(value: Any) -> Fraction:
    """A finite real number, with every digit that was given."""
    value = plain(value)
    if isinstance(value, str):
        match = _NUMBER.fullmatch(" ".join(value.translate(_MINUS).split())) if len(value) <= LONGEST else None
        if match:
            sign, digits, divisor, suffix = match.groups()
            # By way of Decimal, since Python refuses to read an integer of more than 4,300 digits.
            if denominator := Fraction(Decimal(divisor or 1)):
                return Fraction(Decimal(sign + digits)) * _FACTORS[suffix] / denominator
    elif isinstance(value, int | float | Fraction | Decimal) and not isinstance(value, bool):
        try:
            return Fraction(value)
        except (ValueError, OverflowError):
            pass
    raise FiddleheadError(f"{shown(value)} is not a finite number")


def number(value: Any) -> float:
    """A finite number from anything that a person would type for one.

    >>> [fh.number(text) for text in ("1/4", "2M", "1_000", "−1e3", "85%")]
    [0.25, 2000000.0, 1000.0, -1000.0, 0.85]
    """
    if type(value) is float and math.isfinite(value):
        return value
    try:
        return float(exact(value))
    except OverflowError:
        raise FiddleheadError(f"{shown(value)} is too large") from None


def whole(value: Any) -> int:
    amount = exact(value)
    if amount.denominator != 1:
        raise FiddleheadError(f"{shown(plain(value))} is not a whole number")
    return amount.numerator


def decimal_text(value: Fraction, always_text: bool = False) -> str | float:
    """A float where that is exact, and otherwise a decimal with all of its digits, or more than any view resolves."""
    if Fraction(float(value)) == value and not always_text:
        return float(value)
    digits = min(SPARE_DIGITS + value.denominator.bit_length(), SPARE_DIGITS + limits.SMALLEST_VIEW_DIGITS)
    return str(Context(prec=digits).divide(value.numerator, value.denominator))


def complex_parts(text: str) -> tuple[Fraction, Fraction]:
    """The two parts of a number such as '-0.8 + 0.156i'."""
    packed = re.sub(r"\s*([-+*ij()])\s*", r"\1", text.translate(_MINUS).strip().replace("I", "i"))
    packed = packed.strip("()").replace("J", "j")
    try:
        if not packed.endswith(("i", "j")):
            return exact(packed), Fraction(0)
        body = packed[:-1].removesuffix("*")
        cut = max((sign.start() for sign in re.finditer(r"(?<![eE])[-+]", body)), default=0)
        imaginary = body[cut:] + ("1" if body[cut:] in ("", "+", "-") else "")
        return exact(body[:cut] or "0"), exact(imaginary)
    except FiddleheadError:
        raise FiddleheadError(f"{shown(text)} is not a complex number, such as -0.8+0.156i") from None


def named(what: str, reader: Any, value: Any) -> Any:
    """Read a value, naming it in any error."""
    try:
        return reader(value)
    except FiddleheadError as error:
        raise FiddleheadError(f"{what}: {error}") from None


def seconds(what: str, value: Any) -> float:
    amount: float = named(what, number, value)
    if amount < 0:
        raise FiddleheadError(f"{what}={shown(amount)} cannot be negative")
    return amount
