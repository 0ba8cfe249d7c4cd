"""The teaching view: the labelled polygon, and the game's latest jumps."""

import math
from collections.abc import Sequence

import numpy as np

import fiddlehead as fh
from fiddlehead_chaos.rules import Array

SLOW_JUMPS = 10  # shown one at a time, before the game speeds up
SLOW_SHARE = 0.5  # of the growth's time
SPEED_UP = 1.6  # at 1, each tenfold increase would then take equal time; above 1, the change of pace is gentler

CLEAR = 2 * SLOW_JUMPS  # points; up to this many, the jumps are drawn at full strength
FOLLOWED = 400  # and by this many, they have faded out
TRAIL = 6  # jumps; an earlier one fades out by this age

# One jump, in shares of its time: a line reaches for the vertex, the point flies, and the line fades.
AIMING = 0.3
FLYING = 0.55
FADING = 0.15

# In shares of the polygon's size.
MARGIN = 0.11  # for the labels
LABEL_DISTANCE = 0.064
LABEL_SIZE = 0.05
VERTEX_RADIUS = 0.013
POINT_RADIUS = 0.009

OUTLINE_COLOR = "#8896b880"
TRAIL_COLOR = (0.8, 0.85, 1)
WHITE = (1, 1, 1)


def paced(total: int, fraction: float) -> float:
    """The number of jumps made, a fraction of the way through a lesson."""
    slow = min(SLOW_JUMPS, total)
    if fraction <= SLOW_SHARE:
        return 1 + (slow - 1) * fraction / SLOW_SHARE
    fast_fraction = (fraction - SLOW_SHARE) / (1 - SLOW_SHARE)
    return float(slow * (total / slow) ** (fast_fraction**SPEED_UP))


def polygon_size(vertices: Array) -> float:
    box = fh.Box.around(vertices)
    return max(box.width, box.height)


def draw_polygon(canvas: fh.Canvas, vertices: Array, labels: Sequence[str], colors: Array) -> None:
    """Vertices are complex numbers, as all points are here."""
    size, middle = polygon_size(vertices), vertices.mean()
    canvas.path(vertices, stroke=OUTLINE_COLOR, stroke_width=2, closed=True)
    for vertex, label, color in zip(vertices, labels, colors, strict=True):
        outward = (vertex - middle) / (abs(vertex - middle) or 1)
        canvas.circle(vertex, VERTEX_RADIUS * size, fill=color)
        canvas.text(label, vertex + LABEL_DISTANCE * size * outward, size=LABEL_SIZE * size, fill=color)


def draw_jumps(canvas: fh.Canvas, path: Array, target: complex, color: Array, part: float, size: float) -> None:
    """`path` ends with the point that the jump under way will reach; it has gone `part` of the way."""
    strength = min(1.0, math.log(FOLLOWED / len(path)) / math.log(FOLLOWED / CLEAR))
    if strength <= 0:
        return
    for age in range(1, min(TRAIL, len(path) - 1)):
        opacity = strength * 0.5 * (1 - (age + part) / TRAIL)
        canvas.path(path[-age - 2 : -age], stroke=(*TRAIL_COLOR, opacity), stroke_width=2)

    aimed = min(1.0, part / AIMING)
    flown = min(1.0, max(0.0, (part - AIMING) / FLYING))
    fade = strength * min(1.0, (1 - part) / FADING)
    takeoff, landing = path[-2], path[-1]
    aim = takeoff + (target - takeoff) * aimed
    here = takeoff + (landing - takeoff) * flown * flown * (3 - 2 * flown)  # smoothstep
    canvas.path(np.array([takeoff, aim]), stroke=(*color[:3], 0.8 * fade), stroke_width=2.5)
    # The jump's own line dims to about the opacity with which it will join the trail.
    canvas.path(np.array([takeoff, here]), stroke=(*WHITE, strength * (0.42 + 0.5 * fade)), stroke_width=3)
    canvas.circle(here, POINT_RADIUS * size, fill=(*WHITE, strength))
