"""One colour."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fiddlehead import values
from fiddlehead.color import css, oklab
from fiddlehead.errors import FiddleheadError, shown, unknown


class Unchosen(str):
    """A default, which can be told from the same text given on purpose."""

    __slots__ = ()


BACKGROUND = Unchosen("#0b1020")  # of a scene that names none

_HEX = re.compile(r"#([0-9a-f]{3,4})|#?([0-9a-f]{6}|[0-9a-f]{8})")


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
        numbers = _numbers_in(value)
        return _made(cls, _scaled(numbers, _UNIT_SCALE, value) if numbers else _from_text(value))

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
    if _is_table(given):  # as each frame of a tween makes, and which would take milliseconds to read one by one
        return tuple(_made(Color, row) for row in given.tolist())
    items = values.plain(given)
    if not isinstance(items, tuple | list) or not items:
        raise FiddleheadError(f"{shown(given)} is not a palette; give a name, a file or a list of colours")
    if isinstance(values.plain(items[0]), int | float):
        return (Color(items),)
    # (1, 0, 0) is red alone, but nearly black among colours that run to 255. So the list has one scale.
    numbers = [_numbers_in(item) for item in items]
    shared = _scale_of([row for row in numbers if row])
    return tuple(
        _made(Color, _scaled(row, shared, item)) if row else Color(item)
        for item, row in zip(items, numbers, strict=True)
    )


def _is_table(given: Any) -> bool:
    """Whether it is an array with a row of RGBA, from 0 to 1, for each colour."""
    is_floats = type(given) is np.ndarray and given.dtype == float and given.shape[1:] == (4,) and len(given) > 0
    return is_floats and bool(given.min() >= 0 and given.max() <= 1)


def _made(kind: type[Color], channels: list[float]) -> Color:
    """From channels that have been checked. Without an alpha, it is opaque."""
    return tuple.__new__(kind, [*channels, 1.0][:4])


class _Scale(NamedTuple):
    """Which of a colour's numbers run to 255, rather than to 1."""

    color: bool
    alpha: bool


_UNIT_SCALE = _Scale(color=False, alpha=False)


def _scale_of(rows: list[list[float]]) -> _Scale:
    """Alpha has a scale of its own, since CSS writes it from 0 to 1 beside channels that run to 255."""
    are_whole = all(channel.is_integer() for row in rows for channel in row[:3])
    alphas = [alpha for row in rows for alpha in row[3:]]
    alpha = are_whole and all(each.is_integer() for each in alphas) and any(each > 1 for each in alphas)
    return _Scale(color=alpha or (are_whole and any(max(row[:3]) > 1 for row in rows)), alpha=alpha)


def _scaled(row: list[float], shared: _Scale, given: Any) -> list[float]:
    """Channels from 0 to 1. Where a list has no one scale, as it may mix both, the colour's own holds."""
    if all(0 <= number <= 1 for number in row) and shared == _UNIT_SCALE:
        return row
    own = _scale_of([row])
    channels = [channel / 255 if shared.color or own.color else channel for channel in row[:3]]
    channels += [alpha / 255 if shared.alpha or (own.color and alpha > 1) else alpha for alpha in row[3:]]
    return _in_range(channels, given)


def _in_range(channels: list[float], given: Any) -> list[float]:
    if not all(0 <= channel <= 1 for channel in channels):
        raise FiddleheadError(f"{shown(given)} is not a colour; channels run from 0 to 1, or are whole numbers to 255")
    return channels


def _numbers_in(value: Any) -> list[float] | None:
    """The numbers of a colour that is given as bare numbers, whose scale is still to be found."""
    value = values.plain(value)
    if isinstance(value, str):
        text = value.strip().lower()
        if _HEX.fullmatch(text) or not re.match(r"[(\[]?\s*[\d.]", text):
            return None
        value = values.split(text)
    if isinstance(value, Color):
        return None
    if not isinstance(value, tuple | list) or len(value) not in (3, 4):
        raise FiddleheadError(f"{shown(value)} is not a colour; give a name, '#rrggbb', or 3 or 4 numbers")
    return [values.number(channel) for channel in value]


def _from_text(value: str) -> list[float]:
    text = value.strip().lower()
    if match := _HEX.fullmatch(text):
        return [byte / 255 for byte in bytes.fromhex(match[2] or re.sub("(.)", r"\1\1", match[1]))]
    if text == "transparent":
        return [0.0, 0.0, 0.0, 0.0]
    if match := re.fullmatch(r"rgba?\((\s*\d+\s*),(\s*\d+\s*),(\s*\d+\s*)(?:,(.+))?\)", text):
        return _in_range([*(int(part) / 255 for part in match.groups()[:3]), values.number(match[4] or 1)], value)
    if "(" in text and (channels := css.channels(text)):
        return _in_range(channels, value)
    from PIL import ImageColor

    try:
        return _in_range([channel / 255 for channel in ImageColor.getrgb(text.replace(" ", ""))], value)
    except ValueError:
        if "(" in text:
            raise FiddleheadError(f"{shown(value)} is not a CSS colour, such as 'rgb(255 128 0 / 50%)'") from None
        raise unknown("colour", value, ["#rrggbb", *ImageColor.colormap]) from None
