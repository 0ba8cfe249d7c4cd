"""Text as outlines. HarfBuzz shapes it with a font that installs with Fiddlehead, so all machines agree."""

from __future__ import annotations

import functools
import importlib.resources
import itertools
import shutil
import subprocess
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import cairo
import numpy as np

from fiddlehead.canvas.paths import add_path
from fiddlehead.canvas.viewport import cairo_matrix
from fiddlehead.errors import FiddleheadError, notice, shown, unknown
from fiddlehead.geometry import Affine, Box

LINE_HEIGHT = 1.3
CAP_HEIGHT = 0.72
TAB_STOP = 4  # characters
LARGEST_EM = 8000  # pixels; cairo's coordinates overflow not far above
ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}

Outline = tuple[tuple[str, tuple[float, ...]], ...]


class Glyph(NamedTuple):
    x: float
    y: float
    outline: Outline
    place: int  # in the text, of the first character that it stands for


class Layout(NamedTuple):
    """Glyphs at size 1. The block is centred on the origin's height."""

    glyphs: tuple[Glyph, ...]
    box: Box


class _Font:
    def __init__(self, data: bytes, bold: bool, index: int = 0) -> None:
        import uharfbuzz

        face = uharfbuzz.Face(uharfbuzz.Blob(data), index)
        if not face.glyph_count:
            raise FiddleheadError("the font is not a TrueType or OpenType file")
        self.font, self.em = uharfbuzz.Font(face), face.upem
        self.font.set_variations({"wght": 700 if bold else 450})
        self._outlines: dict[int, Outline] = {}

    def has(self, character: str) -> bool:
        return bool(self.font.get_nominal_glyph(ord(character)))

    def outline(self, glyph: int) -> Outline:
        """The glyph as calls on a cairo context."""
        if glyph not in self._outlines:
            import uharfbuzz

            steps: list[tuple[str, tuple[float, ...]]] = []

            def record(call: str) -> Any:
                return lambda *values: steps.append((call, tuple(value / self.em for value in values[:-1])))

            pen = uharfbuzz.DrawFuncs()  # HarfBuzz turns quadratic curves into cubic ones for us
            pen.set_move_to_func(record("move_to"))
            pen.set_line_to_func(record("line_to"))
            pen.set_cubic_to_func(record("curve_to"))
            pen.set_close_path_func(record("close_path"))
            self.font.draw_glyph(glyph, pen, None)
            self._outlines[glyph] = tuple(steps)
        return self._outlines[glyph]


@functools.lru_cache(maxsize=16)
def _font(data: bytes | None, bold: bool) -> _Font:
    if data is None:
        files = (importlib.resources.files("fontpkg_inter") / "files").iterdir()
        data = next(file for file in files if "Italic" not in file.name).read_bytes()
    return _Font(data, bold)


@functools.cache
def _installed_font(match: str, bold: bool) -> _Font:
    index, _, path = match.partition(" ")
    return _Font(Path(path).read_bytes(), bold, int(index) & 0xFFFF)


@functools.cache
def _fallback(character: str, bold: bool) -> _Font | None:
    """An installed font that has the character, found through fontconfig."""
    if not shutil.which("fc-match"):
        return None
    pattern = f"sans:charset={ord(character):x}" + ":bold" * bold
    found = subprocess.run(["fc-match", "-f", "%{index} %{file}", pattern], capture_output=True, text=True)
    try:
        font = _installed_font(found.stdout, bold)
    except (OSError, ValueError, FiddleheadError):
        return None
    return font if font.has(character) else None


class _Character(NamedTuple):
    text: str
    place: int  # in the whole text
    font: _Font
    backwards: bool


def _characters(line: str, start: int, main: _Font, bold: bool) -> list[_Character]:
    """A line's characters, each with the font that has it. `start` is the line's place in the whole text."""
    found: list[_Character] = []
    for index, given in enumerate(line, start):
        for text in " " * (TAB_STOP - len(found) % TAB_STOP) if given == "\t" else given:
            if found and unicodedata.category(text) in ("Mn", "Mc", "Cf", "Zs"):  # marks and spaces go with the last
                found.append(found[-1]._replace(text=text, place=index))
                continue
            font = main if main.has(text) else _fallback(text, bold)
            if font is None:
                notice(f"no installed font has {shown(text)}; give one that does with Text(font=FILE)")
            found.append(_Character(text, index, font or main, unicodedata.bidirectional(text) in ("R", "AL")))
    for i, character in enumerate(found[:-1]):
        if (
            character.text.isspace() and character.backwards != found[i + 1].backwards
        ):  # it follows the line's direction
            found[i] = character._replace(font=main, backwards=found[0].backwards)
    return found


def _runs(characters: list[_Character]) -> list[list[_Character]]:
    """Stretches of one font and one direction, in the order in which they are seen."""
    runs = [list(run) for _, run in itertools.groupby(characters, lambda each: (each.font, each.backwards))]
    return runs[::-1] if characters and characters[0].backwards else runs


def _set_line(runs: list[list[_Character]], y: float) -> tuple[list[Glyph], float]:
    """A line's glyphs from x = 0, and its width."""
    import uharfbuzz

    glyphs, x = [], 0.0
    for run in runs:
        font, buffer = run[0].font, uharfbuzz.Buffer()
        buffer.add_codepoints([ord(character.text) for character in run])
        buffer.guess_segment_properties()
        # Digits of one width keep a counter from trembling.
        uharfbuzz.shape(font.font, buffer, {"tnum": any(character.text.isdigit() for character in run)})
        for info, at in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            left, base = x + at.x_offset / font.em, y + at.y_offset / font.em
            glyphs.append(Glyph(left, base, font.outline(info.codepoint), run[info.cluster].place))
            x += at.x_advance / font.em
    return glyphs, x


@functools.lru_cache(maxsize=256)
def layout(text: str, align: str, bold: bool, font_file: bytes | None) -> Layout:
    if align not in ALIGNMENTS:
        raise unknown("alignment", align, ALIGNMENTS)
    lines = text.splitlines(keepends=True) or [""]
    glyphs, widest, start = [], 0.0, 0
    for row, line in enumerate(lines):
        characters = _characters("".join(line.splitlines()), start, _font(font_file, bold), bold)
        own, width = _set_line(_runs(characters), ((len(lines) - 1) / 2 - row) * LINE_HEIGHT - CAP_HEIGHT / 2)
        glyphs += [glyph._replace(x=glyph.x - width * ALIGNMENTS[align]) for glyph in own]
        widest, start = max(widest, width), start + len(line)
    left, half = -widest * ALIGNMENTS[align], len(lines) * LINE_HEIGHT / 2
    return Layout(tuple(glyphs), Box(left, -half, left + widest, half))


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
