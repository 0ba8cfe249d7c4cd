"""From a frame request to its pixels. Each item is drawn on a layer of its own, which the next frame may reuse."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Iterator
from typing import Any

import cairo

from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.viewport import Viewport, upright_view
from fiddlehead.color import Color
from fiddlehead.effects import applied
from fiddlehead.effects.effect import Effect
from fiddlehead.effects.layer_effect import LayerEffect
from fiddlehead.errors import blaming
from fiddlehead.generator.generator import bounds_of
from fiddlehead.generator.simulation import checkpoints
from fiddlehead.kernels import Array
from fiddlehead.palette.gradient import Gradient
from fiddlehead.pixels import background, compositing, masking
from fiddlehead.pixels.compositing import Layer, Mix
from fiddlehead.pixels.motion_blur import FrameAverage
from fiddlehead.pixels.raster import Raster
from fiddlehead.render import sprite
from fiddlehead.render.backend import Backend
from fiddlehead.render.context import PanelRegion, RenderContext
from fiddlehead.snapshot import SCREEN, FrameRequest, Item, Snapshot

CACHE_FOR_A_PIXEL = 256  # bytes, which hold a zoom's samples at any size
COPIES_AT_ONCE = 16  # of a shape in a trail, which bounds the memory that a large one takes


def _ignores_camera(item: Item) -> bool:
    return item.pinned and (item.mask is None or _ignores_camera(item.mask))


class Renderer(Backend[Raster, Layer | Mix]):
    def __init__(self, cache: Cache | None = None) -> None:
        self._cache = cache or Cache()
        self._checkpoints = checkpoints.Checkpoints()
        self._lock = threading.RLock()

    def frame(self, request: FrameRequest) -> Array:
        """The frame as (height, width, 4) bytes of RGBA, with straight alpha."""
        with self._lock:
            self._cache.make_room(CACHE_FOR_A_PIXEL * math.prod(request.size))
            if len(request.snapshots) == 1:
                return self._still(request.snapshots[0], request)
            average = FrameAverage(request.size)
            for snapshot in request.snapshots:
                average.add(self._still(snapshot, request))
            return average.mean()

    def _still(self, snapshot: Snapshot, request: FrameRequest) -> Array:
        layers = self._layers(snapshot.root.children, RenderContext(snapshot.viewpoint, request.size, request.draft))
        try:
            return compositing.frame(layers, request.size, snapshot.background)
        finally:
            self._cache.end_frame()
            self._checkpoints.end_frame()

    def raster(self, item: Item, context: RenderContext) -> Raster | None:
        """The item alone, with its effects, before its opacity and blend."""
        item = item._replace(opacity=1.0, blend="normal")
        if _ignores_camera(item):
            context = context._replace(viewpoint=SCREEN)
        return self._cache.get((item, context), lambda: self._picture(item, context))

    def effect_layer(self, plain: Item, effect: LayerEffect, context: RenderContext) -> Layer | None:
        raster = self._run(effect, "layer", plain, context)
        return raster and Layer(raster, effect.blend if effect.placement == "over" else "normal", plain.opacity)

    def _with_effect(self, plain: Item, effect: Effect, context: RenderContext) -> Raster | None:
        return self._run(effect, "apply", plain, context)

    def _run(self, effect: Effect, method: str, plain: Item, context: RenderContext) -> Raster | None:
        if applied.reach_of(effect) == math.inf and (framed := context.within_frame()) != context:
            whole = self._run(effect, method, plain, framed) if framed else None
            return whole and whole.mirrored_over(context.wanted)
        picture = self.raster(plain, context.before(effect))
        if picture is None:
            return None
        # An effect takes the frame to start at the first pixel.
        (left, top, *size), wanted = context.frame, context.wanted
        if 0 < applied.reach_of(effect) < math.inf:
            size = [*context.measure]
        if applied.is_direct(effect, method):  # it is the same anywhere, and its grid should not jump as a scene moves
            left = top = 0
        wanted = wanted._replace(left=wanted.left - left, top=wanted.top - top)
        result = applied.run(effect, method, picture.shifted(-left, -top), wanted, (size[0], size[1]))
        return result and result.shifted(left, top)

    def _isolated(self, item: Item, context: RenderContext) -> Layer | None:
        raster = self.raster(item, context)
        return raster and Layer(raster, item.blend, item.opacity)

    def _passed_through(self, group: Item, isolation: float, context: RenderContext) -> Iterator[Layer | Mix]:
        if group.opacity < 1:
            yield Mix([], list(self._layers([group._replace(opacity=1.0)], context)), group.opacity)
        elif isolation == 0:
            yield from self._open_layers(group, group.children, context)
        elif whole := self._isolated(group, context):
            yield Mix(list(self._open_layers(group, group.children, context)), [whole], isolation)

    def _masked(self, plain: Item, mask: Item, inverted: bool, context: RenderContext) -> Raster | None:
        picture = self.raster(plain, context)
        return picture and masking.masked(picture, self.raster(mask, context), mask.opacity, inverted)

    def _trail(self, item: Item, context: RenderContext) -> Raster | None:
        return masking.strongest([layer for each in item.children if (layer := self._isolated(each, context))])

    def _swept(self, item: Item, context: RenderContext) -> Raster | None:
        matrices = [
            item.matrix,
            *(start.mix(end, n / copies) for start, end, copies in item.sweep for n in range(1, copies + 1)),
        ]
        swept = None
        for first in range(0, len(matrices), COPIES_AT_ONCE):
            batch = [item._replace(matrix=each) for each in matrices[first : first + COPIES_AT_ONCE] if each.scale]
            rasters = [swept, *(self._leaf(each, context) for each in batch)]
            swept = masking.strongest([Layer(raster) for raster in rasters if raster])
        return swept

    def _cross_faded(self, old: Item, new: Item) -> list[Item]:
        return [old._replace(blend="add"), new._replace(blend="add")]

    def _background(self, paint: Color | Gradient, context: RenderContext) -> Layer:
        asked = paint, context.box, context.wanted
        return Layer(self._cache.get(("background", asked), lambda: background.painted(*asked)))

    def _flattened(self, layers: Iterable[Layer | Mix]) -> Raster | None:
        return compositing.flattened(list(layers))

    def _clipped(self, picture: Raster, panel: PanelRegion) -> Raster | None:
        return masking.clipped(picture, panel.outline, panel.region)

    def _leaf(self, item: Item, context: RenderContext) -> Raster | None:
        drawn, wanted = self._drawn(item, context.viewport(item)), context.wanted
        return drawn and drawn.shifted(wanted.left, wanted.top)

    def _drawn(self, item: Item, view: Viewport) -> Raster | None:
        assert item.generator is not None
        upright = upright_view(view, bounds_of(item.generator, item.label), sprite.OVERSAMPLE) if item.rigid else None
        if upright:
            # It serves many frames, so it can have no part in a zoom that is fading out.
            key, at_rest = ("sprite", item.generator, upright), item._replace(zooming=None)
            made = self._cache.get(key, lambda: sprite.make(self.draw(at_rest, upright)))
            if made and made.suits(view):
                return sprite.place(made, view)
        return self.draw(item, view).finish()

    def draw(self, item: Item, view: Viewport, page: cairo.Context[Any] | None = None) -> Drawing:
        """What the item's generator draws."""
        assert item.generator is not None
        drawing = Drawing(view, bounds_of(item.generator, item.label), self._cache, page, item.zooming)
        with blaming(item.label), checkpoints.using(self._checkpoints):
            item.generator.draw(Canvas(drawing))
        return drawing
