"""A movie's frames in order, each from the cheapest place: the frame before, the journal, or drawing."""

import collections
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from fiddlehead.errors import notice
from fiddlehead.kernels import Array
from fiddlehead.render import segment
from fiddlehead.render.cluster import Cluster
from fiddlehead.render.fingerprint import Fingerprints
from fiddlehead.render.journal import Journal, unpack
from fiddlehead.render.renderer import Renderer
from fiddlehead.render.segment import Frame
from fiddlehead.render.workers import Workers

SEGMENT_FRAMES = 8
SEGMENTS_AHEAD = 2  # for each worker, which keeps it busy and bounds the memory that waiting frames take


class Due(NamedTuple):
    """A frame whose turn has come."""

    key: str
    frame: Frame
    packed: bytes | None = None  # its pixels, if a worker has just drawn them


class _Running(NamedTuple):
    batch: list[Due]
    keys: list[str]  # of the frames that were sent
    result: Callable[[], dict[str, Any]]


class Still:
    """A lone frame can come from nowhere else, so it is not worth the time that its key would take."""

    def __init__(self) -> None:
        self._renderer = Renderer()

    def pictures(self, frames: Iterable[Frame]) -> Iterator[Array]:
        return (segment.draw(self._renderer, frame) for frame in frames)


class Stream:
    def __init__(self, journal: Journal, workers: Workers | Cluster | None) -> None:
        self._journal, self._workers = journal, workers
        self._renderer, self._fingerprints = Renderer(), Fingerprints()

    def pictures(self, frames: Iterable[Frame]) -> Iterator[Array]:
        due: Iterator[Due] = (Due(self._fingerprints.key(frame.shot), frame) for frame in frames)
        last_key, picture = None, None
        for key, frame, packed in self._farmed(due, self._workers) if self._workers else due:
            if key != last_key:
                picture = unpack(packed, frame.shot.size) if packed else self._journal.read(key, frame.shot.size)
            if picture is None:
                picture = segment.draw(self._renderer, frame)
                self._journal.write(key, picture)
            last_key = key
            yield picture

    def _farmed(self, due: Iterator[Due], workers: Workers | Cluster) -> Iterator[Due]:
        running: collections.deque[_Running] = collections.deque()
        while True:
            while len(running) < SEGMENTS_AHEAD * workers.count and (
                batch := list(itertools.islice(due, SEGMENT_FRAMES))
            ):
                running.append(self._submit(batch, workers))
            if not running:
                return
            yield from self._collect(running.popleft())

    def _submit(self, batch: list[Due], workers: Workers | Cluster) -> _Running:
        missing = {each.key: each.frame for each in batch if not self._journal.has(each.key)}
        if not missing:
            return _Running(batch, [], dict)
        work = segment.pack(list(missing.values()), self._fingerprints)
        return _Running(batch, list(missing), workers.submit(work))

    def _collect(self, running: _Running) -> list[Due]:
        segment.raise_failure(result := running.result())
        for message in result.get("notices", ()):
            notice(message)
        drawn = dict(zip(running.keys, result.get("frames", ()), strict=True))
        for key, packed in drawn.items():
            self._journal.write(key, packed, result["inputs"])
        return [each._replace(packed=drawn.get(each.key)) for each in running.batch]
