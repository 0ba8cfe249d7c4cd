"""Flames in a row, as the Electric Sheep play them: each turns once, and goes on turning as it becomes the next."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import fiddlehead as fh
from fiddlehead_flame.flame import Flame

USUAL_LOOP, USUAL_TRANSITION = 6.0, 3.0


class Stage(NamedTuple):
    """A loop, or the transition that follows one."""

    first: int  # the flame's place
    second: int | None
    seconds: float
    start_phase: float
    end_phase: float


def stages(count: int, loop: float, transition: float, is_closed: bool, phase: float = 0) -> list[Stage]:
    """The maps turn at one speed throughout. In a closed sequence, it is rounded to a whole number of turns in all."""
    steps: list[tuple[int, int | None, float]] = []
    for index in range(count):
        steps.append((index, None, loop))
        if index + 1 < count or (is_closed and count > 1):
            steps.append((index, (index + 1) % count, transition))
    total = sum(seconds for *_, seconds in steps)
    speed = round(total / loop) / total if is_closed else 1 / loop
    found = []
    for first, second, seconds in steps:
        # A map that starts or stops spinning in a transition takes a share of the phase, which must be small.
        phase -= math.floor(phase + speed * seconds / 2 + 0.5) if second is not None else 0
        found.append(Stage(first, second, seconds, phase, phase := phase + speed * seconds))
    return found


def sheep(
    node: fh.Node,
    flames: Iterable[Flame],
    loop: float = USUAL_LOOP,
    transition: float = USUAL_TRANSITION,
    *,
    closed: bool = False,
) -> fh.Tween:
    """A tween in which a node's flame turns once, then becomes each of the others, which turns once too.

    Both times are in seconds, and the maps never stop turning. If it is `closed`, it ends as it began.

    >>> scene = fh.Scene()
    >>> node = scene.add(Flame(preset="lace"))
    >>> scene.play(sheep(node, [Flame(preset="iris"), Flame(preset="coral")], loop=6, transition=3))
    >>> scene.duration
    24.0
    """
    if not isinstance(node, fh.Node) or not isinstance(first := node.at(), Flame):
        raise fh.FiddleheadError("sheep starts from a node that shows a flame; write node = scene.add(flame)")
    row = [first, *flames] if isinstance(flames, Iterable) else [first, flames]
    if strays := [each for each in row if not isinstance(each, Flame)]:
        raise fh.FiddleheadError(f"sheep takes a list of flames, not {strays[0]!r:.60}; fh.load reads one from a file")
    loop, transition = fh.number(loop), fh.number(transition)
    if not (loop > 0 and transition > 0):
        raise fh.FiddleheadError(f"sheep: loop={loop:g} and transition={transition:g} must be above 0")
    tweens = []
    for stage in stages(len(row), loop, transition, closed, first.phase):
        turning = node.to(phase=stage.end_phase).timed(stage.seconds, "linear")
        if stage.second is not None:
            morph = node.morph(row[stage.second].replace(phase=stage.end_phase, held="core")).timed(stage.seconds)
            tweens += [node.to(phase=stage.start_phase).timed(0), fh.stagger(morph, turning, lag=0)]
        else:
            tweens.append(turning)
    return fh.sequence(tweens)
