"""The variations, by name."""

import difflib
import functools
import re
from collections.abc import Mapping
from typing import Any

import fiddlehead as fh
from fiddlehead_flame.variations import analytic, plain, scattering, shaped
from fiddlehead_flame.variations.signatures import GIVEN, MOST_ARGUMENTS, WEIGHT, Formula, parameters, signature

__all__ = ["GIVEN", "MOST_ARGUMENTS", "WEIGHT", "Formula", "parameters", "signature"]

# A map may use a variation up to nine more times: as `julian__1`, whose parameter is `julian__1_power`.
REPEAT = "__"
_REPEATED = re.compile(rf"{REPEAT}[1-9]\Z")

# In flam3's order, by which the oldest files refer to them.
NAMES = tuple(
    """
    linear sinusoidal spherical swirl horseshoe polar handkerchief heart disc spiral hyperbolic diamond ex julia bent
    waves fisheye popcorn exponential power cosine rings fan blob pdj fan2 rings2 eyefish bubble cylinder perspective
    noise julian juliascope blur gaussian_blur radial_blur pie ngon curl rectangles arch tangent square rays blade
    secant2 twintrian cross disc2 super_shape flower conic parabola bent2 bipolar boarders butterfly cell cpow curve
    edisc elliptic escher foci lazysusan loonie pre_blur modulus oscilloscope polar2 popcorn2 scry separation split
    splits stripes wedge wedge_julia wedge_sph whorl waves2 exp log sin cos tan sec csc cot sinh cosh tanh sech csch
    coth auger flux mobius
    """.split()  # noqa: SIM905 - a list would take 99 lines
)
_MEMBERS: dict[str, Any] = vars(plain) | vars(shaped) | vars(scattering) | vars(analytic)
BUILT_IN: dict[str, Formula] = {name: _MEMBERS[name] for name in NAMES}


def first_use(name: str) -> str:
    return _REPEATED.sub("", name)


def is_built_in(name: str) -> bool:
    return first_use(name) in BUILT_IN


def formula(name: str) -> Formula:
    return BUILT_IN[first_use(name)]


@functools.cache
def built_in_parameters() -> dict[str, str]:
    """With the variation that each belongs to."""
    return {each: name for name in BUILT_IN for each in parameters(name, BUILT_IN[name])}


def unknown(name: str, known: Mapping[str, Formula]) -> fh.FiddleheadError:
    """The error for a name that is neither a variation nor a parameter of one that the map has."""
    owners = {each: owner for owner, formula in known.items() for each in parameters(owner, formula)}
    if name in owners:
        return fh.FiddleheadError(f"{name} is a parameter of {owners[name]}, which this map does not have")
    close = difflib.get_close_matches(name, [*known, *owners, "weight", "color", "scale", "rotation", "shift"], n=1)
    return fh.FiddleheadError(f"unknown variation {name[:60]!r}" + "".join(f"; did you mean {c!r}?" for c in close))
