"""From the colours of an exponential map's samples to pixels.

All the samples of a row are the same size on the screen. So they are first blurred over a pixel's width, with weights
that are the same along it, which vectorises; and each pixel then interpolates between four.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.kernels import Array, inline_kernel, kernel
from fiddlehead.pixels.arithmetic import mix
from fiddlehead.pixels.format import CHANNEL, CHANNEL_SUM, CHANNELS, PIXEL, WEIGHT_BITS, WHOLE_WEIGHT

MOST_REACH = 5  # samples on each side that the blur takes in; the finest rows that pixels use need 4
STRIP = 128  # columns of pixels at a time, since a long row would cross more of the map than the cache holds
# The rows of a strip's work: the samples around each pixel, by number and then by colour; and where it is among them.
UPPER_LEFT, UPPER_RIGHT, LOWER_LEFT, LOWER_RIGHT, DOWN, ACROSS, WORK = range(0, 7 * STRIP, STRIP)

# One level's colours, among all the levels': row = per_step × ln(pixels from the anchor) + row_shift.
LAYOUT = np.dtype(
    [("start", np.int64), ("rows", np.int64), ("columns", np.int64), ("per_step", float), ("row_shift", float)],
    align=True,
)


class Projection(NamedTuple):
    """How the map falls on the region's pixels."""

    anchor: complex  # in pixels from the region's corner
    log_pixel: float  # the logarithm of a pixel's side
    turn: float  # angle in the drawing = turn + sense × angle on the screen
    sense: float


class PolarGrid(NamedTuple):
    """Where each pixel is, as seen from the anchor."""

    log_radius: Array
    angle: Array
    level: Array  # with a fraction where two are mixed


class Block(NamedTuple):
    """A part of one level."""

    level_index: int
    top: int
    end: int
    left: int
    width: int


@kernel
def _box(side: float, weights: Array) -> int:
    """Set the weights of the samples at each distance, for a pixel that is `side` of them wide. Returns the reach."""
    width = min(math.sqrt(max(side * side - 1, 1.0)), 2 * MOST_REACH + 1.0)  # interpolating blurs by the rest
    reach = math.ceil((width - 1) / 2)
    weights[0] = WHOLE_WEIGHT
    for away in range(1, reach + 1):
        weights[away] = int(min(width / 2 + 0.5 - away, 1.0) / width * WHOLE_WEIGHT + 0.5)
        weights[0] -= 2 * weights[away]
    return reach


@inline_kernel
def _add(channels: Array, weight: CHANNEL_SUM, sums: Array) -> None:
    for i in range(len(sums)):
        sums[i] += CHANNEL_SUM(channels[i]) * weight


@inline_kernel
def _take(sums: Array, channels: Array) -> None:
    """Which leaves the sums ready to start again, with the half that rounds them."""
    for i in range(len(sums)):
        channels[i], sums[i] = sums[i] >> CHANNEL_SUM(WEIGHT_BITS), WHOLE_WEIGHT // 2


@inline_kernel
def _block(row: Array) -> Block:
    return Block(row[0], row[1], row[2], row[3], row[4])


@kernel
def place(colors: Array, layouts: Array, blocks: Array, sharp: Array) -> None:
    """Put colours that lie block after block into their levels."""
    done = 0
    for number in range(len(blocks)):
        block = _block(blocks[number])
        layout = layouts[block.level_index]
        for row in range(block.top, block.end):
            source, target = colors[done:], sharp[layout.start + row * layout.columns + block.left :]
            for i in range(block.width):
                target[i] = source[i]
            done += block.width


@kernel
def blur(sharp: Array, layouts: Array, blocks: Array, soft: Array) -> None:
    """The two arrays hold their samples' channels side by side."""
    for number in range(len(blocks)):
        _blur_block(sharp, layouts, _block(blocks[number]), soft)


@kernel
def _blur_block(sharp: Array, layouts: Array, block: Block, soft: Array) -> None:
    layout, margin, length = layouts[block.level_index], CHANNELS * MOST_REACH, CHANNELS * block.width
    weights, line = np.empty(MOST_REACH + 1, CHANNEL_SUM), np.empty(length + 2 * margin, CHANNEL)
    sums, row_length = np.empty(len(line), CHANNEL_SUM), CHANNELS * layout.columns
    _take(sums, line)
    start, left = CHANNELS * layout.start, CHANNELS * block.left
    before, after = (left - margin) % row_length, left + length
    for row in range(block.top, block.end):
        reach = _box(layout.per_step * math.exp((layout.row_shift - row - 0.5) / layout.per_step), weights)
        for away in range(-reach, reach + 1):
            source = sharp[start + min(max(row + away, 0), layout.rows - 1) * row_length :]
            _add(source[before:], weights[abs(away)], sums[:margin])
            _add(source[left:], weights[abs(away)], sums[margin : margin + length])
            _add(source[after % row_length :], weights[abs(away)], sums[margin + length :])
        _take(sums, line)
        for away in range(-reach, reach + 1):
            _add(line[margin + CHANNELS * away :], weights[abs(away)], sums[:length])
        _take(sums[:length], soft[start + row * row_length + left :])


@kernel
def _interpolate(colors: Array, layout: Any, log_radii: Array, turns: Array, work: Array, out: Array) -> None:
    """Sample n's middle is at n + ½. The fetching has a loop to itself, so that many wait for memory at once."""
    count, columns, last_row = min(len(out), STRIP), np.int32(layout.columns), np.int32(layout.rows - 2)
    per_step, shift = layout.per_step * WHOLE_WEIGHT, (layout.row_shift - 0.5) * WHOLE_WEIGHT + 0.5
    for i in range(count):
        down = np.int32(per_step * log_radii[i] + shift)
        across = np.int32(turns[i] * (columns * WHOLE_WEIGHT) + (WHOLE_WEIGHT + 1) / 2)
        row: int = min(max(down >> WEIGHT_BITS, 0), last_row)
        above, right = row * columns, across >> WEIGHT_BITS
        work[UPPER_LEFT + i] = above + (right if right else columns) - 1
        work[UPPER_RIGHT + i] = above + (right if right < columns else 0)
        work[DOWN + i], work[ACROSS + i] = down & WHOLE_WEIGHT - 1, across & WHOLE_WEIGHT - 1
    upper, lower = colors[layout.start :], colors[layout.start + columns :]
    for i in range(count):
        left, right = work[UPPER_LEFT + i], work[UPPER_RIGHT + i]
        work[UPPER_LEFT + i], work[UPPER_RIGHT + i] = upper[left], upper[right]
        work[LOWER_LEFT + i], work[LOWER_RIGHT + i] = lower[left], lower[right]
    for i in range(count):
        higher = mix(work[UPPER_LEFT + i], work[UPPER_RIGHT + i], work[ACROSS + i])
        out[i] = mix(higher, mix(work[LOWER_LEFT + i], work[LOWER_RIGHT + i], work[ACROSS + i]), work[DOWN + i])


@kernel
def resample(
    colors: Array, layouts: Array, first_level: int, view: Projection, polar: PolarGrid, out: Array, top: int, end: int
) -> None:
    turn, sense = view.turn, view.sense
    work, turns, other = np.empty(WORK, PIXEL), np.empty(STRIP), np.empty(STRIP, PIXEL)
    for left in range(0, out.shape[1], STRIP):
        strip = slice(left, left + STRIP)
        for y in range(top, end):
            log_radii, angles, levels = polar.log_radius[y][strip], polar.angle[y][strip], polar.level[y][strip]
            pixels = out[y][strip]
            lowest, highest = len(layouts) * WHOLE_WEIGHT, 0
            for i in range(len(pixels)):
                turned, level = (turn + sense * angles[i]) * (1 / math.tau), _in_weights(levels[i], first_level)
                turns[i], lowest, highest = turned - np.floor(turned), min(lowest, level), max(highest, level)
            _interpolate(colors, layouts[lowest >> WEIGHT_BITS], log_radii, turns, work, pixels)
            for index in range((lowest >> WEIGHT_BITS) + 1, (highest + WHOLE_WEIGHT - 1 >> WEIGHT_BITS) + 1):
                _interpolate(colors, layouts[index], log_radii, turns, work, other[: len(pixels)])
                for i in range(len(pixels)):
                    share = _in_weights(levels[i], first_level + index - 1)
                    pixels[i] = mix(pixels[i], other[i], PIXEL(min(max(share, 0), WHOLE_WEIGHT)))


@inline_kernel
def _in_weights(level: float, past: int) -> int:
    weights: int = np.int32(np.floor(level * WHOLE_WEIGHT + 0.5)) - past * WHOLE_WEIGHT
    return weights
