"""Reads SVG's notation for paths, such as "M0 0 C1 2 3 2 4 0 Z"."""

import cmath
import math
import re

from fiddlehead import limits
from fiddlehead.canvas.outline.contour import Contour, ContourBuilder
from fiddlehead.errors import FiddleheadError, shown

LONGEST_ARC = math.pi / 4  # of one cubic, which then strays by 4 parts in a million

_NUMBER = r"[\s,]*((?>[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?))"
_FLAG = r"[\s,]*([01])"
_ARGUMENTS = {
    **{
        letter: re.compile(_NUMBER * count)
        for letter, count in zip("MLHVCSQTZ", (2, 2, 1, 1, 6, 4, 4, 2, 0), strict=True)
    },
    "A": re.compile(_NUMBER * 3 + _FLAG * 2 + _NUMBER * 2),
}
_LETTER = re.compile(r"[\s,]*([MLHVCSQTAZ]?)", re.IGNORECASE | re.ASCII)


class BadPathData(FiddleheadError):
    """`contours` has what came before the fault, which an SVG viewer would still draw."""

    contours: tuple[Contour, ...] = ()


def read(text: str) -> tuple[Contour, ...]:
    reader, letter, place, text = _Reader(), "", 0, text.rstrip(", \t\r\n")
    while place < len(text):
        found = _LETTER.match(text, place)
        assert found
        is_first, letter = not letter, found[1] or {"M": "L", "m": "l", "Z": "", "z": ""}.get(letter, letter)
        given = _ARGUMENTS[letter.upper()].match(text, found.end()) if letter else None
        numbers = list(map(float, given.groups())) if given else []
        if given is None or (is_first and letter not in "Mm") or any(abs(each) > limits.COORDINATE for each in numbers):
            why = "it must start with M" if is_first and letter not in ("M", "m") else "it cannot be read"
            error = BadPathData(f"{why}, at character {found.start(1) + 1}: {shown(text[found.start(1) :], 30)}")
            error.contours = reader.path.contours()
            raise error
        reader.follow(letter, numbers)
        place = given.end()
    return reader.path.contours()


class _Reader:
    def __init__(self) -> None:
        self.path = ContourBuilder()
        self._control, self._last = 0j, ""  # the last curve's last control point, and the last command

    def follow(self, letter: str, numbers: list[float]) -> None:
        path, command, here = self.path, letter.upper(), self.path.point
        origin = here if letter.islower() else 0j
        points = [origin + complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=False)]
        if command in "ST":  # the first control point mirrors the last curve's, if that was of the same kind
            is_smooth = self._last in (("C", "S") if command == "S" else ("Q", "T"))
            points.insert(0, 2 * here - self._control if is_smooth else here)
        match command:
            case "M":
                path.move_to(points[0])
            case "L":
                path.line_to(points[0])
            case "H":
                path.line_to(complex(origin.real + numbers[0], here.imag))
            case "V":
                path.line_to(complex(here.real, origin.imag + numbers[0]))
            case "C" | "S":
                path.curve_to(*points)
                self._control = points[1]
            case "Q" | "T":
                self._control, end = points
                path.curve_to((here + 2 * self._control) / 3, (end + 2 * self._control) / 3, end)
            case "A":
                width, height, degrees, is_large, is_positive, x, y = numbers
                add_arc(
                    path,
                    complex(abs(width), abs(height)),
                    degrees,
                    bool(is_large),
                    bool(is_positive),
                    origin + complex(x, y),
                )
            case "Z" if self._last != "Z":
                path.close_path()
        self._last = command


def add_arc(
    path: ContourBuilder, radii: complex, degrees: float, is_large: bool, is_positive: bool, end: complex
) -> None:
    """A part of an ellipse, as SVG gives one. It is worked out where the ellipse is a unit circle."""
    start, turn = path.point, cmath.rect(1, math.radians(degrees))
    if start == end:
        return
    chord = (start - end) / 2 / turn
    half = complex(chord.real / radii.real, chord.imag / radii.imag) if radii.real and radii.imag else 0j
    if not 1 / limits.COORDINATE < abs(half) < limits.COORDINATE:
        path.line_to(end)
        return
    if abs(half) > 1:  # the radii are too short to reach
        radii, half = radii * abs(half), half / abs(half)
    center = 1j * half / abs(half) * math.sqrt(max(0.0, 1 - abs(half) ** 2)) * (1 if is_large == is_positive else -1)
    angle = 2 * math.asin(min(1.0, abs(half)))
    sweep = (math.tau - angle if is_large else angle) * (1 if is_positive else -1)
    count = max(1, math.ceil(abs(sweep) / LONGEST_ARC))
    step, handle = cmath.rect(1, sweep / count), 4j / 3 * math.tan(sweep / count / 4)

    def placed(offset: complex) -> complex:
        """From an offset from the start, on the unit circle."""
        return start + turn * complex(offset.real * radii.real, offset.imag * radii.imag)

    first = radius = half - center
    for left in reversed(range(count)):
        before, radius = radius, radius * step
        controls = placed(before - first + before * handle), placed(radius - first - radius * handle)
        path.curve_to(*controls, placed(radius - first) if left else end)
