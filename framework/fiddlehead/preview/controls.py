"""Controls made from a node's parameters."""

import typing
from collections.abc import Mapping
from typing import Any

import numpy as np

from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.evaluate.film import Film
from fiddlehead.files.recipe import names_a_file
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.palette.gradient import Gradient
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.params import typed
from fiddlehead.params.auto import Auto
from fiddlehead.params.parameter import Parameter
from fiddlehead.params.parameterized import parameters_of, read_values, with_values
from fiddlehead.plugin.registry import registry

_KINDS = {
    bool: "switch",
    int: "integer",
    float: "number",
    complex: "complex",
    Color: "color",
    Palette: "palette",
    str: "text",
}


def kind_of(parameter: Parameter) -> str | None:
    """Which control suits a parameter; None for data, such as a file's contents, that has none."""
    first = typed.alternatives(parameter.annotation)[0]
    if parameter.name == "seed":
        return "seed"
    if first in _KINDS and not (first is str and parameter.choices):
        return _KINDS[first]
    if parameter.choices:
        return "choice"
    return "list" if typing.get_origin(first) in (tuple, list) else None


def can_hold(parameter: Parameter, value: Any) -> bool:
    """A parameter with no control takes only what a recipe would hold, as an action gives it."""
    if kind_of(parameter):
        return True
    return isinstance(value, dict | list | None) and not names_a_file(parameter.annotation, value)


def as_held(generator: Generator, values: Mapping[str, Any]) -> dict[str, Any]:
    """Values from a generator's own code, as the page holds them."""
    return {name: typed.shown_as(value) for name, value in read_values(generator, values).items()}


def require_named(parameter: Parameter, value: Any) -> None:
    """Refuse a palette or a choice from the page that is not one of those on offer, since it could name a file."""
    kind = kind_of(parameter)
    is_listed = isinstance(value, dict) and isinstance(value.get("colors"), list)
    if (
        kind == "palette"
        and isinstance(value, str | dict)
        and not is_listed
        and value not in list(registry().names("palettes"))
    ):
        raise FiddleheadError(f"{parameter.name}: the page can only choose among the named palettes")
    has_parameters = isinstance(value, dict) or "(" in str(value)
    if kind == "choice" and has_parameters and value not in parameter.choices:
        raise FiddleheadError(f"{parameter.name}: the page can only choose by name")


def stops(palette: Palette) -> list[str]:
    return [Color(color).hex for color in palette(np.linspace(0, 1, 12))]


def parameters_for(node: NodeData, time: float) -> dict[str, Parameter]:
    return PROPERTIES | (parameters_of(node.content.settled(time)) if node.content else {})


def generator_of(node: NodeData, time: float, held: Mapping[str, Any]) -> Generator:
    """A node's generator, fully grown, with the values that the page holds."""
    assert node.content
    generator = node.content.settled(time)
    own = {name: held[name] for name in held.keys() & parameters_of(generator)}
    return with_values(generator, own) if own else generator


def applies(parameter: Parameter, generator: Generator) -> bool:
    if parameter.applies is None:
        return True
    return bool(parameter.applies(generator) if callable(parameter.applies) else parameter.applies)


def describe(film: Film, node: NodeData, time: float) -> list[dict[str, Any]]:
    """A node's controls, with their values at a time."""
    parameters, held = parameters_for(node, time), film.overrides.values(node)
    generator = generator_of(node, time, held) if node.content else None
    own = generator.__getstate__() if generator else {}
    placed = {name: value for name, value in node.properties.at(time)._asdict().items() if name not in own}
    idle = _idle_properties(film, node, time)
    controls = []
    for name, value in {**own, **placed, **held}.items():
        parameter = parameters.get(name)
        if parameter and (kind := kind_of(parameter)) and not isinstance(value, Gradient):
            facts = {
                "kind": kind,
                "optional": type(None) in typed.alternatives(parameter.annotation),
                "own": name in own,
                "applies": applies(parameter, generator) if generator and name in own else name not in idle,
                "backdrop": bool(parameter.backdrop),
                "value": shown_value(value),
            }
            controls.append(parameter.describe() | facts)
    return controls


def _idle_properties(film: Film, node: NodeData, time: float) -> set[str]:
    hierarchy = film.graph.hierarchy
    idle = set() if film.duration else {"trail"}
    if len(hierarchy.members(hierarchy.membership(node, time).group, time)) == 1:
        idle.add("z")
    return idle | {"z", "blend"} if node.is_mask(time) else idle


def shown_value(value: Any) -> Any:
    """As its control takes it."""
    try:
        return _shown(value)
    except FiddleheadError:  # such as a map that holds code
        return None


def _shown(value: Any) -> Any:
    if isinstance(value, Palette):
        return {"name": name_of(value), "stops": stops(value)}
    if isinstance(value, Auto):
        return int(value)
    if isinstance(value, complex):
        return [value.real, value.imag]
    return value.hex if isinstance(value, Color) else typed.shown_as(value)
