"""Axes, with ticks and labels."""

import itertools
import math
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import Any, NamedTuple, Self

import numpy as np

from fiddlehead import limits, values
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.text.layout import CAP_HEIGHT, layout
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.generator import bounds_of
from fiddlehead.maths.geometry import Box, overlap
from fiddlehead.palette.gradient import faded
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import parameters_of, with_values
from fiddlehead.shapes.arrow import draw_arrow
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.numerals import TickStep
from fiddlehead.shapes.plot import STROKE, STROKE_WIDTH, Plot, graph_of

USUAL_TICKS, MOST_TICKS = 8, 1000  # along the longer axis
LABEL_SHARE = 0.035  # of the axes' mean length
LABEL_SHARE_OF_HEIGHT = 0.03  # at least, since it is their height that fits tall axes into a frame
LEGIBLE = 26  # pixels to the em, at 1080 lines
MOST_ENLARGEMENT = 4  # of labels, so that they still vanish with axes that shrink away
MOST_OVERREACH = 16  # pixels at 1080 lines, by which enlarged labels may pass the bounds, as a thick line would
NARROWEST = 1e-12  # of its ends, for a range
ON_THE_AXIS = 2e-4  # of an axis's length; the other axis stands in for a tick that is as near to it
LONGEST_NAME = 1000
FADING = 0.125  # of the growth, in which a tick appears once its axis has reached it
GRID_OPACITY = 0.18
# In sizes of a label.
TICK, LABEL_GAP, OVERHANG, ROOM_FOR_A_TICK = 0.22, 0.45, 1.3, 3.0
LEAST_ROOM_FOR_A_TICK = 1.5  # on an axis that would otherwise have only one
LEAST_APART, WELL_APART = 0.15, 0.6  # labels that come nearer than the one are thinned out to the other


class _Tick(NamedTuple):
    place: float  # along its axis, in the generator's coordinates
    label: str  # empty where there is no room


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
    size: float | None = param(None, ge=0, doc="The labels' size; by default, it suits the axes and is legible.")
    stroke: Lenient[Color] = param("#b9c2d8", doc="The colour.")
    stroke_width: float = param(2, ge=0, le=100, doc="Line width, at 1080 lines.")
    progress: float = param(1, ge=0, le=1, doc="How far out they are drawn; grow() moves it.")

    def check(self) -> None:
        for axis, (name, (low, high)) in enumerate({"x": self.x, "y": self.y}.items()):
            if not high - low > NARROWEST * max(abs(low), abs(high), 1e-30):
                by = f", by more than {NARROWEST:g} of their size" * (high > low)
                raise FiddleheadError(f"{name}=({low:.15g}, {high:.15g}) must go from a lower number to a higher{by}")
            limits.check(len(self.labels[axis]), LONGEST_NAME, "characters in an axis's name")
            limits.check((high - low) / self._step(axis), MOST_TICKS, "ticks on an axis")

    def point(self, x: Any, y: float | None = None) -> tuple[float, float]:
        """Where a pair of the axes' numbers, or a complex number, is in the generator's coordinates."""
        given = values.complex_number(x if y is None else (x, y))
        return given.real * self._scale(0), given.imag * self._scale(1)

    def plot(
        self,
        function: Callable[[float], Any],
        x: Any = None,
        *,
        stroke: Any = STROKE,
        stroke_width: float = STROKE_WIDTH,
    ) -> Plot:
        """The graph of a function, as a shape to add beside the axes. `x` limits it to a part of their range.

        It is cut to the axes' ranges, and has a gap wherever the function jumps, raises or has no real value.

        >>> fh.Axes(x=(0, 3), y=(0, 2)).plot(lambda x: x - 1).bounds().center
        (2.0, 1.0)
        """
        if not callable(function):
            raise FiddleheadError(f"plot needs a function, such as math.sin or lambda x: x**2, not {shown(function)}")
        first, last = self.x if x is None else values.named("plot", parameters_of(self)["x"].read, x)
        low, high = max(first, self.x[0]), min(last, self.x[1])
        if not low < high:
            raise FiddleheadError(
                f"plot: x={shown(x)} must go from a lower number to a higher, and meet the axes' {self.x}"
            )
        ranges, scale = Box(self.x[0], self.y[0], self.x[1], self.y[1]), np.array([self._scale(0), self._scale(1)])
        return Plot(graph_of(function, low, high, ranges, scale), stroke=stroke, stroke_width=stroke_width)

    def _scale(self, axis: int) -> float:
        (low, high), length = (self.x, self.y)[axis], (self.width, self.height)[axis]
        return length / (high - low) if length else 1.0

    @property
    def _box(self) -> Box:
        return Box(*self.point(self.x[0], self.y[0]), *self.point(self.x[1], self.y[1]))

    @property
    def _size(self) -> float:
        if self.size is not None:
            return self.size
        box = self._box
        return max(LABEL_SHARE * (box.width + box.height) / 2, LABEL_SHARE_OF_HEIGHT * box.height)

    @property
    def _crossing(self) -> complex:
        """At 0, or as near to it as the ranges go."""
        box = self._box
        return complex(min(max(0, box.x0), box.x1), min(max(0, box.y0), box.y1))

    def _step(self, axis: int) -> float:
        """By default 1, 2 or 5 times a power of ten."""
        if self.step is not None:
            return self.step[axis] if isinstance(self.step, tuple) else self.step
        (low, high), box, scale = (self.x, self.y)[axis], self._box, self._scale(axis)
        least = max(max(box.width, box.height) / USUAL_TICKS, ROOM_FOR_A_TICK * self._size) / scale
        decade = 10.0 ** math.floor(math.log10(least))
        steps = [each * decade for each in (10, 5, 2, 1, 0.5, 0.2, 0.1)]
        usual = min(step for step in steps if step >= least * (1 - 1e-9))
        finer = (step for step in steps if LEAST_ROOM_FOR_A_TICK * self._size / scale <= step < usual)
        return next((step for step in (usual, *finer) if len(_multiples(low, high, step)) > 1), usual)

    def _ticks(self, axis: int) -> list[_Tick]:
        (low, high), step, unit = (self.x, self.y)[axis], self._step(axis), "i" * (axis and self.imaginary)
        counts, written = _multiples(low, high, step), TickStep.of(step)
        labels, spacing = dict(zip(counts, written.labels(counts, unit), strict=True)), step * self._scale(axis)
        extents = {count: CAP_HEIGHT if axis else _width(label) for count, label in labels.items()}
        for stride in written.strides(len(counts)):
            kept = [count for count in counts if count % stride == 0] or counts[len(counts) // 2 :][:1]
            needed = max(((extents[a] + extents[b]) / 2 for a, b in itertools.pairwise(kept)), default=-math.inf)
            if (needed + (WELL_APART if stride > 1 else LEAST_APART)) * self._size <= stride * spacing:
                break
        visible = {count: labels[count] for count in kept}
        return [_Tick(count * spacing, visible.get(count, "")) for count in counts]

    def _label_box(self, axis: int, tick: _Tick) -> Box:
        size, crossing = self._size, self._crossing
        width, half = _width(tick.label) * size, CAP_HEIGHT / 2 * size
        if axis:
            right = crossing.real - LABEL_GAP * size
            return Box(right - width, tick.place - half, right, tick.place + half)
        middle = crossing.imag - (LABEL_GAP + 0.45) * size
        return Box(tick.place - width / 2, middle - half, tick.place + width / 2, middle + half)

    def _clear_ticks(self, axis: int) -> list[_Tick]:
        """Without the labels that the other axis would run through; nor, up the page, those that meet one across."""
        box, crossing, ticks = self._box, self._crossing, self._ticks(axis)
        places = [self._label_box(axis, tick) for tick in ticks]
        if axis == 0:
            taken = [Box(crossing.real, box.y0, crossing.real, box.y1)]
        else:
            left = min((place.x0 for place in places), default=crossing.real)
            across = (self._label_box(0, tick) for tick in self._clear_ticks(0) if tick.label)
            taken = [Box(box.x0, crossing.imag, box.x1, crossing.imag)]
            taken += [each for each in across if left < each.x1 and each.x0 < crossing.real]
        return [
            tick._replace(label="") if any(overlap(place, each) for each in taken) else tick
            for tick, place in zip(ticks, places, strict=True)
        ]

    def bounds(self) -> Box:
        return self._extent(OVERHANG * self._size)

    def _extent(self, overhang: float) -> Box:
        box, size, crossing = self._box, self._size, self._crossing
        across, up = (max((_width(tick.label) for tick in self._ticks(axis)), default=0) * size for axis in (0, 1))
        names = [_width(name) * size for name in self.labels]
        left = min(box.x0 - across / 2, crossing.real - LABEL_GAP * size - up, crossing.real - names[1] / 2)
        right = max(box.x1 + overhang + (names[0] and names[0] + LABEL_GAP * size), crossing.real + names[1] / 2)
        right = max([right, *(self._label_box(0, tick).x1 for tick in self._ticks(0))])
        top = box.y1 + overhang + (1 + LABEL_GAP) * bool(names[1]) * size
        return Box(left, min(box.y0 - size / 2, crossing.imag - (LABEL_GAP + 1) * size), right, top)

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def draw(self, canvas: Canvas) -> None:
        if self.progress:
            legible = self._legible(canvas)
            for axis in (0, 1):
                legible._draw_axis(canvas, axis, OVERHANG * self._size)  # noqa: SLF001 - a copy of itself

    def _legible(self, canvas: Canvas) -> Self:
        """With the same ticks, but with larger labels if the axes are small in the frame and no size was given."""
        size = min(LEGIBLE * canvas.line_unit, MOST_ENLARGEMENT * self._size)
        if self.size is not None or size <= self._size:
            return self
        enlarged = with_values(self, {"size": size, "step": (self._step(0), self._step(1))})
        extent = enlarged._extent(OVERHANG * self._size)  # noqa: SLF001 - a copy of itself
        overreach = max(abs(new - old) for new, old in zip(extent, bounds_of(self, self.name), strict=True))
        share = 1 / max(1, overreach / (MOST_OVERREACH * canvas.line_unit))
        return with_values(enlarged, {"size": self._size + (size - self._size) * share})

    def _draw_axis(self, canvas: Canvas, axis: int, overhang: float) -> None:
        box, size, heading = self._box, self._size, (1, 1j)[axis]
        middle, level = (
            (self._crossing.real, self._crossing.imag) if axis == 0 else (self._crossing.imag, self._crossing.real)
        )
        aside, (low, high), (side_low, side_high) = (1j, 1)[axis], box[axis::2], box[1 - axis :: 2]
        first, last = (middle + (end - middle) * min(self.progress / (1 - FADING), 1) for end in (low, high + overhang))
        draw_arrow(
            canvas, first * heading + level * aside, last * heading + level * aside, self.stroke, self.stroke_width
        )
        for place, label in self._clear_ticks(axis):
            reach = (place - middle) / ((low if place < middle else high + overhang) - middle or 1)
            opacity = min(max((self.progress - (1 - FADING) * reach) / FADING, 0), 1)
            if not opacity or (abs(place - middle) <= ON_THE_AXIS * (high - low) and side_low < level):
                continue
            on_axis, color = place * heading + level * aside, faded(self.stroke, opacity)
            if self.grid:
                ends = [place * heading + side * aside for side in (side_low, side_high)]
                canvas.path(ends, stroke=faded(color, GRID_OPACITY), stroke_width=self.stroke_width / 2)
            canvas.path(
                [on_axis - TICK * size * aside, on_axis + TICK * size * aside],
                stroke=color,
                stroke_width=self.stroke_width,
            )
            if label:
                canvas.text(label, self._label_box(axis, _Tick(place, label)).center, size=size, fill=color)
        tip = (last + (LABEL_GAP + 0.4 * axis) * size) * heading + level * aside
        if self.labels[axis]:
            canvas.text(
                self.labels[axis],
                tip,
                size=size,
                fill=faded(self.stroke, self.progress**4),
                align="center" if axis else "left",
            )


def _multiples(low: float, high: float, step: float) -> range:
    """Which multiples of the step lie in a range."""
    slack = 1e-9 + 4 * math.ulp(max(abs(low), abs(high))) / step
    return range(math.ceil(low / step - slack), math.floor(high / step + slack) + 1)[: MOST_TICKS + 1]


def _width(text: str) -> float:
    return layout(text, "left", False, None).box.width
