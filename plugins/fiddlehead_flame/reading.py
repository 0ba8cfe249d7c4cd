"""Opens the flame files of flam3, Apophysis, Fractorium and JWildfire."""

import functools
import warnings
from typing import Any
from xml.etree.ElementTree import Element

import fiddlehead as fh
from fiddlehead_flame import elements, xforms
from fiddlehead_flame.elements import Source, number, numbers
from fiddlehead_flame.file_palettes import NoPalette, palette_of
from fiddlehead_flame.flame import MOST_SYMMETRY, Flame
from fiddlehead_flame.maps import MOST_MAPS, Map
from fiddlehead_flame.rule import symmetries
from fiddlehead_flame.settings import MOST_SUPERSAMPLE

# The parameters that a file has under the same names, with flam3's defaults.
SETTINGS = {
    "brightness": 4,
    "gamma": 4,
    "gamma_threshold": 0.01,
    "vibrancy": 1,
    "highlight_power": -1,
    "filter": 0.5,
    "estimator_radius": 9,
    "estimator_minimum": 0,
    "estimator_curve": 0.4,
}
USUAL_SIDE, USUAL_SCALE = 100, 50
MOST_ZOOM = 300
TILTS = ("cam_pitch", "cam_yaw")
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
    def _sources(self) -> dict[str, Source]:
        found = elements.sources(self.text())
        named: dict[str, Source] = {}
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
        left_out: list[str] = []
        try:
            flame = _flame(self._sources[name].element(), left_out)
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(f"{name}: {error}") from None
        if left_out:
            message = f"{self.path.name}: {name!r} is drawn without {'; '.join(left_out)}"
            warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)
        return flame


def _flame(element: Element, left_out: list[str]) -> Flame:
    layers = element.findall("layer") or [element]
    given = _maps(layers[0], int(number(element, "soloxform", -1)), left_out)
    given |= {name: number(element, name, default) for name, default in SETTINGS.items()}
    try:
        given["palette"] = palette_of(element)
    except NoPalette as reason:
        left_out.append(str(reason))
    left_out += ["its layers after the first"] * (len(layers) > 1)
    left_out += ["its tilted camera"] * any(number(element, name, 0) for name in TILTS)
    if (shape := element.get("filter_shape", "gaussian")) != "gaussian":
        left_out.append(f"its {shape[:20]!r} filter, in place of which it has a Gaussian")
    supersample = number(element, "supersample", number(element, "oversample", 1))
    return Flame(
        supersample=min(MOST_SUPERSAMPLE, max(1, int(supersample))),
        palette_mode="linear" if element.get("palette_mode") == "linear" else "step",
        location=_location(element),
        attributes=[(name, element.attrib[name]) for name in KEPT if name in element.attrib],
        **given,
    )


def _maps(parent: Element, solo: int, left_out: list[str]) -> dict[str, Any]:
    maps: list[Map] = []
    finals: list[Map] = []
    unknown: dict[str, None] = {}
    for child in parent:
        try:
            if child.tag == "xform":
                map_ = xforms.map_of(child, len(maps), unknown)
                maps.append(map_ if solo in (-1, len(maps)) else map_.replace(opacity=0))
            elif child.tag == "finalxform":
                finals.append(xforms.map_of(child, len(maps), unknown).replace(weight=1, chaos=()))
            elif child.tag == "symmetry":
                maps += _symmetry_maps(int(number(child, "kind", 0)), left_out)
        except fh.FiddleheadError as error:
            which = f"xform {len(maps) + 1}" if child.tag == "xform" else child.tag
            raise fh.FiddleheadError(f"{which}: {error}") from None
        if len(maps) > MOST_MAPS:
            raise fh.FiddleheadError(f"it is past the limit of {MOST_MAPS} xforms")
    if not maps:
        raise fh.FiddleheadError("it has no xforms, so there is nothing to draw")
    if unknown:
        left_out.append(f"the unknown variation{'s' * (len(unknown) > 1)} {', '.join(unknown)}")
    left_out += ["its final xforms after the first"] * (len(finals) > 1)
    return {"maps": maps, "final": finals[0] if finals else None}


def _symmetry_maps(kind: int, left_out: list[str]) -> list[Map]:
    """A file's symmetry is more maps among the rest: each turn, and one mirror."""
    if abs(kind) > MOST_SYMMETRY:
        raise fh.FiddleheadError(f"kind={kind} is past the limit of {MOST_SYMMETRY}")
    left_out += ["its symmetry, which flam3 would choose at random"] * (kind == 0)
    rows = symmetries(kind)[1 : abs(kind) + 1]
    return [Map(affine=row, color=0, color_speed=0, animate=False) for row in rows]


def size_of(element: Element) -> list[float]:
    return numbers(element, "size", 2) if "size" in element.attrib else [USUAL_SIDE, USUAL_SIDE]


def _location(element: Element) -> fh.Location:
    x, y = numbers(element, "center", 2) if "center" in element.attrib else (0, 0)
    zoom = number(element, "zoom", 0)
    scale = number(element, "scale", USUAL_SCALE) * number(element, "cam_zoom", 1)
    if min(scale, *size_of(element)) <= 0 or abs(zoom) > MOST_ZOOM:
        raise fh.FiddleheadError(f"size and scale must be above 0, and zoom from -{MOST_ZOOM} to {MOST_ZOOM}")
    channels = numbers(element, "background", 3) if "background" in element.attrib else [0, 0, 0]
    background = [min(1.0, max(0.0, each)) for each in channels]
    return fh.Location((x, -y), size_of(element)[1] / (scale * 2**zoom), number(element, "rotate", 0), background)
