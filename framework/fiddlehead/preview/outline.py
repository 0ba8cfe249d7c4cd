"""The list of nodes: a tree, with a telling name for each."""

import collections
import math
from typing import Any, NamedTuple

from fiddlehead.color import Color
from fiddlehead.evaluate.film import Film
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.scene_graph import SceneGraph
from fiddlehead.params.parameterized import given_values
from fiddlehead.preview.listing import listed

LONGEST_TITLE = 60
TELLING = ("text", "preset", "formula")  # the parameters that say most about a node


class _NodeTitle(NamedTuple):
    title: str
    detail: str


def outline(film: Film) -> list[dict[str, Any]]:
    nodes: list[dict[str, Any]] = []
    seen: collections.Counter[tuple[SceneGraph, _NodeTitle]] = collections.Counter()
    for node, owner, depth, heading in listed(film):
        caption = _NodeTitle(heading, "scene") if heading else _caption(node)
        seen[owner.graph, caption] = count = seen[owner.graph, caption] + 1
        title = f"{caption.title} {count}" if count > 1 else caption.title
        detail = f"mask {caption.detail}".strip() if node.masks_from < math.inf else caption.detail
        nodes.append({"title": title, "detail": detail, "depth": depth, "label": heading or node.label})
    return nodes


def _caption(node: NodeData) -> _NodeTitle:
    """Its name, its words or its preset; or else its kind, with the first short values that the script gave."""
    generator = node.content.first if node.content and not node.rig and not node.is_scene else None
    kind = generator.name if generator else "view" if node.rig else "scene" if node.is_scene else "group"
    for words in (node.name, *(getattr(generator, name, None) for name in TELLING)):
        if isinstance(words, str) and words.strip():
            return _NodeTitle(" ".join(words.split())[:LONGEST_TITLE], kind)
    given = given_values(generator) if generator else {}
    return _NodeTitle(kind, ", ".join([f"{name}={text}" for name in given if (text := _brief(given[name]))][:2]))


def _brief(value: Any) -> str:
    if isinstance(value, Color):
        return value.hex
    if isinstance(value, complex):
        return f"{value.real:.4g}{value.imag:+.4g}i"
    if isinstance(value, bool | str):
        return str(value)[:LONGEST_TITLE]
    if isinstance(value, int | float):
        return f"{value:.4g}"
    return str(getattr(value, "name", "") or "")  # as a file has
