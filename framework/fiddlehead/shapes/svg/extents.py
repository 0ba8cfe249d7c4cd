"""The boxes around an SVG's parts."""

import math
from collections.abc import Iterable, Iterator

from fiddlehead.canvas.outline.contour import Contour, box_of
from fiddlehead.canvas.outline.figure import Figure
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg.parts import IDENTITY, Group, Part, Picture, members, rectangle


def bounding_box(parts: Iterable[Part]) -> Box:
    """As SVG means it: around the shapes, painted or not, without their strokes and markers."""
    return box_of(list(_geometry(parts, IDENTITY)))


def _geometry(parts: Iterable[Part], matrix: Affine) -> Iterator[Contour]:
    for part in parts:
        if isinstance(part, Group) and part.geometry is None:
            yield from _geometry(part.parts, matrix @ part.matrix)
        elif isinstance(part, Group):
            yield from _placed(part.geometry or (), matrix @ part.matrix)


def _placed(contours: tuple[Contour, ...], matrix: Affine) -> Iterable[Contour]:
    return contours if matrix == IDENTITY else (each.transformed(matrix) for each in contours)


def painted_box(group: Group) -> Box | None:
    """Around the figures and pictures, with their strokes but for the tips of mitres. Clips are not applied."""
    by_reach: dict[float, list[Contour]] = {}
    for part, matrix in members(group):
        if isinstance(part, Figure):
            by_reach.setdefault(_reach(part, matrix), []).extend(_placed(part.contours, matrix))
        elif isinstance(part, Picture):
            by_reach.setdefault(0, []).extend(_placed(rectangle(Box(0, 0, *part.pixels.shape[::-1])), matrix))
        elif isinstance(part, Group) and part.geometry and part.parts:  # it may be painted with a pattern
            by_reach.setdefault(0, []).extend(_placed(part.geometry, matrix))
    boxes = [box_of(contours).padded(reach) for reach, contours in by_reach.items() if contours]
    return Box.around([corner for box in boxes for corner in box.corners]) if boxes else None


def _reach(figure: Figure, matrix: Affine) -> float:
    stretch = max(math.hypot(matrix.a, matrix.b), math.hypot(matrix.c, matrix.d))
    return figure.pen.width / 2 * stretch if figure.pen else 0


def has_area(box: Box) -> bool:
    return 0 < box.width < math.inf and 0 < box.height < math.inf


def from_unit_square(box: Box) -> Affine:
    return Affine(box.width, 0, 0, box.height, box.x0, box.y0)


def is_invertible(matrix: Affine) -> bool:
    return 0 < abs(matrix.determinant) < math.inf and math.isfinite(matrix.e + matrix.f)
