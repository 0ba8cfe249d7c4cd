"""The values that --sheet and --each step through: 'seed=1..12', 'ratio=0.3..0.6:4', 'palette=fern,ember', 'preset'."""

import itertools
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from fiddlehead import limits, values
from fiddlehead.batch import labels
from fiddlehead.errors import FiddleheadError
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter
from fiddlehead.scene.sketch import Range, assignment, range_in

USUAL_STEPS = 6  # in a range that names no count
MOST_COUNTED = 24  # whole numbers in a range, for a parameter that takes fractions too
TYPED_DIGITS = 10
ROUNDING_ERROR = 1e-14  # as a share of a number


class Variant(NamedTuple):
    """One value of one parameter. It is text, as it was typed, unless it is a step of a range."""

    name: str
    value: Any
    label: str


class Sweep(NamedTuple):
    """A flag that steps through values."""

    flag: str
    most: int
    counted: str  # what its limit is on

    def axes(self, words: Sequence[str], find: Callable[[str], Parameter]) -> list[list[Variant]]:
        """The variants that each word stands for. `find` gives the parameter of a name."""
        axes = [self._axis(word, find) for word in words]
        for first, second in itertools.combinations(axes, 2):
            if first[0].name == second[0].name:
                raise FiddleheadError(f"{self.flag} is given {first[0].name} twice")
        limits.check(math.prod(map(len, axes)), self.most, self.counted)
        return axes

    def _axis(self, word: str, find: Callable[[str], Parameter]) -> list[Variant]:
        name, text = assignment(word if "=" in word else f"{word}=")
        parameter = find(name)
        if parameter.annotation is not str and (ends := range_in(text)):
            return self._steps(parameter, ends)
        choices = ("false", "true") if parameter.annotation is bool else parameter.choices
        items = values.split(text) or [str(choice) for choice in choices]
        if not items:
            raise FiddleheadError(f"{self.flag} needs values, such as {name}=1..6 or {name}=1,2,5")
        return [Variant(name, item, item) for item in items]

    def _steps(self, parameter: Parameter, ends: Range) -> list[Variant]:
        name, (start, end) = parameter.name, ends
        if with_count := re.fullmatch(r"(.*):(\d+)", end, re.DOTALL):
            end, count = with_count[1], int(with_count[2])
        else:
            count = _usual_count(parameter, start, end)
        limits.check(count, self.most, self.counted)
        first, last = parameter.read(start), parameter.read(end)
        if is_either := parameter.annotation == int | float:  # its steps may fall between whole numbers
            first, last = float(first), float(last)
        fractions = np.linspace(0, 1, max(count, 2)).tolist()
        between = [typed.mix(first, last, fraction, parameter.tween == "geometric") for fraction in fractions]
        if any(value is NotImplemented for value in between):
            raise FiddleheadError(f"{name} has no values between two others; list them, as in {name}={start},{end}")
        steps = [parameter.clamp(_as_typed(value, first, last)) for value in (first, *between[1:-1], last)]
        steps = [parameter.read(step) for step in steps] if is_either else steps
        texts = labels.texts(steps)
        return [Variant(name, steps[n], text or f"step {n + 1}") for n, text in enumerate(texts)]


def _usual_count(parameter: Parameter, start: str, end: str) -> int:
    """A range of whole numbers gives each of them, where that is likely to be what is meant."""
    if parameter.tween == "geometric" or not all(re.fullmatch(r"-?\d+", each) for each in (start, end)):
        return USUAL_STEPS
    count = abs(int(end) - int(start)) + 1
    return count if isinstance(parameter.read(start), int) or 2 < count <= MOST_COUNTED else USUAL_STEPS


def _as_typed(step: Any, first: Any, last: Any) -> Any:
    """Without the arithmetic's rounding error, so that the step called 0.3 is what typing 0.3 gives."""
    if type(step) is not float or step in (first, last):
        return step
    if abs(step) < ROUNDING_ERROR * min(abs(first), abs(last)):
        return 0.0
    short = float(f"{step:.{TYPED_DIGITS}g}")
    return short if abs(short - step) < ROUNDING_ERROR * abs(step) else step
