"""The space round binary operators and relations, by TeX's rules. ziamath's own table lacks many of them."""

import enum
import functools
from pathlib import Path
from xml.etree.ElementTree import Element

from latex2mathml.symbols_parser import SYMBOLS_FILE
from ziamath import operators

# ziamath's are a third wider than TeX's spaces of these names, so its thin space is TeX's medium one.
NO_SPACE, THIN, MEDIUM, THICK = "0em", "thinmathspace", "mediummathspace", "thickmathspace"
SPACE_BEFORE, SPACE_AFTER, CLASS = "space-before", "space-after", "atom-class"  # attributes of our own


class Atom(enum.StrEnum):
    """TeX's classes of symbols."""

    ORDINARY = "mathord"
    LARGE_OPERATOR = "mathop"
    BINARY = "mathbin"
    RELATION = "mathrel"
    OPENING = "mathopen"
    CLOSING = "mathclose"
    PUNCTUATION = "mathpunct"


# Commands that share their character with one of another class.
CLASSES_OF_COMMANDS = {r"\triangle": Atom.ORDINARY, r"\colon": Atom.PUNCTUATION}

_CORRECTIONS = {":": Atom.RELATION, "*": Atom.BINARY, "◯": Atom.BINARY, "!": Atom.CLOSING, "⋰": Atom.ORDINARY}
_NO_OPERAND_BEFORE = (Atom.LARGE_OPERATOR, Atom.BINARY, Atom.RELATION, Atom.OPENING, Atom.PUNCTUATION)
_NO_OPERAND_AFTER = (Atom.RELATION, Atom.CLOSING, Atom.PUNCTUATION)
_SCRIPTED, _STACKED = ("msub", "msup", "msubsup"), ("munder", "mover", "munderover")
_SIGNS = ("+", "−", "±", "∓")
_TAKEN_FOR_RELATIONS = ("⊤", "⊥")  # by ziamath
_CHARACTER_COLUMN, _CLASS_COLUMN = 1, 5  # in latex2mathml's table


def space_operators(root: Element) -> None:
    """Give the operators in each row the space that the row is to leave before and after them."""
    for row in root.iter("mrow"):
        parts = [part for part in row if part.tag != "mspace"]
        atoms = [_class_of(_nucleus(part)) for part in parts]
        for index, part in enumerate(parts):
            before = atoms[index - 1] if index else None
            after = atoms[index + 1] if index + 1 < len(parts) else None
            atoms[index] = _space(part, atoms[index], before, after)


def _space(part: Element, atom: Atom, before: Atom | None, after: Atom | None) -> Atom:
    """Returns the class that it has between these neighbours. None stands for an end of the row."""
    character = _nucleus(part).text or ""
    if atom == Atom.BINARY:
        if before is None or before in _NO_OPERAND_BEFORE or after in _NO_OPERAND_AFTER:
            if before is not None or character not in _SIGNS:  # ziamath knows a sign at the start of a row
                _set_spaces(part, NO_SPACE, NO_SPACE)
            return Atom.ORDINARY
        space = THIN if operators.get_params(character, "infix").get("lspace") == THIN else MEDIUM
        _set_spaces(part, space, space)
    elif atom == Atom.RELATION and before is None and after is None:
        _set_spaces(part, NO_SPACE, NO_SPACE)
    elif atom == Atom.RELATION:
        left = NO_SPACE if before in (Atom.RELATION, Atom.OPENING, Atom.PUNCTUATION) else THICK
        _set_spaces(part, left, NO_SPACE if after in _NO_OPERAND_AFTER else THICK)
    elif atom == Atom.PUNCTUATION and character == ":" and before is not None:
        _set_spaces(part, "verythinmathspace", THICK)
    elif character in _TAKEN_FOR_RELATIONS:
        _set_spaces(part, NO_SPACE, NO_SPACE)
    return atom


def _set_spaces(part: Element, before: str, after: str) -> None:
    """They go round the whole, so that a script stays close to its operator."""
    _nucleus(part).attrib |= {"lspace": NO_SPACE, "rspace": NO_SPACE}
    part.attrib |= {SPACE_BEFORE: before, SPACE_AFTER: after}


def _nucleus(part: Element) -> Element:
    """What is left without its scripts, and without what is set over or under it."""
    if part.tag not in (*_SCRIPTED, *_STACKED) or not len(part):
        return part
    base = part[0]
    is_argument = part.tag in _STACKED and base.tag == "mrow" and len(base) == 1 and not base.get("spans")
    return _nucleus(base[0] if is_argument else base)


def _class_of(symbol: Element) -> Atom:
    if symbol.tag not in ("mo", "mi"):
        return Atom.ORDINARY
    if given := symbol.get(CLASS):
        return Atom(given)
    if symbol.get("fence") == "true" and symbol.get("form") in ("prefix", "postfix"):
        return Atom.OPENING if symbol.get("form") == "prefix" else Atom.CLOSING
    atom = _classes().get(symbol.text or "", Atom.ORDINARY)
    if atom == Atom.RELATION and symbol.get("minsize"):  # a delimiter, such as \big\uparrow
        return Atom.ORDINARY
    return Atom.RELATION if atom == Atom.BINARY and symbol.get("struck") is not None else atom


@functools.cache
def _classes() -> dict[str, Atom]:
    lines = Path(SYMBOLS_FILE).read_text(encoding="utf-8").split("\n")
    rows = (line.split("^") for line in lines if line and not line.startswith("#"))
    known = {atom.value: atom for atom in Atom}
    listed = {row[_CHARACTER_COLUMN]: known[row[_CLASS_COLUMN]] for row in rows if row[_CLASS_COLUMN] in known}
    return listed | _CORRECTIONS
