"""A file's flames, one after another, as a generator for the command line."""

import cmath
import math
import os
from collections.abc import Iterable
from typing import Any

import fiddlehead as fh
from fiddlehead_flame import affines
from fiddlehead_flame.exposure import Exposure
from fiddlehead_flame.flame import Flame, genome_of, view_of
from fiddlehead_flame.mate import source_of, stored_palette, written_out
from fiddlehead_flame.render.drawing import Instant
from fiddlehead_flame.sequence import USUAL_LOOP, USUAL_TRANSITION, Stage, stages

HEIGHT, ASPECT = 2.0, 16 / 9  # of the view into which each flame's own is put
BLEED = 0.02  # so that it fills a frame whose size was rounded
MOST_SEED = 2**53
USUAL_SEEDS = 4  # flames, where none are given


class Members:
    """Made from a file, or from a list of flames and files."""

    opens_files = True

    def __init__(self, given: Any) -> None:
        is_list = isinstance(given, Iterable) and not isinstance(given, str | dict)
        self.flames: tuple[Flame, ...] = tuple(
            flame for each in (given if is_list else [given]) for flame in _flames(each)
        )
        if not self.flames:
            raise fh.FiddleheadError("it needs at least one flame")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Members) and self.flames == other.flames

    def __hash__(self) -> int:
        return hash(self.flames)

    def __repr__(self) -> str:
        return f"<{len(self.flames)} flames>"

    def to_json(self) -> dict[str, Any]:
        return {"flames": [{name: _json(value) for name, value in each.__getstate__().items()} for each in self.flames]}


def _json(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_json, value))
    return value.to_json() if hasattr(value, "to_json") else value


def _flames(given: Any) -> list[Flame]:
    if isinstance(given, dict):
        try:
            return [
                Flame(**each | {"palette": stored_palette(each["palette"]), "mate": None}) for each in given["flames"]
            ]
        except (KeyError, TypeError):
            raise fh.FiddleheadError("the stored flames are damaged") from None
    if isinstance(given, str | os.PathLike):
        file, entry = source_of(given)
        return [written_out(fh.load(file, each)) for each in (fh.entries(file) if entry is None else [entry])]
    return [written_out(given)]


class Flock(fh.Timed):
    """Flames that turn and become one another, in a seamless loop. Each has its own view.

    >>> from fiddlehead_flame import Flame
    >>> Flock([Flame(preset="lace"), Flame(preset="iris")], turn=6, transition=3).duration
    18.0
    """

    name = "flock"

    flames: fh.Lenient[Members | None] = fh.param(
        None, doc="A file of flames, or a list of them. With none, four wild ones that its seed picks."
    )
    turn: float = fh.param(
        USUAL_LOOP, gt=0, le=1e5, tween="switch", doc="The seconds for which each is itself, and turns once."
    )
    transition: float = fh.param(
        USUAL_TRANSITION, gt=0, le=1e5, tween="switch", doc="The seconds from each to the next."
    )
    aspect: float = fh.param(
        ASPECT, ge=0.01, le=100, doc="The width over the height of the picture, which is 2 units high."
    )
    loop: bool = True

    @property
    def duration(self) -> float:
        return sum(each.seconds for each in self._stages())

    def bounds(self) -> fh.Box:
        return fh.Box(-self.aspect * HEIGHT / 2, -HEIGHT / 2, self.aspect * HEIGHT / 2, HEIGHT / 2).padded(BLEED)

    def default_location(self) -> fh.Location:
        own = self._member(0).location
        return fh.Location((0, 0), HEIGHT, background=own and own.background)

    def draw(self, canvas: fh.Canvas) -> None:
        self.frame(self.time).draw(canvas)

    def frame(self, time: float) -> fh.Generator:
        for stage in self._stages():
            if time <= stage.seconds:
                break
            time -= stage.seconds
        else:
            time = stage.seconds
        fraction = max(time / stage.seconds, 0)
        phase = stage.start_phase + (stage.end_phase - stage.start_phase) * fraction
        first = self._member(stage.first)
        flame: Any = first.replace(check=False, phase=phase)
        start = end = view_of(first, ASPECT)
        if stage.second is not None:
            second, fraction = self._member(stage.second), fraction * fraction * (3 - 2 * fraction)
            flame, end = (
                flame.morphed(second.replace(check=False, phase=phase, held="core"), fraction),
                view_of(second, ASPECT),
            )
        usual = self.default_location().background
        background = start.background if start.background == end.background else _mixed(start, end, fraction, usual)
        instant = Instant(genome_of(flame), flame.phase, _placement(start, end, fraction))
        return Exposure(flame, (instant,), self.bounds(), True, None if background == usual else background)

    def _stages(self) -> list[Stage]:
        return stages(len(self.flames.flames) if self.flames else USUAL_SEEDS, self.turn, self.transition, self.loop)

    def _member(self, index: int) -> Flame:
        if self.flames is None:
            return Flame(style="wild", seed=(USUAL_SEEDS * self.seed + index) % MOST_SEED).with_maps()
        flame = self.flames.flames[index]
        return flame.replace(check=False, seed=(flame.seed + self.seed) % MOST_SEED if self.seed else flame.seed)


def _mixed(start: fh.Location, end: fh.Location, fraction: float, usual: fh.Color | None) -> fh.Color:
    """Where a flame has no background, the scene's shows."""
    first, second = (each.background or usual for each in (start, end))
    either = first or second
    assert either
    clear = fh.Color((*either[:3], 0))
    return (first or clear).mix(second or clear, fraction)


def _placement(start: fh.Location, end: fh.Location, fraction: float) -> fh.Affine:
    """From the view that far between two, to the flock's."""
    center = complex(*start.center) + (complex(*end.center) - complex(*start.center)) * fraction
    height = float(start.height) * (float(end.height) / float(start.height)) ** fraction
    rotation = start.rotation + ((end.rotation - start.rotation + 180) % 360 - 180) * fraction
    factor = cmath.rect(HEIGHT / height, -math.radians(rotation))
    return affines.similarity(factor, -factor * center)
