"""Runs the actions that a generator offers, and puts what they return in the page's terms."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from fiddlehead.errors import FiddleheadError, blaming, shown, unknown
from fiddlehead.evaluate.framed_scene import Pan
from fiddlehead.export.data import own_location
from fiddlehead.generator.location import Location
from fiddlehead.graph.camera.default_view import placed
from fiddlehead.graph.evaluated_scene import is_drawable
from fiddlehead.params.action import actions_of
from fiddlehead.preview.adjusting import Selected
from fiddlehead.preview.controls import as_held
from fiddlehead.values import extended

MOST_ALTERNATIVES = 24
PLACES = 10_100  # binary, in which the page keeps its shift; they reach past the smallest view


def labels(selected: Selected) -> list[str]:
    """Only a node that the page's own pan and zoom can follow has any."""
    film, time, node = selected
    scene = film.evaluated(time)
    if node.content is None or scene.is_pinned(node) or scene.hierarchy.view_of(node, time).rig or film.panel_aspect:
        return []
    return list(actions_of(type(node.content.settled(time)))) if is_drawable(scene.matrices(node)[0]) else []


def run(selected: Selected, label: str) -> dict[str, Any]:
    if label not in labels(selected):
        raise unknown("action", label, labels(selected))
    film, time, node = selected
    generator, matrix = selected.generator, film.evaluated(time).matrices(node)[0]
    method = getattr(generator, actions_of(type(generator))[label])
    with blaming(label):
        result = method(own_location(matrix, film.viewpoint(time), None), film.aspect)
        if isinstance(result, Mapping):
            return {"held": as_held(generator, result)}
        if isinstance(result, list) and result and all(isinstance(each, Mapping) for each in result):
            return {"alternatives": [as_held(generator, each) for each in result[:MOST_ALTERNATIVES]]}
        if result is not None and not isinstance(result, Location):
            raise FiddleheadError(
                f"it must return an fh.Location, a dict of parameters, a list of those or None, not {shown(result)}"
            )
    if result is None:
        return {}
    x, y, zoom, turn = Pan.between(dataclasses.replace(film, pan=None).viewpoint(time), placed(result, matrix))
    shift = [str(round(part * 2**PLACES)) for part in (x, y)]
    return {"view": {"shift": shift, "doublings": extended.log(zoom) / extended.log(2.0), "turn": float(turn)}}
