"""What the page shows beside the picture and over it: the nodes shown, and the selected node's controls and handles."""

from typing import Any

import numpy as np

from fiddlehead.generator.generator import bounds_of
from fiddlehead.graph.evaluated_scene import EvaluatedScene
from fiddlehead.graph.node_data import NodeData
from fiddlehead.maths.geometry import as_floats
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.preview import actions, controls, listing, parts
from fiddlehead.preview.adjusting import Adjusted, Selected
from fiddlehead.preview.handles import handles_of
from fiddlehead.preview.locating import Layout


def inspected(scene: Adjusted, selected: int | None, size: tuple[int, int]) -> list[dict[str, Any]]:
    """One entry for each node. If none is `selected`, all have their controls."""
    playing, entries = listing.playing(scene.film, scene.time), []
    evaluated = {graph: film.evaluated(time) for graph, (film, time) in playing.items()}
    for index, listed in enumerate(listing.listed(scene.film)):
        node, state = listed.node, evaluated.get(listed.film.graph)
        shown = state is not None and not listed.heading and _is_shown(node, state)
        entry: dict[str, Any] = {"label": node.label, "shown": shown, "playing": bool(state and listed.heading)}
        if selected in (None, index):
            film, time = listing.own_scene(listed, scene.film, scene.time)
            entry["controls"] = [] if listed.heading else controls.describe(film, node, time)
            has_parts = selected == index and node.content and not listed.heading
            entry["parts"] = parts.describe(Selected(film, time, node).generator) if has_parts else []
            entry["actions"] = actions.labels(Selected(film, time, node)) if shown else []
            if selected == index and shown and (matrix := Layout(scene.film, scene.time, size).matrix(node)):
                own = scene._replace(film=film, time=time)
                entry |= {"matrix": as_floats(matrix), "box": _box(own, node), "handles": _handles(own, node)}
        entries.append(entry)
    return entries


def _is_shown(node: NodeData, scene: EvaluatedScene) -> bool:
    lineage = scene.hierarchy.lineage(node, scene.time)
    return all(each.is_present(scene.time) and scene.properties(each).opacity > 0 for each in lineage)


def _box(scene: Adjusted, node: NodeData) -> list[list[float]]:
    evaluated = scene.film.evaluated(scene.time)
    parts = evaluated.parts(node)
    box = bounds_of(parts[0].generator, node.label) if parts else evaluated.extent(node, present_only=True)
    return box.corners.tolist() if box else []


def _handles(scene: Adjusted, node: NodeData) -> list[dict[str, Any]]:
    if node.content is None or node.content.morphs.under_way(scene.time):
        return []
    generator = Selected(scene.film, scene.time, node).generator
    bounds = scene.bounds_before_drags.get(node) or bounds_of(generator, node.label)
    return [
        {"name": name, "number": number, "label": handle.label, "points": np.asarray(handle.points).tolist()}
        for name in parameters_of(generator)
        for number, handle in enumerate(handles_of(generator, name, bounds))
        if np.isfinite(handle.points).all()
    ]
