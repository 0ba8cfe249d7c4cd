"""From positions in a palette to pixels."""

import numpy as np

from fiddlehead.canvas.raster import EVEN_CHANNELS, ODD_CHANNELS
from fiddlehead.color import Color
from fiddlehead.kernels import Array, kernel
from fiddlehead.palette.palette import Palette, lookup_table, packed

PERIOD = 2  # lengths of a palette, after which any palette repeats
STEPS = 4096  # in that period
INSIDE, NOTHING = STEPS + 1, STEPS + 2  # the entries for infinity and for NaN
HALF_IN_TWO_CHANNELS = np.uint32(0x00800080)


def color_table(palette: Palette, inside: Color) -> Array:
    return np.append(lookup_table(palette, PERIOD, STEPS + 1), packed(np.array([inside, (0, 0, 0, 0)])))


@kernel
def look_up(value: Array, cover: Array, table: Array, out: Array) -> None:
    """Colour values from a `color_table`, each with its cover as opacity. Each loop vectorises by itself."""
    for i in range(len(out)):
        turns = value[i] * np.float32(1 / PERIOD)
        step = (turns - np.floor(turns)) * np.float32(STEPS) + np.float32(0.5)
        special = np.float32(INSIDE if value[i] == np.inf else NOTHING)
        out[i] = np.int32(step if step >= 0 else special)
    for i in range(len(out)):
        out[i] = table[out[i]]
    for i in range(len(out)):
        level = cover[i] * np.float32(256) + np.float32(0.5)
        share = np.uint32(np.int32((level if level < 256 else np.float32(256)) if level > 0 else np.float32(0)))
        even = np.uint32((out[i] & EVEN_CHANNELS) * share + HALF_IN_TWO_CHANNELS)
        odd = np.uint32((out[i] >> np.uint32(8) & EVEN_CHANNELS) * share + HALF_IN_TWO_CHANNELS)
        out[i] = even >> np.uint32(8) & EVEN_CHANNELS | odd & ODD_CHANNELS
