"""Turning a word into lines."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fiddlehead_lsystems._grammar import PENS


class Lines(NamedTuple):
    """Lines of one length, in the order that the turtle draws them."""

    start: NDArray[np.complex128]
    end: NDArray[np.complex128]
    distance: NDArray[np.int64]  # how many lines lead from the root to each one's start
    step: float  # their length

    @property
    def longest_way(self) -> int:
        """The number of lines from the root to the farthest tip."""
        return int(self.distance.max()) + 1


class Parts(NamedTuple):
    """Equal parts of lines."""

    start: NDArray[np.complex128]
    stride: NDArray[np.complex128]  # from its start to its end
    distance: NDArray[np.int64]  # in parts


def cut_up(lines: Lines, cuts: int) -> Parts:
    """Each line as `cuts` parts."""
    stride = np.repeat((lines.end - lines.start) / cuts, cuts)
    place_in_line = np.tile(np.arange(cuts), len(lines.start))
    start = np.repeat(lines.start, cuts) + place_in_line * stride
    return Parts(start, stride, distance=np.repeat(lines.distance, cuts) * cuts + place_in_line)


@lru_cache(maxsize=8)
def walk(word: str, angle: float, heading: float) -> Lines:
    """The word's lines, centred on the origin and scaled so that their box's longer side is 2."""
    starts, ends, distances, stack = [], [], [], []
    # Turns are counted rather than summed, so that a million of them gather no rounding error.
    here, turns, sign, distance = 0j, 0, 1, 0
    for symbol in word:
        if symbol in PENS or symbol == "f":
            there = here + cmath.rect(sign, math.radians((heading + turns * angle) % 360))
            if symbol != "f":
                starts.append(here)
                ends.append(there)
                distances.append(distance)
                distance += 1
            here = there
        elif symbol == "+":
            turns += 1
        elif symbol == "-":
            turns -= 1
        elif symbol == "|":
            sign = -sign
        elif symbol == "[":
            stack.append((here, turns, sign, distance))
        elif symbol == "]":
            here, turns, sign, distance = stack.pop()

    points, step = np.array([starts, ends], dtype=np.complex128), 1.0
    if starts:
        low = complex(points.real.min(), points.imag.min())
        size = complex(points.real.max(), points.imag.max()) - low
        step = 2 / max(size.real, size.imag)
        points = (points - low - size / 2) * step
    start, end = points
    return Lines(start, end, np.array(distances, dtype=np.int64), step)
