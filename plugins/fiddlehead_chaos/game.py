"""The chaos game generator."""

import functools
import math
from dataclasses import KW_ONLY
from typing import Any, Literal, Self

import numpy as np

import fiddlehead as fh
from fiddlehead_chaos import guide, rules
from fiddlehead_chaos.dna import BASES, Dna, count_words
from fiddlehead_chaos.rules import Array, Rule
from fiddlehead_ifs import Attractor, System

MOST_VERTICES = 256
LESSON_POINTS = 5_000_000
CYCLE_TURNS = 15  # of a fixed sequence, by default; by then the orbit sits on its cycle

PRESETS: dict[str, dict[str, Any]] = {
    "sierpinski": {},
    "triangle-third": {"ratio": 1 / 3},
    "triangle-two-thirds": {"ratio": 2 / 3},
    "pentagon": {"vertices": 5, "ratio": "touch"},
    "hexagon": {"vertices": 6, "ratio": 1 / 3},
    "carpet": {
        "vertices": [(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)],
        "ratio": 1 / 3,
    },
    "square": {"vertices": 4},
    "no-repeat": {"vertices": 4, "rule": "no-repeat"},
    "no-opposite": {"vertices": 4, "rule": "no-opposite"},
    "flower": {"vertices": 5, "rule": "no-repeat"},
    "star": {"vertices": 5, "rule": "no-neighbor-after-repeat"},
    "cycle": {"vertices": 4, "sequence": (0, 1, 2, 3)},
}


def touching_ratio(n: int) -> float:
    """The ratio at which a regular n-gon's copies just touch.

    >>> round(touching_ratio(6), 6)
    0.333333
    """
    return 1 / (2 * (1 + sum(math.cos(math.tau * k / n) for k in range(1, n // 4 + 1))))


class ChaosGame(Attractor):
    """The chaos game: jump part of the way to a chosen vertex, again and again.

    >>> ChaosGame(vertices=4, sequence=(0, 1, 2, 3)).limit_cycle().round(9).tolist()
    [[0.2, 0.4], [0.6, 0.2], [0.8, 0.6], [0.4, 0.8]]
    """

    name = "chaos"
    presets = PRESETS

    vertices: int | tuple[tuple[float, float], ...] | None = fh.param(
        None, doc="A count, for the regular polygon on (0,0)–(1,0); or points. By default 3, or 4 for DNA."
    )
    ratio: float | Literal["touch"] | tuple[float, ...] = fh.param(
        0.5,
        ge=0,
        lt=1,
        doc="The share of the distance that remains after a jump; one value, or one for each vertex.",
    )
    rule: Rule = fh.param("free", doc="Which vertices may not come next.")
    sequence: tuple[int, ...] | None = fh.param(
        None, ge=0, tween="switch", doc="Vertices to take in turn, instead of by chance."
    )
    preset: str | None = fh.param(None, doc="A named game.")
    twist: float | tuple[float, ...] = fh.param(
        0, doc="Degrees turned about the vertex after a jump; one, or one each."
    )
    weights: tuple[float, ...] | None = fh.param(None, ge=0, le=1e30, doc="How likely each vertex is.")
    forbid: tuple[int, ...] = fh.param((), tween="switch", doc="Offsets from the last vertex that may not come next.")
    forbid_before: tuple[int, ...] = fh.param((), tween="switch", doc="The same, from the vertex before the last.")
    transitions: tuple[tuple[float, ...], ...] | None = fh.param(
        None, ge=0, le=1e30, doc="Row i weighs the vertices after vertex i."
    )
    dna: Dna | None = fh.param(None, doc="Letters A, C, G, T or U to read the vertices from.")
    first_vertex: int | None = fh.param(
        None, ge=0, tween="switch", doc="The first jump's vertex; burn_in is then 0 by default."
    )
    guide: bool = fh.param(False, doc="Shows the labelled polygon and each jump; grow() then starts slowly.")
    jump: float = fh.param(0, ge=0, le=1, doc="How far the guide's next jump has come; grow() moves it.")
    _: KW_ONLY
    palette: fh.Palette = fh.param("sunset", doc="The colours.")
    color_by: Literal["density", "vertex", "address"] = fh.param(  # type: ignore[assignment]
        "address", doc="What picks a point's colour; its address is its last few vertices."
    )

    def check(self) -> None:
        count = self._count_vertices()
        if not (3 if isinstance(self.vertices, int) else 2) <= count <= MOST_VERTICES:
            raise fh.FiddleheadError(
                f"vertices must number from 3 (2, as points) to the limit of {MOST_VERTICES}, not {count}"
            )
        for name in ("ratio", "twist", "weights", "transitions"):
            value = getattr(self, name)
            rows = [value, *value] if name == "transitions" and value else [value]
            if any(isinstance(row, tuple) and len(row) != count for row in rows):
                raise fh.FiddleheadError(f"{name} needs one value for each of the {count} vertices")
        for vertex in (*(self.sequence or ()), self.first_vertex or 0):
            if vertex >= count:
                raise fh.FiddleheadError(f"there is no vertex {vertex}; the {count} vertices are numbered from 0")
        if self.sequence == ():
            raise fh.FiddleheadError("sequence needs at least one vertex")
        if self.dna and count != 4:
            raise fh.FiddleheadError(f"dna needs 4 vertices, for A, T, G and C, not {count}")
        by_chance = self.rule != "free" or self.forbid or self.forbid_before or self.transitions or self.weights
        if sum(map(bool, (self.dna, self.sequence, by_chance or self.first_vertex is not None))) > 1:
            raise fh.FiddleheadError("choose the vertices in one way: by sequence, by dna, or by chance with its rules")
        rules.refuse_dead_ends(self._chances())

    def _count_vertices(self) -> int:
        return (
            len(self.vertices)
            if isinstance(self.vertices, tuple)
            else (4 if self.dna else 3)
            if self.vertices is None
            else self.vertices
        )

    def polygon(self) -> Array:
        """The vertices, as an (n, 2) array."""
        if isinstance(self.vertices, tuple):
            return np.array(self.vertices)
        sides = np.exp(1j * math.tau * np.arange(self._count_vertices()) / self._count_vertices())
        corners = np.cumsum(sides) - sides
        return np.asarray(np.column_stack([corners.real, corners.imag]).round(14) + 0.0)

    def _chances(self) -> Array:
        count = self._count_vertices()
        square = self.transitions if self.transitions and np.shape(self.transitions) == (count, count) else None
        return rules.chances(np.resize(self.weights or 1.0, count), self.rule, self.forbid, self.forbid_before, square)

    def system(self) -> System:
        # Whatever only changes the look is reset, so that all such games share one system.
        look = {"points": None, "progress": 1, "jump": 0, "exposure": 1, "dot_size": None, "seed": 0}
        return _system(self.replace(check=False, **look))

    def limit_cycle(self) -> Array:
        """The points that a fixed sequence's orbit tends to: one after each of its vertices in turn."""
        if not self.sequence:
            raise fh.FiddleheadError("chaos: only a game with a fixed sequence has a limit cycle")
        steps = [np.vstack([self.system().maps[vertex, :2][:, [0, 1, 3]], (0, 0, 1)]) for vertex in self.sequence]
        lap = functools.reduce(lambda done, step: step @ done, steps)
        point, cycle = np.append(np.linalg.solve(np.eye(2) - lap[:2, :2], lap[:2, 2]), 1), []
        for step in steps:
            cycle.append(point := step @ point)
        return np.array(cycle)[:, :2]

    def distances(self, n: int) -> Array:
        """|A_i A_(i+k)| for i from 1 to n, where k is the sequence's length and A_1 the first new point."""
        period = len(self.limit_cycle())
        orbit = self.orbit(n + period)
        return np.asarray(np.hypot(*(orbit[period:] - orbit[:-period]).T))

    def cell_counts(self, k: int) -> Array:
        """The DNA's points in each cell [y, x] of the 2^k grid, from the k-th on: the counts of its k-mers."""
        if not self.dna or k not in range(1, 14):
            raise fh.FiddleheadError("chaos: cell_counts needs a game with dna, and k from 1 to 13")
        count_words(self.dna.codes, int(k), grid := np.zeros((2**k, 2**k), np.int64))
        return grid

    def _total(self) -> int | None:
        """The number of points, where it does not depend on the output's size."""
        if self.dna:
            return min(self.points or len(self.dna), len(self.dna))
        return self.points or (
            CYCLE_TURNS * len(self.sequence) if self.sequence else LESSON_POINTS if self.guide else None
        )

    def bounds(self) -> fh.Box:
        box, polygon = super().bounds(), fh.Box.around(self.polygon())
        if self.guide or self.dna or self.sequence:
            box = box.union(polygon.padded(guide.MARGIN * max(polygon.width, polygon.height) * self.guide))
        return box.union(fh.Box.around([self.start])) if self.guide and self.start else box

    def grown(self, fraction: float) -> Self:
        total = self._total()
        if total is None or not (self.guide or self.dna or self.sequence):
            return super().grown(fraction)
        jumps = guide.paced(total, fraction) if self.guide else 1 + (total - 1) * fraction ** (2 if self.dna else 1)
        return self.replace(
            check=False,
            points=min(total, int(jumps + 1e-9)),
            jump=max(0, jumps - int(jumps + 1e-9)) * self.guide,
        )

    def draw(self, canvas: fh.Canvas) -> None:
        total = self._total()
        dots = self.dot_size or (12 if self.sequence else None)
        Attractor.draw(self.replace(check=False, points=total, dot_size=dots), canvas)
        if not self.guide or total is None:
            return
        vertices, made = self.polygon() @ [1, 1j], round(total**self.progress)
        colors = self.palette(np.linspace(0, 1, len(vertices), endpoint=not self.palette.cyclic))
        guide.draw_polygon(canvas, vertices, BASES if self.dna else [f"T{n}" for n in range(len(vertices))], colors)
        if made < guide.FOLLOWED:
            system, box = self.system(), fh.Box.around(vertices)
            path = np.vstack(
                [*([system.start] if system.start and not system.burn_in else []), self.orbit(made + 1)]
            ) @ [1, 1j]
            chosen = self.choices(made + 1)[-1]
            guide.draw_jumps(canvas, path, vertices[chosen], colors[chosen], self.jump, max(box.width, box.height))


@functools.lru_cache(maxsize=4)  # few, because one may hold a genome
def _system(game: ChaosGame) -> System:
    polygon = game.polygon()
    count, vertices = len(polygon), polygon @ [1, 1j]
    ratios = np.resize(touching_ratio(count) if game.ratio == "touch" else game.ratio, count)
    factors = ratios * np.exp(1j * np.radians(np.resize(game.twist, count)))
    shifts, maps = vertices * (1 - factors), np.zeros((count, 3, 4))
    maps[:, 0, [0, 1, 3]] = np.column_stack([factors.real, -factors.imag, shifts.real])
    maps[:, 1, [0, 1, 3]] = np.column_stack([factors.imag, factors.real, shifts.imag])
    chances = game._chances()
    chances = np.where(chances.any(1, keepdims=True), chances, 1.0)  # only part of the way through a tween
    script = (
        game.dna.codes if game.dna else (np.array(game.sequence) % count).astype(np.uint8) if game.sequence else None
    )
    from_start = script is not None or game.first_vertex is not None
    return System(
        maps,
        chances / chances.sum(1, keepdims=True),
        script,
        game.start or (tuple(polygon.mean(0).tolist()) if from_start or game.burn_in is not None else None),
        0 if game.burn_in is None and from_start else game.burn_in,
        None if game.first_vertex is None else game.first_vertex % count,
        tints=np.linspace(0, 1, count, endpoint=not game.palette.cyclic),
    )
