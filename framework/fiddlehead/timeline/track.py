"""One value's history: a list of changes that do not overlap."""

import bisect
import dataclasses
import math
from collections.abc import Callable
from typing import Any

from fiddlehead.errors import FiddleheadError
from fiddlehead.timeline.easing import Easing

INSTANT = 1e-9  # times closer than this are the same; sums of durations carry rounding errors

# (value before, eased fraction) -> value, or NotImplemented to keep the value before until the end.
Route = Callable[[Any, float], Any]


@dataclasses.dataclass(frozen=True)
class Change:
    start: float
    end: float
    route: Route
    ease: Easing
    label: str  # what the user wrote, and where

    def fraction(self, time: float) -> float:
        """The eased fraction. It is exact at both ends, whatever rounding the easing does."""
        if self.end == math.inf:  # a driven value: the route takes seconds
            return time
        if time >= self.end - INSTANT:
            return round(self.ease(1.0), 12)
        if time <= self.start + INSTANT:
            return round(self.ease(0.0), 12)
        return self.ease((time - self.start) / (self.end - self.start))

    def value(self, before: Any, time: float) -> Any:
        value = self.route(before, self.fraction(time))
        return before if value is NotImplemented else value

    def overlaps(self, other: "Change") -> bool:
        return self.start < other.end - INSTANT and other.start < self.end - INSTANT

    def __str__(self) -> str:
        span = "throughout" if self.end == math.inf else f"{self.start:g} s to {self.end:g} s"
        return f"{self.label} ({span})"


class Track:
    def __init__(self) -> None:
        self.changes: list[Change] = []

    def add(self, change: Change, what: str) -> None:
        self.refuse_overlap(change, what)
        bisect.insort(self.changes, change, key=lambda each: (round(each.start, 8), round(each.end, 8)))

    def refuse_overlap(self, change: Change, what: str) -> None:
        for other in self.changes:
            if other.overlaps(change):
                raise FiddleheadError(f"two tweens change {what} at once: {other} and {change}")

    def begun(self, time: float) -> list[Change]:
        return self.changes[: bisect.bisect(self.changes, time + INSTANT, key=lambda each: each.start)]

    def value(self, base: Any, time: float, since: float = -math.inf) -> Any:
        """The value at a time, from the base and the changes that began at `since` or later."""
        for change in self.begun(time):
            if change.start >= since - INSTANT:
                base = change.value(base, time)
        return base
