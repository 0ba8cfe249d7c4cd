"""A control in the preview for a part of a parameter's value."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple


class Control(NamedTuple):
    """A slider for one number within a parameter; or, given `choices`, a menu. `fh.param(controls=…)` offers them.

    `changed` is given the new number or the choice, and returns the parameters that change.

    >>> def sides(box):
    ...     width, height = box.size
    ...     return [fh.Control("width", width, lambda new: {"size": (new, height)}, least=0)]
    >>> class Crate(fh.Generator):
    ...     size: tuple[float, float] = fh.param((2, 1), controls=sides)
    """

    label: str
    value: float | str | None
    changed: Callable[[Any], Mapping[str, Any]]
    group: str = ""  # a heading, under which its controls fold away
    least: float | None = None
    most: float | None = None
    choices: Sequence[str] = ()
