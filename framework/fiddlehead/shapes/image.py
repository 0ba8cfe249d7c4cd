"""A picture, as a generator."""

import functools

import cairo
import numpy as np

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.raster import Raster
from fiddlehead.generator.parameter import param
from fiddlehead.geometry import Box
from fiddlehead.kernels import Array
from fiddlehead.shapes.figures import Rect, Shape
from fiddlehead.shapes.file import File
from fiddlehead.shapes.picture import in_srgb
from fiddlehead.shapes.picture_files import read_samples


class Image(Shape):
    """A picture around the origin, from a file, an array or a Pillow image.

    >>> import numpy as np
    >>> fh.Image(np.zeros((10, 20, 3)), height=3).bounds().width
    6.0
    """

    source: File = param(doc="The picture.")
    height: float = param(1, gt=0, doc="The height; the width follows.")

    def check(self) -> None:
        _decoded(self.source)

    def bounds(self) -> Box:
        rows, columns = _decoded(self.source).shape
        return Rect(self.height * columns / rows, self.height).bounds()

    def draw(self, canvas: Canvas) -> None:
        pixels, box, context = _decoded(self.source), self.bounds(), canvas.context
        context.translate(box.x0, box.y1)
        context.scale(box.width / pixels.shape[1], -box.height / len(pixels))
        context.set_source_surface(Raster(pixels, 0, 0).surface())
        context.get_source().set_extend(cairo.EXTEND_PAD)
        (left, top, right, bottom), (rows, columns) = context.clip_extents(), pixels.shape
        left, top, right, bottom = max(left, 0), max(top, 0), min(right, columns), min(bottom, rows)
        context.rectangle(left, top, max(0, right - left), max(0, bottom - top))  # no corner far off screen
        context.fill()


@functools.lru_cache(maxsize=8)
def _decoded(file: File) -> Array:
    """The picture as cairo's pixels."""
    r, g, b, a = np.moveaxis(np.asarray(in_srgb(read_samples(file.data)).convert("RGBa"), np.uint32), -1, 0)
    return np.ascontiguousarray(a << 24 | r << 16 | g << 8 | b)
