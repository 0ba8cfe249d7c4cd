"""What a user asks of an export, and the checks that come before any frame."""

import dataclasses
import os
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, NamedTuple

from fiddlehead import limits, values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, notice, shown
from fiddlehead.evaluate import contents
from fiddlehead.evaluate.film import Film
from fiddlehead.export.exporter import Pens, Quality
from fiddlehead.export.target import Target
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import SEED

SubtitleUse = Literal["burn", "track", "none"]

_SUBTITLE_USE = param().bound("subtitles", SubtitleUse)
_QUALITY = param().bound("quality", Quality)
_PEN_COUNT = param(ge=1).bound("pens", int)
_PEN_COLORS = param().bound("pens", tuple[Color, ...])
_WORKERS = param(ge=1, le=limits.WORKERS).bound("workers", int)


class _NotGiven(int):
    """Equal to a default that has been released, but told apart from the same number when that is given."""


AS_MANY_AS_HELP = _NotGiven(1)  # workers


class Pace(NamedTuple):
    """The time of a movie's first frame, and from each to the next, in seconds."""

    start: float
    step: float


class Plan(NamedTuple):
    """An export whose options have all been checked."""

    target: Target
    film: Film
    numbers: range
    still_time: float | None  # what a single picture shows; None for a movie or a sequence
    quality: Quality
    audio: Path | None
    max_size: int | None
    workers: int | None  # None for as many as help
    scheduler: str | None
    resume: bool
    fresh: bool
    pens: Pens | None
    writes_subtitles: bool  # as text
    recipe: str | None = None
    pace: Pace | None = None  # in place of the film's own times, for a movie with fewer frames
    too_fine: values.Sizing | None = None  # as it was asked for, where the film is coarser and must have no pixels

    def time(self, number: int) -> float:
        if self.pace:
            return min(self.pace.start + number * self.pace.step, self.film.duration)
        return self.film.frame_time(number) if self.still_time is None else self.still_time

    def thinned(self, count: int) -> "Plan":
        """The same stretch of the film in fewer frames, at equal steps."""
        if count == len(self.numbers):
            return self
        start, film_frames = self.time(self.numbers[0]), self.film.frame_count()
        if self.film.loop:
            step = self.film.duration * len(self.numbers) / film_frames / count
        elif self.numbers.stop == film_frames and count > 1:
            # It still ends on the end. Each frame shows an instant of its own time on screen, so sound keeps in step.
            step = (self.film.duration - start) / (count - 1)
        else:
            step = float(len(self.numbers) / self.film.fps / count)
        return self._replace(numbers=range(count), pace=Pace(start, step))


def _drawable(sizing: values.Sizing, target: Target) -> values.Sizing:
    """Vectors are the same at any dpi, so a page of them is laid out at the most that fits."""
    if sizing.paper and not sizing.fits and target.exporter.kind == "vector":
        return sizing.changed(None, sizing.paper.most_dpi)
    sizing.require_pixels()
    return sizing


@dataclasses.dataclass(frozen=True)
class Options:
    """The arguments of `Scene.save`, as they were given."""

    path: str | os.PathLike[str]
    size: tuple[int, int] | str | None = None
    fps: float | Fraction | str | None = None
    at: float | None = None
    frames: tuple[int | None, int | None] | str | None = None
    seed: int = 0
    transparent: bool = False
    quality: Quality = "high"
    audio: str | os.PathLike[str] | None = None
    max_size: int | str | None = None
    format: str | None = None
    workers: int = AS_MANY_AS_HELP
    scheduler: str | None = None
    resume: bool = False
    fresh: bool = False
    dpi: float | None = None
    pens: Any = None
    subtitles: SubtitleUse = "burn"

    def plan(self, film: Film, usual_time: float | None = None) -> Plan:
        """`usual_time` is what a still shows unless it is told; by default, the end."""
        if self.fresh and self.resume:
            raise FiddleheadError("'fresh' reuses nothing and 'resume' continues an earlier render; give one of them")
        target = Target.named(self.path, self.format, single=self.at is not None)
        asked = film.sizing.changed(self.size, self.dpi)
        film = self._adapted(film.sized(_drawable(asked, target)), target)
        writes_subtitles = self._writes_subtitles(film, target)
        if target.exporter.kind in ("movie", "subtitles") or target.numbered:
            numbers, still_time = self._frame_numbers(film, target), None
        else:
            numbers, still_time = range(1), self._still_time(film, target, usual_time)
        return Plan(
            target,
            film,
            numbers,
            still_time,
            _QUALITY.read(self.quality),
            self._audio(target),
            self._max_size(target),
            None if self.workers is AS_MANY_AS_HELP else _WORKERS.read(self.workers),
            self.scheduler,
            self.resume,
            self.fresh,
            self._pens(target),
            writes_subtitles,
            too_fine=None if asked.fits else asked,
        )

    def _adapted(self, film: Film, target: Target) -> Film:
        film = dataclasses.replace(
            film,
            fps=film.fps if self.fps is None else values.frame_rate(self.fps),
            background=None if self.transparent else film.background,
            hides_backgrounds=bool(self.transparent),
            burns_subtitles=_SUBTITLE_USE.read(self.subtitles) == "burn" and target.exporter.kind != "data",
            overrides=film.overrides._replace(seed=film.overrides.seed + SEED.read(self.seed)),
        )
        if film.transparent and target.exporter.kind not in ("data", "subtitles"):
            target.require("alpha", "transparency", ", or give the scene a background")
        if (most := target.exporter.max_fps) and film.fps > most:
            notice(f"{target.path.name} cannot play at {float(film.fps):g} fps, so it is written at {most}")
            film = dataclasses.replace(film, fps=Fraction(most))
        return film

    def _writes_subtitles(self, film: Film, target: Target) -> bool:
        if target.exporter.kind != "subtitles" and _SUBTITLE_USE.read(self.subtitles) != "track":
            return False
        target.require("subtitles", "track for subtitles")
        if not contents.subtitles(film):
            raise FiddleheadError("the scene has no subtitles to write; add some with scene.say or scene.subtitles")
        return True

    def _frame_numbers(self, film: Film, target: Target) -> range:
        if self.at is not None:
            raise FiddleheadError(f"'at' picks one instant, which needs a still such as .png, not {target.path.name}")
        count = film.frame_count()
        if self.frames is None:
            return range(count)
        ends: Any = self.frames.split(":") if isinstance(self.frames, str) else self.frames
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise FiddleheadError(f"frames={shown(self.frames)} must be a first frame and an end, such as 30:60")
        start = 0 if ends[0] in (None, "") else values.named("frames", values.whole, ends[0])
        stop = count if ends[1] in (None, "") else values.named("frames", values.whole, ends[1])
        if not 0 <= start < stop <= count:
            raise FiddleheadError(f"frames {start}:{stop} must lie within 0:{count}, and hold at least one")
        return range(start, stop)

    def _still_time(self, film: Film, target: Target, usual_time: float | None) -> float:
        if self.frames is not None:
            raise FiddleheadError(f"'frames' needs a movie or a name such as 'frames/%05d.png', not {target.path.name}")
        if self.at is None:
            return film.duration if usual_time is None else min(usual_time, film.duration)
        time = values.seconds("at", self.at)
        if time > film.duration > 0:
            raise FiddleheadError(f"at={time:g} is past the end of the scene, at {film.duration:g} s")
        return time

    def _audio(self, target: Target) -> Path | None:
        if self.audio is None:
            return None
        target.require("audio", "sound")
        sound = values.file_path(self.audio).resolve()
        if not sound.is_file():
            raise FiddleheadError(f"audio: {self.audio} does not exist")
        return sound

    def _pens(self, target: Target) -> Pens | None:
        if self.pens is None:
            return None
        target.require("pens", "pens")
        if isinstance(given := values.plain(self.pens), int | float) or str(given).strip().isdecimal():
            count: int = _PEN_COUNT.read(given)
            return count
        colors: tuple[Color, ...] = _PEN_COLORS.read(given)
        return colors or _PEN_COUNT.read(0)

    def _max_size(self, target: Target) -> int | None:
        if self.max_size is None:
            return None
        if target.numbered:
            raise FiddleheadError("max_size is for one file, not for a sequence")
        return values.byte_count(self.max_size)
