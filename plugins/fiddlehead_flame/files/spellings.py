"""The names that other programs' files have for variations and their parameters."""

import functools
from collections.abc import Mapping
from typing import NamedTuple

from fiddlehead_flame import variations
from fiddlehead_flame.variations import Formula

JWILDFIRES_PREFIX = "jwf_"  # in its newer files
ALIASES = {  # in lower case
    "linear3d": "linear",
    "log_": "log",
    **{f"lt_pow{axis}": f"lineart3d_pow{axis}" for axis in "xyz"},
    "radial_gaussian": "radial_blur",
    "radial_gaussian_angle": "radial_blur_angle",
    **{f"oscope_{name}": f"oscilloscope_{name}" for name in ("separation", "frequency", "amplitude", "damping")},
    **{f"{part}_{letter}": f"mobius_{part}_{letter}" for part in ("re", "im") for letter in "abcd"},
}


class Meaning(NamedTuple):
    variation: str
    parameter: str = ""  # with its underscore. There is none for the weight.

    @property
    def name(self) -> str:
        return self.variation + self.parameter


class Spellings:
    """For some variations, in all their forms. Fractorium goes by no case."""

    def __init__(self, formulas: Mapping[str, Formula]) -> None:
        self._meanings = {
            each.lower(): Meaning(name, each.removeprefix(name))
            for name, formula in variations.all_forms(formulas).items()
            for each in (name, *variations.parameters(name, formula))
        }

    def meaning(self, attribute: str) -> Meaning | None:
        name = attribute.removeprefix(JWILDFIRES_PREFIX).lower()
        plain, use = variations.plain_name(name), name.removeprefix(variations.first_use(name))
        found = self._meanings.get(variations.stage_of(name) + ALIASES.get(plain, plain))
        return found and found._replace(variation=found.variation + use)


@functools.cache
def built_in() -> Spellings:
    return Spellings(variations.BUILT_IN)


def with_plugins() -> Spellings:
    return _of(tuple(variations.all_formulas().items()))


@functools.lru_cache(maxsize=1)
def _of(formulas: tuple[tuple[str, Formula], ...]) -> Spellings:
    return Spellings(dict(reversed(formulas)))  # of two that differ only in case, ours comes last and wins
