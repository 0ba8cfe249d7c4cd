"""A parameter, declared once for validation, animation, help, sliders and recipes."""

import dataclasses
import enum
import functools
import math
import typing
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Literal

from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.maths.geometry import Box
from fiddlehead.params import auto, reading, typed
from fiddlehead.params.control import Control
from fiddlehead.params.handle import Handle
from fiddlehead.plugin.hookspecs import kind_of

REQUIRED: Any = ...

# For the preview. Each function is given the generator.
Applies = bool | Callable[[Any], object]
Handles = bool | Callable[[Any, Box], Iterable[Handle]]
Backdrop = Callable[[Any], Any]
Controls = Callable[[Any], Iterable[Control]]
PREVIEW_OPTIONS = ("applies", "handles", "backdrop", "controls")


@dataclasses.dataclass(frozen=True, eq=False)
class Parameter:
    declared: Any = REQUIRED
    doc: str = ""
    gt: float | None = None
    ge: float | Fraction | None = None
    lt: float | None = None
    le: float | None = None
    tween: Literal["linear", "geometric", "switch"] = "linear"
    formerly: Any = REQUIRED
    applies: Applies | None = None
    handles: Handles | None = None
    backdrop: Backdrop | None = None
    controls: Controls | None = None
    name: str = ""
    annotation: Any = Any
    own_choices: tuple[Any, ...] = ()
    keyword_only: bool = False

    def bound(self, name: str, annotation: Any) -> "Parameter":
        """This declaration, with the name and type that it has in a class."""
        choices: list[Any] = []
        for member in typed.alternatives(annotation):
            if typing.get_origin(member) is Literal:
                choices += typing.get_args(member)
            elif isinstance(member, enum.EnumType):
                choices += [choice.value for choice in member]  # type: ignore[var-annotated]
        return dataclasses.replace(self, name=name, annotation=annotation, own_choices=tuple(choices))

    @property
    def choices(self) -> tuple[Any, ...]:
        """Its own, then those that plugins offer."""
        kinds = [each for each in typed.alternatives(self.annotation) if kind_of(each) == "choices"]
        offered = (name for kind in kinds for name in kind.__fiddlehead_names__())
        return (*self.own_choices, *(name for name in offered if name not in self.own_choices))

    @functools.cached_property
    def default(self) -> Any:
        # Read at first use: a default may name a palette, and plugins are still loading when classes are made.
        if self.declared is REQUIRED:
            raise FiddleheadError(f"{self.name} must be given")
        return self.read(self.declared)

    def read(self, value: Any) -> Any:
        """The value as this parameter's type, within its range."""
        if isinstance(self.declared, auto.Auto):
            if isinstance(value, auto.Auto):
                return value
            if isinstance(value, str) and value.strip().lower() == auto.WORD:
                return self.declared
        try:
            result = reading.read(self.annotation, value)
        except FiddleheadError as error:
            if isinstance(value, str) and self.choices and value.partition("(")[0] not in self.choices:
                raise unknown(self.name, value, map(str, self.choices)) from None
            raise FiddleheadError(f"{self.name}: {error}") from None
        if self.clamp(result) is not result:
            raise FiddleheadError(f"{self.name}={shown(result)} must be {self.range}")
        return result

    @property
    def range(self) -> str:
        limits: dict[str, Any] = {"above": self.gt, "at least": self.ge, "below": self.lt, "at most": self.le}
        return " and ".join(
            f"{words} {f'{limit:,.0f}' if 1000 <= abs(limit) < 1e15 else f'{limit:g}'}"
            for words, limit in limits.items()
            if limit is not None
        )

    def extremes(self, whole: bool = False) -> tuple[Any, Any]:
        """The lowest and the highest value allowed."""
        low = self.ge if self.gt is None else self.gt + (1 if whole else 1e-9 * max(1e-3, abs(self.gt)))
        high = self.le if self.lt is None else self.lt - (1 if whole else 1e-9 * max(1e-3, abs(self.lt)))
        return -math.inf if low is None else low, math.inf if high is None else high

    def clamp(self, value: Any) -> Any:
        """The nearest value in range; the same object if it is in range. A range holds for a list's items."""
        if type(value) is tuple and self.range:
            items = tuple(map(self.clamp, value))
            return value if items == value else items
        if not typed.is_number(value) or isinstance(value, complex):
            return value
        if (self.gt is not None and value <= self.gt) or (self.ge is not None and value < self.ge):
            return type(value)(self.extremes(isinstance(value, int))[0])
        if (self.lt is not None and value >= self.lt) or (self.le is not None and value > self.le):
            return type(value)(self.extremes(isinstance(value, int))[1])
        return value

    def mix(self, first: Any, second: Any, fraction: float) -> Any:
        """The value part of the way, kept in range; NotImplemented for one that can only switch."""
        if fraction in (0, 1) or first is second:
            return second if fraction else first
        if self.tween == "switch":
            return first if first == second else NotImplemented
        return self.clamp(typed.mix(first, second, fraction, self.tween == "geometric"))

    def describe(self) -> dict[str, Any]:
        """The declaration in JSON's types."""
        facts = {"name": self.name, "type": typed.type_name(self.annotation), "doc": self.doc}
        if self.declared is not REQUIRED:
            simple = isinstance(self.declared, str)
            facts["default"] = self.declared if simple else typed.shown_as(self.declared)
        extras = {key: getattr(self, key) for key in ("gt", "ge", "lt", "le") if getattr(self, key) is not None}
        return facts | extras | ({"choices": list(self.choices)} if self.choices else {}) | {"tween": self.tween}


def param(
    default: Any = REQUIRED,
    *,
    doc: str = "",
    gt: float | None = None,
    ge: float | Fraction | None = None,
    lt: float | None = None,
    le: float | None = None,
    tween: Literal["linear", "geometric", "switch"] = "linear",
    formerly: Any = REQUIRED,
    applies: Applies | None = None,
    handles: Handles | None = None,
    backdrop: Backdrop | None = None,
    controls: Controls | None = None,
) -> Any:
    """Declare a generator's parameter, with its range (gt, ge, lt, le) and a line of help.

    `tween` says how it moves between two values: by equal steps, by equal factors, or at once at the end.
    `formerly` is its value in recipes that were made before it existed, if the default would change them.

    The last four are for the preview; given with no default, they add to a parameter that is inherited.
    `applies(generator)` says whether to show its control. `handles(generator, bounds)` gives `fh.Handle`s to drag,
    and `handles=True` does so for a point or a list of them. `backdrop(generator)` is drawn on a complex number's pad.
    `controls(generator)` gives `fh.Control`s for parts of its value.

    >>> class Ring(fh.Generator):
    ...     radius: float = fh.param(1, gt=0, doc="Distance from the centre.")
    >>> Ring(radius="1/2").radius
    0.5
    """
    if tween not in ("linear", "geometric", "switch"):
        raise unknown("tween", tween, ["linear", "geometric", "switch"])
    return Parameter(default, doc, gt, ge, lt, le, tween, formerly, applies, handles, backdrop, controls)
