"""Palette files: Fractint's .map, GIMP's .gpl and .ggr, and Ultra Fractal's .ugr."""

import colorsys
import functools
import math
import re

import numpy as np

from fiddlehead import limits, values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.palette import Palette
from fiddlehead.plugin.loader import Loader

_RGB = re.compile(r"\s*(\d{1,9})[\s,;]+(\d{1,9})[\s,;]+(\d{1,9})(?!\d|\.\d)", re.ASCII)
_MOST_COLORS = 65_536


def _rgb(number: int, line: str) -> tuple[float, ...]:
    match = _RGB.match(line)
    # Some authors wrote 256 for full strength.
    if not match or max(map(int, match.groups())) > 256:
        raise FiddleheadError(f"line {number}: {shown(line.strip())} is not three whole numbers from 0 to 255")
    return tuple(min(int(part), 255) / 255 for part in match.groups())


def _content(text: str) -> list[tuple[int, str]]:
    """The numbered lines that are neither blank nor comments."""
    lines = enumerate(text.split("\n"), 1)
    return [(number, line.strip()) for number, line in lines if line.strip() and line.strip()[0] not in "#;"]


def _after_header(text: str, header: str) -> list[tuple[int, str]]:
    lines = _content(text)
    if not lines or " ".join(lines[0][1].lower().split()) != header.lower():
        raise FiddleheadError(f"it does not start with {header!r}")
    limits.check(len(lines), _MOST_COLORS, "lines in a palette")
    return [(n, line) for n, line in lines[1:] if not re.match(r"(name|columns|channels)\s*:", line, re.IGNORECASE)]


class Map(Loader):
    """Fractint colour maps: up to 256 lines of 'R G B', then anything."""

    name, suffixes = "fractint-map", (".map",)

    def load(self, entry: str | None) -> Palette:
        lines = _content(self.text())[:256]
        # Prose may follow the colours, but a colour after prose means that a line was damaged.
        last = max((i for i, (_, line) in enumerate(lines) if re.match(r"[-+\d.]+[\s,;]+[-+\d.]", line)), default=0)
        if not lines:
            raise FiddleheadError("it holds no colours")
        return Palette([_rgb(*line) for line in lines[: last + 1]])


class Gpl(Loader):
    """GIMP palettes."""

    name, suffixes = "gimp-palette", (".gpl",)

    def recognizes(self) -> bool:
        return next(self.chunks()).startswith(b"GIMP Palette")

    def load(self, entry: str | None) -> Palette:
        lines = _after_header(self.text(), "GIMP Palette")
        if not lines:
            raise FiddleheadError("it holds no colours")
        return Palette([_rgb(*line) for line in lines])


class Ggr(Loader):
    """GIMP gradients."""

    name, suffixes = "gimp-gradient", (".ggr",)

    def recognizes(self) -> bool:
        return next(self.chunks()).startswith(b"GIMP Gradient")

    def load(self, entry: str | None) -> Palette:
        lines = _after_header(self.text(), "GIMP Gradient")
        if len(lines) < 2 or lines[0][1] != str(len(lines) - 1):
            said = (
                f"line {lines[0][0]} counts {shown(lines[0][1])} segments, and" if lines else "there is no count, and"
            )
            raise FiddleheadError(f"{said} {max(len(lines) - 1, 0)} follow")
        segments, reached = [], 0.0
        for number, line in lines[1:]:
            # Old versions wrote decimal commas in some countries.
            row = [values.named(f"line {number}", values.number, field) for field in line.replace(",", ".").split()]
            if len(row) not in (13, 15) or row[11] not in range(6) or row[12] not in range(3):
                raise FiddleheadError(
                    f"line {number}: a segment is 13 or 15 numbers, with a blend to 5 and a mode to 2"
                )
            if abs(row[0] - reached) > 1e-3 or not row[0] - 1e-3 <= row[1] <= row[2] + 1e-3 <= 1.002:
                raise FiddleheadError(f"line {number}: the segment's positions are out of order")
            segments.append(row)
            reached = row[2]
        positions = np.linspace(0, 1, 513)
        owners = np.minimum(np.searchsorted([row[2] for row in segments], positions), len(segments) - 1)
        return Palette(np.clip([_blend(segments[i], at) for i, at in zip(owners, positions, strict=True)], 0, 1))


def _blend(segment: list[float], position: float) -> list[float]:
    left, middle, right = segment[:3]
    first, last, (curve, mode) = segment[3:7], segment[7:11], segment[11:13]
    t, m = ((at - left) / (right - left) if right > left else 0.5 for at in (position, middle))
    t, m = min(max(t, 0), 1), min(max(m, 1e-9), 1 - 1e-9)
    u = t / m / 2 if t <= m else 0.5 + (t - m) / (1 - m) / 2
    share = (
        u,
        t ** (math.log(0.5) / math.log(m)),
        (1 - math.cos(math.pi * u)) / 2,
        math.sqrt(max(0, 1 - (1 - u) ** 2)),
        1 - math.sqrt(max(0, 1 - u * u)),
        t >= m,
    )[int(curve)]
    if mode:
        first, last = ([*colorsys.rgb_to_hsv(*np.clip(end[:3], 0, 1)), end[3]] for end in (first, last))
        direction = 1 if mode == 1 else -1
        last[0] = first[0] + direction * ((direction * (last[0] - first[0])) % 1 or 1)
    mixed = [a + (b - a) * share for a, b in zip(first, last, strict=True)]
    return [*colorsys.hsv_to_rgb(mixed[0] % 1, *mixed[1:3]), mixed[3]] if mode else mixed


class Ugr(Loader):
    """Ultra Fractal gradients: many named blocks of colours on a ring of 400."""

    name, suffixes = "ultra-fractal-gradient", (".ugr", ".gradient")

    @functools.cached_property
    def _blocks(self) -> dict[str, str]:
        text = re.sub(r'"[^"\n]*"|;[^\n]*', "", self.text())
        *pieces, rest = text.split("}")
        if "{" in rest:
            raise FiddleheadError("the last gradient has no closing brace")
        blocks: dict[str, str] = {}
        for piece in pieces:
            head, _, body = piece.partition("{")
            name = unique = head.strip().rpartition("\n")[2].strip()
            if "{" in body:
                raise FiddleheadError(f"the gradient {shown(name)} has no closing brace")
            if "gradient:" in body.lower():
                unique = f"{name} ({len(blocks) + 1})" if name in blocks else name
                blocks[unique] = body.lower()
        if not blocks:
            raise FiddleheadError("it holds no 'name { gradient: … }' block")
        return blocks

    def entries(self) -> list[str]:
        return list(self._blocks)

    def load(self, entry: str | None) -> Palette:
        entry = self.entries()[0] if entry is None else entry
        section = re.split(r"(?<!\w)\w+:", self._blocks[entry].partition("gradient:")[2])[0]
        pairs = re.findall(r"index\s*=\s*(-?\d{1,9})\s+color\s*=\s*(\d{1,10})(?!\S)", section.replace("−", "-"))
        if not pairs or len(pairs) != max(section.count("index"), section.count("color")):
            raise FiddleheadError(f"the gradient {shown(entry)} needs pairs of whole numbers: index=… color=…")
        indices, colors = np.array(pairs, np.int64).T
        ring = [np.interp(np.arange(400), indices, colors >> shift & 255, period=400) for shift in (0, 8, 16)]
        return Palette(np.rint(ring).T / 255, cyclic=True)
