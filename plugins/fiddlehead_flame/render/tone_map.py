"""From levels to colours: flam3's brightness, gamma, vibrancy and highlight power.

Nothing is measured from the picture, so the exposure stays put while a flame moves.
"""

from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.render.native import CHANNELS, widen_loops
from fiddlehead_flame.render.tables import Array

GAIN = 268 / 256  # flam3's own
BAND = 2**16  # pixels at a time


class ToneMap(NamedTuple):
    brightness: float
    gamma: float
    gamma_threshold: float
    vibrancy: float
    highlight_power: float


def tone_mapped(levels: Array, tone: ToneMap) -> Array:
    """Bytes of RGBA, with straight alpha."""
    colors = np.empty(levels.shape, np.uint8)
    given, out, step = levels.ravel(), colors.ravel(), CHANNELS * BAND
    fh.parallel(lambda at: _tone(given[at : at + step], tone, out[at : at + step]), range(0, len(out), step))
    return colors


@fh.inline_kernel
def _byte(value: float) -> float:
    """flam3 cuts 256 × the value."""
    return np.floor(256 * value) if 0 < value < 1 else 255.0 if value >= 1 else 0.0


@fh.inline_kernel
def _larger(a: float, b: float) -> float:
    return a if a > b else b


@fh.kernel
def _tone(levels: Array, tone: ToneMap, out: Array) -> None:
    gain, exponent, threshold = tone.brightness * GAIN, 1 / tone.gamma, tone.gamma_threshold
    slope, dull, power = elementary.power(threshold, exponent - 1), 1 - tone.vibrancy, tone.highlight_power
    clipped = min(1.0, -power) if power < 0 else 0.0
    for pixel in range(len(levels) // CHANNELS):
        at = CHANNELS * pixel
        red, green, blue, level = gain * levels[at], gain * levels[at + 1], gain * levels[at + 2], gain * levels[at + 3]
        alpha = elementary.power(level, exponent)
        if level < threshold:  # a straight start, so that single points do not glare
            alpha += (1 - level / threshold) * (level * slope - alpha)

        scale, whiteness = tone.vibrancy * alpha / level if level > 0 else 0.0, 0.0
        brightest = scale * _larger(red, _larger(green, blue))
        saturation = elementary.power(brightest, -power if power > 0 else 0.0)
        if brightest > 1:
            scale, whiteness = scale * saturation * ((1 - clipped) / brightest + clipped), 1 - saturation
        dull_red = dull_green = dull_blue = 0.0
        if dull != 0:
            dull_red, dull_green = (
                dull * elementary.power(red, exponent),
                dull * elementary.power(green, exponent),
            )
            dull_blue = dull * elementary.power(blue, exponent)
        red = _byte(red * scale + whiteness + dull_red)
        green = _byte(green * scale + whiteness + dull_green)
        blue = _byte(blue * scale + whiteness + dull_blue)

        opacity = _larger(np.rint(255 * alpha) if alpha < 1 else 255.0, _larger(red, _larger(green, blue)))
        straight = 255 / _larger(opacity, 1.0)
        out[at], out[at + 1] = np.int32(red * straight + 0.5), np.int32(green * straight + 0.5)
        out[at + 2], out[at + 3] = np.int32(blue * straight + 0.5), np.int32(opacity)
    widen_loops()
