"""The object that a generator draws on."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Literal

import cairo
import numpy as np
from numpy.typing import ArrayLike

from fiddlehead import limits
from fiddlehead.canvas import density, field, lines, polygons
from fiddlehead.canvas.cache import Cache
from fiddlehead.canvas.raster import Raster
from fiddlehead.canvas.text import layout, trace
from fiddlehead.canvas.viewport import Viewport, cairo_matrix
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.geometry import Affine, Box, as_points
from fiddlehead.kernels import Array
from fiddlehead.palette import Palette
from fiddlehead.palette.palette import lookup_table, packed

DRAFT_POINTS = 400_000


class Canvas:
    """What `Generator.draw` is given. Coordinates are the generator's own, with y up.

    Widths and dot sizes are in the pixels of a 1080-line frame, and scale with the output.

    >>> class Tile(fh.Generator):
    ...     def bounds(self):
    ...         return fh.Box(0, 0, 1, 1)
    ...     def draw(self, canvas):
    ...         canvas.path([(0, 0), (1, 0), (0, 1)], fill="gold")
    """

    def __init__(self, view: Viewport, bounds: Box, cache: Cache, page: cairo.Context[Any] | None = None) -> None:
        """The renderer makes canvases. With a `page`, marks go straight to that SVG or PDF context."""
        self._view, self._bounds, self._cache, self._page = view, bounds, cache, page
        self._context: cairo.Context[Any] | None = None
        self._raster: Raster | None = None
        self._shapes = 0
        self._captions: list[tuple[str, float, float, float]] = []

    @property
    def context(self) -> cairo.Context[Any]:
        """The cairo context, in the generator's coordinates."""
        if self._context is None:
            extents = cairo.Rectangle(0, 0, *self._view.size)
            context = self._page or cairo.Context(cairo.RecordingSurface(cairo.CONTENT_COLOR_ALPHA, extents))
            context.set_matrix(cairo_matrix(self._view.matrix))
            context.set_line_width(2 * self.line_unit)
            context.set_line_cap(cairo.LINE_CAP_ROUND)
            context.set_line_join(cairo.LINE_JOIN_ROUND)
            self._context = context
            waiting, self._raster = self._raster, None
            self._place(waiting)
        return self._context

    @property
    def visible(self) -> Box:
        """A box around all that can be seen."""
        return self._view.matrix.inverse().box(Box(0, 0, *self._view.size))

    @property
    def to_view(self) -> Array:
        """The 2 × 3 matrix from (x, y, 1) to coordinates in which what can be seen runs from −1 to 1."""
        x, y = self._view.origin
        a, b, c, d, e, f = self._view.window @ Affine.shift(-x, -y)
        return np.array([(a, b, e), (c, d, f)])

    @property
    def center(self) -> tuple[Fraction, Fraction]:
        """The middle of what can be seen, exact at any zoom."""
        return self._view.center

    @property
    def pixel_size(self) -> float:
        """The side of one output pixel."""
        return self._view.pixel_size

    @property
    def line_unit(self) -> float:
        """The length that a `stroke_width` or a `dot_size` of 1 stands for."""
        return self._view.line_unit / self._view.linear.scale

    @property
    def frame_size(self) -> tuple[float, float]:
        """The width and height of the whole frame. Unlike `visible`, a turn or a shift leaves it alone."""
        return self._view.frame[0] * self.pixel_size, self._view.frame[1] * self.pixel_size

    @property
    def draft(self) -> bool:
        """Whether this is the preview's quick look, for which a generator may leave out fine detail."""
        return self._view.draft

    @property
    def point_budget(self) -> int:
        """The number of points that gives a smooth density picture at this size."""
        view, bounds = self._view, self._bounds
        pixels = min(bounds.width * bounds.height / view.pixel_size**2, view.frame[0] * view.frame[1])
        return max(200_000, round(pixels * density.points_per_pixel(view)))

    def path(
        self,
        points: ArrayLike,
        *,
        fill: Any = None,
        stroke: Any = None,
        stroke_width: float = 3,
        closed: bool = False,
    ) -> None:
        """Fill or stroke one path through the points, however far off screen. A NaN lifts the pen."""
        with np.errstate(over="ignore", invalid="ignore"):
            pixels = self._view.pixels(as_points(points).reshape(-1, 2))
        window = Box(0, 0, *self._view.size).padded(2 + stroke_width * self._view.line_unit)
        if fill is not None and stroke is not None and not closed:
            self.path(points, fill=fill)
            fill = None
        with self._in_pixels() as context:
            context.new_path()
            lines.add_path(context, pixels, window, closed or stroke is None)
            self._paint(fill, stroke, stroke_width)

    def lines(
        self, ends: ArrayLike, stroke: Any = "white", *, tint: ArrayLike = 0.0, stroke_width: ArrayLike = 3
    ) -> None:
        """Draw an (n, 2, 2) or complex (n, 2) array of segments, in order. Those that touch become one path.

        `stroke` is a colour or a palette, in which `tint` places each. Each may have its own width.
        """
        segments = as_points(ends).reshape(-1, 2, 2)
        if len(segments):
            runs = list(
                lines.strokes(segments, *(np.broadcast_to(each, len(segments)) for each in (tint, stroke_width)))
            )
            for (points, _, width), color in zip(runs, _paints(stroke)([run[1] for run in runs]), strict=True):
                self.path(points, stroke=color, stroke_width=width)

    def circle(
        self, center: Any, radius: float, *, fill: Any = None, stroke: Any = None, stroke_width: float = 3
    ) -> None:
        """Fill or stroke a circle of any size."""
        x, y = as_points(center).ravel()
        seen = self.visible.padded(stroke_width * self.line_unit)
        if radius <= 0 or not (seen.x0 - radius < x < seen.x1 + radius and seen.y0 - radius < y < seen.y1 + radius):
            return
        if radius < 8000 * self.pixel_size:
            self.context.new_path()
            self.context.arc(x, y, radius, 0, math.tau)
            self.context.close_path()
            with self._in_pixels():
                self._paint(fill, stroke, stroke_width)
            return
        # Too large for cairo: a polygon, with most of its corners on the arc that faces the view.
        facing = math.atan2(self._view.origin[1] - y, self._view.origin[0] - x)
        spread = min(math.pi, math.hypot(seen.width, seen.height) / radius)
        angles = facing + np.union1d(np.linspace(-math.pi, math.pi, 64), np.linspace(-spread, spread, 512))
        rim = complex(x, y) + radius * np.exp(1j * angles)
        self.path(rim, fill=fill, stroke=stroke, stroke_width=stroke_width, closed=True)

    def text(
        self,
        text: str,
        position: Any = (0, 0),
        *,
        size: float = 1,
        fill: Any = "white",
        align: Literal["left", "center", "right"] = "center",
        bold: bool = False,
        font: bytes | None = None,
    ) -> None:
        """Write text, `size` units to the em. `font` is the contents of a font file."""
        x, y = as_points(position).ravel()
        block, seen = layout(text, align, bold, font), self.visible
        if size < 1e-3 * self.pixel_size:
            return
        with self._in_pixels() as context:
            for left, base, outline in block.glyphs:
                u, v = x + left * size, y + base * size
                if seen.x0 - 4 * size < u < seen.x1 + size and seen.y0 - 2 * size < v < seen.y1 + size:
                    to_pixels = self._view.matrix @ Affine(size, 0, 0, size, u, v)
                    trace(context, outline, to_pixels, Box(0, 0, *self._view.size).padded(2))
            context.identity_matrix()
            self._paint(fill, None, 0)
        self._captions.append((text, *self._view.matrix(x + block.box.x0 * size, y), size / self.pixel_size))

    def polygons(
        self,
        corners: ArrayLike,
        fill: Any = "white",
        *,
        tint: ArrayLike = 0.0,
        stroke: Any = None,
        stroke_width: float = 1.5,
    ) -> None:
        """Draw an (n, sides, 2) or complex (n, sides) array of polygons, in order.

        `fill` is a colour or a palette, and `tint` is each polygon's position in the palette, from 0 to 1.
        """
        self._view.require_precision()
        shapes, tints = (
            np.ascontiguousarray(as_points(corners)),
            np.ascontiguousarray(tint, np.float32).ravel(),
        )
        if not shapes.size:
            return
        if shapes.ndim != 3 or shapes.shape[2] != 2 or len(tints) not in (1, len(shapes)):
            raise FiddleheadError(
                f"polygons needs corners of shape (n, sides, 2) and n tints, not {shapes.shape} and {len(tints)}"
            )
        palette = _paints(fill)
        if self._page is None:
            table, width = lookup_table(palette, 1, 1024), float(stroke_width * self._view.line_unit)
            edge = 0 if stroke is None else int(packed(np.array(Color(stroke))))
            self._place(polygons.draw(self._view, shapes, tints, table, edge, width))
            return
        limits.check(self._shapes + len(shapes), limits.VECTOR_SHAPES, "shapes in an SVG or PDF")
        colors = palette(np.broadcast_to(np.clip(tints, 0, 1), len(shapes))).tolist()
        sides = np.hypot(*(shapes[:, 0] - shapes[:, -1]).T) / self.line_unit
        for shape, color, width in zip(shapes, colors, np.minimum(stroke_width, 0.12 * sides), strict=True):
            self.path(shape, fill=color if color[3] else None, stroke=stroke, stroke_width=width, closed=True)

    def density(
        self,
        source: Callable[..., object],
        *args: Any,
        points: int | None = None,
        progress: float = 1,
        palette: Any = "ember",
        tinted: float = 0,
        exposure: float = 1,
        dot_size: float | None = None,
    ) -> None:
        """Draw a cloud of points as tone or, given a `dot_size`, as solid dots.

        `source(x, y, tint, first, *args)` fills the arrays with the points numbered from `first`, and may
        give each a position in the palette. It is called from several threads, in any order, and must
        depend on its arguments alone. Points that are NaN are skipped. Colour follows density
        where `tinted` is 0, and the tints where it is 1.

        `points` is `point_budget` by default. `points ** progress` of them are drawn, which paces growth well.
        """
        self._view.require_precision()
        count = round((self.point_budget if points is None else points) ** progress)
        limits.check(count, limits.POINTS, "points")
        count = min(count, DRAFT_POINTS) if self._view.draft else count
        cloud, look = density.Cloud(source, args, tinted > 0), (Palette(palette), float(tinted), exposure, dot_size)
        self._place(density.draw(self._view, self._cache, self._bounds, cloud, count, *look))

    def field(
        self,
        function: Callable[..., object],
        *args: Any,
        palette: Any = "ember",
        inside: Any = "black",
        antialias: int = 3,
        relative: bool = False,
        symmetric: bool = False,
    ) -> None:
        """Colour each pixel within the generator's bounds by a value.

        `function(x, y, value, cover, *args)` sets `value` for each point: a position in the palette,
        infinity for the `inside` colour, or NaN for nothing. It may lower `cover`, the opacity, from 1.
        Pixels at edges get `antialias`² samples. With `relative`, x and y are offsets from `center`.
        `symmetric` promises the same values at (−x, −y), which halves the work of a centred view.
        """
        if not relative:
            self._view.require_precision()
        look = (
            Palette(palette),
            Color("transparent" if inside is None else inside),
            max(1, min(antialias, 16)),
        )
        self._place(field.draw(self._view, self._cache, self._bounds, function, args, *look, relative, symmetric))

    @contextlib.contextmanager
    def _in_pixels(self) -> Iterator[cairo.Context[Any]]:
        context = self.context
        context.save()
        try:
            context.identity_matrix()
            yield context
        finally:
            context.restore()

    def _paint(self, fill: Any, stroke: Any, stroke_width: float) -> None:
        context = self.context
        self._shapes += 1
        if self._page is not None:
            limits.check(self._shapes, limits.VECTOR_SHAPES, "shapes in an SVG or PDF")
        if fill is not None:
            context.set_source_rgba(*Color(fill))
            context.fill_preserve()
        if stroke is not None:
            context.set_source_rgba(*Color(stroke))
            context.set_line_width(stroke_width * self._view.line_unit)
            context.stroke_preserve()
        context.new_path()

    def _place(self, raster: Raster | None) -> None:
        if raster is None:
            return
        if self._context is None and self._raster is None and self._page is None:
            self._raster = raster  # a lone bulk mark is the whole layer, and needs no copy
            return
        with self._in_pixels() as context:
            context.set_source_surface(raster.surface())
            context.paint()

    def _finish(self) -> Raster | None:
        """All that was drawn, cropped to where there is ink."""
        if self._context is None:
            return self._raster
        recording = self._context.get_target()
        left, top, width, height = recording.ink_extents()
        region = self._view.cover(Box(left, top, left + width, top + height)) if width and height else None
        if region is None:
            return None
        raster = Raster.blank(region)
        context = cairo.Context(raster.surface())
        context.set_source_surface(recording)
        context.paint()
        return raster


def _paints(given: Any) -> Palette:
    """A colour or a palette, as a palette. A colour comes first, since 'gray' names a colormap too."""
    try:
        return Palette([Color("transparent" if given is None else given)])
    except FiddleheadError:
        return Palette(given)
