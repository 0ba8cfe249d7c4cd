"""The beat's period as it drifts: the best path through the autocorrelations of overlapping windows."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiddlehead.kernels import Array
from fiddlehead.media.sound.listening import STEPS
from fiddlehead.media.sound.rhythm.features import TINY

SLOWEST, FASTEST, TEMPOS = 40, 240, 240  # beats in a minute, and how many are tried
USUAL, SPREAD = 120, 1.0  # the tempo that listeners prefer, and the preference's standard deviation in octaves
WINDOW, HOP = 12 * STEPS, STEPS
MULTIPLES = (1, 2, 3, 4)  # of a period, at which a beat recurs
DRIFT_COST = 3.0  # for each octave that the tempo moves
BATCH = 256  # windows, which bounds the memory

PERIODS = 60 * STEPS / np.geomspace(SLOWEST, FASTEST, TEMPOS)


class Tempo(NamedTuple):
    """One value for each HOP."""

    periods: Array  # in steps
    clarity: Array  # the correlation of the onsets with themselves, some beats later


def tempo(onsets: Array) -> Tempo:
    clarity = _tempogram(onsets)
    preference = np.exp(-0.5 * (np.log2(60 * STEPS / USUAL / PERIODS) / SPREAD) ** 2)
    path = _best_path(clarity * preference.astype(np.float32))
    return Tempo(PERIODS[path], clarity[np.arange(len(path)), path])


def _tempogram(onsets: Array) -> Array:
    """For each window and period, the mean autocorrelation at the period's multiples."""
    lags = np.arange(WINDOW)
    comb = sum((1 - np.abs(lags[:, None] - multiple * PERIODS)).clip(0) for multiple in MULTIPLES) / len(MULTIPLES)
    windows, rows = sliding_window_view(np.pad(onsets, WINDOW // 2), WINDOW)[::HOP], []
    for first in range(0, len(windows), BATCH):
        spectra = np.fft.rfft(windows[first : first + BATCH] * np.hanning(WINDOW), 2 * WINDOW)
        correlations = np.fft.irfft(np.abs(spectra) ** 2)[:, :WINDOW]
        rows.append((correlations @ comb / (correlations[:, :1] + TINY)).astype(np.float32))
    return np.concatenate(rows)


def _best_path(scores: Array) -> Array:
    """The Viterbi algorithm."""
    octaves = np.log2(PERIODS)
    costs = DRIFT_COST * np.abs(octaves[:, None] - octaves)
    totals, origins = np.zeros(TEMPOS), np.empty(scores.shape, np.int16)
    for number, row in enumerate(scores):
        options = totals - costs
        origins[number] = options.argmax(1)
        totals = row + options[np.arange(TEMPOS), origins[number]]
    path = [int(totals.argmax())]
    for row in origins[:0:-1]:
        path.append(int(row[path[-1]]))
    return np.array(path[::-1])
