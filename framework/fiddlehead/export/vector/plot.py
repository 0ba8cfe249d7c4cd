"""An SVG for a pen plotter: in millimetres, with one Inkscape layer for each pen, and no line drawn twice."""

import collections
from typing import NamedTuple

import numpy as np
import shapely

from fiddlehead.color import Color, oklab
from fiddlehead.errors import FiddleheadError, notice
from fiddlehead.export.exporter import Output, Pens
from fiddlehead.export.vector import overdraw, svg_strokes
from fiddlehead.export.vector.svg import BACKGROUND_ID
from fiddlehead.export.vector.svg_strokes import Stroke, StrokeReader
from fiddlehead.kernels import Array
from fiddlehead.values.paper import INCH

CSS_DPI = 96  # what a pixel measures where no page is given
OUTLINE_WIDTH = 0.3  # millimetres, for a shape that was filled
BLEED = 1  # millimetres by which the background passes the page, so that cropping leaves no outline to plot
CLUSTERING_ROUNDS = 20

_INSTEAD = {
    svg_strokes.FILLS: "fills became outlines",
    svg_strokes.PICTURES: "pictures were left out",
    svg_strokes.GRADIENTS: "gradients became their middle colours",
    svg_strokes.MASKS: "masks were not applied",
    svg_strokes.DASHES: "dashes became solid",
    svg_strokes.SHADES: "transparency and blends were not applied",
}


class _Nib(NamedTuple):
    color: Color
    width: float


def for_plotter(document: str, output: Output, background: Color | None) -> str | None:
    """The page made ready to plot; None if no pens were asked for, and it would not look the same."""
    reader, strokes = StrokeReader(document), []
    for stroke in reader.strokes():
        if reader.unplottable and not output.pens:
            return None
        strokes.append(stroke)
    if not output.pens and (reader.unplottable or not strokes):
        return None
    if not strokes:
        raise FiddleheadError("pens: the picture has no lines to plot; clouds of points and fields are pixels")
    if changes := [_INSTEAD[each] for each in reader.unplottable if each in _INSTEAD]:
        notice(f"for the plotter, {'; '.join(changes)}")
    page = output.page or (output.size[0] / CSS_DPI * INCH, output.size[1] / CSS_DPI * INCH)
    segments = _by_nib(strokes, reader, output.pens, np.divide(page, output.size), page)
    return _document(segments, page, background, painted=not output.pens)


def _by_nib(
    strokes: list[Stroke], reader: StrokeReader, pens: Pens | None, pixel: Array, page: tuple[float, float]
) -> dict[_Nib, Array]:
    """Each nib's segments, in millimetres."""
    pen_for = _pens(collections.Counter(stroke.color for stroke in strokes), pens)
    nibs = [_Nib(pen_for[stroke.color], round(stroke.width * pixel[1], 2) or OUTLINE_WIDTH) for stroke in strokes]
    numbers = {nib: number for number, nib in enumerate(dict.fromkeys(nibs))}
    segments = np.concatenate([np.stack([stroke.points[:-1], stroke.points[1:]], 1) for stroke in strokes]) * pixel
    marks = [(numbers[nib], stroke.depth, stroke.clip) for nib, stroke in zip(nibs, strokes, strict=True)]
    owners, depths, clips = np.repeat(marks, [len(stroke.points) - 1 for stroke in strokes], 0).T
    fills, insides = (
        shapely.transform(np.array(areas, object), lambda points: points * pixel)
        for areas in (reader.fills, reader.clips)
    )
    beyond = shapely.difference(
        shapely.box(-BLEED, -BLEED, *np.add(page, BLEED)), shapely.buffer(insides, overdraw.SAME_LINE)
    )
    pieces = overdraw.on_page(segments, page)
    pieces = overdraw.outside(pieces, clips[pieces.sources], beyond)
    pieces = overdraw.without_repeats(overdraw.unhidden(pieces, depths, fills))
    return {nib: pieces.segments[owners[pieces.sources] == number] for nib, number in numbers.items()}


def _pens(uses: collections.Counter[Color], pens: Pens | None) -> dict[Color, Color]:
    """The pen for each colour: the nearest of those given, or of that many that suit the drawing."""
    colors = list(uses)
    if pens is None or (isinstance(pens, int) and len(colors) <= pens):
        return {color: color for color in colors}
    points = oklab.to_oklab(np.array(colors))
    if isinstance(pens, int):
        pens = tuple(
            Color(Color(each).hex)
            for each in oklab.from_oklab(_cluster_means(points, np.array([*uses.values()]), pens))
        )
    return {
        color: pens[index]
        for color, index in zip(colors, _nearest(points, oklab.to_oklab(np.array(pens))), strict=True)
    }


def _nearest(points: Array, choices: Array) -> Array:
    return np.asarray(np.linalg.norm(points[:, None] - choices, axis=2).argmin(1))


def _cluster_means(points: Array, weights: Array, count: int) -> Array:
    """k-means, from points that lie far apart."""
    means = points[:1]
    while len(means) < count:
        means = np.vstack([means, points[np.linalg.norm(points[:, None] - means, axis=2).min(1).argmax()]])
    for _ in range(CLUSTERING_ROUNDS):
        nearest = _nearest(points, means)
        means = np.array(
            [np.average(points[nearest == each], 0, weights[nearest == each]) for each in np.unique(nearest)]
        )
    return means


def _document(segments: dict[_Nib, Array], page: tuple[float, float], background: Color | None, painted: bool) -> str:
    """Some viewers show the background only if it is `painted`; a plotter that does not crop then draws round it."""
    layers: dict[Color, list[str]] = collections.defaultdict(list)
    for nib, own in segments.items():
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own))) if len(own) else ():
            points = " ".join(f"{x:.3f},{y:.3f}" for x, y in line.coords)
            layers[nib.color].append(f'<polyline stroke-width="{nib.width:g}" points="{points}"/>')
    paper = f' style="background:{background.hex}"' if background and not painted else ""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{page[0]:.6g}mm" height="{page[1]:.6g}mm" viewBox="0 0 {page[0]:.6g} {page[1]:.6g}"{paper}>',
    ]
    if background and painted:
        lines.append(
            f'<rect id="{BACKGROUND_ID}" x="{-BLEED}" y="{-BLEED}" width="{page[0] + 2 * BLEED:.6g}" '
            f'height="{page[1] + 2 * BLEED:.6g}" fill="{background.hex[:7]}" fill-opacity="{background[3]:.4g}"/>'
        )
    for number, (color, polylines) in enumerate(layers.items(), 1):
        layer = f'id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} {color.hex}"'
        pen = f'fill="none" stroke="{color.hex[:7]}" stroke-linecap="round" stroke-linejoin="round"'
        lines += [f"<g {layer} {pen}>", *polylines, "</g>"]
    return "\n".join([*lines, "</svg>\n"])
