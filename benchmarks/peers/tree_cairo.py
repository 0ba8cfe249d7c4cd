"""One pycairo fill for each square of the tree at depth 13. Prints its best time, not counting the geometry."""

import sys
import timeit

import cairo
import numpy as np

from fiddlehead_tree import PythagorasTree

SMALLEST_SIDE = 0.3  # pixels; Context Free's own cut-off

tree = PythagorasTree(depth=13)
box, corners = tree.bounds(), tree.squares()
scale = 1080 / 1.12 / box.height
sides = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1) * scale
squares = corners[sides >= SMALLEST_SIDE].reshape(-1, 8).tolist()


def picture():
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, 1920, 1080)
    context = cairo.Context(surface)
    context.paint()
    context.set_matrix(cairo.Matrix(scale, 0, 0, -scale, 960 - scale * box.center[0], 540 + scale * box.center[1]))
    context.set_source_rgb(0.95, 0.5, 0.6)
    for x0, y0, x1, y1, x2, y2, x3, y3 in squares:
        context.move_to(x0, y0)
        context.line_to(x1, y1)
        context.line_to(x2, y2)
        context.line_to(x3, y3)
        context.fill()
    return surface


picture().write_to_png("tree-cairo.png")
print(min(timeit.repeat(picture, number=1, repeat=int(sys.argv[1]))))
