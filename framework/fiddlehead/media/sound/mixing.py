"""Mixes a scene's sounds into one file."""

import contextlib
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from fiddlehead.errors import RenderError, notice
from fiddlehead.kernels import Array
from fiddlehead.media.ffmpeg import PLAIN_SAMPLES, ending, run, url
from fiddlehead.media.sound.recording import CHANNELS, PIECE, RATE, RAW, SAMPLE_BYTES, Recording
from fiddlehead.media.sound.window import Window

UNNOTICED = 1.06  # a mix that must be turned down by less than this, half a decibel, needs no notice


class Cue(NamedTuple):
    """A recording on the timeline. The times are in seconds."""

    recording: Recording
    at: float
    volume: float = 1.0
    fade_in: float = 0.0
    fade_out: float = 0.0
    windows: tuple[Window, ...] = ()  # of the scenes that it is within, outside which it is silent

    def within(self, window: Window) -> "Cue":
        """On the timeline of the film in which its scene has that window."""
        windows = (*(each.later(window.start) for each in self.windows), window)
        return self._replace(at=self.at + window.start, windows=windows)

    @property
    def duration(self) -> float:
        return self.recording.length / RATE


def mix(cues: Sequence[Cue], seconds: float, folder: Path) -> Path:
    """A WAV file of the timeline's first seconds. The sums are kept on disk, not in memory."""
    sums_path, wav_path = folder / "mix.raw", folder / "mix.wav"
    length = max(1, math.ceil(seconds * RATE))
    with sums_path.open("w+b") as sums:  # not mapped into memory, where a full disk would be a bus error
        sums.truncate(length * SAMPLE_BYTES)
        short: dict[Recording, list[Array]] = {}  # which may be played hundreds of times
        for cue in cues:
            if cue.recording.length <= PIECE:
                short[cue.recording] = short.get(cue.recording) or list(cue.recording.pieces())
                _add(cue, short[cue.recording], sums, length)
            else:
                with contextlib.closing(cue.recording.pieces()) as pieces:
                    _add(cue, pieces, sums, length)
        peak = max(float(np.abs(_read(sums, first, PIECE)).max()) for first in range(0, length, PIECE))
    if peak > UNNOTICED:
        notice(f"the sounds together would clip, so they were turned down by {20 * math.log10(peak):.1f} dB")
    reading = ["-f", RAW, "-ar", str(RATE), "-ac", str(CHANNELS), "-i", url(sums_path)]
    done = run(*reading, "-af", f"volume={1 / max(peak, 1):.9f}", *PLAIN_SAMPLES, "-y", url(wav_path))
    if done.returncode:
        raise RenderError(f"the sounds cannot be mixed: ffmpeg {ending(done.returncode, done.stderr)}")
    sums_path.unlink()
    return wav_path


def _read(sums: BinaryIO, first: int, count: int) -> Array:
    sums.seek(first * SAMPLE_BYTES)
    return np.frombuffer(sums.read(count * SAMPLE_BYTES), "<f4").reshape(-1, CHANNELS)


def _add(cue: Cue, pieces: Iterable[Array], sums: BinaryIO, length: int) -> None:
    start = round(cue.at * RATE)
    # A sound that the movie or its own scene cuts short fades there.
    opening = max([0, *(round(window.start * RATE) for window in cue.windows)])
    closing = min([length, *(round(window.end * RATE) for window in cue.windows)])
    end, reached = min(start + cue.recording.length, closing), start
    for piece in pieces:
        first, stop = max(reached, opening), min(reached + len(piece), end)
        if first < stop:
            places = np.arange(first, stop)
            rising = (places - max(start, opening) + 1) / max(cue.fade_in * RATE, 1)
            falling = (end - places) / max(cue.fade_out * RATE, 1)
            gain = cue.volume * np.minimum(rising, 1) * np.minimum(falling, 1)
            gain *= math.prod(window.gain(places / RATE) for window in cue.windows)
            total = _read(sums, first, stop - first) + piece[first - reached : stop - reached] * gain[:, None]
            sums.seek(first * SAMPLE_BYTES)
            sums.write(total.astype("<f4").tobytes())
        reached += len(piece)
        if reached >= end:
            return
