"""What stands behind an `fh.Node`."""

import math
from collections.abc import Collection, Mapping
from typing import Any, Literal, NamedTuple

from fiddlehead.errors import FiddleheadError
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.camera.rig import Rig
from fiddlehead.graph.content import Content
from fiddlehead.graph.node_properties import PIN, PROPERTIES, TRANSFORM, NodeProperties
from fiddlehead.graph.playhead import Playhead
from fiddlehead.graph.simulation.instances import Instances
from fiddlehead.identity import inputs
from fiddlehead.params.parameterized import parameters_of, unknown_parameter
from fiddlehead.timeline.track import INSTANT
from fiddlehead.timeline.track_set import Animatable, PropertyRef, Setting, Timeline

MaskBy = Literal["alpha", "lightness"]


class Mask(NamedTuple):
    node: "NodeData"
    inverted: bool
    by: MaskBy


class NodeData(Animatable):
    """A lifetime, its properties and, unless it is a group, a content. The hierarchy knows which group it is in."""

    path_value = "position"

    def __init__(
        self, timeline: Timeline, label: str, generator: Generator | None, properties: Mapping[str, Any], pin: Any
    ) -> None:
        self.timeline, self.label = timeline, label
        self.name: str | None = None  # if the script gave it one
        self.added, self.removed = timeline.cursor, math.inf
        self.mask: Mask | None = None
        self.masks_from = math.inf  # when it becomes another's mask, and is no longer shown itself
        self.is_own_mask = False  # made from a generator that was given as a mask; it is a member of what it masks
        self.rig: Rig | None = None  # a view's, whose members are in a world of their own
        self.shows: list[NodeData] = []  # what a view shows besides its members
        self.is_scene = False  # it shows another scene in its panel
        self.inherits_background = False  # a view that was given none of its own
        self.content = None if generator is None else Content(timeline, label, generator)
        self.instances = None if self.content is None else Instances(self.content)
        self.playhead = None if self.content is None else Playhead(self.content)
        try:
            self.properties = NodeProperties(timeline, label, properties)
            self.pin: str | None = PIN.read(pin)
        except FiddleheadError as error:
            raise FiddleheadError(f"{'group' if generator is None else generator.name}: {error}") from None

    def is_present(self, time: float) -> bool:
        return self.added - INSTANT <= time < self.removed - INSTANT

    def is_mask(self, time: float) -> bool:
        return time >= self.masks_from - INSTANT

    @property
    def holds_members(self) -> bool:
        return self.content is None or self.rig is not None

    @property
    def has_fixed_bounds(self) -> bool:
        """Whether its bounds in its group, fully grown, are the same at all times."""
        if self.content is None or self.masks_from < math.inf:
            return False
        tracks = [track for name, track in self.properties.tracks.items() if name in TRANSFORM]
        tracks += [
            track for track in self.content.tracks.values() if track not in (self.content.growth, self.content.tracing)
        ]
        return not any(track.segments for track in tracks)

    def remove(self) -> None:
        self.removed = min(self.removed, self.timeline.cursor)
        self.timeline.edits += 1

    def key_times(self) -> set[float]:
        track_sets = filter(None, [self.properties, self.content, self.rig])
        return {self.added}.union(*(track_set.key_times() for track_set in track_sets))

    def names(self) -> Collection[str]:
        candidates = self.content.candidates() if self.content else []
        return dict.fromkeys([*PROPERTIES, *(name for generator in candidates for name in parameters_of(generator))])

    def find(self, name: str) -> Setting:
        # A generator's own parameter comes before a property of the same name.
        if self.content:
            for generator in self.content.candidates():
                if name in parameters_of(generator):
                    return Setting(PropertyRef(self.content, name), parameters_of(generator)[name], None)
        if name not in PROPERTIES:
            raise FiddleheadError(f"{self.label}: {unknown_parameter(name, self.names())}")
        return Setting(PropertyRef(self.properties, name), PROPERTIES[name], None)

    def read(self, values: Mapping[str, Any], together: bool = True, time: float | None = None) -> list[Setting]:
        if self.content is None:
            return super().read(values)
        candidates = self.content.candidates(time)
        own = {name: values[name] for name in values if any(name in parameters_of(each) for each in candidates)}
        properties = super().read({name: value for name, value in values.items() if name not in own})
        with inputs.watching(self.timeline.files):
            return properties + (self.content.read(own, candidates, together) if own else [])
