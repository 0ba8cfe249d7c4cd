"""Named systems. 'triangle', 'square', 'segment' and 'arbitrary' are the four published ones."""

import cmath
import math
from typing import Any

from fiddlehead_ifs.maps import affine

FERN = (
    (0, 0, 0, 0.16, 0, 0, 0.01),
    (0.85, 0.04, -0.04, 0.85, 0, 1.6, 0.85),
    (0.2, -0.26, 0.23, 0.22, 0, 1.6, 0.07),
    (-0.15, 0.28, 0.26, 0.24, 0, 0.44, 0.07),
)
_ROOT_HALF, _HEIGHT = math.sqrt(0.5), math.sqrt(0.75)


def _copies(scale: float, *shifts: tuple[float, float]) -> list[tuple[float, ...]]:
    return [affine(scale, 0, shift) for shift in shifts]


def _ring(count: int, scale: float, rotation: float = 0) -> list[tuple[float, ...]]:
    corners = (1j * cmath.rect(1, math.tau * k / count) for k in range(count))
    return [affine(scale, rotation, (z.real, z.imag)) for z in corners]


SYSTEMS: dict[str, tuple[Any, str, str]] = {  # rows, palette, color_by
    "fern": (FERN, "fern", "density"),
    "sierpinski": (_copies(0.5, (0, 0), (0.5, 0), (0.25, _HEIGHT / 2)), "sunset", "address"),
    "carpet": (
        _copies(1 / 3, (0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)),
        "aurora",
        "address",
    ),
    "dragon": ([affine(_ROOT_HALF, 45), affine(_ROOT_HALF, 135, (1, 0))], "sunset", "address"),
    "levy": ([affine(_ROOT_HALF, 45), affine(_ROOT_HALF, -45, (0.5, 0.5))], "aurora", "address"),
    "koch": (
        [
            affine(1 / 3),
            affine(1 / 3, 60, (1, 0)),
            affine(1 / 3, -60, (1.5, _HEIGHT)),
            affine(1 / 3, 0, (2, 0)),
        ],
        "aurora",
        "address",
    ),
    "maple": (
        [
            (0.14, 0.01, 0, 0.51, -0.08, -1.31),
            (0.43, 0.52, -0.45, 0.5, 1.49, -0.75),
            (0.45, -0.49, 0.47, 0.47, -1.62, -0.74),
            (0.49, 0, 0, 0.51, 0.02, 1.62),
        ],
        "ember",
        "density",
    ),
    "spiral": (
        [affine(0.93, 24, (0, 0), 0.9), affine(0.2, 0, (1, 0), 0.05), affine(0.2, 180, (-1, 0), 0.05)],
        "glacier",
        "density",
    ),
    "snowflake": ([*_ring(6, 0.29), affine(0.5, 30)], "glacier", "density"),
    "pinwheel": (_ring(5, 0.4, 24), "sunset", "address"),
    "bough": (
        [
            affine((0.03, 0.5)),
            affine(0.62, 36, (0, 0.72)),
            affine(0.58, -40, (0, 0.9)),
            affine((-0.5, 0.56), -4, (0, 1.1)),
        ],
        "forest",
        "density",
    ),
    "triangle": (_copies(0.5, (1, 1), (1, 50), (50, 50)), "aurora", "address"),
    "square": (_copies(0.5, (1, 1), (50, 1), (1, 50), (50, 50)), "sunset", "address"),
    "segment": (_copies(0.5, (1, 1), (50, 50)), "sunset", "address"),
    "arbitrary": (
        [(0, 0, 0, 0.5, 0, 1), (0.42, 0.32, 0.22, 0.5, 1.6, 25), (0.5, 0, 0.1, 0.5, 10, 60)],
        "aurora",
        "address",
    ),
}
