"""An SVG page. Cairo writes the marks, and the groups around them are written here.

Cairo's own blends are of no use to a browser: 1.16 names them in a draft standard's words, and 1.18 makes them
filters that Firefox leaves blank.
"""

from __future__ import annotations

import contextlib
import html
import io
import itertools
import re
from collections.abc import Iterator
from typing import Any

import cairo

from fiddlehead.render.page import Page

_BLEND_STYLES = {
    "normal": "isolation:isolate",
    "multiply": "mix-blend-mode:multiply",
    "screen": "mix-blend-mode:screen",
    "add": "mix-blend-mode:screen;mix-blend-mode:plus-lighter",  # a reader that lacks the second keeps the first
}
_ROOT_CONTENT = re.compile(r"<svg[^>]*>(.*)</svg>", re.DOTALL)
_BEFORE_AN_ID = re.compile(r' id="|href="#|url\(#')
_EMPTY = re.compile(r"(<g[^>]*>\s*</g>)?")
_DRAFT_BLEND = re.compile(r'comp-op="(screen|multiply)"')  # which a generator sets on `canvas.context`


class SvgPage(Page):
    """Each run of marks between the tags of groups is a document of cairo's, whose content is spliced in."""

    def __init__(self, size: tuple[int, int]) -> None:
        self._size = size
        self._parts: list[str] = []
        self._runs = itertools.count()
        super().__init__(self._start_run())

    @contextlib.contextmanager
    def group(self, opacity: float = 1.0, blend: str = "normal") -> Iterator[None]:
        fading = f' opacity="{opacity:.6f}"' if opacity < 1 else ""
        self._add_tag(f'<g{fading} style="{_BLEND_STYLES[blend]}">')
        yield
        self._add_tag("</g>")

    def document(self, description: str) -> str:
        """The whole file. Nothing can be drawn after this."""
        self._end_run()
        width, height = self._size
        # ImageMagick 6 rejects an empty description.
        described = [f"<desc>{html.escape(description, quote=False)}</desc>"] if description.strip() else []
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width}px" height="{height}px" viewBox="0 0 {width} {height}">',
            *described,
            *self._parts,
            "</svg>\n",
        ]
        return "\n".join(lines)

    def _add_tag(self, tag: str) -> None:
        self._end_run()
        self._parts.append(tag)
        self.context = self._start_run()

    def _start_run(self) -> cairo.Context[Any]:
        self._written = io.BytesIO()
        self._surface = cairo.SVGSurface(self._written, *self._size)
        self._surface.restrict_to_version(cairo.SVG_VERSION_1_2)  # under which a generator's own blends stay vectors
        return cairo.Context(self._surface)

    def _end_run(self) -> None:
        self._surface.finish()
        root = _ROOT_CONTENT.search(self._written.getvalue().decode())
        content = root[1].strip() if root else ""
        if not _EMPTY.fullmatch(content):
            content = _BEFORE_AN_ID.sub(rf"\g<0>run{next(self._runs)}-", content)  # each document counts anew
            self._parts.append(_DRAFT_BLEND.sub(r'style="mix-blend-mode:\1"', content))
