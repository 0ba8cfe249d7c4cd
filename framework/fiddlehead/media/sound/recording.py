"""A sound's samples, which ffmpeg reads a piece at a time, so that its length costs no memory."""

import os
import shutil
import subprocess
import tempfile
import weakref
from collections.abc import Generator
from pathlib import Path
from typing import IO, Any

import numpy as np

from fiddlehead.errors import FiddleheadError, RenderError, describe, shown
from fiddlehead.identity import inputs
from fiddlehead.kernels import Array
from fiddlehead.media.ffmpeg import QUIET, ending, executable, url
from fiddlehead.media.media_file import FILL_GAPS, SOUND, MediaFile

RATE = 48_000
CHANNELS = 2
PIECE = 2**18  # samples
RAW, SAMPLE_BYTES = "f32le", 4 * CHANNELS
# One channel goes to both sides at its own level. More than two are mixed down.
_TO_STEREO = "aformat=channel_layouts=mono|stereo,pan=stereo|FL=FL+FC|FR=FR+FC"


class Recording:
    def __init__(self, source: Any, rate: int) -> None:
        """From a file's name, or from samples between −1 and 1 at a rate."""
        self._file = MediaFile(source) if isinstance(source, str | os.PathLike) else None
        if self._file:
            self.name, self.path, self._input = self._file.name, self._file.path, self._file.input
            self._delay = round(self._file.sound_delay * RATE)
        else:
            samples = _checked(source)
            self.name, self.path, self._delay = "the samples", self._spooled(samples), 0
            self._input = ["-f", RAW, "-ar", str(rate), "-ac", str(samples.shape[1]), "-i", url(self.path)]
        self.length = 0  # until it has been read once
        self.length = sum(map(len, self.pieces()))
        if self.length <= max(self._delay, 0):
            raise FiddleheadError(f"{self.name} holds no sound that can be read")

    def _spooled(self, samples: Array) -> Path:
        try:
            path = Path(tempfile.mkdtemp(prefix="fiddlehead-"), "samples")
            weakref.finalize(self, shutil.rmtree, path.parent, ignore_errors=True)
            path.write_bytes(np.ascontiguousarray(samples).data)
        except OSError as error:
            raise RenderError(f"the samples cannot be kept in a temporary file: {describe(error)}") from None
        return path

    def is_of(self, path: Path | None) -> bool:
        """Whether it is what a file holds now."""
        return self._file is not None and self.path == path and inputs.file_digest(path) == self._file.digest

    def pieces(self) -> Generator[Array, None, None]:
        """Rows of left and right, at RATE, each at its timestamp. Damaged packets are skipped, as a player would."""
        self._check_unchanged()
        for first in range(0, self._delay, PIECE):
            yield np.zeros((min(PIECE, self._delay - first), CHANNELS), np.float32)
        reading = [*self._input, "-map", SOUND, "-af", f"{FILL_GAPS},{_TO_STEREO}", "-ar", str(RATE)]
        writing = ["-f", RAW, "-flush_packets", "0", "-"]  # fewer, larger writes
        command, length = [executable(f"pcm_{RAW}"), *QUIET, *reading, *writing], max(self._delay, 0)
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as decoder:
            assert decoder.stdout
            try:
                decoder.stdout.read(max(-self._delay, 0) * SAMPLE_BYTES)
                while data := decoder.stdout.read(PIECE * SAMPLE_BYTES):
                    self._check_unchanged()
                    length += len(data) // SAMPLE_BYTES
                    samples = np.frombuffer(data, "<f4", len(data) // SAMPLE_BYTES * CHANNELS)
                    if not np.isfinite(samples).all():
                        samples = np.nan_to_num(samples, posinf=0, neginf=0)
                    yield samples.reshape(-1, CHANNELS)
                status = decoder.wait()
            finally:
                decoder.kill()
        self._check_unchanged()
        if status < 0 or length < self.length:
            raise RenderError(f"{self.name} could not be read to its end: ffmpeg {ending(status, b'')}")

    def _check_unchanged(self) -> None:
        if self._file:
            self._file.check_unchanged()


def read_samples(file: IO[bytes], first: int, count: int) -> Array:
    """From a file of raw samples; fewer, at its end."""
    file.seek(first * SAMPLE_BYTES)
    return np.frombuffer(file.read(count * SAMPLE_BYTES), "<f4").reshape(-1, CHANNELS)


def _checked(source: Any) -> Array:
    try:
        given = np.asarray(source)
    except ValueError:
        given = np.asarray(None)
    if given.dtype.kind not in "fi" or not given.size or given.shape[1:] not in ((), (1,), (2,)) or not given.ndim:
        raise FiddleheadError(f"{shown(source)} is neither a file's name nor samples, of shape (n,) or (n, 2)")
    if not np.isfinite(given).all():
        raise FiddleheadError("the samples hold NaN or infinity")
    full_scale = np.iinfo(given.dtype).max + 1 if given.dtype in (np.int16, np.int32) else 1
    return np.asarray(given / full_scale, "<f4").reshape(len(given), -1)
