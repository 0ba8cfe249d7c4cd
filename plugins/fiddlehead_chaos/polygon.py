"""A game's geometry: its polygon, and the jumps towards its vertices as affine maps."""

import math

import numpy as np

from fiddlehead_chaos.rules import Array


def touching_ratio(n: int) -> float:
    """The ratio at which a regular n-gon's copies just touch.

    >>> round(touching_ratio(6), 6)
    0.333333
    """
    return 1 / (2 * (1 + sum(math.cos(math.tau * k / n) for k in range(1, n // 4 + 1))))


def regular_polygon(count: int) -> Array:
    """The (count, 2) vertices of the regular polygon that stands on (0,0)–(1,0), anticlockwise."""
    sides = np.exp(1j * math.tau * np.arange(count) / count)
    corners = np.cumsum(sides) - sides
    # Rounding makes the square's corners exact, and adding zero turns −0.0 into 0.0.
    return np.asarray(np.column_stack([corners.real, corners.imag]).round(14) + 0.0)


def as_complex(points: Array) -> Array:
    return np.asarray(points @ [1, 1j])


def jump_maps(vertices: Array, ratios: Array, twists: Array) -> Array:
    """The maps p → v + factor·(p − v), as a `System` takes them. A factor scales by a ratio and turns by a twist."""
    factors = ratios * np.exp(1j * np.radians(twists))
    shifts = as_complex(vertices) * (1 - factors)
    maps = np.zeros((len(vertices), 3, 4))
    maps[:, 0, [0, 1, 3]] = np.column_stack([factors.real, -factors.imag, shifts.real])
    maps[:, 1, [0, 1, 3]] = np.column_stack([factors.imag, factors.real, shifts.imag])
    return maps


def limit_cycle(maps: Array) -> Array:
    """The points that an orbit tends to when these maps are applied in turn for ever: one after each map."""
    steps = [np.vstack([rows[:2, [0, 1, 3]], (0, 0, 1)]) for rows in maps]  # these act on (x, y, 1)
    lap = steps[0]
    for step in steps[1:]:
        lap = step @ lap
    fixed_point = np.linalg.solve(np.eye(2) - lap[:2, :2], lap[:2, 2])
    point = np.append(fixed_point, 1)
    cycle = []
    for step in steps:
        point = step @ point
        cycle.append(point[:2])
    return np.array(cycle)
