"""The installed font that comes nearest to what an SVG's text asks for."""

import functools
from typing import NamedTuple

from fiddlehead.canvas.text import fonts, installed_fonts
from fiddlehead.canvas.text.fonts import Font
from fiddlehead.canvas.text.installed_fonts import USUAL_WIDTH, InstalledFace
from fiddlehead.shapes.svg import budget
from fiddlehead.shapes.svg.parsing.remarks import Remarks
from fiddlehead.shapes.svg.parsing.style import Style

OWN_FAMILY = "Inter"
BOLD_FROM = 600
MOST_FAMILIES = 16  # that are tried, of those that one text lists

_SANS = ("Arial", "Helvetica", "Liberation Sans")  # in each of these, the letters have the same widths
_SERIF = ("Times New Roman", "Times", "Liberation Serif")
_MONO = ("Courier New", "Courier", "Liberation Mono")
_STAND_INS = {name.lower(): alike for alike in (_SANS, _SERIF, _MONO) for name in alike} | {
    "arialmt": _SANS,
    "sans-serif": (OWN_FAMILY,),
    "serif": (*_SERIF, "DejaVu Serif"),
    "monospace": (*_MONO, "DejaVu Sans Mono"),
}


class Typeface(NamedTuple):
    font: Font
    is_sheared: bool  # to stand for an italic that the family lacks


class Typefaces:
    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._choices = budget.Budget(budget.FONTS, "fonts in an SVG")
        self._named = functools.cache(installed_fonts.named)
        self._chosen = functools.cache(self._choose)

    def having(self, character: str, style: Style) -> Typeface:
        is_slanted = style.font_style.startswith(("italic", "oblique"))
        chosen = self._chosen(style.font_family, style.font_weight, is_slanted)
        if chosen.font.has(character) or character.isspace() or not character.isprintable():
            return chosen
        other = fonts.fallback(character, style.font_weight >= BOLD_FROM)
        if other and other.outline(other.font.get_nominal_glyph(ord(character))):
            self._remarks.substitute(character, "another font")
            return Typeface(other, is_slanted)
        self._remarks.leave_out(f"the character {character!r}, which no installed font has")
        return chosen

    def _choose(self, families: tuple[str, ...], weight: float, is_slanted: bool) -> Typeface:
        fonts.fallback(" ", False)  # which records, for the cache of movies, that the installed fonts matter
        self._choices.spend()
        asked = families[:MOST_FAMILIES]
        names = [each for name in asked for each in (name, *_STAND_INS.get(name.lower(), ()))]
        name = next(filter(self._named, names), OWN_FAMILY)
        if name not in asked:
            self._remarks.substitute(asked[0] if asked else "the viewer's default", name)

        def distance(each: InstalledFace) -> tuple[float, ...]:
            own = each.style
            return abs(own.width - USUAL_WIDTH), own.slanted != is_slanted, abs(own.weight - weight)

        face = min(self._named(name), key=distance)
        font = Font(face.face, bold=False)
        font.font.set_variations({"wght": weight})
        if weight >= BOLD_FROM > face.style.weight and not face.face.has_var_data:
            self._remarks.substitute(f"{name} Bold", face.style.full_name)
        return Typeface(font, is_slanted and not face.style.slanted)
