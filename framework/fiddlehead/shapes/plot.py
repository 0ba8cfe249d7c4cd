"""The graph of a function, as `Axes.plot` makes it."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import KW_ONLY
from typing import Any, Self

import numpy as np

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, describe, notice, shown
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Box
from fiddlehead.maths.sampling import sample_graph
from fiddlehead.params import typed
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes.figures import Shape

STROKE, STROKE_WIDTH = "#ffd479", 4
ROUNDING = 1e-9  # of a value or a height: what is left of an imaginary part, or lies past the window, by rounding alone
POINTLIKE = 1e-6  # of the window's width: a gap or a piece that is no wider is at one x


class Graph:
    """A function's samples, and the window in which they are seen. Two graphs mix height by height."""

    def __init__(self, given: Any) -> None:
        """From a dictionary, as `to_json` gives it."""
        try:
            self.samples = typed.frozen_array(np.array(given["samples"], float).reshape(-1, 2))
            self.window = Box(*map(float, given["window"]))
        except (TypeError, ValueError, LookupError):
            raise FiddleheadError(f"{shown(given)} is no graph; write axes.plot(function).graph") from None

    def to_json(self) -> dict[str, Any]:
        return {
            "samples": [[x, None if math.isnan(y) else y] for x, y in self.samples.tolist()],
            "window": [*self.window],
        }

    def __repr__(self) -> str:
        return f"<{len(self.samples)} samples>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @property
    def _key(self) -> bytes:
        return np.append(self.samples, self.window).tobytes()

    def mix(self, other: Graph, fraction: float) -> Graph:
        """Where only one of the two has values, the curve draws back towards the other, or runs out from it."""
        x = np.union1d(self.samples[:, 0], other.samples[:, 0])
        start, end = self._heights(x, 1 - fraction), other._heights(x, fraction)
        window = [own + (its - own) * fraction for own, its in zip(self.window, other.window, strict=True)]
        y = start + (end - start) * fraction
        y[np.isnan(self._within(x)) & np.isnan(other._within(x))] = np.nan
        return Graph({"samples": np.column_stack([x, y]), "window": window})

    def _within(self, x: Array) -> Array:
        return np.asarray(np.interp(x, self.samples[:, 0], self.samples[:, 1], left=np.nan, right=np.nan))

    def _heights(self, x: Array, weight: float) -> Array:
        """They are carried into its gaps, further as its weight falls. A jump stays open."""
        known = self.samples[np.isfinite(self.samples[:, 1])]
        if not len(known):
            return np.full(len(x), np.nan)
        ends = np.concatenate([[-np.inf], known[:, 0], [np.inf]])
        after = np.searchsorted(ends, x)
        distance, is_gap = np.minimum(x - ends[after - 1], ends[after] - x), np.isnan(self._within(x))
        is_jump = ends[after] - ends[after - 1] < POINTLIKE * self.window.width
        is_far = distance > (1 - weight) * distance[is_gap].max(initial=0)
        return np.where(is_gap & (is_jump | is_far), np.nan, np.interp(x, *known.T))

    def visible(self) -> Array:
        """What lies in the window, as complex numbers, with NaN between its pieces."""
        (x, y), window = self.samples.T, self.window
        for edge in (window.y0, window.y1):
            before = np.flatnonzero(np.sign(y[:-1] - edge) * np.sign(y[1:] - edge) < 0)
            crossings = x[before] + (x[before + 1] - x[before]) * (edge - y[before]) / (y[before + 1] - y[before])
            x, y = np.insert(x, before + 1, crossings), np.insert(y, before + 1, edge)
        inside = np.abs(y - np.clip(y, window.y0, window.y1)) <= ROUNDING * window.height
        ends = np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)
        points, lift = x + 1j * y, [complex(math.nan, math.nan)]
        pieces = [points[a:b] for a, b in ends if np.abs(points[a:b] - points[a]).max() > POINTLIKE * window.width]
        return np.concatenate([part for piece in pieces for part in (lift, piece)])[1:] if pieces else points[:0]


class Plot(Shape):
    """The graph of a function. It draws itself under `grow()`, and morphs into another."""

    graph: Graph = param(doc="The function's samples.")
    _: KW_ONLY
    stroke: Lenient[Color] = param(STROKE, doc="The colour.")
    stroke_width: float = param(STROKE_WIDTH, ge=0, le=1000, doc="Line width, at 1080 lines.")
    progress: float = param(1, ge=0, le=1, doc="How much of it is drawn; grow() moves it.")

    @functools.cached_property
    def points(self) -> Array:
        """Those that are drawn, as complex numbers. NaN stands between two pieces."""
        return np.asarray(typed.frozen_array(self.graph.visible()))

    def bounds(self) -> Box:
        return Box.around(self.points[np.isfinite(self.points)]) if len(self.points) else self.graph.window

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def draw(self, canvas: Canvas) -> None:
        if len(self.points):
            canvas.path(self.points, stroke=self.stroke, stroke_width=self.stroke_width, part=(0, self.progress))


def graph_of(function: Callable[[float], Any], low: float, high: float, ranges: Box, scale: Array) -> Graph:
    """`ranges` is the window in the function's own numbers, and `scale` takes those to the generator's coordinates."""
    real = _RealFunction(function)
    with np.errstate(all="ignore"):
        samples = sample_graph(real, low, high, ranges)
    graph = Graph({"samples": samples * scale, "window": np.tile(scale, 2) * ranges})
    if np.isnan(samples[:, 1]).all():
        cause = f": {describe(real.error)}" if real.error else ""
        raise FiddleheadError(f"the function has no real value from x={low:g} to {high:g}{cause}") from real.error
    if real.error and not isinstance(real.error, _RealFunction.USUAL_ERRORS):
        notice(f"the plot has a gap where its function fails: {describe(real.error)}")
    if not len(graph.visible()):
        notice(f"the plot is empty, since the function lies outside y=({ranges.y0:g}, {ranges.y1:g})")
    return graph


class _RealFunction:
    """A user's function, which gives NaN wherever it has no real value."""

    USUAL_ERRORS = (ArithmeticError, ValueError)  # at a pole, and outside the domain

    def __init__(self, function: Callable[[float], Any]) -> None:
        self._function = function
        self.error: Exception | None = None  # the most telling so far

    def __call__(self, x: float) -> float:
        try:
            given = self._function(x)
            value = complex(math.nan if given is None else given)
        except Exception as error:  # whatever a function raises, it has no value there
            if self.error is None or isinstance(self.error, self.USUAL_ERRORS):
                self.error = error
            return math.nan
        return value.real if abs(value.imag) <= ROUNDING * max(1, abs(value.real)) else math.nan
