"""Opens the flame files of flam3, Apophysis, Fractorium and JWildfire."""

import functools
import statistics
import warnings
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import fiddlehead as fh
from fiddlehead_flame.files import depth, elements, xforms
from fiddlehead_flame.files.elements import FlameText, number, numbers
from fiddlehead_flame.files.omissions import Omissions
from fiddlehead_flame.files.palettes import NoPalette, palette_of
from fiddlehead_flame.flame import MOST_SYMMETRY, Flame
from fiddlehead_flame.genome import symmetries
from fiddlehead_flame.maps import MOST_MAPS, Map, formulas
from fiddlehead_flame.settings import MOST_FILTER, MOST_GAMMA, MOST_RADIUS, MOST_SUPERSAMPLE
from fiddlehead_flame.variations import plain_name


class Attribute(NamedTuple):
    default: float  # flam3's
    least: float
    most: float


# The parameters that a file has under the same names.
SETTINGS = {
    "brightness": Attribute(4, 0, 1e6),
    "gamma": Attribute(4, 0.01, MOST_GAMMA),
    "gamma_threshold": Attribute(0.01, 0, 100),
    "vibrancy": Attribute(1, 0, 100),
    "highlight_power": Attribute(-1, -100, 100),
    "supersample": Attribute(1, 1, MOST_SUPERSAMPLE),
    "filter": Attribute(0.5, 0, MOST_FILTER),
    "estimator_radius": Attribute(9, 0, MOST_RADIUS),
    "estimator_minimum": Attribute(0, 0, MOST_RADIUS),
    "estimator_curve": Attribute(0.4, 0, 10),
}
USUAL_SIDE, USUAL_SCALE = 100, 50
MOST_ZOOM = 300
CORNERS = ("background_ul", "background_ur", "background_ll", "background_lr", "background_cc")  # and the centre
APPLIED = {
    *SETTINGS,
    *("oversample", "palette", "hue", "soloxform", "size", "center", "scale", "zoom", "cam_zoom", "rotate"),
    *("background", "background_type", *CORNERS),
}
CHILDREN = ("xform", "finalxform", "symmetry", "palette", "colors", "color")
# What is written back as it was, since it does not change our picture.
KEPT = (
    *("name", "nick", "url", "id", "notes", "genebank", "time", "size", "quality", "zoom"),
    *("interpolation", "interpolation_type", "palette_interpolation"),
    *("temporal_samples", "temporal_filter_type", "temporal_filter_width", "temporal_filter_exp"),
)


class FlameLoader(fh.Loader):
    """Fractal flames, each with its view, background and colours."""

    name, suffixes = "flam3", (".flame", ".flam3")

    @functools.cached_property
    def _sources(self) -> dict[str, FlameText]:
        found = elements.sources(self.text())
        named: dict[str, FlameText] = {}
        for place, source in enumerate(found, 1):
            name = source.name or (self.path.stem if len(found) == 1 else str(place))
            while name in named:
                name = f"{name} ({place})"
            named[name] = source
        return named

    def recognizes(self) -> bool:
        return "<xform" in self.text() and bool(self._sources)

    def entries(self) -> list[str]:
        return list(self._sources)

    def load(self, entry: str | None) -> Flame:
        name = self.entries()[0] if entry is None else entry
        omissions = Omissions()
        try:
            flame = _flame(self._sources[name].element(), omissions)
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(f"{name}: {error}") from None
        if left_out := str(omissions):
            message = f"{self.path.name}: {name!r} is drawn without {left_out}"
            warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)
        return flame


def _flame(element: Element, omissions: Omissions) -> Flame:
    layers = [each for each in element.findall("layer") if number(each, "visible", 1)] or [element]
    angle = ["angle"] * ("rotate" in element.attrib)  # Apophysis writes its turn in both
    omissions.add_others(element, [*APPLIED, *angle], [*CHILDREN, "layer", "edit"])
    if layers[0] is not element:
        omissions.add_others(layers[0], ["visible"], CHILDREN)
    given = _maps(element, layers[0], omissions) | _settings(element, omissions)
    try:
        given["palette"] = palette_of(element, layers[0], omissions)
    except NoPalette as reason:
        omissions.add(str(reason))
    if len(layers) > 1:
        omissions.add("its layers after the first")
    return Flame(
        palette_mode="linear" if element.get("palette_mode") == "linear" else "step",
        location=_location(element, _background(element, omissions)),
        attributes=[(name, element.attrib[name]) for name in KEPT if name in element.attrib],
        **given,
    )


def _settings(element: Element, omissions: Omissions) -> dict[str, Any]:
    values = {}
    for name, (default, least, most) in SETTINGS.items():
        given = number(element, name, number(element, "oversample", default) if name == "supersample" else default)
        values[name] = min(most, max(least, given))
        if values[name] != given:
            omissions.add(f"its {name} of {given:g}, in place of which it has {values[name]:g}")
    return values | {"supersample": int(values["supersample"])}


def _maps(flame: Element, layer: Element, omissions: Omissions) -> dict[str, Any]:
    maps: list[Map] = []
    finals: list[Map] = []
    in_space: list[depth.Xform] = []
    for child in layer:
        try:
            if child.tag == "xform":
                maps.append(xforms.map_of(child, len(maps), omissions))
                in_space.append(depth.xform_of(child, maps[-1]))
            elif child.tag == "finalxform" and number(child, "enabled", 1):
                finals.append(_final(flame, child, len(maps), omissions))
                in_space.append(depth.xform_of(child, finals[-1]))
            elif child.tag == "symmetry":
                maps += _symmetry_maps(child, omissions)
        except fh.FiddleheadError as error:
            which = f"xform {len(maps) + 1}" if child.tag == "xform" else child.tag
            raise fh.FiddleheadError(f"{which}: {error}") from None
        if max(len(maps), len(finals)) > MOST_MAPS:
            raise fh.FiddleheadError(f"it is past the limit of {MOST_MAPS} xforms")
    if not maps:
        raise fh.FiddleheadError("it has no xforms, so there is nothing to draw")
    if len(finals) > 1:
        omissions.add("its final xforms after the first")
    if misdrawn := depth.misdrawn(in_space):
        omissions.add(f"the depth that reaches {', '.join(misdrawn)}, in place of which it has 0")
    if _is_jwildfires(flame) and any(map(_crops_to_zero, (*maps, *finals))):
        omissions.add("the hiding of points by crop_zero, which go to the origin as in Apophysis")
    if (solo := int(number(flame, "soloxform", -1))) >= 0:
        maps = [each if index == solo else each.replace(opacity=0) for index, each in enumerate(maps)]
    return {"maps": maps, "final": finals[0] if finals else None}


def _final(flame: Element, xform: Element, index: int, omissions: Omissions) -> Map:
    """JWildfire's leaves colours alone, unless it is told otherwise."""
    final = xforms.map_of(xform, index, omissions).replace(weight=1, chaos=())
    is_unset = xform.get("color_type", "UNSET") == "UNSET"
    return final.replace(color_speed=0) if _is_jwildfires(flame) and is_unset else final


def _is_jwildfires(flame: Element) -> bool:
    return flame.tag == "jwf-flame" or flame.get("version", "").lower().startswith(("jwildfire", "t.i.n.a"))


def _crops_to_zero(map_: Map) -> bool:
    return any(map_.variations[f"{name}_zero"] for name in formulas(map_) if plain_name(name) == "crop")


def _symmetry_maps(symmetry: Element, omissions: Omissions) -> list[Map]:
    """A file's symmetry is more maps among the rest: each turn, and one mirror."""
    if abs(kind := int(number(symmetry, "kind", 0))) > MOST_SYMMETRY:
        raise fh.FiddleheadError(f"kind={kind} is past the limit of {MOST_SYMMETRY}")
    omissions.add_others(symmetry, ["kind"])
    if kind == 0:
        omissions.add("its symmetry, which flam3 would choose at random")
    rows = symmetries(kind)[1 : abs(kind) + 1]
    return [Map(affine=row, color=0, color_speed=0, animate=False) for row in rows]


def size_of(element: Element) -> list[float]:
    return numbers(element, "size", 2) if "size" in element.attrib else [USUAL_SIDE, USUAL_SIDE]


def _background(element: Element, omissions: Omissions) -> list[float]:
    """JWildfire's may be a gradient between its corners, and perhaps its centre."""
    plain, kind = numbers(element, "background") or [0, 0, 0], element.get("background_type", "")
    names = CORNERS if kind.endswith("_C") else CORNERS[:-1]
    colors = [numbers(element, name) or plain for name in (["background"] if kind == "SINGLE_COLOR" else names)]
    if any(len(each) != 3 for each in colors):
        raise fh.FiddleheadError("a background needs 3 numbers: red, green and blue")
    if any(each != colors[0] for each in colors):
        omissions.add("its gradient (background_ul and the like), in place of which it has the mean colour")
    return [min(1.0, max(0.0, statistics.mean(channel))) for channel in zip(*colors, strict=True)]


def _location(element: Element, background: list[float]) -> fh.Location:
    x, y = numbers(element, "center", 2) if "center" in element.attrib else (0, 0)
    zoom = number(element, "zoom", 0)
    scale = number(element, "scale", USUAL_SCALE) * number(element, "cam_zoom", 1)
    if min(scale, *size_of(element)) <= 0 or abs(zoom) > MOST_ZOOM:
        raise fh.FiddleheadError(f"size and scale must be above 0, and zoom from -{MOST_ZOOM} to {MOST_ZOOM}")
    return fh.Location((x, -y), size_of(element)[1] / (scale * 2**zoom), number(element, "rotate", 0), background)
