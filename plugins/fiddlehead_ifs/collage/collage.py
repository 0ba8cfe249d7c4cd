"""The collage generator."""

import functools
from dataclasses import KW_ONLY
from typing import Literal, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.attractor import Attractor, ColorMode
from fiddlehead_ifs.collage import region
from fiddlehead_ifs.collage.colors import Coloring, coloring_of
from fiddlehead_ifs.collage.footprint import ONE
from fiddlehead_ifs.collage.packing import Copy, pack
from fiddlehead_ifs.collage.silhouette import Silhouette
from fiddlehead_ifs.iteration.kernels import Array
from fiddlehead_ifs.iteration.system import System
from fiddlehead_ifs.maps import Rows, matrices, probabilities
from fiddlehead_ifs.morph.interpolation import MOST_PAIRS

USUAL_TEXT = "CHAOS"
USUAL_COLORS = ("#2fd6f5", "#5b8cff", "#b968ff", "#ff5fa2", "#ff9245", "#ffe066")
MOST_COPIES = 1024
# A shape with up to so many tips gets as many copies as can still morph. Any other gets a number for each tip.
FEW_TIPS, COPIES_FOR_A_TIP = 100, 4
COLLAGES_KEPT = 1024


class Found(NamedTuple):
    """What the search gives for a shape."""

    rows: Rows
    coloring: Coloring
    central_map: int  # the number of the copy to zoom into


class Collage(Attractor):
    """A word, a logo or any shape, made of copies of itself at every depth. It lies where its shape does.

    >>> word = Collage(fh.Text("CHAOS", bold=True))
    >>> len(word.maps) <= 256, round(word.bounds().width, 1)
    (True, 3.5)
    """

    shape: fh.Lenient[Silhouette | None] = fh.param(
        None, tween="switch", doc="Any generator, or the file of a picture or a logo."
    )
    _: KW_ONLY
    text: str = fh.param(
        USUAL_TEXT,
        doc="What to write, in bold, if there is no shape.",
        applies=lambda collage: collage.shape is None,
    )
    copies: fh.Lenient[int | None] = fh.param(
        None,
        ge=32,
        le=MOST_COPIES,
        tween="switch",
        doc="The most copies. By default 256, or more for a shape as intricate as a sentence.",
    )
    palette: fh.Palette = fh.param(USUAL_COLORS, doc="The colours. Left alone, a coloured shape keeps its own.")
    color_by: Literal["density", "map", "address"] = fh.param(
        "map", doc="What picks a point's colour; its address is its last few maps."
    )
    exposure: float = 1.6

    def check(self) -> None:
        if self.shape is not None and self.text != USUAL_TEXT:
            raise fh.FiddleheadError("give a shape or a text, not both")
        _found(self)

    @property
    def maps(self) -> Rows:
        """The rows 'a b c d e f p', as `IFS` and `CopyMachine` take them."""
        return _found(self).rows

    def system(self) -> System:
        return _system(_silhouette(self), self.copies, self.start, self.burn_in)

    def _palette(self) -> fh.Palette:
        own = _found(self).coloring.palette
        if own is None or self.palette.colors != fh.Palette(USUAL_COLORS).colors:
            return self.palette
        return fh.Palette(own, shift=self.palette.shift)

    def _color_mode(self) -> ColorMode:
        mode = super()._color_mode()._replace(nested=1.0)
        return mode._replace(memory=_found(self).coloring.memory) if self.color_by == "map" else mode


def central_map(collage: Collage) -> int:
    """The number of the map that makes a large upright copy near the middle."""
    return _found(collage).central_map


def _silhouette(collage: Collage) -> Silhouette:
    return collage.shape or _lettering(collage.text)


@functools.lru_cache(maxsize=COLLAGES_KEPT)
def _lettering(text: str) -> Silhouette:
    return Silhouette(fh.Text(text, bold=True))


def _found(collage: Collage) -> Found:
    return _search(_silhouette(collage), collage.copies)


@functools.lru_cache(maxsize=COLLAGES_KEPT)
def _search(shape: Silhouette, most: int | None) -> Found:
    cells = region.with_margin(shape.cells)
    if most is None:
        tips = region.tips(cells)
        most = MOST_PAIRS if tips <= FEW_TIPS else min(COPIES_FOR_A_TIP * tips, MOST_COPIES)
    center, copies = pack(region.region_of(cells, most), most)
    if len(copies) < 2:
        raise fh.FiddleheadError("the shape is too small within its bounds, or too thin, to hold copies of itself")
    coloring = coloring_of(cells, copies)
    # An IFS spreads its maps over the palette in order, so the rows alone give much the same colours.
    order = np.argsort(coloring.tints, kind="stable").tolist()
    rows = [_row(copies[number], center, shape) for number in order]
    areas = [int(a * d - b * c) for (a, b), (c, d) in (copies[number].matrix.tolist() for number in order)]
    total = sum(areas)
    weighted = tuple((*row, area / total) for row, area in zip(rows, areas, strict=True))
    return Found(weighted, coloring._replace(tints=coloring.tints[order]), order.index(0))


def _row(copy: Copy, center: Array, shape: Silhouette) -> tuple[float, ...]:
    """A copy's map, in the shape's own coordinates."""
    box = shape.grid.box
    cell = box.width / shape.grid.columns
    first_cell = np.array([box.x0, box.y0]) + (0.5 - region.MARGIN) * cell
    (x, y), (to_x, to_y) = ((first_cell + point * cell).tolist() for point in (center, copy.place))
    a, b, c, d = (copy.matrix.ravel() / ONE).tolist()
    return a, b, c, d, to_x - a * x - b * y, to_y - c * x - d * y


@functools.lru_cache(maxsize=COLLAGES_KEPT)
def _system(shape: Silhouette, copies: int | None, start: tuple[float, float] | None, burn_in: int | None) -> System:
    rows, coloring, _ = _search(shape, copies)
    return System(matrices(rows), probabilities(rows)[None], start=start, burn_in=burn_in, tints=coloring.tints)
