"""Walks an SVG's elements, and follows their references, to make its groups."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.errors import printable
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg import basic_shapes, budget, masks
from fiddlehead.shapes.svg.budget import Budget
from fiddlehead.shapes.svg.extents import bounding_box, from_unit_square, has_area, is_invertible
from fiddlehead.shapes.svg.paints import Painter
from fiddlehead.shapes.svg.parsing.source import Context, Size, Source
from fiddlehead.shapes.svg.parsing.style import SHOWS_OVERFLOW, TEXT_ONLY, Reference
from fiddlehead.shapes.svg.parts import Group, cropped, gathered
from fiddlehead.shapes.svg.pictures import Pictures
from fiddlehead.shapes.svg.text.layout import Typesetter

LANGUAGE = "en"  # that a `switch` chooses

_CONTAINERS = ("g", "a", "svg", "switch")
_IN_CLIPS = (*basic_shapes.TAGS, "text", "use")
_DRAWN = (*_CONTAINERS, *_IN_CLIPS, "image")
_DEFINITIONS = ("defs", "symbol", "clipPath", "mask", "marker", "pattern", "linearGradient", "radialGradient", "filter")
_UNSEEN = (*_DEFINITIONS, "stop", "style", "title", "desc", "metadata", "view", "cursor", "color-profile", "font")
_ACTIVE = ("script", "set", "animate", "animateColor", "animateMotion", "animateTransform")


class _Use(NamedTuple):
    element: Element
    context: Context
    size: tuple[str | None, ...] = ()  # that a `use` gives to a symbol


class Builder:
    def __init__(self, source: Source) -> None:
        self._source, self._remarks = source, source.remarks
        self._painter = Painter(source, self.definition)
        self._pictures, self._typesetter = Pictures(source), Typesetter(source)
        self._open: list[Element] = []  # those that are being built, the outermost first
        self._built: dict[_Use, Group] = {}
        self._paths: dict[Element, tuple[Contour, ...]] = {}
        self._visits = Budget(budget.ELEMENTS, budget.COPIES)

    def root(self, context: Context) -> Group:
        """In the coordinates of its view box."""
        root = self._source.root
        for each in root.iter():
            if each.tag in _ACTIVE:
                self._remarks.leave_out(f"<{each.tag}>")
        context = self._source.within(context, root)
        with self._opened(root):
            content = self._children(root, context) if context.style.display != "none" else Group()
            return self._finished(content, context)

    def definition(self, element: Element, context: Context) -> Group:
        """The children of a clip, a mask, a marker or a pattern. They inherit from where they are written."""
        context = context._replace(style=self._source.style_in_place(element))

        def build() -> Group:
            with self._opened(element):
                return self._children(element, context)

        return self._shared(_Use(element, context), build)

    def _shared(self, use: _Use, build: Callable[[], Group]) -> Group:
        if use.element in self._open:
            self._remarks.leave_out("a reference that leads in a circle")
            return Group()
        if use not in self._built:
            self._built[use] = build()
        return self._built[use]

    @contextlib.contextmanager
    def _opened(self, element: Element) -> Iterator[None]:
        self._open.append(element)
        budget.check_nesting(len(self._open))
        try:
            yield
        finally:
            self._open.pop()

    def _children(self, parent: Element, context: Context) -> Group:
        self._visits.spend(len(parent))
        children = [child for child in parent if self._is_drawn(child, context)]
        chosen = children[:1] if parent.tag == "switch" else children
        return gathered(self._element(child, context, child.attrib) for child in chosen)

    def _is_drawn(self, element: Element, context: Context) -> bool:
        languages = [each.strip().partition("-")[0] for each in element.get("systemLanguage", LANGUAGE).split(",")]
        if "requiredExtensions" in element.attrib or element.tag in _UNSEEN or element.tag.startswith("{"):
            return False
        if element.tag not in _DRAWN:
            self._remarks.leave_out(f"<{printable(element.tag[:30])}>")
        return LANGUAGE in languages and element.tag in (_IN_CLIPS if context.is_clip else _DRAWN)

    def _element(self, element: Element, outer: Context, attributes: Mapping[str, str]) -> Group:
        context = self._source.within(outer, element)
        if context.style.display == "none" and element.tag != "symbol":
            return Group()
        with self._opened(element):
            if element.tag != "use":
                return self._finished(self._content(element, context, attributes), context)
            corner = self._source.point(attributes, "x", "y", context)
            return self._finished(self._used(element, context), context, corner)

    def _content(self, element: Element, context: Context, attributes: Mapping[str, str]) -> Group:
        if element.tag in basic_shapes.TAGS:
            if element not in self._paths or element.tag not in basic_shapes.WRITTEN_OUT:
                self._paths[element] = basic_shapes.contours_of(self._source, element, context)
            return self._painter.shape(element, self._paths[element], context)
        if element.tag == "text":
            return self._painter.text(self._typesetter.spans(element, context))
        if element.tag == "image":
            return (context.style.visibility == "visible" and self._pictures.group(element, context)) or Group()
        if element.tag in ("svg", "symbol"):
            return self._viewport(element, context, attributes)
        return self._children(element, context)

    def _used(self, use: Element, context: Context) -> Group:
        target = self._source.find(use.get("href", "#"))
        if target is None or not (self._is_drawn(target, context) or (target.tag == "symbol" and not context.is_clip)):
            return Group()
        context = context.passing_on_paints()
        size = {name: use.attrib[name] for name in ("width", "height") if name in use.attrib}
        build = functools.partial(self._element, target, context, target.attrib | size)
        return Group((self._shared(_Use(target, context, (size.get("width"), size.get("height"))), build),))

    def _viewport(self, element: Element, context: Context, attributes: Mapping[str, str]) -> Group:
        source = self._source
        port, view_box = source.box(attributes, context, side="100%"), source.view_box(attributes)
        if not has_area(port):
            return Group()
        seen = view_box or Box(0, 0, port.width, port.height)
        content = self._children(element, context._replace(viewport=Size(seen.width, seen.height)))
        placed = Group(content.parts, source.alignment(attributes).matrix(seen, port))
        return Group((placed,)) if context.style.overflow in SHOWS_OVERFLOW else cropped([placed], port)

    def _finished(self, content: Group, context: Context, corner: complex = 0j) -> Group:
        """With the element's clip, mask, opacity and transform."""
        style, box = context.style, functools.cache(lambda: bounding_box([content]))
        for name in style.unapplied if content.parts else ():
            if not name.startswith(TEXT_ONLY):
                self._remarks.leave_out(name)
        matrix = _transform(context, box) @ Affine.shift(corner.real, corner.imag)
        if not is_invertible(matrix):
            return Group()
        group = self._clipped(content, style.clip_path, context, box)
        if context.is_clip:
            return Group((group,), matrix, is_element=True)
        group = self._masked(group, style.mask, context, box)
        return masks.faded(group, matrix, style.opacity)

    def _clipped(self, content: Group, reference: Reference | None, context: Context, box: Callable[[], Box]) -> Group:
        if not reference or (clip := self._source.find(reference.address, "clipPath")) is None:
            return content
        style, is_circular = self._source.style_in_place(clip), clip in self._open
        shapes = self.definition(clip, context._replace(is_clip=True))
        if is_circular:
            return content
        matrix = _transform(context._replace(style=style), box)
        if clip.get("clipPathUnits") == "objectBoundingBox":
            matrix = matrix @ from_unit_square(box())
        with self._opened(clip):
            return self._clipped(masks.clipped(content, Group((shapes,), matrix)), style.clip_path, context, box)

    def _masked(self, content: Group, reference: Reference | None, context: Context, box: Callable[[], Box]) -> Group:
        source = self._source
        if not reference or (mask := source.find(reference.address, "mask")) is None:
            return content
        style, is_circular = source.style_in_place(mask), mask in self._open
        shapes = self.definition(mask, context)
        if is_circular:
            return content
        if "color-interpolation" in style.unapplied:
            self._remarks.leave_out("color-interpolation")
        if mask.get("maskContentUnits") == "objectBoundingBox":
            shapes = Group((shapes,), from_unit_square(box()))
        if mask.get("maskUnits") == "userSpaceOnUse":
            region = source.box(mask.attrib, context, "-10%", "120%")
        else:
            region = source.box(mask.attrib, context.in_unit_square(), "-10%", "120%")
            region = from_unit_square(box()).box(region) if has_area(region) else region
        masked = masks.masked(content, shapes, region, by_luminance=style.mask_type == "luminance")
        with self._opened(mask):
            return self._masked(masked, style.mask, context, box)


def _transform(context: Context, box: Callable[[], Box]) -> Affine:
    style, x, y = context.style, 0.0, 0.0
    if style.transform_box == "fill-box":
        x, y, context = box().x0, box().y0, context._replace(viewport=Size(box().width, box().height))
    if style.transform_origin:
        x, y = x + context.pixels(style.transform_origin[0], "x"), y + context.pixels(style.transform_origin[1], "y")
    return Affine.shift(x, y) @ style.transform @ Affine.shift(-x, -y) if x or y else style.transform
