"""The timeline, and the track sets that it holds segments for."""

from __future__ import annotations

import math
import weakref
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from fiddlehead.errors import FiddleheadError
from fiddlehead.params.parameter import Parameter
from fiddlehead.timeline.track import Segment, Track
from fiddlehead.values import named


class Follower(Protocol):
    """Whatever places things by a timeline's duration."""

    def lay_out(self) -> None: ...


class Timeline:
    """A scene's time: where `play` has got to, and a count of edits that tells when results are stale."""

    def __init__(self) -> None:
        self.cursor = 0.0
        self.stops: list[float] = []  # where each `play` and `wait` left the cursor
        self.edits = 0
        self.unplayed: dict[object, str] = {}  # the label of each tween that has been made but not yet played
        self.files: set[str] = set()  # that were read for its values
        self.followers: weakref.WeakSet[Follower] = weakref.WeakSet()
        self.duration = 0.0
        self._last_end = 0.0
        self._last_sound = 0.0
        self._other_ends: dict[object, float] = {}

    def hear_until(self, time: float) -> None:
        """If no time passes otherwise, last until then."""
        self._last_sound = max(self._last_sound, time)
        self._measure()

    def last_until(self, owner: object, time: float) -> None:
        """Last at least until then, in place of what the same owner asked before."""
        self._other_ends[owner] = time
        self._measure()

    def _measure(self) -> None:
        before, self.edits = self.duration, self.edits + 1
        self.duration = round(max(self.cursor, self._last_end, *self._other_ends.values()) or self._last_sound, 9)
        if self.duration != before:
            for follower in list(self.followers):
                follower.lay_out()

    def wait(self, seconds: float) -> None:
        self.cursor = round(self.cursor + seconds, 12)
        self.stops.append(self.cursor)
        self._measure()

    def commit(self, records: Sequence[Record]) -> None:
        """Add all the segments or, if one is refused, none."""
        by_track_set: dict[TrackSet, list[Record]] = {}
        for record in records:
            by_track_set.setdefault(record.ref.track_set, []).append(record)
        if any(track_set.timeline is not self for track_set in by_track_set):
            raise FiddleheadError("that node or camera belongs to another scene")
        self.edits += 1
        try:
            for ref, segment in records:
                ref.track_set.add(ref.name, segment)
            for track_set, own in by_track_set.items():
                track_set.verify(own)
        except BaseException:
            for ref, segment in records:
                ref.track_set.discard(ref.name, segment)
            self.edits += 1
            raise
        self._last_end = max([self._last_end, *ends(records)])
        self._measure()


class TrackSet:
    """Named values, each with a track: a node's properties, its generator's parameters, or the camera's view."""

    def __init__(self, timeline: Timeline, label: str) -> None:
        self.timeline, self.label = timeline, label
        self.since = timeline.cursor
        self.tracks: dict[str, Track] = {}

    def track(self, name: str) -> Track:
        if name not in self.tracks:
            self.tracks[name] = Track(self.since)
        return self.tracks[name]

    def add(self, name: str, segment: Segment) -> None:
        self.track(name).add(segment, f"the {name} of {self.label}")

    def discard(self, name: str, segment: Segment) -> None:
        if name in self.tracks:
            self.tracks[name].discard(segment)

    def verify(self, records: Sequence[Record]) -> None:
        """Raise if segments that were just added do not go with the rest."""

    def value(self, name: str, base: Any, time: float) -> Any:
        return self.tracks[name].value(base, time) if name in self.tracks else base

    def is_changing(self, names: Iterable[str], time: float) -> bool:
        return any(self.tracks[name].under_way(time) for name in names if name in self.tracks)

    def key_times(self) -> set[float]:
        """The times at which a segment starts or ends."""
        segments = (segment for track in self.tracks.values() for segment in track.segments)
        return {time for segment in segments for time in (segment.start, segment.end) if time < math.inf}


class PropertyRef(NamedTuple):
    """One of a track set's values."""

    track_set: TrackSet
    name: str


class Record(NamedTuple):
    ref: PropertyRef
    segment: Segment


def ends(records: Iterable[Record]) -> list[float]:
    """The times at which the segments are over, in order."""
    return sorted({record.segment.end for record in records} - {math.inf})


class Setting(NamedTuple):
    """A value that a user gave, once it has been read, and where it goes."""

    ref: PropertyRef
    parameter: Parameter
    value: Any


class Animatable:
    """A node or the camera, as tweens see it: it knows which of its track sets has the value of each name."""

    timeline: Timeline
    label: str
    path_value: str  # what `along` moves unless it is told otherwise

    def find(self, name: str) -> Setting:
        """Where a name leads. The setting has no value."""
        raise NotImplementedError

    def names(self) -> Collection[str]:
        """The names of its values."""
        raise NotImplementedError

    def read(self, values: Mapping[str, Any], together: bool = True, time: float | None = None) -> list[Setting]:
        """The values, validated, for a time or else for the next tween. A preset brings its values with it.

        With `together`, they must also suit the rest as it stands by then.
        """
        settings = [self.find(name) for name in values]
        return [each._replace(value=named(self.label, each.parameter.read, values[each.ref.name])) for each in settings]
