"""Clips, masks and opacity, each in its simplest form, which pages and outlines are the most likely to keep."""

from collections.abc import Callable

from fiddlehead.canvas.outline.figure import Figure, Ink, Shading, Stop, thinned
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg.extents import has_area, painted_box
from fiddlehead.shapes.svg.parts import WHITE, Group, Mask, colors_of, cropped, figures_in, inks_of, members

LUMINANCE = (0.2126, 0.7152, 0.0722)  # of red, green and blue


def faded(content: Group, matrix: Affine, opacity: float) -> Group:
    """An element's group. Where it paints only once, the opacity goes to that paint."""
    if opacity < 1 and content.is_plain and len(content.parts) == 1:
        only = content.parts[0]
        if isinstance(only, Figure) and len(inks_of(only)) == 1:
            lighter = repainted(only, lambda ink: thinned(ink, opacity))
            return Group((lighter,), matrix @ content.matrix, geometry=content.geometry, is_element=True)
    return Group((content,), matrix, opacity, is_element=True)


def repainted(figure: Figure, change: Callable[[Ink], Ink]) -> Figure:
    pen = figure.pen and figure.pen._replace(ink=change(figure.pen.ink))
    return figure._replace(fill=figure.fill and change(figure.fill), pen=pen)


def clipped(content: Group, shapes: Group) -> Group:
    if _is_only_figures(shapes):
        return Group((content,), clip=figures_in(shapes))
    return Group((content,), mask=Mask(shapes, by_luminance=False))


def confined(content: Group, figure: Figure) -> Group:
    """To a figure's fill, or its stroke."""
    if figure.pen:
        return Group((content,), mask=Mask(Group((figure,)), by_luminance=False))
    return Group((content,), clip=(figure,))


def masked(content: Group, shapes: Group, region: Box, by_luminance: bool) -> Group:
    if not has_area(region):
        return Group((content,), clip=())
    reach = painted_box(shapes)
    if reach and region.union(reach) != region:
        content = cropped([content], region)
    if not _is_only_figures(shapes):
        return Group((content,), mask=Mask(shapes, by_luminance))
    figures = figures_in(shapes)
    inks = [ink for figure in figures for ink in inks_of(figure)]
    colors = [color for ink in inks for color in colors_of(ink)]
    if by_luminance and any(color[:3] != WHITE[:3] for color in colors):
        if len(inks) > 1 or len({color[3] for color in colors}) > 1:
            return Group((content,), mask=Mask(shapes, by_luminance))
        alone = Group((repainted(figures[0]._replace(matrix=Affine()), _luminance_as_alpha),), figures[0].matrix)
        return Group((content,), mask=Mask(alone, by_luminance=False))
    if all(color[3] == 1 for color in colors) and not any(figure.pen for figure in figures):
        return Group((content,), clip=figures)
    return Group((content,), mask=Mask(shapes, by_luminance=False))


def _is_only_figures(group: Group) -> bool:
    return all(isinstance(part, Figure) or (isinstance(part, Group) and part.is_plain) for part, _ in members(group))


def _luminance_as_alpha(ink: Ink) -> Ink:
    def alpha(color: tuple[float, ...]) -> float:
        return min(1.0, color[3] * sum(weight * level for weight, level in zip(LUMINANCE, color, strict=False)))

    if isinstance(ink, Shading):
        return ink._replace(stops=tuple(Stop(stop.offset, 1, 1, 1, alpha(stop[1:])) for stop in ink.stops))
    return Color((1.0, 1.0, 1.0, alpha(ink)))
