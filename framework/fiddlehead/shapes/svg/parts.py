"""What an SVG comes to when it has been read: groups of figures, pictures and tilings. Groups may be shared."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from fiddlehead import limits
from fiddlehead.canvas.outline.contour import Contour
from fiddlehead.canvas.outline.figure import Figure, Ink, Shading
from fiddlehead.color import Color
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.shapes.svg import budget

IDENTITY = Affine()
WHITE = Color("#fff")
MOST_VECTOR_TILES = 4  # in sight; more would show their seams, so they repeat one picture


class Picture(NamedTuple):
    """Each pixel is one unit, from the origin."""

    pixels: Array
    smooth: bool


class Tiling(NamedTuple):
    tile: Group
    cell: Box  # what one tile covers
    area: Box  # what they must cover together


class Mask(NamedTuple):
    content: Group
    by_luminance: bool


class Load(NamedTuple):
    """What it takes to draw a group, with each shared part counted as often as it is used."""

    elements: int = 0
    points: int = 0
    dashes: float = 0
    depth: int = 0

    def beside(self, other: Load) -> Load:
        """The two together, which are refused if they pass a limit."""
        elements, points = self.elements + other.elements, self.points + other.points
        limits.check(elements, budget.ELEMENTS, budget.COPIES)
        limits.check(points, budget.POINTS, "points in an SVG")
        limits.check(dashes := self.dashes + other.dashes, budget.DASHES, "dashes in an SVG")
        return Load(elements, points, dashes, max(self.depth, other.depth))


@dataclasses.dataclass(eq=False, repr=False, slots=True)
class Group:
    """One that is past a limit cannot be made, so a file that multiplies its parts is refused before it has done so."""

    parts: tuple[Part, ...] = ()
    matrix: Affine = IDENTITY  # from the coordinates of its parts, its clip and its mask
    opacity: float = 1.0
    clip: tuple[Figure, ...] | None = None
    mask: Mask | None = None
    geometry: tuple[Contour, ...] | None = None  # a shape's own, whether or not it is painted
    stand_in: Figure | None = None  # for a shape that is painted with a pattern, in an outline
    is_element: bool = False
    load: Load = dataclasses.field(init=False)

    def __post_init__(self) -> None:
        members = [*self.parts, *(self.clip or ()), *([self.mask.content] if self.mask else [])]
        own = Load(elements=self.is_element + len(self.clip or ()))
        load = functools.reduce(Load.beside, map(_load, members), own)
        self.load = load._replace(depth=load.depth + 1) if self.is_element else load
        budget.check_nesting(self.load.depth)

    @property
    def is_plain(self) -> bool:
        return self.opacity == 1 and self.clip is None and self.mask is None


Part = Figure | Picture | Tiling | Group


def _load(part: Part) -> Load:
    if isinstance(part, Group):
        return part.load
    if isinstance(part, Tiling):
        elements, points, dashes, depth = part.tile.load
        return Load(MOST_VECTOR_TILES * elements, MOST_VECTOR_TILES * points, MOST_VECTOR_TILES * dashes, depth)
    if isinstance(part, Picture):
        return Load()
    dashes = 0.0
    if part.pen and part.pen.dashes:
        length = sum(
            np.abs(np.diff(each.points, append=each.points[: int(each.closed)])).sum() for each in part.contours
        )
        dashes = float(length) * len(part.pen.dashes) / 2 / sum(part.pen.dashes)
    stops = sum(len(ink.stops) for ink in inks_of(part) if isinstance(ink, Shading))
    return Load(points=stops + sum(len(each.points) for each in part.contours), dashes=dashes)


def gathered(parts: Iterable[Part]) -> Group:
    """From parts that are made one by one. It stops at the first that passes a limit."""
    load, kept = Load(), []
    for part in parts:
        load = load.beside(_load(part))
        kept.append(part)
    return Group(tuple(kept))


def rectangle(box: Box) -> tuple[Contour, ...]:
    return (Contour(box.corners @ np.array([1, 1j]), closed=True),)


def cropped(parts: Iterable[Part], box: Box) -> Group:
    return Group(tuple(parts), clip=(Figure(rectangle(box), WHITE),))


def members(group: Group, matrix: Affine = IDENTITY) -> Iterator[tuple[Part, Affine]]:
    """The group and all within it, each with the matrix from its own coordinates."""
    waiting: list[tuple[Part, Affine]] = [(group, matrix)]
    while waiting:
        part, matrix = waiting.pop()
        if isinstance(part, Group):
            matrix = matrix if part.matrix == IDENTITY else matrix @ part.matrix
            waiting += [(each, matrix) for each in reversed(part.parts)]
        yield part, matrix


def figures_in(group: Group) -> tuple[Figure, ...]:
    return tuple(part._replace(matrix=matrix) for part, matrix in members(group) if isinstance(part, Figure))


def inks_of(figure: Figure) -> list[Ink]:
    return [ink for ink in (figure.fill, figure.pen and figure.pen.ink) if ink is not None]


def colors_of(ink: Ink) -> list[tuple[float, ...]]:
    return [stop[1:] for stop in ink.stops] if isinstance(ink, Shading) else [ink]
