"""What a field is made of: a way to take samples, and a way to shade them."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fiddlehead.kernels import Array, memory
from fiddlehead.maths.geometry import Center
from fiddlehead.pixels.colormap import light_up, look_up
from fiddlehead.pixels.conversion import pack_colors

COLOR_BATCH = 65_536  # samples shaded and coloured at once, which stay in a core's cache between the two

Function = Callable[..., object]
Sampler = Callable[[Center, int], Function]
FieldSamples = Sequence[Array]  # one row for each channel


class Field(NamedTuple):
    """What a generator asks for. `Canvas.deep_field` tells what each means."""

    sampler: Sampler
    channels: int
    shader: Function | None  # None where the samples are values and alphas already
    edge_shader: Function | None
    antialias: int
    symmetric: bool
    fill_frame: bool = False
    looks: frozenset[str] | None = None  # None where a zoom's frames are not to share samples


def plain_sampler(function: Function, args: tuple[Any, ...], relative: bool, center: Center, exponent: int) -> Function:
    """For a function of plain coordinates, or of offsets, that writes values and alphas."""

    def sample(x: Array, y: Array, value: Array, alpha: Array) -> None:
        for places, middle in zip((x, y), center, strict=True):
            places *= 2.0**exponent
            places += 0.0 if relative else float(middle)
        value.fill(math.nan)
        alpha.fill(1)
        function(x, y, value, alpha, *args)

    return sample


def color_sampler(function: Function, args: tuple[Any, ...], relative: bool, center: Center, exponent: int) -> Function:
    """The same for a function that writes colours. The channels are the alpha, red, green and blue."""
    sample_colors = plain_sampler(function, args, relative, center, exponent)

    def sample(x: Array, y: Array, alpha: Array, *channels: Array) -> None:
        colors = np.empty((len(x), 3), np.float32)
        sample_colors(x, y, colors, alpha)
        alpha[np.isnan(colors).any(axis=1)] = 0
        for channel, values in zip(channels, np.nan_to_num(colors).T, strict=True):
            channel[:] = values

    return sample


def color_edges(value: Array, alpha: Array, light: Array, own_alpha: Array, *channels: Array) -> None:
    """An edge shader for those: a step in the brightness, in the hue or in the alpha is an edge."""
    red, green, blue = channels
    value[:], alpha[:], light[:] = (red + 2 * green + blue / 2) / 8, own_alpha, (red - blue) / 2


class Shades(NamedTuple):
    value: Array
    alpha: Array
    light: Array | None


def part(samples: FieldSamples, first: int, stop: int) -> FieldSamples:
    return [channel[first:stop] for channel in samples]


def shaded(samples: FieldSamples, shader: Function | None) -> Shades:
    """The samples as they look, in arrays that this thread's next call will overwrite."""
    if shader is None:
        return Shades(samples[0], samples[1], None)
    value, alpha, light = memory.scratch("shades", (3, len(samples[0])), np.float32)
    alpha.fill(1)
    light.fill(0)
    shader(value, alpha, light, *samples)
    return Shades(value, alpha, light if light.view(np.uint32).max(initial=0) else None)


def color(samples: FieldSamples, shader: Function | None, table: Array, out: Array) -> None:
    if not len(table):  # they are colours already
        pack_colors(np.stack(samples[1:], axis=1), 1, samples[0], out)
        return
    shades = shaded(samples, shader)
    look_up(shades.value, shades.alpha, table, out)
    if shades.light is not None:
        light_up(shades.light, out)
