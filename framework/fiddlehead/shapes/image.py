"""A picture, as a generator."""

import functools
import math
from dataclasses import KW_ONLY

import cairo

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.raster import Raster
from fiddlehead.generator.lenient import Lenient
from fiddlehead.generator.parameter import param
from fiddlehead.geometry import Box
from fiddlehead.kernels import Array
from fiddlehead.shapes.figures import Rect, Shape
from fiddlehead.shapes.file import File
from fiddlehead.shapes.picture import cairo_pixels, in_srgb
from fiddlehead.shapes.picture_files import read_samples

PAGE_SHARPNESS = 2  # pixels that a crisp picture has in an SVG or PDF, to each of the page's
LONGEST_ON_A_PAGE = 8192  # of those pixels, along a side
ROUNDING = 1e-6  # so that a picture at its own size counts as enlarged


class Image(Shape):
    """A picture around the origin, from a file, an array or a Pillow image.

    >>> import numpy as np
    >>> fh.Image(np.zeros((10, 20, 3)), height=3).bounds().width
    6.0
    """

    source: Lenient[File] = param(doc="The picture.")
    height: float = param(1, gt=0, doc="The height; the width follows.")
    _: KW_ONLY
    smooth: bool = param(True, doc="Blend neighbouring pixels when enlarging; if false, each is a crisp square.")

    def check(self) -> None:
        _decoded(self.source)

    def bounds(self) -> Box:
        rows, columns = _decoded(self.source).shape
        return Rect(self.height * columns / rows, self.height).bounds()

    def draw(self, canvas: Canvas) -> None:
        draw_pixels(canvas, _decoded(self.source), self.bounds(), self.smooth)


def picture_box(aspect: float, height: float) -> Box:
    return Box(-aspect * height / 2, -height / 2, aspect * height / 2, height / 2)


def draw_pixels(canvas: Canvas, pixels: Array, box: Box, smooth: bool) -> None:
    context = canvas.context
    rows, columns = pixels.shape
    context.translate(box.x0, box.y1)
    context.scale(box.width / columns, -box.height / rows)
    left, top, right, bottom = context.clip_extents()
    seen = Box(max(left, 0), max(top, 0), min(right, columns), min(bottom, rows))  # no corner far off screen
    if seen.width <= 0 or seen.height <= 0:
        return
    enlargement = max(math.hypot(*context.user_to_device_distance(*step)) for step in ((1, 0), (0, 1)))
    is_crisp = not smooth and enlargement >= 1 - ROUNDING
    if is_crisp and isinstance(context.get_target(), cairo.SVGSurface | cairo.PDFSurface):
        source = _as_blocks(pixels, seen, enlargement)
    else:
        source = cairo.SurfacePattern(Raster(pixels, 0, 0).surface())
    source.set_extend(cairo.EXTEND_PAD)
    source.set_filter(cairo.FILTER_NEAREST if is_crisp else cairo.FILTER_GOOD)
    context.set_source(source)
    context.rectangle(seen.x0, seen.y0, seen.width, seen.height)
    context.fill()


def _as_blocks(pixels: Array, seen: Box, enlargement: float) -> cairo.SurfacePattern:
    """The part that is seen, with each pixel made into a block: viewers of pages smooth whatever they enlarge."""
    left, top = math.floor(seen.x0), math.floor(seen.y0)
    part = pixels[top : math.ceil(seen.y1), left : math.ceil(seen.x1)]
    side = max(1, min(math.ceil(PAGE_SHARPNESS * enlargement), LONGEST_ON_A_PAGE // max(part.shape)))
    pattern = cairo.SurfacePattern(Raster(part.repeat(side, 0).repeat(side, 1), 0, 0).surface())
    pattern.set_matrix(cairo.Matrix(side, 0, 0, side, -left * side, -top * side))
    return pattern


@functools.lru_cache(maxsize=8)
def _decoded(file: File) -> Array:
    """The picture as cairo's pixels."""
    return cairo_pixels(in_srgb(read_samples(file.data)))
