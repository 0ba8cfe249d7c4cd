"""The preview's controls for each map's numbers and variations."""

import functools
from collections.abc import Callable, Collection, Iterator
from typing import Any

import fiddlehead as fh
from fiddlehead_flame import variations
from fiddlehead_flame.genome import NEUTRAL_FINAL, Genome
from fiddlehead_flame.maps import NUMBERS, Map, formulas, without
from fiddlehead_flame.random import wild
from fiddlehead_flame.random.families import Dice

ADDED_WEIGHT = 0.2


def controls(genome: Genome, others: dict[str, Any]) -> Iterator[fh.Control]:
    """An edit gives the whole genome, since a random flame has none written out; and any other such values."""

    def with_map(index: int, map_: Map) -> dict[str, Any]:
        return others | genome.with_map(index, map_)._asdict()

    addable = variations.offered_names()
    for index, each in enumerate(genome.maps):
        yield from _map_controls(each, f"Map {index + 1}", NUMBERS, addable, functools.partial(with_map, index))
    final = genome.final or NEUTRAL_FINAL
    yield from _map_controls(
        final, "Final map", (), addable, lambda map_: others | genome._replace(final=map_)._asdict()
    )


def _map_controls(
    map_: Map, group: str, numbers: Collection[str], addable: list[str], changed: Callable[[Map], dict[str, Any]]
) -> Iterator[fh.Control]:
    def slider(name: str, value: float, least: float | None = None, most: float | None = None) -> fh.Control:
        return fh.Control(name, value, lambda new: changed(map_.replace(**{name: new})), group, least, most)

    def added(name: str) -> dict[str, Any]:
        """Many do nothing at their parameters' defaults."""
        given = wild.bend(Dice(0), name, ADDED_WEIGHT) if name in wild.BENDS else {name: ADDED_WEIGHT}
        return changed(map_.replace(**given))

    used = formulas(map_)
    yield from (slider(name, getattr(map_, name) or 0, 0, None if name == "weight" else 1) for name in numbers)
    for name, formula in used.items():
        yield from (slider(each, map_.variations[each]) for each in (name, *variations.parameters(name, formula)))
    yield fh.Control("add", None, added, group, choices=[name for name in addable if name not in used])
    yield fh.Control("remove", None, lambda name: changed(without(map_, [name])), group, choices=list(used))
