"""From a shot to drawing calls on an SVG or PDF page."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

import cairo

from fiddlehead.canvas.drawing import Caption
from fiddlehead.geometry import Affine
from fiddlehead.graph.snapshot import Item, Shot
from fiddlehead.render.page import Page
from fiddlehead.render.renderer import Renderer, Setup, blends, isolation


def draw_page(shot: Shot, target: Page | cairo.Context[Any]) -> list[tuple[str, float, float, float]]:
    """Draw the shot's middle instant. Returns the texts that were drawn, as (text, x, y, size)."""
    page = target if isinstance(target, Page) else Page(target)
    snapshot, renderer = shot.snapshots[len(shot.snapshots) // 2], Renderer()
    setup = Setup(snapshot.viewpoint, shot.size, shot.draft)
    captions: list[Caption] = []

    def draw_backdrops(item: Item, opacity: float) -> None:
        # What an effect adds is pixels; the shapes go over it as vectors.
        for backdrop in renderer.backdrops(item._replace(gliding=False), setup):
            page.context.set_source_surface(backdrop.surface())
            page.context.paint_with_alpha(opacity)

    def draw(item: Item) -> None:
        if isolation(item) < 0.5:
            draw_backdrops(item, item.opacity)
            for member in _faded_members(item):
                draw(member)
            return
        alone = item.opacity < 1 or item.blend != "normal" or item.effects or item.children
        with page.group(item.opacity, item.blend) if alone else contextlib.nullcontext():
            draw_backdrops(item, 1)
            for member in item.children:
                draw(member)
            if item.generator is not None:
                page.context.save()
                captions.extend(renderer.draw(item, setup.viewport(item), page.context).captions)
                page.context.restore()

    if snapshot.background is not None:
        page.context.set_source_rgba(*snapshot.background)
        page.context.paint()
    draw(snapshot.root)
    return list(captions)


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
