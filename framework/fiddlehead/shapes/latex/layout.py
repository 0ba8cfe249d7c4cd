"""From MathML to boxes, through ziamath. Rows, tables and characters that its font lacks are nodes of our own."""

from __future__ import annotations

import copy
import itertools
import re
import types
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import Element

from ziafont.fonttypes import BBox
from ziamath import operators, zmath
from ziamath.drawable import HLine
from ziamath.nodes import Mnode, Mrow
from ziamath.nodes.nodetools import elementtext
from ziamath.styles import MathStyle

from fiddlehead import limits
from fiddlehead.canvas.text import layout as shaping
from fiddlehead.shapes.latex.spacing import SPACE_AFTER, SPACE_BEFORE
from fiddlehead.shapes.latex.tables import DASHED

EM = 1000  # ziamath rounds to thousandths, so it is asked for large letters
MOST_STRETCH = 2000  # ems in all; ziamath's time for a stretched sign grows with the square of its length
UNSTRETCHED = 3  # ems, up to which the font has a sign ready
# In ems, as LaTeX has them.
STRUT_HEIGHT, STRUT_DEPTH, COLUMN_MARGIN, RULE_GAP, DASH, LABEL_GAP = 0.84, 0.36, 0.5, 0.2, 0.2, 2
RULE_WIDTH, RULE_CLEARANCE, ARROW_OVERHANG = 0.05, 0.2, 0.8


def laid_out(root: Element) -> Any:
    """ziamath's node for the whole. Its font has state, so only one thread may be here."""
    font = copy.copy(zmath.loadedfonts["default"])
    font.basesize, font.math = EM, _MathTable(font.math, font.info.layout.unitsperem)  # scripts shrink to a share of it
    font.language("math", "")  # a failure within words leaves it set for those
    for number, part in enumerate(list(root.iter())):
        if part.tag == "mrow":
            part.tag = RowNode.TAG
            part.set("number", str(number))
        elif part.tag == "table":
            part.tag = TableNode.TAG
        elif part.text and not all(map(font.glyphindex, part.text)):
            _borrow_letters(part, font.glyphindex)
    top = types.SimpleNamespace(font=font, size=EM, style=MathStyle(), mtag="math", nodes=[])
    return Mnode.fromelement(root, top, measured={})


class _MathTable:
    """The font's, with a limit on how much is stretched."""

    def __init__(self, table: Any, em: int) -> None:
        self._table, self._em, self._stretched = table, em, 0.0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._table, name)

    def variant(self, glyph: int, size: float, vert: bool = True) -> Any:
        self.count(size)
        return self._table.variant(glyph, size, vert)

    def variant_minmax(self, glyph: int, low: float, high: float, vert: bool = True) -> Any:
        self.count(2 * max(high, -low))
        return self._table.variant_minmax(glyph, low, high, vert)

    def count(self, size: float) -> None:
        self._stretched += max(0, size / self._em - UNSTRETCHED)
        limits.check(self._stretched, MOST_STRETCH, "ems of stretched brackets, braces and dashes in a formula")


def _borrow_letters(part: Element, has: Callable[[str], int]) -> None:
    """Make a row of it, in which each run of missing characters is shaped as one, with what lies between its words."""
    text, tag = part.text or "", part.tag
    kinds = "".join("?" if not has(each) else "a" if each.isalpha() else " " for each in text)
    for run in re.finditer(r"\?(?: *\?)*|[^?]+", kinds):
        piece = Element(Borrowed.TAG if run[0][0] == "?" else tag)
        piece.text = text[run.start() : run.end()]
        part.append(piece)
        if piece.tag == Borrowed.TAG:  # here, a notice points to the user's line and not into ziamath
            shaping.layout(piece.text, "left", False, None)
    part.tag, part.text = "mrow", None


def _box(node: Any) -> BBox:
    """ziamath turns the box of an empty node inside out."""
    box = node.bbox
    return box if box.ymin <= box.ymax else BBox(box.xmin, box.xmax, 0, 0)


class Borrowed(Mnode, tag="fiddlehead-borrowed"):  # type: ignore[misc, call-arg]
    """Characters from the fonts that `Text` would use."""

    TAG = "fiddlehead-borrowed"

    def __init__(self, element: Element, parent: Any, **context: Any) -> None:
        super().__init__(element, parent)
        block = shaping.layout(element.text, "left", False, None)
        self.glyphs = [glyph._replace(y=glyph.y + shaping.CAP_HEIGHT / 2) for glyph in block.glyphs]
        heights = [glyph.y + y for glyph in self.glyphs for _, points in glyph.outline for y in points[1::2]] or [0]
        self.bbox = BBox(*(side * self.glyphsize for side in (0, block.box.width, min(heights), max(heights))))


class RowNode(Mrow, tag="fiddlehead-row"):  # type: ignore[misc, call-arg]
    """A row is set twice: first to measure what its brackets must reach round, and then in earnest.

    ziamath does so at every level, which doubles the time for each. Here a row is measured only once.
    """

    TAG = "fiddlehead-row"
    nodexy: list[tuple[float, float]]

    def leftsibling(self) -> Any:
        return None if self.element.get("tight") else super().leftsibling()

    def _setup(self, **context: Any) -> None:
        self.mtag = "mrow"  # by which other nodes know it
        (line,), key = self._break_lines(), (self.element.get("number"), self.glyphsize)
        line = [child for child in line if child.tag != "mo" or elementtext(child)]
        if context.get("nostretch"):
            if key not in context["measured"]:
                self._place(line, context)
                context["measured"][key] = self
            known = context["measured"][key]
            self.nodes, self.bbox, self._xadvance = known.nodes, known.bbox, known.xadvance()
            return
        boxes = [self._measured(child, context) for child in line]
        if boxes:
            context |= {"rowymin": min(box.ymin for box in boxes), "rowymax": max(box.ymax for box in boxes)}
        self._place(line, context)

    def _measured(self, child: Element, context: dict[str, Any], **attributes: str) -> BBox:
        spare = copy.deepcopy(child)  # a node writes on its element
        spare.attrib |= attributes
        return Mnode.fromelement(spare, self, **context | {"nostretch": True}).bbox

    def _place(self, line: list[Element], context: dict[str, Any]) -> None:
        if self.element.get("spans"):  # an arrow, which is as long as its labels
            level = str(self.style.scriptlevel + 1)
            widest = max(self._measured(label, context, scriptlevel=level).xmax for label in self.parent.element[1:])
            context = context | {"width": widest + ARROW_OVERHANG * self.glyphsize}
        x, lefts, rights = 0.0, [], [0.0]
        is_script = context.get("sup") or context.get("sub")
        for child in line:
            self.nodes.append(node := Mnode.fromelement(child, self, **context))
            before, after = (
                0 if is_script else node.size_px(child.get(side, "0")) for side in (SPACE_BEFORE, SPACE_AFTER)
            )
            self.nodexy.append((x + before, 0))
            lefts.append(x + node.bbox.xmin)
            rights.append(x + before + node.bbox.xmax + after)
            x += before + node.xadvance() + after
        left, right = min(lefts, default=0), max(rights)
        if lap := self.element.get("lap"):
            self.nodexy = [(own - float(lap) * x, y) for own, y in self.nodexy]
            left = right = x = 0
        inked = [node.bbox for node in self.nodes if node.bbox.ymin <= node.bbox.ymax] or [BBox(0, 0, 0, 0)]
        self.bbox = BBox(left, right, min(box.ymin for box in inked), max(box.ymax for box in inked))
        self._xadvance = x


class TableNode(Mnode, tag="fiddlehead-table"):  # type: ignore[misc, call-arg]
    """Cells in rows and columns, centred on the axis. With rules it has the room of LaTeX's arrays."""

    TAG = "fiddlehead-table"
    nodexy: list[tuple[float, float]]

    def __init__(self, element: Element, parent: Any, **context: Any) -> None:
        super().__init__(element, parent)
        self._column_rules = element.get("rules", "").split(",")
        self._is_ruled = any(row.get("rules") for row in element) or bool("".join(self._column_rules).strip("@"))
        rows = [[Mnode.fromelement(cell, self, **context) for cell in row] for row in element]
        cells = [[cell for cell in row if not cell.element.get("label")] for row in rows]
        columns = list(itertools.zip_longest(*cells))
        columns += [()] * (len(self._column_rules) - 1 - len(columns)) * self._is_ruled
        widths = [max([0, *(cell.bbox.xmax for cell in column if cell)]) for column in columns]
        lefts, edges, uprights = self._across(widths)
        baselines, height = self._down(rows, edges)
        for x, rule in uprights:
            self._add_rule(rule, complex(x, 0), complex(0, height))
        right, align = edges[-1], element.get("align") or "c"
        for row, baseline in zip(rows, baselines, strict=True):
            for number, cell in enumerate(row):
                if cell.element.get("label"):
                    x = edges[-1] + LABEL_GAP * self.glyphsize
                    right = max(right, x + cell.bbox.xmax)
                else:
                    room = widths[number] - (cell.bbox.xmax - cell.bbox.xmin)
                    x = lefts[number] + room * "lcr".index(align[number % len(align)]) / 2
                self.nodes.append(cell)
                self.nodexy.append((x, baseline))
        top = height / 2 + self.units_to_points(self.font.math.consts.axisHeight)
        self.nodexy = [(x, y - top) for x, y in self.nodexy]
        self.bbox = BBox(0, right, top - height, top)

    def _margin(self) -> float:
        """On either side. An array has some after a bracket, which a matrix has not."""
        before = self.parent.nodes[-1] if self.parent.nodes else None
        is_array = self.element.get("align") and not self.element.get("displaystyle")
        return (
            self.size_px("mediummathspace") if is_array and getattr(before, "string", 0) in operators.leftfences else 0
        )

    def _across(self, widths: list[float]) -> tuple[list[float], list[float], list[tuple[float, str]]]:
        """Where each column starts; the edges between columns and round them; and the upright rules."""
        gaps, em = self.element.get("columnspacing").split(), self.glyphsize
        x, lefts, edges, uprights = 0.0, [], [], []
        for number in range(len(widths) + 1):
            given = self._column_rules[number] if number < len(self._column_rules) else ""
            rules, is_inner = given.replace("@", ""), 0 < number < len(widths)
            if "@" in given:
                half = 0.0
            elif self._is_ruled:
                half = COLUMN_MARGIN * em
            else:
                half = self.size_px(gaps[(number - 1) % len(gaps)]) / 2 if is_inner else self._margin()
            x += half * (number > 0)
            uprights += [(x + place * RULE_GAP * em, rule) for place, rule in enumerate(rules)]
            edges.append(x + max(0, len(rules) - 1) * RULE_GAP * em * (number > 0))
            x += max(0, len(rules) - 1) * RULE_GAP * em + half
            lefts.append(x)
            x += sum(widths[number : number + 1])
        return lefts, edges, uprights

    def _down(self, rows: list[list[Any]], edges: list[float]) -> tuple[list[float], float]:
        """Each row's baseline below the top, and the whole height. It adds the level rules."""
        em, y, gap, baselines = self.glyphsize, 0.0, 0.0, []
        for given, row in zip(self.element, rows, strict=True):
            whole = 0
            for rule in given.get("rules", "").split():
                first, last = (min(int(each), len(edges) - 1) for each in (rule[1:] or f"1-{len(edges)}").split("-"))
                y += RULE_GAP * em * (whole and not rule[1:])
                whole |= not rule[1:]
                self._add_rule(rule[0], complex(edges[first - 1], y), complex(edges[last] - edges[first - 1]))
            if row:
                height, depth = max(_box(cell).ymax for cell in row), -min(_box(cell).ymin for cell in row)
                clearance = RULE_CLEARANCE * em * self._is_ruled
                if self._is_ruled or self.element.get("displaystyle") or not (height or depth):
                    height, depth = max(height + clearance, STRUT_HEIGHT * em), max(depth + clearance, STRUT_DEPTH * em)
                y += gap + height
            baselines.append(y)
            if row:
                y += depth + self.size_px(given.get("skip", "0"))
                gap = 0 if self._is_ruled else self.size_px(self.element.get("rowspacing"))
        return baselines, y

    def _add_rule(self, kind: str, start: complex, way: complex) -> None:
        """A bar, or its dashes, along one of the axes."""
        width = RULE_WIDTH * self.glyphsize
        pieces = 1
        if kind == DASHED:
            self.font.math.count(self.points_to_units(abs(way)))
            pieces += 2 * round(abs(way) / (2 * DASH * self.glyphsize))
        for piece in range(0, pieces, 2):
            corner, size = start + way * piece / pieces, way / pieces
            self.nodes.append(HLine(size.real + width, size.imag + width))
            self.nodexy.append((corner.real - width / 2, corner.imag - width / 2))
