"""One colour."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from fiddlehead import values
from fiddlehead.color import oklab
from fiddlehead.errors import FiddleheadError, shown, unknown

BACKGROUND = "#0b1020"  # of a scene that names none


class Color(tuple[float, float, float, float]):
    """An sRGB colour: red, green, blue and alpha, each from 0 to 1.

    Give a CSS name or function, hex digits, or 3 or 4 numbers (from 0 to 1, or whole numbers to 255).

    >>> fh.Color("#F80") == fh.Color((255, 136, 0))
    True
    >>> fh.Color("white")
    Color('#ffffff')
    """

    __slots__ = ()

    def __new__(cls, value: Any) -> Color:
        if isinstance(value, Color):
            return value
        value = values.plain(value)
        channels = _from_text(value) if isinstance(value, str) else _from_numbers(value)
        return super().__new__(cls, [*channels, 1.0][:4])

    if TYPE_CHECKING:  # so that a checker lets a parameter of this type be given as a name or a list

        def __get__(self, owner: object, kind: object = None) -> Color: ...
        def __set__(self, owner: object, value: Any) -> None: ...

    def __repr__(self) -> str:
        return f"Color({self.to_json()!r})"

    @property
    def hex(self) -> str:
        """The colour as '#rrggbb', or '#rrggbbaa' where it is not opaque."""
        return "#" + "".join(f"{round(channel * 255):02x}" for channel in self[: 3 if self[3] == 1 else 4])

    def mix(self, other: Color, fraction: float) -> Color:
        """The colour that far towards the other, in Oklab."""
        return Color(oklab.mix(np.array(self), np.array(Color(other)), fraction))

    def to_json(self) -> str | list[float]:
        return self.hex if Color(self.hex) == self else list(self)


def read_colors(given: Any) -> tuple[Color, ...]:
    """A palette's colours, from a list of them or from one colour's channels."""
    items = values.plain(given)
    if not isinstance(items, tuple | list) or not items:
        raise FiddleheadError(f"{shown(given)} is not a palette; give a name, a file or a list of colours")
    return (Color(items),) if isinstance(items[0], int | float) else tuple(map(Color, items))


def _from_numbers(value: Any) -> list[float]:
    if not isinstance(value, tuple | list) or len(value) not in (3, 4):
        raise FiddleheadError(f"{shown(value)} is not a colour; give a name, '#rrggbb', or 3 or 4 numbers")
    channels = [values.number(channel) for channel in value]
    if max(channels[:3]) > 1 and all(channel.is_integer() for channel in channels[:3]):
        channels = [c / 255 for c in channels[:3]] + [a / 255 if a > 1 else a for a in channels[3:]]
    if not all(0 <= channel <= 1 for channel in channels):
        raise FiddleheadError(f"{shown(value)} is not a colour; channels run from 0 to 1, or from 0 to 255")
    return channels


def _from_text(value: str) -> list[float]:
    text = value.strip().lower()
    if match := re.fullmatch(r"#([0-9a-f]{3,4})|#?([0-9a-f]{6}|[0-9a-f]{8})", text):
        return [byte / 255 for byte in bytes.fromhex(match[2] or re.sub("(.)", r"\1\1", match[1]))]
    if text == "transparent":
        return [0.0, 0.0, 0.0, 0.0]
    if match := re.fullmatch(r"rgba?\((\s*\d+\s*),(\s*\d+\s*),(\s*\d+\s*)(?:,(.+))?\)", text):
        return _from_numbers([int(part) / 255 for part in match.groups()[:3]] + [match[4] or 1])
    if re.match(r"[(\[]?[\d.]", text):
        return _from_numbers(values.split(text))
    from PIL import ImageColor

    try:
        return [channel / 255 for channel in ImageColor.getrgb(text.replace(" ", ""))]
    except ValueError:
        raise unknown("colour", value, ["#rrggbb", *ImageColor.colormap]) from None
