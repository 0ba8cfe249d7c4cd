"""Single pictures: PNG, JPEG and TIFF as pixels, SVG and PDF as vectors."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any, Self

import cairo

from fiddlehead.errors import notice, printable
from fiddlehead.export.exporter import Exporter, Output
from fiddlehead.export.still import png
from fiddlehead.export.vector.svg import SvgPage
from fiddlehead.files.recipe import PNG_KEY
from fiddlehead.kernels import Array
from fiddlehead.values.paper import INCH

POINTS = 72  # in an inch
LONGEST_PDF_SIDE = 14_400  # points, which is 200 inches

Draw = Callable[[Any], list[tuple[str, float, float, float]]]  # it takes a cairo context, or a page of our own


class PixelStill(Exporter):
    """A format whose file depends only on the frame and the settings, so that a worker can make it."""

    kind = "still"

    def encode(self, frame: Array) -> bytes:
        raise NotImplementedError

    def write(self, frame: Array) -> None:
        self.output.path.write_bytes(self.encode(frame))


class Png(PixelStill):
    """PNG, which is lossless."""

    name, suffixes, alpha = "png", (".png",), True

    def encode(self, frame: Array) -> bytes:
        pixels = frame if self.output.transparent else frame[..., :3]
        texts = {PNG_KEY: self.output.recipe} if self.output.recipe else {}
        return png.encode(pixels, png.EFFORT[self.output.quality], texts, self.output.dpi)


class Jpeg(PixelStill):
    """JPEG, with colour at full resolution."""

    name, suffixes = "jpeg", (".jpg", ".jpeg")

    def encode(self, frame: Array) -> bytes:
        from PIL import Image

        level = {"draft": 70, "standard": 85, "high": 93, "best": 98}[self.output.quality]
        picture = Image.fromarray(frame).convert("RGB")
        picture.save(file := io.BytesIO(), "JPEG", quality=level, subsampling=0, **_resolution(self.output))
        return file.getvalue()


class Tiff(PixelStill):
    """TIFF, which is lossless, for printers."""

    name, suffixes, alpha = "tiff", (".tif", ".tiff"), True

    def encode(self, frame: Array) -> bytes:
        from PIL import Image

        picture = Image.fromarray(frame) if self.output.transparent else Image.fromarray(frame).convert("RGB")
        picture.save(file := io.BytesIO(), "TIFF", compression="tiff_adobe_deflate", **_resolution(self.output))
        return file.getvalue()


def _resolution(output: Output) -> dict[str, Any]:
    """As Pillow takes it."""
    return {"dpi": (output.dpi, output.dpi)} if output.dpi else {}


class Svg(Exporter):
    """SVG. Text is outlines, with the words in the description. Strokes alone on paper are made ready to plot."""

    name, suffixes, kind, alpha, pens = "svg", (".svg",), "vector", True, True

    def write_vector(self, draw: Draw) -> None:
        output = self.output
        page = SvgPage(output.size, output.page)
        words = "\n".join(printable(line) for text, *_ in draw(page) for line in text.splitlines())
        document = page.document(words)
        if output.pens or output.page:
            from fiddlehead.export.vector import plot

            document = plot.for_plotter(document, output, page.background) or document
        output.path.write_text(document, "utf-8")


class Pdf(Exporter):
    """PDF. Text is outlines, over an unseen copy that can be searched."""

    name, suffixes, kind, alpha = "pdf", (".pdf",), "vector", True

    def __enter__(self) -> Self:
        width, height = self._points()
        if max(width, height) > LONGEST_PDF_SIDE:
            notice(
                f"some PDF readers crop a page of {width:.0f}×{height:.0f}; sides up to {LONGEST_PDF_SIDE:,} are safe"
            )
        return self

    def _points(self) -> tuple[float, float]:
        """The page's size. Unless it has one on paper, a pixel is a point."""
        page = self.output.page
        return (page[0] / INCH * POINTS, page[1] / INCH * POINTS) if page else self.output.size

    def write_vector(self, draw: Draw) -> None:
        (width, height), (columns, rows) = self._points(), self.output.size
        with cairo.PDFSurface(buffer := io.BytesIO(), width, height) as surface:
            surface.set_device_scale(width / columns, height / rows)
            page = cairo.Context(surface)
            for text, x, y, size in draw(page):
                page.set_source_rgba(0.5, 0.5, 0.5, 0.004)
                page.set_font_size(min(max(0.8 * size, 1), 1000))
                lines = text.splitlines()
                for row, line in enumerate(lines):
                    page.move_to(x, y + size * (0.3 + 1.3 * (row - (len(lines) - 1) / 2)))
                    page.show_text(printable(line))
        self.output.path.write_bytes(buffer.getvalue())
