"""Draws the paths of particles as fading threads of light."""

import math

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh
from fiddlehead_simulations._frame import HEIGHT, WIDTH, Array

Trails = NDArray[np.complexfloating]  # a row for each particle, which holds its latest position at each age
LIFETIME = 256  # steps; particle i first sets out at step i % LIFETIME, and again from the same place after each life
DOTS = 4096  # to a trail, in a frame of 1080 lines


@fh.kernel
def threads(x: Array, y: Array, tint: Array, first: int, trails: Trails, tints: Array, step: int, dots: int) -> None:
    """A density source for the last LIFETIME steps. Dots thin out behind each particle, so that its trail fades."""
    for n in range(len(x)):
        i, dot = divmod(first + n, dots)
        travelled = step - i % LIFETIME - LIFETIME * (1 - math.sqrt((dot + 0.5) / dots))
        age = int(travelled) % LIFETIME
        if travelled >= 0 and age < LIFETIME - 1:
            point = trails[i, age] + (trails[i, age + 1] - trails[i, age]) * (travelled % 1)
            if abs(point.real) < WIDTH / 2 and abs(point.imag) < HEIGHT / 2:
                x[n], y[n], tint[n] = point.real, point.imag, tints[i]


def draw_trails(
    canvas: fh.Canvas, trails: Trails, tints: Array, step: int, palette: fh.Palette, exposure: float
) -> None:
    dots = math.ceil(DOTS * min(canvas.line_unit / canvas.pixel_size, 4))
    points = dots * len(trails)
    canvas.density(threads, trails, tints, step, dots, points=points, palette=palette, tinted=1, exposure=exposure)
