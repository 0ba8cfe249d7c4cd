"""Numbers, lists and sizes, read the way people type them."""

import cmath
import math
import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown, unknown

_MINUS = str.maketrans("−–—‒﹣－", "------")
_DECIMAL = r"(?:\d+(?:_\d+)*\.?(?:\d+(?:_\d+)*)?|\.\d+(?:_\d+)*)(?:[eE][-+]?\d{1,3})?"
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
_SIZES = {
    "360p": (640, 360),
    "480p": (854, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
    "1440p": (2560, 1440),
    "4k": (3840, 2160),
    "8k": (7680, 4320),
    "square": (1080, 1080),
    "portrait": (1080, 1920),
}


def plain(value: Any) -> Any:
    """A numpy scalar or array as ordinary Python values."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def exact(value: Any) -> Fraction:
    """A finite real number, with every digit that was given."""
    value = plain(value)
    if isinstance(value, str):
        match = _NUMBER.fullmatch(" ".join(value.translate(_MINUS).split())) if len(value) < 2000 else None
        if match:
            sign, digits, divisor, suffix = match.groups()
            if divisor is None or Fraction(divisor):
                return Fraction(sign + digits) * _FACTORS[suffix] / Fraction(divisor or 1)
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


def exact_complex(text: str) -> tuple[Fraction, Fraction]:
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


def complex_number(value: Any) -> complex:
    value = plain(value)
    if isinstance(value, str):
        value = split(value) if "," in value else exact_complex(value)
    if isinstance(value, tuple | list) and len(value) == 2:
        return complex(number(value[0]), number(value[1]))
    if isinstance(value, numbers.Complex) and not isinstance(value, bool) and cmath.isfinite(complex(value)):
        return complex(value)
    raise FiddleheadError(f"{shown(value)} is not a finite complex number")


def split(text: str) -> list[str]:
    """The items of a list typed as '1,2', '(1, 2)', '[[0,0],[1,0]]', '0,0; 1,0' or '1 2'."""
    text = text.strip()
    depth, depths = 0, []
    for character in text:
        depth += character in "(["
        depths.append(depth)
        depth -= character in ")]"
    outer = int(len(text) > 1 and text[0] in "([" and not re.search(r"^.[^([]*[)\]].", text) and all(depths))
    first, last = outer, len(text) - outer
    for separators in (";\n", ",", " \t"):
        cuts = [i for i in range(first, last) if text[i] in separators and depths[i] == outer]
        if cuts or separators == " \t":
            spans = zip([first - 1, *cuts], [*cuts, last], strict=True)
            items = [text[start + 1 : stop].strip().strip("'\"") for start, stop in spans]
            if separators == "," and not all(items[:-1]):
                raise FiddleheadError(f"{shown(text)} has an empty item")
            break
    return [item for item in items if item]


def sequence(value: Any) -> Any:
    """Anything that stands for a list, as one. A complex number is the point (x, y)."""
    value = plain(value)
    if isinstance(value, str):
        if "," not in value and re.fullmatch(r"[^a-df-hk-z#;]*[ij]\)?", value.strip(), re.IGNORECASE):
            return exact_complex(value)
        return split(value)
    if isinstance(value, complex):
        return value.real, value.imag
    return value


def rows(value: Any) -> Any:
    """The same for a list of lists. Text that is just numbers, such as '0.5,0.5', is its only row."""
    if isinstance(value, str) and re.fullmatch(r"[^;\n(\[ij]+", value.strip()):
        return [value]
    return sequence(value)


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


def picture_size(value: Any) -> tuple[int, int]:
    """(width, height) from a pair, '1920x1080' or a name such as '4k'."""
    sides = plain(value)
    if isinstance(sides, str):
        sides = _SIZES.get(sides.strip().lower()) or re.split(r"[xX×*,]", sides.strip("() "))
    if not isinstance(sides, tuple | list) or len(sides) != 2:
        raise unknown("size", value, ["WIDTHxHEIGHT", *_SIZES])
    width, height = (named("size", whole, side) for side in sides)
    if width < 1 or height < 1:
        raise FiddleheadError(f"size {width}×{height} must be at least 1×1")
    limits.check(max(width, height), limits.PICTURE_SIDE, "pixels along a picture's side")
    limits.check(width * height, limits.PICTURE_PIXELS, "pixels in a picture")
    return width, height


def frame_rate(value: Any) -> Fraction:
    """Frames a second. The rounded television rates, such as 29.97, mean their exact values."""
    rate: Fraction = named("fps", exact, value)
    if rate < Fraction(1, 1000):
        raise FiddleheadError(f"fps={shown(float(rate))} must be at least 0.001")
    limits.check(rate.__ceil__(), limits.FPS, "frames a second")
    for nominal in (24, 30, 60, 120):
        if abs(rate - Fraction(nominal * 1000, 1001)) < 0.005:
            return Fraction(nominal * 1000, 1001)
    return rate.limit_denominator(10_000)


def byte_count(value: Any) -> int:
    """A file size such as '5MB' (millions of bytes) or '5MiB'."""
    amount, factor = value, 1
    if isinstance(value, str) and (match := re.fullmatch(r"(.*?)\s*([kmg]?)(i?)b?", value.strip().lower())):
        amount, factor = match[1], (1024 if match[3] else 1000) ** " kmg".index(match[2] or " ")
    size = int(named("max_size", exact, amount) * factor)
    if size < 1:
        raise FiddleheadError(f"max_size={shown(value)} must be above 0")
    return size
