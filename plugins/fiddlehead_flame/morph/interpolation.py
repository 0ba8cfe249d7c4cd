"""The genomes between two others: their maps are paired and mixed, and the result is held in place."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fiddlehead_flame import affines, variations
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import MOST_MAPS, Map, chaos_of, formulas
from fiddlehead_flame.render.survey import survey

KNOTS = 24  # steps at which the mixed flame is measured. Measuring every frame's would make it tremble.
PHASE_KNOTS = 12  # in a turn, where it is held by its core
# Quantiles, of which the mean is taken, since one alone would jump across a gap.
CORE_SIDES, CORE_RADII = (0.2, 0.35, 0.5, 0.65, 0.8), (0.5, 0.6, 0.7, 0.8)
# Mixed with a map that has none of these, one that has would turn it to fog.
BLURS = frozenset({"blur", "gaussian_blur", "pre_blur", "noise", "square", "pie", "radial_blur"})
BLURS |= {form for name in variations.ADDING - {"arch"} for form in variations.forms(name)}

# A map that has no partner fades from an identity that is like it, or it would sweep through wild shapes on the way.
INVERTING = frozenset({"spherical", "ngon", "julian", "juliascope", "polar", "wedge_sph", "wedge_julia"})
INVERTING |= {"spherical3D", "julia3D", "julia3Dz", "julian2", "juliac"}
NEUTRAL: dict[str, dict[str, float]] = {
    "rectangles": {"x": 0, "y": 0},
    "rings2": {"val": 0},
    "fan2": {"x": 0, "y": 0},
    "blob": {"low": 1, "high": 1, "waves": 1},
    "perspective": {"angle": 0},
    "curl": {"c1": 0, "c2": 0},
    "super_shape": {"n1": 2, "n2": 2, "n3": 2, "rnd": 0, "holes": 0},
}
SWAPPING = frozenset({"fan", "rings"})  # which swap x and y, where the map has no shift


class Pair(NamedTuple):
    """A map's place in each flame; None where it has no partner."""

    first: int | None
    second: int | None


class Bulk(NamedTuple):
    """Where most points are."""

    center: complex
    log_size: float


def between(first: Genome, second: Genome, fraction: float, phase: float = 0, by_core: bool = False) -> Genome:
    """Left alone, a mixed flame may swell, shrink or drift out of sight. This one's size and place change evenly.

    It is to be drawn at `phase`, which gives its maps their spin. Their other motion is put in here.
    """
    mixed = _mixed_at(first, second, fraction, phase)

    def along(turns: float) -> Bulk:
        return _between_knots(fraction * KNOTS, lambda knot: _correction(first, second, knot, turns, by_core))

    shift, log_scale = (
        _between_knots(phase * PHASE_KNOTS, lambda knot: along(knot / PHASE_KNOTS)) if by_core else along(0)
    )
    return mixed.followed_by(affines.similarity(math.exp(log_scale), shift))


def _mixed_at(first: Genome, second: Genome, fraction: float, phase: float) -> Genome:
    return mixed_genome(first.at(phase, spins=False), second.at(phase, spins=False), fraction, phase)


def _between_knots(place: float, at_knot: Callable[[int], Bulk]) -> Bulk:
    knot, within = divmod(place, 1)
    start, end = at_knot(int(knot)), at_knot(int(knot) + 1)
    return Bulk(
        start.center + (end.center - start.center) * within, start.log_size + (end.log_size - start.log_size) * within
    )


@functools.lru_cache(maxsize=4 * KNOTS)
def _correction(first: Genome, second: Genome, knot: int, phase: float, by_core: bool) -> Bulk:
    """The shift, and the logarithm of the scale."""
    if not 0 < knot < KNOTS:
        return Bulk(0j, 0.0)
    genomes = first, second, _mixed_at(first, second, knot / KNOTS, phase)
    start, end, found = ((_core if by_core else _bulk)(each.at(phase)) for each in genomes)
    if start is None or end is None or found is None:
        return Bulk(0j, 0.0)
    center = start.center + (end.center - start.center) * knot / KNOTS
    log_scale = start.log_size + (end.log_size - start.log_size) * knot / KNOTS - found.log_size
    return Bulk(center - math.exp(log_scale) * found.center, log_scale)


def _bulk(genome: Genome) -> Bulk | None:
    box = survey(genome.unfolded()).bounds
    size = max(box.width, box.height)
    return Bulk(complex(*box.center), math.log(size)) if size > 1e-6 else None


def _core(genome: Genome) -> Bulk | None:
    """Unlike the bounds, it takes no notice of a thin spray of points far out."""
    points = survey(genome.unfolded()).points
    if not len(points):
        return None
    center = complex(np.quantile(points.real, CORE_SIDES).mean(), np.quantile(points.imag, CORE_SIDES).mean())
    size = np.quantile(abs(points - center), CORE_RADII).mean()
    return Bulk(center, math.log(size)) if size > 1e-6 else None


def mixed_genome(first: Genome, second: Genome, fraction: float, phase: float = 0) -> Genome:
    if first.symmetry != second.symmetry:
        first, second = first.unfolded(), second.unfolded()
    starts, ends = _normalized(first.maps), _normalized(second.maps)
    # In one flame's order, the orbits make that flame's choices. They are dealt again once, halfway.
    side = int(fraction >= 0.5)
    pairs = sorted(_pairs(starts, ends), key=lambda pair: math.inf if pair[side] is None else pair[side] or 0)
    maps = tuple(
        _mixed_map(start, end, fraction, phase)
        for start, end in zip(_lined_up(starts, ends, pairs), _lined_up(ends, starts, _swapped(pairs)), strict=True)
    )
    final = None
    if either := first.final or second.final:
        absent = _identity_like(either).replace(color_speed=0)
        final = (first.final or absent).mix(second.final or absent, fraction)
    return Genome(maps, final, first.symmetry)


def _mixed_map(start: Map, end: Map, fraction: float, phase: float) -> Map:
    """Between a map that spins and one that does not, it takes a share of the turn."""
    mixed = start.mix(end, fraction)
    turns = phase * (start.animate + (end.animate - start.animate) * fraction - mixed.animate)
    return mixed.replace(affine=affines.spun(mixed.affine, turns)) if turns else mixed


def _normalized(maps: tuple[Map, ...]) -> tuple[Map, ...]:
    """With weights that sum to 1, so that neither flame's outweigh the other's."""
    total = sum(each.weight for each in maps) or 1
    return tuple(each.replace(weight=each.weight / total) for each in maps)


def _swapped(pairs: list[Pair]) -> list[Pair]:
    return [Pair(each.second, each.first) for each in pairs]


def _lined_up(own: tuple[Map, ...], others: tuple[Map, ...], pairs: list[Pair]) -> list[Map]:
    """The first of each pair, with its chaos in the pairs' order."""
    lined_up = []
    for pair in pairs:
        map_ = _identity_like(others[pair.second or 0]) if pair.first is None else own[pair.first]
        factors = chaos_of(map_, len(own))
        chaos = [1 if each.first is None else factors[each.first] for each in pairs]
        lined_up.append(map_.replace(chaos=chaos) if map_.chaos else map_)
    return lined_up


@functools.lru_cache(maxsize=4)
def _pairs(starts: tuple[Map, ...], ends: tuple[Map, ...]) -> list[Pair]:
    """Keyframes of one flame keep their order, as in flam3. Otherwise the likest maps are paired first."""
    used = [[_used(each) for each in maps] for maps in (starts, ends)]
    if used[0] == used[1]:
        return [Pair(index, index) for index in range(len(starts))]

    def difference(i: int, j: int) -> float:
        shared = len(used[0][i] & used[1][j]) / max(1, len(used[0][i] | used[1][j]))
        return abs(math.sqrt(starts[i].weight) - math.sqrt(ends[j].weight)) - shared / 4

    free_starts, free_ends = set(range(len(starts))), set(range(len(ends)))
    pairs: list[Pair] = []
    for i, j in sorted(itertools.product(free_starts, free_ends), key=lambda places: difference(*places)):
        must_pair = len(pairs) + len(free_starts) + len(free_ends) > MOST_MAPS
        if i in free_starts and j in free_ends and (must_pair or bool(used[0][i] & BLURS) == bool(used[1][j] & BLURS)):
            pairs.append(Pair(i, j))
            free_starts.remove(i)
            free_ends.remove(j)
    return pairs + [Pair(i, None) for i in sorted(free_starts)] + [Pair(None, j) for j in sorted(free_ends)]


def _used(map_: Map) -> set[str]:
    numbers = map_.variations
    return {variations.first_use(name) for name in formulas(map_) if numbers[name]}


def _identity_like(partner: Map) -> Map:
    numbers, used = partner.variations, _used(partner)
    unseen = Map(linear=0, weight=0, color=partner.color, color_speed=partner.color_speed, opacity=partner.opacity)
    unseen = unseen.replace(animate=partner.animate)
    if used & INVERTING:
        return unseen.replace(linear=-1, affine=(-1, 0, 0, -1, 0, 0))
    if alike := sorted(used & NEUTRAL.keys()):
        neutral = {f"{name}_{each}": value for name in alike for each, value in NEUTRAL[name].items()}
        if "perspective" in alike:
            neutral["perspective_dist"] = numbers.get("perspective_dist", 0)
        return unseen.replace(**dict.fromkeys(alike, 1 / len(alike)), **neutral)
    if alike := sorted(used & SWAPPING):
        return unseen.replace(**dict.fromkeys(alike, 1 / len(alike)), affine=(0, -1, -1, 0, 0, 0))
    return unseen.replace(linear=1)
