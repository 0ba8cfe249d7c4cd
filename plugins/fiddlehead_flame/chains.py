"""A map's pre_ and post_ forms. Each acts on what the last one gave, so they have an order, as a sum does not."""

import graphlib
import itertools
from collections.abc import Mapping

from fiddlehead_flame import variations
from fiddlehead_flame.variations import POST, SHARE, Use


def in_order(numbers: Mapping[str, float], used: Mapping[str, Use]) -> list[str]:
    """A map's names as it stores them: sorted, and then its forms in the order of `used`, with their parameters."""
    chained = sorted(_chained(used), key=lambda name: used[name].stage == POST)
    if all(variations.first_use(name) in variations.NAMES for name in chained):  # uses of pre_blur, which commute
        return sorted(numbers)
    places = {
        each: place
        for place, name in enumerate(chained, 1)
        for each in (name, name + SHARE, *variations.parameters(name, used[name].formula))
    }
    return sorted(numbers, key=lambda name: (places.get(name, 0), name))


def common_order(first: Mapping[str, Use], second: Mapping[str, Use]) -> list[str]:
    """The forms of two maps in an order that agrees with both. It is empty if none does."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter(
        dict.fromkeys(_chained({**first, **second}), ())
    )
    for used in (first, second):
        for earlier, later in itertools.pairwise(_chained(used)):
            sorter.add(later, earlier)
    try:
        return list(sorter.static_order())
    except graphlib.CycleError:
        return []


def with_shares(own: Mapping[str, float], other: Mapping[str, float], used: Mapping[str, Use]) -> dict[str, float]:
    """One map's numbers, to be mixed with another's.

    As its weight fell, a form that replaces the point would shrink it to nothing, and at 0 the point would jump back.
    So a form that only the other map has keeps its weight, and has no share.
    """
    numbers = dict(own)
    for name in (name for name, use in used.items() if use.replaces):
        if other.get(name) and not own.get(name):
            numbers |= {name: other[name], name + SHARE: 0.0}
        numbers.setdefault(name + SHARE, 1.0)
    return numbers


def _chained(used: Mapping[str, Use]) -> list[str]:
    return [name for name, use in used.items() if use.stage]
