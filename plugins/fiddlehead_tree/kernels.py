"""One level of a tree at a time. A square is a row: its base's left end, its base, its path and its shade.

Points are complex. A child on the roof's side from K to A is the map z → K + (A − K)·z, in its parent's frame.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]

LARGEST_SIDE = 0.8
SQUARE = np.dtype([("origin", complex), ("base", complex), ("path", np.int64), ("shade", float)])


@fh.kernel
def random_roof(path: int, roof: Array) -> None:
    """Overwrite the roof's inner corners with valid ones that depend on the path alone."""
    if len(roof) == 3:  # an apex on the semicircle, with sides from 0.6 to 0.8
        angle = math.acos(0.6 + 0.2 * fh.noise(path, 0))
        roof[1] = complex(math.cos(angle) ** 2, 1 + math.cos(angle) * math.sin(angle))
        return
    draw = 0
    while True:
        u, v = 0.1 + 0.8 * fh.noise(path, draw), 0.1 + 0.8 * fh.noise(path, draw + 1)
        t1, t2 = LARGEST_SIDE * fh.noise(path, draw + 2), LARGEST_SIDE * fh.noise(path, draw + 3)
        a, b, c = min(u, v), abs(u - v), 1 - max(u, v)
        draw += 4
        longest = max(a * a + t1 * t1, c * c + t2 * t2, b * b + (t2 - t1) ** 2)
        if b > 0 and longest <= LARGEST_SIDE**2 and t1 * (a + b) > t2 * a and t2 * (b + c) > t1 * c:
            roof[1], roof[2] = complex(a, 1 + t1), complex(1 - c, 1 + t2)
            return


@fh.kernel
def sprout(parents: Array, roof: Array, each: bool, rise: float, shading: Any, window: Any, children: Array) -> int:
    """Write the children, left to right, of the parents longer than `least`, where their subtrees reach the window.

    A roof has risen the share `rise` of its height. A child's shade is `hue` apart from its neighbour's, and
    moves towards how far it faces up, by `light` for each unit of its side. Each floret is then lit from above.
    """
    hue, light = shading
    x0, y0, x1, y1, reach, least = window
    own, count, sides = roof.copy(), 0, len(roof) - 1
    for i in range(len(parents)):
        parent = parents[i]
        if parent.base.real**2 + parent.base.imag**2 < least * least:
            continue
        if each:
            random_roof(parent.path, own)
        for k in range(sides):
            start = complex(own[k].real, 1 + (own[k].imag - 1) * rise)
            end = complex(own[k + 1].real, 1 + (own[k + 1].imag - 1) * rise)
            origin, base = parent.origin + parent.base * start, parent.base * (end - start)
            middle, size = origin + base * 0.5, base.real**2 + base.imag**2
            dx, dy = (
                max(x0 - middle.real, middle.real - x1, 0.0),
                max(y0 - middle.imag, middle.imag - y1, 0.0),
            )
            if dx * dx + dy * dy <= reach * reach * size and (size > 0 or least == 0):
                child = children[count]
                child.origin, child.base, child.shade = (
                    origin,
                    base,
                    parent.shade + hue * (k - (sides - 1) / 2),
                )
                if light:
                    side = math.sqrt(size) + 1e-300
                    child.shade += min(0.4, light * side) * (0.5 + 0.5 * base.real / side - child.shade)
                child.path = int(fh.noise(parent.path, -1 - k) * 2.0**53) if each else 0
                count += 1
    return count


@fh.kernel
def outline(
    squares: Array, height: float, least: float, crown: Any, coloring: Any, corners: Array, tints: Array
) -> None:
    """Write the squares' corners and tints. One shorter than `least` stands for its whole subtree.

    A tint is by_level × level + by_branch × shade + by_size × (1 − (side / trunk)^¼), dimmed by shade.
    """
    center, side, deeper, smaller = crown
    level, by_level, by_branch, by_size, trunk = coloring
    for i in range(len(squares)):
        origin, base = squares[i].origin, squares[i].base
        up, size, depth = base * 1j * height, base.real**2 + base.imag**2, level
        if size < least * least:
            origin, base = origin + base * (center - side * (0.5 + 0.5j)), base * side
            up, size, depth = base * 1j, size * smaller**2, level + deeper
        corners[i, 0], corners[i, 1], corners[i, 2], corners[i, 3] = (
            origin,
            origin + base,
            origin + base + up,
            origin + up,
        )
        shrunk = np.sqrt(np.sqrt(np.sqrt(np.float32(size / (trunk * trunk)))))
        tints[i] = (
            by_level * depth + by_branch * squares[i].shade + by_size * (1 - shrunk) * (0.66 + 0.5 * squares[i].shade)
        )


@fh.kernel
def thin(squares: Array, window: Any, cells: int, most: int) -> Array:
    """At most `most` of the squares. Crowded places lose squares evenly, and the sparse fringe keeps all."""
    x0, y0, x1, y1 = window
    places, crowd = np.empty(len(squares), np.int32), np.zeros(cells * cells, np.int32)
    for i in range(len(squares)):
        z = squares[i].origin
        column, row = (z.real - x0) / (x1 - x0) * cells, (z.imag - y0) / (y1 - y0) * cells
        places[i] = int(min(max(row, 0), cells - 1)) * cells + int(min(max(column, 0), cells - 1))
        crowd[places[i]] += 1
    quota = float(crowd.max())
    while np.minimum(crowd, quota).sum() > most:
        quota *= 0.8
    keep = np.empty(len(squares), np.bool_)
    for i in range(len(squares)):
        keep[i] = fh.noise(0, i) * crowd[places[i]] < quota
    kept: Array = squares[keep]
    return kept
