"""Closed paths for c, to hand to `node.along(c=...)`."""

import cmath
from collections.abc import Callable


def circle(radius: float = 0.7885, center: complex = 0) -> Callable[[float], complex]:
    """Once around a circle, anticlockwise from its right.

    >>> circle(2)(0)
    (2+0j)
    """
    return lambda fraction: center + cmath.rect(radius, cmath.tau * (fraction % 1))


def cardioid(multiplier: float = 1) -> Callable[[float], complex]:
    """Once around the Mandelbrot set's main cardioid, from its cusp. A multiplier below 1 stays inside it.

    >>> round(cardioid()(0.5).real, 9)
    -0.75
    """
    unit = circle(multiplier)
    return lambda fraction: unit(fraction) / 2 - unit(fraction) ** 2 / 4
