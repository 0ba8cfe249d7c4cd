"""The scene as the page has left it: with values held, handles dragged and the view moved."""

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from fiddlehead import values
from fiddlehead.evaluate.film import Film
from fiddlehead.evaluate.framed_scene import Pan
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.camera.autoframe import AutoFrame
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.graph.scene_graph import Overrides
from fiddlehead.maths.geometry import Box
from fiddlehead.params.parameterized import parameters_of, read_values
from fiddlehead.preview import controls, handles, listing

UNMOVED = Pan(Fraction(0), Fraction(0), Fraction(1))


class Adjusted(NamedTuple):
    film: Film
    time: float
    bounds_before_drags: Mapping[NodeData, Box]

    def selected(self, index: Any) -> "Selected":
        entry = listing.listed(self.film)[int(index)]
        return Selected(*listing.own_scene(entry, self.film, self.time), entry.node)


class Selected(NamedTuple):
    """A node, with its own scene and that scene's time."""

    film: Film
    time: float
    node: NodeData

    @property
    def generator(self) -> Generator:
        return controls.generator_of(self.node, self.time, self.film.overrides.values(self.node))


def adjusted(film: Film, request: dict[str, Any]) -> Adjusted:
    time, entries = values.seconds("t", request.get("t", 0)), listing.listed(film)
    by_node = {entry.node: entry for entry in entries}

    def given_for(key: str) -> dict[NodeData, Any]:
        given = dict(request.get(key, {}))
        return {entries[int(index)].node: each for index, each in given.items() if int(index) < len(entries)}

    def own_time(node: NodeData, time: float) -> float:
        return listing.own_scene(by_node[node], film, time).time

    held = {node: _checked(node, given, own_time(node, time)) for node, given in given_for("held").items()}
    # Among several nodes, the framing stays put while a slider moves. One alone is framed afresh, but not by a drag.
    framed = None
    if len(entries) == 1 and held.get(entries[0].node, {}).keys() - PROPERTIES.keys() and film.graph.rig.is_automatic:
        framed = AutoFrame(film.graph, Overrides(held=held), rough=True).content()
    bounds = {}
    for node, drags in given_for("dragged").items():
        if node.content:
            began = own_time(node, values.seconds("t", drags["t"]))
            generator = controls.generator_of(node, began, held.get(node, {}))
            changed, bounds[node] = handles.dragged(generator, drags["moves"])
            held[node] = held.get(node, {}) | changed
    pan = Pan(*map(values.exact, request.get("view", UNMOVED)))
    film = dataclasses.replace(
        film, overrides=Overrides(held=held), framed=framed, pan=pan if pan != UNMOVED and pan.zoom > 0 else None
    )
    return Adjusted(film, time, bounds)


def _checked(node: NodeData, given: dict[str, Any], time: float) -> dict[str, Any]:
    parameters = controls.parameters_for(node, time)
    given = {
        name: value
        for name, value in given.items()
        if name in parameters and controls.can_hold(parameters[name], value)
    }
    for name, value in given.items():
        controls.require_named(parameters[name], value)
    generator = node.content.settled(time) if node.content else None
    own = {name: value for name, value in given.items() if generator and name in parameters_of(generator)}
    held = {name: parameters[name].read(value) for name, value in given.items() if name not in own}
    if generator:
        generator.replace(**own)
        held |= read_values(generator, own)
    return held
