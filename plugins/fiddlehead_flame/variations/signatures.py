"""What a variation's signature says of it.

A variation is a kernel from a complex point to a complex point, in flam3's plane, where y points down. Its arguments
with defaults are its parameters. Any others are among `GIVEN`, and are filled in by name.
"""

import functools
import inspect
from collections.abc import Callable
from typing import NamedTuple

import fiddlehead as fh

Formula = Callable[..., complex]

SEED = "seed"  # another integer for each point, for `fh.noise`
WEIGHT = "weight"  # the variation's own, by which its result is multiplied
COEFFICIENTS = ("c0", "c1", "c2", "c3", "c4", "c5")  # of the map's affine part, in a file's order
GIVEN = (WEIGHT, *COEFFICIENTS)
MOST_ARGUMENTS = 16


class Signature(NamedTuple):
    is_random: bool
    given: tuple[str, ...]
    defaults: dict[str, float]


@functools.lru_cache(maxsize=256)
def signature(formula: Formula) -> Signature:
    name, arguments = formula.__name__, list(inspect.signature(formula).parameters.values())
    if not 1 <= len(arguments) <= MOST_ARGUMENTS:
        raise fh.FiddleheadError(f"the variation {name} must take a point z, and at most {MOST_ARGUMENTS - 1} more")
    required = [each.name for each in arguments[1:] if each.default is each.empty]
    is_random = required[:1] == [SEED]
    if strays := [each for each in required[is_random:] if each not in GIVEN]:
        raise fh.FiddleheadError(
            f"the variation {name} needs a default for {strays[0]}; it is given only z, a complex number, "
            f"then {SEED}, then {WEIGHT} and c0 to c5"
        )
    defaults = {each.name: fh.number(each.default) for each in arguments[1:] if each.default is not each.empty}
    return Signature(is_random, tuple(required[is_random:]), defaults)


def parameters(name: str, formula: Formula) -> dict[str, float]:
    """The defaults of its parameters, under the names that a map has for them."""
    return {f"{name}_{each}": default for each, default in signature(formula).defaults.items()}
