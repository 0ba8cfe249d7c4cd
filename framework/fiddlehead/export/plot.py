"""An SVG for a pen plotter: in millimetres, with one Inkscape layer for each pen, and no line drawn twice."""

import collections
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from fiddlehead.color import Color, oklab
from fiddlehead.errors import FiddleheadError, notice
from fiddlehead.export import svg_strokes
from fiddlehead.export.exporter import Output, Pens
from fiddlehead.export.svg_strokes import Stroke, StrokeReader
from fiddlehead.kernels import Array
from fiddlehead.values.paper import INCH

CSS_DPI = 96  # what a pixel measures where no page is given
SAME_LINE = 0.02  # millimetres; lines that run nearer together are one
OUTLINE_WIDTH = 0.3  # millimetres, for a shape that was filled
SEGMENTS_AT_ONCE = 20_000  # that are compared with their neighbours
CLUSTERING_ROUNDS = 20

_INSTEAD = {
    svg_strokes.FILLS: "fills became outlines",
    svg_strokes.PICTURES: "pictures and gradients were left out",
    svg_strokes.MASKS: "masks and views' edges were not applied",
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
    if reader.unplottable:
        notice(f"for the plotter, {'; '.join(_INSTEAD[each] for each in reader.unplottable)}")
    page = output.page or (output.size[0] / CSS_DPI * INCH, output.size[1] / CSS_DPI * INCH)
    return _document(_by_nib(strokes, output.pens, np.divide(page, output.size), page), page, background)


def _by_nib(strokes: list[Stroke], pens: Pens | None, pixel: Array, page: tuple[float, float]) -> dict[_Nib, Array]:
    """Each nib's segments, in millimetres."""
    pen_for = _pens(collections.Counter(stroke.color for stroke in strokes), pens)
    nibs = [_Nib(pen_for[stroke.color], round(stroke.width * pixel[1], 2) or OUTLINE_WIDTH) for stroke in strokes]
    numbers = {nib: number for number, nib in enumerate(dict.fromkeys(nibs))}
    segments = np.concatenate([np.stack([stroke.points[:-1], stroke.points[1:]], 1) for stroke in strokes]) * pixel
    owners = np.repeat([numbers[nib] for nib in nibs], [len(stroke.points) - 1 for stroke in strokes])
    segments, on_page = _cut_to(segments, page)
    if not on_page.any():
        return {}
    pieces, sources = without_repeats(segments[on_page])
    return {nib: pieces[owners[on_page][sources] == number] for nib, number in numbers.items()}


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


def _cut_to(segments: Array, page: tuple[float, float]) -> tuple[Array, Array]:
    """The segments' parts that are on the page, and which have any. A pen must not leave the paper."""
    start, way = segments[:, 0], segments[:, 1] - segments[:, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.stack([-start / way, (page - start) / way])
    level = np.isnan(crossings).any(0)  # it runs along an edge
    enters = np.where(level, 0, crossings.min(0)).max(1).clip(0, 1)
    leaves = np.where(level, 1, crossings.max(0)).min(1).clip(0, 1)
    return _parts(segments, enters, leaves), (enters < leaves) & way.any(1)


def _parts(segments: Array, firsts: Array, lasts: Array) -> Array:
    """Each from one share of its way to another. Ends that are kept stay exact, so that they can be joined."""
    shares = np.stack([firsts, lasts], 1)[..., None]
    return np.asarray(segments[:, :1] * (1 - shares) + segments[:, 1:] * shares)


def without_repeats(segments: Array) -> tuple[Array, Array]:
    """What is left of the segments that no later one runs over, and the number of the one that each piece is from."""
    covered: dict[int, list[tuple[float, float]]] = collections.defaultdict(list)
    lines = shapely.linestrings(segments)
    tree = shapely.STRtree(lines)
    for first in range(0, len(lines), SEGMENTS_AT_ONCE):
        own, other = tree.query(lines[first : first + SEGMENTS_AT_ONCE], "dwithin", SAME_LINE)
        own, other = own[own + first < other] + first, other[own + first < other]
        starts, ends, overlap = _overlaps(segments[own], segments[other])
        for number, start, end in zip(
            own[overlap].tolist(), starts[overlap].tolist(), ends[overlap].tolist(), strict=True
        ):
            covered[number].append((start, end))
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    left = [
        (number, *gap)
        for number in range(len(segments))
        for gap in (_gaps(covered[number], SAME_LINE / lengths[number]) if number in covered else [(0.0, 1.0)])
    ]
    numbers, firsts, lasts = np.reshape(left, (-1, 3)).T
    return _parts(segments[numbers.astype(int)], firsts, lasts), numbers.astype(int)


def _overlaps(own: Array, other: Array) -> tuple[Array, Array, Array]:
    """Where each other segment starts and ends, in shares of one's own; and whether it runs along it there."""
    (start, end), (other_start, other_end) = (each.view(complex)[..., 0].T for each in (own, other))
    way = end - start
    shares = np.sort([((point - start) / way).real for point in (other_start, other_end)], axis=0).clip(0, 1)
    heading = (other_end - other_start) / np.abs(other_end - other_start)
    apart = np.abs(((start + shares * way - other_start) / heading).imag).max(0)
    is_long = (shares[1] - shares[0]) * np.abs(way) > np.minimum(SAME_LINE, np.abs(way) / 2)
    return shares[0], shares[1], is_long & (apart <= SAME_LINE)


def _gaps(spans: Sequence[tuple[float, float]], least: float) -> Iterator[tuple[float, float]]:
    reached = 0.0
    for start, end in [*sorted(spans), (1.0, 1.0)]:
        if start - reached > least:
            yield reached, start
        reached = max(reached, end)


def _document(segments: dict[_Nib, Array], page: tuple[float, float], background: Color | None) -> str:
    layers: dict[Color, list[str]] = collections.defaultdict(list)
    for nib, own in segments.items():
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own))) if len(own) else ():
            points = " ".join(f"{x:.3f},{y:.3f}" for x, y in line.coords)
            layers[nib.color].append(f'<polyline stroke-width="{nib.width:g}" points="{points}"/>')
    paper = f' style="background:{background.hex}"' if background else ""  # a plotter would draw round a rectangle
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
        f'width="{page[0]:.6g}mm" height="{page[1]:.6g}mm" viewBox="0 0 {page[0]:.6g} {page[1]:.6g}"{paper}>',
    ]
    for number, (color, polylines) in enumerate(layers.items(), 1):
        layer = f'id="layer{number}" inkscape:groupmode="layer" inkscape:label="{number} {color.hex}"'
        pen = f'fill="none" stroke="{color.hex[:7]}" stroke-linecap="round" stroke-linejoin="round"'
        lines += [f"<g {layer} {pen}>", *polylines, "</g>"]
    return "\n".join([*lines, "</svg>\n"])
