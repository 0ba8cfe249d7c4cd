"""Random palettes. Each is a few ramps from a deep colour to a pale one, which is how light adds up in a flame.

A recipe stores only the seed, so what these make of one must never change.
"""

import colorsys

import numpy as np

from fiddlehead_flame.random.families import Dice
from fiddlehead_flame.render.tables import Array

STOPS = 32
# The hues of a ramp's deep, full and pale colours, in degrees. None passes through olive or brown.
RAMPS = {
    "fire": (345, 18, 45),
    "gold": (10, 38, 52),
    "ice": (235, 205, 180),
    "night": (265, 228, 195),
    "lagoon": (200, 170, 130),
    "leaf": (175, 115, 65),
    "violet": (255, 285, 325),
    "rose": (295, 335, 20),
    "coral": (325, 358, 30),
    "shore": (215, 186, 160),
}
# Green beside red or purple would add up to grey.
SCHEMES = (
    *("fire ice", "gold night", "coral shore", "violet ice", "rose night", "gold lagoon", "leaf ice", "gold violet"),
    *("fire night", "gold rose", "gold leaf", "lagoon night", "fire violet", "rose shore", "gold shore"),
    *(
        "ice gold rose",
        "shore gold fire",
        "violet ice leaf",
        "fire rose night",
        "gold lagoon night",
        "ice violet coral",
    ),
)
HUE_PLAY = 8
EQUALIZING = 0.6  # how far the colours are spread so that each covers as much of the picture


def _ramp(dice: Dice, hues: tuple[int, int, int]) -> list[tuple[float, float, float]]:
    turn, saturation = dice.between(-HUE_PLAY, HUE_PLAY), dice.between(0.85, 1)
    shades = (saturation, dice.between(0.55, 0.85)), (saturation * 0.95, 1), (dice.between(0.15, 0.5), 1)
    return [colorsys.hsv_to_rgb((hue + turn) / 360 % 1, *shade) for hue, shade in zip(hues, shades, strict=True)]


def random_palette(dice: Dice, places: Array) -> tuple[str, ...]:
    """For a picture whose parts have these places in it."""
    colors = []
    for number, name in enumerate(dice.pick(SCHEMES).split()):
        colors += _ramp(dice, RAMPS[name])[:: -1 if number % 2 else 1]  # pale meets pale, so that no grey lies between
    colors = colors[:: dice.pick([-1, 1])]
    stops = np.linspace(0, 1, STOPS)
    low, high = np.quantile(places, [0.02, 0.98]).round(3)
    stretched = np.clip((stops - low) / max(high - low, 1 / STOPS), 0, 1)
    ranks = np.searchsorted(np.sort(places), stops) / len(places)
    along = (stretched + (ranks - stretched) * EQUALIZING) * (len(colors) - 1)
    channels = [np.interp(along, np.arange(len(colors)), channel) for channel in zip(*colors, strict=True)]
    return tuple("#" + row.tobytes().hex() for row in np.rint(255 * np.column_stack(channels)).astype(np.uint8))
