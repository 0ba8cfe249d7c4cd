"""One outline turning into another."""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fiddlehead.canvas.canvas import Canvas, drawing_of
from fiddlehead.canvas.drawing import Drawing
from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.canvas.outline.figure import Figure, Ink, Pen, Shading, moved, thinned
from fiddlehead.canvas.outline.painting import draw_figure, grouped
from fiddlehead.color import Color
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.maths.geometry import Affine, Box, as_points
from fiddlehead.maths.steps import linear_step, saturate
from fiddlehead.params.parameter import param
from fiddlehead.shapes.counter import Counter
from fiddlehead.shapes.figures import Shape
from fiddlehead.shapes.mathematics import Math
from fiddlehead.shapes.outlines import matching
from fiddlehead.shapes.outlines.correspondence import ContourPair, paired
from fiddlehead.shapes.outlines.matching import Match
from fiddlehead.shapes.outlines.outline import Region, line_unit_of, outline_of
from fiddlehead.shapes.text import Text

# Shares of the morph.
COPY_FADE = 0.15  # in which a region's second copy appears, or goes
HOLE_TIME = 0.6  # in which a hole with no partner closes, or opens
LONE_TIME = 0.6  # in which a glyph with no partner goes, or comes
LONE_SIZE = 0.5  # to which that glyph shrinks
SWAP_BEND, SWAP_HEIGHT = (
    0.4,
    1.2,
)  # a glyph that passes others swings aside by that share of its way, or of their height


class Between(Shape):
    """Part of the way from one generator to another, in the first's coordinates."""

    old: Generator = param()
    new: Generator = param()
    placing: Affine = param()  # from the new one's coordinates
    fraction: float = param(0)

    def bounds(self) -> Box:
        return bounds_of(self.old, self.old.name).union(self.placing.box(bounds_of(self.new, self.new.name)))


class OutlineMorph(Between):
    def draw(self, canvas: Canvas) -> None:
        pairs, fraction = canvas.cached(_plan, self.old, self.new, self.placing, line_unit_of(canvas)), self.fraction
        for pair in sorted(pairs, key=lambda each: each.depths[0] + (each.depths[1] - each.depths[0]) * fraction):
            pair.draw(drawing_of(canvas), fraction)


class _Stage(NamedTuple):
    """The part of the morph in which something happens."""

    start: float = 0.0
    end: float = 1.0

    def share(self, fraction: float) -> float:
        return linear_step(fraction, self.start, self.end)


class _Hole(NamedTuple):
    pair: ContourPair
    size: _Stage | None  # for one that opens or closes, in which it does so


class _RegionPair(NamedTuple):
    old: Region
    new: Region
    boundary: ContourPair
    holes: list[_Hole]
    depths: tuple[float, float]  # its place in the order of drawing, on each side
    fade_in: _Stage | None = None
    fade_out: _Stage | None = None
    swing: complex = 0j

    def draw(self, drawing: Drawing, fraction: float) -> None:
        opacity = self.fade_in.share(fraction) if self.fade_in else 1.0
        opacity *= 1 - self.fade_out.share(fraction) if self.fade_out else 1.0
        if not opacity:
            return
        boundary, holes = self.boundary.at(fraction), [_hole_at(each, fraction) for each in self.holes]
        matrix = Affine.shift(*as_points([self.swing * math.sin(math.pi * fraction)])[0])
        box, fraction = Box.around(boundary.points), saturate(fraction)
        old, new = _onto(self.old.box, box), _onto(self.new.box, box)
        # A hole may stray over the boundary, where a fill rule would paint it. So holes are cut out instead.
        around = Contour(box.padded(box.width + box.height).corners @ [1, 1j], closed=True)
        clip = [Figure((around, *holes), fill_rule="evenodd", matrix=matrix)] if holes else None
        with grouped(drawing, clip=clip):
            for ink in _inks(
                self.old.fill and moved(self.old.fill, old), self.new.fill and moved(self.new.fill, new), fraction
            ):
                draw_figure(drawing, Figure((boundary,), thinned(ink, opacity), matrix=matrix))
        if pen := _pen(self.old.pen, self.new.pen, fraction):
            inks = (side and moved(side.ink, onto) for side, onto in [(self.old.pen, old), (self.new.pen, new)])
            for ink in _inks(next(inks), next(inks), fraction):
                draw_figure(drawing, Figure((boundary,), pen=pen._replace(ink=thinned(ink, opacity)), matrix=matrix))


def _hole_at(hole: _Hole, fraction: float) -> Contour:
    contour = hole.pair.at(fraction)
    if hole.size is None:
        return contour
    middle = contour.points.mean()
    return contour._replace(points=middle + (contour.points - middle) * hole.size.share(fraction))


def _onto(source: Box, target: Box) -> Affine:
    across = target.width / source.width if source.width and target.width else 1.0
    up = target.height / source.height if source.height and target.height else 1.0
    return Affine(across, 0, 0, up, *target.center) @ Affine.shift(-source.center[0], -source.center[1])


def _inks(old: Ink | None, new: Ink | None, fraction: float) -> list[Ink]:
    """What is painted, one over the other."""
    if isinstance(old, Color) and isinstance(new, Color):
        return [old.mix(new, fraction)]
    covers = new is not None and all(each[-1] == 1 for each in (new.stops if isinstance(new, Shading) else [new]))
    fading = 1 - fraction**4 if covers else 1 - fraction  # an opaque one hides the old by itself, but for its edge
    return [thinned(ink, share) for ink, share in [(old, fading), (new, fraction)] if ink is not None and share]


def _pen(old: Pen | None, new: Pen | None, fraction: float) -> Pen | None:
    if old is None or new is None:
        return old or new
    pen = old if fraction < 0.5 else new
    if old.dashes != new.dashes:  # the gaps close, and then the new ones open
        gaps = abs(1 - 2 * fraction)
        pairs = zip((pen.dashes * 2)[::2], (pen.dashes * 2)[1::2], strict=True)
        pen = pen._replace(dashes=tuple(each for dash, gap in pairs for each in (dash + gap * (1 - gaps), gap * gaps)))
    return pen._replace(width=old.width + (new.width - old.width) * fraction)


def _plan(old: Generator, new: Generator, placing: Affine, line_unit: float) -> list[_RegionPair]:
    first, second = outline_of(old, line_unit), outline_of(new, float(f"{line_unit / placing.scale:.6g}"))
    olds, news = first.figures, [[region.transformed(placing) for region in figure] for figure in second.figures]
    if all(isinstance(each, Text | Math | Counter) for each in (old, new)) and set(first.keys) & set(second.keys):
        matches = matching.by_likeness(first.keys, second.keys)
        height = statistics.quantiles([0, *(region.box.height for glyph in olds for region in glyph)], n=4)[-1]
        return [pair for match in matches for pair in _glyph_pairs(olds, news, match, height)]
    regions = ([region for figure in side for region in figure] for side in (olds, news))
    return list(_region_pairs(*regions))


def _glyph_pairs(
    olds: Sequence[Sequence[Region]], news: Sequence[Sequence[Region]], match: Match, height: float
) -> Iterator[_RegionPair]:
    old, new = (() if index is None else side[index] for side, index in [(olds, match.old), (news, match.new)])
    for pair in _region_pairs(old, new):
        way = complex(*pair.new.box.center) - complex(*pair.old.box.center)
        swing = 1j * way * min(SWAP_BEND, SWAP_HEIGHT * height / abs(way)) if match.is_swap and way else 0j
        yield pair._replace(swing=swing)


def _region_pairs(olds: Sequence[Region], news: Sequence[Region]) -> Iterator[_RegionPair]:
    for match in matching.by_place([each.box for each in olds], [each.box for each in news], share=True):
        depths = (match.old or 0) / max(len(olds), 1), (match.new or 0) / max(len(news), 1)
        if match.new is None:
            yield _pair(olds[match.old or 0], _shrunk(olds[match.old or 0]), depths)._replace(
                fade_out=_Stage(0, LONE_TIME)
            )
        elif match.old is None:
            yield _pair(_shrunk(news[match.new]), news[match.new], depths)._replace(fade_in=_Stage(1 - LONE_TIME, 1))
        else:
            yield _pair(olds[match.old], news[match.new], depths)._replace(
                fade_in=_Stage(0, COPY_FADE) if match.copies_old else None,
                fade_out=_Stage(1 - COPY_FADE, 1) if match.copies_new else None,
            )


def _shrunk(region: Region) -> Region:
    x, y = region.box.center
    return region.transformed(Affine(LONE_SIZE, 0, 0, LONE_SIZE, x, y) @ Affine.shift(-x, -y))


def _pair(old: Region, new: Region, depths: tuple[float, float]) -> _RegionPair:
    holes, onto = [], _onto(old.box, new.box)
    old_boxes, new_boxes = ([Box.around(hole.points) for hole in each.holes] for each in (old, new))
    for match in matching.by_place(old_boxes, new_boxes, share=False):
        # One with no partner is carried along by its region, while it shrinks or swells.
        start = new.holes[match.new or 0].transformed(onto.inverse()) if match.old is None else old.holes[match.old]
        end = start.transformed(onto) if match.new is None else new.holes[match.new]
        size = _Stage(1 - HOLE_TIME, 1) if match.old is None else _Stage(HOLE_TIME, 0) if match.new is None else None
        holes.append(_Hole(paired(start, end), size))
    return _RegionPair(old, new, paired(old.boundary, new.boundary), holes, depths)
