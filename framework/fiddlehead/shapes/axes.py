"""Axes, with ticks and labels."""

import math
from dataclasses import KW_ONLY
from decimal import Decimal
from typing import Any, NamedTuple, Self

from fiddlehead import limits, values
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.text import layout
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator.lenient import Lenient
from fiddlehead.generator.parameter import param
from fiddlehead.geometry import Box
from fiddlehead.palette.gradient import faded
from fiddlehead.shapes.arrow import draw_arrow
from fiddlehead.shapes.figures import Shape

USUAL_TICKS, MOST_TICKS = 8, 1000  # along the longer axis
LABEL_SHARE = 0.035  # of the axes' mean length
FADING = 0.125  # of the growth, in which a tick appears once its axis has reached it
GRID_OPACITY = 0.18
# In sizes of a label.
TICK, LABEL_GAP, OVERHANG, ROOM_FOR_A_TICK = 0.22, 0.45, 1.3, 3.0


class _Tick(NamedTuple):
    place: float  # along its axis, in the generator's coordinates
    label: str


class Axes(Shape):
    """Two axes, with ticks and labels. They draw themselves outwards under `grow()`.

    They are in their own numbers, so a Julia set or an orbit lines up with them; or give a `width` and a `height`,
    and place things with `point`.

    >>> fh.Axes(x=(0, 10), y=(0, 1000), height=5).point(4, 600)
    (4.0, 3.0)
    """

    x: Lenient[tuple[float, float]] = param((-2, 2), ge=-1e15, le=1e15, doc="The range across.")
    y: Lenient[tuple[float, float]] = param((-2, 2), ge=-1e15, le=1e15, doc="The range up.")
    _: KW_ONLY
    imaginary: bool = param(False, doc="Label the upright axis with i, for the complex plane.")
    labels: Lenient[tuple[str, str]] = param(("", ""), doc="The two axes' names.")
    step: Lenient[float | tuple[float, float] | None] = param(None, gt=0, doc="Between ticks, or one for each axis.")
    grid: bool = param(False, doc="Faint lines through the ticks.")
    width: float | None = param(None, gt=0, doc="The length that the range across is drawn with.")
    height: float | None = param(None, gt=0, doc="The same for the range up.")
    size: float | None = param(None, ge=0, doc="The labels' size; by default, it suits the axes.")
    stroke: Lenient[Color] = param("#b9c2d8", doc="The colour.")
    stroke_width: float = param(2, ge=0, le=100, doc="Line width, at 1080 lines.")
    progress: float = param(1, ge=0, le=1, doc="How far out they are drawn; grow() moves it.")

    def check(self) -> None:
        for axis, (name, (low, high)) in enumerate({"x": self.x, "y": self.y}.items()):
            if not high - low > 1e-12 * max(abs(low), abs(high), 1e-30):
                raise FiddleheadError(f"{name}=({low:g}, {high:g}) must go from a lower number to a higher")
            limits.check((high - low) / self._step(axis), MOST_TICKS, "ticks on an axis")

    def point(self, x: Any, y: float | None = None) -> tuple[float, float]:
        """Where a pair of the axes' numbers, or a complex number, is in the generator's coordinates."""
        given = values.complex_number(x if y is None else (x, y))
        return given.real * self._scale(0), given.imag * self._scale(1)

    def _scale(self, axis: int) -> float:
        (low, high), length = (self.x, self.y)[axis], (self.width, self.height)[axis]
        return length / (high - low) if length else 1.0

    @property
    def _box(self) -> Box:
        return Box(*self.point(self.x[0], self.y[0]), *self.point(self.x[1], self.y[1]))

    @property
    def _size(self) -> float:
        return LABEL_SHARE * (self._box.width + self._box.height) / 2 if self.size is None else self.size

    @property
    def _crossing(self) -> complex:
        """At 0, or as near to it as the ranges go."""
        box = self._box
        return complex(min(max(0, box.x0), box.x1), min(max(0, box.y0), box.y1))

    def _step(self, axis: int) -> float:
        """By default 1, 2 or 5 times a power of ten."""
        if self.step is not None:
            return self.step[axis] if isinstance(self.step, tuple) else self.step
        least = max(max(self._box.width, self._box.height) / USUAL_TICKS, ROOM_FOR_A_TICK * self._size) / self._scale(
            axis
        )
        decade = 10.0 ** math.floor(math.log10(least))
        return next(each * decade for each in (1, 2, 5, 10) if each * decade >= least * (1 - 1e-9))

    def _ticks(self, axis: int) -> list[_Tick]:
        (low, high), step, unit = (self.x, self.y)[axis], self._step(axis), "i" * (axis and self.imaginary)
        numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)[: MOST_TICKS + 1]
        texts = (f"{(number * Decimal(f'{step:.12g}')).normalize():f}".replace("-", "−") for number in numbers)
        labels = (
            text.removesuffix("1") + unit if unit and text in ("1", "−1") else text + unit * (text != "0")
            for text in texts
        )
        return [_Tick(number * step * self._scale(axis), label) for number, label in zip(numbers, labels, strict=True)]

    def bounds(self) -> Box:
        box, size, crossing = self._box, self._size, self._crossing
        across, up = (max((_width(tick.label) for tick in self._ticks(axis)), default=0) * size for axis in (0, 1))
        names = [_width(name) * size for name in self.labels]
        left = min(box.x0 - across / 2, crossing.real - LABEL_GAP * size - up, crossing.real - names[1] / 2)
        right = max(box.x1 + OVERHANG * size + (names[0] and names[0] + LABEL_GAP * size), crossing.real + names[1] / 2)
        top = box.y1 + (OVERHANG + (1 + LABEL_GAP) * bool(names[1])) * size
        return Box(left, min(box.y0 - size / 2, crossing.imag - (LABEL_GAP + 1) * size), right, top)

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def draw(self, canvas: Canvas) -> None:
        if self.progress:
            for axis in (0, 1):
                self._draw_axis(canvas, axis)

    def _draw_axis(self, canvas: Canvas, axis: int) -> None:
        box, size, heading = self._box, self._size, (1, 1j)[axis]
        middle, level = (
            (self._crossing.real, self._crossing.imag) if axis == 0 else (self._crossing.imag, self._crossing.real)
        )
        aside, (low, high), (side_low, side_high) = (1j, 1)[axis], box[axis::2], box[1 - axis :: 2]
        first, last = (
            middle + (end - middle) * min(self.progress / (1 - FADING), 1) for end in (low, high + OVERHANG * size)
        )
        draw_arrow(
            canvas, first * heading + level * aside, last * heading + level * aside, self.stroke, self.stroke_width
        )
        for place, label in self._ticks(axis):
            reach = (place - middle) / ((low if place < middle else high + OVERHANG * size) - middle or 1)
            shown = min(max((self.progress - (1 - FADING) * reach) / FADING, 0), 1)
            if not shown or (place == middle and side_low < level):  # the other axis runs through its label
                continue
            on_axis, color = place * heading + level * aside, faded(self.stroke, shown)
            if self.grid:
                ends = [place * heading + side * aside for side in (side_low, side_high)]
                canvas.path(ends, stroke=faded(color, GRID_OPACITY), stroke_width=self.stroke_width / 2)
            canvas.path(
                [on_axis - TICK * size * aside, on_axis + TICK * size * aside],
                stroke=color,
                stroke_width=self.stroke_width,
            )
            away = (LABEL_GAP + 0.45 * (axis == 0)) * size * aside
            canvas.text(label, on_axis - away, size=size, fill=color, align="right" if axis else "center")
        tip = (last + (LABEL_GAP + 0.4 * axis) * size) * heading + level * aside
        if self.labels[axis]:
            canvas.text(
                self.labels[axis],
                tip,
                size=size,
                fill=faded(self.stroke, self.progress**4),
                align="center" if axis else "left",
            )


def _width(text: str) -> float:
    return layout(text, "left", False, None).box.width
