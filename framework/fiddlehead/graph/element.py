"""What stands behind an `fh.Node`."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from fiddlehead.errors import FiddleheadError
from fiddlehead.generator.generator import Generator
from fiddlehead.generator.parameterized import parameters_of, unknown_parameter
from fiddlehead.graph.content import Content
from fiddlehead.graph.placement import PIN, PROPERTIES, Placement
from fiddlehead.timeline.subject import Animatable, Setting, Slot, Timeline
from fiddlehead.timeline.track import INSTANT


class Element(Animatable):
    """A lifetime, a placement and, unless it is a group, a content. The hierarchy knows which group it is in."""

    path_value = "position"

    def __init__(
        self, timeline: Timeline, label: str, generator: Generator | None, properties: Mapping[str, Any], pin: Any
    ) -> None:
        self.timeline, self.label = timeline, label
        self.added, self.removed = timeline.cursor, math.inf
        self.content = None if generator is None else Content(timeline, label, generator)
        try:
            self.placement = Placement(timeline, label, properties)
            self.pin: str | None = PIN.read(pin)
        except FiddleheadError as error:
            raise FiddleheadError(f"{'group' if generator is None else generator.name}: {error}") from None

    def is_present(self, time: float) -> bool:
        return self.added - INSTANT <= time < self.removed - INSTANT

    def remove(self) -> None:
        self.removed = min(self.removed, self.timeline.cursor)
        self.timeline.edits += 1

    def key_times(self) -> set[float]:
        return {self.added} | self.placement.key_times() | (self.content.key_times() if self.content else set())

    def names(self) -> Collection[str]:
        candidates = self.content.candidates() if self.content else []
        return dict.fromkeys([*PROPERTIES, *(name for generator in candidates for name in parameters_of(generator))])

    def find(self, name: str) -> Setting:
        # A generator's own parameter comes before a property of the same name.
        if self.content:
            for generator in self.content.candidates():
                if name in parameters_of(generator):
                    return Setting(Slot(self.content, name), parameters_of(generator)[name], None)
        if name not in PROPERTIES:
            raise FiddleheadError(f"{self.label}: {unknown_parameter(name, self.names())}")
        return Setting(Slot(self.placement, name), PROPERTIES[name], None)

    def read(self, values: Mapping[str, Any], together: bool = True, time: float | None = None) -> list[Setting]:
        if self.content is None:
            return super().read(values)
        candidates = self.content.candidates(time)
        own = {name: values[name] for name in values if any(name in parameters_of(each) for each in candidates)}
        properties = super().read({name: value for name, value in values.items() if name not in own})
        return properties + (self.content.read(own, candidates, together) if own else [])
