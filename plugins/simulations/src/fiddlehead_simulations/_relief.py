"""Draws a grid of heights as a glossy relief, lit pixel by pixel so that it is sharp at any size."""

import math

import numpy as np

import fiddlehead as fh
from fiddlehead_simulations._frame import HEIGHT, WIDTH, Array

LIGHT = (-0.48, 0.6, 0.64)  # a unit vector to the lamp, at the upper left
HALFWAY = (-0.265, 0.331, 0.906)  # between the lamp and the eye, for Blinn-Phong highlights
AMBIENT, DIFFUSE, SPECULAR, SHININESS = 0.42, 0.75, 0.55, 40
SHORE, EDGE = 0.13, 0.03  # the height at which the relief begins, and the range over which it becomes opaque
STEEPNESS = 16  # cells to a unit of height
SMOOTH_PIXEL = 0.4  # in cells; with smaller pixels than this, the relief is smooth without supersampling
SHADES = 1024  # looking colours up is much faster than mixing one for each cell


@fh.inline_kernel
def spline(t: float) -> tuple[float, float, float]:
    """The weights of three neighbours in a quadratic B-spline, at t from 0 to 1 across the middle one."""
    return (1 - t) ** 2 / 2, 0.5 + t * (1 - t), t**2 / 2


@fh.kernel
def relief(x: Array, y: Array, color: Array, cover: Array, heights: Array, colors: Array) -> None:
    """A field function. `heights` and `colors` have a border of one cell on each side."""
    rows, columns = heights.shape[0] - 2, heights.shape[1] - 2
    for i in range(len(x)):
        u = min(max(x[i] / WIDTH + 0.5, 0) * columns, columns - 1e-6)
        v = min(max(0.5 - y[i] / HEIGHT, 0) * rows, rows - 1e-6)
        column, row = int(u), int(v)
        u, v = u - column, v - row
        across, down = spline(u), spline(v)
        across_slope, down_slope = (u - 1, 1 - 2 * u, u), (v - 1, 1 - 2 * v, v)
        height = normal_x = normal_y = red = green = blue = 0.0
        for j in range(3):
            for k in range(3):
                cell, weight = heights[row + j, column + k], down[j] * across[k]
                height += weight * cell
                normal_x -= STEEPNESS * down[j] * across_slope[k] * cell
                normal_y += STEEPNESS * down_slope[j] * across[k] * cell
                red += weight * colors[row + j, column + k, 0]
                green += weight * colors[row + j, column + k, 1]
                blue += weight * colors[row + j, column + k, 2]
        length = math.sqrt(normal_x**2 + normal_y**2 + 1)
        lit = AMBIENT + DIFFUSE * max((normal_x * LIGHT[0] + normal_y * LIGHT[1] + LIGHT[2]) / length, 0)
        gloss = SPECULAR * max((normal_x * HALFWAY[0] + normal_y * HALFWAY[1] + HALFWAY[2]) / length, 0) ** SHININESS
        for channel, paint in enumerate((red, green, blue)):
            color[i, channel] = min(paint * lit, 1) * (1 - gloss) + gloss
        cover[i] = min(max((height - SHORE) / EDGE + 0.5, 0), 1)


def draw_relief(canvas: fh.Canvas, heights: Array, tints: Array, palette: fh.Palette) -> None:
    """Draw a grid that wraps at its edges. `tints` has each cell's place in the palette."""
    shades = np.pad(np.rint(tints * (SHADES - 1)).astype(int), 1, "wrap")
    colors = palette(np.linspace(0, 1, SHADES)).take(shades, axis=0)
    antialias = 1 if canvas.pixel_size < SMOOTH_PIXEL * HEIGHT / len(heights) else 2
    canvas.field(relief, np.pad(heights, 1, "wrap"), colors, palette=None, antialias=antialias)
