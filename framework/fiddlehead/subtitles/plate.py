"""A subtitle as it is burnt in."""

import functools
import re
from dataclasses import KW_ONLY

import numpy as np

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.text.layout import layout, wrapped
from fiddlehead.color import Color
from fiddlehead.maths.geometry import Box
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes import File, Shape

# In ems.
LONGEST_LINE = 28  # about 56 characters
SIDE_PADDING, PADDING, CORNER = 0.5, 0.18, 0.25
CORNER_POINTS = 8
SHORTEST_LINE = 12  # characters
_PAUSE = re.compile(r"(?<=[.,;:?!…]) +")
DARK_PLATE, LIGHT_PLATE = Color("#000000c8"), Color("#ffffffe0")
DARK_TEXT = 0.35  # the mean of the channels, under which it needs the light plate


class Plate(Shape):
    """Wrapped words on a plate, against which they can be read whatever is behind. It is centred on the origin."""

    name = "subtitle"
    text: str = param("")
    _: KW_ONLY
    size: float = param(1, gt=0, le=100)
    fill: Lenient[Color] = param("white")
    font: Lenient[File | None] = param(None)
    room: float = param(1e6)  # the width that it must keep within

    @functools.cached_property
    def lines(self) -> str:
        width = min(LONGEST_LINE, self.room / self.size - 2 * SIDE_PADDING)
        lines = wrapped(self.text, width, False, self._font_data)
        if lines.count("\n") == 1 and "\n" not in self.text:  # two lines read best if they part at a pause
            for pause in sorted(_PAUSE.finditer(self.text), key=lambda each: abs(2 * each.start() - len(self.text))):
                parted = f"{self.text[: pause.start()]}\n{self.text[pause.end() :]}"
                if (
                    wrapped(parted, width, False, self._font_data) == parted
                    and min(map(len, parted.split("\n"))) >= SHORTEST_LINE
                ):
                    return parted
        return lines

    @property
    def _font_data(self) -> bytes | None:
        return self.font.data if self.font else None

    def bounds(self) -> Box:
        _, _, right, top = layout(self.lines, "center", False, self._font_data).box
        x, y = self.size * (right + SIDE_PADDING), self.size * (top + PADDING)
        return Box(-x, -y, x, y)

    def draw(self, canvas: Canvas) -> None:
        radius = CORNER * self.size
        _, _, x, y = self.bounds().padded(-radius)
        arc = radius * np.exp(0.5j * np.pi * np.linspace(0, 1, CORNER_POINTS))
        centers = [complex(x, y), complex(-x, y), complex(-x, -y), complex(x, -y)]
        outline = np.concatenate([center + arc * 1j**quarter for quarter, center in enumerate(centers)])
        is_dark = sum(self.fill[:3]) / 3 < DARK_TEXT
        canvas.path(outline, fill=LIGHT_PLATE if is_dark else DARK_PLATE, stroke=None, closed=True)
        canvas.text(self.lines, size=self.size, fill=self.fill, font=self._font_data)
