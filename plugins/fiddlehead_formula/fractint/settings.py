"""The `key=value` words of a location, and the view that they give."""

import math
import re
from fractions import Fraction

import fiddlehead as fh
from fiddlehead_formula.fractint.screen import Screen
from fiddlehead_formula.plane import ASPECT

LONGEST = 100_000  # characters in an entry
HOMES = {"mandel": "-2.5/1.5/-1.5/1.5", "ifs": "-8/8/-1/11"}
USUAL_HOME = "-2/2/-1.5/1.5"
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,4})?")
MOST_DIGITS = 4000
_NOT_A_NUMBER = re.compile(r"1\.#(inf|ind|io|qnan)")  # as Fractint for Windows writes what it has lost


class Settings:
    """It notes which have been asked for, so that the rest can be reported."""

    def __init__(self, body: str) -> None:
        if len(body) > LONGEST:
            raise fh.FiddleheadError(f"it is past the limit of {LONGEST:,} characters")
        self._values: dict[str, str] = {}
        self._asked: set[str] = set()
        self.stray_words: list[str] = []
        for word in re.sub(r"\\[ \t]*\n\s*", "", body).split():
            key, sign, value = word.partition("=")
            if not sign and key.lower() != "reset":
                self.stray_words.append(word)
                continue
            self._values[key.lower()] = value if key.lower() == "colors" else value.lower()

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def unasked(self) -> dict[str, str]:
        return {key: value for key, value in self._values.items() if key not in self._asked}

    def text(self, key: str, default: str = "") -> str:
        self._asked.add(key)
        return self._values.get(key) or default

    def drop_lost(self) -> list[str]:
        """Forget the settings that were saved as infinite or not a number, and give their keys."""
        lost = [key for key, value in self._values.items() if _NOT_A_NUMBER.search(value)]
        self._values = {key: value for key, value in self._values.items() if key not in lost}
        return lost

    def exact(self, key: str, default: str = "") -> list[Fraction]:
        """Its numbers, with all their digits. A part that is left empty is 0."""
        parts = self.text(key, default).split("/") if self.text(key, default) else []
        for part in parts:
            if part and (len(part) > MOST_DIGITS or not _NUMBER.fullmatch(part)):
                raise fh.FiddleheadError(f"{key}: {part[:40]!r} is not a number")
        return [Fraction(part or 0) for part in parts]

    def numbers(self, key: str, default: str = "") -> list[float]:
        try:
            return [float(each) for each in self.exact(key, default)]
        except OverflowError:
            raise fh.FiddleheadError(f"{key} has a number that is too large") from None

    def whole(self, key: str, default: int) -> int:
        return int([*self.numbers(key), default][0])


def screen_of(settings: Settings, kind: str) -> Screen:
    if "center-mag" in settings and settings.text("center-mag"):
        settings.text("corners")
        return _from_center(settings.exact("center-mag"))
    settings.text("center-mag")
    return _from_corners(settings.exact("corners", HOMES.get(kind, USUAL_HOME)))


def _from_center(numbers: list[Fraction]) -> Screen:
    if not 3 <= len(numbers) <= 6 or not numbers[2] or any(abs(each) > 1e15 for each in numbers[3:]):
        raise fh.FiddleheadError("center-mag needs x/y/magnification, and perhaps /stretch/rotation/skew")
    x, y, magnification = numbers[:3]
    stretch, rotation, skew = (*map(float, numbers[3:]), 0.0, 0.0, 0.0)[:3]
    turn = 180 * (magnification < 0) - rotation
    return Screen(fh.Location((x, y), 2 / abs(magnification), turn), stretch or 1.0, (skew + 90) % 180 - 90)


def _from_corners(numbers: list[Fraction]) -> Screen:
    if len(numbers) not in (4, 6):
        raise fh.FiddleheadError(f"corners has {len(numbers)} numbers, and needs four or six")
    left, right, bottom, top = numbers[:4]
    x, y = numbers[4:] or (left, bottom)  # the bottom left corner
    sides = right - x, bottom - y, left - x, top - y
    unit = max(map(abs, sides)) or 1  # since the sides of a deep view are too short for floats
    across, up = (complex(first / unit, second / unit) for first, second in (sides[:2], sides[2:]))
    if not across or abs((up / across).imag) < 1e-15:
        raise fh.FiddleheadError("corners gives a view with no area")
    turn = across / abs(across) * math.copysign(1, (up / across).imag)
    width, upright = (across / turn).real, up / turn
    center, rotation = ((left + right) / 2, (bottom + top) / 2), math.degrees(math.atan2(turn.imag, turn.real))
    location = fh.Location(center, unit * Fraction(upright.imag), rotation)
    stretch, skew = ASPECT * upright.imag / width, math.degrees(math.atan(upright.real / upright.imag))
    return Screen(location, round(stretch, 12), round(skew, 12))
