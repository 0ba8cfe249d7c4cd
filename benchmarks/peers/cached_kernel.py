"""The least that any program built on numba takes: import it, and run one kernel that is on disk."""

import numba
import numpy as np


@numba.njit(cache=True)
def total(values):
    result = 0.0
    for value in values:
        result += value
    return result


total(np.ones(3))
