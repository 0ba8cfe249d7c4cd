"""Plain shapes, text and images. Each is a generator like any other."""

import base64
import functools
import io
import math
import os
from pathlib import Path
from typing import Any, Literal, Self

import cairo
import numpy as np

from fiddlehead import limits
from fiddlehead.canvas import Canvas
from fiddlehead.canvas.text import layout
from fiddlehead.canvas.view import Patch
from fiddlehead.color import Color
from fiddlehead.digest import digest
from fiddlehead.errors import FiddleheadError, describe, shown
from fiddlehead.geometry import Box
from fiddlehead.kernels import Array
from fiddlehead.plugin.generator import Generator
from fiddlehead.plugin.parameter import param

_FILL = param("white", doc="The colour inside, or None.")
_STROKE = param(None, doc="The colour of the outline, or None.")
_STROKE_WIDTH = param(3, ge=0, le=1000, doc="Line width, in the pixels of a 1080-line frame.")


class Shape(Generator):
    """A generator so quick to draw that it is drawn afresh, and exactly, wherever it moves."""


class Circle(Shape):
    """A circle around the origin.

    >>> fh.Circle(2, "tomato").bounds()
    Box(x0=-2.0, y0=-2.0, x1=2.0, y1=2.0)
    """

    radius: float = param(1, ge=0, doc="The radius.")
    fill: Color | None = _FILL
    stroke: Color | None = _STROKE
    stroke_width: float = _STROKE_WIDTH

    def bounds(self) -> Box:
        return Box(0.0, 0.0, 0.0, 0.0).padded(self.radius)

    def draw(self, canvas: Canvas) -> None:
        canvas.circle((0, 0), self.radius, fill=self.fill, stroke=self.stroke, stroke_width=self.stroke_width)


class Rect(Shape):
    """A rectangle around the origin.

    >>> fh.Rect(4, 3, fill=None, stroke="white").bounds().width
    4.0
    """

    width: float = param(1, ge=0, doc="The width.")
    height: float = param(1, ge=0, doc="The height.")
    fill: Color | None = _FILL
    stroke: Color | None = _STROKE
    stroke_width: float = _STROKE_WIDTH

    def bounds(self) -> Box:
        return Box(-self.width / 2, -self.height / 2, self.width / 2, self.height / 2)

    def draw(self, canvas: Canvas) -> None:
        corners = self.bounds().corners
        canvas.path(corners, fill=self.fill, stroke=self.stroke, stroke_width=self.stroke_width, closed=True)


class Polygon(Shape):
    """A closed shape through the points.

    >>> fh.Polygon([(0, 0), (2, 0), (1, 1)], "gold").bounds().center
    (1.0, 0.5)
    """

    points: tuple[tuple[float, float], ...] = param(((-1, 0), (1, 0), (0, 1.732)), doc="The corners.")
    fill: Color | None = _FILL
    stroke: Color | None = _STROKE
    stroke_width: float = _STROKE_WIDTH

    def check(self) -> None:
        if len(self.points) < 3:
            raise FiddleheadError(f"points needs at least 3 corners, not {len(self.points)}")

    def bounds(self) -> Box:
        return Box.around(self.points)

    def draw(self, canvas: Canvas) -> None:
        canvas.path(self.points, fill=self.fill, stroke=self.stroke, stroke_width=self.stroke_width, closed=True)


class Line(Shape):
    """An open line through the points. It draws itself under `grow()`.

    >>> fh.Line([(0, 0), (4, 0)]).grown(0.5).points
    ((0.0, 0.0), (2.0, 0.0))
    """

    points: tuple[tuple[float, float], ...] = param(((-1, 0), (1, 0)), doc="The points, in order.")
    stroke: Color = param("white", doc="The colour.")
    stroke_width: float = _STROKE_WIDTH

    def check(self) -> None:
        if len(self.points) < 2:
            raise FiddleheadError(f"points needs at least 2 points, not {len(self.points)}")

    def bounds(self) -> Box:
        return Box.around(self.points)

    def grown(self, fraction: float) -> Self:
        if fraction >= 1:
            return self
        points = np.array(self.points) @ [1, 1j]
        along = np.cumsum(np.abs(np.diff(points, prepend=points[0])))
        reached = fraction * along[-1]
        return self.replace(points=[*points[along <= reached], np.interp(reached, along, points)])

    def draw(self, canvas: Canvas) -> None:
        canvas.path(self.points, stroke=self.stroke, stroke_width=self.stroke_width)


class File:
    """A file's contents, read when it is named, so that a scene carries its images and fonts with it."""

    def __init__(self, source: Any) -> None:
        if isinstance(source, dict) and isinstance(source.get("base64"), str):
            source = base64.b64decode(source["base64"])
        elif isinstance(source, str | os.PathLike):
            try:
                limits.check(Path(source).stat().st_size, 16 * limits.FILE_BYTES, "bytes in an image or font")
                source = Path(source).read_bytes()
            except OSError as error:
                raise FiddleheadError(f"cannot read {shown(os.fspath(source))}: {error.strerror}") from None
        elif isinstance(source, np.ndarray) or hasattr(source, "getpixel"):
            source = _encoded(source)
        if not isinstance(source, bytes):
            raise FiddleheadError(f"{shown(source)} is not a file's name")
        self.data, self._digest = source, digest(source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, File) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<file of {len(self.data):,} bytes>"

    def to_json(self) -> dict[str, str]:
        return {"base64": base64.b64encode(self.data).decode()}


def _encoded(picture: Any) -> bytes:
    import PIL.Image

    if isinstance(picture, np.ndarray):
        if picture.ndim < 2 or picture.shape[2:] not in ((), (3,), (4,)) or not picture.size:
            raise FiddleheadError(f"an array of shape {picture.shape} is not a picture")
        levels = picture if picture.dtype.kind in "iu" else np.rint(np.nan_to_num(picture) * 255.0)
        picture = PIL.Image.fromarray(np.clip(levels, 0, 255).astype(np.uint8))
    picture.save(png := io.BytesIO(), "PNG", compress_level=1)
    return png.getvalue()


class Text(Shape):
    """Text, centred on the origin. `scene.add(text, pin="bottom")` makes it a caption.

    >>> fh.Text("z ← z² + c").bounds().height
    1.3
    """

    text: str = param("Fiddlehead", doc="What to write; a newline starts a line.")
    size: float = param(1, ge=0, doc="The font's size.")
    fill: Color = param("white", doc="The colour.")
    align: Literal["left", "center", "right"] = param("center", doc="Which part of a line is at the origin.")
    bold: bool = param(False, doc="A heavier weight.")
    font: File | None = param(None, doc="A TrueType or OpenType file to use instead of Inter.")

    def check(self) -> None:
        limits.check(len(self.text), 100_000, "characters in a text")
        self.bounds()

    def bounds(self) -> Box:
        block = layout(self.text, self.align, self.bold, self.font.data if self.font else None)
        return Box(*(side * self.size for side in block.box))

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, text=self.text[: math.floor(len(self.text) * fraction)])

    def draw(self, canvas: Canvas) -> None:
        font = self.font.data if self.font else None
        canvas.text(self.text, size=self.size, fill=self.fill, align=self.align, bold=self.bold, font=font)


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
        context.set_source_surface(Patch(pixels, 0, 0).surface())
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
