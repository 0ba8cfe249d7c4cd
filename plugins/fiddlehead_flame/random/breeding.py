"""Mutants of a flame, and children of two. Several are made for each that is asked for, and the dull are passed over.

A recipe may store only a child's number, so what these make must never change.
"""

import functools
from collections.abc import Callable

from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome, symmetries
from fiddlehead_flame.maps import MOST_MAPS, Map
from fiddlehead_flame.morph import interpolation
from fiddlehead_flame.random import invention, judging, mutation
from fiddlehead_flame.random.families import Dice
from fiddlehead_flame.random.invention import Design
from fiddlehead_flame.random.judging import Thumbnail, View

MOST_TRIES, CHILDREN = 12, 8
EMBOLDENING = 1.15  # of the amount, after a try that changed too little
GOOD_ENOUGH = 0.8  # of the parent's interest
LEAST_CHANGE, MOST_CHANGE = 1.0, 3.0  # the difference from the parent, over the amount
FOG = 0.25  # a mutant that lights this much more of the view would be washed out by its parent's exposure
UNLIKE = 0.6  # a difference that is enough for any amount
DISTINCT = 0.25  # a child's difference from each parent, under which it counts for less


def _picture(genome: Genome, view: View | None) -> Thumbnail:
    """With no view, all of it."""
    sample = judging.sample_of(genome)
    box = sample.bounds
    return judging.thumbnail(sample, view or View(complex(*box.center), max(box.height, box.width * 9 / 16, 1e-6)))


def _size(genome: Genome) -> float:
    box = judging.sample_of(genome).bounds
    return max(box.width, box.height, 1e-6)


@functools.lru_cache(maxsize=64)
def mutated(genome: Genome, view: View | None, amount: float, seed: int) -> Genome:
    """It is judged in its parent's view. Where there is none, it keeps its parent's size, and so its brightness."""
    dice, parent, best, best_fitness = Dice.of(seed), _picture(genome, view), genome, -1.0
    wanted = max(GOOD_ENOUGH * judging.interest(parent), 1e-6)
    reach, least_change = amount, min(LEAST_CHANGE, UNLIKE / amount)
    for _ in range(MOST_TRIES):
        mutant = mutation.mutant(dice, genome, reach)
        picture = _picture(mutant, view)
        change = max(judging.difference(parent, picture) / amount, 1e-6)
        fitness = min(judging.interest(picture) / wanted, 1) ** 2 * min(change / least_change, MOST_CHANGE / change, 1)
        fitness *= min((parent.lit + FOG) / max(picture.lit, FOG), 1) ** 4
        if fitness > best_fitness:
            best, best_fitness = mutant, fitness
        if fitness >= 1:
            break
        reach *= EMBOLDENING if change < least_change else 1
    if view is None:
        sizing = affines.similarity(float(f"{_size(genome) / _size(best):.3g}"))
        return best.followed_by(sizing)
    return best


def _shares(genome: Genome, total: float) -> list[Map]:
    """Its maps, with weights that add up to the total, and with no rules on which follows which."""
    whole = sum(each.weight for each in genome.maps) or 1
    return [each.replace(weight=round(total * each.weight / whole, 6), chaos=()) for each in genome.maps]


def _union(dice: Dice, first: Genome, second: Genome) -> list[Map]:
    share = dice.between(0.03, 0.2)
    return _shares(first, 1 - share) + _shares(second, share)


def _graft(dice: Dice, first: Genome, second: Genome) -> list[Map]:
    """Some of one's maps, in the places of the other's."""
    maps, donors = _shares(first, 1), _shares(second, 1)
    for _ in range(1 + len(maps) // 4):
        index, donor = dice.pick(range(len(maps))), dice.pick(donors)
        maps[index] = donor.replace(
            weight=maps[index].weight, color=maps[index].color, color_speed=maps[index].color_speed
        )
    return maps


def _adoption(dice: Dice, first: Genome, second: Genome) -> list[Map]:
    return [*_shares(first, 1), dice.pick(_shares(second, 1)).replace(weight=dice.between(0.05, 0.3))]


def _blend(dice: Dice, first: Genome, second: Genome) -> list[Map]:
    first, second = first._replace(symmetry=1), second._replace(symmetry=1)
    return list(map(judging.rounded, interpolation.mixed_genome(first, second, dice.between(0.1, 0.45)).maps))


_CROSSINGS: tuple[Callable[[Dice, Genome, Genome], list[Map]], ...] = (_union, _graft, _graft, _adoption, _blend)


@functools.lru_cache(maxsize=64)
def crossed(first: Genome, second: Genome, seed: int) -> Design:
    """It takes after one of them, and has a view and an exposure of its own."""
    dice = Dice.of(seed)
    main, other = dice.pick([(first, second), (second, first)])
    crossings = dice.pick(_CROSSINGS), dice.pick(_CROSSINGS)

    def child() -> invention.Framed:
        maps = dice.pick(crossings)(dice, main, other)[: MOST_MAPS // len(symmetries(main.symmetry))]
        maps = maps if any(each.weight for each in maps) else [each.replace(weight=1) for each in maps]
        return invention.framed(Genome(tuple(maps), dice.pick([main, main, other]).final, main.symmetry), (0,))

    def fitness(each: invention.Framed) -> float:
        picture = _picture(each.genome, each.view)
        nearest = min(judging.difference(picture, _picture(parent, each.view)) for parent in (first, second))
        return each.interest * min(nearest / DISTINCT, 1)

    genome, view, _ = invention.framed(max([child() for _ in range(CHILDREN)], key=fitness).genome)
    return invention.exposed(genome, view)
