"""Samples the graph of a function: closely where it bends, and with a gap wherever it jumps or has no value."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fiddlehead.maths.geometry import Box

Floats = NDArray[np.float64]

FIRST_INTERVALS = 480
SPLIT = 0.4472  # off the middle, where a step or a wave could lie on the chord by symmetry
# Shares of the window's size.
TOLERANCE = 1e-4  # between the graph and a chord
LEAST_JUMP = 5e-4
NARROW, FINEST = 5e-5, 1e-13  # intervals: less than a pixel, and the least that is split
MOST_NARROW_SPLITS = 1000  # in a round; noise would double them each time
HEADROOM = 2  # heights of the window, into which all that lies above it is squeezed; and likewise below


def sample_graph(function: Callable[[float], float], low: float, high: float, window: Box) -> Floats:
    """Rows of x and y, in order of x. y is NaN in a gap, and is exact only within the window."""

    def heights(places: Floats) -> Floats:
        return _squeezed(np.array([function(x) for x in places.tolist()], float), window)

    x = np.linspace(low, high, FIRST_INTERVALS + 1)
    y, finest = heights(x), max(FINEST * (high - low), 4 * math.ulp(max(abs(low), abs(high))))
    errors = np.full(FIRST_INTERVALS, np.inf)  # for each interval, that of the chord which it was split from
    while len(chosen := _to_split(np.diff(x), errors, TOLERANCE * window.height, finest, NARROW * (high - low))):
        new_x = x[chosen] + SPLIT * (x[chosen + 1] - x[chosen])
        new_y = heights(new_x)
        found = _chord_errors(y[chosen], new_y, y[chosen + 1])
        errors[:] = 0
        errors[chosen] = found
        x, y, errors = (np.insert(old, chosen + 1, new) for old, new in ((x, new_x), (y, new_y), (errors, found)))
    jumps = np.flatnonzero((np.diff(x) <= finest) & (np.abs(np.diff(y)) > LEAST_JUMP * window.height))
    return np.column_stack([np.insert(x, jumps + 1, (x[jumps] + x[jumps + 1]) / 2), np.insert(y, jumps + 1, np.nan)])


def _to_split(widths: Floats, errors: Floats, tolerance: float, finest: float, narrow: float) -> NDArray[np.intp]:
    rough = (errors > tolerance) & (widths > finest)
    small = np.flatnonzero(rough & (widths < narrow))
    rough[small[np.argsort(-errors[small], kind="stable")[MOST_NARROW_SPLITS:]]] = False
    return np.flatnonzero(rough)


def _chord_errors(left: Floats, inner: Floats, right: Floats) -> Floats:
    """It is infinite at the edge of the function's domain, and nothing outside it."""
    missing = np.isnan([left, inner, right])
    errors = np.abs(inner - (left + SPLIT * (right - left)))
    return np.where(missing.all(0), 0, np.where(missing.any(0), np.inf, errors))


def _squeezed(y: Floats, window: Box) -> Floats:
    """So that a pole needs few samples, and sinks smoothly when the graph is mixed with another."""
    y = np.where(np.isfinite(y), y, np.nan)
    nearest, room = np.clip(y, window.y0, window.y1), HEADROOM * window.height
    with np.errstate(over="ignore"):
        return np.asarray(nearest + room * np.tanh((y - nearest) / room))
