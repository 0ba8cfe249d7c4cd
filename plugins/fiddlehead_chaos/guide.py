"""The teaching view: the labelled polygon, and the game's latest jumps."""

import math
from collections.abc import Sequence

import numpy as np

import fiddlehead as fh
from fiddlehead_chaos.rules import Array

SLOW_JUMPS = 10  # shown one at a time, before the game speeds up
SLOW_SHARE = 0.5  # of the growth's time
FOLLOWED = 400  # points; by this many, the jumps have faded out
MARGIN = 0.11  # for the labels, as a share of the polygon's size


def paced(total: int, fraction: float) -> float:
    """The number of jumps made, a fraction of the way through a lesson."""
    slow = min(SLOW_JUMPS, total)
    if fraction <= SLOW_SHARE:
        return 1 + (slow - 1) * fraction / SLOW_SHARE
    return float(slow * (total / slow) ** (((fraction - SLOW_SHARE) / (1 - SLOW_SHARE)) ** 1.6))


def draw_polygon(canvas: fh.Canvas, vertices: Array, labels: Sequence[str], colors: Array) -> None:
    box = fh.Box.around(vertices)
    size, middle = max(box.width, box.height), vertices.mean()
    canvas.path(vertices, stroke="#8896b880", stroke_width=2, closed=True)
    for vertex, label, color in zip(vertices, labels, colors, strict=True):
        outward = (vertex - middle) / (abs(vertex - middle) or 1)
        canvas.circle(vertex, 0.013 * size, fill=color)
        canvas.text(label, vertex + 0.064 * size * outward, size=0.05 * size, fill=color)


def draw_jumps(canvas: fh.Canvas, path: Array, target: complex, color: Array, part: float, size: float) -> None:
    """`path` ends with the point that the jump under way will reach; it has gone `part` of the way."""
    strength = min(1.0, math.log(FOLLOWED / len(path)) / math.log(FOLLOWED / (2 * SLOW_JUMPS)))
    if strength <= 0:
        return
    aim, flight = min(1.0, part / 0.3), min(1.0, max(0.0, (part - 0.3) / 0.55))
    here = path[-2] + (path[-1] - path[-2]) * flight * flight * (3 - 2 * flight)
    for age in range(1, min(6, len(path) - 1)):
        canvas.path(
            path[-age - 2 : -age],
            stroke=(0.8, 0.85, 1, strength * 0.5 * (1 - (age + part) / 6)),
            stroke_width=2,
        )
    fade = strength * min(1.0, (1 - part) / 0.15)
    canvas.path(
        np.array([path[-2], path[-2] + (target - path[-2]) * aim]),
        stroke=(*color[:3], 0.8 * fade),
        stroke_width=2.5,
    )
    canvas.path(np.array([path[-2], here]), stroke=(1, 1, 1, strength * (0.42 + 0.5 * fade)), stroke_width=3)
    canvas.circle(here, 0.009 * size, fill=(1, 1, 1, strength))
