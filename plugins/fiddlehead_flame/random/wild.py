"""Wild random flames: a skeleton of maps that artists use, some ornaments, and perhaps a lens over it all.

A recipe stores only the seed, so what these make of one must never change.
"""

import cmath
import math
from collections.abc import Callable
from typing import Any

from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import Map
from fiddlehead_flame.random.families import Arguments, Dice

SIGNS = (-1, 1)
ROCKING = 0.8  # radians, over a slow map's weight
# Variations that seldom make fog or noise, with the choices for each parameter: a tuple is a range, a list is whole.
BENDS: dict[str, dict[str, Any]] = {
    **{
        name: {}
        for name in """
        spherical swirl horseshoe polar disc eyefish bubble cylinder sinusoidal julia handkerchief heart diamond ex
        spiral hyperbolic fisheye elliptic edisc foci loonie scry butterfly polar2 log sin tanh cross power
        """.split()  # noqa: SIM905
    },
    "julian": {"power": [2, 3, 4, 5, -2, -3], "dist": [1, 1, -1]},
    "juliascope": {"power": [2, 3, 4, 6], "dist": [1, -1]},
    "curl": {"c1": (0.2, 1), "c2": (0, 0.6)},
    "bipolar": {"shift": [0]},
    "escher": {"beta": (-1.5, 1.5)},
    "cpow": {"r": (0.8, 1.4), "i": (-0.6, 0.6), "power": [1, 2, 3]},
    "pdj": dict.fromkeys("abcd", (-2.5, 2.5)),
    "ngon": {"sides": [3, 4, 5, 6], "power": [2], "circle": [1], "corners": (0.3, 1)},
    "rings2": {"val": (0.4, 1)},
    "blob": {"low": (0.4, 0.8), "high": (1, 1.2), "waves": [3, 4, 5, 6]},
}
LENSES = ("spherical", "spherical", "spherical", "julian", "juliascope", "curl", "bipolar", "escher", "log", "polar2")


def bend(dice: Dice, name: str, weight: float = 1) -> Arguments:
    """A variation with random parameters."""
    arguments = {name: weight}
    for each, choices in BENDS[name].items():
        arguments[f"{name}_{each}"] = dice.pick(choices) if isinstance(choices, list) else dice.between(*choices)
    return arguments


def _shifted(dice: Dice, least: float, most: float, scale: float = 1) -> tuple[float, ...]:
    return (scale, 0, 0, scale, *dice.placing((1, 1), (least, most))["shift"])


def _slow(dice: Dice, weight: float, **arguments: Any) -> Map:
    """One that points take many times in a row, and which moves their colour a little each time."""
    return Map(**arguments, weight=weight, color=1, color_speed=round(dice.between(0.7, 1.4) / (weight + 1), 3))


def _rocking(map_: Map) -> Map:
    """A whole turn would wreck what it builds, so in the loop it only rocks."""
    x, y, _ = affines.columns(map_.affine)
    swing = 1j * ROCKING / map_.weight
    row = [round(each, 4) for each in affines.from_columns(swing * x, swing * y, 0)]
    return map_.replace(animate=False, motion=[{"affine": row}])


def ornament(dice: Dice, size: float, weight: float) -> Map:
    """A simple shape, which the other maps copy everywhere: a pearl, a ring, a spark, a flower or a lens."""
    shapes: list[Arguments] = [
        {"bubble": size, "pre_blur": dice.between(1.5, 3)},
        {"bubble": size, "pre_blur": dice.between(1.5, 3)},
        {"julian": size, "julian_power": dice.pick([20, 40]), "julian_dist": -1},
        {"gaussian_blur": size / 3},
        {"flower": size, "flower_petals": dice.pick([3, 4, 5]), "flower_holes": -0.3, "pre_blur": 4},
        {"bubble": size},
        {"eyefish": size / 2},
    ]
    return Map(**dice.pick(shapes), **dice.placing((0.8, 1.4), (0, 0.6)), weight=weight, color=0, color_speed=0.9)


def _vortex(dice: Dice) -> list[Map]:
    """Spirals of spirals."""
    arms = dice.pick([1, 2, 3, 5, 2.5])
    rotation = 360 / arms + dice.pick(SIGNS) * dice.between(14, 40) / math.sqrt(arms)
    winding = _slow(dice, dice.between(8, 14), scale=dice.between(0.92, 0.965), rotation=rotation)
    name = dice.pick(["spherical", "spherical", "eyefish", "julia", "bubble", "curl", "horseshoe", "tanh"])
    copy = bend(dice, name, dice.between(0.08, 0.3))
    arm = Map(**dice.placing((0.7, 1.5), (0, 0.6)), **copy, post=(1, 0, 0, 1, 1, 0), color=0.1, color_speed=0.6)
    return [_rocking(winding), arm]


def _pearls(dice: Dice) -> list[Map]:
    """A shell of beads, which a slow inversion winds about two poles."""
    drift = {"curl": 1, "curl_c1": dice.between(0.05, 0.3), "scale": dice.between(0.95, 0.985)}
    winding = _slow(dice, dice.between(14, 30), **drift, rotation=dice.pick([137.5, 99.5, 151, 78]))
    bead = ornament(dice, dice.between(0.12, 0.25), 1)
    return [_rocking(winding), bead.replace(post=_shifted(dice, 1, 1.5))]


def _julians(dice: Dice) -> list[Map]:
    maps = [ornament(dice, dice.between(0.15, 0.3), 0.3)]
    name = dice.pick(["julian", "julian", "juliascope"])
    for color, size, weight, powers in ((1, 0.9, 5, (2, 2, 3)), (0.5, 0.4, 1, (3, 4, 5, 7)), (0.2, 0.25, 0.5, (8, 15))):
        root: Arguments = {name: size * dice.between(0.8, 1.2), f"{name}_power": dice.pick(powers), f"{name}_dist": -1}
        maps.append(Map(**dice.placing((0.7, 1.1), (0.15, 0.6)), **root, weight=weight, color=color, color_speed=0.3))
    return maps[: dice.pick([3, 4])]


def _gasket(dice: Dice) -> list[Map]:
    """Inversions in circles that touch, and steps that lay them over the plane."""
    step, turn = dice.pick([1, 1, 1.414, 1.732, 2]), dice.pick([90, 90, 180, 120])
    maps = [
        Map("spherical", rotation=turn, shift=(step, 0), weight=4, color=1, color_speed=0.2),
        Map("spherical", rotation=turn, weight=4, color=0.4, color_speed=0.15, animate=False),
    ]
    stride = dice.pick([2, 3]) * step
    maps += [Map(shift=(side * stride, 0), weight=0.6, color=0.2, color_speed=0.3, animate=False) for side in SIGNS]
    return [*maps, ornament(dice, dice.between(0.15, 0.4), 0.25)]


def _foam(dice: Dice) -> list[Map]:
    """Two inversions at random, whose orbits fill the plane with circles."""
    maps = [
        Map(**dice.placing((0.9, 1.1), (0.5, 1.4)), spherical=1, weight=weight, color=color, color_speed=0.2)
        for color, weight in ((1, 4), (0.2, dice.between(1, 4)))
    ]
    return [*maps, ornament(dice, dice.between(0.12, 0.3), 0.2)]


def _splits(dice: Dice) -> list[Map]:
    """Elliptic splits: the plane is parted, and folded back into a band."""
    parting: Arguments = {"splits": 1, "splits_x": dice.between(0.7, 1.05), "splits_y": dice.pick([0, 0, 0.2])}
    folding = Map("elliptic", **dice.placing((0.9, 1.6), (0, 0.3)), weight=3, color=0.3, color_speed=0.2)
    folding = folding.replace(rotation=dice.pick([0, 0, 90, 45, 20]))
    parted = Map(
        **parting, scale=dice.between(0.9, 1.5), rotation=90, weight=3, color=1, color_speed=0.25, animate=False
    )
    return [folding, parted, ornament(dice, dice.between(0.3, 0.7), 0.25)]


def _gnarl(dice: Dice) -> list[Map]:
    """A ripple, taken over and over, combs a thread into eddies."""
    frequency, strength = dice.between(3, 8), dice.between(0.2, 0.45)
    ripple: Arguments = {f"waves2_freq{axis}": round(frequency * dice.between(0.8, 1.2), 3) for axis in "xy"}
    ripple |= {
        f"waves2_scale{axis}": round(sign * strength / frequency, 3) for axis, sign in zip("xy", SIGNS, strict=True)
    }
    turn = dice.pick([0, 0, 0, 90, 180]) + dice.between(-3, 3)
    drift = _slow(dice, dice.between(25, 50), waves2=1, **ripple, scale=dice.between(0.985, 0.997), rotation=turn)
    thread = Map(**dice.placing((0.6, 1.2), (0.2, 1)), julian=dice.between(1, 2), julian_power=dice.pick([15, 60]))
    return [_rocking(drift), thread.replace(color=0, color_speed=1, post=_shifted(dice, 0, 0.7))]


def _shell(dice: Dice) -> list[Map]:
    folding = _slow(dice, dice.between(5, 10), disc=1, **dice.placing((0.7, 1.2), (0.05, 0.5)))
    ring = Map(**dice.placing((0.8, 1.2), (0, 0.6)), julian=dice.between(0.5, 1), julian_power=dice.pick([20, 50]))
    return [folding, ring.replace(julian_dist=-1, color=0, color_speed=0.9)]


def _tiles(dice: Dice) -> list[Map]:
    """Copies that fit together, turned alike, around an ornament."""
    count = dice.pick([2, 3, 3, 4, 5, 6])
    scale = {2: 0.707, 3: 0.577, 4: 0.5, 5: 0.42, 6: 0.378}[count]
    turn = dice.pick([0, 180 / count, 90 / count, dice.between(0, 90)])
    corners = (cmath.rect(1, math.tau * step / count) for step in range(count))
    maps = [
        Map(
            scale=scale,
            rotation=turn,
            shift=(round(at.real, 3), round(at.imag, 3)),
            color=round(step / count + 0.2, 3) % 1,
            color_speed=0.4,
        )
        for step, at in enumerate(corners)
    ]
    return [*maps, ornament(dice, dice.between(0.4, 0.8), 0.15 * count)]


def _smoke(dice: Dice) -> list[Map]:
    """Anything at all, as the first flames were."""
    maps, count = [], dice.pick([2, 3, 3, 4])
    for index in range(count):
        bends: Arguments = bend(dice, dice.pick(list(BENDS)), dice.between(0.4, 1)) | {
            "linear": dice.pick([0, 0, 0.3, 0.6])
        }
        affine = [dice.between(-1.1, 1.1) for _ in range(6)]
        maps.append(
            Map(affine=affine, **bends, weight=dice.between(0.3, 2) ** 2, color=index / (count - 1), color_speed=0.4)
        )
    return maps


def _whirl(dice: Dice) -> list[Map]:
    """A nearly linear turn, with a little of a variation in it, draws out a bent copy into feathers."""
    trace = bend(
        dice,
        dice.pick(["spherical", "spherical", "swirl", "cross", "polar", "horseshoe", "foci"]),
        dice.between(0.01, 0.06),
    )
    turn = _slow(dice, dice.between(5, 12), **dice.placing((0.85, 0.95), (0.1, 0.5)), linear=1, **trace)
    fin = bend(dice, dice.pick(list(BENDS)), dice.between(0.2, 0.6))
    return [
        turn,
        Map(**dice.placing((0.5, 1.2), (0, 0.8)), **fin, post=_shifted(dice, 0.8, 1.6), color=0, color_speed=0.7),
    ]


def _echoes(dice: Dice) -> list[Map]:
    """One conformal map, taken again and again, keeps every copy of an ornament in shape."""
    name = dice.pick(["bipolar", "elliptic", "cpow", "log", "edisc", "polar2", "ngon", "juliascope", "loonie"])
    echo = _slow(
        dice, dice.between(3, 6), **bend(dice, name, dice.between(0.7, 1.2)), **dice.placing((0.8, 1.5), (0, 0.7))
    )
    other = Map(dice.pick(["linear", "spherical"]), **dice.placing((0.8, 1.1), (0.8, 2)), weight=dice.between(1, 3))
    return [echo, other.replace(color=0.35, color_speed=0.25), ornament(dice, dice.between(0.15, 0.4), 0.3)]


Skeleton = Callable[[Dice], list[Map]]
SKELETONS: tuple[Skeleton, ...] = (
    _vortex,
    _splits,
    _smoke,
    _julians,
    _gnarl,
    _foam,
    _whirl,
    _pearls,
    _echoes,
    _tiles,
    _shell,
    _gasket,
)
NEED_A_LENS = (_gasket,)  # or they are wallpaper


def lens(dice: Dice) -> Map:
    """A final map, which is off centre so that it breaks any symmetry."""
    return Map(**bend(dice, dice.pick(LENSES)), **dice.placing((0.7, 1.3), (0.2, 1)), color=0, color_speed=0)


def wild_genome(dice: Dice, skeleton: Skeleton, has_lens: bool) -> Genome:
    return Genome(tuple(skeleton(dice)), lens(dice) if has_lens else None)
