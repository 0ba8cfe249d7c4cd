"""Animated pictures: GIF, WebP and APNG. All loop for ever."""

import io
import itertools
import pickle
import struct
import tempfile
import zlib
from fractions import Fraction
from typing import Any, Self

from fiddlehead.export.exporter import Exporter
from fiddlehead.export.ffmpeg import FfmpegExporter
from fiddlehead.export.quantize import Quantizer
from fiddlehead.export.stills import PNG_EFFORT
from fiddlehead.export.video import Lossy
from fiddlehead.files.recipe import png_chunks
from fiddlehead.kernels import Array
from fiddlehead.render.journal import pack, unpack


class Gif(FfmpegExporter):
    """A GIF with one palette for the whole movie. Frames wait on disk until that is known."""

    name, suffixes, alpha = "gif", (".gif",), True
    max_fps = 50  # delays are whole hundredths of a second, and browsers slow those under 2
    encoder, pixel_format = "gif", "pal8"

    def options(self) -> list[str]:
        # The muxer spreads the rounding over the frames; the last delay makes up the exact length.
        end, last = (
            int(100 * n / self.output.fps + Fraction(1, 2)) for n in (self.output.frames, self.output.frames - 1)
        )
        return ["-loop", "0", "-final_delay", str(min(end - last, 65_535)), "-f", "gif"]

    def __enter__(self) -> Self:
        super().__enter__()
        self._quantizer = Quantizer()
        self._waiting = tempfile.TemporaryFile(dir=self.output.path.parent)
        return self

    def write(self, frame: Array) -> None:
        self._quantizer.see(frame)
        pickle.dump(pack(frame), self._waiting)

    def finish(self) -> None:
        colors, dither = {
            "draft": (64, False),
            "standard": (255, False),
            "high": (255, True),
            "best": (255, True),
        }[self.output.quality]
        palette = self._quantizer.fit(colors, dither)
        self._waiting.seek(0)
        for _ in range(self.output.frames):
            self.send(self._quantizer.index(unpack(pickle.load(self._waiting), self.output.size)))
            self.send(palette)
        super().finish()

    def __exit__(self, *failure: Any) -> None:
        super().__exit__(*failure)
        self._waiting.close()


class WebP(Lossy):
    """Animated WebP: far smaller than a GIF, in full colour. The best quality is lossless."""

    name, suffixes, encoder = "webp", (".webp",), "libwebp_anim"
    max_fps = 90  # browsers slow delays of 10 ms and under

    def options(self) -> list[str]:
        level = {"draft": 55, "standard": 75, "high": 88, "best": 60}[self.output.quality]
        lossless = str(int(self.output.quality == "best"))
        return ["-lossless", lossless, "-quality", str(level), "-pix_fmt", "bgra", "-loop", "0", "-f", "webp"]


class Apng(Exporter):
    """Animated PNG, which is lossless."""

    # Pillow would hold every frame in memory, and ffmpeg blends frames in a way that some readers get wrong.
    # So Pillow compresses each frame's changed rectangle, and the chunks around them are written here.
    name, suffixes, alpha = "apng", (".apng",), True

    def __enter__(self) -> Self:
        self._file, self._numbers = self.output.path.open("wb"), itertools.count()
        self._last: Array | None = None
        self._file.write(b"\x89PNG\r\n\x1a\n")
        self._chunk(
            b"IHDR", struct.pack(">IIBBBBB", *self.output.size, 8, 6 if self.output.transparent else 2, 0, 0, 0)
        )
        self._chunk(b"acTL", struct.pack(">II", self.output.frames, 0))
        return self

    def _chunk(self, kind: bytes, data: bytes) -> None:
        self._file.write(struct.pack(">I4s", len(data), kind) + data + struct.pack(">I", zlib.crc32(kind + data)))

    def write(self, frame: Array) -> None:
        from PIL import Image

        box = (0, 0, *self.output.size)
        if self._last is not None:
            box = Image.fromarray((frame.view("u4") != self._last.view("u4"))[..., 0]).getbbox() or (0, 0, 1, 1)
        part = Image.fromarray(frame).crop(box).convert("RGBA" if self.output.transparent else "RGB")
        part.save(png := io.BytesIO(), "PNG", compress_level=PNG_EFFORT[self.output.quality])
        delay = (1 / self.output.fps).limit_denominator(min(65_535, int(65_535 * self.output.fps)))
        control = next(self._numbers), *part.size, *box[:2], delay.numerator, delay.denominator, 0, 0
        self._chunk(b"fcTL", struct.pack(">5I2H2B", *control))
        for kind, length in png_chunks(png):
            if kind == b"IDAT" and self._last is None:
                self._chunk(kind, png.read(length))
            elif kind == b"IDAT":
                self._chunk(b"fdAT", struct.pack(">I", next(self._numbers)) + png.read(length))
        self._last = frame

    def finish(self) -> None:
        self._chunk(b"IEND", b"")
        self._file.flush()

    def __exit__(self, *_: Any) -> None:
        self._file.close()
