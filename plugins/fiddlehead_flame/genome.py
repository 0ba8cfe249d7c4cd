"""A flame's genome: all that decides where a flame's points fall."""

import cmath
import math
from typing import NamedTuple

import fiddlehead as fh
from fiddlehead_flame import affines
from fiddlehead_flame.maps import Map, at_phase, chaos_of

MIRROR = fh.Affine(a=-1.0)
NEUTRAL_FINAL = Map(color=0, color_speed=0)  # which stands for none


class Genome(NamedTuple):
    maps: tuple[Map, ...]
    final: Map | None = None
    symmetry: int = 1

    def at(self, phase: float, spins: bool = True) -> "Genome":
        turns = phase % 1
        final = self.final and at_phase(self.final, turns, spins=False)
        return Genome(tuple(at_phase(each, turns, spins) for each in self.maps), final, self.symmetry)

    def with_map(self, index: int, map_: Map) -> "Genome":
        return self._replace(maps=(*self.maps[:index], map_, *self.maps[index + 1 :]))

    def followed_by(self, after: fh.Affine) -> "Genome":
        """The same flame, moved as a whole."""
        return self._replace(final=moved(self.final or NEUTRAL_FINAL, after))

    def unfolded(self) -> "Genome":
        """The same flame, with a copy of each map for each of its symmetries."""
        group = symmetries(self.symmetry)
        if len(group) == 1:
            return Genome(self.maps, self.final)
        copies = []
        for map_ in self.maps:
            chaos = [each for each in chaos_of(map_, len(self.maps)) for _ in group] if map_.chaos else ()
            copies += [moved(map_, each).replace(chaos=chaos) for each in group]
        return Genome(tuple(copies), self.final)


def symmetries(kind: int) -> list[fh.Affine]:
    """|kind| turns, the identity first; for a negative kind, their mirror images too."""
    count = max(1, abs(kind))
    turns = [affines.similarity(cmath.rect(1, math.tau * step / count)) for step in range(count)]
    return turns + [MIRROR @ turn for turn in turns] * (kind < 0)


def moved(map_: Map, after: fh.Affine) -> Map:
    """The map, followed by an affine one."""
    motion = [each.as_given() for each in map_.motion]
    for each in motion:
        if "post" in each:
            each["post"] = after._replace(e=0.0, f=0.0) @ each["post"]
    return map_.replace(post=after @ map_.post, motion=motion)
