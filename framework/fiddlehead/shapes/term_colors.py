"""The colours of a formula's terms, as a value that can be tweened."""

from __future__ import annotations

import dataclasses
import json
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fiddlehead import limits, values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.palette.gradient import Gradient
from fiddlehead.params import typed

MOST_TERMS = 200
LONGEST_TEXT = 10_000

# A term may hold commas, and so may a colour's brackets.
_TYPED_ITEM = re.compile(r"\s*(?P<term>.+?)\s*:\s*(?P<color>[#\w]+(?:\([^()]*\))?)\s*(?:[,;]|$)")


class TermColor(NamedTuple):
    term: str
    color: Color | None  # None leaves the term as it would be


class Blend(NamedTuple):
    start: TermColors
    end: TermColors
    fraction: float


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class TermColors:
    """Read from a dictionary, from text such as 'c: gold, z^2: teal', or from None. A later term covers an earlier."""

    items: tuple[TermColor, ...]
    blend: Blend | None  # instead, during a tween

    def __init__(self, given: Any) -> None:
        if _is_stored_blend(given):
            start, end, fraction = given
            vars(self).update(items=(), blend=Blend(_read(start), _read(end), min(1.0, max(0.0, fraction))))
            return
        mapping = _from_text(given) if isinstance(given, str) else {} if given is None else given
        if not isinstance(mapping, Mapping) or not all(isinstance(term, str) for term in mapping):
            raise FiddleheadError(f'{shown(given)} should give each term its colour, as in {{"c": "gold"}}')
        limits.check(len(mapping), MOST_TERMS, "coloured terms in a formula")
        items = (TermColor(term, values.named(shown(term), _color, color)) for term, color in mapping.items())
        vars(self).update(items=tuple(items), blend=None)

    def __repr__(self) -> str:
        return repr(self.to_json())

    def to_json(self) -> Any:
        return typed.to_json(self.blend or dict(self.items))

    def mix(self, other: TermColors, fraction: float) -> TermColors:
        return TermColors(Blend(self, other, fraction))

    def paint(self, is_in: Callable[[str], bool], usual: Color | Gradient) -> Color | Gradient:
        """The paint of one sign, given which terms it is in and the paint that it has otherwise."""
        if self.blend is None:
            return next((color or usual for term, color in reversed(self.items) if is_in(term)), usual)
        start, end, fraction = self.blend
        between: Color | Gradient = typed.mix(start.paint(is_in, usual), end.paint(is_in, usual), fraction)
        return between


def _is_stored_blend(given: Any) -> bool:
    return isinstance(given, tuple | list) and len(given) == len(Blend._fields) and isinstance(given[-1], float)


def _read(given: Any) -> TermColors:
    return given if isinstance(given, TermColors) else TermColors(given)


def _color(given: Any) -> Color | None:
    return None if given is None or (isinstance(given, str) and given.lower() == "none") else Color(given)


def _from_text(text: str) -> Any:
    """As it is typed on the command line."""
    limits.check(len(text), LONGEST_TEXT, "characters in a formula's colours")
    if text.strip().lower() in ("", "none"):
        return {}
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        pass
    mapping, position = {}, 0
    while position < len(text.rstrip()):
        item = _TYPED_ITEM.match(text, position)
        if item is None:
            raise FiddleheadError(f"{shown(text)} should give each term its colour, as in 'c: gold, z^2: teal'")
        mapping[item["term"]], position = item["color"], item.end()
    return mapping
