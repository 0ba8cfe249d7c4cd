"""Text, as a generator."""

import functools
import math
from dataclasses import KW_ONLY
from typing import Literal, Self

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.text.layout import in_ems, layout
from fiddlehead.canvas.text.markup import character_ends, styled
from fiddlehead.maths.geometry import Box
from fiddlehead.palette.gradient import Paint
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.file import File


class Text(Shape):
    """Text, centred on the origin. `scene.add(text, pin="bottom")` makes it a caption.

    >>> fh.Text("z ← z² + c").bounds().height
    1.3
    >>> fh.Text("Jump [gold]halfway[/] at [i]random[/]", markup=True, width=7).bounds().height
    2.6
    """

    text: str = param("Fiddlehead", doc="What to write; a newline starts a line.")
    size: float = param(1, ge=0, doc="The font's size.")
    fill: Lenient[Paint] = param("white", doc="The colour, or a gradient.")
    align: Literal["left", "center", "right"] = param("center", doc="Which part of a line is at the origin.")
    bold: bool = param(False, doc="A heavier weight.")
    font: Lenient[File | None] = param(None, doc="An installed family's name or a font file, instead of Inter.")
    _: KW_ONLY
    pending: str = param(
        "", doc="More text, which keeps its place but is not shown yet; grow() moves it.", applies=False
    )
    markup: bool = param(False, doc="Read tags: b, i or a colour, in square brackets. [/] ends the last.")
    width: float | None = param(None, gt=0, doc="The width at which lines are wrapped, in the units of the size.")
    line_spacing: float = param(1, ge=0, le=100, doc="The distance between lines, as a multiple of the usual.")

    def check(self) -> None:
        self.bounds()

    def bounds(self) -> Box:
        return self._box

    @functools.cached_property
    def _box(self) -> Box:
        """Kept from `check`, since a film has more texts than there are layouts kept."""
        text, spans = styled(self.text + self.pending, self.markup)
        block = layout(text, self.align, self.bold, self._font, spans, in_ems(self.width, self.size), self.line_spacing)
        return Box(*(side * self.size for side in block.box))

    @property
    def _font(self) -> bytes | None:
        return self.font.data if self.font else None

    def grown(self, fraction: float) -> Self:
        ends = character_ends(self.text) if self.markup else range(1, len(self.text) + 1)
        count = math.floor(len(ends) * fraction)
        typed = len(self.text) if fraction >= 1 else ends[count - 1] if count > 0 else 0
        return self.replace(check=False, text=self.text[:typed], pending=self.text[typed:] + self.pending)

    def draw(self, canvas: Canvas) -> None:
        canvas.text(
            self.text,
            size=self.size,
            fill=self.fill,
            align=self.align,
            bold=self.bold,
            font=self._font,
            pending=self.pending,
            markup=self.markup,
            width=self.width,
            line_spacing=self.line_spacing,
        )
