"""A picture, as a generator."""

import functools
import io

import cairo
import numpy as np

from fiddlehead import limits
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.raster import Raster
from fiddlehead.errors import FiddleheadError, describe
from fiddlehead.generator.parameter import param
from fiddlehead.geometry import Box
from fiddlehead.kernels import Array
from fiddlehead.shapes.figures import Rect, Shape
from fiddlehead.shapes.file import File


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
    import PIL.Image
    import PIL.ImageOps

    try:
        with PIL.Image.open(io.BytesIO(file.data), formats=["PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF"]) as image:
            limits.check(max(image.size), limits.PICTURE_SIDE, "pixels along a picture's side")
            limits.check(image.width * image.height, limits.PICTURE_PIXELS, "pixels in a picture")
            upright = PIL.ImageOps.exif_transpose(image)
            if upright.mode.startswith("I;16"):
                upright = PIL.Image.fromarray((np.asarray(upright) >> 8).astype(np.uint8))
            r, g, b, a = np.moveaxis(np.asarray(upright.convert("RGBA").convert("RGBa"), np.uint32), -1, 0)
    except PIL.UnidentifiedImageError:
        raise FiddleheadError("source is not a PNG, JPEG, GIF, WebP, BMP or TIFF picture") from None
    except (OSError, SyntaxError, PIL.Image.DecompressionBombError) as error:
        raise FiddleheadError(f"source cannot be read: {describe(error)}") from None
    return np.ascontiguousarray(a << 24 | r << 16 | g << 8 | b)
