"""Glow: a layer's own light, blurred at three radii and screened over it."""

import numpy as np

from fiddlehead.canvas.view import Patch, Region
from fiddlehead.kernels import Array, kernel, over_rows, parallel

ROWS = 270  # the halo is smooth, so it is worked out at about this height
HALOS = ((0.005, 0.5), (0.016, 0.45), (0.045, 0.4))  # radius as a share of the frame's height, and weight


@kernel
def _shrink(pixels: Array, left: int, top: int, step: int, small: Array) -> None:
    for y in range(len(pixels)):
        row = small[(top + y) // step]
        for x in range(pixels.shape[1]):
            if pixels[y, x]:
                for channel in range(4):
                    row[(left + x) // step, channel] += (pixels[y, x] >> 8 * channel & 255) / (
                        255 * step * step
                    )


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
def _screen(halo: Array, step: int, pixels: Array, top: int, end: int) -> None:
    for y in range(top, end):
        v = min(max((y + 0.5) / step - 0.5, 0.0), len(halo) - 1.0)
        row = halo[int(v)] * np.float32(1 - v % 1) + halo[min(int(v) + 1, len(halo) - 1)] * np.float32(v % 1)
        for x in range(pixels.shape[1]):
            u = min(max((x + 0.5) / step - 0.5, 0.0), len(row) - 1.0)
            i, j, part = int(u), min(int(u) + 1, len(row) - 1), u - int(u)
            dither, pixel = ((x * 5 + y * 3 + (x >> 3)) % 8 + 0.5) / 8, 0  # faint halos would show bands
            for channel in range(4):
                light = row[i, channel] + (row[j, channel] - row[i, channel]) * part
                own = pixels[y, x] >> 8 * channel & 255
                pixel |= int(own + (255 - own) * light + dither) << 8 * channel
            pixels[y, x] = pixel


def glowing(layer: Patch, strength: float, size: tuple[int, int], halo_only: bool = False) -> Patch:
    step = max(1, round(size[1] / ROWS))
    small = np.zeros((-(-size[1] // step), -(-size[0] // step), 4), np.float32)
    _shrink(layer.pixels, layer.left, layer.top, step, small)

    def halo(ring: tuple[float, float]) -> Array:
        sigma = ring[0] * size[1] / step
        weights = np.exp(-0.5 * (np.arange(-int(3 * sigma) - 1, int(3 * sigma) + 2) / sigma) ** 2)
        weights = (weights / weights.sum()).astype(np.float32)
        across = _blur_rows(np.ascontiguousarray(_blur_rows(small, weights).swapaxes(0, 1)), weights)
        return ring[1] * across.swapaxes(0, 1)

    light = np.ascontiguousarray(-np.expm1(-strength * np.sum(parallel(halo, HALOS), 0)), np.float32)
    out = Patch.blank(Region(0, 0, *size))
    rows, columns = layer.pixels.shape
    if not halo_only:
        out.pixels[layer.top : layer.top + rows, layer.left : layer.left + columns] = layer.pixels
    over_rows(lambda top, end: _screen(light, step, out.pixels, top, end), size[1])
    return out
