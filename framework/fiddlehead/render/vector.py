"""From a frame request to drawing calls on an SVG or PDF page."""

from __future__ import annotations

import contextlib
import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import cairo

from fiddlehead.canvas.drawing import Caption
from fiddlehead.color import Color
from fiddlehead.effects.effect import Effect
from fiddlehead.effects.layer_effect import LayerEffect, adds_layer
from fiddlehead.maths.geometry import Affine
from fiddlehead.palette.gradient import Gradient
from fiddlehead.pixels import background, masking
from fiddlehead.pixels.compositing import Layer
from fiddlehead.render.backend import Backend, blends
from fiddlehead.render.context import PanelRegion, RenderContext
from fiddlehead.render.page import Page
from fiddlehead.render.renderer import Renderer
from fiddlehead.shapes.outlines.swarm import Swarm
from fiddlehead.snapshot import FrameRequest, Item

Draw = Callable[[], object]  # puts a picture or a layer on the page; it is called once


def draw_page(request: FrameRequest, target: Page | cairo.Context[Any]) -> list[tuple[str, float, float, float]]:
    """Draw the frame request's middle instant. Returns the texts that were drawn, as (text, x, y, size)."""
    page = target if isinstance(target, Page) else Page(target)
    snapshot = request.snapshots[len(request.snapshots) // 2]
    if snapshot.background is not None:
        page.fill(snapshot.background)
    backend = _VectorBackend(page)
    backend.drawn(snapshot.root, RenderContext(snapshot.viewpoint, request.size, request.draft))()
    return list(backend.captions)


class _VectorBackend(Backend[Draw, Draw]):
    isolates_from = 0.5  # a page cannot mix the two ways, so it takes the nearer

    def __init__(self, page: Page) -> None:
        self._page, self._renderer = page, Renderer()
        self.captions: list[Caption] = []

    def drawn(self, item: Item, context: RenderContext) -> Draw:
        return self._flattened(self._layers([item], context))

    def effect_layer(self, plain: Item, effect: LayerEffect, context: RenderContext) -> Draw | None:
        layer = self._renderer.effect_layer(plain, effect, context)
        return layer and self._image(layer)

    def _with_effect(self, plain: Item, effect: Effect, context: RenderContext) -> Draw | None:
        """What an effect adds is pixels. The shapes stay vectors, unless it changes them."""
        if not adds_layer(effect):
            return self._rasterized(plain._replace(effects=(*plain.effects, effect)), context)
        layer, is_under = self.effect_layer(plain._replace(opacity=1.0), effect, context), effect.placement == "under"
        shapes = _within(self._page.group(blend=effect.blend if is_under else "normal"), self._picture(plain, context))
        return self._flattened([layer, shapes] if is_under else [shapes, layer])

    def _isolated(self, item: Item, context: RenderContext) -> Draw | None:
        picture = self._picture(item._replace(rigid=False), context)
        if item.opacity < 1 or item.blend != "normal" or item.effects or item.children:
            return _within(self._page.group(item.opacity, item.blend), picture)
        return picture

    def _passed_through(self, group: Item, isolation: float, context: RenderContext) -> Iterator[Draw]:
        return self._open_layers(group, _faded_members(group), context)

    def _masked(self, plain: Item, mask: Item, inverted: bool, context: RenderContext) -> Draw:
        draw_mask = self.drawn(mask._replace(blend="normal"), context)
        if inverted and not self._page.inverts_masks:
            whole = background.painted(Color("white"), context.box, context.wanted)
            rest = masking.masked(whole, self._renderer.raster(mask, context), mask.opacity, inverted)
            draw_mask = self._image(Layer(rest or whole))
        return _within(self._page.masked(draw_mask, inverted), self._picture(plain, context))

    def _trail(self, item: Item, context: RenderContext) -> Draw:
        """Pixels, wherever it is stronger than the node itself."""
        head, whole = self._renderer.raster(item.children[0], context), self._renderer.raster(item, context)
        own = head.over(whole.region).pixels if head and whole else 0
        tail = whole and self._image(Layer(whole._replace(pixels=whole.pixels * (whole.pixels != own))))
        return self._flattened([tail, self.drawn(item.children[0], context)])

    def _rasterized(self, item: Item, context: RenderContext) -> Draw | None:
        raster = self._renderer.raster(item, context)
        return raster and self._image(Layer(raster))

    _swept = _rasterized

    def _cross_faded(self, old: Item, new: Item) -> list[Item]:
        """A page cannot add the two. Where both are, the old stays whole under the new, so that no light is lost."""
        return [old, old._replace(opacity=1.0, mask=new._replace(opacity=1.0)), new]

    def _background(self, paint: Color | Gradient, context: RenderContext) -> Draw:
        return lambda: self._page.add_marks(functools.partial(background.paint_page, paint, context.box))

    def _flattened(self, layers: Iterable[Draw | None]) -> Draw:
        def draw() -> None:
            for layer in filter(None, layers):
                layer()

        return draw

    def _clipped(self, picture: Draw, panel: PanelRegion) -> Draw:
        return _within(self._page.clipped(panel.outline), picture)

    def _leaf(self, item: Item, context: RenderContext) -> Draw | None:
        if isinstance(item.generator, Swarm):  # viewers draw so many specks far too heavily
            return self._rasterized(item, context)

        def add_marks() -> None:
            draw, wanted = functools.partial(self._renderer.draw, item, context.viewport(item)), context.wanted
            drawing = self._page.add_marks_in(wanted, draw) if context.panel else self._page.add_marks(draw)
            self.captions += [each._replace(x=each.x + wanted.left, y=each.y + wanted.top) for each in drawing.captions]

        return add_marks

    def _image(self, layer: Layer) -> Draw:
        paint = functools.partial(self._page.add_image, layer.raster, layer.opacity)
        return paint if layer.blend == "normal" else _within(self._page.group(blend=layer.blend), paint)


def _within(scope: contextlib.AbstractContextManager[None], picture: Draw | None) -> Draw:
    def draw() -> None:
        with scope:
            if picture:
                picture()

    return draw


def _faded_members(group: Item) -> Iterator[Item]:
    """A page cannot fade a group whose members blend through it. They fade one by one, and the rest in runs."""
    if group.opacity == 1:
        yield from group.children
        return
    for blending, run in itertools.groupby(group.children, blends):
        if blending:
            yield from (member._replace(opacity=member.opacity * group.opacity) for member in run)
        else:
            yield Item(None, Affine(), group.opacity, children=tuple(run))
