"""Places beats by dynamic programming, after Ellis (2007), with a period that may change as it goes."""

import numpy as np

from fiddlehead.kernels import Array

TIGHTNESS = 400  # the cost of a gap, for each squared logarithm of its ratio to the period


def track(onsets: Array, periods: Array) -> Array:
    """The steps that best combine strong onsets with gaps of one period. Both arrays have a value for each step.

    score(t) = onsets(t) + max over gaps g of score(t − g) − TIGHTNESS × log²(g / period).
    No gap is under half a period, so the scores of that many steps can be found at once.
    """
    lead = round(2 * float(periods.max()))  # steps before the sound, from which any first beat can be reached
    scores, previous = np.zeros(lead + len(onsets)), np.empty(len(onsets), np.int32)
    first = 0
    while first < len(onsets):
        period = float(periods[first])
        gaps = np.arange(round(period / 2), round(2 * period) + 1)
        steps = np.arange(first, min(first + gaps[0], len(onsets)))
        options = scores[lead + steps[:, None] - gaps] - TIGHTNESS * np.log(gaps / period) ** 2
        scores[lead + steps], previous[steps] = onsets[steps] + options.max(1), steps - gaps[options.argmax(1)]
        first += len(steps)
    ending = scores[lead:][-round(float(periods[-1])) :]
    beats = [len(onsets) - len(ending) + int(ending.argmax())]
    while previous[beats[-1]] >= 0:
        beats.append(int(previous[beats[-1]]))
    return np.array(beats[::-1])
