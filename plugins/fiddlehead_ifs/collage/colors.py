"""Each copy's place in the palette, and the palette that keeps a shape's own colours."""

import colorsys
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.collage.footprint import hull_of
from fiddlehead_ifs.collage.packing import Copy
from fiddlehead_ifs.iteration.kernels import Array
from fiddlehead_ifs.morph.hues import LUMA

# Differences between colours are sums over channels from 0 to 255.
SAME_COLOR = 24
GRAY = 40  # the strongest channel of a grey is within this of its weakest
MOST_STOPS = 16
HUE_SPREAD = 0.03  # turns to each side of a shape's only colour
SCATTER = 0.14  # of the palette, at random, so that neighbouring copies can be told apart

# Specks of a dark colour would be lost on a dark ground, so each colour has a least luma, from 0 to 1.
LEAST_VIVID, LEAST_GRAY, LEAST_GRAY_BESIDE_WHITE = 0.33, 0.75, 0.42
VIVID = 0.4  # the spread of such a colour's channels, from 0 to 1
PALE = 190  # the weakest channel of what counts as white, from 0 to 255
MOST_GAIN = 2  # the hue of a near black is an accident, so it is not made much stronger

# Where a shape fills its hull, as a badge does, only its colours tell it from a plain disc or square. Each copy then
# shows them faintly, by moving at most this share of the way from one colour to the next. That is done only if
# one of them is white, grey or black: two vivid colours would muddy each other.
WATERMARK = 0.3
SOLID = 95  # per cent of the hull


class Coloring(NamedTuple):
    tints: Array
    palette: fh.Palette | None  # None for a shape that is all white, black or grey
    memory: float = 0.0  # how far the shape's own pattern of tints shows within each copy


def coloring_of(cells: Array, copies: list[Copy]) -> Coloring:
    colors = _colors_under(cells, copies)
    stops = _stops(colors)
    if len(stops) > 1:
        nearest = _differences(colors, stops).argmin(axis=1)
        ink, steps = cells[..., 3] > 0, len(stops) - 1
        is_badge = 100 * int(ink.sum()) >= SOLID * hull_of(ink).area and np.ptp(stops, axis=1).min() <= GRAY
        return Coloring(nearest / steps, fh.Palette(_lightened(stops)), WATERMARK / steps * bool(is_badge))
    return Coloring(_sweep(copies), _shades(_lightened(stops)[0]) if np.ptp(stops[0]) > GRAY else None)


def _colors_under(cells: Array, copies: list[Copy]) -> Array:
    """The median colour of the ink under each copy. One that lies on none has that of the nearest ink."""
    ink = np.argwhere(cells[..., 3])
    colors = []
    for copy in copies:
        under = cells[copy.cells[:, 1], copy.cells[:, 0]]
        under = under[under[:, 3] > 0]
        if not len(under):
            row, column = ink[np.abs(ink - copy.place[::-1]).sum(axis=1).argmin()]
            under = cells[None, row, column]
        colors.append(np.sort(under[:, :3], axis=0)[len(under) // 2])
    return np.array(colors, np.int64)


def _differences(colors: Array, others: Array) -> Array:
    return np.asarray(np.abs(colors[:, None] - others).sum(axis=2))


def _stops(colors: Array) -> Array:
    """A few of the colours that stand for all, in an order in which each is like the last."""
    stops = colors[:1]
    while len(stops) < MOST_STOPS and (errors := _differences(colors, stops).min(axis=1)).max() > SAME_COLOR:
        stops = np.vstack([stops, colors[errors.argmax()]])
    apart = _differences(stops, stops)
    order = [int(apart.sum(axis=1).argmax())]
    while rest := [stop for stop in range(len(stops)) if stop not in order]:
        order.append(rest[apart[order[-1], rest].argmin()])
    return stops[order]


def _lightened(stops: Array) -> Array:
    """From 0 to 1. A dark colour is first made more intense, and then whiter."""
    rgb = stops / 255
    luma, vividness = rgb @ LUMA, np.minimum(np.ptp(rgb, axis=1) / VIVID, 1)
    for_gray = LEAST_GRAY_BESIDE_WHITE if (stops.min(axis=1) > PALE).any() else LEAST_GRAY
    wanted = np.maximum(luma, for_gray + (LEAST_VIVID - for_gray) * vividness)
    most_gain = np.minimum(1 / np.maximum(rgb.max(axis=1), 1e-9), MOST_GAIN)
    rgb = rgb * np.minimum(wanted / np.maximum(luma, 1e-9), most_gain)[:, None]
    white = np.maximum(wanted - rgb @ LUMA, 0) / np.maximum(1 - rgb @ LUMA, 1e-9)
    return np.asarray(np.clip(rgb + (1 - rgb) * white[:, None], 0, 1))


def _shades(color: Array) -> fh.Palette:
    hue, saturation, value = colorsys.rgb_to_hsv(*color.tolist())
    deeper = colorsys.hsv_to_rgb((hue - HUE_SPREAD) % 1, saturation, value)
    paler = colorsys.hsv_to_rgb((hue + HUE_SPREAD) % 1, saturation * 0.7, (value + 1) / 2)
    return fh.Palette([deeper, tuple(color.tolist()), paler])


def _sweep(copies: list[Copy]) -> Array:
    """Tints that run from left to right, and a little upwards."""
    along = np.array([2 * copy.place[0] + copy.place[1] for copy in copies])
    scatter = np.arange(len(copies)) * 55 % 89 / 88  # neighbouring Fibonacci numbers spread it evenly
    return np.asarray((along - along.min()) / max(np.ptp(along), 1) * (1 - SCATTER) + SCATTER * scatter)
