"""Lays out an SVG's `text` as contours."""

import dataclasses
import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from fiddlehead.canvas.outline.contour import Contour, contours_of
from fiddlehead.maths.geometry import Affine
from fiddlehead.shapes.svg import budget
from fiddlehead.shapes.svg.budget import Budget
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.source import Axis, Context, Source
from fiddlehead.shapes.svg.parsing.style import Style
from fiddlehead.shapes.svg.text.typefaces import Typeface, Typefaces

SHEAR = 0.25  # of a made-up italic

_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_POSITIONS: dict[str, Axis] = {"x": "x", "y": "y", "dx": "x", "dy": "y"}
_SPANS = ("tspan", "a")
_UNSEEN = ("title", "desc", "metadata")
_KEEPS_SPACES = ("pre", "pre-wrap", "break-spaces")
_HANGING = 0.8  # of the ascent


class Span(NamedTuple):
    contours: tuple[Contour, ...]
    context: Context


@dataclasses.dataclass
class _Character:
    text: str
    context: Context
    rise: float
    typeface: Typeface
    placing: dict[str, float] = dataclasses.field(default_factory=dict)  # its own x, y, dx, dy and rotate


class _Glyph(NamedTuple):
    number: int
    origin: complex
    character: _Character


class Typesetter:
    def __init__(self, source: Source) -> None:
        self._source, self._typefaces = source, Typefaces(source.remarks)
        self._count = Budget(budget.CHARACTERS, "characters in an SVG's text")

    def spans(self, element: Element, context: Context) -> list[Span]:
        characters: list[_Character] = []
        self._gather(element, context, 0.0, characters)
        if characters and characters[-1].text == " " and characters[-1].context.style.white_space not in _KEEPS_SPACES:
            characters.pop()
        if any(unicodedata.bidirectional(each.text) in ("R", "AL") for each in characters):
            self._source.remarks.leave_out("the order of words in right-to-left text")
        glyphs, pen = [], 0j
        for chunk in _chunks(characters):
            start = complex(chunk[0].placing.get("x", pen.real), chunk[0].placing.get("y", pen.imag))
            own, pen = _set(chunk, start)
            width = (pen - start).real - chunk[0].placing.get("dx", 0)
            shift = width * _ANCHORS[chunk[0].context.style.text_anchor]
            glyphs += [glyph._replace(origin=glyph.origin - shift) for glyph in own]
        return [
            Span(tuple(itertools.chain.from_iterable(map(_contours, alike))), context)
            for context, alike in itertools.groupby(glyphs, lambda glyph: glyph.character.context)
        ]

    def _gather(self, element: Element, context: Context, rise: float, found: list[_Character]) -> None:
        source, first = self._source, len(found)
        rise += context.pixels(context.style.baseline_shift)
        for name in [*context.style.unapplied, *{"textLength"}.intersection(element.attrib)]:
            source.remarks.leave_out(name)
        self._add(element.text or "", context, rise, found)
        for child in element:
            inner = source.within(context, child)
            if child.tag in _SPANS and inner.style.display != "none":
                if inner.style.clip_path or inner.style.mask:
                    source.remarks.leave_out("a clip or a mask on part of a text")
                self._gather(child, inner._replace(style=_faded(inner.style)), rise, found)
            elif child.tag not in (*_SPANS, *_UNSEEN) and not child.tag.startswith("{"):
                source.remarks.leave_out(f"<{child.tag}>")
            self._add(child.tail or "", context, rise, found)
        own = found[first:]
        for name, axis in _POSITIONS.items():
            lengths = source.value(element.attrib, name, syntax.lengths, None) or ()
            for character, length in zip(own, lengths, strict=False):
                character.placing.setdefault(name, context.pixels(length, axis))
        if turns := source.value(element.attrib, "rotate", syntax.numbers, None):
            for place, character in enumerate(own):
                character.placing.setdefault("rotate", turns[min(place, len(turns) - 1)])

    def _add(self, text: str, context: Context, rise: float, found: list[_Character]) -> None:
        if context.style.white_space in _KEEPS_SPACES:
            text = re.sub(r"[\t\r\n]", " ", text)
        else:
            text = re.sub(r"[ \t\r\n]+", " ", text)
            text = text if found and found[-1].text != " " else text.lstrip(" ")
        self._count.spend(len(text))
        found += [_Character(each, context, rise, self._typefaces.having(each, context.style)) for each in text]


def _faded(style: Style) -> Style:
    """A span is no group, so its opacity goes to its paints."""
    return style._replace(
        fill_opacity=style.fill_opacity * style.opacity, stroke_opacity=style.stroke_opacity * style.opacity
    )


def _chunks(characters: list[_Character]) -> Iterator[list[_Character]]:
    """A character with a position of its own starts a chunk, which is anchored as a whole."""
    starts = [place for place, each in enumerate(characters) if not place or "x" in each.placing or "y" in each.placing]
    return (characters[start:stop] for start, stop in itertools.pairwise([*starts, len(characters)]))


def _set(chunk: list[_Character], pen: complex) -> tuple[list[_Glyph], complex]:
    """The glyphs, and where the pen ends."""
    import uharfbuzz

    glyphs = []
    for (typeface, size), alike in itertools.groupby(chunk, lambda each: (each.typeface, each.context.style.font_size)):
        run, buffer, scale = list(alike), uharfbuzz.Buffer(), size / typeface.font.em
        buffer.add_codepoints([ord(each.text) for each in run])
        buffer.guess_segment_properties()
        is_spaced = any(each.placing for each in run[1:]) or bool(run[0].context.style.letter_spacing.value)
        uharfbuzz.shape(typeface.font.font, buffer, {"liga": not is_spaced})
        shaped = zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True)
        for place, cluster in itertools.groupby(shaped, lambda each: each[0].cluster):
            character = run[place]
            context, drop = character.context, _baseline(character) * scale - character.rise
            pen += complex(character.placing.get("dx", 0), character.placing.get("dy", 0))
            for info, at in cluster:
                origin = pen + complex(at.x_offset * scale, drop - at.y_offset * scale)
                glyphs.append(_Glyph(info.codepoint, origin, character))
                pen += at.x_advance * scale
            pen += context.pixels(context.style.letter_spacing)
            pen += context.pixels(context.style.word_spacing) if character.text == " " else 0
    return glyphs, pen


def _baseline(character: _Character) -> float:
    """How far the usual baseline lies below the one that is asked for, in the font's units."""
    name, font = character.context.style.dominant_baseline, character.typeface.font.font
    if name == "auto":
        return 0.0
    extents, small = font.get_font_extents("ltr"), font.get_glyph_extents(font.get_nominal_glyph(ord("x")) or 0)
    drops: dict[str, float] = {
        "middle": small.y_bearing / 2 if small else 0,
        "central": (extents.ascender + extents.descender) / 2,
        "hanging": _HANGING * extents.ascender,
        "mathematical": extents.ascender / 2,
        **dict.fromkeys(["text-before-edge", "text-top"], extents.ascender),
        **dict.fromkeys(["text-after-edge", "text-bottom", "ideographic"], extents.descender),
    }
    return drops.get(name, 0.0)


def _contours(glyph: _Glyph) -> Iterator[Contour]:
    character, size = glyph.character, glyph.character.context.style.font_size
    matrix = (
        Affine.shift(glyph.origin.real, glyph.origin.imag)
        @ Affine.turn(character.placing.get("rotate", 0), size, -size)
        @ Affine(b=SHEAR if character.typeface.is_sheared else 0)
    )
    return (each.transformed(matrix) for each in contours_of(character.typeface.font.outline(glyph.number)))
