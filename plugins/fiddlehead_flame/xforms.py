"""Reads a file's xforms, as flam3, Apophysis, Fractorium and JWildfire write them."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import fiddlehead as fh
from fiddlehead_flame import affines, variations
from fiddlehead_flame.elements import number, numbers
from fiddlehead_flame.maps import Map

ROWS = {"coefs": "affine", "post": "post"}
ALIASES = {
    "linear3D": "linear",
    **{f"oscope_{name}": f"oscilloscope_{name}" for name in ("separation", "frequency", "amplitude", "damping")},
    **{f"{part}_{letter}": f"mobius_{part}_{letter}".lower() for part in ("Re", "Im") for letter in "ABCD"},
}
# Attributes that are not variations, or that change nothing in a flat flame.
_NO_VARIATION = re.compile(
    r"weight|color|color_speed|symmetry|animate|opacity|plotmode|chaos|coefs|post|var|var1|name|flatten|enabled|normal"
    r"|(motion|mod|wfield|color|flam3h|mirror|var)_.*|material.*|.*_fx_priority|..(Coefs|Post)|.*Curve_.*|targetcolor"
)


def map_of(xform: Element, index: int, unknown: dict[str, None]) -> Map:
    """The names of any variations that are left out are added to `unknown`."""
    values: dict[str, Any] = {"weight": 0, "color": index % 2} | _plain_values(xform)
    for name in xform.attrib:  # of the two spellings, the later wins
        if name == "symmetry":
            values |= {"color_speed": (1 - number(xform, name, 0)) / 2, "animate": number(xform, name, 0) <= 0}
        elif name in ("color_speed", "animate"):
            values[name] = number(xform, name, 0)
    values["opacity"] = 0 if xform.get("plotmode") == "off" else min(1, max(0, values.get("opacity", 1)))
    motions = [(motion, _variation_numbers(motion, unknown)) for motion in xform.findall("motion")]
    own = _variation_numbers(xform, unknown)
    for group in xform.findall("variationGroup"):
        own |= _variation_numbers(group, unknown)
    used = {name for each in (own, *(moved for _, moved in motions)) for name in each if each[name]}
    used &= variations.BUILT_IN.keys()
    wanted = used.union(*(variations.parameters(name, variations.BUILT_IN[name]) for name in used))
    values |= dict.fromkeys(used or ["linear"], 0.0) | {name: own[name] for name in own if name in wanted}
    motion = [_motion(element, {name: moved[name] for name in moved if name in wanted}) for element, moved in motions]
    return Map(chaos=numbers(xform, "chaos"), motion=motion, **values)


def _plain_values(element: Element) -> dict[str, Any]:
    values: dict[str, Any] = {
        ours: affines.from_coefs(numbers(element, theirs, 6))
        for theirs, ours in ROWS.items()
        if theirs in element.attrib
    }
    if numbers(element, "color"):
        values["color"] = numbers(element, "color")[0]
    given = [name for name in ("weight", "color_speed", "opacity") if name in element.attrib]
    return values | {name: number(element, name, 0) for name in given}


def _motion(element: Element, amplitudes: dict[str, float]) -> dict[str, Any]:
    pace = {"wave": element.get("motion_function", "sin"), "frequency": number(element, "motion_frequency", 0)}
    return pace | _plain_values(element) | amplitudes


def _variation_numbers(element: Element, unknown: dict[str, None]) -> dict[str, float]:
    """The weights and parameters of the variations that we have."""
    found = dict(zip(variations.NAMES, numbers(element, "var"), strict=False))
    if "var1" in element.attrib:
        if not 0 <= (index := int(number(element, "var1", 0))) < len(variations.NAMES):
            raise fh.FiddleheadError(f"var1={index} must be from 0 to {len(variations.NAMES) - 1}")
        found = {variations.NAMES[index]: 1.0}
    for attribute in element.attrib:
        name = attribute.removeprefix("jwf_")
        name = ALIASES.get(name, name)
        if name in variations.BUILT_IN:
            found[name] = found.get(name, 0.0) + number(element, attribute, 0)
        elif name in variations.built_in_parameters():
            found[name] = number(element, attribute, 0)
        elif _is_a_variation(element, attribute):
            unknown[name] = None
    return found


def _is_a_variation(element: Element, attribute: str) -> bool:
    if _NO_VARIATION.fullmatch(attribute.removeprefix("jwf_")):
        return False
    if any(stem in element.attrib and not _NO_VARIATION.fullmatch(stem) for stem in _stems(attribute)):
        return False  # it is a parameter of that one
    try:
        return fh.number(element.attrib[attribute]) != 0
    except fh.FiddleheadError:
        return False


def _stems(name: str) -> Iterator[str]:
    return (name[:place] for place, letter in enumerate(name[:100]) if letter == "_")
