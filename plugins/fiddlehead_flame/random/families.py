"""The families of random flames. Each is a pattern that artists use, with room for chance.

A recipe stores only the seed, so what these make of one must never change.
"""

import cmath
import math
import random
from collections.abc import Callable, Sequence
from typing import Any, Self, TypeVar

from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import Map

T = TypeVar("T")
Arguments = dict[str, Any]

SMOOTH = ("spherical", "swirl", "eyefish", "bubble", "julia", "sinusoidal", "horseshoe", "polar", "disc", "linear")


class Dice:
    """Built on `random()` alone, the one method whose results Python promises to keep."""

    def __init__(self, seed: int) -> None:
        self._source = random.Random(seed)

    @classmethod
    def of(cls, seed: int) -> Self:
        """Python's own generator takes no notice of a seed's sign."""
        return cls(2 * abs(seed) + (seed < 0))

    def between(self, low: float, high: float) -> float:
        return round(low + (high - low) * self._source.random(), 3)

    def pick(self, options: Sequence[T]) -> T:
        return options[int(len(options) * self._source.random())]

    def placing(self, scales: tuple[float, float], shifts: tuple[float, float]) -> Arguments:
        shift = cmath.rect(self.between(*shifts), self.between(0, math.tau))
        rounded = round(shift.real, 3), round(shift.imag, 3)
        return {"scale": self.between(*scales), "rotation": self.between(-180, 180), "shift": rounded}


def _spiral(dice: Dice) -> Genome:
    """A map that barely shrinks winds copies of the others into a vortex."""
    arms = dice.pick([2, 3, 4, 5, 6])
    rotation = 360 / arms + dice.pick([-1, 1]) * dice.between(5, 36) / math.sqrt(arms)
    winding = Map(
        scale=dice.between(0.93, 0.96), rotation=rotation, weight=16, color=1, color_speed=0.06, animate=False
    )
    bend: Arguments = {dice.pick(["spherical", "eyefish", "bubble", "swirl", "julia"]): dice.between(0.1, 0.4)}
    seed = Map(**dice.placing((0.5, 1.2), (0, 0.5)), **bend, post=(1, 0, 0, 1, 1, 0), color=0, color_speed=0.8)
    twig = Map(**dice.placing((0.2, 0.4), (0.6, 1)), weight=dice.between(0.3, 1), color=0.3)
    return Genome((winding, seed, twig))


def _julian(dice: Dice) -> Genome:
    """Rings of rings around a bubble."""
    maps = [Map(bubble=dice.between(0.15, 0.25), pre_blur=1.5, weight=0.25, color=1, color_speed=0.9)]
    for color, size, weight, powers in ((0, 0.8, 4, (2, 2, 3)), (0.5, 0.4, 1, (3, 4, 5)), (0.8, 0.27, 0.5, (6, 9, 12))):
        root: Arguments = {
            "julian": size * dice.between(0.85, 1.1),
            "julian_power": dice.pick(powers),
            "julian_dist": -1,
        }
        maps.append(Map(**dice.placing((0.7, 1.2), (0.2, 0.7)), **root, weight=weight, color=color, color_speed=0.35))
    return Genome(tuple(maps), Map("eyefish"))


def _mandala(dice: Dice) -> Genome:
    maps = []
    for color in (0, 1, 0.5)[: dice.pick([2, 2, 3])]:
        bends: Arguments = {"linear": dice.between(0, 0.4), dice.pick(SMOOTH): dice.between(0.3, 0.7)}
        maps.append(Map(**dice.placing((0.5, 1.1), (0.3, 1.2)), **bends, weight=dice.between(0.5, 2), color=color))
    return Genome(tuple(maps), symmetry=dice.pick([3, 4, 5, 6, -3, -4, -5]))


def _glass(dice: Dice) -> Genome:
    """Inversions in circles, which carry a bubble everywhere."""
    maps = [Map(bubble=dice.between(0.15, 0.3), pre_blur=2, weight=0.2, color=0.5, color_speed=0.9)]
    for color in (0, 1):
        maps.append(Map(**dice.placing((0.9, 1.1), (0.6, 1.3)), spherical=1, weight=2, color=color, color_speed=0.25))
    return Genome(tuple(maps), Map(dice.pick(["eyefish", "bubble"])))


def _disc(dice: Dice) -> Genome:
    """A thin ring, folded over and over into a shell."""
    ring = Map(julian=dice.between(0.5, 1), julian_power=dice.pick([20, 50]), julian_dist=-1, color=0, color_speed=0.9)
    folding = Map("disc", **dice.placing((0.7, 1.2), (0.05, 0.5)), weight=7, color=1, color_speed=0.13)
    return Genome((folding, ring.replace(**dice.placing((0.8, 1.2), (0, 0.6)))))


def _silk(dice: Dice) -> Genome:
    """A slow turn with a ripple in it draws a thread out into veils."""
    ripple: Arguments = {
        f"waves2_{name}": dice.between(0.02, 0.08) * dice.pick([-1, 1]) for name in ("scalex", "scaley")
    }
    ripple |= {f"waves2_{name}": dice.between(2, 7) for name in ("freqx", "freqy")}
    rotation = dice.pick([60, 72, 90, 120, 180]) + dice.between(-5, 5)
    turn: Arguments = {"scale": dice.between(0.975, 0.99), "rotation": rotation, "animate": False}
    drift = Map("waves2", **ripple, **turn, weight=24, color=1, color_speed=0.03)
    thread = Map(
        **dice.placing((0.5, 1.2), (0.2, 1)), julian=1.5, julian_power=dice.pick([6, 12, 30]), color=0, color_speed=1
    )
    return Genome((drift, thread))


def _creature(dice: Dice) -> Genome:
    """A whirl with two fins, each a bent copy of the whole."""
    whirl: Arguments = {"linear": 1, dice.pick(["swirl", "spherical", "eyefish"]): dice.between(0.01, 0.05)}
    maps = [Map(**dice.placing((0.82, 0.9), (0, 0.3)), **whirl, weight=6, color=1, color_speed=0.15)]
    for color in (0, 0.4):
        bend: Arguments = {
            dice.pick(["julia", "swirl", "horseshoe", "polar", "disc", "eyefish"]): dice.between(0.25, 0.5)
        }
        aside = (1, 0, 0, 1, *dice.placing((1, 1), (0.7, 1.3))["shift"])
        maps.append(Map(**dice.placing((0.5, 1.1), (0, 0.6)), **bend, post=aside, color=color, color_speed=0.7))
    return Genome(tuple(maps), symmetry=dice.pick([1, 1, 2, 3]))


FAMILIES: tuple[Callable[[Dice], Genome], ...] = (_julian, _spiral, _mandala, _glass, _silk, _creature, _disc)
