"""What a film holds, together with the scenes within it: each thing at its time in the whole film."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError
from fiddlehead.evaluate.film import Film
from fiddlehead.graph.hierarchy import FINALLY
from fiddlehead.media.sound.mixing import Cue
from fiddlehead.media.sound.window import Window
from fiddlehead.subtitles.track import Subtitle
from fiddlehead.transitions.montage import DIGITS

T = TypeVar("T")


class Chapter(NamedTuple):
    start: float
    title: str


class _Run(NamedTuple):
    """When a part or an inset plays."""

    film: Film
    window: Window
    lap: float | None = None  # its length, if it starts again at its end

    def windows(self) -> Iterator[Window]:
        if self.lap is None:
            yield self.window
            return
        start, end = self.window.start, self.window.end
        limits.check(laps := math.ceil((end - start) / self.lap), limits.SCENES, "laps of a scene with sound or words")
        yield from (Window(start + n * self.lap, min(start + (n + 1) * self.lap, end)) for n in range(laps))


def _parts(film: Film) -> list[_Run]:
    if film.montage is None:
        return []
    pairs = zip(film.montage.parts, film.montage.windows(film.fps), strict=True)
    return [_Run(film.as_part(part.film), window) for part, window in pairs]


def _insets(film: Film) -> Iterator[_Run]:
    for node in film.insets:
        inner, lineage = film.as_inset(node), film.graph.hierarchy.lineage(node, FINALLY)
        end = min(film.duration, *(each.removed for each in lineage))
        if inner.loop and inner.duration:
            yield _Run(inner, Window(node.added, end), inner.duration)
        else:
            yield _Run(inner, Window(node.added, min(end, node.added + inner.duration)))


def _gathered(film: Film, own: Callable[[Film], Iterable[T]], placed: Callable[[T, Window], T | None]) -> list[T]:
    found = list(own(film))
    for run in [*_parts(film), *_insets(film)]:
        if inner := _gathered(run.film, own, placed):
            moved = (placed(each, window) for window in run.windows() for each in inner)
            found += (each for each in moved if each is not None)
    return found


def _inner(film: Film) -> list[Film]:
    return [*(part.film for part in (film.montage.parts if film.montage else ())), *film.insets.values()]


def films(film: Film) -> list[Film]:
    """The film, and then each scene within it, once."""
    found, waiting = {}, [film]
    while waiting:
        if (reached := waiting.pop()).graph not in found:
            found[reached.graph] = reached
            waiting += reversed(_inner(reached))
    return list(found.values())


def check_nesting(outer: Film, inner: Iterable[Film]) -> None:
    """Before scenes are put in another. They must not hold it, nor be more than can be drawn."""
    counts: dict[object, int] = {}
    depths: dict[object, int] = {}

    def measure(film: Film, depth: int) -> None:
        if film.graph is outer.graph:
            raise FiddleheadError(
                "a scene cannot be inside itself" + ", and the one given holds this one" * (depth > 1)
            )
        limits.check_chain(depth + depths.get(film.graph, 0), "scenes inside one another")
        if film.graph not in counts:
            for each in (held := _inner(film)):
                measure(each, depth + 1)
            counts[film.graph] = 1 + sum(counts[each.graph] for each in held)
            depths[film.graph] = max((depths[each.graph] + 1 for each in held), default=0)
            limits.check(counts[film.graph], limits.SCENES, "scenes within one scene")

    for film in inner:
        measure(film, 1)


def sources(film: Film) -> set[str]:
    """The files that it was made from."""
    return set().union(*(each.graph.sources() for each in films(film)))


def cues(film: Film) -> list[Cue]:
    return _gathered(film, lambda each: each.graph.cues, Cue.within)


def subtitles(film: Film) -> list[Subtitle]:
    """By their starts."""
    return sorted(_gathered(film, lambda each: each.graph.subtitles.all, Subtitle.within), key=lambda each: each.start)


def key_times(film: Film) -> list[float]:
    """The times at which something starts or ends."""
    return _times(film, lambda each: each.graph.key_times())


def stops(film: Film) -> list[float]:
    """The times at which a `play` or a `wait` ends."""
    return _times(film, lambda each: each.timeline.stops)


def starts(film: Film) -> list[float]:
    """The times at which a part starts."""
    return _times(film, lambda each: [0.0])


def _times(film: Film, own: Callable[[Film], Iterable[float]]) -> list[float]:
    inner = (min(run.window.start + time, run.window.end) for run in _parts(film) for time in _times(run.film, own))
    return sorted({round(time, DIGITS) for time in [*own(film), *inner]})


def chapters(film: Film) -> list[Chapter]:
    """One for each part. A part that is itself joined, and was given no title, brings its own."""
    return [Chapter(start, title or f"Chapter {number}") for number, (start, title) in enumerate(_titles(film), 1)]


def _titles(film: Film) -> Iterator[Chapter]:
    for part, run in zip(film.montage.parts if film.montage else (), _parts(film), strict=True):
        inner = [] if part.film.title else list(_titles(run.film))
        for start, title in inner or [Chapter(0.0, part.title or "")]:
            yield Chapter(round(run.window.start + start, DIGITS), title)
