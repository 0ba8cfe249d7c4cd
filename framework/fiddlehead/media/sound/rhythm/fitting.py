"""From a sound's features to its beats and bars, or to the finding that it has no tempo."""

import math
from typing import NamedTuple

import numpy as np

from fiddlehead.kernels import Array
from fiddlehead.media.sound.listening import STEPS
from fiddlehead.media.sound.rhythm import tempo
from fiddlehead.media.sound.rhythm.bars import downbeats
from fiddlehead.media.sound.rhythm.features import CHROMA_STEPS, TINY, Features, chord_changes
from fiddlehead.media.sound.rhythm.tracking import track

BLUR_STEPS, TREND_STEPS, CONTEXT_STEPS = 7, STEPS, 6 * STEPS
CHORD_WEIGHT, CHORD_ROWS = 1.2, 3  # chords change on the beat, even where the off-beats are struck harder
LEAST_CHORD_CHANGE = 0.003
RIPPLE = 0.01  # of the loudness; onsets that vary less are not magnified
SILENCE = 0.02  # of the greatest loudness
FEWEST_BEATS = 4
FAINT_BEAT = 0.5  # standard deviations; beats at either end with a weaker onset are dropped
LEAST_CLARITY, CHANCE_CLARITY = 0.1, 0.3  # the second is what chance adds in one second; it falls as the square root
SHORT_LOOP, LOOP_CLARITY = 6, 0.15  # a loop of fewer seconds gains so much by repeating, whatever it holds
LEAST_ATTACK, STRUCK_SHARE = 0.005, 0.25  # of the loudness; and of the beats, which must have such an attack
CUT_STEPS = 4  # within which the sound's start is heard as an onset
EVENING_BEATS = 7  # over which the beats' rounding to steps is averaged out
STEADY = 0.1  # a gap that is within this share of the median counts towards the tempo


class Grid(NamedTuple):
    """In the sound's seconds."""

    beats: Array
    bars: Array

    @property
    def bpm(self) -> float:
        gaps = np.diff(self.beats)
        typical = np.quantile(gaps, 0.5, method="lower")
        return 60 / float(gaps[np.abs(gaps / typical - 1) < STEADY].mean())


def fit(heard: Features, duration: float) -> Grid | None:
    """None if no tempo stands out. The duration is that of one pass, if a loop was heard."""
    loudness = np.maximum(_smoothed(heard.loudness, CONTEXT_STEPS), SILENCE * heard.loudness.max()) + TINY
    onsets = _normalised(_smoothed(_uncut(heard.onsets + heard.bass_onsets), BLUR_STEPS), RIPPLE * loudness)
    found = tempo.tempo(onsets)
    chords = chord_changes(heard.chroma, np.arange(len(heard.chroma) + 1), CHORD_ROWS)
    chords = _normalised(_stretched(chords, CHROMA_STEPS, len(onsets)), LEAST_CHORD_CHANGE)
    beats = track(onsets + CHORD_WEIGHT * chords, _stretched(found.periods, tempo.HOP, len(onsets)))
    strong = np.flatnonzero(onsets[beats] > FAINT_BEAT)
    if len(strong) < FEWEST_BEATS:
        return None
    beats = beats[strong[0] : strong[-1] + 1]
    if not ((strong - strong[0]) % 2).any():  # a slow pulse with nothing between, which the preference has doubled
        beats = beats[::2]
    attacks = _smoothed(heard.attacks, BLUR_STEPS) / loudness
    if np.mean(attacks[beats[1:-1]] > LEAST_ATTACK) < STRUCK_SHARE or not _is_clear(found, beats, duration):
        return None
    times = _evened(beats) / STEPS
    return Grid(times, times[downbeats(heard, beats)])


def _is_clear(found: tempo.Tempo, beats: Array, duration: float) -> bool:
    """Whether the onsets recur more than they would by chance. A loop's further passes are no further evidence."""
    clarity = found.clarity[beats[0] // tempo.HOP : beats[-1] // tempo.HOP + 1].mean()
    seconds = (beats[-1] - beats[0]) / STEPS
    chance = CHANCE_CLARITY / math.sqrt(max(min(seconds, duration), 1))
    is_short_loop = duration < min(seconds, SHORT_LOOP)
    return bool(clarity >= LEAST_CLARITY + chance + LOOP_CLARITY * is_short_loop)


def _uncut(onsets: Array) -> Array:
    """A sound that starts at once has its greatest onset there, on a beat or not. That is made like those after it."""
    usual = onsets[CUT_STEPS:CONTEXT_STEPS].max(initial=0)
    return np.concatenate([np.minimum(onsets[:CUT_STEPS], usual), onsets[CUT_STEPS:]])


def _evened(beats: Array) -> Array:
    """Each moves by at most a step towards where its neighbours put it, so that a count of beats rises smoothly."""
    reach = EVENING_BEATS // 2
    expected = _smoothed(np.pad(beats, reach, "reflect", reflect_type="odd"), EVENING_BEATS)[reach:-reach]
    return np.asarray(beats + (expected - beats).clip(-1, 1)).round(6)


def _stretched(series: Array, hop: int, steps: int) -> Array:
    return np.asarray(np.interp(np.arange(steps), np.arange(len(series)) * hop, series))


def _normalised(series: Array, least_deviation: Array | float) -> Array:
    """Less its trend, and in standard deviations of what is nearby, so that a quiet passage counts too."""
    series = series - _smoothed(series, TREND_STEPS)
    return np.asarray(series / np.sqrt(_smoothed(series**2, CONTEXT_STEPS) + least_deviation**2))


def _smoothed(series: Array, steps: int) -> Array:
    reach = steps // 2
    window = np.hanning(2 * reach + 1)
    return np.convolve(np.pad(series, reach), window / window.sum(), "valid")
