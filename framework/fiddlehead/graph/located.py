"""The view that a scene, or a panel, takes from its only generator."""

import math
from fractions import Fraction

from fiddlehead.generator.location import location_of
from fiddlehead.generator.parameterized import with_values
from fiddlehead.geometry import Affine
from fiddlehead.graph.element import Element
from fiddlehead.graph.snapshot import Viewpoint
from fiddlehead.graph.stage import Overrides, Stage
from fiddlehead.values.extended import magnitude


def own_view(stage: Stage, view: Element, overrides: Overrides) -> Viewpoint | None:
    """Its location, where its node is first placed. Captions that are pinned to the screen do not count."""
    hierarchy = stage.hierarchy
    drawn = (each for each in stage.elements() if each.content and not each.is_mask(each.added))
    lineages = (
        hierarchy.within_world(each, each.added) for each in drawn if hierarchy.view_of(each, each.added) is view
    )
    in_world = [lineage for lineage in lineages if not any(each.pin for each in lineage)]
    if len(in_world) != 1:
        return None
    element = in_world[0][0]
    assert element.content
    first = element.content.first
    held = {name: value for name, value in overrides.values(element).items() if name in first.__getstate__()}
    location = location_of(with_values(first, held))
    matrix = Affine()
    for each in in_world[0]:
        matrix = each.placement.base.matrix @ matrix
    if location is None or not matrix.scale:
        return None
    height = magnitude(Fraction(location.height) * Fraction(matrix.scale))
    turn = math.degrees(math.atan2(matrix.c, matrix.a))
    return Viewpoint(matrix.exact_image(location.center), height, location.rotation + turn)
