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
    """Unnormalised chances of the next vertex, with one row for each history that matters."""
    count = len(weights)
    offset = (np.arange(count) - np.arange(count)[:, None]) % count  # [from, to]

    def allowed(offsets: Sequence[int]) -> Array:
        return ~np.isin(offset, [step % count for step in offsets])

    named = {
        "no-repeat": [0],
        "no-next": [1],
        "no-neighbor": [1, -1],
        "no-opposite": [count // 2, -(count // 2)],
    }
    one_step = (
        weights * allowed([*named.get(rule, []), *forbid]) * (1 if transitions is None else np.array(transitions))
    )
    if not forbid_before and rule != "no-neighbor-after-repeat":
        return np.asarray(one_step[:1] if (one_step == one_step[0]).all() else one_step)
    if count > MOST_WITH_TWO_STEPS:
        raise fh.FiddleheadError(f"a rule about the last two vertices has a limit of {MOST_WITH_TWO_STEPS} vertices")
    two_steps = one_step * allowed(forbid_before)[:, None]  # [before last, last, next]
    if rule == "no-neighbor-after-repeat":
        two_steps[np.diag_indices(count)] *= allowed([1, -1])
    # A pair that cannot occur needs no move of its own, but a game's first step may stand on one.
    two_steps = np.where((one_step > 0)[..., None] | two_steps.any(2, keepdims=True), two_steps, one_step)
    return np.asarray(two_steps.reshape(-1, count))


def refuse_dead_ends(rows: Array) -> None:
    count = rows.shape[1]
    for state in np.flatnonzero(~rows.any(1)):
        history = f"vertex {state}" if len(rows) <= count else f"vertices {state // count} and {state % count}"
        raise fh.FiddleheadError(f"the rule leaves no legal move after {history}; forbid less, or add vertices")
