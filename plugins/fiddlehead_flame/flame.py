"""The flame generator."""

import random
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Any, Literal, Self

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import editing
from fiddlehead_flame.exposure import Exposure
from fiddlehead_flame.genome import Genome, symmetries
from fiddlehead_flame.maps import MOST_MAPS, Final, Maps
from fiddlehead_flame.mate import Mate
from fiddlehead_flame.morph import ifs_morph, interpolation
from fiddlehead_flame.presets import PRESETS, USUAL_PALETTE
from fiddlehead_flame.random import breeding
from fiddlehead_flame.random.invention import Design, wild_design
from fiddlehead_flame.random.judging import View
from fiddlehead_flame.random.palettes import STOPS
from fiddlehead_flame.random.selection import random_genome
from fiddlehead_flame.render import drawing
from fiddlehead_flame.render.survey import survey
from fiddlehead_flame.settings import LEAST_GAMMA, USUAL_BRIGHTNESS, USUAL_GAMMA, RenderSettings
from fiddlehead_flame.triangles import triangles
from fiddlehead_ifs import Attractor

MOST_SYMMETRY = 32
FRAMING_ROOM = 1.12  # of a flame that has no location
USUAL_MUTATION = 0.2
MOST_MUTATION = 1
MUTANTS = 8  # in the preview's grid
MATE_PALETTES = 3  # one child in so many has its mate's colours, and another has them beside its own
# Halfway through a morph.
SWITCHED = ("seed", "palette_mode", "location", "attributes", "style", "mutation", "mate", "held")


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
        handles=lambda flame, _: triangles(genome_of(flame), written_values(flame)),
        controls=lambda flame: editing.controls(genome_of(flame), written_values(flame)),
    )
    preset: str | None = fh.param(None, doc="A named flame, with its colours.")
    _: KW_ONLY
    style: Literal["classic", "wild"] = fh.param(
        "classic",
        doc="The kind of random flame. A wild one fills the frame, and brings its own colours.",
        applies=lambda flame: flame.maps is None,
    )
    child: int = fh.param(
        0, ge=0, tween="switch", doc="From 1 on, draws that one of its mutants instead; with a mate, of their children."
    )
    mutation: float = fh.param(USUAL_MUTATION, ge=0, le=MOST_MUTATION, tween="switch", doc="How far its mutants stray.")
    mate: fh.Lenient[Mate | None] = fh.param(
        None, tween="switch", doc="Another flame, or its file, to have children with."
    )
    final: fh.Lenient[Final | None] = fh.param(None, doc="A Map that each point passes through as it is drawn.")
    symmetry: int = fh.param(
        1, ge=-MOST_SYMMETRY, le=MOST_SYMMETRY, tween="switch", doc="Turned copies; if negative, mirrored ones too."
    )
    held: Literal["bounds", "core"] = fh.param(
        "bounds",
        doc="What a morph to or from it holds in place. The core suits a flame that overflows its view.",
        applies=False,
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
        """The same flame with all that its seed or its `child` gives written out, to read or to change."""
        return self.replace(check=False, **written_values(self) | genome_of(self)._asdict())

    def mutated(self, amount: float = USUAL_MUTATION, seed: int = 0) -> Self:
        """A flame like this one, in the same view. At an amount of 1, little is left of it.

        >>> Flame(preset="lace").mutated(0.2, seed=3).maps == Flame(preset="lace").maps
        False
        """
        parent = self.with_maps()
        checked = parent.replace(mutation=amount, seed=seed)
        return parent.replace(check=False, **_mutant(checked, checked.seed))

    def crossed(self, other: "Flame", seed: int = 0) -> Self:
        """A child of this flame and another, with a view and an exposure that suit it.

        >>> child = Flame(preset="lace").crossed(Flame(preset="coral"), seed=1)
        """
        parent = self.with_maps()
        checked = parent.replace(mate=Mate(other), seed=seed)
        return parent.replace(check=False, **_hybrid(checked, checked.seed))

    @fh.action("Mutate")
    def _mutants(self, view: fh.Location, aspect: float) -> list[dict[str, Any]]:
        parent, written, first = self.with_maps(), written_values(self), random.randrange(2**31)
        return fh.parallel(lambda seed: written | _mutant(parent, seed), range(first, first + MUTANTS))

    def default_location(self) -> fh.Location | None:
        return resolved(self).location

    def bounds(self) -> fh.Box:
        return survey(genome_of(self).at(self.phase).unfolded()).bounds

    def draw(self, canvas: fh.Canvas) -> None:
        self._draw_placed(canvas, fh.Affine())

    def _draw_placed(self, canvas: fh.Canvas, placement: fh.Affine) -> None:
        drawing.draw(canvas, resolved(self), [_instant(self, placement)])

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        """One picture for all the instants."""
        flames = [each for each in generators if isinstance(each, Flame)]
        if len(flames) < len(generators):
            return None
        return Exposure(resolved(self), tuple(map(_instant, flames, matrices)), self.bounds())

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, progress=self.progress * fraction)

    def morphed(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, Flame):
            return self.morphed_from(other, 1 - fraction)
        ends = resolved(self), resolved(other)
        fraction, nearer = min(1.0, max(0.0, fraction)), ends[fraction >= 0.5]
        # Two that spin together are mixed at rest. Mixed as they stand, a map's short way round would change sides.
        phase = self.phase if self.phase == other.phase else 0
        first, second = (genome_of(each) if phase else genome_of(each).at(each.phase) for each in ends)
        genome = interpolation.between(first, second, fraction, phase, "core" in (ends[0].held, ends[1].held))
        switched = [*SWITCHED, *["points"] * (None in (self.points, other.points))]
        shared = genome._asdict() | {"phase": phase} | {name: getattr(nearer, name) for name in switched}
        start, end = (Flame().replace(check=False, **each.__getstate__() | shared) for each in ends)
        return fh.Generator.morphed(start, end, fraction)

    def morphed_from(self, other: fh.Generator, fraction: float) -> fh.Generator | None:
        if not isinstance(other, Attractor) or not (maps := ifs_morph.maps_of(other, self.bounds())):
            return None
        fraction = min(1.0, max(0.0, fraction))
        linear = Flame(maps, palette=other.palette, seed=self.seed, points=self.points, phase=self.phase)
        return ifs_morph.IfsMorph(other, linear.morphed(self, ifs_morph.travel(fraction)), self.bounds(), fraction)


def view_of(flame: Flame, aspect: float) -> fh.Location:
    """Its own; or else one that shows all of it, in a frame of that shape."""
    if flame.location:
        return flame.location
    box = flame.bounds()
    return fh.Location(box.center, FRAMING_ROOM * max(box.height, box.width / aspect) or 1)


def _instant(flame: Flame, placement: fh.Affine) -> drawing.Instant:
    return drawing.Instant(genome_of(flame), flame.phase, placement)


def genome_of(flame: Flame) -> Genome:
    flame = resolved(flame)
    if flame.maps is not None:
        return Genome(flame.maps, flame.final, flame.symmetry)
    return _under(flame, random_genome(flame.seed))


def _under(flame: Flame, genome: Genome) -> Genome:
    """A random genome, with the parts that the flame gives."""
    return Genome(genome.maps, flame.final or genome.final, genome.symmetry if flame.symmetry == 1 else flame.symmetry)


def resolved(flame: Flame) -> Flame:
    """One whose parameters say all, or else a classic random one."""
    values = written_values(flame)
    return flame.replace(check=False, **values) if values else flame


def written_values(flame: Flame) -> dict[str, Any]:
    """Those that stand for its wild style and its `child`."""
    values: dict[str, Any] = {}
    if flame.maps is None and flame.style == "wild":
        design = wild_design(flame.seed)
        is_usual = fh.Palette(flame.palette, shift=0) == fh.Palette(USUAL_PALETTE)
        values = _under(flame, design.genome)._asdict() | {
            "palette": fh.Palette(design.palette, shift=flame.palette.shift) if is_usual else flame.palette,
            "brightness": design.brightness * flame.brightness / USUAL_BRIGHTNESS,
            "gamma": max(design.gamma * flame.gamma / USUAL_GAMMA, LEAST_GAMMA),
            "location": flame.location or _location(design, None),
            "held": "core",
        }
    if flame.child:
        values |= {"child": 0, "mate": None}
        parent = flame.replace(check=False, **values | {"mate": flame.mate})
        values |= (_hybrid if flame.mate else _mutant)(parent, flame.child)
    return values


def _location(design: Design, like: fh.Location | None) -> fh.Location:
    center, height, rotation = design.view
    return fh.Location((center.real, center.imag), height, rotation, like and like.background)


def _mutant(flame: Flame, seed: int) -> dict[str, Any]:
    place, genome = flame.location, genome_of(flame)
    view = place and View(complex(*place.center), float(place.height), place.rotation)
    return (breeding.mutated(genome, view, flame.mutation, seed) if flame.mutation else genome)._asdict()


def _hybrid(flame: Flame, seed: int) -> dict[str, Any]:
    assert flame.mate
    design, halves = breeding.crossed(genome_of(flame), flame.mate.genome, seed), np.linspace(0, 1, STOPS // 2)
    both = np.vstack([flame.palette(halves), flame.mate.palette(halves)]).round(3).tolist()
    return design.genome._asdict() | {
        "palette": (flame.palette, flame.mate.palette, fh.Palette(both))[seed % MATE_PALETTES],
        "brightness": design.brightness,
        "gamma": design.gamma,
        "location": _location(design, flame.location),
        "held": "core",
    }
