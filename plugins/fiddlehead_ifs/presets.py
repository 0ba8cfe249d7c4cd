"""Named systems.

'triangle', 'square', 'segment' and 'arbitrary' are from Rosmala, Darmanto and Calibra, "Fractal Method for
Non-Metamorphic Animation Using Iterated Function System Algorithm" (2019).
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from fiddlehead_ifs.maps import affine

FERN = (
    (0, 0, 0, 0.16, 0, 0, 0.01),
    (0.85, 0.04, -0.04, 0.85, 0, 1.6, 0.85),
    (0.2, -0.26, 0.23, 0.22, 0, 1.6, 0.07),
    (-0.15, 0.28, 0.26, 0.24, 0, 0.44, 0.07),
)
_ROOT_HALF = math.sqrt(0.5)
_HEIGHT = math.sqrt(0.75)  # of an equilateral triangle with sides of 1


class Preset(NamedTuple):
    maps: Sequence[Sequence[float]]
    palette: str
    color_by: str


def _copies(scale: float, *shifts: tuple[float, float]) -> list[tuple[float, ...]]:
    return [affine(scale, 0, shift) for shift in shifts]


def _ring(count: int, scale: float, rotation: float = 0) -> list[tuple[float, ...]]:
    """A copy at each corner of a regular polygon, the first at the top."""
    corners = (1j * cmath.rect(1, math.tau * k / count) for k in range(count))
    return [affine(scale, rotation, (z.real, z.imag)) for z in corners]


PRESETS = {
    "fern": Preset(FERN, "fern", "density"),
    "sierpinski": Preset(_copies(0.5, (0, 0), (0.5, 0), (0.25, _HEIGHT / 2)), "sunset", "address"),
    "carpet": Preset(
        _copies(1 / 3, (0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)),
        "aurora",
        "address",
    ),
    "dragon": Preset([affine(_ROOT_HALF, 45), affine(_ROOT_HALF, 135, (1, 0))], "sunset", "address"),
    "levy": Preset([affine(_ROOT_HALF, 45), affine(_ROOT_HALF, -45, (0.5, 0.5))], "aurora", "address"),
    "koch": Preset(
        [
            affine(1 / 3),
            affine(1 / 3, 60, (1, 0)),
            affine(1 / 3, -60, (1.5, _HEIGHT)),
            affine(1 / 3, 0, (2, 0)),
        ],
        "aurora",
        "address",
    ),
    "maple": Preset(
        [
            (0.14, 0.01, 0, 0.51, -0.08, -1.31),
            (0.43, 0.52, -0.45, 0.5, 1.49, -0.75),
            (0.45, -0.49, 0.47, 0.47, -1.62, -0.74),
            (0.49, 0, 0, 0.51, 0.02, 1.62),
        ],
        "ember",
        "density",
    ),
    "spiral": Preset(
        [affine(0.93, 24, (0, 0), 0.9), affine(0.2, 0, (1, 0), 0.05), affine(0.2, 180, (-1, 0), 0.05)],
        "glacier",
        "density",
    ),
    "snowflake": Preset([*_ring(6, 0.29), affine(0.5, 30)], "glacier", "density"),
    "pinwheel": Preset(_ring(5, 0.4, 24), "sunset", "address"),
    "bough": Preset(
        [
            affine((0.03, 0.5)),
            affine(0.62, 36, (0, 0.72)),
            affine(0.58, -40, (0, 0.9)),
            affine((-0.5, 0.56), -4, (0, 1.1)),
        ],
        "forest",
        "density",
    ),
    "triangle": Preset(_copies(0.5, (1, 1), (1, 50), (50, 50)), "aurora", "address"),
    "square": Preset(_copies(0.5, (1, 1), (50, 1), (1, 50), (50, 50)), "sunset", "address"),
    "segment": Preset(_copies(0.5, (1, 1), (50, 50)), "sunset", "address"),
    "arbitrary": Preset(
        [(0, 0, 0, 0.5, 0, 1), (0.42, 0.32, 0.22, 0.5, 1.6, 25), (0.5, 0, 0.1, 0.5, 10, 60)],
        "aurora",
        "address",
    ),
}
