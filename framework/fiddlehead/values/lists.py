"""Lists and points, read the way people type them."""

import cmath
import numbers
import re
from typing import Any

from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.values.exact_complex import ExactComplex, from_parts
from fiddlehead.values.numbers import complex_parts, exact, number, plain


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
            return complex_parts(value)
        return split(value)
    if isinstance(value, complex):
        return value.exact if isinstance(value, ExactComplex) else (value.real, value.imag)
    return value


def rows(value: Any) -> Any:
    """The same for a list of lists. Text that is just numbers, such as '0.5,0.5', is its only row."""
    if isinstance(value, str) and re.fullmatch(r"[^;\n(\[ij]+", value.strip()):
        return [value]
    return sequence(value)


def complex_number(value: Any) -> complex:
    value = plain(value)
    if isinstance(value, str):
        value = split(value) if "," in value else complex_parts(value)
    if isinstance(value, tuple | list) and len(value) == 2:
        for part in value:
            number(part)  # which refuses what is too large
        return from_parts(exact(value[0]), exact(value[1]))
    if isinstance(value, ExactComplex):
        return value
    if isinstance(value, numbers.Complex) and not isinstance(value, bool) and cmath.isfinite(complex(value)):
        return complex(value)
    raise FiddleheadError(f"{shown(value)} is not a finite complex number")
