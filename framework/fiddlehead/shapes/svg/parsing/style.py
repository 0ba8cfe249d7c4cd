"""SVG's properties: how each is read, and how an element's values follow from its parent's."""

import functools
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.maths.geometry import Affine
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.syntax import Quantity

CURRENT_COLOR = "currentcolor"
CONTEXT_PAINTS = ("context-fill", "context-stroke")
USUAL_FONT_SIZE = 16.0
SHOWS_OVERFLOW = ("visible", "auto")
HEAVIEST = 1000  # of font weights
LAYERS = ("fill", "stroke", "markers")

_URL = re.compile(r"""url\(\s*["']?([^"')]*)["']?\s*\)(.*)""", re.IGNORECASE | re.DOTALL)
_COLOR = re.compile(r"#[0-9a-f]+|[a-z]+|[a-z]+\(.*\)", re.DOTALL)
_RGB = re.compile(r"rgba?\((.*)\)", re.DOTALL)
_FONT_SIZES = {"xx-small": 9, "x-small": 10, "small": 13, "medium": 16, "large": 18, "x-large": 24, "xx-large": 32}
_FONT_STEP = 1.2
_WEIGHTS = {"normal": 400, "bold": 700}
_ORIGINS = {"left": "0%", "top": "0%", "center": "50%", "right": "100%", "bottom": "100%"}


class Reference(NamedTuple):
    """A `url(…)`, with the paint to use if it leads nowhere."""

    address: str
    fallback: Color | str | None = None


Specified = Color | Reference | str | None  # as text, it is 'currentcolor' or one of the context's paints


class Style(NamedTuple):
    """An element's values. Each default is the root's."""

    color: Color = Color((1.0, 1.0, 1.0))  # a browser's is black, but our background is dark
    fill: Specified = Color((0.0, 0.0, 0.0))
    fill_opacity: float = 1
    fill_rule: str = "nonzero"
    stroke: Specified = None
    stroke_opacity: float = 1
    stroke_width: Quantity = Quantity(1)
    stroke_linecap: str = "butt"
    stroke_linejoin: str = "miter"
    stroke_miterlimit: float = 4
    stroke_dasharray: tuple[Quantity, ...] = ()
    stroke_dashoffset: Quantity = Quantity(0)
    paint_order: tuple[str, ...] = LAYERS
    marker_start: Reference | None = None
    marker_mid: Reference | None = None
    marker_end: Reference | None = None
    clip_rule: str = "nonzero"
    visibility: str = "visible"
    image_rendering: str = "auto"
    font_family: tuple[str, ...] = ()
    font_size: float = USUAL_FONT_SIZE
    font_weight: float = 400
    font_style: str = "normal"
    text_anchor: str = "start"
    dominant_baseline: str = "auto"
    letter_spacing: Quantity = Quantity(0)
    word_spacing: Quantity = Quantity(0)
    white_space: str = "normal"
    # The rest are not inherited.
    display: str = "inline"
    opacity: float = 1
    overflow: str = "visible"
    transform: Affine = Affine()
    transform_origin: tuple[Quantity, ...] = ()
    transform_box: str = "view-box"
    clip_path: Reference | None = None
    mask: Reference | None = None
    mask_type: str = "luminance"
    stop_color: Color | str = Color((0.0, 0.0, 0.0))
    stop_opacity: float = 1
    baseline_shift: Quantity = Quantity(0)
    unapplied: tuple[str, ...] = ()  # the names of properties that would change the picture, and are not supported


INHERIT = object()
_INITIAL = Style()
_NOT_INHERITED = {name: getattr(_INITIAL, name) for name in Style._fields[Style._fields.index("display") :]}


def computed(parent: Style, own: Mapping[str, Any], root_font_size: float = USUAL_FONT_SIZE) -> Style:
    """`own` holds what `read` gave for the properties that the element sets."""
    values = {name: getattr(parent, name) if value is INHERIT else value for name, value in own.items()}
    if values.get("color") == CURRENT_COLOR:
        del values["color"]
    if isinstance(size := values.get("font_size"), Quantity):
        scales = syntax.EMS_IN | {"%": 0.01, "rem": root_font_size / (parent.font_size or 1)}
        values["font_size"] = min(
            size.value * (scales[size.unit] * parent.font_size if size.unit else 1), syntax.LARGEST
        )
    if values.get("font_weight") == "bolder":
        values["font_weight"] = 400 if parent.font_weight < 350 else 700 if parent.font_weight < 550 else 900
    elif values.get("font_weight") == "lighter":
        values["font_weight"] = 100 if parent.font_weight < 550 else 400 if parent.font_weight < 750 else 700
    inherited = (name for name in parent.unapplied if name.startswith(TEXT_ONLY))
    values["unapplied"] = tuple(dict.fromkeys([*inherited, *values.get("unapplied", ())]))
    return parent._replace(**_NOT_INHERITED | values)


def _one_of(*words: str) -> Callable[[str], str]:
    return lambda text: words[words.index(text.lower())]


def _any_word(text: str) -> str:
    return text.lower()


def _color(given: str) -> Color | str:
    text = given.lower().partition("icc-color(")[0].strip()
    if text == CURRENT_COLOR:
        return text
    if rgb := _RGB.fullmatch(text):  # CSS keeps its channels in range, where fh.Color would refuse them
        parts = rgb[1].replace(",", " ").replace("/", " ").split()
        levels = [syntax.share(each if "%" in each else str(syntax.number(each) / 255)) for each in parts[:3]]
        if len(parts) not in (3, 4) or ("," in text and len({"%" in each for each in parts[:3]}) > 1):
            raise ValueError(text)
        return Color([*levels, *map(syntax.share, parts[3:])])
    if not _COLOR.fullmatch(text) or re.fullmatch("[a-f]+", text):
        raise ValueError(text)
    try:
        return Color(text)
    except FiddleheadError:
        raise ValueError(text) from None


def _ink(text: str) -> Specified:
    if url := _URL.fullmatch(text):
        rest = url[2].strip()
        return Reference(url[1].strip(), _color(rest) if rest.lower() not in ("", "none") else None)
    return None if text.lower() == "none" else text if text in CONTEXT_PAINTS else _color(text)


def _reference(text: str) -> Reference | None:
    if (url := _URL.fullmatch(text)) and not url[2].strip():
        return Reference(url[1].strip())
    if text.lower() != "none":
        raise ValueError(text)
    return None


def _size(text: str) -> Quantity:
    if (size := syntax.length(text)).value < 0:
        raise ValueError(text)
    return size


def _miter_limit(text: str) -> float:
    if (limit := syntax.number(text)) < 1:
        raise ValueError(text)
    return limit


def _dashes(text: str) -> tuple[Quantity, ...]:
    dashes = () if text.lower() == "none" else syntax.lengths(text)
    if any(each.value < 0 for each in dashes):
        raise ValueError(text)
    return dashes


def _paint_order(text: str) -> tuple[str, ...]:
    first = [] if text == "normal" else text.split()
    if len(set(first).intersection(LAYERS)) != len(first):
        raise ValueError(text)
    return tuple(dict.fromkeys([*first, *LAYERS]))


def _families(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip("\"' \t\n") for name in text.split(","))))


def _font_size(text: str) -> Quantity:
    if text in ("larger", "smaller"):
        return Quantity(_FONT_STEP if text == "larger" else 1 / _FONT_STEP, "em")
    size = Quantity(_FONT_SIZES[text]) if text in _FONT_SIZES else _size(text)
    if size.unit.startswith("v"):
        raise ValueError(text)
    return size


def _font_weight(text: str) -> float | str:
    if text in ("bolder", "lighter"):
        return text
    if not 1 <= (weight := _WEIGHTS.get(text) or syntax.number(text)) <= HEAVIEST:
        raise ValueError(text)
    return weight


def _spacing(text: str) -> Quantity:
    spacing = Quantity(0) if text == "normal" else syntax.length(text)
    return Quantity(spacing.value / 100, "em") if spacing.unit == "%" else spacing


def _baseline_shift(text: str) -> Quantity:
    return _spacing({"baseline": "0", "sub": "-0.2em", "super": "0.4em"}.get(text, text))


def _origin(text: str) -> tuple[Quantity, ...]:
    words = [*text.split(), "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    return tuple(syntax.length(_ORIGINS.get(word, word)) for word in words)


_RULE = _one_of("nonzero", "evenodd")
_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["color", "stop-color"], _color),
    **dict.fromkeys(["fill", "stroke"], _ink),
    **dict.fromkeys(["opacity", "fill-opacity", "stroke-opacity", "stop-opacity"], syntax.share),
    **dict.fromkeys(["fill-rule", "clip-rule"], _RULE),
    **dict.fromkeys(["clip-path", "mask", "marker-start", "marker-mid", "marker-end"], _reference),
    **dict.fromkeys(["letter-spacing", "word-spacing"], _spacing),
    **dict.fromkeys(["display", "overflow", "image-rendering", "font-style", "white-space"], _any_word),
    "dominant-baseline": _any_word,
    "stroke-width": _size,
    "stroke-linecap": _one_of("butt", "round", "square"),
    "stroke-linejoin": _one_of("miter", "round", "bevel"),
    "stroke-miterlimit": _miter_limit,
    "stroke-dasharray": _dashes,
    "stroke-dashoffset": syntax.length,
    "paint-order": _paint_order,
    "visibility": _one_of("visible", "hidden", "collapse"),
    "font-family": _families,
    "font-size": _font_size,
    "font-weight": _font_weight,
    "text-anchor": _one_of("start", "middle", "end"),
    "baseline-shift": _baseline_shift,
    "transform": syntax.transform,
    "transform-origin": _origin,
    "transform-box": _one_of("view-box", "fill-box"),
    "mask-type": _one_of("luminance", "alpha"),
}
# Properties that are not supported, with the values at which they change nothing.
_UNAPPLIED = {
    **dict.fromkeys(["filter", "backdrop-filter", "vector-effect", "mask-image", "offset-path"], ("none",)),
    **dict.fromkeys(["animation", "animation-name", "rotate", "scale", "translate"], ("none",)),
    **dict.fromkeys(["background", "background-color"], ("none", "transparent")),
    **dict.fromkeys(["text-decoration", "text-decoration-line", "text-transform", "text-shadow"], ("none",)),
    **dict.fromkeys(["font-variant", "font-stretch", "font-feature-settings", "mix-blend-mode"], ("normal",)),
    **dict.fromkeys(["font-kerning", "kerning", "clip"], ("auto", "normal")),
    "font-size-adjust": ("none",),
    "alignment-baseline": ("auto", "baseline", "alphabetic"),
    "color-interpolation": ("auto", "srgb"),
    "direction": ("ltr",),
    "unicode-bidi": ("normal", "embed", "isolate"),
    "writing-mode": ("lr", "lr-tb", "rl", "rl-tb", "horizontal-tb"),
}
TEXT_ONLY = ("text-", "font-", "kerning", "alignment-", "direction", "unicode-", "writing-")  # how their names start
PROPERTIES = frozenset({*_READERS, *_UNAPPLIED})
_RESETS = ("inherit", "unset", "initial")


@functools.lru_cache(maxsize=4096)
def read(name: str, text: str) -> Any:
    """A property's value, or for one that is not supported, whether it matters. A bad value raises ValueError."""
    word, field = text.lower(), name.replace("-", "_")
    if name in _UNAPPLIED:
        return word not in (*_UNAPPLIED[name], *_RESETS)
    if word in _RESETS:
        is_inherited = word == "inherit" or (word == "unset" and field not in _NOT_INHERITED)
        return INHERIT if is_inherited else getattr(_INITIAL, field)
    return _READERS[name](text)
