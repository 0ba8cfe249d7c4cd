"""The variations, by name."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import fiddlehead as fh
from fiddlehead_flame.variations import analytic, later_scattering, later_shaped, plain, scattering, shaped, solid
from fiddlehead_flame.variations.offered import Variation, offered, why_missing
from fiddlehead_flame.variations.signatures import GIVEN, MOST_ARGUMENTS, WEIGHT, Formula, parameters, signature

__all__ = ["GIVEN", "MOST_ARGUMENTS", "WEIGHT", "Formula", "parameters", "signature"]

# A map may use a variation up to nine more times: as `julian__1`, whose parameter is `julian__1_power`.
REPEAT = "__"
_REPEATED = re.compile(rf"{REPEAT}[1-9]\Z")
# A variation's stage is the prefix of its name. `pre_curl` acts before the sum, and `post_curl` after it.
PRE, SUMMED, POST = STAGES = "pre_", "", "post_"
# As `pre_curl__share`: how far a form replaces the point. It is there only while a morph brings the form in or out.
SHARE = f"{REPEAT}share"
# These ignore the point. So their forms add to it, where others replace it.
ADDING = frozenset({"blur", "gaussian_blur", "pie", "arch", "square", "blur3D", "sineblur", "spirograph", "waffle"})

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
# Those of Apophysis 7X, JWildfire and Fractorium. A form is listed where its program departs from the general rule.
LATER_NAMES = tuple(
    """
    acosech blob3D blur3D boarders2 bwraps bwraps2 bwraps7 cloverleaf_wf crop curl3D eJulia epispiral_wf glynnia
    hemisphere julia3D julia3Dz juliac julian2 linearT3D sineblur spherical3D spirograph waffle waves2_3D waves2_wf
    xheart yin_yang pre_bwraps post_bwraps post_curl post_curl3D post_axis_symmetry_wf post_point_symmetry_wf
    """.split()  # noqa: SIM905
)
_MEMBERS: dict[str, Any] = vars(plain) | vars(shaped) | vars(scattering) | vars(analytic)
_MEMBERS |= vars(later_shaped) | vars(later_scattering) | vars(solid)
BUILT_IN: dict[str, Formula] = {name: _MEMBERS[name] for name in (*NAMES, *LATER_NAMES)}


class Use(NamedTuple):
    """What a name stands for in a map."""

    formula: Formula
    stage: str = SUMMED
    replaces: bool = False
    offer: type[Variation] | None = None


def first_use(name: str) -> str:
    return _REPEATED.sub("", name)


def stage_of(name: str) -> str:
    return PRE if name.startswith(PRE) else POST if name.startswith(POST) else SUMMED


def plain_name(name: str) -> str:
    """`curl`, for `pre_curl__1`."""
    return first_use(name).removeprefix(stage_of(name))


def forms(name: str) -> list[str]:
    """One that is named for a stage, such as `pre_blur`, has no other."""
    return [name] if stage_of(name) else [stage + name for stage in STAGES]


def is_built_in(name: str) -> bool:
    return _source(name, BUILT_IN) is not None


def formula(name: str) -> Formula:
    if use := _use(name, {}):
        return use.formula
    raise unknown(name, {})


def resolve(names: Collection[str], kernels: Iterable[Formula] = ()) -> dict[str, Use]:
    """Those of a map's names that are variations, in the same order. Its own kernels win over any others."""
    own = {each.__name__: each for each in kernels}
    found: dict[str, Use] = {}
    taken: set[str] = set()
    for name in sorted(names):  # which puts a variation before its parameters
        if (name in own or name not in taken) and (use := _use(name, own)):
            found[name] = use
            taken.update(parameters(name, use.formula), [name + SHARE])
    return {name: found[name] for name in names if name in found}


def _source(name: str, known: Collection[str]) -> str | None:
    """The known name of which it is a use or a form."""
    first, plain = first_use(name), plain_name(name)
    return first if first in known else plain if plain in known and not stage_of(plain) else None


def _use(name: str, own: Mapping[str, Formula]) -> Use | None:
    stage = stage_of(name)
    if source := name if name in own else _source(name, own):
        stage = SUMMED if stage_of(source) else stage  # a kernel of one's own is summed, whatever it is called
        return Use(own[source], stage, bool(stage))
    if source := _source(name, BUILT_IN):
        return Use(BUILT_IN[source], stage, bool(stage) and plain_name(name) not in ADDING)
    if source := _source(name, offers := offered()):
        return Use(offers[source].kernel, stage, bool(stage) and not offers[source].is_blur, offers[source])
    return None


def all_formulas() -> dict[str, Formula]:
    """Ours and the plugins', which this imports. Ours win, so that a flame of ours never has to ask."""
    return BUILT_IN | {name: each.kernel for name, each in offered().items() if not is_built_in(name)}


def offered_names() -> list[str]:
    """In alphabetical order, without the forms that the general rule gives."""
    return sorted(all_formulas(), key=str.lower)


def all_forms(formulas: Mapping[str, Formula]) -> dict[str, Formula]:
    """Where a form has a formula of its own, that is kept."""
    return {form: each for name, each in formulas.items() for form in forms(name)} | dict(formulas)


def unknown(name: str, used: Mapping[str, Use]) -> fh.FiddleheadError:
    """The error for a name that is neither a variation nor a parameter of one that the map has."""
    known = all_forms(all_formulas()) | {each: use.formula for each, use in used.items()}
    owners = {each: owner for owner, formula in known.items() for each in parameters(owner, formula)}
    if name in owners:
        return fh.FiddleheadError(f"{name} is a parameter of {owners[name]}, which this map does not have")
    close = difflib.get_close_matches(name, [*known, *owners, "weight", "color", "scale", "rotation", "shift"], n=1)
    guess = f"; did you mean {close[0]!r}?" if close else "."
    return fh.FiddleheadError(f"unknown variation {name[:60]!r}{guess} {why_missing(plain_name(name))}")
