"""Draws an SVG's groups."""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import cairo
import numpy as np

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.image.pictures import draw_pixels
from fiddlehead.canvas.outline.figure import Figure, Ink, Shading, moved, thinned
from fiddlehead.canvas.outline.painting import can_place_pattern, draw_figure, grouped
from fiddlehead.canvas.outline.recording import Recording
from fiddlehead.canvas.viewport import Viewport, cairo_matrix
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Affine, Box, overlap
from fiddlehead.pixels.conversion import from_rgba, to_rgba
from fiddlehead.pixels.raster import Raster, Region
from fiddlehead.shapes.svg.extents import is_invertible
from fiddlehead.shapes.svg.masks import LUMINANCE, repainted
from fiddlehead.shapes.svg.parts import (
    IDENTITY,
    MOST_VECTOR_TILES,
    Group,
    Mask,
    Picture,
    Tiling,
    colors_of,
    cropped,
    figures_in,
)

LONGEST_TILE = 2048  # pixels
PAGE_SHARPNESS = 3  # pixels that a tile has in an SVG or PDF, to each of the page's
EDGE = 1e-3  # of a tile; an area that reaches no further into it does not need it


def draw_group(drawing: Drawing, group: Group, matrix: Affine, fill: Ink | None = None) -> None:
    """`fill` replaces every colour. Both it and the matrix lead to the generator's coordinates."""
    matrix = matrix if group.matrix == IDENTITY else matrix @ group.matrix
    if not group.parts or not is_invertible(matrix):
        return
    if group.stand_in and isinstance(drawing, Recording):
        drawing.is_whole = False
        drawing.add(_recolored(group.stand_in, matrix, fill)._replace(matrix=matrix))
        return
    with contextlib.nullcontext() if group.is_plain else _composited(drawing, group, matrix):
        for part in group.parts:
            if isinstance(part, Group):
                draw_group(drawing, part, matrix, fill)
            elif isinstance(part, Figure):
                draw_figure(drawing, _recolored(part, matrix, fill)._replace(matrix=matrix))
            elif isinstance(part, Picture):
                _draw_picture(drawing, part, matrix)
            else:
                _draw_tiling(drawing, part, matrix, fill)


def _recolored(figure: Figure, matrix: Affine, fill: Ink | None) -> Figure:
    def replaced(ink: Ink) -> Ink:
        assert fill is not None
        if isinstance(ink, Shading) and isinstance(fill, Color):  # it may fade
            red, green, blue, alpha = fill
            stops = (each._replace(red=red, green=green, blue=blue, alpha=alpha * each.alpha) for each in ink.stops)
            return ink._replace(stops=tuple(stops))
        return thinned(moved(fill, matrix.inverse()), max(color[3] for color in colors_of(ink)))

    return figure if fill is None else repainted(figure, replaced)


def _placed(figures: tuple[Figure, ...], matrix: Affine) -> list[Figure]:
    return [each._replace(matrix=matrix @ each.matrix) for each in figures]


@contextlib.contextmanager
def _composited(drawing: Drawing, group: Group, matrix: Affine) -> Iterator[None]:
    clip = None if group.clip is None else _placed(group.clip, matrix)
    masking = _masked(drawing, group.mask, matrix) if group.mask else contextlib.nullcontext()
    with grouped(drawing, group.opacity, clip), masking:
        yield


@contextlib.contextmanager
def _masked(drawing: Drawing, mask: Mask, matrix: Affine) -> Iterator[None]:
    if isinstance(drawing, Recording):  # an outline knows only clips, so it takes the nearest
        drawing.is_whole = False
        with grouped(drawing, clip=_placed(figures_in(mask.content), matrix) or None):
            yield
        return
    with drawing.in_pixels() as context:
        if mask.by_luminance:
            alpha = _luminance(drawing, mask.content, matrix)
        else:
            context.push_group()
            draw_group(drawing, mask.content, matrix)
            alpha = context.pop_group()
        context.push_group()
        try:
            yield
        finally:
            context.pop_group_to_source()
        context.mask(alpha)


def _luminance(drawing: Drawing, content: Group, matrix: Affine) -> cairo.Pattern:
    """In pixels, since cairo masks only by alpha."""
    draw_group(apart := Drawing(drawing.view, drawing.bounds, Cache()), content, matrix)
    if (raster := apart.finish()) is None:
        return cairo.SolidPattern(0, 0, 0, 0)
    rgba = to_rgba(raster.pixels)
    rgba[..., 3] = np.rint(rgba[..., :3] @ np.array(LUMINANCE, np.float32))
    return cairo.SurfacePattern(raster._replace(pixels=from_rgba(rgba)).surface())


def _draw_picture(drawing: Drawing, picture: Picture, matrix: Affine) -> None:
    if isinstance(drawing, Recording):
        drawing.is_whole = False
        return
    (rows, columns), to_pixels = picture.pixels.shape, drawing.view.matrix @ matrix @ Affine(d=-1)
    box = Box(0, -rows, columns, 0)
    if can_place_pattern(to_pixels) and overlap(to_pixels.box(box), Box(0, 0, *drawing.view.size)):
        with drawing.in_pixels() as context:
            context.set_matrix(cairo_matrix(to_pixels))
            draw_pixels(context, picture.pixels, box, picture.smooth)


def _draw_tiling(drawing: Drawing, tiling: Tiling, matrix: Affine, fill: Ink | None) -> None:
    tile, cell, area = tiling
    if not is_invertible(to_pixels := drawing.view.matrix @ matrix):
        return
    seen = to_pixels.inverse().box(Box(0, 0, *drawing.view.size))
    columns = _cells(max(area.x0, seen.x0) - cell.x0, min(area.x1, seen.x1) - cell.x0, cell.width)
    rows = _cells(max(area.y0, seen.y0) - cell.y0, min(area.y1, seen.y1) - cell.y0, cell.height)
    if not columns or not rows:
        return
    if (columns.stop - columns.start) * (rows.stop - rows.start) <= MOST_VECTOR_TILES:
        for column, row in itertools.product(columns, rows):
            shift = Affine.shift(column * cell.width, row * cell.height)
            draw_group(drawing, cropped([tile], cell), matrix @ shift, fill)
    else:
        nearest = Affine.shift(
            (columns.start + columns.stop) // 2 * cell.width, (rows.start + rows.stop) // 2 * cell.height
        )
        _repeat(drawing, tiling, to_pixels @ nearest, fill)


def _cells(start: float, end: float, side: float) -> range:
    if not (start < end and math.isfinite((abs(start) + abs(end)) / side)):
        return range(0)
    margin = EDGE * min(1.0, (end - start) / side)
    return range(math.floor(start / side + margin), math.ceil(end / side - margin))


def _repeat(drawing: Drawing, tiling: Tiling, to_pixels: Affine, fill: Ink | None) -> None:
    cell, sharpness = tiling.cell, 1 if drawing.page is None else PAGE_SHARPNESS
    width = math.ceil(min(LONGEST_TILE, sharpness * cell.width * math.hypot(to_pixels.a, to_pixels.c))) or 1
    height = math.ceil(min(LONGEST_TILE, sharpness * cell.height * math.hypot(to_pixels.b, to_pixels.d))) or 1
    plain = Color(colors_of(fill)[0]) if fill else None
    raster = rasterized(lambda apart: draw_group(apart, tiling.tile, IDENTITY, plain), cell, width, height)
    to_tile = (
        Affine(a=width / cell.width, d=height / cell.height) @ Affine.shift(-cell.x0, -cell.y0) @ to_pixels.inverse()
    )
    if is_invertible(to_tile) and can_place_pattern(to_tile.inverse()):
        pattern = cairo.SurfacePattern(raster.surface())
        pattern.set_extend(cairo.EXTEND_REPEAT)
        pattern.set_matrix(cairo_matrix(to_tile))
        with drawing.in_pixels() as context:
            context.set_source(pattern)
            context.paint()


def rasterized(draw: Callable[[Drawing], None], box: Box, width: int, height: int) -> Raster:
    """What is drawn in a box, with its least y in the first row."""
    (x, y), size = box.center, (width, height)
    view = Viewport(Affine(a=width / box.width, d=height / box.height), (Fraction(x), Fraction(y)), size, size)
    draw(drawing := Drawing(view, box, Cache()))
    whole = Region(0, 0, width, height)
    return drawn.over(whole) if (drawn := drawing.finish()) else Raster.blank(whole)
