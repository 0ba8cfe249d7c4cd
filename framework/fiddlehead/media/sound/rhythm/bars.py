"""Groups beats into bars of three or four. A bar tends to start with a new chord and a bass note."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fiddlehead.kernels import Array
from fiddlehead.media.sound.rhythm.features import CHROMA_STEPS, TINY, Features, chord_changes

BASS_WEIGHT, ACCENT_WEIGHT = 0.5, -0.25  # beside a change of chord. The loudest beats are often the snare's, 2 and 4.
CHORD_BEATS = (1, 2)  # the spans that are compared before and after a beat
ONSET_REACH = 3  # steps from a beat, within which an onset belongs to it
LEAST_CHORD_CHANGE, LEAST_ACCENT = 0.01, 0.1  # smaller variations are noise, and are not magnified
OUTLIER = 2.5  # standard deviations
ODD_BAR_COST = 8.0  # in standard deviations of the evidence
FIRST_BEAT_BONUS = 1.0  # with no other evidence, a bar starts on the first beat
THREE_MARGIN = 0.05  # by which the beats must repeat better in threes than in fours


def downbeats(heard: Features, beats: Array) -> Array:
    """Whether each of the beats, which are in steps, starts a bar."""
    edges = np.minimum(np.append(beats, 2 * beats[-1] - beats[-2]) // CHROMA_STEPS + 1, len(heard.chroma))
    changes = np.mean([chord_changes(heard.chroma, edges, span) for span in CHORD_BEATS], axis=0)
    changes[[0, -1]] = np.median(changes)  # from silence, and into the click of a sound that is cut off
    chords = _standardised(changes, LEAST_CHORD_CHANGE)
    bass, accents = (_accents(onsets, beats) for onsets in (heard.bass_onsets, heard.onsets))
    evidence = chords + BASS_WEIGHT * bass + ACCENT_WEIGHT * accents
    patterns = np.column_stack([chords, bass, accents])
    in_threes, in_fours = (_repetition(patterns, meter) for meter in (3, 4))
    evidence[0] = FIRST_BEAT_BONUS
    return np.asarray(_places(evidence, 3 if in_threes > in_fours + THREE_MARGIN else 4) == 0)


def _accents(onsets: Array, beats: Array) -> Array:
    strengths = sliding_window_view(np.pad(onsets, ONSET_REACH), 2 * ONSET_REACH + 1)[beats].sum(1)
    return _standardised(strengths / (strengths.mean() + TINY), LEAST_ACCENT)


def _standardised(series: Array, least_deviation: float) -> Array:
    return np.asarray(((series - series.mean()) / max(series.std(), least_deviation)).clip(-OUTLIER, OUTLIER))


def _repetition(patterns: Array, meter: int) -> float:
    """How alike the beats are that lie one bar or two apart."""
    lags = [lag for lag in (meter, 2 * meter) if lag < len(patterns)]
    return sum(float((patterns[lag:] * patterns[:-lag]).mean()) for lag in lags) / max(len(lags), 1)


def _places(evidence: Array, meter: int) -> Array:
    """Each beat's place in its bar, by the Viterbi algorithm. At a cost, a bar may be a beat or two long or short."""
    costs = ODD_BAR_COST * (1 - np.roll(np.eye(meter), 1, axis=0))
    totals, origins = np.zeros(meter), np.empty((len(evidence), meter), int)
    costs[0, 0] = np.inf  # no bar has only one beat
    for number, each in enumerate(evidence):
        options = totals - costs
        origins[number], totals = options.argmax(1), options.max(1)
        totals[0] += each
    places = [int(totals.argmax())]
    for row in origins[:0:-1]:
        places.append(int(row[places[-1]]))
    return np.array(places[::-1])
