"""Random changes to a genome. A recipe may store only a child's number, so what these make must never change."""

import cmath
import math
from collections.abc import Callable

from fiddlehead_flame import affines, variations
from fiddlehead_flame.genome import NEUTRAL_FINAL, Genome, symmetries
from fiddlehead_flame.maps import MOST_MAPS, Map, chaos_of, formulas, without
from fiddlehead_flame.random import wild
from fiddlehead_flame.random.families import Dice

PLACES = 4
# How far a map may move at an amount of 1: in radians, in the logarithm of its scale, and across.
TURN, GROWTH, SHIFT = 1.6, 0.5, 1.0
STEADYING = 0.9  # a map that is nearly always chosen moves this much less, since its changes add up
CHANGES = 3  # of kind, at an amount of 1; there is about one at any amount

Change = Callable[[Dice, Genome, float], Genome]


def mutant(dice: Dice, genome: Genome, amount: float) -> Genome:
    total = sum(each.weight for each in genome.maps) or 1
    reaches = (amount * (1 - STEADYING * each.weight / total) for each in genome.maps)
    genome = genome._replace(maps=tuple(_nudged(dice, *each) for each in zip(genome.maps, reaches, strict=True)))
    for _ in range(int(dice.between(0.5, 1.2) + CHANGES * amount)):
        genome = dice.pick(_CHANGES)(dice, genome, amount)
    return genome


def _nudged(dice: Dice, map_: Map, reach: float) -> Map:
    """One that does not spin is likely to make a symmetry or a tiling, which any change would break."""
    if not map_.animate and not map_.motion and reach < 0.5:
        return map_
    x, y, shift = affines.columns(map_.affine)
    factor = cmath.exp(reach * complex(GROWTH * dice.between(-1, 1), TURN * dice.between(-1, 1)))
    shift += reach * SHIFT * complex(dice.between(-1, 1), dice.between(-1, 1))
    return map_.replace(affine=[round(each, PLACES) for each in affines.from_columns(factor * x, factor * y, shift)])


def _on_one_map(change: Callable[[Dice, Map, float], Map]) -> Change:
    def changed(dice: Dice, genome: Genome, amount: float) -> Genome:
        index = dice.pick(range(len(genome.maps)))
        return genome.with_map(index, change(dice, genome.maps[index], amount))

    return changed


@_on_one_map
def _add_variation(dice: Dice, map_: Map, amount: float) -> Map:
    name = dice.pick([each for each in wild.BENDS if each not in map_.variations] or ["swirl"])
    return map_.replace(**wild.bend(dice, name, round(amount * dice.between(0.2, 1), PLACES)))


@_on_one_map
def _swap_variation(dice: Dice, map_: Map, amount: float) -> Map:
    numbers = map_.variations
    old, new = max(sorted(formulas(map_)), key=lambda name: abs(numbers[name])), dice.pick(list(wild.BENDS))
    return without(map_.replace(**wild.bend(dice, new, numbers[old] or 1)), {old} - {new})


@_on_one_map
def _change_parameters(dice: Dice, map_: Map, amount: float) -> Map:
    """A whole number above 1 is likely to count something, and stays whole."""
    numbers, changed = map_.variations, {}
    for name, formula in sorted(formulas(map_).items()):
        changed[name] = round(numbers[name] * (1 + amount * dice.between(-1, 1)), PLACES)
        for each in variations.parameters(name, formula):
            if numbers[each].is_integer() and abs(numbers[each]) > 1:
                changed[each] = math.copysign(max(2, abs(numbers[each]) + dice.pick([-1, 1])), numbers[each])
            else:
                changed[each] = round(numbers[each] * (1 + amount * dice.between(-1, 1)), PLACES)
    return map_.replace(**changed)


@_on_one_map
def _recolor(dice: Dice, map_: Map, amount: float) -> Map:
    weight = round(map_.weight * math.exp(2 * amount * dice.between(-1, 1)), PLACES)
    return map_.replace(color=dice.between(0, 1), weight=weight or map_.weight)


def _add_map(dice: Dice, genome: Genome, amount: float) -> Genome:
    if (len(genome.maps) + 1) * len(symmetries(genome.symmetry)) > MOST_MAPS:
        return genome
    weight = round(sum(each.weight for each in genome.maps) * amount * dice.between(0.1, 0.5), PLACES)
    bent = Map(**dice.placing((0.4, 1), (0.3, 1)), **wild.bend(dice, dice.pick(list(wild.BENDS)), dice.between(0.3, 1)))
    new = dice.pick([bent, wild.ornament(dice, dice.between(0.1, 0.4), 1)])
    kept = (each.replace(chaos=each.chaos[: len(genome.maps)]) for each in genome.maps)
    return genome._replace(maps=(*kept, new.replace(weight=weight, color=dice.between(0, 1))))


def _drop_map(dice: Dice, genome: Genome, amount: float) -> Genome:
    count = len(genome.maps)
    dropped = dice.pick(range(count))
    kept = [index for index in range(count) if index != dropped]
    if count < 3 or not any(genome.maps[index].weight for index in kept):
        return genome
    maps = (genome.maps[index] for index in kept)
    return genome._replace(
        maps=tuple(
            each.replace(chaos=[chaos_of(each, count)[i] for i in kept]) if each.chaos else each for each in maps
        )
    )


def _bend_final(dice: Dice, genome: Genome, amount: float) -> Genome:
    final = genome.final or NEUTRAL_FINAL
    name = dice.pick([each for each in wild.LENSES if each not in final.variations] or ["swirl"])
    return genome._replace(
        final=_nudged(dice, final, amount).replace(**wild.bend(dice, name, round(amount / 2, PLACES)))
    )


_CHANGES: tuple[Change, ...] = (
    *(_add_variation, _add_variation, _swap_variation, _swap_variation, _change_parameters, _change_parameters),
    *(_recolor, _add_map, _add_map, _drop_map, _bend_final),
)
