"""Roofs. One is its corners as complex numbers, from the trunk's top left K = i to its top right L = 1 + i."""

import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_tree.kernels import LARGEST_SIDE, Array

_SLACK = 1e-12


def through(points: Array) -> Array:
    """The roof through (position, height) pairs above the trunk's top edge."""
    return np.array([1j, *(points @ [1, 1j] + 1j), 1 + 1j])


def check_three_branches(p1: float, p2: float, t1: float, t2: float) -> None:
    """Raise an error that names the rule that is broken, and the range that would keep it."""

    def refuse(problem: str) -> fh.FiddleheadError:
        return fh.FiddleheadError(f"{problem} (strict=False lifts the rules)")

    if not 0.1 <= p1 < p2 <= 0.9:
        raise refuse(f"p1={p1:g} and p2={p2:g} break the rule 0.1 ≤ p1 < p2 ≤ 0.9")
    a, b, c = p1, p2 - p1, 1 - p2
    for side, run, (p_name, p), (t_name, t) in (
        ("left", a, ("p1", p1), ("t1", t1)),
        ("right", c, ("p2", p2), ("t2", t2)),
    ):
        if t <= 0:
            raise refuse(f"{t_name}={t:g} must be above 0 for the roof to be convex")
        if math.hypot(run, t) > LARGEST_SIDE + _SLACK:
            most = math.floor(1000 * math.sqrt(max(0, LARGEST_SIDE**2 - run**2))) / 1000
            raise refuse(
                f"{t_name}={t:g} makes the {side} branch {math.hypot(run, t):.3g} of its parent, "
                f"over the {LARGEST_SIDE} allowed; at {p_name}={p:g}, {t_name} can be at most {most:g}"
            )
    if math.hypot(b, t2 - t1) > LARGEST_SIDE + _SLACK:
        raise refuse(
            f"the middle branch is {math.hypot(b, t2 - t1):.3g} of its parent, over the {LARGEST_SIDE} allowed; "
            f"t1 and t2 can differ by at most {math.sqrt(max(0, LARGEST_SIDE**2 - b * b)):.3f}"
        )
    for name, t, other, least in (
        ("t1", t1, f"t2={t2:g}", t2 * a / (a + b)),
        ("t2", t2, f"t1={t1:g}", t1 * c / (b + c)),
    ):
        if t <= least:
            raise refuse(
                f"{name}={t:g} dents the roof, which must be convex; with {other}, {name} must be above {least:.3f}"
            )


class Crowns(NamedTuple):
    """What a subtree on a unit square is like, by the number of levels that it has left."""

    reach: Array  # from the middle of its base
    center: Array
    area: Array  # with overlaps counted once, roughly
    level: Array  # the mean, by area


def crowns(roof: Array, levels: int) -> Crowns:
    shifts, factors = roof[:-1], np.diff(roof)
    weights, hops = np.abs(factors) ** 2, np.abs(shifts + factors / 2 - 0.5)
    rows = [(math.sqrt(1.25), 1.0, 0.5 + 0.5j, 2 / 3, 0.0)]  # reach, area, and the means of z, |z|² and level
    for _ in range(levels):
        reach, area, center, square, level = rows[-1]
        shares = weights * area / (total := 1 + weights.sum() * area)
        squares = np.abs(shifts) ** 2 + 2 * (shifts.conj() * factors * center).real + weights * square
        rows.append(
            (
                max(rows[0][0], (hops + np.abs(factors) * reach).max()),
                min(total, 1e100),
                rows[0][2] / total + shares @ (shifts + factors * center),
                rows[0][3] / total + shares @ squares,
                shares.sum() * (level + 1),
            )
        )
    reaches, areas, centers, squares, levels_ = map(np.array, zip(*rows, strict=True))
    # Squares strewn over a disc of the same spread cover this much of it.
    room = 2 * math.pi * (squares - np.abs(centers) ** 2) * 1.5
    return Crowns(reaches, centers, np.maximum(1, room * -np.expm1(-areas / room)), levels_)
