"""A part of a recording, played once or over and over, with no click where it is cut."""

import contextlib
import tempfile
from collections.abc import Generator
from typing import IO, NamedTuple

import numpy as np

from fiddlehead.errors import RenderError, describe
from fiddlehead.kernels import Array
from fiddlehead.media.sound.recording import PIECE, RATE, Recording, read_samples

RAMP = 3 * RATE // 1000  # samples over which a cut is faded; more would blunt a drum that starts there
# A loop's seam is left alone if the wave bends there little more than it does nearby, or too little to hear.
SEAM_MARGIN, FAINTEST_BEND = 2, 0.002


class Excerpt(NamedTuple):
    """Its place and length are in samples."""

    recording: Recording
    first: int
    length: int

    def pieces(self) -> Generator[Array, None, None]:
        """One pass. An end that is the recording's own is not faded."""
        reached = 0
        with contextlib.closing(self._unfaded()) as pieces:
            for piece in pieces:
                if self.first and reached < RAMP:
                    piece = piece * self._ramp(reached + np.arange(len(piece)))
                reached += len(piece)
                if self.first + self.length < self.recording.length and self.length - reached < RAMP:
                    piece = piece * self._ramp(self.length - reached + np.arange(len(piece))[::-1])
                yield piece

    def repeated(self, first: int, stop: int) -> Generator[Array, None, None]:
        """Some of the samples of endless passes. The recording is decoded once, into a temporary file."""
        try:
            with tempfile.TemporaryFile() as spool:
                for piece in self._unfaded():
                    spool.write(piece.tobytes())
                is_seamless = self._is_seamless(spool)
                for reached in range(first, stop, PIECE):
                    places = np.arange(reached, min(reached + PIECE, stop))
                    piece = _read_around(spool, reached % self.length, len(places))
                    if not is_seamless:
                        places %= self.length
                        piece *= self._ramp(np.minimum(places, self.length - 1 - places))
                    elif self.first and reached < RAMP:
                        piece *= self._ramp(places)
                    yield piece
        except OSError as error:
            raise RenderError(f"the loop cannot be kept in a temporary file: {describe(error)}") from None

    def _unfaded(self) -> Generator[Array, None, None]:
        reached = -self.first
        with contextlib.closing(self.recording.pieces()) as pieces:
            for piece in pieces:
                if reached + len(piece) > 0:
                    yield piece[max(-reached, 0) : self.length - reached]
                reached += len(piece)
                if reached >= self.length:
                    return

    def _ramp(self, distances: Array) -> Array:
        """A column of gains, for the samples that are so many from a cut."""
        width = min(RAMP, self.length // 2 + 1)
        gains = np.sin(np.linspace(0, np.pi / 2, width + 1, dtype=np.float32)) ** 2
        return np.asarray(gains[np.minimum(distances, width), None])

    def _is_seamless(self, spool: IO[bytes]) -> bool:
        reach = min(RAMP, self.length)
        around = _read_around(spool, self.length - reach, 2 * reach)
        across, before, after = (
            float(np.abs(np.diff(part, 2, axis=0)).max(initial=0)) for part in (around, around[:reach], around[reach:])
        )
        return across <= SEAM_MARGIN * max(before, after) + FAINTEST_BEND


def _read_around(spool: IO[bytes], first: int, count: int) -> Array:
    """At the file's end, it goes on from the start, as often as it must."""
    to_end = read_samples(spool, first, count)
    left = count - len(to_end)
    return np.concatenate([to_end, np.resize(read_samples(spool, 0, left), (left, to_end.shape[1]))])
