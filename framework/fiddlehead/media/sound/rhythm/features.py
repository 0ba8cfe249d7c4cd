"""What a rhythm is fitted to: a sound's onsets and its harmony, measured in one reading."""

import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiddlehead.kernels import Array
from fiddlehead.media.sound.listening import HOP
from fiddlehead.media.sound.recording import CHANNELS, RATE

THINNING = 3  # samples that are summed into one. What aliases is cymbals, whose onsets are as useful lower down.
THIN_RATE, THIN_HOP = RATE // THINNING, HOP // THINNING
ONSET_WINDOW, CHROMA_WINDOW = 512, 4096  # thinned samples: 32 and 256 ms
CHROMA_STEPS = 10  # between two rows of chroma
BAND_EDGES = np.unique(np.geomspace(1, ONSET_WINDOW / 2, 48).round().astype(int))[:-1]  # in bins of 31 Hz
BASS_BANDS = 4  # up to 140 Hz
COMPRESSION = 0.25  # an exponent on power. Unlike a logarithm it needs no floor, so the volume does not matter.
MASKED = 1e-5  # of a step's power; a band that is fainter is not heard
# A rise is counted from the greatest of some earlier steps, since a low note's level ripples. An attack must also
# clear a longer past by a margin, which the throbbing of a held chord does not.
RISE_AGO, ATTACK_AGO, ATTACK_MARGIN = range(2, 5), range(3, 15), 1.15
LOWEST_NOTE, HIGHEST_NOTE = 55, 2000  # hertz
PITCH_CLASSES, CONCERT_A = 12, 440
TINY = 1e-30  # added to a divisor that silence makes 0


class Features(NamedTuple):
    """One value for each step; and a row of chroma for each CHROMA_STEPS."""

    onsets: Array  # the spectral flux: the sum of the bands' rises
    bass_onsets: Array
    attacks: Array  # like the onsets, but only what is struck
    loudness: Array  # the sum of the bands
    chroma: Array  # the strength of each of the twelve pitch classes


def features(pieces: Iterable[Array]) -> Features:
    rows, chroma, pitch_classes = [], [], _pitch_classes()
    past = np.zeros((max(ATTACK_AGO), len(BAND_EDGES)), np.float32)
    margin = (CHROMA_WINDOW - ONSET_WINDOW) // 2
    for block in _blocks(_thinned(pieces)):
        notes = np.sqrt(_power(block, CHROMA_WINDOW, CHROMA_STEPS * THIN_HOP))
        chroma.append(np.einsum("tf,cf->tc", notes, pitch_classes))  # with @, BLAS's threads would spin between blocks
        power = np.add.reduceat(_power(block[:, margin:-margin], ONSET_WINDOW, THIN_HOP), BAND_EDGES, 1)
        bands = np.concatenate([past, (power + MASKED * power.sum(1, keepdims=True)) ** COMPRESSION])
        now, past = bands[len(past) :], bands[-len(past) :]
        rises = (now - _greatest(bands, RISE_AGO, len(now))).clip(0)
        attacks = (now - ATTACK_MARGIN * _greatest(bands, ATTACK_AGO, len(now))).clip(0)
        rows.append([rises.sum(1), rises[:, :BASS_BANDS].sum(1), attacks.sum(1), now.sum(1)])
    onsets, bass_onsets, attacks, loudness = np.concatenate(rows, axis=1)
    return Features(onsets, bass_onsets, attacks, loudness, np.concatenate(chroma))


def chord_changes(chroma: Array, edges: Array, span: int) -> Array:
    """The rows are cut into stretches at the edges. At the start of each, the cosine distance between the chroma of
    so many stretches before and after."""
    sums = np.cumsum(np.pad(chroma, [(1, 0), (0, 0)]), axis=0, dtype=float)[edges]
    numbers = np.arange(len(sums) - 1)
    before = sums[numbers] - sums[np.maximum(numbers - span, 0)]
    after = sums[np.minimum(numbers + span, len(sums) - 1)] - sums[numbers]
    norms = np.linalg.norm(before, axis=1) * np.linalg.norm(after, axis=1)
    return np.asarray((norms - (before * after).sum(1)) / (norms + TINY))


def _greatest(bands: Array, agos: range, count: int) -> Array:
    """For each of the last rows, the greatest of those that lie so many before it."""
    return np.asarray(functools.reduce(np.maximum, (bands[-count - ago : -ago] for ago in agos)))


def _thinned(pieces: Iterable[Array]) -> Iterator[Array]:
    """A row for each side; they are kept apart, lest they cancel. Silence follows, to fill the last window."""
    waiting = np.zeros((0, CHANNELS), np.float32)
    for piece in pieces:
        waiting = np.concatenate([waiting, piece])
        whole = len(waiting) - len(waiting) % THINNING
        yield np.add.reduce([waiting[first:whole:THINNING].T for first in range(THINNING)])
        waiting = waiting[whole:]
    yield np.zeros((CHANNELS, CHROMA_WINDOW // 2 + CHROMA_STEPS * THIN_HOP), np.float32)


def _blocks(pieces: Iterable[Array]) -> Iterator[Array]:
    """Stretches that overlap. Each holds the longer windows of a whole number of CHROMA_STEPS."""
    waiting, stride = np.zeros((CHANNELS, CHROMA_WINDOW // 2), np.float32), CHROMA_STEPS * THIN_HOP
    overlap = CHROMA_WINDOW - THIN_HOP
    for piece in pieces:
        waiting = np.concatenate([waiting, piece], axis=1)
        if (length := (waiting.shape[1] - overlap) // stride * stride) > 0:
            yield waiting[:, : length + overlap]
            waiting = waiting[:, length:]


def _power(block: Array, window: int, hop: int) -> Array:
    windows = sliding_window_view(block, window, axis=1)[:, ::hop] * np.hanning(window).astype(np.float32)
    spectra = np.fft.rfft(windows, norm="ortho")  # unscaled, numpy would work in float64, and take six times as long
    return np.asarray((spectra.real**2 + spectra.imag**2).sum(0))


def _pitch_classes() -> Array:
    """For each pitch class, the weight of each frequency. Each octave counts about as much as another."""
    frequencies = np.fft.rfftfreq(CHROMA_WINDOW, 1 / THIN_RATE).clip(1)
    classes = np.round(PITCH_CLASSES * np.log2(frequencies / CONCERT_A)) % PITCH_CLASSES
    weights = ((frequencies >= LOWEST_NOTE) & (frequencies <= HIGHEST_NOTE)) / np.sqrt(frequencies)
    return np.asarray((classes == np.arange(PITCH_CLASSES)[:, None]) * weights, np.float32)
