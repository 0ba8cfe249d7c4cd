"""Controls made from nodes' parameters, and the scene as the page's controls have left it."""

import dataclasses
import typing
from typing import Any

import numpy as np

from fiddlehead import values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator import typed
from fiddlehead.generator.auto import Auto
from fiddlehead.generator.parameter import Parameter
from fiddlehead.generator.parameterized import parameters_of, read_values
from fiddlehead.graph.element import Element
from fiddlehead.graph.film import Film, Pan
from fiddlehead.graph.framing import Framing
from fiddlehead.graph.placement import PROPERTIES
from fiddlehead.graph.stage import Overrides
from fiddlehead.palette.gradient import Gradient
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.plugin.registry import registry

UNMOVED = Pan(0, 0, 1)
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


def stops(palette: Palette) -> list[str]:
    return [Color(color).hex for color in palette(np.linspace(0, 1, 12))]


def _parameters(element: Element, time: float) -> dict[str, Parameter]:
    return PROPERTIES | (parameters_of(element.content.settled(time)) if element.content else {})


def describe(film: Film, time: float) -> list[dict[str, Any]]:
    """Each node's controls, with their values at a time."""
    nodes = []
    for element in film.stage.elements():
        parameters, properties = _parameters(element, time), element.placement.at(time)
        own = element.content.settled(time).__getstate__() if element.content else {}
        placed = {name: value for name, value in properties._asdict().items() if name not in own}
        controls = []
        for name, value in {**own, **placed, **film.overrides.values(element)}.items():
            parameter = parameters.get(name)
            if parameter and (kind := kind_of(parameter)) and not isinstance(value, Gradient):
                optional = type(None) in typed.alternatives(parameter.annotation)
                facts = {"kind": kind, "optional": optional, "own": name in own, "value": _shown(value)}
                controls.append(parameter.describe() | facts)
        shown = element.is_present(time) and properties.opacity > 0
        nodes.append({"label": element.label, "shown": shown, "controls": controls})
    return nodes


def _shown(value: Any) -> Any:
    if isinstance(value, Palette):
        return {"name": name_of(value), "stops": stops(value)}
    if isinstance(value, Auto):
        return int(value)
    if isinstance(value, complex):
        return [value.real, value.imag]
    return value.hex if isinstance(value, Color) else typed.to_json(value)


def adjusted(film: Film, request: dict[str, Any]) -> Film:
    """The film with the page's values held against the timeline, and its pan and zoom over the camera's."""
    time, elements = values.seconds("t", request.get("t", 0)), film.stage.elements()
    held = {
        elements[int(index)]: _checked(elements[int(index)], given, time)
        for index, given in dict(request.get("held", {})).items()
        if int(index) < len(elements)
    }
    overrides, framed = Overrides(held=held), None
    # Among several nodes, the framing stays put while a slider moves. One alone is framed afresh.
    if len(elements) == 1 and overrides.values(elements[0]).keys() - PROPERTIES.keys() and film.stage.rig.is_automatic:
        framed = Framing(film.stage, overrides, rough=True).content()
    pan = Pan(*map(values.number, request.get("view", UNMOVED)))
    return dataclasses.replace(
        film, overrides=overrides, framed=framed, pan=pan if pan != UNMOVED and pan.zoom > 0 else None
    )


def _checked(element: Element, given: dict[str, Any], time: float) -> dict[str, Any]:
    parameters = _parameters(element, time)
    given = {name: value for name, value in given.items() if name in parameters and kind_of(parameters[name])}
    for name, value in given.items():  # other text could name a file
        if (
            kind_of(parameters[name]) == "palette"
            and isinstance(value, str)
            and value not in registry().names("palettes")
        ):
            raise FiddleheadError(f"{name}: the page can only choose among the named palettes")
    generator = element.content.settled(time) if element.content else None
    own = {name: value for name, value in given.items() if generator and name in parameters_of(generator)}
    held = {name: parameters[name].read(value) for name, value in given.items() if name not in own}
    if generator:
        generator.replace(**own)
        held |= read_values(generator, own)
    return held
