"""The controls that a generator offers for parts of its parameters, and the values that changing them gives."""

import itertools
from collections.abc import Iterator
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, blaming, shown, unknown
from fiddlehead.generator.generator import Generator
from fiddlehead.params.control import Control
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.preview.controls import applies, as_held

MOST_CONTROLS = 1000


def _offered(generator: Generator) -> Iterator[Control]:
    for name, parameter in parameters_of(generator).items():
        if parameter.controls and applies(parameter, generator):
            for control in parameter.controls(generator):
                if not isinstance(control, Control):
                    raise FiddleheadError(f"the controls of {name} must be fh.Controls, not {shown(control)}")
                yield control


def describe(generator: Generator) -> list[dict[str, Any]]:
    with blaming(generator.name):
        controls = list(itertools.islice(_offered(generator), MOST_CONTROLS))
    return [
        {"name": each.label, "group": each.group, "value": each.value, "applies": True}
        | ({"kind": "choice", "choices": list(each.choices)} if each.choices else {"kind": "number"})
        | {limit: value for limit, value in (("ge", each.least), ("le", each.most)) if value is not None}
        for each in controls
    ]


def edited(generator: Generator, group: str, label: str, value: Any) -> dict[str, Any]:
    """The values for the page to hold."""
    with blaming(label):
        controls = {each.label: each for each in _offered(generator) if each.group == group}
        if label not in controls:
            raise unknown("control", label, controls)
        control = controls[label]
        if control.choices and value not in control.choices:
            raise unknown("choice", value, control.choices)
        return as_held(generator, control.changed(value if control.choices else values.number(value)))
