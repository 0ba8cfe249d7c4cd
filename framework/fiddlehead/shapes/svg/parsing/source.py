"""A parsed file: its elements by their ids, and their attributes and styles as values."""

import math
import urllib.parse
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeVar
from xml.etree.ElementTree import Element

from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.maths.geometry import Box
from fiddlehead.shapes.svg import budget
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.cascade import specified_values
from fiddlehead.shapes.svg.parsing.markup import read_elements
from fiddlehead.shapes.svg.parsing.remarks import Remarks
from fiddlehead.shapes.svg.parsing.style import CURRENT_COLOR, USUAL_FONT_SIZE, Reference, Specified, Style, computed
from fiddlehead.shapes.svg.parsing.syntax import Quantity

T = TypeVar("T")
Axis = Literal["x", "y", "diagonal"]

_AXES: dict[str, Axis] = {
    **dict.fromkeys(["x", "x1", "x2", "cx", "fx", "dx", "rx", "width", "refX", "markerWidth"], "x"),
    **dict.fromkeys(["y", "y1", "y2", "cy", "fy", "dy", "ry", "height", "refY", "markerHeight"], "y"),
}


class Size(NamedTuple):
    width: float
    height: float


class Context(NamedTuple):
    """What an element takes from the place where it is used."""

    style: Style
    viewport: Size  # the nearest, to which percentages refer
    page: Size  # the outermost
    root_font_size: float = USUAL_FONT_SIZE
    is_clip: bool = False
    context_fill: Color | Reference | None = None  # those of the shape that a marker is on, or of a `use`
    context_stroke: Color | Reference | None = None

    def pixels(self, length: Quantity, axis: Axis = "diagonal") -> float:
        if not length.unit:
            return length.value
        if length.unit in syntax.EMS_IN:
            return length.value * syntax.EMS_IN[length.unit] * self.style.font_size
        if length.unit == "rem":
            return length.value * self.root_font_size
        (width, height), page = self.viewport, self.page
        shared = width if axis == "x" else height if axis == "y" else math.hypot(width, height) / math.sqrt(2)
        wholes = {"%": shared, "vw": page.width, "vh": page.height, "vmin": min(page), "vmax": max(page)}
        return length.value * wholes[length.unit] / 100

    def resolved(self, paint: Specified) -> Color | Reference | None:
        if not isinstance(paint, str):
            return paint
        if paint == CURRENT_COLOR:
            return self.style.color
        return self.context_fill if paint == "context-fill" else self.context_stroke

    def passing_on_paints(self) -> "Context":
        return self._replace(
            context_fill=self.resolved(self.style.fill), context_stroke=self.resolved(self.style.stroke)
        )

    def in_unit_square(self) -> "Context":
        """For lengths that are shares of a bounding box."""
        return self._replace(viewport=Size(1, 1))


class Source:
    def __init__(self, data: bytes) -> None:
        self.root, self.remarks = read_elements(data), Remarks()
        try:
            self.specified = specified_values(self.root, self.remarks)
        except RecursionError:
            raise FiddleheadError("its CSS is past the limit on nesting") from None
        self._by_id = {each.get("id"): each for each in reversed(list(self.root.iter()))}  # the first of equals
        self._parents = {child: parent for parent in self.root.iter() for child in parent}
        self._styles: dict[Element, Style] = {}

    def find(self, address: str, *tags: str) -> Element | None:
        """The element of this file that an address names, if it has one of the tags."""
        address = address.strip()
        if not address.startswith("#"):
            self.remarks.leave_out(f"{shown(address, 40)}, which is outside the file")
            return None
        found = self._by_id.get(address[1:], self._by_id.get(urllib.parse.unquote(address[1:])))
        if found is None or (tags and found.tag not in tags):
            self.remarks.leave_out(
                f"{shown(address, 40)}, which is {'missing' if found is None else 'of the wrong kind'}"
            )
            return None
        return found

    def templates(self, element: Element, *tags: str) -> list[Element]:
        """A gradient or a pattern, and those from which it takes what it lacks, the nearest first."""
        chain = [element]
        while (address := chain[-1].get("href")) and (found := self.find(address, *tags)) is not None:
            if found in chain:
                break
            chain.append(found)
            budget.check_nesting(len(chain))
        return chain

    def within(self, context: Context, element: Element) -> Context:
        return context._replace(style=computed(context.style, self.specified[element], context.root_font_size))

    def style_in_place(self, element: Element) -> Style:
        """As inherited where it is written, not where it is used."""
        if element not in self._styles:
            parent = self.style_in_place(self._parents[element]) if element in self._parents else Style()
            self._styles[element] = computed(parent, self.specified[element])
        return self._styles[element]

    def value(self, attributes: Mapping[str, str], name: str, read: Callable[[str], T], default: T) -> T:
        text = attributes.get(name, "").strip()
        try:
            return read(text) if text else default
        except ValueError:
            self.remarks.cannot_read(name, text)
            return default

    def length(self, attributes: Mapping[str, str], name: str, context: Context, default: str = "0") -> float:
        given = None if attributes.get(name) == "auto" else self.value(attributes, name, syntax.length, None)
        return context.pixels(given or syntax.length(default), _AXES.get(name, "diagonal"))

    def point(self, attributes: Mapping[str, str], x: str, y: str, context: Context, default: str = "0") -> complex:
        return complex(self.length(attributes, x, context, default), self.length(attributes, y, context, default))

    def box(self, attributes: Mapping[str, str], context: Context, start: str = "0", side: str = "0") -> Box:
        """From x, y, width and height, with their defaults."""
        corner = self.point(attributes, "x", "y", context, start)
        opposite = corner + self.point(attributes, "width", "height", context, side)
        return Box(corner.real, corner.imag, opposite.real, opposite.imag)

    def view_box(self, attributes: Mapping[str, str]) -> Box | None:
        return self.value(attributes, "viewBox", syntax.view_box, None)

    def alignment(self, attributes: Mapping[str, str]) -> syntax.Alignment:
        return self.value(attributes, "preserveAspectRatio", syntax.alignment, syntax.Alignment())
