"""Writes flames as flam3 reads them."""

import math
import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import affines, variations
from fiddlehead_flame.files import depth, reading
from fiddlehead_flame.files.elements import number
from fiddlehead_flame.files.xforms import ROWS
from fiddlehead_flame.flame import Flame, genome_of, resolved, view_of
from fiddlehead_flame.maps import NUMBERS, Map, chaos_of, formulas, own_kernels
from fiddlehead_flame.settings import FILTER_SPAN, LEAST_CURVE, entries_of
from fiddlehead_flame.variations import SHARE

USUAL_ATTRIBUTES = {"size": "1920 1080", "quality": "100"}
MOST_FILTERS = 5e6  # half of those at which flam3 gives up
NEARLY_ALL = 0.999
FLAT_CURVE, FEW_FILTERS = 0.08, 99  # under this curve, its count of hits overflows if it has more filters
# The kept attributes that flam3 reads as numbers, with how many each has.
KEPT_NUMBERS = dict.fromkeys(["time", "quality", "zoom", "temporal_samples"], 1) | {"size": 2}
KEPT_NUMBERS |= {"temporal_filter_width": 1, "temporal_filter_exp": 1}


def write_flames(path: str | os.PathLike[str], flames: Flame | Mapping[str, Flame], *, overwrite: bool = False) -> None:
    """Write one flame, or several by name, for flam3, Apophysis and their kin. Each is written at its phase.

    >>> from fiddlehead_flame import Flame
    >>> write_flames("mine.flame", {"first": Flame(preset="silk"), "second": Flame(seed=2)})
    >>> fh.entries("mine.flame")
    ['first', 'second']
    """
    if isinstance(flames, Flame):
        flames = {dict(flames.attributes).get("name", Path(path).stem): flames}
    if not isinstance(flames, Mapping) or not flames or not all(isinstance(each, Flame) for each in flames.values()):
        raise fh.FiddleheadError("write_flames needs a Flame, or a dict of them by name")
    root = Element("flames")
    root.extend([_flame_element(str(name), resolved(flame)) for name, flame in flames.items()])
    ElementTree.indent(root)
    text = ElementTree.tostring(root, "unicode") + "\n"
    try:
        with Path(path).open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        hint = "; pass overwrite=True to replace it" if isinstance(error, FileExistsError) else ""
        raise fh.FiddleheadError(f"cannot write {os.fspath(path)}: {error.strerror}{hint}") from None
    maps = [each for genome in map(genome_of, flames.values()) for each in (*genome.maps, genome.final) if each]
    _give_notices(maps)


def _give_notices(maps: Sequence[Map]) -> None:
    if later := sorted({name for each in maps for name in formulas(each)}.difference(variations.NAMES)):
        message = f"flam3 will draw the file without {', '.join(later)}, which it does not have"
        warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)
    if fading := sorted(
        {name.removesuffix(SHARE) for each in maps for name in each.variations if name.endswith(SHARE)}
    ):
        message = f"a flame file cannot hold a share of {', '.join(fading)}; it has all or none, whichever is nearer"
        warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)


def _flame_element(name: str, flame: Flame) -> Element:
    if not name.isprintable():
        raise fh.FiddleheadError(f"{name!r} cannot name a flame")
    kept = {key: _as_flam3_takes(key, value) for key, value in flame.attributes if key in reading.KEPT}
    element = Element(
        "flame",
        {"name": name} | USUAL_ATTRIBUTES | {key: value for key, value in kept.items() if value} | {"name": name},
    )
    (width, height), zoom = reading.size_of(element), 2 ** number(element, "zoom", 0)
    location = view_of(flame, width / height)
    settings: dict[str, Any] = {
        "center": (location.center[0], -location.center[1]),
        "scale": height / float(location.height) / zoom,
        "rotate": location.rotation,
        "background": location.background[:3] if location.background else (0, 0, 0),
        **{each: getattr(flame, each) for each in reading.SETTINGS},
        **_filters(flame),
        **({"quality": flame.points / (width * height * zoom**2)} if flame.points else {}),
    }
    element.attrib |= _texts(settings) | {"palette_mode": flame.palette_mode}
    genome = (genome_of(flame).at(flame.phase) if flame.phase % 1 else genome_of(flame)).unfolded()
    element.extend([_xform_element("xform", each) for each in _playable(genome.maps)])
    if genome.final:
        element.append(_xform_element("finalxform", genome.final))
    if any(depth.readers(each.variations) for each in (*genome.maps, genome.final) if each):
        for xform in element:  # or a 3D program would give those variations a depth that ours do not have
            xform.set(depth.FLATTEN, "1")
    element.extend(_palette_elements(flame.palette))
    return element


def _as_flam3_takes(name: str, text: str) -> str:
    """Nothing, for a number that it would refuse."""
    if name not in KEPT_NUMBERS:
        return text
    try:
        given = [fh.number(word) for word in text.split()]
    except fh.FiddleheadError:
        return ""
    if name in ("size", "temporal_samples"):
        given = [max(1, round(each)) for each in given]
    return "" if len(given) != KEPT_NUMBERS[name] or (name == "quality" and given[0] <= 0) else _text(given)


def _filters(flame: Flame) -> dict[str, float]:
    """The same blur, within what flam3 allows. It makes a filter for each count of hits, down to the minimum."""
    radius, curve, cells = flame.estimator_radius, max(flame.estimator_curve, LEAST_CURVE), flame.supersample
    minimum = min(flame.estimator_minimum, NEARLY_ALL * radius)  # at the radius itself, it would not blur at all
    most = MOST_FILTERS if curve >= FLAT_CURVE else FEW_FILTERS
    if math.log((radius * cells + 1) / (minimum * cells + 1)) / curve > math.log(most):
        minimum = ((radius * cells + 1) / most**curve - 1) / cells
    blur = flame.filter if FILTER_SPAN * flame.filter * cells >= 1 else 0  # one under a cell wide does nothing
    return {"estimator_minimum": minimum, "estimator_curve": curve, "filter": blur}


def _playable(maps: Sequence[Map]) -> list[Map]:
    """Where no map could come next, we go by the weights alone, or take any. flam3 must be told so."""
    if not any(each.weight for each in maps):
        maps = [each.replace(weight=1) for each in maps]
    playable = []
    for map_ in maps:
        goes_on = any(factor * each.weight for factor, each in zip(chaos_of(map_, len(maps)), maps, strict=True))
        playable.append(map_.replace(chaos=map_.chaos[: len(maps)] if goes_on else ()))
    return playable


def _palette_elements(palette: fh.Palette) -> list[Element]:
    colors = np.rint(255 * entries_of(palette)).astype(np.uint8)
    if colors[:, 3].min() < 255:
        return [Element("color", index=str(index), rgba=_text(each)) for index, each in enumerate(colors)]
    block = Element("palette", count="256", format="RGB")
    block.text = "".join(f"\n      {row.tobytes().hex().upper()}" for row in colors[:, :3].reshape(-1, 24)) + "\n    "
    return [block]


def _variation_numbers(map_: Map) -> dict[str, float]:
    numbers, own = map_.variations, [each.__name__ for each in own_kernels(map_)]
    for name in (*own, *formulas(map_)):
        if name in own or name != variations.first_use(name):
            kind = "code" if name in own else f"a second use of {variations.first_use(name)}"
            raise fh.FiddleheadError(f"the variation {name} is {kind}, which a file for flam3 cannot hold")
        if numbers.pop(name + SHARE, 1) < 0.5:
            numbers[name] = 0
    return numbers


def _xform_element(tag: str, map_: Map) -> Element:
    values = {name: getattr(map_, name) for name in NUMBERS} | _variation_numbers(map_) | {"affine": map_.affine}
    values |= {"post": map_.post} if map_.post != fh.Affine() else {}
    if tag == "xform":
        values |= {"animate": map_.animate} | ({"chaos": map_.chaos} if map_.chaos else {})
    else:
        del values["weight"]
    element = Element(tag, _texts(values))
    for motion in map_.motion:
        pace = {"motion_function": motion.wave, "motion_frequency": str(motion.frequency)}
        element.append(Element("motion", pace | _texts(dict(motion.amplitudes))))
    return element


def _texts(values: Mapping[str, Any]) -> dict[str, str]:
    rows = {ours: theirs for theirs, ours in ROWS.items()}
    return {rows.get(name, name): _text(affines.coefs(each) if name in rows else each) for name, each in values.items()}


def _text(value: Any) -> str:
    if isinstance(value, Iterable):
        return " ".join(map(_text, value))
    # flam3 refuses 1.0 for an integer, and the least floats
    return repr(float(value) if abs(value) >= sys.float_info.min else 0).removesuffix(".0")


class FlameExporter(fh.Exporter):
    """The scene's flames, as a file for flam3."""

    name, suffixes, kind = "flam3", (".flame", ".flam3"), "data"
    locations = True

    def write_data(self, generators: list[fh.Generator]) -> None:
        located = zip(generators, self.output.locations, strict=True)
        flames = [self._framed(each, location) for each, location in located if isinstance(each, Flame)]
        if not flames:
            raise fh.FiddleheadError("a flame file holds flames, and the scene shows none")
        named: dict[str, Flame] = {}
        for place, flame in enumerate(flames, 1):
            name = dict(flame.attributes).get("name") or flame.preset or "flame"
            named[f"{name} ({place})" if name in named else name] = flame
        write_flames(self.output.path, named)
        lost = [each.name for each in generators if not isinstance(each, Flame)]
        lost += ["unfinished growth"] * any(each.progress < 1 for each in flames)
        lost += ["transparency"] * self.output.transparent
        if lost:
            message = f"a flame file cannot hold the scene's {'; '.join(dict.fromkeys(lost))}"
            warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)

    def _framed(self, flame: Flame, location: fh.Location) -> Flame:
        attributes = dict(flame.attributes) | {"size": _text(self.output.size)}
        return resolved(flame).replace(check=False, location=location, attributes=tuple(attributes.items()))
