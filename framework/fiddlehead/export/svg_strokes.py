"""Reads the lines out of an SVG page of our own. So it finds what a generator drew straight on its context, too."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

import cairo
import numpy as np

from fiddlehead.color import Color
from fiddlehead.export.svg import BACKGROUND_ID
from fiddlehead.geometry import Affine
from fiddlehead.kernels import Array

FLATNESS = 0.05  # pixels by which a curve's chords may stray from it
_LINK = "{http://www.w3.org/1999/xlink}href"
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_COMMAND = re.compile(r"([MLCZ])([^MLCZ]*)")
_CALLS = {"M": "move_to", "L": "line_to", "C": "curve_to", "Z": "close_path"}

# What a pen cannot do.
FILLS, PICTURES, MASKS, DASHES, SHADES = "fills", "pictures", "masks", "dashes", "transparency and blends"


class Stroke(NamedTuple):
    points: Array  # in the page's pixels
    color: Color
    width: float


class StrokeReader:
    def __init__(self, document: str) -> None:
        self._root = ElementTree.fromstring(document)
        self._by_id = {f"#{element.get('id')}": element for element in self._root.iter() if element.get("id")}
        self._pen = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, 1, 1))
        self._pen.set_tolerance(FLATNESS)
        self.unplottable: dict[str, None] = {}  # in the order in which they were met

    def strokes(self) -> Iterator[Stroke]:
        """From the lowest to the topmost. A filled shape that has no stroke gives its outline."""
        return self._strokes(self._root, Affine())

    def _strokes(self, element: ElementTree.Element, outer: Affine) -> Iterator[Stroke]:
        kind, style = element.tag.rpartition("}")[2], _style(element)
        if kind in ("defs", "mask", "clipPath", "desc") or element.get("id") == BACKGROUND_ID:
            return
        matrix = outer @ _transform(element.get("transform", ""))
        self._note(MASKS, "mask" in style or "clip-path" in style)
        self._note(
            SHADES,
            "mix-blend-mode" in style or any(float(style.get(key, 1)) < 1 for key in ("opacity", "stroke-opacity")),
        )
        self._note(DASHES, "stroke-dasharray" in style)
        self._note(PICTURES, kind == "image")
        if kind in ("path", "rect"):
            yield from self._outlines(element, style, matrix)
        for inner in [self._by_id[element.attrib[_LINK]]] if kind == "use" else element:
            yield from self._strokes(inner, matrix)

    def _outlines(self, element: ElementTree.Element, style: dict[str, str], matrix: Affine) -> Iterator[Stroke]:
        fill, stroke = style.get("fill", "black"), style.get("stroke", "none")
        paint = fill if stroke == "none" else stroke
        self._note(FILLS, fill != "none")
        self._note(PICTURES, paint.startswith("url"))
        if paint == "none" or paint.startswith("url"):
            return
        color, width = _color(paint), float(style.get("stroke-width", 0)) * matrix.scale
        for points in self._flattened(element):
            if len(points) > 1:
                yield Stroke(matrix.points(np.array(points)), color, width)

    def _flattened(self, element: ElementTree.Element) -> list[list[tuple[float, ...]]]:
        pen = self._pen
        pen.new_path()
        if "d" not in element.attrib:
            pen.rectangle(*(float(element.get(name, 0)) for name in ("x", "y", "width", "height")))
        for letter, numbers in _COMMAND.findall(element.get("d", "")):
            getattr(pen, _CALLS[letter])(*map(float, numbers.split()))
        lines: list[list[tuple[float, ...]]] = []
        for step, point in pen.copy_path_flat():
            if step == cairo.PATH_MOVE_TO:
                lines.append([point])
            else:
                lines[-1].append(point or lines[-1][0])
        return lines

    def _note(self, what: str, is_there: bool) -> None:
        if is_there:
            self.unplottable[what] = None


def _style(element: ElementTree.Element) -> dict[str, str]:
    """Cairo 1.16 writes a style, and 1.18 attributes."""
    declarations = (each.partition(":") for each in element.get("style", "").split(";"))
    return element.attrib | {name.strip(): value.strip() for name, _, value in declarations}


def _transform(text: str) -> Affine:
    numbers = [float(each) for each in _NUMBER.findall(text)]
    if text.startswith("matrix"):
        a, c, b, d, e, f = numbers
        return Affine(a, b, c, d, e, f)
    return Affine.shift(*numbers) if numbers else Affine()


def _color(text: str) -> Color:
    percents = _NUMBER.findall(text) if text.startswith("rgb") else None
    return Color([round(float(each) * 2.55) / 255 for each in percents]) if percents else Color(text)
