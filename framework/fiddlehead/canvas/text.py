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
LARGEST_EM = 8000  # pixels; cairo's coordinates overflow not far above
ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}

Outline = tuple[tuple[str, tuple[float, ...]], ...]


class Layout(NamedTuple):
    """Glyphs as (x, y, outline), at size 1. The block is centred on the origin's height."""

    glyphs: tuple[tuple[float, float, Outline], ...]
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


def _runs(line: str, main: _Font, bold: bool) -> list[tuple[str, _Font]]:
    """Stretches of one font and one direction, in the order in which they are seen."""
    marked: list[tuple[str, _Font, bool]] = []
    for character in line.expandtabs(4):
        kind = unicodedata.bidirectional(character)
        if marked and unicodedata.category(character) in ("Mn", "Mc", "Cf", "Zs"):
            marked.append((character, *marked[-1][1:]))
            continue
        font = main if main.has(character) else _fallback(character, bold)
        if font is None:
            notice(f"no installed font has {shown(character)}; give one that does with Text(font=FILE)")
        marked.append((character, font or main, kind in ("R", "AL")))
    for i, (character, _, backwards) in enumerate(marked[:-1]):
        if character.isspace() and backwards != marked[i + 1][2]:  # between directions, it follows the line's
            marked[i] = character, main, marked[0][2]
    grouped = itertools.groupby(marked, lambda each: (each[1], each[2]))
    runs = [("".join(c for c, _, _ in run), font, backwards) for (font, backwards), run in grouped]
    return [(text, font) for text, font, _ in (runs[::-1] if runs and runs[0][2] else runs)]


@functools.lru_cache(maxsize=256)
def layout(text: str, align: str, bold: bool, font_file: bytes | None) -> Layout:
    import uharfbuzz

    if align not in ALIGNMENTS:
        raise unknown("alignment", align, ALIGNMENTS)
    lines, glyphs, widest = text.splitlines() or [""], [], 0.0
    for row, line in enumerate(lines):
        x, y, placed = 0.0, ((len(lines) - 1) / 2 - row) * LINE_HEIGHT - CAP_HEIGHT / 2, []
        for run, font in _runs(line, _font(font_file, bold), bold):
            buffer = uharfbuzz.Buffer()
            buffer.add_codepoints([ord(character) for character in run])
            buffer.guess_segment_properties()
            # Digits of one width keep a counter from trembling.
            uharfbuzz.shape(font.font, buffer, {"tnum": any(map(str.isdigit, run))})
            for info, at in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
                placed.append((x + at.x_offset / font.em, y + at.y_offset / font.em, font.outline(info.codepoint)))
                x += at.x_advance / font.em
        glyphs += [(left - x * ALIGNMENTS[align], base, outline) for left, base, outline in placed]
        widest = max(widest, x)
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
