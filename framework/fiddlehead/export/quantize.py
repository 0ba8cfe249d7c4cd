"""One GIF palette for a whole movie, and a fixed way from colours to it.

A pixel's index depends on its colour and its position alone, so what stands still cannot shimmer.
"""

import numpy as np

from fiddlehead.color import oklab
from fiddlehead.kernels import Array, kernel

CLEAR = 255  # the index of transparency
_BAYER = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]], np.uint8)


@kernel
def _bin(pixel: int) -> int:
    return (pixel >> 2 & 63) << 12 | (pixel >> 10 & 63) << 6 | pixel >> 18 & 63


@kernel
def _tally(pixels: Array, bins: Array) -> None:
    for pixel in pixels:
        if pixel >> 31:
            row = bins[_bin(pixel)]
            row[0] += pixel & 255
            row[1] += pixel >> 8 & 255
            row[2] += pixel >> 16 & 255
            row[3] += 1


@kernel
def _distance(one: Array, i: int, other: Array, j: int) -> float:
    distance: float = (one[i, 0] - other[j, 0]) ** 2 + (one[i, 1] - other[j, 1]) ** 2 + (one[i, 2] - other[j, 2]) ** 2
    return distance


@kernel
def _cluster(colors: Array, weights: Array, fixed: int, count: int) -> tuple[Array, Array]:
    """Weighted k-means from the colours that are worst served so far. The first `fixed` colours are kept exactly."""
    centers, nearest = np.empty((count, 3)), np.zeros(len(colors), np.int64)
    errors = np.full(len(colors), 9.0)
    for k in range(count):
        centers[k] = colors[k if k < fixed else np.argmax(errors * weights)]
        for i in range(len(colors)):
            errors[i] = min(errors[i], _distance(colors, i, centers, k))
    for step in range(7):
        sums = np.zeros((count, 4))
        for i in range(len(colors)):
            best = 9.0
            for k in range(count):
                distance = _distance(colors, i, centers, k)
                if distance < best:
                    best, nearest[i] = distance, k
            for axis in range(4):
                sums[nearest[i], axis] += weights[i] * (colors[i, axis] if axis < 3 else 1.0)
        for k in range(fixed, count if step < 6 else 0):
            for axis in range(3 if sums[k, 3] else 0):
                centers[k, axis] = sums[k, axis] / sums[k, 3]
    return centers, nearest


@kernel
def _partners(colors: Array, centers: Array, nearest: Array, out: Array) -> None:
    """For each colour, the second entry to dither with and its share in sixteenths, if that comes closer."""
    for i in range(len(colors)):
        own = _distance(colors, i, centers, nearest[i])
        best = own
        for k in range(len(centers)):
            gap = _distance(centers, k, centers, nearest[i])
            if gap:
                share = (own + gap - _distance(colors, i, centers, k)) / (2 * gap)
                error = own - share * share * gap + 0.25 * share * (1 - share) * gap  # the grain counts too
                if share > 0 and error < best:
                    best, out[i, 1], out[i, 2] = error, k, int(16 * share + 0.5)


@kernel
def _index(pixels: Array, table: Array, out: Array) -> None:
    for y in range(len(pixels)):
        for x in range(pixels.shape[1]):
            entry = table[_bin(pixels[y, x])]
            out[y, x] = (entry[1] if _BAYER[y & 3, x & 3] < entry[2] else entry[0]) if pixels[y, x] >> 31 else CLEAR


class Quantizer:
    def __init__(self) -> None:
        self._bins = np.zeros((64**3, 4), np.int64)
        self._table = np.zeros((64**3, 3), np.uint8)

    def see(self, frame: Array) -> None:
        _tally(frame.view("<u4").ravel(), self._bins)

    def fit(self, count: int, dither: bool) -> Array:
        """Choose the colours. Returns 256 of them as 0xAARRGGBB."""
        palette = np.full(256, 0xFF000000, "<u4")
        palette[CLEAR] = 0
        used = np.argsort(-self._bins[:, 3], kind="stable")[: np.count_nonzero(self._bins[:, 3])]
        if len(used):
            pixels = self._bins[used, 3]
            colors = np.ascontiguousarray(oklab.to_oklab(self._bins[used] / pixels[:, None] / 255)[:, :3])
            flat = min(int((pixels > 0.01 * pixels.sum()).sum()), count // 4)
            # Square roots give small, colourful details their share beside large plain areas.
            centers, nearest = _cluster(colors, np.sqrt(pixels), flat, min(count, len(used)))
            entries = np.zeros((len(used), 3), np.uint8)
            entries[:, 0] = nearest
            if dither:
                _partners(colors, centers, nearest, entries)
            self._table[used] = entries
            r, g, b, _ = np.rint(255 * oklab.from_oklab(np.pad(centers, [(0, 0), (0, 1)]))).astype(np.uint32).T
            palette[: len(centers)] |= r << 16 | g << 8 | b
        return palette

    def index(self, frame: Array) -> Array:
        out = np.empty(frame.shape[:2], np.uint8)
        _index(frame.view("<u4")[..., 0], self._table, out)
        return out
