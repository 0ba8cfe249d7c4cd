"""CSS's cascade: which values each element sets, by its attributes, the style sheets and its `style`."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from fiddlehead.errors import printable, shown
from fiddlehead.shapes.svg import budget
from fiddlehead.shapes.svg.budget import Budget
from fiddlehead.shapes.svg.parsing import style
from fiddlehead.shapes.svg.parsing.markup import STYLE_SHEET_LINK
from fiddlehead.shapes.svg.parsing.remarks import Remarks

_GEOMETRY = ("d", "x", "y", "cx", "cy", "r", "rx", "ry", "width", "height")  # attributes that CSS may set too
_SHARED_WITH_ATTRIBUTES = ("rotate", "scale")  # properties whose names mean something else as attributes
_TRANSFORM_ATTRIBUTES = {
    "linearGradient": "gradientTransform",
    "radialGradient": "gradientTransform",
    "pattern": "patternTransform",
}
_CROPPING = ("svg", "symbol", "marker", "pattern")  # unless they say otherwise
_SCREEN_MEDIA = ("all", "screen", "only screen")
_IDLE_RULES = ("charset", "keyframes", "-webkit-keyframes", "page", "font-face")  # remarked on where they are used
_FONT = re.compile(r"((?:[\w-]+\s+){0,4}?)([\d.]+(?:[a-z]+|%)|(?:x+-)?(?:small|large)|medium)(?:\s*/\s*\S+)?\s+(.+)")
_WEIGHT = re.compile(r"\b(bold(er)?|lighter|\d+)\b")


class Declaration(NamedTuple):
    name: str
    text: str
    important: bool = False


def specified_values(root: Element, remarks: Remarks) -> dict[Element, dict[str, Any]]:
    """For each element, what `style.computed` takes. Geometry that CSS sets is written to the attributes."""
    matcher = _matcher(root, remarks)
    steps = Budget(budget.SELECTOR_STEPS, "steps to match an SVG's selectors")
    from_sheets = dict(_matches(root, matcher, steps)) if matcher else {}
    inline: dict[str, list[Declaration]] = {}  # by their text, since editors repeat it
    values = {}
    for element in root.iter():
        if (text := element.get("style", "")) not in inline:
            inline[text] = _declarations(text) if text else []
        from_css = sorted([*from_sheets.get(element, ()), *inline[text]], key=lambda each: each.important)
        if element.tag not in ("svg", "text", "tspan"):
            element.attrib.update({each.name: each.text for each in from_css if each.name in _GEOMETRY})
        values[element] = _read([*_attributes(element, is_root=element is root), *from_css], remarks)
    return values


def _attributes(element: Element, is_root: bool) -> Iterator[Declaration]:
    transform = _TRANSFORM_ATTRIBUTES.get(element.tag, "transform")
    if element.tag in _CROPPING and not is_root:
        yield Declaration("overflow", "hidden")
    for name, text in element.items():
        if name == transform:
            yield Declaration("transform", text.strip())
        elif name == "xml:space":
            yield Declaration("white-space", "pre" if text == "preserve" else "normal")
        elif name != "transform" and name not in _SHARED_WITH_ATTRIBUTES:
            yield Declaration(name, text.strip())


def _read(declarations: Iterable[Declaration], remarks: Remarks) -> dict[str, Any]:
    """The last good value of each property."""
    values: dict[str, Any] = {}
    unapplied: dict[str, bool] = {}
    for name, text, _ in declarations:
        if name not in style.PROPERTIES or not text:
            continue
        try:
            value = style.read(name, text)
        except ValueError:
            remarks.cannot_read(name, text)
            continue
        if "icc-color(" in text:
            remarks.leave_out("ICC colours, for which their sRGB ones stand")
        if isinstance(value, bool):
            unapplied[name] = value
        else:
            values[name.replace("-", "_")] = value
    return values | {"unapplied": tuple(name for name, matters in unapplied.items() if matters)}


def _declarations(content: Any) -> list[Declaration]:
    """From a `style` attribute's text, or a rule's tokens."""
    found = []
    for each in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if each.type == "declaration":
            text = tinycss2.serialize([token for token in each.value if token.type != "comment"]).strip()
            found += [Declaration(name, value, each.important) for name, value in _longhands(each.lower_name, text)]
    return list(dict.fromkeys(reversed(found)))[::-1]  # only the last of equal ones counts


def _longhands(name: str, text: str) -> Iterable[tuple[str, str]]:
    if name == "marker":
        return dict.fromkeys(["marker-start", "marker-mid", "marker-end"], text).items()
    if name == "font" and (font := _FONT.fullmatch(text)):
        weight, is_slanted = _WEIGHT.search(font[1]), "italic" in font[1] or "oblique" in font[1]
        return {
            "font-style": "italic" if is_slanted else "normal",
            "font-variant": "small-caps" if "small-caps" in font[1] else "normal",
            "font-weight": weight[0] if weight else "normal",
            "font-size": font[2],
            "font-family": font[3],
        }.items()
    if name == "d":
        text = text.removeprefix('path("').removesuffix('")')
    return {name: text}.items() if name in style.PROPERTIES or name in _GEOMETRY else ()


def _matcher(root: Element, remarks: Remarks) -> Any:
    """The rules of all the style sheets; None if there are none."""
    if STYLE_SHEET_LINK in root.attrib:
        remarks.leave_out("a style sheet in another file")
    sheets = ["".join(each.itertext()) for each in root.iter("style") if each.get("type") in (None, "", "text/css")]
    matcher = cssselect2.Matcher()
    selectors = Budget(budget.SELECTORS, "selectors in an SVG")
    for sheet in sheets:
        for rule in _rules(tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True), remarks):
            if not (declarations := _declarations(rule.content)):
                continue
            selectors.spend(1 + sum(token == "," for token in rule.prelude))
            try:
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, declarations)
            except (cssselect2.SelectorError, NotImplementedError, SyntaxError, RecursionError, MemoryError):
                # The last three are Python's, which is given each selector to compile.
                remarks.leave_out(f"the selector {shown(tinycss2.serialize(rule.prelude).strip())}")
    return matcher if selectors.spent else None


def _rules(rules: Iterable[Any], remarks: Remarks) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "error":
            remarks.leave_out("a damaged CSS rule")
        elif rule.lower_at_keyword == "media" and tinycss2.serialize(rule.prelude).strip() in _SCREEN_MEDIA:
            inner = tinycss2.parse_rule_list(rule.content or [], skip_comments=True, skip_whitespace=True)
            yield from _rules(inner, remarks)
        elif rule.lower_at_keyword not in _IDLE_RULES:
            remarks.leave_out(f"CSS's @{printable(rule.lower_at_keyword[:20])}")


def _matches(root: Element, matcher: Any, steps: Budget) -> Iterator[tuple[Element, list[Declaration]]]:
    class Counted(cssselect2.ElementWrapper):  # type: ignore[misc]
        """A selector such as 'g g g g a' can take exponential time, so each look at an element is counted."""

        def __getattribute__(self, name: str) -> Any:
            value = object.__getattribute__(self, name)
            steps.spend(len(value) if name in ("previous_siblings", "ancestors", "etree_siblings") else 1)
            return value

    for wrapper in Counted.from_xml_root(root).iter_subtree():
        matched = [each for _, _, pseudo, declarations in matcher.match(wrapper) if not pseudo for each in declarations]
        steps.spend(len(matched))
        yield wrapper.etree_element, matched
