"""MP4, WebM and MOV, all converted with BT.709's matrix and tagged so. Left alone, ffmpeg would use BT.601's."""

from typing import ClassVar, NamedTuple, Self

import numpy as np

from fiddlehead.errors import notice
from fiddlehead.export.exporter import Output
from fiddlehead.export.video.encoder import FfmpegExporter
from fiddlehead.export.video.levels import H264_HIGHEST, VP9_HIGHEST, check_level
from fiddlehead.export.video.sound import SoundFormat
from fiddlehead.kernels import Array, inline_kernel, kernel

# The values keep sRGB's curve. Tagged with BT.709's, they look washed out in players that manage colour.
_TAGS = "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1"
_CONVERT = "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd+full_chroma_inp"
# Players take chroma to lie on the even columns, between two rows, whatever the tag. The unit is 1/256 of a pixel.
_SITE_LEFT, _TAG_LEFT = ":out_h_chr_pos=0:out_v_chr_pos=128", ["-chroma_sample_location", "left"]

# Limited-range BT.709 in 16-bit fixed point: the weights of red, green and blue. An offset includes ½, for rounding.
_Y_RED, _Y_GREEN, _Y_BLUE = 11966, 40254, 4064
_CB_RED, _CB_GREEN, _CB_BLUE = -6596, -22188, 28784
_CR_RED, _CR_GREEN, _CR_BLUE = 28784, -26145, -2639
_LUMA_SHIFT = 16
_CHROMA_SHIFT = 19  # three bits more, for weights that add up to 8
_LUMA_OFFSET = int(16.5 * 2**_LUMA_SHIFT)
_CHROMA_OFFSET = int(128.5 * 2**_CHROMA_SHIFT)

# In the kernels a pixel is a uint32, 0xAABBGGRR.
_RGB = 0xFFFFFF
_ALTERNATE_BYTES = 0x00FF_00FF_00FF_00FF
_NONE_YET = -1


class H264Settings(NamedTuple):
    preset: str
    crf: int  # lower is better, and larger


class Vp9Settings(NamedTuple):
    speed: int
    crf: int


_H264 = {
    "draft": H264Settings("veryfast", crf=28),
    "standard": H264Settings("medium", crf=23),
    "high": H264Settings("medium", crf=18),
    "best": H264Settings("slow", crf=12),
}
_ZONE_FRAMES = 4
_ENDING_BITS = (1.15, 1.35)  # of a chunk's last zones, over what x264 would give them
_VP9 = {
    "draft": Vp9Settings(speed=5, crf=42),
    "standard": Vp9Settings(speed=4, crf=32),
    "high": Vp9Settings(speed=3, crf=22),
    "best": Vp9Settings(speed=1, crf=12),
}
_PRORES_QUANTIZER = {"draft": 14, "standard": 8, "high": 4, "best": 2}

_AAC_RATES = (44_100, 48_000, 88_200, 96_000)  # at lower ones, the padding of its last block outlasts the picture

# The layouts of channels that each codec has a standard number for, and so every player knows.
_AAC_LAYOUTS = ("mono", "stereo", "3.0", "4.0", "5.0", "5.1", "7.1")
_OPUS_LAYOUTS = ("mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1")


@inline_kernel
def _weighted(before: np.uint64, pair: np.uint64) -> np.uint32:
    """The right one of the pair of columns before, twice the left one of this pair, and its right one."""
    return np.uint32((before >> np.uint64(32)) + pair + pair + (pair >> np.uint64(32)))


@kernel
def _to_yuv420(pixels: Array, luma: Array, cb: Array, cr: Array) -> None:
    """Write luma for each pixel, and chroma for each 2 × 2 block. It vectorises, and leaves 3/8 of the bytes.

    Chroma is centred on the block's left column: the columns around it are weighted 1, 2, 1.
    """
    for y in range(len(pixels)):
        row, luma_row = pixels[y], luma[y]
        for x in range(len(row)):
            r, g, b = row[x] & 255, (row[x] >> 8) & 255, (row[x] >> 16) & 255
            luma_row[x] = np.uint32(_Y_RED * r + _Y_GREEN * g + _Y_BLUE * b + _LUMA_OFFSET) >> _LUMA_SHIFT

    # Two pixels are read as one uint64. With every other byte masked out, one addition sums four channels at once.
    mask, one_byte, one_pixel = np.uint64(_ALTERNATE_BYTES), np.uint64(8), np.uint64(32)
    # Each column's two rows, summed. The first column stands in for the one before it.
    red_blue, green_alpha = np.empty(cb.shape[1] + 1, np.uint64), np.empty(cb.shape[1] + 1, np.uint64)
    for y in range(len(cb)):
        upper, lower = pixels[2 * y].view(np.uint64), pixels[2 * y + 1].view(np.uint64)
        cb_row, cr_row = cb[y], cr[y]
        for x in range(len(cb_row)):
            red_blue[x + 1] = (upper[x] & mask) + (lower[x] & mask)
            green_alpha[x + 1] = ((upper[x] >> one_byte) & mask) + ((lower[x] >> one_byte) & mask)
        red_blue[0], green_alpha[0] = red_blue[1] << one_pixel, green_alpha[1] << one_pixel
        for x in range(len(cb_row)):
            red_and_blue = _weighted(red_blue[x], red_blue[x + 1])
            green_and_alpha = _weighted(green_alpha[x], green_alpha[x + 1])
            r, g, b = red_and_blue & 0xFFFF, green_and_alpha & 0xFFFF, red_and_blue >> 16
            cb_row[x] = np.uint32(_CB_RED * r + _CB_GREEN * g + _CB_BLUE * b + _CHROMA_OFFSET) >> _CHROMA_SHIFT
            cr_row[x] = np.uint32(_CR_RED * r + _CR_GREEN * g + _CR_BLUE * b + _CHROMA_OFFSET) >> _CHROMA_SHIFT


@kernel
def _bleed_along(row: Array) -> bool:
    """Give each clear pixel the colour of the row's nearest visible one. Returns whether there is any."""
    last_visible = _NONE_YET
    for x in range(len(row)):
        if row[x] >> 24:
            if x > last_visible + 1:  # the nearer half of the gap behind takes this pixel's colour instead
                halfway = 0 if last_visible == _NONE_YET else (last_visible + x + 1) // 2
                row[halfway:x] = row[x] & _RGB
            last_visible = x
        elif last_visible != _NONE_YET:
            row[x] = row[last_visible] & _RGB
    return last_visible != _NONE_YET


@kernel
def _copy_colors(source: Array, target: Array) -> None:
    for x in range(len(source)):
        target[x] = source[x] & _RGB


@kernel
def _bleed(pixels: Array) -> None:
    """Spread colours along each row. A wholly clear row copies the nearest that is not. Alpha is left as it is."""
    last_visible = _NONE_YET
    for y in range(len(pixels)):
        if _bleed_along(pixels[y]):
            halfway = 0 if last_visible == _NONE_YET else (last_visible + y + 1) // 2
            for above in range(halfway, y):
                _copy_colors(pixels[y], pixels[above])
            last_visible = y
        elif last_visible != _NONE_YET:
            _copy_colors(pixels[last_visible], pixels[y])


class Video(FfmpegExporter):
    """A format whose movies are joined from chunks. An instance writes one chunk, with no sound or tags."""

    audio = subtitles = True
    sound_format: ClassVar[SoundFormat]
    subtitle_encoder: ClassVar[str] = "mov_text"
    keyframe_interval: ClassVar[int]
    """The most frames that the encoder would put between keyframes by itself."""
    shortest_chunk: ClassVar[int]
    """The frames of a moving picture, at 30 a second, beside which one more keyframe adds little to the size."""

    def one_keyframe(self) -> list[str]:
        """The option that leaves a chunk with no keyframe but its first, and those where the picture cuts."""
        return ["-g", str(max(self.output.frames, self.keyframe_interval))]

    @classmethod
    def check(cls, output: Output) -> None:
        """Give the notices about a whole movie."""

    @classmethod
    def joining_options(cls, output: Output) -> list[str]:
        """ffmpeg's output options for the copy that joins the chunks."""
        return []


class Lossy(FfmpegExporter):
    """A lossy format with alpha. Clear pixels are black, and would be smeared into the edges as a dark rim."""

    alpha = True

    def write(self, frame: Array) -> None:
        if self.output.transparent:
            frame = frame.copy()
            _bleed(frame.view("<u4")[..., 0])
        self.send(frame)


class Mp4(Video):
    """H.264, which plays everywhere."""

    name, suffixes, container = "mp4", (".mp4", ".m4v"), "mp4"
    encoder, pixel_format, bits_per_pixel = "libx264", "yuv420p", 12
    keyframe_interval, shortest_chunk = 250, 60
    sound_format = SoundFormat("aac", "mp4", "192k", _AAC_LAYOUTS, _AAC_RATES)

    def coded_size(self) -> tuple[int, int]:
        width, height = self.output.size
        return width + width % 2, height + height % 2

    def options(self) -> list[str]:
        preset, crf = _H264[self.output.quality]
        joinable = ["-x264-params", ":".join(["stitchable=1", *self._ending()])]
        return ["-preset", preset, "-crf", str(crf), *joinable, *self.one_keyframe(), "-vf", _TAGS, *_TAG_LEFT]

    def _ending(self) -> list[str]:
        """x264 starves the last frames, from which none is predicted, so the next keyframe would show as a pulse."""
        if self.output.frames < self.shortest_chunk:  # it is the whole movie
            return []
        starts = range(self.output.frames - len(_ENDING_BITS) * _ZONE_FRAMES, self.output.frames, _ZONE_FRAMES)
        zones = (
            f"{start},{start + _ZONE_FRAMES - 1},b={bits}" for start, bits in zip(starts, _ENDING_BITS, strict=True)
        )
        return ["zones=" + "/".join(zones)]

    @classmethod
    def check(cls, output: Output) -> None:
        (given_width, given_height), (width, height) = output.size, cls(output).coded_size()
        if (width, height) != output.size:
            notice(f"MP4 needs even sides, so {given_width}×{given_height} is padded to {width}×{height}")
        check_level(output, H264_HIGHEST)

    @classmethod
    def joining_options(cls, output: Output) -> list[str]:
        return ["-movflags", "+faststart"]

    def __enter__(self) -> Self:
        width, height = self.coded_size()
        self._planes = np.empty(width * height * 3 // 2, np.uint8)
        self._converted: Array | None = None
        return super().__enter__()

    def write(self, frame: Array) -> None:
        if frame is not self._converted:  # a held frame comes as the same array
            self._convert(frame)
            self._converted = frame
        self.send(self._planes)

    def _convert(self, frame: Array) -> None:
        width, height = self.coded_size()
        pixels = frame.view("<u4")[..., 0]
        if pixels.shape != (height, width):
            pixels = np.pad(pixels, [(0, side % 2) for side in pixels.shape], "edge")
        luma = self._planes[: width * height].reshape(height, width)
        cb, cr = self._planes[width * height :].reshape(2, height // 2, width // 2)
        _to_yuv420(pixels, luma, cb, cr)


class WebM(Lossy, Video):
    """VP9, for the web, with alpha."""

    name, suffixes, container = "webm", (".webm",), "webm"
    encoder, keyframe_interval, shortest_chunk = "libvpx-vp9", 128, 90
    sound_format = SoundFormat("libopus", "webm", "160k", _OPUS_LAYOUTS)
    subtitle_encoder = "copy"  # it holds WebVTT, whose escapes ffmpeg's encoder would lose

    @classmethod
    def check(cls, output: Output) -> None:
        check_level(output, VP9_HIGHEST)

    @classmethod
    def joining_options(cls, output: Output) -> list[str]:
        # Times are whole milliseconds. Rounded within a chunk and again at its start, they could be one out.
        times = ["-bsf:v", f"setts=ts=round(N*{output.fps.denominator}/{output.fps.numerator}/TB)"]
        return [*times, *(["-metadata:s:v", "alpha_mode=1"] if output.transparent else [])]

    def options(self) -> list[str]:
        speed, crf = _VP9[self.output.quality]
        quality = ["-crf", str(crf), "-b:v", "0"]  # with no bit rate, the quality is constant
        effort = ["-cpu-used", str(speed), "-row-mt", "1", *self.one_keyframe()]
        filters = _filters("yuva420p" if self.output.transparent else "yuv420p", _SITE_LEFT)
        return [*quality, *effort, "-vf", filters, *_TAG_LEFT]


class Mov(Lossy, Video):
    """ProRes 4444, for editing, with alpha."""

    name, suffixes, container = "mov", (".mov",), "mov"
    encoder, keyframe_interval, shortest_chunk = "prores_ks", 1, 30
    sound_format = SoundFormat("pcm_s16le", "mov")

    def options(self) -> list[str]:
        filters = _filters("yuva444p10le" if self.output.transparent else "yuv444p10le")
        quantizer = _PRORES_QUANTIZER[self.output.quality]
        return ["-profile:v", "4444", "-qscale:v", str(quantizer), "-vendor", "apl0", "-vf", filters]


def _filters(pixel_format: str, siting: str = "") -> str:
    """The filters with which ffmpeg converts RGBA to this format, and tags it."""
    return f"{_CONVERT}{siting},format={pixel_format},{_TAGS}"
