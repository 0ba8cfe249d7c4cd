"""The font that sets a text, and those that stand in for the characters which it lacks."""

from __future__ import annotations

import contextlib
import functools
import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from fiddlehead.canvas.text import installed_fonts
from fiddlehead.canvas.text.installed_fonts import BOLD_WEIGHT, InstalledFace, style_of
from fiddlehead.errors import FiddleheadError
from fiddlehead.identity.digest import digest

TEXT_WEIGHT = 450  # of a variable font
CHARACTERS_KEPT = 2**14
OWN_FONT, OWN_ITALIC = "Inter[opsz,wght].ttf", "Inter-Italic[opsz,wght].ttf"
SLANT = 0.17  # across for each unit up, as Inter's italic has
_FACE_NUMBER_BITS = 0xFFFF  # of fontconfig's index; the others choose an instance of a variable font
_MOST_FACES = 256  # that are looked at in a collection
_PLACEHOLDERS = ("lastresort", "adobeblank")  # fonts that claim every character, and draw a box or nothing

Outline = tuple[tuple[str, tuple[float, ...]], ...]


class Font:
    """One of HarfBuzz's faces, at one weight."""

    def __init__(self, face: Any, bold: bool, slant: float = 0) -> None:
        import uharfbuzz

        if not face.glyph_count:
            raise FiddleheadError("the font is not a TrueType or OpenType file")
        self.font, self.em = uharfbuzz.Font(face), face.upem
        self.font.set_variations({"wght": BOLD_WEIGHT if bold else TEXT_WEIGHT})
        self._face, self._bold, self.slant = face, bold, slant
        self._outlines: dict[int, Outline] = {}

    @functools.cached_property
    def slanted(self) -> Font:
        """What stands in for its italic."""
        return self if style_of(self._face).slanted else Font(self._face, self._bold, SLANT)

    def has(self, character: str) -> bool:
        return bool(self.font.get_nominal_glyph(ord(character)))

    def outline(self, glyph: int) -> Outline:
        """The glyph as calls on a cairo context."""
        if glyph not in self._outlines:
            import uharfbuzz

            steps: list[tuple[str, tuple[float, ...]]] = []

            def record(call: str) -> Any:
                return lambda *values: steps.append((call, self._in_ems(values[:-1])))

            pen = uharfbuzz.DrawFuncs()  # HarfBuzz turns quadratic curves into cubic ones for us
            pen.set_move_to_func(record("move_to"))
            pen.set_line_to_func(record("line_to"))
            pen.set_cubic_to_func(record("curve_to"))
            pen.set_close_path_func(record("close_path"))
            self.font.draw_glyph(glyph, pen, None)
            self._outlines[glyph] = tuple(steps)
        return self._outlines[glyph]

    def _in_ems(self, coordinates: tuple[float, ...]) -> tuple[float, ...]:
        points = zip(coordinates[::2], coordinates[1::2], strict=True)
        return tuple(value / self.em for x, y in points for value in (x + self.slant * y, y))


@functools.lru_cache(maxsize=16)
def main_font(data: bytes | None, bold: bool, italic: bool) -> Font:
    """The font in a file's contents, by default Inter. Of a collection it is the first, or that one's bold."""
    import uharfbuzz

    if italic and data is not None:
        return main_font(data, bold, False).slanted
    own = installed_fonts.own_folder() / (OWN_ITALIC if italic else OWN_FONT)
    blob = uharfbuzz.Blob(own.read_bytes() if data is None else data)
    face = uharfbuzz.Face(blob)
    if bold and face.count > 1:
        families = set(style_of(face).families)
        others = (uharfbuzz.Face(blob, number) for number in range(1, min(face.count, _MOST_FACES)))
        relatives = [other for other in others if families.intersection(style_of(other).families)]
        face = min([face, *relatives], key=lambda each: style_of(each).distance(bold=True))
    return Font(face, bold)


@functools.lru_cache(maxsize=CHARACTERS_KEPT)
def fallback(character: str, bold: bool) -> Font | None:
    """An installed font that has the character: fontconfig's choice if there is one, or else our own."""
    listed = (font for font in _fontconfig_order(bold) if font.has(character))
    return next(listed, None) or _from_folders(character, bold)


def has_fallen_back() -> bool:
    """Whether any text in this process has needed the installed fonts."""
    return fallback.cache_info().currsize > 0


@functools.cache  # as the choices among them are
def installed_digest() -> str:
    """A digest of all that `fallback` chooses by: the font files, and fontconfig's order of them."""
    facts: list[object] = [_fontconfig_listing(bold) for bold in (False, True)]
    for path in installed_fonts.font_files():
        with contextlib.suppress(OSError):
            status = path.stat()
            facts.append((str(path), status.st_size, status.st_mtime_ns))
    return digest(ascii(facts).encode())


@functools.cache
def _fontconfig_listing(bold: bool) -> str:
    """It is asked once for all its fonts, since asking for each character would cost a process."""
    if not shutil.which("fc-match"):
        return ""
    found = subprocess.run(["fc-match", "-s", "-f", "%{index} %{file}\n", "sans" + ":bold" * bold], capture_output=True)
    return os.fsdecode(found.stdout)


@functools.cache
def _fontconfig_order(bold: bool) -> list[Font]:
    fonts = []
    for index, _, path in (line.partition(" ") for line in _fontconfig_listing(bold).splitlines()):
        with contextlib.suppress(ValueError, FiddleheadError):
            fonts.append(_installed_font(Path(path), int(index) & _FACE_NUMBER_BITS, bold))
    return fonts


def _from_folders(character: str, bold: bool) -> Font | None:
    for each in _candidates(bold):
        font = _installed_font(each.path, each.number, bold)
        # A font of coloured pictures has characters, but no outlines for them.
        if font.has(character) and font.outline(font.font.get_nominal_glyph(ord(character))):
            return font
    return None


@functools.cache
def _candidates(bold: bool) -> list[InstalledFace]:
    """The installed faces, those that look most like Inter first."""

    def unlikeness(each: InstalledFace) -> tuple[float, ...]:
        name = each.style.full_name.lower()
        return *each.style.distance(bold), "mono" in name, "sans" not in name

    def is_placeholder(each: InstalledFace) -> bool:
        return any(word in each.style.full_name.lower().replace(" ", "") for word in _PLACEHOLDERS)

    return sorted((each for each in installed_fonts.faces() if not is_placeholder(each)), key=unlikeness)


@functools.cache
def _installed_font(path: Path, number: int, bold: bool) -> Font:
    import uharfbuzz

    try:
        return Font(uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path), number), bold)
    except uharfbuzz.HarfBuzzError:
        raise FiddleheadError(f"the font {path} cannot be read") from None
