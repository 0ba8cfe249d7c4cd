"""From a shot to its pixels. Each node is drawn on a layer of its own, which the next frame may reuse."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import cairo

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.raster import Raster
from fiddlehead.canvas.viewport import Viewport
from fiddlehead.errors import failure
from fiddlehead.generator.generator import bounds_of
from fiddlehead.geometry import Affine
from fiddlehead.graph.snapshot import SCREEN, Item, Shot, Snapshot, Viewpoint
from fiddlehead.kernels import Array
from fiddlehead.render import glow, pixels, sprite

OPERATORS = {
    "normal": cairo.OPERATOR_OVER,
    "add": cairo.OPERATOR_ADD,
    "screen": cairo.OPERATOR_SCREEN,
    "multiply": cairo.OPERATOR_MULTIPLY,
}


def view_of(item: Item, viewpoint: Viewpoint, shot: Shot) -> Viewport:
    camera = SCREEN if item.pinned else viewpoint
    zoom = shot.size[1] / camera.height
    a, b, c, d, e, f = map(Fraction, item.matrix)
    x, y, det = camera.center[0] - e, camera.center[1] - f, a * d - b * c
    linear = Affine.turn(0, zoom, -zoom) @ Affine.turn(-camera.rotation) @ Affine(*item.matrix[:4])
    return Viewport(linear, ((d * x - b * y) / det, (a * y - c * x) / det), shot.size, shot.size, 1, shot.draft)


def stands_alone(item: Item) -> bool:
    """Whether a group must be drawn on its own layer. Otherwise its members blend with all under them."""
    return item.opacity < 1 or item.blend != "normal" or item.glow > 0 or item.cross_fade


class Renderer:
    def __init__(self, cache: Cache | None = None) -> None:
        self._cache = cache or Cache()
        self._lock = threading.RLock()

    def frame(self, shot: Shot) -> Array:
        """The frame as (height, width, 4) bytes of RGBA, with straight alpha."""
        with self._lock:
            if len(shot.snapshots) == 1:
                return self._still(shot.snapshots[0], shot)
            average = pixels.FrameAverage(shot.size)
            for snapshot in shot.snapshots:
                average.add(self._still(snapshot, shot))
            return average.mean()

    def _still(self, snapshot: Snapshot, shot: Shot) -> Array:
        try:
            layers = list(self._layers(snapshot.root, snapshot.viewpoint, shot))
        finally:
            self._cache.end_frame()
        return pixels.composite(layers, shot.size, snapshot.background, as_rgba=True)

    def _layers(self, group: Item, viewpoint: Viewpoint, shot: Shot) -> Iterator[pixels.Layer]:
        for item in group.children:
            if item.generator is None and not stands_alone(item):
                yield from self._layers(item, viewpoint, shot)
            elif layer := self.layer(item, viewpoint, shot):
                yield layer, OPERATORS["add" if group.cross_fade else item.blend], item.opacity

    def layer(self, item: Item, viewpoint: Viewpoint, shot: Shot) -> Raster | None:
        """The item alone, with its glow, before its opacity and blend."""
        key = (item._replace(opacity=1, blend="normal"), item.pinned or viewpoint, shot.size, shot.draft)
        return self._cache.get(key, lambda: self._new_layer(item, viewpoint, shot))

    def _new_layer(self, item: Item, viewpoint: Viewpoint, shot: Shot) -> Raster | None:
        if item.glow > 0:
            plain = self.layer(item._replace(glow=0.0), viewpoint, shot)
            return glow.glowing(plain, item.glow, shot.size) if plain else None
        if item.generator is None:
            return Raster(pixels.composite(list(self._layers(item, viewpoint, shot)), shot.size), 0, 0)
        view = view_of(item, viewpoint, shot)
        upright = sprite.sprite_view(view, bounds_of(item.generator, item.label)) if item.gliding else None
        if upright:
            key = ("sprite", item.generator, upright)
            if made := self._cache.get(key, lambda: sprite.make(self.draw(item, upright).finish(), upright)):
                return sprite.place(made, view)
        return self.draw(item, view).finish()

    def draw(self, item: Item, view: Viewport, page: cairo.Context[Any] | None = None) -> Drawing:
        """A canvas on which the item's generator has drawn."""
        assert item.generator is not None
        drawing = Drawing(view, bounds_of(item.generator, item.label), self._cache, page)
        try:
            item.generator.draw(Canvas(drawing))
        except Exception as error:
            raise failure(item.label, error) from error
        return drawing
