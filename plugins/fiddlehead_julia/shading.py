"""From escape counts to tone. What the orbits give is sampled apart from how it looks, so a look is cheap to change."""

import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.kernels import COUNT, FINAL_SIZE, LANES, SLOPE, Array, References, Rule, escape

SMOOTH, BANDS, FILLED, BORDER = range(4)
BATCH = 8 * LANES  # points whose results stay in a core's cache until they are shaded
LAST_STEPS = 12  # before max_iter; what escapes in them lies at the edge of what counts as inside

# The look, chosen by eye.
LEAST_LEAD = 3  # counts between the palette's start and the quickest escape in view
MEAN_TONE = 0.34  # the typical position in the palette, at a contrast of 1
BRIGHTEN, TOE, KNEE = 1.7, 0.2, 0.7  # tone × BRIGHTEN·(tone + TOE)/(tone + KNEE): darker far out, to set filaments off
BAND_FADE, LEAST_FADE, FADE_WITH_GAIN = 0.5, 0.22, 1.4  # opacity gained with each count past the halo's start
FILLED_TONE = 0.45
BORDER_TONE, BORDER_TONE_RANGE = 0.3, 0.45
LINE_EDGE = 1.5  # a line is solid out to half its width from the set, and gone at this many widths
STRAIGHT_COUNTS, STRAIGHT_SHARE = 4, 0.2  # the scale turns logarithmic after so many, plus this share of the usual
FEW_SAMPLES = 5  # the means count this many plain samples too, so that a nearly empty view is steady
FULL_WEIGHT_COUNT = 5  # a sample counts less until it is this far past the palette's start

_ROOT_HALF_BITS, _SHORT_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD, 0x3F3504F3  # √½ as a float64 and as a float32
_T1, _T3, _T5 = 2.8853900818, 0.9614706, 0.5989786  # log₂((1 + t)/(1 − t)) in odd powers of t, fitted to |t| < 0.172

Single = np.float32


class Levels(NamedTuple):
    """tone = gain × log₂(1 + unit × (count − floor))."""

    floor: float
    unit: float
    gain: float


class Sampling(NamedTuple):
    style: int
    radius: float
    max_iter: float
    floor: float
    pixel_size: float


class Look(NamedTuple):
    style: int
    halo: float  # the count at which colour starts to fade in
    floor: float
    unit: float
    gain: float
    line_width: float  # in pixels


@fh.kernel
def _log2(x: float) -> float:
    # The exponent from the bits, and a series for the rest, good to 1e-6: unlike math.log2, it vectorises.
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (exponent << 52)).view(np.float64)
    t = (rest - 1) / (rest + 1)
    logarithm: float = exponent + t * (_T1 + t * t * (_T3 + t * t * _T5))
    return logarithm


@fh.kernel
def _smooth_counts(out: Array, power: int, radius: float) -> None:
    """Replace the counts by fractional ones, which are whole where |z| reaches the radius at that step."""
    counts, sizes, base, scale = out[COUNT], out[FINAL_SIZE], math.log2(2 * math.log2(radius)), 1 / math.log2(power)
    for i in range(len(counts)):
        counts[i] -= (_log2(_log2(max(sizes[i], 4.0))) - base) * scale


@fh.kernel
def sample(
    x: Array, y: Array, value: Array, cover: Array, rule: Rule, references: References | None, sampling: Sampling
) -> None:
    """Set `value` to the count above the floor, or infinity; and, for lines, `cover` to the pixels to the set."""
    out = np.zeros((3, BATCH))
    counts, sizes, slopes = out[COUNT], out[FINAL_SIZE], out[SLOPE]
    for first in range(0, len(x), BATCH):
        part = slice(first, first + BATCH)
        values, distances = value[part], cover[part]
        escape(x[part], y[part], rule, references, out)
        if sampling.style != BANDS:
            _smooth_counts(out, rule.power, sampling.radius)
        for i in range(len(values)):
            outside = (sizes[i] > 0) & (counts[i] <= sampling.max_iter)
            values[i] = counts[i] - sampling.floor if outside else math.inf
        if rule.slopes:
            for i in range(len(values)):
                # The distance to the set is about |z|·ln|z| / |dz|, however thin the set is.
                distance = math.sqrt(sizes[i] / (slopes[i] + 1e-300)) * _log2(max(sizes[i], 1.0)) * (math.log(2) / 2)
                if counts[i] > sampling.max_iter - LAST_STEPS:  # what is still inside reaches out a little further
                    distance *= max(0.0, 1 - float(rule.power) ** (counts[i] - sampling.max_iter))
                distances[i] = distance / sampling.pixel_size


@fh.kernel
def _short_log2(x: Single) -> Single:
    # The same in single precision, of which twice as many fit in a vector.
    bits = Single(x).view(np.int32)
    exponent = np.int32(bits - _SHORT_ROOT_HALF_BITS) >> 23
    rest = np.int32(bits - (exponent << 23)).view(Single)
    t = (rest - Single(1)) / (rest + Single(1))
    return Single(np.int32(exponent)) + t * (Single(_T1) + t * t * (Single(_T3) + t * t * Single(_T5)))


@fh.kernel
def _position(above: Single, look: Look) -> Single:
    position = Single(look.gain) * _short_log2(Single(1) + (above if above > 0 else Single(0)) * Single(look.unit))
    return position * Single(BRIGHTEN) * (position + Single(TOE)) / (position + Single(KNEE))


@fh.kernel
def _tone_areas(look: Look, value: Array, cover: Array) -> None:
    start, rate = look.halo, max(LEAST_FADE, FADE_WITH_GAIN * look.gain)
    if look.style == BANDS:
        start, rate = math.floor(look.halo), BAND_FADE
    for i in range(len(value)):
        above, position = value[i], _position(value[i], look)
        fade = (above + Single(look.floor - start)) * Single(rate)
        fade = (fade if fade < 1 else Single(1)) if fade > 0 else Single(0)
        value[i], cover[i] = (position if above < math.inf else above), fade * fade * (Single(3) - fade - fade)


@fh.kernel
def _tone_lines(look: Look, value: Array, cover: Array) -> None:
    for i in range(len(value)):
        above, distance = value[i], cover[i]
        if above == math.inf:
            cover[i], position = look.style == FILLED, 1.0
        else:
            in_halo = min(max(above + look.floor - look.halo, 0.0), 1.0)
            cover[i] = min(LINE_EDGE - distance / look.line_width, 1.0) * in_halo if distance >= 0 else 1.0
            position = min(_position(above, look), 1.0)
        value[i] = FILLED_TONE if look.style == FILLED else BORDER_TONE + BORDER_TONE_RANGE * position


def tone(look: Look, value: Array, cover: Array) -> None:
    """Turn what `sample` wrote into positions in the palette, and opacities."""
    (_tone_lines if look.style in (FILLED, BORDER) else _tone_areas)(look, value, cover)


def levels(x: Array, y: Array, rule: Rule, references: References | None, radius: float, halo: float) -> Levels:
    """The levels that suit some points of a view, at a contrast of 1. They are means, which change smoothly."""
    value, cover = np.empty((2, len(x)), Single)
    sample(x, y, value, cover, rule, references, Sampling(SMOOTH, radius, math.inf, floor=0.0, pixel_size=1.0))
    counts = value[np.isfinite(value)].astype(float)
    floor = max(halo, counts.min() - LEAST_LEAD if len(counts) else 0)
    above = counts[counts > floor] - floor
    weights = np.sqrt(np.minimum(above / FULL_WEIGHT_COUNT, 1))
    total = weights.sum() + FEW_SAMPLES
    usual = math.exp(weights @ np.log1p(above) / total)
    unit = 1 / (STRAIGHT_COUNTS + STRAIGHT_SHARE * usual)
    typical = math.sqrt((weights @ np.log2(1 + unit * above) ** 2 + 1) / total)
    return Levels(float(floor), unit, MEAN_TONE / typical)
