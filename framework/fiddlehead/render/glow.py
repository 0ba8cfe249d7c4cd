"""Glow: a layer's own light, blurred at three radii and screened over it."""

import numpy as np

from fiddlehead.canvas.raster import Raster, Region
from fiddlehead.kernels import Array, kernel, over_rows

ROWS = 240  # the halo is smooth, so it is worked out at about this height
RADIUS = 0.005  # of the tightest halo, as a share of the frame's height; each next one is three times as wide
WEIGHTS = (0.5, 0.45, 0.4)


@kernel
def _shrink(pixels: Array, left: int, top: int, step: int, small: Array) -> None:
    for y in range(len(pixels)):
        row = small[(top + y) // step]
        for x in range(pixels.shape[1]):
            if pixels[y, x]:
                for channel in range(4):
                    row[(left + x) // step, channel] += (pixels[y, x] >> 8 * channel & 255) / (255 * step * step)


@kernel
def _blur_rows(image: Array, weights: Array) -> Array:
    """Blur down the rows, whole rows at a time so that the sums vectorise."""
    out, reach = np.zeros_like(image), len(weights) // 2
    for y in range(len(image)):
        for k in range(max(0, y - reach), min(len(image), y + reach + 1)):
            source, target, weight = image[k].ravel(), out[y].ravel(), weights[k - y + reach]
            for i in range(len(source)):
                target[i] += weight * source[i]
    return out


@kernel
def _enlarged_row(small: Array, step: int, y: int, out: Array) -> None:
    """Row y of the image at `step` times its size, by bilinear interpolation."""
    v = min(max((y + 0.5) / step - 0.5, 0.0), len(small) - 1.0)
    row = small[int(v)] * np.float32(1 - v % 1) + small[min(int(v) + 1, len(small) - 1)] * np.float32(v % 1)
    for x in range(len(out)):
        u = min(max((x + 0.5) * (1 / step) - 0.5, 0.0), len(row) - 1.0)
        i, j, part = np.uint32(u), np.uint32(min(u + 1, len(row) - 1.0)), np.float32(u - int(u))
        for channel in range(4):
            out[x, channel] = row[i, channel] + (row[j, channel] - row[i, channel]) * part


@kernel
def _enlarge(small: Array, step: int, out: Array) -> None:
    for y in range(len(out)):
        _enlarged_row(small, step, y, out[y])


@kernel
def _screen(halo: Array, step: int, channels: Array, top: int, end: int) -> None:
    row = np.empty((channels.shape[1] // 4, 4), np.float32)
    light = row.ravel()
    dither = np.array([((i // 4 * 5) % 8 + 0.5) / 8 for i in range(len(light) + 32)], np.float32)  # against bands
    for y in range(top, end):
        _enlarged_row(halo, step, y, row)
        own, offsets = channels[y], dither[y * 3 % 8 * 4 :]
        for i in range(len(light)):
            level = np.float32(own[i])
            own[i] = np.int32(min(level + (np.float32(255) - level) * light[i] + offsets[i], np.float32(255)))


def _halos(image: Array, sigma: float, weights: tuple[float, ...]) -> Array:
    """The weighted sum of ever wider blurs. Each is made from the last, at a third of its resolution."""
    taps = np.exp(-0.5 * (np.arange(-int(3 * sigma) - 1, int(3 * sigma) + 2) / sigma) ** 2)
    for _ in "xy":
        image = np.ascontiguousarray(_blur_rows(image, (taps / taps.sum()).astype(np.float32)).swapaxes(0, 1))
    wider = np.zeros_like(image)
    if weights[1:]:
        _enlarge(
            _halos(np.ascontiguousarray(np.pad(image, [(0, 2), (0, 2), (0, 0)])[1::3, 1::3]), sigma, weights[1:]),
            3,
            wider,
        )
    return wider + np.float32(weights[0]) * image


def glowing(layer: Raster, strength: float, size: tuple[int, int], halo_only: bool = False) -> Raster:
    step = max(1, round(size[1] / ROWS))
    small = np.zeros((-(-size[1] // step), -(-size[0] // step), 4), np.float32)
    _shrink(layer.pixels, layer.left, layer.top, step, small)
    light = -np.expm1(np.float32(-strength) * _halos(small, RADIUS * size[1] / step, WEIGHTS))
    out = Raster.blank(Region(0, 0, *size))
    if not halo_only:
        rows, columns = layer.pixels.shape
        out.pixels[layer.top : layer.top + rows, layer.left : layer.left + columns] = layer.pixels
    over_rows(lambda top, end: _screen(light, step, out.pixels.view(np.uint8), top, end), size[1])
    return out
