"""Which vertex may follow which."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

Array = NDArray[Any]
Rule = Literal["free", "no-repeat", "no-next", "no-neighbor", "no-opposite", "no-neighbor-after-repeat"]

MOST_WITH_TWO_STEPS = 32  # vertices, under a rule that looks at the last two


def chances(
    weights: Array,
    rule: Rule,
    forbid: Sequence[int],
    forbid_before: Sequence[int],
    transitions: Sequence[Sequence[float]] | None,
) -> Array:
    """Unnormalised chances of the next vertex, with one row for each history that matters.

    Past MOST_WITH_TWO_STEPS vertices, which only a tween reaches, what the rule says of the last two lapses.
    """
    count = len(weights)
    one_step = weights * _allowed(count, [*_offsets_forbidden_by(rule, count), *forbid])  # [last, next]
    if transitions is not None:
        one_step = one_step * np.array(transitions)

    if _looks_two_back(rule, forbid_before) and count <= MOST_WITH_TWO_STEPS:
        return _two_steps(one_step, rule, forbid_before).reshape(-1, count)
    last_matters = (one_step != one_step[0]).any()
    return np.asarray(one_step if last_matters else one_step[:1])


def _looks_two_back(rule: Rule, forbid_before: Sequence[int]) -> bool:
    return bool(forbid_before) or rule == "no-neighbor-after-repeat"


def _offsets_forbidden_by(rule: Rule, count: int) -> list[int]:
    """Those that a named rule forbids from the last vertex, whatever came before it."""
    offsets = {
        "no-repeat": [0],
        "no-next": [1],
        "no-neighbor": [1, -1],
        "no-opposite": [count // 2, -(count // 2)],
    }
    return offsets.get(rule, [])


def _allowed(count: int, forbidden: Sequence[int]) -> Array:
    """[from, to]: whether the offset between two vertices is none of the forbidden ones."""
    vertices = np.arange(count)
    offsets = (vertices - vertices[:, None]) % count
    return ~np.isin(offsets, [offset % count for offset in forbidden])


def _two_steps(one_step: Array, rule: Rule, forbid_before: Sequence[int]) -> Array:
    """Chances as [before last, last, next]."""
    count = len(one_step)
    two_steps = one_step * _allowed(count, forbid_before)[:, None]
    if rule == "no-neighbor-after-repeat":
        repeats = np.diag_indices(count)
        two_steps[repeats] *= _allowed(count, [1, -1])
    # A pair that cannot occur needs no move of its own, but a game's first step may stand on one.
    can_occur = (one_step > 0)[..., None]
    has_move = two_steps.any(axis=2, keepdims=True)
    return np.where(can_occur | has_move, two_steps, one_step)


def refuse_too_many_vertices(count: int, rule: Rule, forbid_before: Sequence[int]) -> None:
    if _looks_two_back(rule, forbid_before) and count > MOST_WITH_TWO_STEPS:
        raise fh.FiddleheadError(f"a rule about the last two vertices has a limit of {MOST_WITH_TWO_STEPS} vertices")


def refuse_dead_ends(rows: Array) -> None:
    """Raise an error that names the first history with no legal move, if there is one."""
    dead_ends = np.flatnonzero(~rows.any(axis=1))
    if not len(dead_ends):
        return
    state, count = dead_ends[0], rows.shape[1]
    history = f"vertex {state}" if len(rows) <= count else f"vertices {state // count} and {state % count}"
    raise fh.FiddleheadError(f"the rule leaves no legal move after {history}; forbid less, or add vertices")
