"""The Pythagoras tree generator."""

import math
from typing import Literal, Self

import numpy as np

import fiddlehead as fh
from fiddlehead_tree import kernels
from fiddlehead_tree import roof as roofs
from fiddlehead_tree.growth import Growth
from fiddlehead_tree.kernels import Array
from fiddlehead_tree.visible import visible_squares

MOST_SQUARES = 10_000_000  # that `squares` returns; drawing has no such limit
MOST_SIDES = 32
MOST_DECADES = 6  # branches that grow may become up to 10 to this power times the size of the trunk


def _has_three_branches(tree: "PythagorasTree") -> bool:
    """Whether p1, p2, t1 and t2 make the roof."""
    return tree.roof is None and tree.angle is None and tree.randomize == "none"


class PythagorasTree(fh.Generator):
    """A Pythagoras tree: a square, a roof on it, and a smaller square on each side of the roof.

    >>> PythagorasTree(0.25, 0.75, 0.5, 0.5, depth=2).squares().shape
    (13, 4, 2)
    """

    name = "tree"
    presets = {
        "leaning": {},
        "symmetric": {"p1": 0.25, "p2": 0.75, "t1": 0.5, "t2": 0.5},
        "classic": {"angle": 45},
        "windswept": {"angle": 35},
        "coral": {"roof": ((0.02, 0.42), (0.44, 0.74), (0.92, 0.5))},
    }

    p1: float = fh.param(
        0.15,
        ge=-10,
        le=10,
        doc="The roof's first corner: how far along the square's top; if strict, from 0.1.",
        applies=_has_three_branches,
    )
    p2: float = fh.param(
        0.65, ge=-10, le=10, doc="The second corner: further along; if strict, up to 0.9.", applies=_has_three_branches
    )
    t1: float = fh.param(0.5, ge=-10, le=10, doc="The first corner's height.", applies=_has_three_branches)
    t2: float = fh.param(0.6, ge=-10, le=10, doc="The second corner's height.", applies=_has_three_branches)
    depth: float = fh.param(9, ge=0, le=200, doc="Levels above the trunk; a fraction unfolds part of the next.")
    randomize: Literal["none", "once", "each"] = fh.param(
        "none", doc="One random roof for the tree, or one on each square.", applies=lambda tree: tree.roof is None
    )
    preset: str | None = fh.param(None, doc="A named roof.")
    angle: float | None = fh.param(
        None,
        gt=0,
        lt=90,
        doc="Makes the classic two-branch tree, with this left base angle.",
        applies=lambda tree: tree.roof is None,
    )
    roof: fh.Lenient[tuple[tuple[float, float], ...] | None] = fh.param(
        None,
        ge=-10,
        le=10,
        doc="Any roof, as its corners' (position, height).",
        applies=lambda tree: tree.angle is None and tree.randomize == "none",
    )
    strict: bool = fh.param(
        True, doc="Whether the roof must keep the rules.", applies=lambda tree: tree.randomize == "none"
    )
    palette: fh.Palette = fh.param("blossom", doc="The colours, from trunk to tips, or from left to right.")
    color_by: Literal["size", "depth", "branch"] = fh.param("size", doc="What picks a square's colour.")
    fill: bool = fh.param(True, doc="Whether squares are filled; turn it off for a pen plotter.")
    stroke: fh.Lenient[fh.Color | None] = fh.param(
        None, doc="The colour of outlines; with no fill, by default the palette's."
    )
    stroke_width: float = fh.param(
        1.5, ge=0, le=100, doc="Their width, at 1080 lines.", applies=lambda tree: tree.stroke or not tree.fill
    )
    seed = fh.param(applies=lambda tree: tree.randomize != "none")

    def check(self) -> None:
        if self.roof is not None and (self.angle is not None or self.randomize != "none"):
            raise fh.FiddleheadError("a roof of your own goes with neither angle nor randomize")
        if self.roof is not None and not 1 <= len(self.roof) < MOST_SIDES:
            raise fh.FiddleheadError(f"roof needs from 1 corner to the limit of {MOST_SIDES - 1}, not {len(self.roof)}")
        if self.randomize != "none":
            return
        if self.strict and self.roof is None and self.angle is None:
            roofs.check_three_branches(self.p1, self.p2, self.t1, self.t2)
        longest = self.sides().max()
        if self.strict and longest >= 1:
            raise fh.FiddleheadError(
                f"a side of the roof is {longest:.3g} long; each must be below 1 (strict=False lifts the rule)"
            )
        deepest = _depth_within_limit(self.depth, longest)
        if deepest < self.depth:
            raise fh.FiddleheadError(
                f"branches grow {longest:.3g} times a level, so the limit on depth is {int(deepest)}"
            )

    def sides(self) -> Array:
        """The lengths of the roof's sides, left to right: each branch's size over its parent's."""
        return np.abs(np.diff(_growth(self).roof))

    def angles(self) -> Array:
        """In degrees: the roof's left and right base angles, then the tilt of each side between them."""
        left, *middle, right = np.angle(np.diff(_growth(self).roof), deg=True)
        return np.array([left, -right, *middle])

    def squares(self) -> Array:
        """Every square's corners, anticlockwise from its base's left end: (n, 4, 2), by level, left to right."""
        growth = _growth(self)
        count = sum(growth.branches**level for level in range(growth.levels + 1))
        if count > MOST_SQUARES:
            raise fh.FiddleheadError(
                f"tree: depth={self.depth:g} has {count:.3g} squares; the limit for squares() is {MOST_SQUARES:,}"
            )
        return growth.squares().view(float).reshape(-1, 4, 2)

    def bounds(self) -> fh.Box:
        return _growth(self).bounds()

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, depth=self.depth * fraction)

    def morphed(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, PythagorasTree) or "each" in (self.randomize, other.randomize):
            return super().morphed(other, fraction)
        # A roof with fewer corners repeats some; the new branches then grow from nothing.
        count = max(len(_growth(tree).roof) - 2 for tree in (self, other))
        return fh.Generator.morphed(_with_own_roof(self, count), _with_own_roof(other, count), fraction)

    def draw(self, canvas: fh.Canvas) -> None:
        fill, stroke = (self.palette, self.stroke) if self.fill else (None, self.stroke or self.palette)
        for corners, tints in visible_squares(_growth(self), canvas, self.color_by):
            canvas.polygons(corners, fill, tint=tints, stroke=stroke, stroke_width=self.stroke_width)


def _growth(tree: PythagorasTree) -> Growth:
    if tree.angle is not None:
        roof = roofs.right_angled(tree.angle)
    else:
        roof = roofs.through(np.array(tree.roof or ((tree.p1, tree.t1), (tree.p2, tree.t2))))
    randomize = tree.randomize if tree.roof is None else "none"
    if randomize != "none":
        kernels.random_roof(tree.seed, roof)
    # A tween can pair growing branches with a depth that only shrinking ones allow.
    depth = _depth_within_limit(tree.depth, longest_side=np.abs(np.diff(roof)).max())
    return Growth(roof, depth, path=tree.seed if randomize == "each" else None)


def _depth_within_limit(depth: float, longest_side: float) -> float:
    """The depth, or the lesser one at which growing branches reach MOST_DECADES."""
    decades_a_level = math.log10(longest_side)
    return MOST_DECADES / decades_a_level if depth * decades_a_level > MOST_DECADES else depth


def _with_own_roof(tree: PythagorasTree, corner_count: int) -> PythagorasTree:
    """The same tree, with its roof given as this many corners, which can be tweened."""
    corners = roofs.inner_corners(_growth(tree).roof, corner_count)
    return tree.replace(check=False, roof=corners, angle=None, randomize="none", strict=False, seed=0)
