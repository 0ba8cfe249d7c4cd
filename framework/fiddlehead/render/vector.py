"""From a shot to drawing calls on an SVG or PDF page."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import cairo

from fiddlehead.canvas.drawing import Caption
from fiddlehead.canvas.raster import Raster
from fiddlehead.geometry import Affine
from fiddlehead.graph.snapshot import Item, Shot
from fiddlehead.render.page import Page
from fiddlehead.render.renderer import Renderer, Setup, blends, isolation


def draw_page(shot: Shot, target: Page | cairo.Context[Any]) -> list[tuple[str, float, float, float]]:
    """Draw the shot's middle instant. Returns the texts that were drawn, as (text, x, y, size)."""
    page = target if isinstance(target, Page) else Page(target)
    snapshot = shot.snapshots[len(shot.snapshots) // 2]
    if snapshot.background is not None:
        page.fill(snapshot.background)
    painter = _Painter(page, Setup(snapshot.viewpoint, shot.size, shot.draft))
    painter.draw(snapshot.root)
    return list(painter.captions)


class _Painter:
    def __init__(self, page: Page, setup: Setup) -> None:
        self._page, self._setup, self._renderer = page, setup, Renderer()
        self.captions: list[Caption] = []

    def draw(self, item: Item) -> None:
        item = item._replace(gliding=False)
        if isolation(item) < 0.5:
            for backdrop in self._renderer.backdrops(item, self._setup):
                self._paint(backdrop, item.opacity)
            for member in _faded_members(item):
                self.draw(member)
        elif item.opacity < 1 or item.blend != "normal" or item.effects or item.children:
            with self._page.group(item.opacity, item.blend):
                self._draw_alone(item)
        else:
            self._draw_alone(item)

    def _draw_alone(self, item: Item) -> None:
        """The item before its opacity and blend. What an effect adds is pixels; the shapes go on it as vectors."""
        if item.effects:
            effect, plain = item.effects[-1], item._replace(effects=item.effects[:-1])
            layer = self._renderer.raster(plain, self._setup.before(effect))
            if layer and (backdrop := effect.backdrop(layer, self._setup.wanted, self._setup.size[1])):
                self._paint(backdrop)
            with self._page.group(blend=effect.blend):
                self._draw_alone(plain)
        elif item.generator is None:
            for member in item.children:
                self.draw(member)
        else:
            draw = functools.partial(self._renderer.draw, item, self._setup.viewport(item))
            self.captions += self._page.add_marks(draw).captions

    def _paint(self, raster: Raster, opacity: float = 1.0) -> None:
        self._page.context.set_source_surface(raster.surface())
        self._page.context.paint_with_alpha(opacity)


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
