"""Whether a flame of a 3D program, seen from straight above, is the same with no depth.

Points start at depth 0 there. A variation that reads depth is exact here if none can give it a point at another.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from fiddlehead_flame import variations
from fiddlehead_flame.files.omissions import DEPTH_ONLY, is_zero
from fiddlehead_flame.files.spellings import JWILDFIRES_PREFIX
from fiddlehead_flame.maps import Map
from fiddlehead_flame.variations.later_scattering import Z_AXIS

FLATTEN = "flatten"  # which takes an xform's sum to depth 0
# By plain name: those whose x and y depend on depth, and those that lift a point from depth 0.
READING = frozenset({"spherical3D", "julia3D", "curl3D"})
LIFTING = frozenset(
    {"bubble", "cylinder", "hemisphere", "blur3D", "blob3D", "waves2_3D", "zblur", "zcone", "ztranslate"}
)


class Xform(NamedTuple):
    numbers: Mapping[str, float]  # its map's
    left_out: Collection[str]  # those of `DEPTH_ONLY` and `FLATTEN` that it has on
    is_final: bool


def xform_of(xform: Element, map_: Map) -> Xform:
    attributes = (pair for element in xform.iter() for pair in element.attrib.items())
    names = {
        variations.first_use(name.removeprefix(JWILDFIRES_PREFIX)) for name, text in attributes if not is_zero(text)
    }
    return Xform(map_.variations, names & {*DEPTH_ONLY, FLATTEN}, xform.tag == "finalxform")


def readers(numbers: Mapping[str, float]) -> list[str]:
    """Those of a map's variations whose x and y depend on depth."""
    return [
        name
        for name in variations.resolve(numbers)
        if variations.plain_name(name) in READING or _mirrors_depth(name, numbers)
    ]


def misdrawn(xforms: Collection[Xform]) -> list[str]:
    """The variations that may read a depth other than 0."""
    is_lifted = any(_ends_lifted(each) for each in xforms if not each.is_final)
    names = (name for each in xforms for name in readers(each.numbers) if is_lifted or _follows(name, _lifters(each)))
    return list(dict.fromkeys(map(variations.first_use, names)))


def _mirrors_depth(name: str, numbers: Mapping[str, float]) -> bool:
    return variations.first_use(name) == "post_axis_symmetry_wf" and numbers[f"{name}_axis"] >= Z_AXIS - 0.5


def _lifts(name: str, numbers: Mapping[str, float]) -> bool:
    plain = variations.plain_name(name)
    if plain == "curl3D":
        return numbers[f"{name}_cz"] != 0
    if plain == "linearT3D":
        return numbers[f"{name}_powZ"] <= 0
    is_plugins = name in numbers and not variations.is_built_in(name)
    return plain in LIFTING or is_plugins or _mirrors_depth(name, numbers)


def _lifters(xform: Xform) -> list[str]:
    return [name for name in (*variations.resolve(xform.numbers), *xform.left_out) if _lifts(name, xform.numbers)]


def _ends_lifted(xform: Xform) -> bool:
    return any(
        FLATTEN not in xform.left_out or variations.stage_of(each) == variations.POST for each in _lifters(xform)
    )


def _follows(name: str, others: Iterable[str]) -> bool:
    """Whether it may act on what one of the others gave, within one xform."""
    stage = variations.stage_of(name)
    earlier = variations.STAGES[: variations.STAGES.index(stage) + bool(stage)]
    return any(each != name and variations.stage_of(each) in earlier for each in others)
