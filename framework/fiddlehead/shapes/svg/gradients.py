"""SVG's gradients, as shadings."""

from collections.abc import Callable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from fiddlehead.canvas.outline.figure import SPREADS, Ink, Shading, Spread, Stop
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg.extents import from_unit_square, has_area, is_invertible
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.source import Context, Source
from fiddlehead.shapes.svg.parts import IDENTITY

TAGS = ("linearGradient", "radialGradient")
_OF_BOTH_KINDS = ("gradientUnits", "spreadMethod")


class Template(NamedTuple):
    """A gradient's or a pattern's own attributes and children, or else those of the one that it refers to."""

    attributes: dict[str, str]
    holder: Element  # of the children
    transform: Affine


def template_of(
    source: Source, element: Element, tags: tuple[str, ...], is_child: Callable[[Element], bool]
) -> Template:
    chain = source.templates(element, *tags)
    holder = next((each for each in chain if any(map(is_child, each))), element)
    turned = next((each for each in chain if "transform" in source.specified[each]), element)
    attributes = {
        name: text
        for each in reversed(chain)
        for name, text in each.items()
        if each.tag == element.tag or name in _OF_BOTH_KINDS
    }
    return Template(attributes, holder, source.style_in_place(turned).transform)


class Gradients:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._templates: dict[Element, Template] = {}
        self._stops: dict[Element, tuple[Stop, ...]] = {}

    def ink(self, element: Element, context: Context, bounding_box: Callable[[], Box]) -> Ink | None:
        """Raises LookupError if it is laid across a box that has no area, so that the fallback is used."""
        source = self._source
        if element not in self._templates:
            self._templates[element] = template_of(source, element, TAGS, lambda child: child.tag == "stop")
        given, holder, matrix = self._templates[element]
        stops = self._stops_in(holder)
        if len(stops) < 2:
            return Color(stops[0][1:]) if stops else None
        if "color-interpolation" in source.style_in_place(element).unapplied:
            source.remarks.leave_out("color-interpolation")
        context, placing = context._replace(style=source.style_in_place(element)), IDENTITY
        if given.get("gradientUnits") != "userSpaceOnUse":
            if not has_area(box := bounding_box()):
                raise LookupError
            context, placing = context.in_unit_square(), from_unit_square(box)
        if not is_invertible(matrix := placing @ matrix):
            source.remarks.leave_out("a gradient whose transform flattens it")
            return None
        spread: Spread = next((each for each in SPREADS if each == given.get("spreadMethod")), "pad")
        if element.tag == "linearGradient":
            start = source.point(given, "x1", "y1", context)
            end = complex(source.length(given, "x2", context, "100%"), source.length(given, "y2", context))
            return (
                _of_size_one(Shading(start, end, stops, None, spread, matrix)) if start != end else Color(stops[-1][1:])
            )
        given = {"fx": given.get("cx", ""), "fy": given.get("cy", "")} | given
        focus, center = source.point(given, "fx", "fy", context, "50%"), source.point(given, "cx", "cy", context, "50%")
        radii = max(0.0, source.length(given, "fr", context)), source.length(given, "r", context, "50%")
        shading = Shading(focus, center, stops, radii, spread, matrix)
        return _of_size_one(shading) if radii[1] > 0 else Color(stops[-1][1:])

    def _stops_in(self, holder: Element) -> tuple[Stop, ...]:
        if holder not in self._stops:
            stops, offset = [], 0.0
            for child in holder.iterfind("stop"):
                style = self._source.style_in_place(child)
                offset = max(offset, self._source.value(child.attrib, "offset", syntax.share, 0.0))
                red, green, blue, alpha = style.stop_color if isinstance(style.stop_color, Color) else style.color
                stops.append(Stop(offset, red, green, blue, alpha * style.stop_opacity))
            self._stops[holder] = tuple(stops)
        return self._stops[holder]


def _of_size_one(shading: Shading) -> Shading:
    """A file's units may be of any size, and cairo's gradients have few digits."""
    start, way, radii = shading.start, shading.end - shading.start, shading.radii
    size = max([abs(way), *(radii or ())])
    matrix = shading.matrix @ Affine(size, 0, 0, size, start.real, start.imag)
    return shading._replace(start=0j, end=way / size, radii=radii and (radii[0] / size, radii[1] / size), matrix=matrix)
