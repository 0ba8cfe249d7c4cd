"""One generator dissolving into points, which fly to form another."""

import functools
import math
from typing import NamedTuple

import numpy as np

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.outline.contour import transformed
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.kernels import Array
from fiddlehead.palette import Palette
from fiddlehead.pixels.conversion import to_rgba
from fiddlehead.pixels.format import FULL
from fiddlehead.shapes.outlines.morphing import Between
from fiddlehead.shapes.outlines.outline import whole_view

HALVINGS = 15
POINTS = 2**HALVINGS
COLOR_HALVINGS = 7  # so that the colours of both sides fit in a line's 256 shades
SAMPLED_SIDE = 600  # pixels, at which a generator is drawn to find its points
FAINTEST = 12  # out of 255; a halo that is fainter gets no points
# Widths of a dot, at 1080 lines.
THINNEST, WIDEST, FLYING = 1.5, 6.0, 3.2
SWEEP, SCATTER = 0.35, 0.15  # the most that a point's start is put off by its place, and by chance
SWIRL, DRIFT = 0.11, 0.015  # how far points stray, together and singly, in sizes of the two drawings
SWIRLS = 5.0  # radians across such a size


class _Cloud(NamedTuple):
    points: Array  # in an order in which neighbours stay together
    shades: Array
    colors: Array  # one for each shade
    area: float  # of the ink
    size: float


class Swarm(Between):
    def draw(self, canvas: Canvas) -> None:
        old, new = canvas.cached(_cloud, self.old), canvas.cached(_cloud, self.new)
        shuffled, chances, drifts = _chances()
        start, end = old.points, transformed(new.points, self.placing)
        size = (old.size + self.placing.scale * new.size) / 2
        delays = SWEEP * (start.real - start.real.min()) / (np.ptp(start.real) or 1) + SCATTER * chances
        elapsed = np.clip((self.fraction - delays) / (1 - SWEEP - SCATTER), 0, 1)
        flown, airborne = elapsed**2 * (3 - 2 * elapsed), np.sin(np.pi * elapsed) ** 2

        midway = SWIRLS * (start + end) / (2 * size)
        swirl = np.sin(midway.imag + 3 * flown + 1) + 1j * np.sin(midway.real - 3 * flown)
        places = start + (end - start) * flown + size * airborne * (SWIRL * swirl + DRIFT * drifts)
        resting = [_dot_width(area, canvas.line_unit) for area in (old.area, self.placing.scale**2 * new.area)]
        widths = np.interp(flown, (0, 1), resting) * (1 - airborne) + FLYING * airborne

        # A point changes colour at once, halfway. Mixed gradually, unlike colours would make the whole swarm grey.
        colors = np.concatenate([old.colors, new.colors])
        tints = np.where(flown < 0.5, old.shades, len(old.colors) + new.shades) / (len(colors) - 1)
        dots = np.column_stack([places, places])[shuffled]
        canvas.lines(dots, Palette(colors), tint=tints[shuffled], stroke_width=widths[shuffled])


def _dot_width(area: float, line_unit: float) -> float:
    """Wide enough that the dots together cover the ink."""
    return min(max(math.sqrt(2 * area / POINTS) / line_unit, THINNEST), WIDEST)


class _Chances(NamedTuple):
    order: Array
    shares: Array
    offsets: Array


@functools.cache
def _chances() -> _Chances:
    order, shares, radii, turns = np.random.default_rng(0).random((4, POINTS))
    return _Chances(order.argsort(), shares, np.sqrt(-2 * np.log1p(-radii)) * np.exp(2j * np.pi * turns))


def _cloud(generator: Generator) -> _Cloud:
    """It is the same for every output and camera, or the points would change places from frame to frame."""
    bounds = bounds_of(generator, generator.name)
    view, size = whole_view(bounds, SAMPLED_SIDE), max(bounds.width, bounds.height) or 1.0
    generator.draw(Canvas(drawing := Drawing(view, bounds, Cache())))
    raster = drawing.finish()
    rgba = to_rgba(raster.pixels).reshape(-1, 4).astype(np.int64) if raster else np.zeros((1, 4), np.int64)
    ink = np.cumsum(rgba[:, 3] * (rgba[:, 3] >= min(FAINTEST, rgba[:, 3].max())))
    if raster is None or not ink[-1]:
        nowhere = np.full(POINTS, complex(*bounds.center))
        return _Cloud(nowhere, np.zeros(POINTS, int), np.zeros((2**COLOR_HALVINGS, 4)), 0.0, size)
    shares, across, down = np.random.default_rng(1).random((3, POINTS))
    chosen = np.searchsorted(ink, (np.arange(POINTS) + shares) * (ink[-1] / POINTS), "right").clip(0, len(ink) - 1)
    rows, columns = np.divmod(chosen, raster.region.width)
    pixels = columns + raster.left + across + 1j * (rows + raster.top + down)
    points = transformed(pixels, view.matrix.inverse())
    order = _halved(np.column_stack([points.real, points.imag]), HALVINGS, by_turns=True)

    colors = rgba[chosen[order]] / np.maximum(rgba[chosen[order], 3:], 1)
    by_color, shades = _halved(colors, COLOR_HALVINGS, by_turns=False), np.empty(POINTS, int)
    shades[by_color] = np.arange(POINTS) >> (HALVINGS - COLOR_HALVINGS)
    table = np.median(colors[by_color].reshape(2**COLOR_HALVINGS, -1, 4), axis=1)
    return _Cloud(points[order], shades, table, ink[-1] / FULL * view.pixel_size**2, size)


def _halved(rows: Array, times: int, by_turns: bool) -> Array:
    """The order of a k-d tree's leaves. Its axes are taken by turns, or else each node's widest, as in a median cut."""
    order = np.arange(len(rows))
    for depth in range(times):
        nodes = rows[order].reshape(2**depth, -1, rows.shape[1])
        axes = np.full(len(nodes), depth % rows.shape[1]) if by_turns else np.ptp(nodes, axis=1).argmax(1)
        keys = nodes[np.arange(len(nodes)), :, axes]
        order = np.take_along_axis(order.reshape(keys.shape), keys.argsort(1, kind="stable"), 1).ravel()
    return order
