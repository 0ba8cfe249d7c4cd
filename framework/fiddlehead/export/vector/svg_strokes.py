"""Reads the lines out of an SVG page of our own. So it finds what a generator drew straight on its context, too."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

import cairo
import numpy as np
import shapely

from fiddlehead.color import Color
from fiddlehead.export.vector.svg import BACKGROUND_ID
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine

FLATNESS = 0.05  # pixels by which a curve's chords may stray from it
_LINK = "{http://www.w3.org/1999/xlink}href"
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?")
_COMMAND = re.compile(r"([MLCZ])([^MLCZ]*)")
_CALLS = {"M": "move_to", "L": "line_to", "C": "curve_to", "Z": "close_path"}

# What a pen cannot do.
FILLS, PICTURES, MASKS, DASHES, SHADES = "fills", "pictures", "masks", "dashes", "transparency and blends"
GRADIENTS = "gradients"
CLIPS = "clips"  # which it can, but for the width of its lines


class Stroke(NamedTuple):
    points: Array  # in the page's pixels
    color: Color
    width: float
    depth: int  # how many of the reader's fills lie under it
    clip: int  # which of the reader's clips it is in, or -1


class _GraphicsState(NamedTuple):
    """What the groups round an element do to it."""

    matrix: Affine
    clip: int = -1
    is_opaque: bool = True


class StrokeReader:
    def __init__(self, document: str) -> None:
        self._root = ElementTree.fromstring(document)
        self._by_id = {f"#{element.get('id')}": element for element in self._root.iter() if element.get("id")}
        self._pen = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, 1, 1))
        self._pen.set_tolerance(FLATNESS)
        self.unplottable: dict[str, None] = {}  # in the order in which they were met
        self.fills: list[Any] = []  # the areas that hide what was drawn before them, as shapely's
        self.clips: list[Any] = []

    def strokes(self) -> Iterator[Stroke]:
        """From the lowest to the topmost. A filled shape that has no stroke gives its outline."""
        return self._strokes(self._root, _GraphicsState(Affine()))

    def _strokes(self, element: ElementTree.Element, outer: _GraphicsState) -> Iterator[Stroke]:
        kind, style = element.tag.rpartition("}")[2], _style(element)
        if kind in ("defs", "mask", "clipPath", "desc") or element.get("id") == BACKGROUND_ID:
            return
        is_shaded = "mix-blend-mode" in style or float(style.get("opacity", 1)) < 1
        self._note(MASKS, "mask" in style)
        self._note(CLIPS, "clip-path" in style)
        self._note(SHADES, is_shaded or float(style.get("stroke-opacity", 1)) < 1)
        self._note(DASHES, "stroke-dasharray" in style)
        self._note(PICTURES, kind == "image")
        matrix = outer.matrix @ _transform(element.get("transform", ""))
        state = _GraphicsState(matrix, outer.clip, outer.is_opaque and not is_shaded and "mask" not in style)
        if "clip-path" in style:
            (shape,) = self._linked(style["clip-path"])
            area = self._area(self._flattened(shape), (style | _style(shape)).get("clip-rule"), matrix)
            self.clips.append(self._within(area, outer.clip))
            state = state._replace(clip=len(self.clips) - 1)
        if kind in ("path", "rect"):
            yield from self._outlines(element, style, state)
        for inner in [self._by_id[element.attrib[_LINK]]] if kind == "use" else element:
            yield from self._strokes(inner, state)

    def _outlines(self, element: ElementTree.Element, style: dict[str, str], state: _GraphicsState) -> Iterator[Stroke]:
        fill, stroke = style.get("fill", "black"), style.get("stroke", "none")
        paint, lines = fill if stroke == "none" else stroke, self._flattened(element)
        self._note(FILLS, fill != "none")
        if paint.startswith("url"):
            stops = [*self._linked(paint)] if self._linked(paint).tag.endswith("Gradient") else []
            self._note(GRADIENTS if stops else PICTURES, True)
            paint = _style(stops[len(stops) // 2]).get("stop-color", "black") if stops else "none"
        outlines = [state.matrix.points(np.array(line)) for line in lines if len(line) > 1]
        if fill != "none":
            area = self._area(lines, style.get("fill-rule"), state.matrix)
            if state.is_opaque and self._is_opaque(fill, style):
                self.fills.append(self._within(area, state.clip))
            if stroke == "none":  # the edge of what is seen, without the seams of a letter's overlapping parts
                outlines = [*map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(area)))]
        if paint != "none":
            color, width = _color(paint), float(style.get("stroke-width", 0)) * state.matrix.scale
            yield from (Stroke(points, color, width, len(self.fills), state.clip) for points in outlines)

    def _within(self, area: Any, clip: int) -> Any:
        return area if clip < 0 else shapely.intersection(area, self.clips[clip])

    def _linked(self, url: str) -> ElementTree.Element:
        return self._by_id[url.removeprefix("url(").removesuffix(")")]

    def _is_opaque(self, fill: str, style: dict[str, str]) -> bool:
        if not fill.startswith("url"):
            return float(style.get("fill-opacity", 1)) == 1
        paint = self._linked(fill)
        return paint.tag.endswith("Gradient") and all(float(_style(stop).get("stop-opacity", 1)) == 1 for stop in paint)

    def _area(self, lines: list[list[tuple[float, ...]]], rule: str | None, matrix: Affine) -> Any:
        """What the pen's path encloses, given those lines of it."""
        rings = [shapely.linearrings(line) for line in lines if len(line) > 3 or len(set(line)) > 2]
        if len(rings) == 1 and rings[0].is_simple:
            area = shapely.polygons(rings[0])
        else:
            self._pen.set_fill_rule(cairo.FILL_RULE_EVEN_ODD if rule == "evenodd" else cairo.FILL_RULE_WINDING)
            faces = shapely.get_parts(shapely.polygonize([shapely.union_all(rings)]))
            inner = shapely.get_coordinates(shapely.point_on_surface(faces)).tolist()
            area = shapely.union_all(faces[np.array([self._pen.in_fill(x, y) for x, y in inner], bool)])
        return shapely.transform(area, matrix.points)

    def _flattened(self, element: ElementTree.Element) -> list[list[tuple[float, ...]]]:
        pen = self._pen
        pen.new_path()
        for corner in element.get("points", "").split():
            pen.line_to(*map(float, corner.split(",")))
        if "width" in element.attrib:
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
