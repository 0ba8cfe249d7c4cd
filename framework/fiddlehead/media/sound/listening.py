"""What can be heard in a recording, a hundred times a second: the level in a band, and the beats."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiddlehead.kernels import Array
from fiddlehead.media.sound.recording import RATE

STEPS = 100  # in a second
HOP = RATE // STEPS
LEVEL_WINDOW = 2048  # samples, which tell apart frequencies 23 Hz from each other
FAINTEST_BAND = 0.03  # of the whole sound's peak; a band that never gets louder is not raised to fill its range

BEAT_WINDOW = 1024
BEAT_BANDS = (0, 120, 250, 500, 1000, 2000, 4000, 8000)  # their lowest frequencies
BEAT_GAP = 0.12  # seconds; of two onsets that are nearer, the weaker is no beat
BEAT_CONTEXT, BEAT_SHARE = 1.5, 0.45  # a beat has this share of the strength of the strongest within so many seconds
FAINTEST_BEAT = 0.03  # of the strongest of all
LEAST_RISE = 0.1  # of the level that a beat brings; a steady or a swelling sound has none
# The notes of a held chord interfere, so its bands ripple. A beat rises clear of the ripple just before it.
RIPPLE_STEPS, RIPPLE_MARGIN, RIPPLE_RISES = 8, 1.2, 2
ONSET_STEPS = 2  # to either side of its steepest rise, since the window reaches that far


def _spectra(pieces: Iterable[Array], window: int) -> Iterator[Array]:
    """Rows of power by frequency. Row n's window is centred on step n. The sides are apart, lest they cancel."""
    taper, waiting = np.hanning(window).astype(np.float32), np.zeros((window // 2, 2), np.float32)

    def padded() -> Iterator[Array]:
        yield from pieces
        yield np.zeros((window // 2 + HOP, 2), np.float32)

    for piece in padded():
        waiting = np.concatenate([waiting, piece])
        if len(waiting) >= window:
            spectra = np.fft.rfft(sliding_window_view(waiting, window, axis=0)[::HOP] * taper)
            yield (spectra.real**2 + spectra.imag**2).sum(1)
            waiting = waiting[len(spectra) * HOP :]


def levels(pieces: Iterable[Array], low: float, high: float) -> Array:
    """Two rows: the amplitude between two frequencies, and that of the whole."""
    spacing = RATE / LEVEL_WINDOW
    middles = np.fft.rfftfreq(LEVEL_WINDOW, 1 / RATE)
    shares = (np.minimum(high, middles + spacing / 2) - np.maximum(low, middles - spacing / 2)).clip(0) / spacing
    weights = np.column_stack([shares, np.ones_like(shares)]).astype(np.float32)
    return np.asarray(np.sqrt(np.concatenate([power @ weights for power in _spectra(pieces, LEVEL_WINDOW)]).T))


def envelope(band: Array, whole: Array, attack: float, release: float, cyclic: bool) -> Array:
    """A band's level from 0 to 1. It goes 63% of the way up in the attack's time, and down in the release's."""
    rise, fall = (-math.expm1(-1 / (seconds * STEPS)) if seconds else 1.0 for seconds in (attack, release))
    followed, level = np.empty(len(band)), 0.0
    for _ in range(2 if cyclic else 1):  # the second time round, it starts from where it ends
        for step, target in enumerate(band.tolist()):
            followed[step] = level = level + (target - level) * (rise if target > level else fall)
    return followed / max(followed.max(), FAINTEST_BAND * float(whole.max()), 1e-30)


def beats(pieces: Iterable[Array]) -> Array:
    """In seconds: the onsets that stand out from those around them. An onset is a sudden rise, summed over bands."""
    firsts = np.searchsorted(np.fft.rfftfreq(BEAT_WINDOW, 1 / RATE), BEAT_BANDS)
    bands = np.sqrt(np.concatenate([np.add.reduceat(power, firsts, 1) for power in _spectra(pieces, BEAT_WINDOW)]))
    before = _greatest_near(np.vstack([np.zeros_like(bands[:2]), bands[:-1]]), 1, 0)[1:]  # a low note's level ripples
    rises = (bands - before).clip(0)
    strength = rises.sum(1)
    gap, context = round(BEAT_GAP * STEPS), round(BEAT_CONTEXT * STEPS)
    total = np.linalg.norm(bands, axis=1)
    is_beat = (strength == _greatest_near(strength, gap, gap)) & (strength > FAINTEST_BEAT * strength.max())
    is_beat &= strength >= BEAT_SHARE * _greatest_near(strength, context, context)
    is_beat &= (strength > LEAST_RISE * total) & (_greatest_near(total, 0, 1) > np.linalg.norm(before, axis=1))
    ripple = RIPPLE_MARGIN * _greatest_past(bands, ONSET_STEPS) + RIPPLE_RISES * _greatest_past(rises, 2 * ONSET_STEPS)
    is_beat &= (_greatest_near(bands, 0, ONSET_STEPS) - ripple).clip(0).sum(1) > LEAST_RISE * total
    is_beat[max(1, len(bands) - 2 * ONSET_STEPS) :] = False  # the click of a sound that is cut off
    steps = np.flatnonzero(is_beat)
    return np.asarray(steps[np.diff(steps, prepend=-gap - 1) > gap] / STEPS)


def _greatest_past(bands: Array, ago: int) -> Array:
    """For each step, the greatest within RIPPLE_STEPS that end so many steps earlier."""
    return _greatest_near(np.pad(bands, [(ago, 0), (0, 0)]), RIPPLE_STEPS - 1, 0)[: len(bands)]


def _greatest_near(series: Array, before: int, after: int) -> Array:
    padded = np.pad(series, [(before, after), *[(0, 0)] * (series.ndim - 1)])
    return np.asarray(sliding_window_view(padded, before + after + 1, axis=0).max(-1))
