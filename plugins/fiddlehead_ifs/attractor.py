"""Random iteration as a generator: all that an IFS and a chaos game have in common."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Any, Literal, NamedTuple, Self

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.iteration import blur
from fiddlehead_ifs.iteration.kernels import Array
from fiddlehead_ifs.iteration.pieces import Lending, is_whole, visible_pieces, whole_of
from fiddlehead_ifs.iteration.system import System, analyze
from fiddlehead_ifs.morph import hues, interpolation

MOST_POINTS = 10**11


class ColorMode(NamedTuple):
    tinted: float  # how far colour follows the points' tints, and not their density
    memory: float  # the share of its tint that a point keeps at a step; the rest comes from the map
    nested: float = 0.0  # how far a copy that nears the frame's size takes on the colours of the whole


_COLOR_MODES = {
    "density": ColorMode(tinted=0.0, memory=0.5),
    "map": ColorMode(tinted=1.0, memory=0.0),
    "vertex": ColorMode(tinted=1.0, memory=0.0),
    "address": ColorMode(tinted=1.0, memory=0.5),
}


class Attractor(fh.Generator):
    """The orbit of a `System`, drawn as density or dots. Subclass it and give `system()`.

    Growth, morphs and endless zoom come with it.

    >>> from fiddlehead_ifs import IFS
    >>> isinstance(IFS(), Attractor)
    True
    """

    _: KW_ONLY
    points: fh.Lenient[int | None] = fh.param(
        None,
        ge=1,
        le=1e11,
        tween="geometric",
        doc="The number of points. By default, what the output size needs.",
    )
    progress: float = fh.param(1, ge=0, le=1, doc="Draws points**progress of them; grow() moves it if points is none.")
    start: fh.Lenient[tuple[float, float] | None] = fh.param(None, ge=-1e100, le=1e100, doc="Where the orbit starts.")
    burn_in: fh.Lenient[int | None] = fh.param(
        None, ge=0, le=5e6, doc="Steps left undrawn. By default, enough to leave no stray."
    )
    palette: fh.Palette = fh.param("fern", doc="The colours.")
    color_by: Literal["density", "map", "address"] = fh.param(
        "density", doc="What picks a point's colour; its address is its last few maps."
    )
    exposure: float = fh.param(1, gt=0, le=1000, tween="geometric", doc="Brightens or darkens the tone.")
    dot_size: float | None = fh.param(None, gt=0, le=100, doc="Draws solid dots this wide (at 1080 lines), not tone.")
    final_points: fh.Lenient[int | None] = fh.param(
        None,
        ge=1,
        le=1e11,
        tween="geometric",
        doc="The number that points is growing to, which paces the light; grow() sets it.",
        applies=False,
    )

    def system(self) -> System:
        """The maps and the rule. Cache it: it is asked for often."""
        raise NotImplementedError

    def orbit(self, n: int) -> Array:
        """The first n points that are drawn, as an (n, 2) array."""
        return self.system().orbit(n, self.seed)

    def choices(self, n: int) -> Array:
        """The number of the map or vertex that made each of those points."""
        return self.system().choices(n, self.seed)

    def fixed_points(self) -> Array:
        """Each map's fixed point, as an (n, 2) array; NaN where a map has no single one."""
        return self.system().fixed_points()

    def bounds(self) -> fh.Box:
        return self.system().bounds()

    def grown(self, fraction: float) -> Self:
        # Each tenfold increase takes the same time, so the first few points get their share.
        if self.points is None:
            return self.replace(check=False, progress=self.progress * fraction)
        return self.replace(check=False, points=max(1, round(self.points**fraction)), final_points=self.points)

    def morphed(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, Attractor) or not interpolation.can_morph(self.system(), other.system()):
            return super().morphed(other, fraction)
        nearer = self if fraction < 0.5 else other
        dot_size = nearer.dot_size
        if self.dot_size and other.dot_size:
            dot_size = _mix(self.dot_size, other.dot_size, fraction)
        return AttractorMorph(
            self,
            other,
            fraction,
            palette=hues.between(self._palette(), other._palette(), fraction),  # noqa: SLF001
            exposure=self.exposure ** (1 - fraction) * other.exposure**fraction,
            dot_size=dot_size,
            seed=nearer.seed,
        )

    def draw(self, canvas: fh.Canvas) -> None:
        _draw(canvas, self, ())

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        """One cloud for all the instants. Solid dots cannot fade, so they are drawn at each."""
        attractors = [each for each in generators if isinstance(each, Attractor)]
        if len(attractors) < len(generators) or self.dot_size is not None:
            return None
        poses = tuple(Pose(each.system(), matrix) for each, matrix in zip(attractors, matrices, strict=True))
        if all(pose == Pose(self.system(), fh.Affine()) for pose in poses):
            return self  # it is only growing, or changing its colours
        return BlurredAttractor(self, tuple(attractors), tuple(matrices))

    # These two are private, so that they take no name from a subclass's parameters.

    def _palette(self) -> fh.Palette:
        return self.palette

    def _color_mode(self) -> ColorMode:
        return _COLOR_MODES[self.color_by]


class AttractorMorph(Attractor):
    """An attractor on its way from one to another."""

    name = "morph"

    first: Attractor = fh.param()
    second: Attractor = fh.param()
    fraction: float = fh.param(0.5, ge=0, le=1)

    def system(self) -> System:
        return interpolation.between(self.first.system(), self.second.system(), self.fraction)

    def _color_mode(self) -> ColorMode:
        ends = zip(self.first._color_mode(), self.second._color_mode(), strict=True)  # noqa: SLF001
        return ColorMode(*(_mix(start, end, self.fraction) for start, end in ends))


class Pose(NamedTuple):
    system: System
    matrix: fh.Affine


class BlurredAttractor(fh.Generator):
    name = "blurred"

    middle: Attractor = fh.param()
    attractors: Any = fh.param(doc="One for each instant.")
    matrices: Any = fh.param(doc="From the coordinates of each, to the middle one's.")

    def bounds(self) -> fh.Box:
        corners = self.middle.bounds().corners
        return fh.Box.around(np.vstack([matrix.points(corners) for matrix in self.matrices]))

    def draw(self, canvas: fh.Canvas) -> None:
        poses = (Pose(each.system(), matrix) for each, matrix in zip(self.attractors, self.matrices, strict=True))
        _draw(canvas, self.middle, tuple(poses))


def _draw(canvas: fh.Canvas, attractor: Attractor, poses: tuple[Pose, ...]) -> None:
    """Under motion blur, it has a pose for each instant."""
    coloring, own_system = attractor._color_mode(), attractor.system()  # noqa: SLF001
    lending = Lending(coloring.memory, coloring.nested)
    own_pieces = visible_pieces(own_system, canvas, lending)
    budget = canvas.point_budget * own_pieces.filled
    count, final = (
        min(round(each(attractor, budget) * own_pieces.boost), MOST_POINTS) for each in (_point_count, _final_count)
    )

    def instant(system: System, matrix: fh.Affine | None = None) -> blur.Instant:
        analysis = analyze(system)
        if system == own_system:
            pieces = own_pieces
        elif is_whole(own_system, canvas):  # which spares finding the bounds of each
            pieces = whole_of(system)
        else:
            pieces = visible_pieces(system, canvas, lending)
        chooser, walk = analysis.chain.chooser(attractor.seed), analysis.orbit.walk(coloring.memory, pieces.digits)
        records = pieces.records if matrix is None else blur.moved(pieces.records, matrix)
        return blur.Instant(pieces.source, (chooser, walk, records, pieces.odds))

    if poses:
        cloud = blur.Instant(blur.source_for(count, len(poses)), (tuple(instant(*each) for each in poses),))
    else:
        cloud = instant(own_system)
    canvas.density(
        cloud.source,
        *cloud.arguments,
        points=final if 0 < count < final else count,
        progress=math.log(count, final) if 0 < count < final else 1,
        palette=attractor._palette(),  # noqa: SLF001
        tinted=coloring.tinted,
        exposure=attractor.exposure,
        dot_size=attractor.dot_size,
    )


def _point_count(attractor: Attractor, budget: float) -> float:
    """How many points to draw, where the output's size calls for `budget`. A morph moves by equal factors."""
    if isinstance(attractor, AttractorMorph):
        log_first = math.log(_point_count(attractor.first, budget))
        log_second = math.log(_point_count(attractor.second, budget))
        return math.exp(_mix(log_first, log_second, attractor.fraction) * attractor.progress)
    return float((attractor.points or budget) ** attractor.progress)


def _final_count(attractor: Attractor, budget: float) -> float:
    """The same once it is fully grown."""
    return attractor.final_points or _point_count(attractor.replace(check=False, progress=1), budget)


def _mix(start: float, end: float, fraction: float) -> float:
    return start + (end - start) * fraction
