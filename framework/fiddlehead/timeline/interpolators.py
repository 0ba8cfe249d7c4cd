"""Interpolators: the ways in which a value can get from what it was to what it becomes."""

import bisect
import dataclasses
import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np

from fiddlehead.errors import FiddleheadError, describe
from fiddlehead.generator.generator import Generator
from fiddlehead.palette import Palette
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter
from fiddlehead.timeline.now import asking

ROUNDING = 1e-9  # a user's function may miss the end of a range, and a path its waypoint, by this much


class Interpolator:
    def value(self, before: Any, fraction: float) -> Any:
        """The value at an eased fraction of the way, or NotImplemented to keep the value before."""
        raise NotImplementedError

    def given(self) -> Sequence[Any]:
        """The values that the user gave for it."""
        return ()


@dataclasses.dataclass(frozen=True, eq=False)
class Towards(Interpolator):
    """Straight to a target."""

    parameter: Parameter
    target: Any

    def value(self, before: Any, fraction: float) -> Any:
        return self.parameter.mix(before, self.target, fraction)

    def given(self) -> Sequence[Any]:
        return (self.target,)


class Key(Towards):
    """To a keyframe."""


class Through(Interpolator):
    """Through waypoints. Each leg takes equal time or, with `even_speed`, time in proportion to its length."""

    def __init__(self, parameter: Parameter, stops: Sequence[Any], even_speed: bool) -> None:
        self.parameter, self.stops = parameter, stops
        lengths = self._leg_lengths() if even_speed else np.ones(len(stops) - 1)
        self.arrivals: list[float] = (np.append(0, np.cumsum(lengths)) / (lengths.sum() or 1)).tolist()

    def _leg_lengths(self) -> Any:
        try:
            points = np.array(self.stops, complex).reshape(len(self.stops), -1)
        except (TypeError, ValueError):
            raise FiddleheadError(
                f'pace="speed" needs numbers or points, and {self.parameter.name} is neither'
            ) from None
        return np.linalg.norm(np.diff(points, axis=0), axis=1)

    def value(self, before: Any, fraction: float) -> Any:
        leg = min(max(bisect.bisect(self.arrivals, fraction) - 1, 0), len(self.stops) - 2)
        span = self.arrivals[leg + 1] - self.arrivals[leg]
        part = (fraction - self.arrivals[leg]) / span if span else 1.0
        if abs(part - round(part)) < ROUNDING:
            part = round(part)
        value = self.parameter.mix(self.stops[leg], self.stops[leg + 1], part)
        return self.stops[leg] if value is NotImplemented else value

    def given(self) -> Sequence[Any]:
        return self.stops


class Computed(Interpolator):
    """Wherever a user's function of the fraction leads. `origin` says whose it is and where it was given."""

    TAKES = "the fraction of the way, from 0 to 1"

    def __init__(self, parameter: Parameter, function: Callable[[float], Any], origin: str, start: float) -> None:
        self.parameter, self.origin, self._function = parameter, origin, function
        kinds = typed.alternatives(parameter.annotation)
        self._whole = int in kinds and float not in kinds
        if not _takes_one_value(function):
            raise FiddleheadError(f"{origin} must take one value, {self.TAKES}; write {parameter.name}=lambda t: …")
        # So that a mistake shows at the line that made it.
        self._first = asking(self, start, origin, lambda: self.value(None, 0.0))

    def value(self, before: Any, fraction: float) -> Any:
        try:
            value = self._function(fraction)
        except Exception as error:  # a mistake in the script, which is bad input
            raise FiddleheadError(describe(error)) from error
        if isinstance(value, np.generic | np.ndarray) and not value.ndim:
            value = value.item()
        if isinstance(value, float) and math.isfinite(value):
            if self._whole:
                value = round(value)
            elif math.isclose(nearest := self.parameter.clamp(value), value, abs_tol=ROUNDING):
                value = nearest
        try:
            return self.parameter.read(value)
        except FiddleheadError as error:
            raise FiddleheadError(f"{self.origin}, at {fraction:g}: {error}") from None

    def given(self) -> Sequence[Any]:
        return (self._first,)


class Drive(Computed):
    """The same for a function of seconds, which has the value throughout."""

    TAKES = "the time in seconds"


def _takes_one_value(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(0.0)
    except TypeError:
        return False
    except ValueError:  # a function written in C may have no signature to read
        pass
    return True


@dataclasses.dataclass(frozen=True)
class Cycle(Interpolator):
    """A palette, slid along by a number of turns."""

    turns: float

    def value(self, before: Palette, fraction: float) -> Palette:
        if fraction != 1:
            return Palette(before, shift=before.shift + self.turns * fraction)
        # Whole turns are dropped once they are done, or the next tween would wind them back.
        return Palette(before, shift=math.remainder(before.shift + math.remainder(self.turns, 1), 1))


MorphBy = Literal["outline", "points"]


class Grow(Interpolator):
    """From no iterations (0) to all of them (1)."""

    def value(self, before: float, fraction: float) -> float:
        return min(1.0, max(0.0, fraction))


@dataclasses.dataclass(frozen=True)
class Run(Interpolator):
    """A count of steps, raised by so many."""

    steps: int

    def value(self, before: float, fraction: float) -> float:
        return before + self.steps * min(1.0, max(0.0, fraction))


@dataclasses.dataclass(frozen=True, eq=False)
class Morph(Interpolator):
    """To another generator. With `fit`, it takes the old one's place and size."""

    target: Generator
    fit: bool
    by: MorphBy | None = None

    def value(self, before: Generator, fraction: float) -> Generator:
        return self.target if fraction >= 1 else before


@dataclasses.dataclass(frozen=True, eq=False)
class Replace(Interpolator):
    """Keeps the value until the end, and then replaces it: what a morph does to each parameter."""

    replacement: Any

    def value(self, before: Any, fraction: float) -> Any:
        return self.replacement if fraction >= 1 else before
