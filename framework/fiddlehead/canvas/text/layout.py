"""Text as outlines. HarfBuzz shapes it with a font that installs with Fiddlehead, so all machines agree."""

from __future__ import annotations

import bisect
import functools
import itertools
import operator
import unicodedata
from typing import Any, NamedTuple

import cairo
import numpy as np

from fiddlehead import limits
from fiddlehead.canvas.text import direction
from fiddlehead.canvas.text.fonts import CHARACTERS_KEPT, Font, Outline, fallback, main_font
from fiddlehead.canvas.text.wrapping import lines_of
from fiddlehead.canvas.vector.paths import add_path
from fiddlehead.canvas.viewport import cairo_matrix
from fiddlehead.color import Color
from fiddlehead.errors import notice, shown, unknown
from fiddlehead.maths.geometry import Affine, Box

MOST_CHARACTERS = 100_000
LINE_HEIGHT = 1.3
CAP_HEIGHT = 0.72
TAB_STOP = 4  # characters
LARGEST_EM = 8000  # pixels; cairo's coordinates overflow not far above
ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}
SET_LIKE_LATIN = ("Grek", "Cyrl")  # scripts that can share a run with it, and so be kerned against it
CONTEXT = 5  # characters on each side of a run, at which HarfBuzz looks to join letters


_PLACE = operator.attrgetter("place")


class TextStyle(NamedTuple):
    color: Color | None = None  # None leaves it to the text's fill
    bold: bool = False
    italic: bool = False


class Span(NamedTuple):
    length: int  # in characters
    style: TextStyle


class Glyph(NamedTuple):
    x: float
    y: float
    outline: Outline
    place: int  # in the text, of the first character that it stands for
    advance: float
    color: Color | None


class TextLayout(NamedTuple):
    """Glyphs at size 1. The block is centred on the origin's height."""

    glyphs: tuple[Glyph, ...]
    box: Box
    lines: tuple[range, ...]  # each one's places in the text


class _Line(NamedTuple):
    glyphs: list[Glyph]  # from x = 0, on y = 0
    width: float


class _Character(NamedTuple):
    text: str
    place: int  # in the whole text
    font: Font
    level: int  # odd where it runs right to left
    script: str | None
    style: TextStyle  # its colour ends no run, so it changes no kerning and breaks no join


@functools.lru_cache(maxsize=CHARACTERS_KEPT)
def _script(character: str) -> str | None:
    """None for what all scripts share, such as digits and punctuation."""
    import uharfbuzz

    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints([ord(character)])
    buffer.guess_segment_properties()
    return "Latn" if buffer.script in SET_LIKE_LATIN else buffer.script


def _font_for(text: str, level: int, last: _Character | None, main: Font, style: TextStyle) -> Font:
    category = unicodedata.category(text)
    is_alike = last and (last.level, last.style.bold, last.style.italic) == (level, style.bold, style.italic)
    if last and (category in ("Mn", "Mc", "Cf") or (category == "Zs" and is_alike)):
        return last.font  # marks, controls and spaces go with what they follow
    if category == "Cf" and unicodedata.bidirectional(text) != "AN":  # of these, only Arabic number signs are seen
        return main
    if main.has(text):
        return main
    font = fallback(text, style.bold)
    if font is None and category != "Zs":  # HarfBuzz can make any space
        notice(f"no installed font has {shown(text)}; give one that does with Text(font=FILE)")
    return main if font is None else font.slanted if style.italic else font


def _characters(line: str, start: int, styles: list[TextStyle], mains: dict[TextStyle, Font]) -> list[_Character]:
    """A line's characters, each with the font that has it. `start` is the line's place in the whole text."""
    found: list[_Character] = []
    script = next(filter(None, map(_script, line)), None)
    for place, (given, level) in enumerate(zip(line, direction.levels(line), strict=True), start):
        script, style = _script(given) or script, styles[place]
        for text in " " * (TAB_STOP - len(found) % TAB_STOP) if given == "\t" else given:
            font = _font_for(text, level, found[-1] if found else None, mains[style], style)
            found.append(_Character(text, place, font, level, script, style))
    return found


def _runs(characters: list[_Character]) -> list[range]:
    """A line's runs of one font, direction and script, from left to right. Each is shaped as a whole."""
    runs, start = [], 0
    for _, alike in itertools.groupby(characters, lambda each: (each.font, each.level, each.script)):
        runs.append(range(start, start + len(list(alike))))
        start = runs[-1].stop
    return [runs[index] for index in direction.visual_order([characters[run.start].level for run in runs])]


def _set_line(characters: list[_Character]) -> _Line:
    import uharfbuzz

    glyphs, x = [], 0.0
    for run in _runs(characters):
        own, before = characters[run.start : run.stop], min(run.start, CONTEXT)
        around = characters[run.start - before : run.stop + CONTEXT]
        font, buffer = own[0].font, uharfbuzz.Buffer()
        buffer.add_codepoints([ord(character.text) for character in around], before, len(own))
        buffer.direction = "rtl" if own[0].level % 2 else "ltr"  # right to left, HarfBuzz mirrors brackets
        buffer.guess_segment_properties()
        # Digits of one width keep a counter from trembling.
        uharfbuzz.shape(font.font, buffer, {"tnum": any(character.text.isdigit() for character in own)})
        for info, at in zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True):
            left, base = x + (at.x_offset + font.slant * at.y_offset) / font.em, at.y_offset / font.em
            first, advance = around[info.cluster], at.x_advance / font.em
            glyphs.append(Glyph(left, base, font.outline(info.codepoint), first.place, advance, first.style.color))
            x += advance
    return _Line(glyphs, x)


def _wrapped_lines(paragraph: str, start: int, characters: list[_Character], width: float) -> list[range]:
    """Each line's places in the whole text."""
    advances = [0.0] * len(paragraph)
    for glyph in _set_line(characters).glyphs:
        advances[glyph.place - start] += glyph.advance
    return [range(start + line.start, start + line.stop) for line in lines_of(paragraph, advances, width)]


@functools.lru_cache(maxsize=256)
def layout(
    text: str,
    align: str,
    bold: bool,
    font_file: bytes | None,
    spans: tuple[Span, ...] = (),
    width: float | None = None,
    line_spacing: float = 1,
) -> TextLayout:
    """`spans` cover the whole text, if there are any. Lines are wrapped at `width`, in ems."""
    limits.check(len(text), MOST_CHARACTERS, "characters in a text")
    if align not in ALIGNMENTS:
        raise unknown("alignment", align, ALIGNMENTS)
    styles: list[TextStyle] = []
    for length, style in spans or [Span(len(text), TextStyle())]:
        styles += [style._replace(bold=bold or style.bold)] * length
    mains = {style: main_font(font_file, style.bold, style.italic) for style in {TextStyle(bold=bold), *styles}}
    lines, places, start = [], [], 0
    for given in text.splitlines(keepends=True) or [""]:
        # A paragraph's directions are found before it is wrapped, so all its lines run the same way.
        paragraph = "".join(given.splitlines())
        characters = _characters(paragraph, start, styles, mains)
        whole = range(start, start + len(paragraph))
        for line in [whole] if width is None else _wrapped_lines(paragraph, start, characters, width):
            first, stop = (bisect.bisect_left(characters, end, key=_PLACE) for end in (line.start, line.stop))
            lines.append(_set_line(characters[first:stop]))
            places.append(line)
        start += len(given)
    glyphs, middle = [], (len(lines) - 1) / 2
    for row, (own, advance) in enumerate(lines):
        x, y = -advance * ALIGNMENTS[align], (middle - row) * line_spacing * LINE_HEIGHT - CAP_HEIGHT / 2
        glyphs += [glyph._replace(x=glyph.x + x, y=glyph.y + y) for glyph in own]
    widest = max(line.width for line in lines)
    left, half = -widest * ALIGNMENTS[align], (middle * line_spacing + 0.5) * LINE_HEIGHT
    return TextLayout(tuple(glyphs), Box(left, -half, left + widest, half), tuple(places))


def in_ems(width: float | None, size: float) -> float | None:
    return width / size if width is not None and size > 0 else None


def wrapped(text: str, width: float, bold: bool, font_file: bytes | None) -> str:
    """The text, with a newline wherever it is wrapped at that many ems."""
    return "\n".join(text[line.start : line.stop] for line in layout(text, "left", bold, font_file, (), width).lines)


def trace(context: cairo.Context[Any], outline: Outline, to_pixels: Affine, window: Box) -> None:
    """Add a glyph to the context's path. One too large for cairo is flattened and cut to the window."""
    huge = to_pixels.scale > LARGEST_EM
    pen = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, 1, 1)) if huge else context
    pen.set_matrix(cairo_matrix(Affine.turn(0, LARGEST_EM, LARGEST_EM) if huge else to_pixels))
    for call, coordinates in outline:
        getattr(pen, call)(*coordinates)
    if huge:
        context.identity_matrix()
        for closing, steps in itertools.groupby(pen.copy_path_flat(), lambda step: not step[1]):
            if not closing:
                add_path(context, to_pixels.points(np.array([at for _, at in steps])), window, closed=True)
