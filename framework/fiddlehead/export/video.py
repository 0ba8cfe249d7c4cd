"""MP4, WebM and MOV, all converted with BT.709 and tagged so. Left alone, ffmpeg would use BT.601."""

from typing import Self

import numpy as np

from fiddlehead.errors import notice
from fiddlehead.export.ffmpeg import FfmpegExporter
from fiddlehead.kernels import Array, kernel

_TAGS = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709"
_CONVERT = "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd+full_chroma_inp"


@kernel
def _to_yuv420(pixels: Array, luma: Array, blue: Array, red: Array) -> None:
    # Limited-range BT.709 in 16-bit fixed point. It vectorises, and leaves the encoder 3/8 of the bytes.
    for y in range(len(pixels)):
        row, out = pixels[y], luma[y]
        for x in range(len(row)):
            r, g, b = row[x] & 255, row[x] >> 8 & 255, row[x] >> 16 & 255
            out[x] = np.uint32(11966 * r + 40254 * g + 4064 * b + 1081344) >> 16
    for y in range(len(blue)):
        upper, lower = pixels[2 * y].view(np.uint64), pixels[2 * y + 1].view(np.uint64)
        mask, eight, blues, reds = np.uint64(0x00FF00FF00FF00FF), np.uint64(8), blue[y], red[y]
        for x in range(len(blues)):
            even, odd = (
                (upper[x] & mask) + (lower[x] & mask),
                (upper[x] >> eight & mask) + (lower[x] >> eight & mask),
            )
            red_blue, green = (
                np.uint32(even + (even >> np.uint64(32))),
                np.uint32(odd + (odd >> np.uint64(32))),
            )
            r, g, b = red_blue & 0xFFFF, green & 0xFFFF, red_blue >> 16
            blues[x] = np.uint32(28784 * b - 6596 * r - 22188 * g + 33685504) >> 18
            reds[x] = np.uint32(28784 * r - 26145 * g - 2639 * b + 33685504) >> 18


@kernel
def _bleed(pixels: Array) -> None:
    # Each clear pixel takes the colour of the nearest visible one along its row; empty rows copy a neighbour.
    filled = -1
    for y in range(len(pixels)):
        row, last = pixels[y], -1
        for x in range(len(row)):
            if row[x] >> 24:
                if x > last + 1:
                    row[(last + x + 1) // 2 if last >= 0 else 0 : x] = row[x] & 0xFFFFFF
                last = x
            elif last >= 0:
                row[x] = row[last] & 0xFFFFFF
        if last >= 0:
            for above in range((filled + y + 1) // 2 if filled >= 0 else 0, y):
                pixels[above] = row & 0xFFFFFF
            filled = y
        elif filled >= 0:
            pixels[y] = pixels[filled] & 0xFFFFFF


class Lossy(FfmpegExporter):
    """A lossy format with alpha. Clear pixels are black, and would be smeared into the edges as a dark rim."""

    alpha = True

    def write(self, frame: Array) -> None:
        if self.output.transparent:
            frame = frame.copy()
            _bleed(frame.view("<u4")[..., 0])
        self.send(frame)


class Mp4(FfmpegExporter):
    """H.264, which plays everywhere."""

    name, suffixes, audio = "mp4", (".mp4", ".m4v"), True
    encoder, pixel_format = "libx264", "yuv420p"
    audio_options = ("-c:a", "aac", "-b:a", "192k")

    def coded_size(self) -> tuple[int, int]:
        width, height = self.output.size
        return width + width % 2, height + height % 2

    def options(self) -> list[str]:
        preset, crf = {
            "draft": ("veryfast", 28),
            "standard": ("medium", 23),
            "high": ("medium", 18),
            "best": ("slow", 12),
        }[self.output.quality]
        return ["-preset", preset, "-crf", str(crf), "-vf", _TAGS, "-movflags", "+faststart", "-f", "mp4"]

    def __enter__(self) -> Self:
        if self.coded_size() != self.output.size:
            notice("MP4 needs even sides, so {}×{} is padded to {}×{}".format(*self.output.size, *self.coded_size()))
        width, height = self.coded_size()
        self._planes = np.empty(width * height * 3 // 2, np.uint8)
        self._converted: Array | None = None
        return super().__enter__()

    def write(self, frame: Array) -> None:
        if frame is not self._converted:  # a held frame comes as the same array
            width, height = self.coded_size()
            pixels = frame.view("<u4")[..., 0]
            if pixels.shape != (height, width):
                pixels = np.pad(pixels, [(0, side % 2) for side in pixels.shape], "edge")
            luma, chroma = np.split(self._planes, [width * height])
            _to_yuv420(pixels, luma.reshape(height, width), *chroma.reshape(2, height // 2, width // 2))
            self._converted = frame
        self.send(self._planes)


class WebM(Lossy):
    """VP9, for the web, with alpha."""

    name, suffixes, audio, encoder = "webm", (".webm",), True, "libvpx-vp9"
    audio_options = ("-c:a", "libopus", "-b:a", "160k")

    def options(self) -> list[str]:
        speed, crf = {"draft": (5, 42), "standard": (4, 32), "high": (3, 22), "best": (1, 12)}[self.output.quality]
        filters = f"{_CONVERT},format={'yuva420p' if self.output.transparent else 'yuv420p'},{_TAGS}"
        return [
            "-crf",
            str(crf),
            "-b:v",
            "0",
            "-cpu-used",
            str(speed),
            "-row-mt",
            "1",
            "-vf",
            filters,
            "-f",
            "webm",
        ]


class Mov(Lossy):
    """ProRes 4444, for editing, with alpha."""

    name, suffixes, audio, encoder = "mov", (".mov",), True, "prores_ks"
    audio_options = ("-c:a", "pcm_s16le")

    def options(self) -> list[str]:
        filters = f"{_CONVERT},format={'yuva444p10le' if self.output.transparent else 'yuv444p10le'},{_TAGS}"
        step = {"draft": 14, "standard": 8, "high": 4, "best": 2}[self.output.quality]
        return ["-profile:v", "4444", "-qscale:v", str(step), "-vendor", "apl0", "-vf", filters, "-f", "mov"]
