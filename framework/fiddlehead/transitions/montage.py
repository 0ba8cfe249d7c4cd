"""Scenes one after another: when each starts, and which of them play at a time."""

import bisect
import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, Protocol, TypeVar

from fiddlehead.errors import FiddleheadError
from fiddlehead.media.sound.window import Window
from fiddlehead.timeline.track import INSTANT
from fiddlehead.timeline.track_set import Timeline
from fiddlehead.transitions.transition import Transition

DIGITS = 9  # of a time in seconds


class Playable(Protocol):
    @property
    def timeline(self) -> Timeline: ...
    @property
    def transparent(self) -> bool: ...


F = TypeVar("F", bound=Playable)


class Part(NamedTuple, Generic[F]):
    film: F
    title: str | None  # if the script names it
    entrance: Transition | None  # None for a cut


class Playing(NamedTuple, Generic[F]):
    film: F
    time: float  # its own


class Moment(NamedTuple, Generic[F]):
    """Outside a transition, only `new` plays. A film may come from nothing, or go to it."""

    new: Playing[F] | None
    old: Playing[F] | None = None
    transition: Transition | None = None
    elapsed: float = 1.0  # the share of the transition's time


class _Transparency(NamedTuple):
    edits: int
    is_there: bool


class Montage(Generic[F]):
    """It keeps its film as long as the parts are, also if one of them is lengthened later."""

    def __init__(self, timeline: Timeline, parts: Sequence[Part[F]], ending: Transition | None) -> None:
        self.parts, self._timeline, self._ending = parts, timeline, ending
        self._exits = [*(part.entrance for part in parts[1:]), ending]
        self._transparency: _Transparency | None = None
        self.lay_out()
        for part in parts:
            part.film.timeline.followers.add(self)

    def lay_out(self) -> None:
        for number, (part, exit) in enumerate(zip(self.parts, self._exits, strict=True), 1):
            _check_length(part.title or f"scene {number}", part.film.timeline.duration, part.entrance, exit)
        steps = [
            part.film.timeline.duration - _seconds(exit) for part, exit in zip(self.parts, self._exits, strict=True)
        ]
        *self._starts, last = itertools.accumulate(steps, initial=0.0)
        self._end = round(last + _seconds(self._ending), DIGITS)
        self._windows: dict[Fraction, list[Window]] = {}
        self._timeline.last_until(self, self._end)

    @property
    def has_transparent_part(self) -> bool:
        """The answer is kept until this film is edited, since each frame of a transition asks."""
        if self._transparency is None or self._transparency.edits != self._timeline.edits:
            self._transparency = _Transparency(self._timeline.edits, any(part.film.transparent for part in self.parts))
        return self._transparency.is_there

    def windows(self, fps: Fraction) -> list[Window]:
        """Each part starts on the nearest frame, so that it has the same frames wherever it stands in the film."""
        if fps not in self._windows:
            starts = [float(round(round(start * fps, DIGITS) + INSTANT) / fps) for start in self._starts]
            ends = [start + _seconds(exit) for start, exit in zip(starts[1:], self._exits, strict=False)]
            entrances = (_seconds(part.entrance) for part in self.parts)
            self._windows[fps] = list(map(Window, starts, [*ends, self._end], entrances, map(_seconds, self._exits)))
        return self._windows[fps]

    def at(self, time: float, fps: Fraction, loop: bool) -> Moment[F]:
        windows, last = self.windows(fps), len(self.parts) - 1

        def playing(index: int) -> Playing[F]:
            film = self.parts[index].film
            own = _on_frame(time - windows[index].start, fps)
            return Playing(film, film.timeline.duration if time >= self._end else min(own, film.timeline.duration))

        index = last if time >= self._end else max(0, bisect.bisect(windows, time + INSTANT, key=_start) - 1)
        part, new, left = self.parts[index], playing(index), round(self._end - time, DIGITS)
        if index == last and self._ending and left < self._ending.duration:
            first = Playing(self.parts[0].film, 0.0) if loop and not self.parts[0].entrance else None
            return Moment(first, new, self._ending, 1 - left / self._ending.duration) if left > 0 else Moment(first)
        if part.entrance and new.time < part.entrance.duration:
            old = playing(index - 1) if index else None
            return Moment(new, old, part.entrance, new.time / part.entrance.duration) if new.time else Moment(old)
        return Moment(new)


def _start(window: Window) -> float:
    return window.start


def _seconds(transition: Transition | None) -> float:
    return transition.duration if transition else 0.0


def _on_frame(time: float, fps: Fraction) -> float:
    """Without the rounding of a subtraction: a frame's time is just what it would be in the part alone."""
    nearest = float(round(time * fps) / fps)
    return max(0.0, nearest if abs(nearest - time) < INSTANT else round(time, DIGITS))


def _check_length(name: str, duration: float, entrance: Transition | None, exit: Transition | None) -> None:
    if not duration:
        raise FiddleheadError(f"join: {name} has no duration; to show a still picture, let it wait(2)")
    if (needed := _seconds(entrance) + _seconds(exit)) > duration + INSTANT:
        sides = [
            f"the {each.name} {way} ({each.duration:g} s)"
            for way, each in [("into it", entrance), ("out of it", exit)]
            if each
        ]
        raise FiddleheadError(
            f"join: {name} lasts {duration:g} s, which is too short for {' and '.join(sides)}; "
            f"shorten the transition, or let the scene wait({needed - duration:g})"
        )
