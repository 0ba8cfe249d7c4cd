"""From tokens to MathML, through latex2mathml. A token's colour goes on its own element, so it moves nothing."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from latex2mathml import converter, walker
from ziamath import operators
from ziamath.styles import MathVariant, styledchr

from fiddlehead.errors import FiddleheadError, notice
from fiddlehead.shapes.latex import spacing

ZIAMATH_EM = 1.333  # in sizes of the font
STRIKE = "\u0338"  # the combining stroke that negates
_TAKE_ONE_EACH = ("msub", "msup", "msubsup", "munder", "mover", "munderover", "mfrac", "mroot")
_ALPHABETS = {"sans-serif": "sans", "monospace": "mono", "double-struck": "double", "script": "script"}
_ALPHABETS |= {"fraktur": "fraktur"}
_WIDE_ACCENTS = {"^": "\u0302", "~": "\u0303"}


class TokenStyle(NamedTuple):
    color: str = ""  # none leaves it to the generator's fill
    font: Mapping[str, str | None] | None = None  # a mathvariant for each tag
    block: bool = False  # whether it is in no braces, where latex2mathml sets a sum's limits over and under it

    def variant(self, tag: str) -> str | None:
        return None if self.font is None else self.font[tag]


class Token(str):
    """One of latex2mathml's tokens; or a stand-in for elements that are ready."""

    style: TokenStyle
    elements: list[Element] | None

    def __new__(cls, name: str, style: TokenStyle, elements: Iterable[Element] | None = None) -> Token:
        token = super().__new__(cls, name)
        token.style, token.elements = style, None if elements is None else list(elements)
        return token


def ready(style: TokenStyle, *elements: Element) -> Token:
    return Token(r"\ready", style, elements)


def element(tag: str, children: Iterable[Element] = (), text: str | None = None, **attributes: str) -> Element:
    made = Element(tag, attributes)
    made.extend(children)
    made.text = text and text.replace("&", "&#x26;").replace("\\", "&#x5C;")  # as latex2mathml has its own
    return made


def text_of(part: Element) -> str:
    return re.sub(r"&#x([0-9A-Fa-f]+);", lambda code: chr(int(code[1], 16)), part.text or "")


def converted(tokens: list[str], style: TokenStyle) -> list[Element]:
    row = Element("mrow")
    if tokens:
        _Converter().fill(row, tokens, style.block)
    return list(row)


class _Converter(converter.Converter):  # type: ignore[misc]
    def fill(self, row: Element, tokens: list[str], block: bool) -> None:
        self._convert_group(iter(walker._walk(iter(tokens), block=block)), row)  # noqa: SLF001 - walk takes no tokens

    def _convert_symbol(self, node: Any, parent: Element, font: Any = None) -> None:
        self._add(super()._convert_symbol, node, parent)

    def _convert_command(self, node: Any, parent: Element, font: Any = None) -> None:
        self._add(super()._convert_command, node, parent)

    def _add(self, convert: Callable[..., None], node: Any, parent: Element) -> None:
        token, made = node.token, Element("mrow")
        if not isinstance(token, Token):
            convert(node, made)
        else:
            if token.elements is None:
                convert(node, made, token.style.font)
            else:
                made.extend(token.elements)
            for part in made:
                part.attrib.setdefault("color", token.style.color)
                if token in spacing.CLASSES_OF_COMMANDS:
                    part.set(spacing.CLASS, spacing.CLASSES_OF_COMMANDS[token])
        parent.extend([made] if parent.tag in _TAKE_ONE_EACH and len(made) != 1 else made)


def _dissolve_styles(parent: Element) -> None:
    """ziamath knows no mstyle, so its children take its attributes and its place."""
    children: list[Element] = []
    for child in parent:
        _dissolve_styles(child)
        if child.tag == "mstyle" and (len(child) == 1 or parent.tag not in _TAKE_ONE_EACH):
            for each in child:
                each.attrib = child.attrib | each.attrib
            children += child
        else:
            child.tag = child.tag.replace("mstyle", "mrow")
            children.append(child)
    parent[:] = children


def finish(root: Element) -> Element:
    """Put all in the terms that ziamath understands."""
    _dissolve_styles(root)
    for part in root.iter():
        if command := re.match(r"\\.+", part.text or "", re.DOTALL):
            raise FiddleheadError(f"the command {command[0]} is unknown")
        part.text = text = text_of(part)
        if part.tag == "mo" and text in _WIDE_ACCENTS and not part.attrib.keys() - {"color"}:
            part.text = _WIDE_ACCENTS[text]
        elif text in ("↑", "↓") or (part.tag == "mi" and text in ("⟨", "⟩")):
            part.attrib.setdefault("stretchy", "false")
        elif text not in operators.names and (plain := unicodedata.normalize("NFD", text)).endswith(STRIKE):
            spaces = operators.get_params(plain[0], "infix")
            part.attrib |= {side: spaces[side] for side in ("lspace", "rspace") if side in spaces}
        if size := part.get("mathsize"):
            part.set("mathsize", f"{float(size.removesuffix('em')) / ZIAMATH_EM}em")
        if text and (variant := part.get("mathvariant", "normal")) != "normal":
            part.text = "".join(_styled(character, variant) for character in text)
            part.set("mathvariant", "normal")
    spacing.space_operators(root)
    return root


def _styled(character: str, variant: str) -> str:
    """The character in one of Unicode's mathematical alphabets."""
    alphabet = next((short for name, short in _ALPHABETS.items() if name in variant), "serif")
    is_small_greek = unicodedata.name(character, "").startswith("GREEK") and character.islower()
    italic = ("italic" in variant and not character.isdigit()) or is_small_greek
    styled: str = styledchr(character, MathVariant(alphabet, italic, "bold" in variant))
    if styled == character and character.isalpha():
        notice(f"a formula's font has no {variant} {character!r}, so it is set plain")
    return styled
