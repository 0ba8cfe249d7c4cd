"""Animated pictures: GIF, WebP and APNG. All loop for ever."""

import pickle
import tempfile
from fractions import Fraction
from typing import Any, Self

from fiddlehead.export.ffmpeg import FfmpegExporter
from fiddlehead.export.quantize import Quantizer
from fiddlehead.export.video import Lossy
from fiddlehead.kernels import Array


class Gif(FfmpegExporter):
    """A GIF with one palette for the whole movie. Frames wait on disk until that is known."""

    name, suffixes, alpha = "gif", (".gif",), True
    max_fps = 50  # delays are whole hundredths of a second, and browsers slow those under 2
    encoder, pixel_format = "gif", "pal8"

    def options(self) -> list[str]:
        # The muxer spreads the rounding over the frames; the last delay makes up the exact length.
        end, last = (
            int(100 * n / self.output.fps + Fraction(1, 2))
            for n in (self.output.frames, self.output.frames - 1)
        )
        return ["-loop", "0", "-final_delay", str(min(end - last, 65_535)), "-f", "gif"]

    def __enter__(self) -> Self:
        super().__enter__()
        self._quantizer = Quantizer()
        self._waiting = tempfile.TemporaryFile(dir=self.output.path.parent)
        return self

    def write(self, frame: Array) -> None:
        from fiddlehead.render.journal import pack

        self._quantizer.see(frame)
        pickle.dump(pack(frame), self._waiting)

    def finish(self) -> None:
        from fiddlehead.render.journal import unpack

        colors, dither = {
            "draft": (48, False),
            "standard": (128, False),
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


class Apng(FfmpegExporter):
    """Animated PNG, which is lossless."""

    name, suffixes, alpha, encoder = "apng", (".apng",), True, "apng"

    def options(self) -> list[str]:
        pixels, delay = "rgba" if self.output.transparent else "rgb24", 1 / self.output.fps
        return [
            "-pix_fmt",
            pixels,
            "-plays",
            "0",
            "-final_delay",
            f"{delay.numerator}/{delay.denominator}",
            "-f",
            "apng",
        ]
