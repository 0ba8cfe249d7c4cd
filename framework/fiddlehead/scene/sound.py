"""A sound on the timeline, as a script asks for it and listens to it."""

import functools
import math
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from fiddlehead import values
from fiddlehead.errors import FiddleheadError
from fiddlehead.evaluate.film import Film
from fiddlehead.kernels import Array
from fiddlehead.media.sound import listening
from fiddlehead.media.sound.listening import STEPS
from fiddlehead.media.sound.mixing import Cue
from fiddlehead.media.sound.recording import RATE, Recording
from fiddlehead.media.sound.recurrence import Recurrence
from fiddlehead.media.sound.rhythm.features import features
from fiddlehead.media.sound.rhythm.fitting import fit
from fiddlehead.params.parameter import param
from fiddlehead.scene.rhythm import LOOP_CONTEXT, Rhythm

ATTACK, RELEASE = 0.02, 0.2  # seconds
PULSE_TAIL = 8  # releases, after which a beat's pulse is too faint to count
SETTLED = 2.0  # seconds into a loop, after which its levels and beats do not depend on how it began
LONGEST_SETTLING = 600  # seconds, for the envelope of a loop's level
SHORTEST = 0.001  # seconds that a sound can be trimmed to
OVERRUN = 0.05  # seconds by which a trim may pass the end, since players round a file's length

_AT = param(ge=-1e6, le=1e6).bound("at", float)
_START = param(ge=0, le=1e6).bound("start", float)
_DURATION = param(ge=SHORTEST, le=1e6).bound("duration", float | None)
_LOOP = param().bound("loop", bool)
_VOLUME = param(ge=0, le=100).bound("volume", float)
_RATE = param(ge=1000, le=768_000).bound("rate", int)


def read_cue(
    source: Any,
    rate: int,
    earlier: Sequence[Cue],
    at: float,
    start: float,
    duration: float | None,
    loop: bool,
    volume: float,
    fade_in: float,
    fade_out: float,
) -> Cue:
    """From the arguments of `scene.sound`. A file that an earlier cue plays is not measured again."""
    at, rate, loop, volume = _AT.read(at), _RATE.read(rate), _LOOP.read(loop), _VOLUME.read(volume)
    start, duration = _START.read(start), _DURATION.read(duration)
    fade_in, fade_out = values.seconds("fade_in", fade_in), values.seconds("fade_out", fade_out)
    path = values.file_path(source).resolve() if isinstance(source, str | os.PathLike) else None
    recording = next((cue.recording for cue in earlier if cue.recording.is_of(path)), None) or Recording(source, rate)
    return Cue(recording, at, volume, fade_in, fade_out, _trim(recording, start, duration), loop)


def _trim(recording: Recording, start: float, duration: float | None) -> range:
    first, whole = round(start * RATE), recording.length / RATE
    if first >= recording.length:
        raise FiddleheadError(f"start={start:g} is not before the end of {recording.name}, at {whole:g} s")
    if duration is None:
        return range(first, recording.length)
    if start + duration > whole + OVERRUN:
        raise FiddleheadError(
            f"duration={duration:g} is more than the {whole - start:g} s of {recording.name} after start={start:g};"
            " leave it out to play to the end, and add loop=True to repeat it until the scene ends"
        )
    return range(first, min(first + round(duration * RATE), recording.length))


class Sound:
    """What `scene.sound` returns. Its functions take the scene's time, and give 0 to 1, for `scene.drive`.

    `attack` and `release` are the seconds that a value takes to go most of the way up, and down.

    >>> import numpy as np
    >>> scene = fh.Scene()
    >>> hum = scene.sound(np.sin(np.arange(44_100) * 2 * np.pi * 60 / 44_100), at=1)
    >>> hum.duration, hum.level(0.5), round(hum.band(20, 150)(1.5), 1)
    (1.0, 0.0, 1.0)
    """

    def __init__(self, cue: Cue, film: Film) -> None:
        self._cue, self._film = cue, film
        self._levels = functools.cache(self._new_levels)
        self._envelope = functools.cache(self._new_envelope)

    def __repr__(self) -> str:
        return f"<sound: {self._cue.recording.name} at {self._cue.at:g} s>"

    @property
    def duration(self) -> float:
        """Its length in seconds, as trimmed; for a loop, the length of one pass."""
        return self._cue.duration

    @property
    def beats(self) -> tuple[float, ...]:
        """The scene's times at which it has a strong onset. For a loop, they reach as far as the scene does so far."""
        return self._onsets.between(0, self._end())

    @functools.cached_property
    def rhythm(self) -> Rhythm:
        """Its tempo, with a regular beat and bars."""
        return Rhythm(fit(features(self._pieces(LOOP_CONTEXT)), self.duration), self._cue, self._end)

    def level(self, t: float, attack: float = ATTACK, release: float = RELEASE) -> float:
        """How loud it is at a time; 1 at its loudest."""
        return self.band(0, RATE, attack, release)(t)

    def band(
        self, low: float, high: float, attack: float = ATTACK, release: float = RELEASE
    ) -> Callable[[float], float]:
        """A function like `level`, for the frequencies between two, in hertz."""
        low, high = (values.named("band", values.number, each) for each in (low, high))
        if not 0 <= low < min(high, RATE / 2):
            raise FiddleheadError(
                f"band({low:g}, {high:g}) must go from a lower frequency to a higher, within 0 to {RATE // 2:,}"
            )
        attack, release = values.seconds("attack", attack), values.seconds("release", release)

        def level(t: float) -> float:
            cyclic = self._is_the_loop()
            time = values.named("t", values.number, t) - self._cue.at
            if self._cue.loop:
                settled = _settling(attack, release)
                time = settled + (time - settled) % self.duration if cyclic or time > settled else time
                cyclic = False
            envelope, place = self._envelope(low, high, attack, release, cyclic), time * STEPS
            if cyclic:
                place = place / (self._film.duration * STEPS) % 1 * len(envelope)
            return _between(envelope, place, release, cyclic)

        return level

    def pulse(self, t: float, attack: float = ATTACK, release: float = RELEASE) -> float:
        """It rises to 1 at each beat, and then dies away."""
        t = values.named("t", values.number, t)
        attack, release = values.seconds("attack", attack), values.seconds("release", release)
        laps = (-self._film.duration, 0, self._film.duration) if self._is_the_loop() else (0,)
        return max(_pulse(self._onsets, t + lap, attack, release) for lap in laps)

    def _is_the_loop(self) -> bool:
        """Whether a whole number of its passes just fill a looping scene, so that its end leads into its start."""
        if not self._film.loop or self._cue.at:
            return False
        passes = max(1, round(self._film.duration / self.duration)) if self._cue.loop else 1
        return abs(self._film.duration - passes * self.duration) < 1 / self._film.fps

    def _end(self) -> float:
        """When it stops. A loop stops where the scene does so far, but not within its first pass."""
        return max(self._film.duration if self._cue.loop else -math.inf, self._cue.at + self.duration)

    def _pieces(self, context: float) -> Iterable[Array]:
        """What is listened to. For a loop, that is one pass with some seconds of the loop to either side."""
        excerpt = self._cue.excerpt
        return excerpt.repeated(0, excerpt.length + round(2 * context * RATE)) if self._cue.loop else excerpt.pieces()

    @functools.cached_property
    def _onsets(self) -> Recurrence:
        times = listening.beats(self._pieces(SETTLED))
        if self._cue.loop:
            return Recurrence.of_loop(times, SETTLED, self.duration).shifted(self._cue.at).since(0)
        return Recurrence(tuple(times[times < self.duration].tolist())).shifted(self._cue.at).since(0)

    def _new_levels(self, low: float, high: float) -> Array:
        return listening.levels(self._pieces(SETTLED), low, high)

    def _new_envelope(self, low: float, high: float, attack: float, release: float, cyclic: bool) -> Array:
        levels = self._levels(low, high)
        if self._cue.loop:
            steps = np.arange(math.ceil((_settling(attack, release) + self.duration) * STEPS) + 2.0)
            steps = np.minimum(steps, SETTLED * STEPS + (steps - SETTLED * STEPS) % (self.duration * STEPS))
            levels = np.array([np.interp(steps, np.arange(len(row)), row) for row in levels])
        band, whole = levels[:, : max(1, round(self.duration * STEPS)) if cyclic else None]
        return listening.envelope(band, whole, attack, release, cyclic)


def _settling(attack: float, release: float) -> float:
    """The seconds after which a loop's envelope is the same in every pass."""
    return min(SETTLED + PULSE_TAIL * max(attack, release), LONGEST_SETTLING)


def _between(envelope: Array, place: float, release: float, cyclic: bool) -> float:
    step, last = math.floor(place), len(envelope) - 1
    if step < -1:
        return 0.0
    if step >= last and not cyclic:
        return float(envelope[last]) * math.exp((last - place) / STEPS / release) if release else 0.0
    here = envelope[step % len(envelope)] if step >= 0 else 0.0
    return float(here + (envelope[(step + 1) % len(envelope)] - here) * (place - step))


def _pulse(beats: Recurrence, time: float, attack: float, release: float) -> float:
    passed = beats.passed(time)
    since, until = time - beats.time(passed - 1), beats.time(passed) - time
    dying = math.exp(-since / release) if since < PULSE_TAIL * release else float(since == 0)
    return max(dying, math.cos(math.pi / 2 * until / attack) ** 2 if until < attack else 0.0)
