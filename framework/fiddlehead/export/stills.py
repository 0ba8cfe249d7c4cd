"""Single pictures: PNG and JPEG as pixels, SVG and PDF as vectors."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import Any, Self

import cairo

from fiddlehead.errors import notice, printable
from fiddlehead.export import png
from fiddlehead.export.exporter import Exporter
from fiddlehead.export.svg import SvgPage
from fiddlehead.files.recipe import PNG_KEY
from fiddlehead.kernels import Array

LONGEST_PDF_SIDE = 14_400  # points, which is 200 inches

Draw = Callable[[Any], list[tuple[str, float, float, float]]]  # it takes a cairo context, or a page of our own


class Png(Exporter):
    """PNG, which is lossless."""

    name, suffixes, kind, alpha = "png", (".png",), "still", True

    def write(self, frame: Array) -> None:
        pixels = frame if self.output.transparent else frame[..., :3]
        texts = {PNG_KEY: self.output.recipe} if self.output.recipe else {}
        self.output.path.write_bytes(png.encode(pixels, png.EFFORT[self.output.quality], texts))


class Jpeg(Exporter):
    """JPEG, with colour at full resolution."""

    name, suffixes, kind = "jpeg", (".jpg", ".jpeg"), "still"

    def write(self, frame: Array) -> None:
        from PIL import Image

        level = {"draft": 70, "standard": 85, "high": 93, "best": 98}[self.output.quality]
        Image.fromarray(frame).convert("RGB").save(self.output.path, "JPEG", quality=level, subsampling=0)


class Svg(Exporter):
    """SVG. Text is outlines, with the words in the description."""

    name, suffixes, kind, alpha = "svg", (".svg",), "vector", True

    def write_vector(self, draw: Draw) -> None:
        page = SvgPage(self.output.size)
        words = "\n".join(printable(line) for text, *_ in draw(page) for line in text.splitlines())
        self.output.path.write_text(page.document(words), "utf-8")


class Pdf(Exporter):
    """PDF, one point to a pixel. Text is outlines, over an unseen copy that can be searched."""

    name, suffixes, kind, alpha = "pdf", (".pdf",), "vector", True

    def __enter__(self) -> Self:
        width, height = self.output.size
        if max(width, height) > LONGEST_PDF_SIDE:
            notice(f"some PDF readers crop a page of {width}×{height}; sides up to {LONGEST_PDF_SIDE:,} are safe")
        return self

    def write_vector(self, draw: Draw) -> None:
        with cairo.PDFSurface(buffer := io.BytesIO(), *self.output.size) as surface:
            page = cairo.Context(surface)
            for text, x, y, size in draw(page):
                page.set_source_rgba(0.5, 0.5, 0.5, 0.004)
                page.set_font_size(min(max(0.8 * size, 1), 1000))
                for row, line in enumerate(text.splitlines()):
                    page.move_to(x, y + size * (0.3 + 1.3 * row))
                    page.show_text(printable(line))
        self.output.path.write_bytes(buffer.getvalue())
