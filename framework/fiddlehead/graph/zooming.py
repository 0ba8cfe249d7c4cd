"""Tells which elements meet a zoom at rest, so that its frames can share their samples."""

from fiddlehead.canvas.zooming import Zooming
from fiddlehead.graph.element import Element
from fiddlehead.graph.moment import Moment
from fiddlehead.graph.rig import Rig
from fiddlehead.shapes import Shape


def zooming(element: Element, rig: Rig, now: Moment) -> Zooming | None:
    content, time = element.content, now.time
    if content is None or not rig.heights.under_way(time) or now.is_pinned(element) or now.is_moving(element):
        return None
    if content.morphs.under_way(time) or content.growth.under_way(time) or isinstance(content.kind(time), Shape):
        return None
    return Zooming(frozenset(name for name, track in content.parameter_tracks.items() if track.under_way(time)))
