"""From a shot to drawing calls on an SVG or PDF page."""

from __future__ import annotations

from typing import Any

import cairo

from fiddlehead.graph.snapshot import Item, Shot
from fiddlehead.render.glow import glowing
from fiddlehead.render.renderer import OPERATORS, Renderer, stands_alone, view_of


def draw_page(shot: Shot, page: cairo.Context[Any]) -> list[tuple[str, float, float, float]]:
    """Draw the shot's middle instant. Returns the texts that were drawn, as (text, x, y, size)."""
    snapshot, renderer = shot.snapshots[len(shot.snapshots) // 2], Renderer()
    captions: list[tuple[str, float, float, float]] = []

    def draw(item: Item) -> None:
        page.save()
        if alone := stands_alone(item):
            page.push_group()
        if item.glow > 0:  # a halo is pixels; the shapes go over it as vectors
            plain = renderer.layer(item._replace(gliding=False, glow=0.0), snapshot.viewpoint, shot)
            if plain:
                page.set_source_surface(glowing(plain, item.glow, shot.size, halo_only=True).surface())
                page.paint()
        if item.generator is None:
            for child in item.children:
                draw(child)
        else:
            canvas = renderer.draw(item, view_of(item, snapshot.viewpoint, shot), page)
            captions.extend(canvas.captions)
        if alone:
            page.pop_group_to_source()
            # Neither format can add light; a screen blend is the nearest, and keeps the page as vectors.
            page.set_operator(OPERATORS[{"add": "screen"}.get(item.blend, item.blend)])
            page.paint_with_alpha(item.opacity)
        page.restore()

    if snapshot.background is not None:
        page.set_source_rgba(*snapshot.background)
        page.paint()
    draw(snapshot.root)
    return captions
