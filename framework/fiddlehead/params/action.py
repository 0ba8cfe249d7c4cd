"""What a generator offers as a button in the preview."""

from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_LABEL = "__fiddlehead_action__"  # among a method's attributes


def action(label: str) -> Callable[[F], F]:
    """Make a generator's method a button in the preview.

    It is given the view, as an `fh.Location` in the generator's own coordinates, and the frame's width over its
    height. It returns a location to go to, a dict of parameters to hold, a list of such dicts to choose from by
    their pictures, or None.

    >>> class Disc(fh.Generator):
    ...     radius: float = fh.param(1)
    ...     @fh.action("Fill the view")
    ...     def fill(self, view, aspect):
    ...         return {"radius": view.height / 2}
    """

    def mark(method: F) -> F:
        setattr(method, _LABEL, str(label))
        return method

    return mark


def actions_of(kind: type) -> dict[str, str]:
    """The name of each method that is an action, by its label."""
    members = {name: value for base in reversed(kind.__mro__) for name, value in vars(base).items()}
    return {
        getattr(value, _LABEL): name for name, value in members.items() if callable(value) and hasattr(value, _LABEL)
    }
