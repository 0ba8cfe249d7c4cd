"""Finds the values that keep a scene from looping."""

from typing import Any

import numpy as np

from fiddlehead.digest import hashable
from fiddlehead.errors import shown
from fiddlehead.graph.stage import Stage


def open_ends(stage: Stage, aspect: float) -> list[str]:
    """A phrase for each value that ends other than it began."""
    first, last = (_state(stage, time, aspect) for time in (0.0, stage.duration))
    return [
        f"the {name} of {owner._label} goes from {shown(start, 30)} to {shown(end, 30)}"
        for (owner, name), start in first.items()
        if not _same(name, start, end := last.get((owner, name), start))
    ]


def _state(stage: Stage, time: float, aspect: float) -> dict[tuple[Any, str], Any]:
    (x, y), height, rotation = stage.viewpoint(time, aspect)
    view = {"center": (float(x), float(y)), "height": height, "rotation": rotation}
    state: dict[tuple[Any, str], Any] = {(stage.camera, name): value for name, value in view.items()}
    for node in stage.root._descendants():
        values = {"presence": node._born <= time < node._gone, **node._properties(time)}
        if node._generator is not None:
            values |= {"generator": node.at(time).name, **node.at(time).__getstate__()}
        state |= {(node, name): value for name, value in values.items()}
    return state


def _same(name: str, start: Any, end: Any) -> bool:
    if hashable(start) == hashable(end):
        return True
    try:
        change = np.subtract(end, start)
        change = (change + 180) % 360 - 180 if name == "rotation" else change
        return bool(np.all(np.abs(change) <= 1e-9 * (np.abs(start) + (name != "height"))))
    except (TypeError, ValueError):
        return False
