"""A flame's genome as arrays, for the walk."""

from typing import Any, NamedTuple

import numpy as np

from fiddlehead_flame import affines, variations
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import Map, chaos_of, formulas, uses
from fiddlehead_flame.render import loops

Array = np.ndarray[Any, np.dtype[Any]]

GUIDES = 1024  # equal parts of the range of a random number, for each of which the search for its map has a start
BEFORE_SUM, IN_SUM, AFTER_SUM = range(len(variations.STAGES))
NEARLY_0 = 1e-100  # a colour that sank towards 0 would reach the least floats, with which some processors are slow


class Tables(NamedTuple):
    """The maps are in flam3's plane, and the final one comes last. Each has a run of terms, which are variations."""

    coefs: Array
    posts: Array
    colors: Array
    color_speeds: Array
    first_terms: Array
    stages: Array  # of each term
    kept: Array  # how much of the point is left beside a term's result, before the sum or after it
    loops: Array  # each term's address
    terms: Array
    chaos_rows: Array  # which row of the next two holds after each map, and at the start
    thresholds: Array  # the running totals of the maps' chances
    guides: Array
    final_chance: float


class Term(NamedTuple):
    loop: int
    numbers: Array
    stage: int
    kept: float


def tables_of(genome: Genome) -> Tables:
    maps = [*genome.maps, genome.final or Map(linear=0)]
    runs = [_terms(each) for each in maps]
    terms = [term for run in runs for term in run]
    chaos_rows, thresholds = _thresholds(genome.maps)
    starts = np.arange(GUIDES) / GUIDES
    return Tables(
        coefs=np.array([affines.coefs(each.affine) for each in maps]),
        posts=np.array([affines.coefs(each.post) for each in maps]),
        colors=np.array([each.color or NEARLY_0 for each in maps]),
        color_speeds=np.array([each.color_speed for each in maps]),
        first_terms=np.cumsum([0, *map(len, runs)]),
        stages=np.array([each.stage for each in terms], np.int64),
        kept=np.array([each.kept for each in terms], np.float64),
        loops=np.array([each.loop for each in terms], np.int64),
        terms=np.array([each.numbers for each in terms]).reshape(-1, loops.TERM_LENGTH),
        chaos_rows=chaos_rows,
        thresholds=thresholds,
        guides=np.array([np.searchsorted(row, starts, "right") for row in thresholds], np.uint16),
        final_chance=genome.final.opacity if genome.final else 0.0,
    )


def compile_variations(genome: Genome) -> None:
    """Those of weight 0 too, so that a change of numbers never compiles."""
    for map_ in (*genome.maps, *filter(None, [genome.final])):
        for formula in formulas(map_).values():
            loops.address_of(formula)


def _terms(map_: Map) -> list[Term]:
    numbers, coefs, terms = map_.variations, affines.coefs(map_.affine), []
    for name, use in uses(map_).items():
        formula, share = use.formula, numbers.get(name + variations.SHARE, 1.0)
        if not numbers[name] * share:
            continue
        signature, given = (
            variations.signature(formula),
            dict(zip(variations.GIVEN, (numbers[name], *coefs), strict=True)),
        )
        arguments = [
            *(given[each] for each in signature.given),
            *(numbers[f"{name}_{each}"] for each in signature.defaults),
        ]
        term, first_use = np.zeros(loops.TERM_LENGTH), variations.first_use(name)
        term[: 1 + len(arguments)] = numbers[name] * share, *arguments
        term.view(np.int64)[-1] = 0 if name == first_use == formula.__name__ else loops.salt_of(name)
        kept = 1 - share if use.replaces else 1.0
        terms.append(Term(loops.address_of(formula), term, variations.STAGES.index(use.stage), kept))
    return sorted(terms, key=lambda each: each.stage)


def _thresholds(maps: tuple[Map, ...]) -> tuple[Array, Array]:
    weights = np.array([each.weight for each in maps])
    weights = weights if weights.any() else np.ones(len(maps))  # a tween may pass through there
    distinct: dict[tuple[float, ...], int] = {}
    factors = [*(chaos_of(each, len(maps)) for each in maps), (1.0,) * len(maps)]
    chaos_rows = np.array([distinct.setdefault(each, len(distinct)) for each in factors], np.uint16)
    chances = np.array(list(distinct)) * weights
    chances[~chances.any(axis=1)] = weights  # a map after which none may come
    totals = np.cumsum(chances, axis=1)
    return chaos_rows, totals / totals[:, -1:]
