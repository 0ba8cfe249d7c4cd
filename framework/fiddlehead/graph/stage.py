"""All that a script describes: a timeline, the elements in their groups, the camera's rig and the sounds."""

import types
from collections.abc import Mapping
from typing import Any, NamedTuple

from fiddlehead.graph.element import Element
from fiddlehead.graph.hierarchy import Hierarchy
from fiddlehead.graph.look import Look
from fiddlehead.graph.rig import Rig
from fiddlehead.sound.mixing import Cue

NOTHING: Mapping[Any, Any] = types.MappingProxyType({})


class Overrides(NamedTuple):
    """What is changed from outside the script."""

    seed: int = 0  # added to every generator's own
    held: Mapping[Element, Mapping[str, Any]] = NOTHING  # by the preview's controls, against the timeline

    def values(self, element: Element) -> Mapping[str, Any]:
        return self.held.get(element, NOTHING)


class Stage:
    def __init__(self, rig: Rig) -> None:
        self.rig, self.timeline = rig, rig.timeline
        self.look = Look(self.timeline)
        self.cues: list[Cue] = []
        self.hierarchy = Hierarchy(Element(self.timeline, "the scene", None, {}, None))
        self.views = {rig: self.hierarchy.root}  # what each rig looks at

    def elements(self) -> list[Element]:
        return list(self.hierarchy.descendants(self.hierarchy.root))

    def key_times(self) -> list[float]:
        """The times at which something starts or ends."""
        times = self.rig.key_times().union(
            [0.0, self.timeline.cursor], self.look.key_times(), *(each.key_times() for each in self.elements())
        )
        return sorted({round(time, 9) for time in times})
