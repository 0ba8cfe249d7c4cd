"""The flame generator."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Self

import fiddlehead as fh
from fiddlehead_flame.exposure import Exposure
from fiddlehead_flame.genome import Genome, symmetries
from fiddlehead_flame.maps import MOST_MAPS, Final, Maps
from fiddlehead_flame.morph import ifs_morph, interpolation
from fiddlehead_flame.presets import PRESETS
from fiddlehead_flame.random.selection import random_genome
from fiddlehead_flame.render import drawing
from fiddlehead_flame.render.survey import survey
from fiddlehead_flame.settings import RenderSettings
from fiddlehead_flame.triangles import triangles
from fiddlehead_ifs import Attractor

MOST_SYMMETRY = 32
SWITCHED = ("seed", "palette_mode", "location", "attributes")  # halfway through a morph


class Flame(RenderSettings):
    """A fractal flame: an IFS whose maps bend, in colours that its points carry. With no maps, it is a random flame.

    >>> from fiddlehead_flame import Map
    >>> swirls = Flame([Map("swirl", scale=0.7), Map("spherical", shift=(1, 0))], palette="ember")
    >>> scene = fh.Scene(loop=True)
    >>> scene.play(scene.add(swirls).to(phase=1), duration=12, ease="linear")
    """

    name = "flame"
    presets = PRESETS

    maps: fh.Lenient[Maps | None] = fh.param(
        None,
        doc="A list of Maps. With none, it is the seed's random flame.",
        handles=lambda flame, _: triangles(genome_of(flame)),
    )
    preset: str | None = fh.param(None, doc="A named flame, with its colours.")
    _: KW_ONLY
    final: fh.Lenient[Final | None] = fh.param(None, doc="A Map that each point passes through as it is drawn.")
    symmetry: int = fh.param(
        1, ge=-MOST_SYMMETRY, le=MOST_SYMMETRY, tween="switch", doc="Turned copies; if negative, mirrored ones too."
    )
    location: fh.Lenient[fh.Location | None] = fh.param(None, doc="The view and background that it opens with.")
    attributes: fh.Lenient[tuple[tuple[str, str], ...]] = fh.param(
        (),
        tween="switch",
        doc="A file's name, author, size and the like, which are kept to be written back.",
        applies=False,
    )

    def check(self) -> None:
        if self.maps is None:
            return
        if not any(each.weight for each in self.maps):
            raise fh.FiddleheadError("every map has the weight 0")
        if (count := len(self.maps) * len(symmetries(self.symmetry))) > MOST_MAPS:
            raise fh.FiddleheadError(f"symmetry={self.symmetry} makes {count} maps, past the limit of {MOST_MAPS}")

    def with_maps(self) -> Self:
        """The same flame with its seed's random maps written out, to read or to change."""
        return self.replace(check=False, **genome_of(self)._asdict())

    def bounds(self) -> fh.Box:
        return survey(genome_of(self).at(self.phase).unfolded()).bounds

    def draw(self, canvas: fh.Canvas) -> None:
        self._draw_placed(canvas, fh.Affine())

    def _draw_placed(self, canvas: fh.Canvas, placement: fh.Affine) -> None:
        drawing.draw(canvas, self, [_instant(self, placement)])

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        """One picture for all the instants."""
        flames = [each for each in generators if isinstance(each, Flame)]
        if len(flames) < len(generators):
            return None
        return Exposure(self, tuple(map(_instant, flames, matrices)), self.bounds())

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def morphed(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, Flame):
            return self.morphed_from(other, 1 - fraction)
        fraction, nearer = min(1.0, max(0.0, fraction)), self if fraction < 0.5 else other
        # Two that spin together are mixed at rest. Mixed as they stand, a map's short way round would change sides.
        phase = self.phase if self.phase == other.phase else 0
        first, second = (genome_of(each).at(each.phase, spins=not phase) for each in (self, other))
        genome = interpolation.between(first, second, fraction, phase)
        switched = [*SWITCHED, *["points"] * (None in (self.points, other.points))]
        shared = genome._asdict() | {"phase": phase} | {name: getattr(nearer, name) for name in switched}
        start, end = (Flame().replace(check=False, **each.__getstate__() | shared) for each in (self, other))
        return fh.Generator.morphed(start, end, fraction)

    def morphed_from(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, Attractor) or not (maps := ifs_morph.maps_of(other, self.bounds())):
            return None
        fraction = min(1.0, max(0.0, fraction))
        linear = Flame(maps, palette=other.palette, seed=self.seed, points=self.points, phase=self.phase)
        return ifs_morph.IfsMorph(other, linear.morphed(self, ifs_morph.travel(fraction)), self.bounds(), fraction)


def _instant(flame: Flame, placement: fh.Affine) -> drawing.Instant:
    return drawing.Instant(genome_of(flame), flame.phase, placement)


def genome_of(flame: Flame) -> Genome:
    if flame.maps is not None:
        return Genome(flame.maps, flame.final, flame.symmetry)
    genome = random_genome(flame.seed)
    return Genome(genome.maps, flame.final or genome.final, genome.symmetry if flame.symmetry == 1 else flame.symmetry)
