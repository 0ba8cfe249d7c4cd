"""The contours of SVG's paths, rectangles, ellipses, lines and polygons."""

from xml.etree.ElementTree import Element

import numpy as np

from fiddlehead.canvas.outline import path_data
from fiddlehead.canvas.outline.contour import Contour, ContourBuilder
from fiddlehead.maths.geometry import Box
from fiddlehead.shapes.svg.extents import has_area
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.source import Context, Source
from fiddlehead.shapes.svg.parts import rectangle

WRITTEN_OUT = ("path", "polyline", "polygon")  # their contours do not depend on where they are used
TAGS = (*WRITTEN_OUT, "line", "rect", "circle", "ellipse")


def contours_of(source: Source, element: Element, context: Context) -> tuple[Contour, ...]:
    given = element.attrib
    if element.tag == "path":
        return _path(source, given.get("d", ""))
    if element.tag in WRITTEN_OUT:
        return _polygon(source, given.get("points", ""), closed=element.tag == "polygon")
    if element.tag == "line":
        return (
            Contour(np.array([source.point(given, "x1", "y1", context), source.point(given, "x2", "y2", context)])),
        )
    if element.tag == "rect":
        box, radii = source.box(given, context), _radii(source, element, context)
        if not has_area(box):
            return ()
        radii = complex(min(radii.real, box.width / 2), min(radii.imag, box.height / 2))
        return _rounded(box, radii) if radii.real and radii.imag else rectangle(box)
    radii = (
        source.length(given, "r", context) * (1 + 1j) if element.tag == "circle" else _radii(source, element, context)
    )
    return _ellipse(source.point(given, "cx", "cy", context), radii) if min(radii.real, radii.imag) > 0 else ()


def _path(source: Source, data: str) -> tuple[Contour, ...]:
    try:
        return () if data == "none" else path_data.read(data)
    except path_data.BadPathData as error:
        source.remarks.leave_out(f"the rest of a path ({error})")
        return error.contours


def _polygon(source: Source, text: str, closed: bool) -> tuple[Contour, ...]:
    numbers, rest = syntax.leading_quantities(text)
    if rest or len(numbers) % 2 or any(each.unit for each in numbers):
        source.remarks.cannot_read("points", rest or text)
    corners = np.array([each.value for each in numbers[: len(numbers) // 2 * 2]]).view(complex)
    return (Contour(corners, closed),) if len(corners) > 1 else ()


def _radii(source: Source, element: Element, context: Context) -> complex:
    """One that is missing or negative is as the other."""
    x, y = (source.length(element.attrib, name, context, "-1") for name in ("rx", "ry"))
    return complex(max(0, y if x < 0 else x), max(0, x if y < 0 else y))


def _ellipse(center: complex, radii: complex) -> tuple[Contour, ...]:
    path = ContourBuilder()
    path.move_to(center + radii.real)
    for end in (1j * radii.imag, -radii.real, -1j * radii.imag, radii.real):
        path_data.add_arc(path, radii, 0, is_large=False, is_positive=True, end=center + end)
    path.close_path()
    return path.contours()


def _rounded(box: Box, radii: complex) -> tuple[Contour, ...]:
    path, across, down = ContourBuilder(), radii.real, 1j * radii.imag
    first, *others = rectangle(box)[0].points.tolist()
    path.move_to(first + across)
    for corner, before, after in zip(
        [*others, first], (-across, -down, across, down), (down, -across, -down, across), strict=True
    ):
        path.line_to(corner + before)
        path_data.add_arc(path, radii, 0, is_large=False, is_positive=True, end=corner + after)
    path.close_path()
    return path.contours()
