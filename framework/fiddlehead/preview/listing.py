"""The nodes that the page knows by number: a scene's own, and those of the scenes within it."""

from collections.abc import Iterator
from typing import NamedTuple

from fiddlehead.evaluate.film import Film
from fiddlehead.graph.hierarchy import FINALLY
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.scene_graph import SceneGraph
from fiddlehead.transitions.montage import Playing


class Listed(NamedTuple):
    node: NodeData
    film: Film  # whose node it is
    depth: int
    heading: str | None = None  # a part's title; the node is then the root that holds its nodes


def listed(film: Film) -> list[Listed]:
    """Each group, part or inset is followed by its members. A scene that is used twice is listed once."""
    seen: set[SceneGraph] = set()

    def within(film: Film, depth: int) -> Iterator[Listed]:
        seen.add(film.graph)
        for number, part in enumerate(film.montage.parts if film.montage else (), 1):
            if part.film.graph not in seen:
                yield Listed(part.film.graph.hierarchy.root, part.film, depth, part.title or f"Scene {number}")
                yield from within(part.film, depth + 1)
        for node in film.graph.nodes():
            own_depth = depth + len(film.graph.hierarchy.lineage(node, FINALLY)) - 1
            yield Listed(node, film, own_depth)
            if node.is_scene and film.insets[node].graph not in seen:
                yield from within(film.insets[node], own_depth + 1)

    return list(within(film, 0))


def playing(film: Film, time: float) -> dict[SceneGraph, Playing[Film]]:
    """The film and the scenes that play within it, each at its own time."""
    found = {film.graph: Playing(film, time)}
    for inner in film.playing(time):
        found |= playing(*inner)
    return found


def own_scene(entry: Listed, film: Film, time: float) -> Playing[Film]:
    """A node's scene as the film has it at a time; at its start, if it is not playing."""
    return playing(film, time).get(entry.film.graph) or Playing(film.as_part(entry.film), 0.0)
