"""Short texts that tell values and generators apart, for a sheet's labels and a batch's file names."""

from collections.abc import Sequence
from typing import Any

from fiddlehead.color import Color
from fiddlehead.generator.generator import Generator
from fiddlehead.identity.digest import hashable
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.params.choice import Choice
from fiddlehead.params.parameterized import given_values, parameters_of
from fiddlehead.values.extended import Extended

FEWEST_DIGITS, MOST_DIGITS = 4, 17
LONGEST_LIST = 4  # items
LONGEST_TEXT = 40  # characters
BETWEEN = "   "  # the parts of a label


def texts(values: Sequence[Any]) -> list[str]:
    """With as many digits as it takes to tell them apart. A value that has no short text, such as data, gets ''."""
    distinct = len({_text(value, MOST_DIGITS) for value in values})
    tries = ([_text(value, digits) for value in values] for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1))
    return next(each for each in tries if len(set(each)) >= distinct)


def _text(value: Any, digits: int) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, float | complex | Extended):
        return f"{value:.{digits}g}".replace("j", "i")
    if isinstance(value, str):
        words = " ".join(value.split())
        return words if len(words) <= LONGEST_TEXT else words[: LONGEST_TEXT - 1] + "…"
    if isinstance(value, Color):
        return value.hex
    if isinstance(value, Palette):
        return name_of(value) or ""
    if isinstance(value, Choice):
        given = ", ".join(f"{name}={_text(each, digits) or '…'}" for name, each in given_values(value).items())
        return f"{value.name}({given})" if given else value.name
    if type(value) is tuple and len(value) <= LONGEST_LIST and not any(type(item) is tuple for item in value):
        items = [_text(item, digits) for item in value]
        return ",".join(items) if all(items) else ""
    return ""


def differences(generators: Sequence[Generator]) -> list[str]:
    """For each, its kind if there are several, and what differs within that kind; if need be, also its number."""
    kinds = dict.fromkeys(map(type, generators))
    by_kind = {kind: iter(_differences([each for each in generators if type(each) is kind])) for kind in kinds}
    parts = [[each.name] * (len(kinds) > 1) + next(by_kind[type(each)]) for each in generators]
    labels = [BETWEEN.join(each) for each in parts]
    if all(labels) and len(set(labels)) == len(labels):
        return labels
    return [BETWEEN.join([str(number), *each]) for number, each in enumerate(parts, 1)]


def _differences(alike: Sequence[Generator]) -> list[list[str]]:
    """A preset's name stands for the values that it brings."""
    given = [given_values(each) for each in alike]
    parts: list[list[str]] = [[] for _ in alike]
    has_presets = len({getattr(each, "preset", None) for each in alike}) > 1
    for name in sorted(parameters_of(alike[0]), key=lambda name: name != "preset"):
        values = [getattr(each, name) for each in alike]
        if any(name in each for each in given) and len(set(map(hashable, values))) > 1:
            for own, label, value, text in zip(given, parts, values, texts(values), strict=True):
                if text and (name in own or not has_presets or (name == "preset" and value)):
                    label.append(f"{name}={text}")
    return parts
