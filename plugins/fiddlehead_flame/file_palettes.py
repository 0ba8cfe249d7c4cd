"""A flame file's palette, in any of its four forms."""

import colorsys
import os
import re
import sys
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

import fiddlehead as fh
from fiddlehead_flame.elements import number, numbers

ENTRIES = 256
NUMBERED_FILE = "share/flam3/flam3-palettes.xml"
PREFIXES = ("/usr", "/usr/local", "/opt/homebrew", sys.prefix)
MOST_FILE_BYTES = 16 * 2**20


class NoPalette(Exception):
    """It says why."""


def entries_of(palette: fh.Palette) -> np.ndarray[Any, np.dtype[np.float64]]:
    """Any palette as flam3's 256 colours, in rows of RGBA."""
    return palette(np.linspace(0, 1, ENTRIES, endpoint=not palette.cyclic))


def palette_of(flame: Element) -> fh.Palette:
    if (index := number(flame, "palette", -1)) >= 0:
        hue = number(flame, "hue", 0)
        hsv = (colorsys.rgb_to_hsv(*color) for color in _numbered(int(index)))
        colors = [colorsys.hsv_to_rgb((h + hue) % 1, s, v) for h, s, v in hsv]
    elif (block := next(flame.iter("palette"), None)) is not None:
        colors = _from_hex(block.get("data") or block.text or "", _layout(block), number(block, "count", ENTRIES))
    elif (block := next(flame.iter("colors"), None)) is not None:
        colors = _from_hex(block.get("data", ""), "0RGB", number(block, "count", ENTRIES))
    elif rows := list(flame.iter("color")):
        colors = _from_rows(rows)
    else:
        raise NoPalette("a palette, of which it has none")
    return fh.Palette(np.clip(colors, 0, 1).tolist(), cyclic=True)


def _layout(block: Element) -> str:
    layout = "0RGB" if "data" in block.attrib else block.get("format", "RGB").upper()
    if layout not in ("RGB", "RGBA", "0RGB"):
        raise fh.FiddleheadError(f"the palette's format is {layout[:20]!r}, and must be RGB or RGBA")
    return layout


def _from_hex(text: str, layout: str, count: float) -> list[tuple[float, float, float]]:
    try:
        data = bytes.fromhex("".join(text.split()))
    except ValueError:
        raise fh.FiddleheadError("the palette must be pairs of hexadecimal digits") from None
    if not 1 <= count <= 4 * ENTRIES or len(data) != count * len(layout):
        raise fh.FiddleheadError(f"the palette has {len(data) / len(layout):g} colours, and its count is {count:g}")
    red = layout.index("R")
    return [(data[at] / 255, data[at + 1] / 255, data[at + 2] / 255) for at in range(red, len(data), len(layout))]


def _from_rows(rows: list[Element]) -> list[tuple[float, float, float]]:
    """Any gaps are filled in around a ring."""
    given = {}
    for row in rows:
        if not 0 <= (index := number(row, "index", -1)) < ENTRIES:
            raise fh.FiddleheadError(f"a color needs an index from 0 to {ENTRIES - 1}")
        given[int(index)] = numbers(row, "rgba", 4)[:3] if "rgba" in row.attrib else numbers(row, "rgb", 3)
    channels = np.array(list(given.values())).T / 255
    filled = (np.interp(np.arange(ENTRIES), list(given), channel, period=ENTRIES).tolist() for channel in channels)
    return list(zip(*filled, strict=True))


def _numbered(index: int) -> list[tuple[float, float, float]]:
    """From flam3's own file, which the variable `flam3_palettes` may name, as it does for flam3."""
    named = os.environ.get("flam3_palettes")  # noqa: SIM112
    places = [Path(named)] if named else [Path(prefix, NUMBERED_FILE) for prefix in PREFIXES]
    path = next((each for each in places if each.is_file()), None)
    if path is None:
        raise NoPalette(f"palette {index}, since flam3-palettes.xml is not installed (flam3_palettes may name it)")
    with path.open(encoding="latin-1") as file:
        found = re.search(rf'<palette number="{index}"[^<>]*?\sdata="([^"]*)"', file.read(MOST_FILE_BYTES))
    if found is None:
        raise NoPalette(f"palette {index}, which is not in {path}")
    return _from_hex(found[1], "0RGB", ENTRIES)
