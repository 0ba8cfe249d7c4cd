"""The object that a generator draws on."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Literal, TypeVar

import cairo
import numpy as np
from numpy.typing import ArrayLike

from fiddlehead import limits
from fiddlehead.canvas.density import density
from fiddlehead.canvas.density.exposure import Grain
from fiddlehead.canvas.density.histogram import Cloud
from fiddlehead.canvas.drawing import Caption, Drawing, PlacedGlyph
from fiddlehead.canvas.field import field
from fiddlehead.canvas.field.samples import Field, color_edges, color_sampler, plain_sampler
from fiddlehead.canvas.image import image
from fiddlehead.canvas.patch import Patch, painted, patch_of
from fiddlehead.canvas.text.layout import in_ems, layout
from fiddlehead.canvas.text.markup import styled
from fiddlehead.canvas.vector import lines, paths, polygons
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.identity.digest import hashable
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box, as_points, overlap
from fiddlehead.palette.gradient import Gradient
from fiddlehead.palette.palette import Palette
from fiddlehead.pixels.colormap import color_table, lookup_table
from fiddlehead.pixels.conversion import pack
from fiddlehead.pixels.format import PIXEL

T = TypeVar("T")

LONG_PATH = 1000  # points; cairo's time to stroke a path grows faster than its length, and ours does not
LINE_SHADES = 256  # of a palette, that lines can take
POLYGON_SHADES = 1024
LARGEST_RADIUS = 8000  # pixels; cairo's coordinates overflow not far above
GLYPH_REACH = Box(-1, -1, 4, 2)  # from a glyph's origin, in ems, further than any usual one goes


class Canvas:
    """What `Generator.draw` is given. Coordinates are the generator's own, with y up.

    Widths and dot sizes are in the pixels of a 1080-line frame, and scale with the output.

    >>> class Tile(fh.Generator):
    ...     def bounds(self):
    ...         return fh.Box(0, 0, 1, 1)
    ...     def draw(self, canvas):
    ...         canvas.path([(0, 0), (1, 0), (0, 1)], fill="gold")
    """

    def __init__(self, drawing: Drawing) -> None:
        """The renderer makes canvases."""
        self._drawing, self._view = drawing, drawing.view

    @property
    def context(self) -> cairo.Context[Any]:
        """The cairo context, in the generator's coordinates."""
        return self._drawing.context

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
    def depth(self) -> float:
        """How often a length of 1 must be halved to make the frame's height. Unlike the sizes, it holds past 1e-138."""
        return self._view.further - math.log2(self.frame_size[1])

    @property
    def line_unit(self) -> float:
        """The length that a `stroke_width` or a `dot_size` of 1 stands for."""
        return self._view.line_unit / self._view.linear.scale

    @property
    def frame_size(self) -> tuple[float, float]:
        """The width and height of the whole frame. Unlike `visible`, a turn or a shift leaves it alone."""
        return self._view.frame[0] * self.pixel_size, self._view.frame[1] * self.pixel_size

    def direction(self, in_frame: complex) -> complex:
        """The unit vector that points a given way in the frame, where 1j is up. Use it for light or gravity.

        A drawing that asks for it is made anew as its node turns.
        """
        self._drawing.follows_frame = True
        own = complex(*self._view.linear.inverse()(in_frame.real, -in_frame.imag))  # pixels run downwards
        return own / abs(own) if own else 0j

    @property
    def draft(self) -> bool:
        """Whether this is the preview's quick look, for which a generator may leave out fine detail."""
        return self._view.draft

    @property
    def point_budget(self) -> int:
        """The number of points that gives a smooth density picture at this size."""
        return density.point_budget(self._view, self._drawing.bounds)

    def path(
        self,
        points: ArrayLike,
        *,
        fill: Any = None,
        stroke: Any = None,
        stroke_width: float = 3,
        closed: bool = False,
        part: tuple[float, float] = (0, 1),
    ) -> None:
        """Fill or stroke one path through the points, however far off screen. A NaN lifts the pen.

        The fill follows the non-zero winding rule. It may be an `fh.Gradient`, which spans the generator's bounds; so
        may a circle's or a text's.
        `part` is the stretch to draw, as two shares of its length. On a closed path, that may pass 1 and go round.
        """
        corners = as_points(points).reshape(-1, 2)
        if not np.array_equal(part, (0, 1)):
            corners, closed, _ = paths.part_of(corners, part, closed)
        is_long = len(corners) > LONG_PATH and self._drawing.takes_bulk_lines
        is_plain = stroke is not None and not isinstance(stroke, Gradient)
        if is_long and is_plain and (not closed or np.isfinite(corners).all()):
            if fill is not None:
                self.path(corners, fill=fill)
            segments = np.stack([corners, np.roll(corners, -1, 0)], 1)
            self.lines(segments if closed else segments[:-1], Color(stroke), stroke_width=stroke_width)
            return
        if fill is not None and stroke is not None and not closed:
            self.path(corners, fill=fill)
            fill = None
        with np.errstate(over="ignore", invalid="ignore"):
            pixels = self._view.pixels(corners)
        window = Box(0, 0, *self._view.size).padded(2 + stroke_width * self._view.line_unit)
        with self._drawing.in_pixels() as context:
            context.new_path()
            if self._drawing.page is None or stroke is None or not paths.leaves(pixels, window):
                paths.add_path(context, pixels, window, closed or stroke is None)
                self._drawing.paint_path(fill, stroke, stroke_width)
                return
            # Cutting adds sides just off the page. A fill needs them, but a plotter would draw their stroke.
            if fill is not None:
                self.path(corners, fill=fill)
            subpaths = paths.subpaths(pixels, window, closed, dashed=context.get_dash_count() > 0)
            self._drawing.stroke_subpaths(subpaths, stroke, stroke_width)

    def lines(
        self, ends: ArrayLike, stroke: Any = "white", *, tint: ArrayLike = 0.0, stroke_width: ArrayLike = 3
    ) -> None:
        """Draw an (n, 2, 2) or complex (n, 2) array of segments, in order, with round ends.

        `stroke` is a colour or a palette, in which `tint` places each. Each may have its own width.
        Neighbours of one tint and width are painted as one path.
        """
        segments = as_points(ends).reshape(-1, 2, 2)
        if not len(segments):
            return
        try:
            tints, widths = (np.broadcast_to(np.asarray(each, float), len(segments)) for each in (tint, stroke_width))
        except ValueError:
            raise FiddleheadError(f"lines needs one tint and one width, or one for each of {len(segments)}") from None
        shades = np.rint(np.clip(np.nan_to_num(tints), 0, 1) * (LINE_SHADES - 1)).astype(int)
        widths, palette = np.round(widths, 2), _paints(stroke)
        starts_run = np.append(True, (np.diff(shades) != 0) | (np.diff(widths) != 0))
        if self._drawing.takes_bulk_lines:
            colors = lookup_table(palette, 1, LINE_SHADES)[shades]
            self._drawing.place(lines.draw(self._view, segments, widths, colors, np.cumsum(starts_run)))
            return
        starts = np.flatnonzero(starts_run)
        runs = itertools.pairwise([*starts, len(segments)])
        for (first, stop), color in zip(runs, palette(shades[starts] / (LINE_SHADES - 1)), strict=True):
            self.path(paths.joined(segments[first:stop]), stroke=color, stroke_width=widths[first])

    def circle(
        self, center: Any, radius: float, *, fill: Any = None, stroke: Any = None, stroke_width: float = 3
    ) -> None:
        """Fill or stroke a circle of any size."""
        x, y = as_points(center).ravel()
        seen = self.visible.padded(stroke_width * self.line_unit)
        if radius <= 0 or not (seen.x0 - radius < x < seen.x1 + radius and seen.y0 - radius < y < seen.y1 + radius):
            return
        if radius < LARGEST_RADIUS * self.pixel_size:
            self.context.new_path()
            self.context.arc(x, y, radius, 0, math.tau)
            self.context.close_path()
            with self._drawing.in_pixels():
                self._drawing.paint_path(fill, stroke, stroke_width)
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
        pending: str = "",
        markup: bool = False,
        width: float | None = None,
        line_spacing: float = 1,
    ) -> None:
        """Write text, `size` units to the em. `font` is the contents of a font file.

        `pending` is more text, which follows and keeps its place, but is not drawn.
        `markup`, `width` and `line_spacing` are as for `fh.Text`.
        """
        x, y = as_points(position).ravel()
        whole, seen = styled(text + pending, markup), self.visible
        block = layout(whole.text, align, bold, font, whole.spans, in_ems(width, size), line_spacing)
        if size < 1e-3 * self.pixel_size:
            return
        words = styled(text, markup).text
        for color, run in itertools.groupby(block.glyphs, lambda glyph: glyph.color):
            glyphs = (
                PlacedGlyph(glyph.outline, Affine(size, 0, 0, size, x + glyph.x * size, y + glyph.y * size))
                for glyph in run
                if glyph.place < len(words)
            )
            in_view = (each for each in glyphs if overlap(each.matrix.box(GLYPH_REACH), seen))
            self._drawing.paint_glyphs(in_view, fill if color is None else color)
        if width is not None:
            words = "\n".join(words[line.start : line.stop] for line in block.lines if line.start < len(words))
        start = self._view.matrix(x + block.box.x0 * size, y)
        self._drawing.captions.append(Caption(words, *start, size / self.pixel_size))

    def outline(self, shape: Any) -> None:
        """Offer a shape, such as an `fh.Path`, as the outline of what is drawn in pixels. It draws nothing.

        `trace` and `morph(by="outline")` use it. Paths, lines, circles, text and polygons are outlines already.
        """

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
        So may `stroke` be. One that crosses itself is filled by the even-odd rule.
        """
        self._view.require_precision()
        shapes, tints = np.ascontiguousarray(as_points(corners)), np.ascontiguousarray(tint, np.float32).ravel()
        if not shapes.size:
            return
        if shapes.ndim != 3 or shapes.shape[2] != 2 or len(tints) not in (1, len(shapes)):
            raise FiddleheadError(
                f"polygons needs corners of shape (n, sides, 2) and n tints, not {shapes.shape} and {len(tints)}"
            )
        palette, pens = _paints(fill), _paints(stroke)
        if len(pens.colors) > 1:
            if fill is not None:
                self.polygons(shapes, fill, tint=tints)
            self._outline(shapes, np.broadcast_to(tints, len(shapes)), pens, stroke_width)
            return
        stroke = None if stroke is None else pens.colors[0]
        if self._drawing.page is None:
            outline = PIXEL(pack(pens.colors[0]))
            table, width = lookup_table(palette, 1, POLYGON_SHADES), float(stroke_width * self._view.line_unit)
            self._drawing.place(polygons.draw(self._view, shapes, polygons.Paints(tints, table, outline, width)))
            return
        self._drawing.check_room(len(shapes))
        colors = palette(np.broadcast_to(np.clip(np.nan_to_num(tints), 0, 1), len(shapes)))
        whole = np.isfinite(shapes).all((1, 2))  # as in pixels, where a NaN leaves out its polygon
        shapes, colors = shapes[whole], colors[whole]
        widths = self._outline_widths(shapes, stroke_width)
        with self._drawing.in_pixels() as context:
            context.set_fill_rule(cairo.FILL_RULE_EVEN_ODD)
            for shape, color, width in zip(shapes, colors.tolist(), widths, strict=True):
                self.path(shape, fill=color if color[3] else None, stroke=stroke, stroke_width=width, closed=True)

    def _outline_widths(self, shapes: Array, stroke_width: float) -> Array:
        sides = np.hypot(*(shapes[:, 0] - shapes[:, -1]).T) / self.line_unit
        return np.asarray(np.minimum(stroke_width, polygons.STROKE_SHARE * sides))

    def _outline(self, shapes: Array, tints: Array, palette: Palette, stroke_width: float) -> None:
        self._drawing.check_room(len(shapes))
        whole, sides = np.isfinite(shapes).all((1, 2)), shapes.shape[1]
        shapes, tints = shapes[whole], tints[whole]
        widths = self._outline_widths(shapes, stroke_width)
        segments = np.stack([shapes, np.roll(shapes, -1, 1)], 2)
        self.lines(segments, palette, tint=np.repeat(tints, sides), stroke_width=np.repeat(widths, sides))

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

        `points` is `point_budget` by default. `points ** progress` of them are drawn, which paces growth well,
        and the light then only rises. To set the exposure, the source is also asked for points past that number.
        """
        self._view.require_precision()
        count = self._point_count(points, progress)
        style = density.DensityStyle(Grain(float(exposure), dot_size), Palette(palette), max(0.0, float(tinted)))
        final = self.point_budget if points is None else round(points)
        self._drawing.place(density.draw(self._drawing, Cloud(source, args, tinted > 0), count, final, style))

    def _point_count(self, points: int | None, progress: float) -> int:
        count: int = round((self.point_budget if points is None else points) ** progress)
        limits.check(count, limits.POINTS, "points")
        return count

    def field(
        self,
        function: Callable[..., object],
        *args: Any,
        palette: Any = "ember",
        inside: Any = "black",
        antialias: int = 3,
        relative: bool = False,
        symmetric: bool = False,
        fill_frame: bool = False,
    ) -> None:
        """Colour each pixel within the generator's bounds by a value; or with `fill_frame`, every pixel.

        `function(x, y, value, cover, *args)` sets `value` for each point: a position in the palette,
        infinity for the `inside` colour, or NaN for nothing. It may lower `cover`, the opacity, from 1.
        With `palette=None`, `value` has a row of red, green and blue for each point, from 0 to 1.
        Pixels at edges get `antialias`² samples. With `relative`, x and y are offsets from `center`.
        `symmetric` promises the same values at (−x, −y), which halves the work of a centred view.
        """
        if not relative or self._view.further:
            self._view.require_precision()
        if palette is None:
            sampler = functools.partial(color_sampler, function, args, relative)
            asked = Field(sampler, 4, None, color_edges, antialias, symmetric, fill_frame)
            self._drawing.place(field.draw(self._drawing, asked, np.empty(0, PIXEL)))
        else:
            sampler = functools.partial(plain_sampler, function, args, relative)
            self._place_field(Field(sampler, 2, None, None, antialias, symmetric, fill_frame), palette, inside)

    def deep_field(
        self,
        sampler: Callable[[tuple[Fraction, Fraction], int], Callable[..., object]],
        shader: Callable[..., object],
        *,
        channels: int = 1,
        palette: Any = "ember",
        inside: Any = "black",
        antialias: int = 3,
        symmetric: bool = False,
        fill_frame: bool = False,
        looks: Iterable[str] = (),
        edge_shader: Callable[..., object] | None = None,
    ) -> bool:
        """A `field` for any depth, whose samples are kept apart from their look, and shared by a zoom's frames.

        `sampler(center, exponent)` returns a `function(x, y, *samples)` that fills `channels` arrays, for the points
        center + (x, y) × 2**exponent. They lie within 1 of (0, 0). `shader(value, cover, light, *samples)` then sets
        `value`, and may lower `cover`, as a field's function does; and may move `light` from 0 towards −1, black, or
        1, white. While the sampler stays equal, as a `functools.partial` can, nothing is sampled again.

        `looks` names the generator's parameters that may be tweened without changing the sampler. Edges are found
        through `edge_shader`, by default the shader. `fill_frame` is as for `field`.
        Returns False if what it drew is all of one colour, as far as a coarse look can tell.
        """
        asked = Field(
            sampler, channels, shader, edge_shader or shader, antialias, symmetric, fill_frame, frozenset(looks)
        )
        return self._place_field(asked, palette, inside)

    def _place_field(self, asked: Field, palette: Any, inside: Any) -> bool:
        table = color_table(Palette(palette), Color("transparent" if inside is None else inside))
        raster = field.draw(self._drawing, asked, table)
        is_blank = raster is not None and field.is_blank(raster)
        self._drawing.place(raster)
        return not is_blank

    def image(
        self,
        values: ArrayLike,
        box: Box | None = None,
        *,
        palette: Any = "ember",
        cover: ArrayLike = 1,
        smooth: bool = True,
    ) -> None:
        """Draw an array as a picture that fills a box, by default the generator's bounds. Row 0 is at the top.

        The values and `cover` are as for `paint`. Unless it is `smooth`, each cell is a crisp square.
        """
        self._view.require_precision()
        place = self._drawing.bounds if box is None else Box(*box)
        image.draw(self._drawing, np.asarray(values), place, palette, np.asarray(cover), smooth)

    def patch(self, box: Box | None = None, margin: float = 0) -> Patch | None:
        """The pixels that a box covers, by default the generator's bounds; None if it cannot be seen.

        `margin` adds room on each side, in the units of a `stroke_width`.
        """
        self._view.require_precision()
        region = self._view.region(self._drawing.bounds if box is None else Box(*box), margin * self._view.line_unit)
        return patch_of(self._view, region) if region else None

    def cached(self, function: Callable[..., T], *args: Any) -> T:
        """`function(*args)`, which is called again only when the function or an argument differs from last frame's.

        It must depend on its arguments alone. The arrays that it returns become read-only.
        """
        return self._drawing.cache.get(("cached", function, *map(hashable, args)), lambda: _frozen(function(*args)))

    def paint(self, patch: Patch, values: ArrayLike, *, palette: Any = "ember", cover: ArrayLike = 1) -> None:
        """Colour a patch from an array of its shape: positions in the palette, or NaN for nothing.

        With a last axis of 3 or 4, the array holds colours instead: floats from 0 to 1, or integers to 255.
        `cover` is the opacity, for all or for each pixel.
        """
        self._drawing.place(painted(patch, np.asarray(values), palette, np.asarray(cover)))


def drawing_of(canvas: Canvas) -> Drawing:
    return canvas._drawing  # noqa: SLF001 - the one way from a canvas to what it stands for


def _frozen(value: T) -> T:
    """A kept result that its user could change would make a frame depend on those before it."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, tuple | list):
        for item in value:
            _frozen(item)
    return value


def _paints(given: Any) -> Palette:
    """A colour or a palette, as a palette. A colour comes first, since 'gray' names a colormap too."""
    try:
        return Palette([Color("transparent" if given is None else given)])
    except FiddleheadError:
        return Palette(given)
