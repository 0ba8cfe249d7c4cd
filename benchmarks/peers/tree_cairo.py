"""One pycairo fill for each square of the tree at depth 13. Prints its time, not counting the geometry."""

import time

import cairo

from fiddlehead_tree import PythagorasTree

tree = PythagorasTree(depth=13)
box, squares = tree.bounds(), tree.squares().reshape(-1, 8).tolist()
start = time.perf_counter()
surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, 1920, 1080)
context, scale = cairo.Context(surface), 1080 / 1.12 / box.height
context.paint()
context.set_matrix(cairo.Matrix(scale, 0, 0, -scale, 960 - scale * box.center[0], 540 + scale * box.center[1]))
context.set_source_rgb(0.95, 0.5, 0.6)
for x0, y0, x1, y1, x2, y2, x3, y3 in squares:
    context.move_to(x0, y0)
    context.line_to(x1, y1)
    context.line_to(x2, y2)
    context.line_to(x3, y3)
    context.fill()
print(time.perf_counter() - start)
surface.write_to_png("tree-cairo.png")
