"""Reads a file's xforms, as flam3, Apophysis, Fractorium and JWildfire write them."""

import re
from collections.abc import Collection
from typing import Any
from xml.etree.ElementTree import Element

import fiddlehead as fh
from fiddlehead_flame import affines, variations
from fiddlehead_flame.files import spellings
from fiddlehead_flame.files.elements import number, numbers
from fiddlehead_flame.files.omissions import Omissions, is_idle
from fiddlehead_flame.files.spellings import JWILDFIRES_PREFIX, Meaning, Spellings
from fiddlehead_flame.maps import WAVES, Map

ROWS = {"coefs": "affine", "post": "post"}
FRACTORIUMS_MOBIUS = {"mobius_re_a": 1.0, "mobius_re_d": 1.0}  # its defaults, where flam3 has 0
_MOVABLE = {*ROWS, "weight", "color", "color_speed", "symmetry", "opacity", "var", "var1", "animate"}
_OF_AN_XFORM = {*_MOVABLE, "plotmode", "chaos"}
_OF_A_MOTION = {*_MOVABLE, "motion_function", "motion_frequency"}
_NO_VARIATIONS = ("mod_", "mirror_", "motion_", "wfield_", "color_", "animate_", "enabled", "normal")  # how they start
_NUMBER = re.compile(r"[-+.0-9eE]+")


def map_of(xform: Element, index: int, omissions: Omissions) -> Map:
    values: dict[str, Any] = {"weight": 0, "color": index % 2} | _plain_values(xform)
    for name in xform.attrib:  # of the two spellings, the later wins
        if name in ("symmetry", "animate"):
            values["animate"] = number(xform, name, 0) <= 0 if name == "symmetry" else number(xform, name, 0)
    if xform.get("color_type") == "NONE":
        values["color_speed"] = 0
    if values.get("opacity", 1) > 1:
        omissions.add("an opacity above 1")
    values["opacity"] = 0 if xform.get("plotmode") == "off" else min(1, max(0, values.get("opacity", 1)))
    omissions.add_others(xform, xform.attrib, ["motion", "variationGroup"])

    known = spellings.with_plugins() if _may_need_plugins(xform) else spellings.built_in()
    own = _variation_texts(xform, _OF_AN_XFORM, known, omissions)
    for group in xform.findall("variationGroup"):
        own |= _variation_texts(group, (), known, omissions)
    motions = [(each, _variation_texts(each, _OF_A_MOTION, known, omissions)) for each in _motions(xform, omissions)]
    texts = [own, *(moved for _, moved in motions)]
    used = [key.variation for each in texts for key in each if not key.parameter and _sum(key, each[key])]
    own_numbers, *amplitudes = (
        {key.name: _sum(key, each[key]) for key in each if key.variation in used} for each in texts
    )
    if "Mobius" in xform.attrib and "mobius" in used:
        own_numbers = FRACTORIUMS_MOBIUS | own_numbers
    own_numbers = dict.fromkeys(used or ["linear"], 0.0) | own_numbers
    values |= own_numbers if motions else _merged(own_numbers)
    motion = [_pace(each) | _plain_values(each) | moved for (each, _), moved in zip(motions, amplitudes, strict=True)]
    return Map(chaos=numbers(xform, "chaos"), motion=motion, **values)


def _may_need_plugins(xform: Element) -> bool:
    """Whether it has a number that could be the weight of a variation that is not ours."""
    attributes = (pair for element in xform.iter() for pair in element.attrib.items())
    plain = ((variations.first_use(name.removeprefix(JWILDFIRES_PREFIX)), text) for name, text in attributes)
    return any(
        name not in _OF_AN_XFORM | _OF_A_MOTION
        and not spellings.built_in().meaning(name)
        and _may_be_weight(name, text)
        and not is_idle(name, text)
        for name, text in plain
    )


def _may_be_weight(name: str, text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and not name.startswith(_NO_VARIATIONS)


def _plain_values(element: Element) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name in element.attrib:
        if name in ROWS:
            values[ROWS[name]] = affines.from_coefs(numbers(element, name, 6))
        elif name == "symmetry":
            values["color_speed"] = (1 - number(element, name, 0)) / 2
        elif name == "color" and numbers(element, name):
            values[name] = numbers(element, name)[0]
        elif name in ("weight", "color_speed", "opacity"):
            values[name] = number(element, name, 0)
    return values


def _pace(motion: Element) -> dict[str, Any]:
    return {"wave": motion.get("motion_function", "hill"), "frequency": float(number(motion, "motion_frequency", 0))}


def _motions(xform: Element, omissions: Omissions) -> list[Element]:
    """Those that make a loop as flam3's do."""
    given = xform.findall("motion")
    kept = [each for each in given if _pace(each)["wave"] in WAVES and _pace(each)["frequency"].is_integer()]
    if len(kept) < len(given):
        omissions.add("a motion with an unknown motion_function, or a motion_frequency that is not whole")
    return kept


def _sum(key: Meaning, texts: list[str]) -> float:
    """A variation's weights add up, if it is given under several names. Of a parameter's values, the last counts."""
    try:
        return sum(map(fh.number, texts[-1:] if key.parameter else texts))
    except fh.FiddleheadError as error:
        raise fh.FiddleheadError(f"{key.name}: {error}") from None


def _merged(given: dict[str, float]) -> dict[str, float]:
    """With further uses of a variation added to the first where that gives the same map, so that flam3 can have it."""
    merged = dict(given)
    summed = {name: use.formula for name, use in variations.resolve(given).items() if not use.stage}
    for name, formula in summed.items():
        first = variations.first_use(name)
        own, firsts = (variations.parameters(each, formula) for each in (name, first))
        is_alike = [given.get(*each) for each in own.items()] == [given.get(*each) for each in firsts.items()]
        signature = variations.signature(formula)
        if name != first and is_alike and not signature.is_random and variations.WEIGHT not in signature.given:
            merged[first] = merged.get(first, 0) + merged.pop(name)
            for parameter in own:
                merged.pop(parameter, None)
    return merged


def _variation_texts(
    element: Element, applied: Collection[str], known: Spellings, omissions: Omissions
) -> dict[Meaning, list[str]]:
    """The weights and parameters of the variations that we have. They are not read as numbers until they are used."""
    found = {
        Meaning(name): [text] for name, text in zip(variations.NAMES, element.get("var", "").split(), strict=False)
    }
    if "var1" in element.attrib:
        if not 0 <= (index := int(number(element, "var1", 0))) < len(variations.NAMES):
            raise fh.FiddleheadError(f"var1={index} must be from 0 to {len(variations.NAMES) - 1}")
        found = {Meaning(variations.NAMES[index]): ["1"]}
    others = {}
    for attribute, text in element.attrib.items():
        plain = variations.first_use(attribute.removeprefix(JWILDFIRES_PREFIX))
        if attribute not in applied and (meaning := known.meaning(attribute)):
            found.setdefault(meaning, []).append(text)
        elif attribute not in applied and (plain not in others or not is_idle(plain, text)):
            others[plain] = text
    _name_others(others, found, known, omissions)
    return found


def _name_others(others: dict[str, str], found: Collection[Meaning], known: Spellings, omissions: Omissions) -> None:
    """Of a variation that we lack, only the name is given. A name that starts with one of ours may be either kind."""
    for name, text in others.items():
        stems = [name[:place] for place, letter in enumerate(name[:100]) if letter == "_"]
        if is_idle(name, text) or any(stem in others for stem in stems):
            continue
        if _may_be_weight(name, text) and not any(known.meaning(each) in found for each in stems):
            omissions.variations[name] = None
        else:
            omissions.add_setting(name, text)
