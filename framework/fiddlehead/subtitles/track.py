"""A scene's subtitles."""

import bisect
from collections.abc import Iterable
from typing import Literal, NamedTuple

from fiddlehead.media.sound.window import Window
from fiddlehead.subtitles.plate import Plate
from fiddlehead.timeline.track import INSTANT
from fiddlehead.timeline.track_set import Timeline

Edge = Literal["bottom", "top"]

READING_SPEED = 17  # characters a second
NOTICING, SHORTEST = 0.5, 1.5  # seconds


class Subtitle(NamedTuple):
    start: float
    end: float
    plate: Plate
    edge: Edge = "bottom"

    def within(self, window: Window) -> "Subtitle | None":
        """On the timeline of the film in which its scene has that window."""
        start, end = window.start + max(self.start, 0), min(window.start + self.end, window.end)
        return self._replace(start=start, end=end) if start < end else None


def reading_time(text: str) -> float:
    return max(SHORTEST, NOTICING + len(text) / READING_SPEED)


class SubtitleTrack:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.all: list[Subtitle] = []  # by their starts
        self._longest = 0.0
        self._yielding: list[Subtitle] = []  # what was last said with no duration
        self._said_until = 0.0  # by the rest of what was said

    def say(self, subtitle: Subtitle, yields: bool) -> None:
        """One that `yields` ends early, if something is said after it. The scene lasts until all has been said."""
        for earlier in [each for each in self._yielding if each.start < subtitle.start - INSTANT]:
            self._yielding.remove(earlier)
            shortened = earlier._replace(end=min(earlier.end, subtitle.start))
            self.all[self.all.index(earlier, bisect.bisect_left(self.all, earlier.start, key=_start))] = shortened
        if yields:
            self._yielding.append(subtitle)
        else:
            self._said_until = max(self._said_until, subtitle.end)
        self._insert(subtitle)
        self._timeline.last_until(self, max([self._said_until, *(each.end for each in self._yielding)]))

    def extend(self, subtitles: Iterable[Subtitle]) -> None:
        """Like a sound, they are cut to the scene's length, unless no time passes in it."""
        for subtitle in subtitles:
            self._insert(subtitle)
            self._timeline.hear_until(subtitle.end)

    def _insert(self, subtitle: Subtitle) -> None:
        bisect.insort(self.all, subtitle, key=_start)
        self._longest = max(self._longest, subtitle.end - subtitle.start)

    def at(self, time: float) -> list[Subtitle]:
        """One that lasts to the scene's end is still on its last frame."""
        if duration := self._timeline.duration:
            time = min(time, duration - 3 * INSTANT)
        first, stop = (bisect.bisect(self.all, each + INSTANT, key=_start) for each in (time - self._longest, time))
        return [each for each in self.all[first:stop] if time < each.end - INSTANT]


def _start(subtitle: Subtitle) -> float:
    return subtitle.start
