"""Tweens: changes that are described but not yet placed in time, and ways to combine them."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.generator import Generator
from fiddlehead.timeline.easing import Ease, Easing, easing
from fiddlehead.timeline.interpolators import Interpolator
from fiddlehead.timeline.track import Segment
from fiddlehead.timeline.track_set import PropertyRef, Record, Timeline


@dataclasses.dataclass(frozen=True)
class TweenPart:
    """The interpolators of some values, over part of a tween's time."""

    interpolators: Mapping[PropertyRef, Interpolator]
    label: str
    ease: Easing
    start: float = 0.0
    end: float = 1.0
    own_ease: bool = False  # set by `timed`, so that `play` leaves it
    returns: bool = False
    token: object = dataclasses.field(default_factory=object)  # the same in every retimed copy


@dataclasses.dataclass(frozen=True)
class Tween:
    """A change to hand to `scene.play`. It lasts 1 s unless it is given a duration.

    >>> dot = fh.Scene().add(fh.Circle())
    >>> dot.to(opacity=0).timed(duration=3, ease="out-cubic").duration
    3.0
    """

    _parts: tuple[TweenPart, ...]

    @property
    def duration(self) -> float:
        """Its length in seconds."""
        return max((part.end for part in self._parts), default=0.0)

    def timed(self, duration: float | None = None, ease: Ease | None = None) -> Tween:
        """This tween, stretched to a duration, and with this easing in each part that has none of its own."""
        parts = self._parts
        if duration is not None:
            factor = values.seconds("duration", duration) / (self.duration or 1)
            parts = tuple(dataclasses.replace(s, start=s.start * factor, end=s.end * factor) for s in parts)
        if ease is not None:
            curve = easing(ease)
            parts = tuple(s if s.own_ease else dataclasses.replace(s, ease=curve, own_ease=True) for s in parts)
        return Tween(parts)

    def __repr__(self) -> str:
        return f"<tween of {self.duration:g} s: {', '.join(part.label for part in self._parts)}>"


def parts_of(tween: Tween) -> tuple[TweenPart, ...]:
    return tween._parts  # noqa: SLF001 - the one way into a tween, whose parts are no part of the public API


def place(tween: Tween, timeline: Timeline, at: float | None = None) -> None:
    """Put a tween's parts on their tracks, from a time or else from the cursor on."""
    now = timeline.cursor if at is None else at
    for part in parts_of(tween):
        timeline.unplayed.pop(part.token, None)
    timeline.commit(
        [
            Record(ref, Segment(now + part.start, now + part.end, interpolator, part.ease, part.label, part.returns))
            for part in parts_of(tween)
            for ref, interpolator in part.interpolators.items()
        ]
    )


def flatten(tweens: Iterable[Any]) -> list[Tween]:
    """The tweens among the arguments, which may be given in lists."""
    found: list[Tween] = []
    for tween in tweens:
        if isinstance(tween, Tween):
            found.append(tween)
        elif isinstance(tween, Iterable) and not isinstance(tween, str):
            found += flatten(tween)
        else:
            hint = "add () to call it" if callable(tween) else "make one with node.to(…) or node.grow()"
            if isinstance(tween, Generator):
                hint = "write scene.play(scene.add(generator).grow())"
            raise FiddleheadError(f"{shown(tween)} is not a tween; {hint}")
    return found


def stagger(*tweens: Tween | Iterable[Tween], lag: float = 0.25) -> Tween:
    """Start each tween when the one before has run for the share `lag` of its time.

    Three tweens of 1 s, with a lag of 0.5, run from 0 to 1, 0.5 to 1.5 and 1 to 2:

    >>> scene = fh.Scene()
    >>> fh.stagger([scene.add(fh.Circle()).to(scale=2) for _ in range(3)], lag=0.5).duration
    2.0
    """
    share, delay = values.seconds("lag", lag), 0.0
    parts: list[TweenPart] = []
    for tween in flatten(tweens):
        parts += (dataclasses.replace(s, start=s.start + delay, end=s.end + delay) for s in parts_of(tween))
        delay += tween.duration * share
    return Tween(tuple(parts))


def sequence(*tweens: Tween | Iterable[Tween]) -> Tween:
    """Run the tweens one after another.

    >>> dot = fh.Scene().add(fh.Circle())
    >>> fh.sequence(dot.to(scale=2), dot.to(opacity=0).timed(2)).duration
    3.0
    """
    return stagger(*tweens, lag=1)


def there_and_back(*tweens: Tween | Iterable[Tween]) -> Tween:
    """Make each part of the tweens reach its end halfway through its time, and then return.

    >>> scene = fh.Scene()
    >>> dot = scene.add(fh.Circle(radius=1))
    >>> scene.play(fh.there_and_back(dot.to(radius=3)), duration=2)
    >>> dot.at(1).radius, dot.at(2).radius
    (3.0, 1.0)
    """
    return Tween(tuple(dataclasses.replace(part, returns=True) for part in parts_of(stagger(*tweens, lag=0))))
