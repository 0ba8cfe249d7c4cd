"""The chaos game generator."""

import functools
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Literal, Self

import numpy as np

import fiddlehead as fh
from fiddlehead_chaos import guide, rules
from fiddlehead_chaos.dna import BASES, Dna, count_words
from fiddlehead_chaos.polygon import as_complex, jump_maps, limit_cycle, regular_polygon, touching_ratio
from fiddlehead_chaos.presets import PRESETS
from fiddlehead_chaos.rules import Array, Rule
from fiddlehead_ifs import Attractor, System

MOST_VERTICES = 256  # so that a vertex's number fits in a byte
LONGEST_WORD = 13  # for cell_counts, whose grid then takes half a gigabyte
LESSON_POINTS = 5_000_000
CYCLE_TURNS = 15  # of a fixed sequence, by default; by then the orbit sits on its cycle
CYCLE_DOT_SIZE = 12  # its few points would not show as tone


def _is_by_chance(game: "ChaosGame") -> bool:
    return not (game.dna or game.sequence)


def _vertex_handles(game: "ChaosGame", bounds: fh.Box) -> list[fh.Handle]:
    return [fh.Handle(game.polygon(), lambda corners: {"vertices": corners})]


class ChaosGame(Attractor):
    """The chaos game: jump part of the way to a chosen vertex, again and again.

    >>> ChaosGame(vertices=4, sequence=(0, 1, 2, 3)).limit_cycle().round(9).tolist()
    [[0.2, 0.4], [0.6, 0.2], [0.8, 0.6], [0.4, 0.8]]
    """

    name = "chaos"
    presets = PRESETS

    vertices: fh.Lenient[int | tuple[tuple[float, float], ...] | None] = fh.param(
        None,
        doc="A count, for the regular polygon on (0,0)–(1,0); or points. By default 3, or 4 for DNA.",
        handles=_vertex_handles,
    )
    ratio: fh.Lenient[float | Literal["touch"] | tuple[float, ...]] = fh.param(
        0.5,
        ge=0,
        lt=1,
        doc="The share of the distance that remains after a jump; one value, or one for each vertex.",
    )
    rule: Rule = fh.param("free", doc="Which vertices may not come next.", applies=_is_by_chance)
    sequence: fh.Lenient[tuple[int, ...] | None] = fh.param(
        None,
        ge=0,
        tween="switch",
        doc="Vertices to take in turn, instead of by chance.",
        applies=lambda game: not game.dna,
    )
    preset: str | None = fh.param(None, doc="A named game.")
    twist: fh.Lenient[float | tuple[float, ...]] = fh.param(
        0, doc="Degrees turned about the vertex after a jump; one, or one each."
    )
    weights: fh.Lenient[tuple[float, ...] | None] = fh.param(
        None, ge=0, le=1e30, doc="How likely each vertex is.", applies=_is_by_chance
    )
    forbid: fh.Lenient[tuple[int, ...]] = fh.param(
        (), tween="switch", doc="Offsets from the last vertex that may not come next.", applies=_is_by_chance
    )
    forbid_before: fh.Lenient[tuple[int, ...]] = fh.param(
        (), tween="switch", doc="The same, from the vertex before the last.", applies=_is_by_chance
    )
    transitions: fh.Lenient[tuple[tuple[float, ...], ...] | None] = fh.param(
        None, ge=0, le=1e30, doc="Row i weighs the vertices after vertex i.", applies=_is_by_chance
    )
    dna: fh.Lenient[Dna | None] = fh.param(None, doc="Letters A, C, G, T or U to read the vertices from.")
    first_vertex: fh.Lenient[int | None] = fh.param(
        None, ge=0, tween="switch", doc="The first jump's vertex; burn_in is then 0 by default.", applies=_is_by_chance
    )
    guide: bool = fh.param(False, doc="Shows the labelled polygon and each jump; grow() then starts slowly.")
    jump: float = fh.param(
        0, ge=0, le=1, doc="How far the guide's next jump has come; grow() moves it.", applies=lambda game: game.guide
    )
    _: KW_ONLY
    palette: fh.Palette = fh.param("sunset", doc="The colours.")
    color_by: Literal["density", "vertex", "address"] = fh.param(  # type: ignore[assignment]
        "address", doc="What picks a point's colour; its address is its last few vertices."
    )
    seed = fh.param(applies=_is_by_chance)

    def check(self) -> None:
        count = _given_count(self)
        fewest = 3 if isinstance(self.vertices, int) else 2
        if not fewest <= count <= MOST_VERTICES:
            raise fh.FiddleheadError(
                f"vertices must number from 3 (2, as points) to the limit of {MOST_VERTICES}, not {count}"
            )
        self._check_lengths(count)
        self._check_choosing(count)
        rules.refuse_too_many_vertices(count, self.rule, self.forbid_before)
        rules.refuse_dead_ends(_chances(self))

    def _check_lengths(self, count: int) -> None:
        lists = [
            ("ratio", self.ratio),
            ("twist", self.twist),
            ("weights", self.weights),
            ("transitions", self.transitions),
            *(("transitions", row) for row in self.transitions or ()),
        ]
        for name, value in lists:
            if isinstance(value, tuple) and len(value) != count:
                raise fh.FiddleheadError(f"{name} needs one value for each of the {count} vertices")

    def _check_choosing(self, count: int) -> None:
        for vertex in (*(self.sequence or ()), self.first_vertex or 0):
            if vertex >= count:
                raise fh.FiddleheadError(f"there is no vertex {vertex}; the {count} vertices are numbered from 0")
        if self.sequence == ():
            raise fh.FiddleheadError("sequence needs at least one vertex")
        if self.dna and count != len(BASES):
            raise fh.FiddleheadError(f"dna needs 4 vertices, for A, T, G and C, not {count}")
        has_rule = self.rule != "free" or self.forbid or self.forbid_before or self.transitions or self.weights
        by_chance = has_rule or self.first_vertex is not None
        ways = [way for way in (self.dna, self.sequence, by_chance) if way]
        if len(ways) > 1:
            raise fh.FiddleheadError("choose the vertices in one way: by sequence, by dna, or by chance with its rules")

    def polygon(self) -> Array:
        """The vertices, as an (n, 2) array."""
        count = _vertex_count(self)
        if isinstance(self.vertices, tuple) and len(self.vertices) == count:
            return np.array(self.vertices)
        return regular_polygon(count)

    def system(self) -> System:
        # Whatever only changes the look is reset, so that all such games share one system.
        counts = {"points": None, "final_points": None, "progress": 1, "jump": 0}
        return _system(self.replace(check=False, exposure=1, dot_size=None, seed=0, **counts))

    def limit_cycle(self) -> Array:
        """The points that a fixed sequence's orbit tends to: one after each of its vertices in turn."""
        if not self.sequence:
            raise fh.FiddleheadError("chaos: only a game with a fixed sequence has a limit cycle")
        return limit_cycle(self.system().maps[list(self.sequence)])

    def distances(self, n: int) -> Array:
        """|A_i A_(i+k)| for i from 1 to n, where k is the sequence's length and A_1 the first new point."""
        period = len(self.limit_cycle())
        orbit = self.orbit(n + period)
        return np.asarray(np.hypot(*(orbit[period:] - orbit[:-period]).T))

    def cell_counts(self, k: int) -> Array:
        """The DNA's points in each cell [y, x] of the 2^k grid, from the k-th on: the counts of its k-mers."""
        if not self.dna or k not in range(1, LONGEST_WORD + 1):
            raise fh.FiddleheadError(f"chaos: cell_counts needs a game with dna, and k from 1 to {LONGEST_WORD}")
        grid = np.zeros((2**k, 2**k), np.int64)
        count_words(self.dna.codes, int(k), grid)
        return grid

    def _total_points(self) -> int | None:
        """The number of points, where it does not depend on the output's size."""
        if self.dna:
            return min(self.points or len(self.dna), len(self.dna))
        if self.points is not None:
            return int(self.points)
        if self.sequence:
            return CYCLE_TURNS * len(self.sequence)
        return LESSON_POINTS if self.guide else None

    def bounds(self) -> fh.Box:
        box = super().bounds()
        polygon = fh.Box.around(self.polygon())
        if self.guide:
            box = box.union(polygon.padded(guide.MARGIN * max(polygon.width, polygon.height)))
            if self.start:
                box = box.union(fh.Box.around([self.start]))
        elif self.dna or self.sequence:
            box = box.union(polygon)
        return box

    def grown(self, fraction: float) -> Self:
        total = self._total_points()
        if total is None or not (self.guide or self.dna or self.sequence):
            return super().grown(fraction)
        if self.guide:
            jumps = guide.paced(total, fraction)
        elif self.dna:
            jumps = 1 + (total - 1) * fraction**2  # slowly at first, while single points can be seen
        else:
            jumps = 1 + (total - 1) * fraction
        made = int(jumps + 1e-9)
        under_way = max(0, jumps - made) if self.guide else 0
        return self.replace(check=False, points=min(total, made), jump=under_way, final_points=total)

    def draw(self, canvas: fh.Canvas) -> None:
        total = self._total_points()
        dot_size = self.dot_size or (CYCLE_DOT_SIZE if self.sequence else None)
        Attractor.draw(self.replace(check=False, points=total, dot_size=dot_size), canvas)
        if self.guide and total is not None:
            self._draw_guide(canvas, made=round(total**self.progress))

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        if self.guide or self.sequence:
            return None
        return Attractor.motion_blurred(self.replace(check=False, points=self._total_points()), generators, matrices)

    def _draw_guide(self, canvas: fh.Canvas, made: int) -> None:
        """Draw the polygon and, early in a game, the jump that follows the `made` points."""
        vertices = as_complex(self.polygon())
        colors = self.palette(_vertex_tints(self))
        labels = BASES if self.dna else [f"T{n}" for n in range(len(vertices))]
        guide.draw_polygon(canvas, vertices, labels, colors)
        if made >= guide.FOLLOWED:
            return
        system = self.system()
        path = self.orbit(made + 1)
        if system.start and not system.burn_in:
            path = np.vstack([system.start, path])
        chosen = self.choices(made + 1)[-1]
        size = guide.polygon_size(vertices)
        guide.draw_jumps(canvas, as_complex(path), vertices[chosen], colors[chosen], self.jump, size)


def _given_count(game: ChaosGame) -> int:
    if isinstance(game.vertices, tuple):
        return len(game.vertices)
    if game.vertices is None:
        return len(BASES) if game.dna else 3
    return game.vertices


def _vertex_count(game: ChaosGame) -> int:
    """The number of vertices to play with. It differs from the given one only part of the way through a tween."""
    if game.dna:
        return len(BASES)
    if isinstance(game.vertices, int):
        return min(max(game.vertices, 3), MOST_VERTICES)  # an easing may overshoot
    return _given_count(game)


def _vertex_tints(game: ChaosGame) -> Array:
    """Each vertex's place in the palette. The two ends of a cyclic one are the same colour, so only one is used."""
    return np.linspace(0, 1, _vertex_count(game), endpoint=not game.palette.cyclic)


def _chances(game: ChaosGame) -> Array:
    """Part of the way through a tween, lists may not suit the vertices: weights repeat, and transitions lapse."""
    count = _vertex_count(game)
    weights = np.resize(game.weights or 1.0, count)
    transitions = game.transitions if game.transitions and np.shape(game.transitions) == (count, count) else None
    return rules.chances(weights, game.rule, game.forbid, game.forbid_before, transitions)


def _script(game: ChaosGame) -> Array | None:
    """The vertices to take in turn, if they are not left to chance."""
    if game.dna:
        return game.dna.codes
    if game.sequence:
        return np.asarray(np.array(game.sequence) % _vertex_count(game), np.uint8)
    return None


@functools.lru_cache(maxsize=4)  # few, because one may hold a genome
def _system(game: ChaosGame) -> System:
    polygon = game.polygon()
    count = len(polygon)
    ratio = touching_ratio(count) if game.ratio == "touch" else game.ratio
    maps = jump_maps(polygon, ratios=np.resize(ratio, count), twists=np.resize(game.twist, count))

    chances = _chances(game)
    has_move = chances.any(axis=1, keepdims=True)
    chances = np.where(has_move, chances, 1.0)  # there are dead ends only part of the way through a tween
    chances = chances / chances.sum(axis=1, keepdims=True)

    # Where the first jumps are given, they are meant to be seen, so by default none is skipped.
    script = _script(game)
    first = None if game.first_vertex is None else game.first_vertex % count
    burn_in = game.burn_in
    if burn_in is None and (script is not None or first is not None):
        burn_in = 0
    start = game.start
    if start is None and burn_in is not None:
        start = tuple(polygon.mean(axis=0).tolist())
    return System(maps, chances, script=script, start=start, burn_in=burn_in, first=first, tints=_vertex_tints(game))
