"""Roofs. One is its corners as complex numbers, from the trunk's top left K = i to its top right L = 1 + i."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead_tree.kernels import FIRST_POSITION, LARGEST_SIDE, POSITION_RANGE, Array

_LAST_POSITION = FIRST_POSITION + POSITION_RANGE
_SLACK = 1e-12  # so that rounding does not refuse a side of exactly LARGEST_SIDE


def through(points: Array) -> Array:
    """The roof through (position, height) pairs above the trunk's top edge."""
    corners = points @ [1, 1j] + 1j
    return np.array([1j, *corners, 1 + 1j])


def right_angled(angle: float) -> Array:
    """The classic roof: one apex on the semicircle, with this left base angle in degrees."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return through(np.array([(cos * cos, cos * sin)]))


def inner_corners(roof: Array, count: int) -> Array:
    """The corners between K and L as position + height·i, with some repeated to make up the count."""
    corners = roof[1:-1] - 1j
    picks = np.linspace(0, len(corners) - 1, count).round().astype(int)
    return np.asarray(corners[picks])


def check_three_branches(p1: float, p2: float, t1: float, t2: float) -> None:
    """Raise an error that names the rule that is broken, and the range that would keep it."""
    if not FIRST_POSITION <= p1 < p2 <= _LAST_POSITION:
        raise _broken(f"p1={p1:g} and p2={p2:g} break the rule {FIRST_POSITION:g} ≤ p1 < p2 ≤ {_LAST_POSITION:g}")
    a, b, c = p1, p2 - p1, 1 - p2  # the widths of the three sides

    _check_outer_side("left", width=a, height=t1, height_name="t1", position=f"p1={p1:g}")
    _check_outer_side("right", width=c, height=t2, height_name="t2", position=f"p2={p2:g}")
    middle = math.hypot(b, t2 - t1)
    if middle > LARGEST_SIDE + _SLACK:
        raise _broken(
            f"the middle branch is {middle:.3g} of its parent, over the {LARGEST_SIDE} allowed; "
            f"t1 and t2 can differ by at most {_greatest_height(b):.3f}"
        )

    # Each corner must be above the line that joins its two neighbours.
    _check_convex("t1", t1, least=t2 * a / (a + b), other=f"t2={t2:g}")
    _check_convex("t2", t2, least=t1 * c / (b + c), other=f"t1={t1:g}")


def _check_outer_side(side: str, width: float, height: float, height_name: str, position: str) -> None:
    if height <= 0:
        raise _broken(f"{height_name}={height:g} must be above 0 for the roof to be convex")
    length = math.hypot(width, height)
    if length > LARGEST_SIDE + _SLACK:
        most = math.floor(1000 * _greatest_height(width)) / 1000  # rounded down, so that the value shown works
        raise _broken(
            f"{height_name}={height:g} makes the {side} branch {length:.3g} of its parent, "
            f"over the {LARGEST_SIDE} allowed; at {position}, {height_name} can be at most {most:g}"
        )


def _check_convex(name: str, height: float, least: float, other: str) -> None:
    if height <= least:
        raise _broken(
            f"{name}={height:g} dents the roof, which must be convex; with {other}, {name} must be above {least:.3f}"
        )


def _greatest_height(width: float) -> float:
    """Of a side that is this wide."""
    return math.sqrt(max(0, LARGEST_SIDE**2 - width**2))


def _broken(problem: str) -> fh.FiddleheadError:
    return fh.FiddleheadError(f"{problem} (strict=False lifts the rules)")
