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
from fiddlehead.media.sound.excerpt import Excerpt
from fiddlehead.media.sound.recording import CHANNELS, PIECE, RATE, RAW, SAMPLE_BYTES, Recording, read_samples
from fiddlehead.media.sound.window import Window

UNNOTICED = 1.06  # a mix that must be turned down by less than this, half a decibel, needs no notice


class Cue(NamedTuple):
    """A recording on the timeline. The times are in seconds."""

    recording: Recording
    at: float
    volume: float = 1.0
    fade_in: float = 0.0
    fade_out: float = 0.0
    trim: range | None = None  # the samples that are played, if not all
    loop: bool = False
    windows: tuple[Window, ...] = ()  # of the scenes that it is within, outside which it is silent

    def within(self, window: Window) -> "Cue":
        """On the timeline of the film in which its scene has that window."""
        windows = (*(each.later(window.start) for each in self.windows), window)
        return self._replace(at=self.at + window.start, windows=windows)

    @property
    def excerpt(self) -> Excerpt:
        trim = self.trim or range(self.recording.length)
        return Excerpt(self.recording, trim.start, len(trim))

    @property
    def duration(self) -> float:
        """Of one pass."""
        return self.excerpt.length / RATE


def mix(cues: Sequence[Cue], seconds: float, folder: Path) -> Path:
    """A WAV file of the timeline's first seconds. The sums are kept on disk, not in memory."""
    sums_path, wav_path = folder / "mix.raw", folder / "mix.wav"
    length = max(1, math.ceil(seconds * RATE))
    with sums_path.open("w+b") as sums:  # not mapped into memory, where a full disk would be a bus error
        sums.truncate(length * SAMPLE_BYTES)
        plays: dict[Excerpt, list[Cue]] = {}
        for cue in cues:
            plays.setdefault(cue.excerpt, []).append(cue)
        for excerpt, its_cues in plays.items():
            _add_plays(excerpt, its_cues, sums, length)
        peak = max(float(np.abs(read_samples(sums, first, PIECE)).max()) for first in range(0, length, PIECE))
    if peak > UNNOTICED:
        notice(f"the sounds together would clip, so they were turned down by {20 * math.log10(peak):.1f} dB")
    reading = ["-f", RAW, "-ar", str(RATE), "-ac", str(CHANNELS), "-i", url(sums_path)]
    done = run(*reading, "-af", f"volume={1 / max(peak, 1):.9f}", *PLAIN_SAMPLES, "-y", url(wav_path))
    if done.returncode:
        raise RenderError(f"the sounds cannot be mixed: ffmpeg {ending(done.returncode, done.stderr)}")
    sums_path.unlink()
    return wav_path


def _add_plays(excerpt: Excerpt, cues: Sequence[Cue], sums: BinaryIO, length: int) -> None:
    short = list(excerpt.pieces()) if excerpt.length <= PIECE else None  # which may be played hundreds of times
    for cue in cues:
        start, heard = round(cue.at * RATE), _heard(cue, length)
        if not heard:
            continue
        if heard.stop - start > excerpt.length:
            with contextlib.closing(excerpt.repeated(heard.start - start, heard.stop - start)) as pieces:
                _add(cue, pieces, heard.start, heard, sums)
        elif short:
            _add(cue, short, start, heard, sums)
        else:
            with contextlib.closing(excerpt.pieces()) as pieces:
                _add(cue, pieces, start, heard, sums)


def _heard(cue: Cue, length: int) -> range:
    """The samples of the mix in which it sounds."""
    start = round(cue.at * RATE)
    end = length if cue.loop else start + cue.excerpt.length
    opening = max([0, start, *(round(window.start * RATE) for window in cue.windows)])
    return range(opening, min([length, end, *(round(window.end * RATE) for window in cue.windows)]))


def _add(cue: Cue, pieces: Iterable[Array], reached: int, heard: range, sums: BinaryIO) -> None:
    """The pieces start at the mix's sample `reached`. Only what falls within `heard` is added."""
    for piece in pieces:
        first, stop = max(reached, heard.start), min(reached + len(piece), heard.stop)
        if first < stop:
            gain = _gain(cue, np.arange(first, stop), heard)
            total = read_samples(sums, first, stop - first) + piece[first - reached : stop - reached] * gain[:, None]
            sums.seek(first * SAMPLE_BYTES)
            sums.write(total.astype("<f4").tobytes())
        reached += len(piece)
        if reached >= heard.stop:
            return


def _gain(cue: Cue, places: Array, heard: range) -> Array:
    """At some of the mix's samples. A sound that the movie or its own scene cuts short fades there."""
    rising = (places - heard.start + 1) / max(cue.fade_in * RATE, 1)
    falling = (heard.stop - places) / max(cue.fade_out * RATE, 1)
    windows = math.prod(window.gain(places / RATE) for window in cue.windows)
    return np.asarray(cue.volume * np.minimum(rising, 1) * np.minimum(falling, 1) * windows)
