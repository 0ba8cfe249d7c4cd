"""A movie's frames in order, each from the cheapest place: the frame before, the journal, or drawing."""

import collections
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fiddlehead.errors import notice
from fiddlehead.kernels import Array
from fiddlehead.render import inputs, segment
from fiddlehead.render.cluster import Cluster
from fiddlehead.render.fingerprint import Fingerprints
from fiddlehead.render.journal import Journal, unpack
from fiddlehead.render.renderer import Renderer
from fiddlehead.render.segment import Frame
from fiddlehead.render.workers import Workers

SEGMENT_FRAMES = 8

Keyed = tuple[str, Frame]


class Stream:
    def __init__(self, journal: Journal, workers: Workers | Cluster | None) -> None:
        self._journal, self._workers = journal, workers
        self._renderer, self._fingerprints = Renderer(), Fingerprints()

    def pictures(self, frames: Iterable[Frame]) -> Iterator[Array]:
        keyed = ((self._fingerprints.key(frame.shot), frame) for frame in frames)
        last_key, picture = None, None
        for (key, frame), packed in (
            self._farmed(keyed, self._workers) if self._workers else zip(keyed, itertools.repeat(None))
        ):
            if key != last_key:
                picture = unpack(packed, frame.shot.size) if packed else self._journal.read(key, frame.shot.size)
            if picture is None:
                picture = segment.draw(self._renderer, frame)
                self._journal.write(key, picture, inputs.files_read)
            last_key = key
            yield picture

    def _farmed(self, keyed: Iterator[Keyed], workers: Workers | Cluster) -> Iterator[tuple[Keyed, bytes | None]]:
        """Keep two segments ahead for each worker, which bounds the memory that waiting frames take."""
        running: collections.deque[tuple[list[Keyed], list[str], Callable[[], dict[str, Any]]]] = collections.deque()
        while True:
            while len(running) < 2 * workers.count and (batch := list(itertools.islice(keyed, SEGMENT_FRAMES))):
                missing = {key: frame for key, frame in batch if not self._journal.has(key)}
                work = segment.pack(list(missing.values()), self._fingerprints.packages) if missing else None
                running.append((batch, list(missing), workers.submit(work) if work else dict))
            if not running:
                return
            batch, keys, wait = running.popleft()
            segment.raise_failure(result := wait())
            for message in result.get("notices", ()):
                notice(message)
            drawn = dict(zip(keys, result.get("frames", ()), strict=True))
            for key, packed in drawn.items():
                self._journal.write(key, packed, result["inputs"])
            yield from (((key, frame), drawn.get(key)) for key, frame in batch)
