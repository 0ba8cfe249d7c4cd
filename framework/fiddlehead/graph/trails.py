"""The earlier times that a trail shows. They lie on a fixed grid, so that one frame's drawings serve the next."""

import math
from collections.abc import Iterator
from typing import NamedTuple


class Pace(NamedTuple):
    step: float  # seconds
    most: int  # steps; a longer trail takes longer ones


FINE = Pace(step=1 / 240, most=480)  # for shapes, which are quick to draw, and often small and fast
COARSE = Pace(step=1 / 60, most=60)


class Echo(NamedTuple):
    time: float
    opacity: float


def echoes(time: float, seconds: float, pace: Pace, loop_length: float | None) -> Iterator[Echo]:
    """From the latest back. In a loop, the start trails the end."""
    step = pace.step * 2 ** max(0, math.ceil(math.log2(seconds / (pace.step * pace.most))))
    for number in range(math.ceil(time / step) - 1, math.floor((time - seconds) / step), -1):
        then = round(number * step % loop_length if loop_length else number * step, 12)
        if then >= 0:
            yield Echo(then, round((1 - (time - number * step) / seconds) ** 2, 6))
