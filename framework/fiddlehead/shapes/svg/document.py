"""A whole SVG file, read once."""

import functools
from typing import NamedTuple

import numpy as np

from fiddlehead.errors import FiddleheadError
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.file import File
from fiddlehead.shapes.svg.builder import Builder
from fiddlehead.shapes.svg.extents import has_area, painted_box
from fiddlehead.shapes.svg.parsing import syntax
from fiddlehead.shapes.svg.parsing.source import Context, Size, Source
from fiddlehead.shapes.svg.parsing.style import Style
from fiddlehead.shapes.svg.parts import Group, cropped

DOCUMENTS_KEPT = 64
USUAL_PAGE = Size(300, 150)  # as in a browser, for the percentages of a file that gives no size
SLIGHT_OVERFLOW = 1e-3  # of the view box; so little is not worth a clip


class Document(NamedTuple):
    content: Group  # 1 high, around the origin, with y up
    aspect: float
    remarks: str


@functools.lru_cache(maxsize=DOCUMENTS_KEPT)
def document_of(file: File) -> Document:
    source = Source(file.data)
    given, view_box = source.root.attrib, source.view_box(source.root.attrib)
    width, height = (_side(source, name) for name in ("width", "height"))
    seen = view_box or (Box(0, 0, width, height) if width and height else None)
    viewport = Size(seen.width, seen.height) if seen else Size(width or USUAL_PAGE.width, height or USUAL_PAGE.height)
    with np.errstate(all="ignore"):
        content = Builder(source).root(
            Context(Style(), viewport, viewport, source.style_in_place(source.root).font_size)
        )
        painted = painted_box(content)
    seen = seen or painted
    if seen is None or not has_area(seen):
        raise FiddleheadError("it has no viewBox, no width and height, and no shapes from which to take a size")
    if painted is None:
        source.remarks.note_emptiness()
    elif (roomy := seen.padded(SLIGHT_OVERFLOW * min(seen.width, seen.height))).union(painted) != roomy:
        content = cropped([content], seen)
    is_stretched = source.alignment(given).fit == "none"
    aspect = width / height if is_stretched and width and height else seen.width / seen.height
    x, y = seen.center
    matrix = Affine(a=aspect / seen.width, d=-1 / seen.height) @ Affine.shift(-x, -y)
    return Document(Group((content,), matrix), aspect, source.remarks.summary())


def _side(source: Source, name: str) -> float | None:
    """The root's width or height, unless that is left to the viewer."""
    given = source.root.attrib
    length = None if given.get(name) == "auto" else source.value(given, name, syntax.length, None)
    if length and length.value <= 0:
        source.remarks.cannot_read(name, given[name])
    if length is None or length.unit == "%" or length.value <= 0:
        return None
    return Context(source.style_in_place(source.root), USUAL_PAGE, USUAL_PAGE).pixels(length)
