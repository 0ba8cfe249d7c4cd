"""Loops over whole pictures. A pixel is cairo's: a premultiplied 0xAARRGGBB in one uint32."""

import functools
from typing import Any

import cairo
import numpy as np

from fiddlehead.canvas.raster import Raster
from fiddlehead.color import Color, oklab
from fiddlehead.kernels import Array, kernel, over_rows
from fiddlehead.palette.palette import packed

BAND_PIXELS = 2**18  # composited at a time, so that every pass over them finds them in the cache

Layer = tuple[Raster, cairo.Operator, float]  # a layer, its blend and its opacity


@kernel
def _straighten(pixels: Array, opaque: bool) -> None:
    if not opaque:
        for i in range(len(pixels)):
            given: Any = np.int64(pixels[i])
            alpha = given >> 24
            if 0 < alpha < 255:
                straight = alpha << 24
                for shift in (0, 8, 16):
                    straight |= min(255, ((given >> shift & 255) * 255 + alpha // 2) // alpha) << shift
                pixels[i] = straight
    for i in range(len(pixels)):
        pixel = pixels[i]
        pixels[i] = (
            pixel & np.uint32(0xFF00FF00)
            | pixel >> np.uint32(16) & np.uint32(255)
            | (pixel & np.uint32(255)) << np.uint32(16)
        )


def composite(
    layers: list[Layer], size: tuple[int, int], background: Color | None = None, as_rgba: bool = False
) -> Array:
    """The layers over the background: as pixels, or as (height, width, 4) bytes of RGBA with straight alpha."""
    picture, ground = np.empty(size[::-1], np.uint32), packed(np.array(background or (0.0, 0.0, 0.0, 0.0)))

    def paint(top: int, end: int) -> None:
        band = picture[top:end]
        band.fill(ground)
        context = cairo.Context(Raster(band, 0, top).surface())
        for layer, operator, opacity in layers:
            if layer.top < end and top < layer.top + len(layer.pixels):
                context.set_operator(operator)
                context.set_source_surface(layer.surface())
                context.paint_with_alpha(opacity)
        if as_rgba:
            _straighten(band.ravel(), bool(ground >> 24 == 255))

    over_rows(paint, size[1], max(16, BAND_PIXELS // size[0]))
    return picture.astype("<u4", copy=False).view(np.uint8).reshape(*picture.shape, 4) if as_rgba else picture


@kernel
def _add_light(rgba: Array, light: Array, total: Array) -> None:
    for i in range(len(rgba)):
        alpha = np.float32(rgba[i, 3])
        for channel in range(3):
            total[i, channel] += light[rgba[i, channel]] * alpha
        total[i, 3] += alpha


@kernel
def _mean_light(total: Array, count: int, levels: Array, rgba: Array) -> None:
    for i in range(len(rgba)):
        scale = (len(levels) - 1) / max(total[i, 3], 1e-9)
        for channel in range(3):
            rgba[i, channel] = levels[min(int(total[i, channel] * scale + 0.5), len(levels) - 1)]
        rgba[i, 3] = int(total[i, 3] / count + 0.5)


@functools.cache
def _light_tables() -> tuple[Array, Array]:
    levels = np.rint(255 * oklab.to_srgb(np.linspace(0, 1, 65_536))).astype(np.uint8)
    return oklab.to_linear(np.arange(256) / 255).astype(np.float32), levels


class FrameAverage:
    """Frames averaged in linear light, as film would."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._total, self._count = np.zeros((size[1], size[0], 4), np.float32), 0

    def add(self, rgba: Array) -> None:
        light, total = _light_tables()[0], self._total
        over_rows(lambda a, b: _add_light(rgba[a:b].reshape(-1, 4), light, total[a:b].reshape(-1, 4)), len(rgba))
        self._count += 1

    def mean(self) -> Array:
        rgba = np.empty(self._total.shape, np.uint8)
        _mean_light(self._total.reshape(-1, 4), self._count, _light_tables()[1], rgba.reshape(-1, 4))
        return rgba
