"""Which region of one outline becomes which of another."""

import collections
import difflib
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Box

MOST_COMPARED = 32  # on each side; more are first halved by their places, which keeps the work nearly linear
SIZE_WEIGHT = 0.35  # of a factor of e in size, against the way from the middle to the edge


class Match(NamedTuple):
    """Two indices, of which one may be None."""

    old: int | None
    new: int | None
    copies_old: bool = False  # another match has that one too, and stands for it at the start
    copies_new: bool = False
    is_swap: bool = False  # it passes others on its way


def by_place(old: Sequence[Box], new: Sequence[Box], share: bool) -> list[Match]:
    """Those of like size and place within their wholes. Any that are left over `share` a partner, or have none."""
    if not old or not new:
        return [*(Match(index, None) for index in range(len(old))), *(Match(None, index) for index in range(len(new)))]
    return list(_halving(_features(old), _features(new), np.arange(len(old)), np.arange(len(new)), share))


def _features(boxes: Sequence[Box]) -> Array:
    """For each, its middle and the logarithm of its size, in a frame where all of them run from −1 to 1."""
    corners = np.array(boxes).reshape(-1, 2, 2)
    low, high = corners[:, 0].min(0), corners[:, 1].max(0)
    longer = (high - low).max() or 1
    places = (corners.sum(1) - low - high) / np.maximum(high - low, longer / 2)
    sizes = np.hypot(*(corners[:, 1] - corners[:, 0]).T) / longer
    return np.column_stack([places, SIZE_WEIGHT * np.log(sizes + 1e-9)])


def _halving(old: Array, new: Array, olds: Array, news: Array, share: bool) -> Iterator[Match]:
    if min(len(olds), len(news)) <= MOST_COMPARED:
        yield from _greedily(np.linalg.norm(old[olds, None] - new[None, news], axis=2), olds, news, share)
        return
    axis = int(np.argmax(np.ptp(old[olds, :2], axis=0) + np.ptp(new[news, :2], axis=0)))
    halves = (
        np.array_split(own[np.argsort(side[own, axis], kind="stable")], 2) for side, own in [(old, olds), (new, news)]
    )
    for old_half, new_half in zip(*halves, strict=True):
        yield from _halving(old, new, old_half, new_half, share)


def _greedily(costs: Array, olds: Array, news: Array, share: bool) -> Iterator[Match]:
    """The best pair first, and so on."""
    open_costs, left_old, left_new = costs.copy(), set(range(len(olds))), set(range(len(news)))
    for _ in range(min(costs.shape)):
        row, column = map(int, np.unravel_index(open_costs.argmin(), costs.shape))
        open_costs[row], open_costs[:, column] = np.inf, np.inf
        left_old.remove(row)
        left_new.remove(column)
        yield Match(int(olds[row]), int(news[column]))
    for row in sorted(left_old):
        yield Match(int(olds[row]), int(news[costs[row].argmin()]) if share else None, copies_new=share)
    for column in sorted(left_new):
        yield Match(int(olds[costs[:, column].argmin()]) if share else None, int(news[column]), copies_old=share)


def by_likeness(old: Sequence[object], new: Sequence[object]) -> list[Match]:
    """For glyphs, each given as a key. Like ones are paired, first in runs; then those between the same two runs."""
    edits = difflib.SequenceMatcher(None, old, new).get_opcodes()
    matches, spare = list[Match](), collections.defaultdict[object, collections.deque[int]](collections.deque)
    for edit, old_start, old_stop, new_start, new_stop in edits:
        if edit == "equal":
            matches += map(Match, range(old_start, old_stop), range(new_start, new_stop))
        else:
            for index in range(new_start, new_stop):
                spare[new[index]].append(index)
    changed = [index for edit, start, stop, *_ in edits if edit != "equal" for index in range(start, stop)]
    matches += [Match(index, spare[old[index]].popleft(), is_swap=True) for index in changed if spare[old[index]]]
    used_old, used_new = {match.old for match in matches}, {match.new for match in matches}
    for _, old_start, old_stop, new_start, new_stop in edits:
        olds = [index for index in range(old_start, old_stop) if index not in used_old]
        news = [index for index in range(new_start, new_stop) if index not in used_new]
        matches += itertools.starmap(Match, itertools.zip_longest(olds, news))
    return matches
