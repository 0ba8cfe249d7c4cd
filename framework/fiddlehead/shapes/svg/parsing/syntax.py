"""The values in an SVG's attributes: numbers, lengths, transforms and view boxes. A bad one raises ValueError."""

import math
import re
from typing import NamedTuple

from fiddlehead.maths.geometry import Affine, Box

LARGEST = 3.4e38  # SVG's numbers have single precision
PIXELS_IN = {
    "": 1.0,
    "px": 1.0,
    "in": 96.0,
    "pt": 96 / 72,
    "pc": 16.0,
    "cm": 96 / 2.54,
    "mm": 96 / 25.4,
    "q": 96 / 101.6,
}
EMS_IN = {"em": 1.0, "ex": 0.5, "ch": 0.5}
RELATIVE_UNITS = ("%", "rem", "vw", "vh", "vmin", "vmax", *EMS_IN)

_DEGREES_IN = {"": 1.0, "deg": 1.0, "grad": 0.9, "rad": 180 / math.pi, "turn": 360.0}
_DIGITS = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUANTITY = re.compile(rf"\s*({_DIGITS})([a-zA-Z]*%?)\s*,?")
_FUNCTION = re.compile(r"[\s,]*([a-zA-Z]+)\s*\(([^()]*)\)")
_ALIGNMENT = re.compile(r"(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?")
_SHARES = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


class Quantity(NamedTuple):
    value: float
    unit: str = ""


def leading_quantities(text: str) -> tuple[list[Quantity], str]:
    """The numbers with which the text starts, with their units; and the rest of it."""
    found, end = [], 0
    while (match := _QUANTITY.match(text, end)) and abs(value := float(match[1])) <= LARGEST:
        found.append(Quantity(value, match[2].lower()))
        end = match.end()
    return found, text[end:].strip()


def _quantities(text: str) -> list[Quantity]:
    found, rest = leading_quantities(text)
    if rest:
        raise ValueError(text)
    return found


def numbers(text: str) -> list[float]:
    found = _quantities(text)
    if any(each.unit for each in found):
        raise ValueError(text)
    return [each.value for each in found]


def number(text: str) -> float:
    [value] = numbers(text)
    return value


def share(text: str) -> float:
    """A number or a percentage, kept from 0 to 1."""
    value = number(text.strip()[:-1]) / 100 if text.strip().endswith("%") else number(text)
    return min(max(value, 0.0), 1.0)


def lengths(text: str) -> tuple[Quantity, ...]:
    """Those in absolute units are given in pixels."""
    return tuple(map(_length, _quantities(text)))


def length(text: str) -> Quantity:
    [value] = lengths(text)
    return value


def _length(given: Quantity) -> Quantity:
    if given.unit in PIXELS_IN:
        return Quantity(given.value * PIXELS_IN[given.unit])
    if given.unit not in RELATIVE_UNITS:
        raise ValueError(given.unit)
    return given


def angle(text: str) -> float:
    """In degrees."""
    [given] = _quantities(text)
    return _converted(given, _DEGREES_IN)


def _converted(given: Quantity, units: dict[str, float]) -> float:
    if given.unit not in units:
        raise ValueError(given.unit)
    return given.value * units[given.unit]


def transform(text: str) -> Affine:
    """A list of transforms, as the attribute or CSS writes it."""
    matrix, end = Affine(), 0
    while match := _FUNCTION.match(text, end):
        matrix, end = matrix @ _transform(match[1].lower(), _quantities(match[2])), match.end()
    if text[end:].strip() not in ("", "none") or not all(map(math.isfinite, matrix)):
        raise ValueError(text)
    return matrix


def _transform(name: str, given: list[Quantity]) -> Affine:
    angles = 1 if name.startswith(("rotate", "skew")) else 0
    values = [_converted(each, _DEGREES_IN if place < angles else PIXELS_IN) for place, each in enumerate(given)]
    match name, values:
        case "matrix", [a, b, c, d, e, f]:
            return Affine(a, c, b, d, e, f)
        case "translate" | "translatex", [x]:
            return Affine.shift(x, 0)
        case "translatey", [y]:
            return Affine.shift(0, y)
        case "translate", [x, y]:
            return Affine.shift(x, y)
        case "scale", [both]:
            return Affine(a=both, d=both)
        case "scale", [x, y]:
            return Affine(a=x, d=y)
        case "scalex", [x]:
            return Affine(a=x)
        case "scaley", [y]:
            return Affine(d=y)
        case "rotate", [degrees]:
            return Affine.turn(degrees)
        case "rotate", [degrees, x, y]:
            return Affine.shift(x, y) @ Affine.turn(degrees) @ Affine.shift(-x, -y)
        case "skewx", [degrees]:
            return Affine(b=math.tan(math.radians(degrees)))
        case "skewy", [degrees]:
            return Affine(c=math.tan(math.radians(degrees)))
    raise ValueError(name)


def view_box(text: str) -> Box:
    x, y, width, height = numbers(text)
    box = Box(x, y, x + width, y + height)
    if not (box.width > 0 and box.height > 0):
        raise ValueError(text)
    return box


class Alignment(NamedTuple):
    """What `preserveAspectRatio` says."""

    x: float = 0.5
    y: float = 0.5
    fit: str = "meet"  # or 'slice', or 'none' to stretch

    def matrix(self, content: Box, port: Box) -> Affine:
        across, down = port.width / content.width, port.height / content.height
        if self.fit != "none":
            across = down = max(across, down) if self.fit == "slice" else min(across, down)
        x = port.x0 + (port.width - content.width * across) * self.x - content.x0 * across
        y = port.y0 + (port.height - content.height * down) * self.y - content.y0 * down
        return Affine(across, 0, 0, down, x, y)


def alignment(text: str) -> Alignment:
    match = _ALIGNMENT.fullmatch(text.strip())
    if not match:
        raise ValueError(text)
    return Alignment(_SHARES[match[1]], _SHARES[match[2]], match[3] or "meet") if match[1] else Alignment(fit="none")
