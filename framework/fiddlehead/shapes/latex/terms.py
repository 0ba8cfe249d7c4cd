"""Finds a term in a formula. Both are compared as MathML, so spaces, braces and colours do not matter."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

NUMBER = "element-number"  # an attribute of our own

_LEAVES = ("mi", "mn", "mo", "mtext")
_SCRIPTS = {"msub": "_", "msup": "^", "msubsup": "_^", "munder": "_", "mover": "^", "munderover": "_^"}


class Symbol(NamedTuple):
    """A character or a word; or the start or the end of a script, a numerator and the like."""

    name: str
    element: int  # the number of the one that it comes from


def symbols_of(root: Element) -> tuple[Symbol, ...]:
    """In reading order. It numbers the elements, so that what they draw can be traced to them."""
    for number, part in enumerate(root.iter()):
        part.set(NUMBER, str(number))
    return tuple(_symbols(root))


def _symbols(part: Element) -> Iterator[Symbol]:
    number = int(part.attrib[NUMBER])
    is_struck = part.get("struck") is not None
    if is_struck:
        yield Symbol(r"\not{", number)
    if part.tag in _LEAVES:
        if text := (part.text or "").strip():
            is_upright = part.tag == "mtext" or part.get("mathvariant") == "normal"
            is_letter = text.isascii() and text.isalpha() and len(text) == 1
            yield Symbol(f"upright {text}" if is_upright and is_letter else f"symbol {text}", number)
    elif part.tag in _SCRIPTS:
        yield from _symbols(part[0])
        for script, child in zip(_SCRIPTS[part.tag], part[1:], strict=False):
            yield from _enclosed(script, child, number)
    elif part.tag == "mrow":
        for child in part:
            yield from _symbols(child)
    elif part.tag != "mphantom":
        for index, child in enumerate(part):
            yield from _enclosed(f"{part.tag} {index}", child, number)
    if is_struck:
        yield Symbol("}", number)


def _enclosed(name: str, child: Element, number: int) -> list[Symbol]:
    return [Symbol(name + "{", number), *_symbols(child), Symbol("}", number)]


def elements_of(term: Sequence[Symbol], formula: Sequence[Symbol]) -> frozenset[int]:
    """The formula's elements, wherever the term stands in it."""
    wanted, names = [each.name for each in term], [each.name for each in formula]
    starts = (start for start in range(len(names)) if names[start : start + len(wanted)] == wanted)
    return frozenset(each.element for start in starts for each in formula[start : start + len(wanted)])
