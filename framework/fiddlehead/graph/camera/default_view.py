"""The view and the background that a scene, or a panel, takes from its only generator."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.canvas.viewport import framing_height
from fiddlehead.color import Color
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.generator.location import Location, location_of
from fiddlehead.graph.content import Content, morph_of
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.scene_graph import Overrides, SceneGraph
from fiddlehead.maths.geometry import Affine, exact_image, point_between
from fiddlehead.params.parameterized import with_values
from fiddlehead.snapshot import Viewpoint
from fiddlehead.values import extended


class DefaultView(NamedTuple):
    content: Content
    location: Location  # of its first generator
    matrix: Affine  # where its node is first placed

    def opening(self) -> Viewpoint:
        return placed(self.location, self.matrix)

    def view_at(self, time: float, aspect: float) -> Viewpoint:
        """A morph leads to the view of its target, unless one is fitted."""
        morphs = self.content.morphs
        if not morphs.begun(time) or any(morph_of(segment).fit for segment in morphs.segments):
            return self.opening()
        start = self._view_of(self.content.kind(time), aspect)
        if (segment := morphs.under_way(time)) is None:
            return start
        end, fraction = self._view_of(morph_of(segment).target, aspect), min(1.0, max(0.0, segment.fraction(time)))
        zoom = extended.magnitude(Fraction(end.height) / Fraction(start.height))
        height = Fraction(start.height) * extended.power(zoom, fraction)
        turn = (end.rotation - start.rotation + 180) % 360 - 180
        center = point_between(start.center, end.center, Fraction(fraction))
        return Viewpoint(center, extended.magnitude(height), start.rotation + turn * fraction)

    def background_at(self, time: float, usual: Color) -> Color:
        start = self._background_of(self.content.kind(time)) or usual
        if (segment := self.content.morphs.under_way(time)) is None:
            return start
        end = self._background_of(morph_of(segment).target) or usual
        return start if start == end else start.mix(end, min(1.0, max(0.0, segment.fraction(time))))

    def _location_of(self, generator: Generator) -> Location | None:
        return self.location if generator is self.content.first else location_of(generator)

    def _background_of(self, generator: Generator) -> Color | None:
        location = self._location_of(generator)
        return location.background if location else None

    def _view_of(self, generator: Generator, aspect: float) -> Viewpoint:
        if location := self._location_of(generator):
            return placed(location, self.matrix)
        box = bounds_of(generator, self.content.label)
        return placed(Location(box.center, framing_height(box, box.center, aspect)), self.matrix)


@functools.lru_cache(maxsize=16)  # a frame asks several times, and fractions are slow
def placed(location: Location, matrix: Affine) -> Viewpoint:
    height = extended.magnitude(Fraction(location.height) * Fraction(matrix.scale))
    turn = math.degrees(math.atan2(matrix.c, matrix.a))
    return Viewpoint(exact_image(matrix, location.center), height, location.rotation + turn)


def default_view(graph: SceneGraph, view: NodeData, overrides: Overrides) -> DefaultView | None:
    """The only generator in a view, if it has a location. Captions that are pinned to the screen do not count."""
    hierarchy = graph.hierarchy
    drawn = (each for each in hierarchy.ever_within(view) if each.content and not each.is_mask(each.added))
    lineages = (
        hierarchy.within_world(each, each.added) for each in drawn if hierarchy.view_of(each, each.added) is view
    )
    in_world = [lineage for lineage in lineages if not any(each.pin for each in lineage)]
    if len(in_world) != 1:
        return None
    node = in_world[0][0]
    assert node.content
    first = node.content.first
    held = {name: value for name, value in overrides.values(node).items() if name in first.__getstate__()}
    location = location_of(with_values(first, held | {"seed": held.get("seed", first.seed) + overrides.seed}))
    matrix = Affine()
    for each in in_world[0]:
        matrix = each.properties.base.matrix @ matrix
    return DefaultView(node.content, location, matrix) if location and matrix.scale else None
