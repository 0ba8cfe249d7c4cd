"""Controls made from nodes' parameters, and the scene as the page's controls have left it."""

import math
import typing
from fractions import Fraction
from typing import Any

import numpy as np

from fiddlehead import limits, values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator import typed
from fiddlehead.generator.generator import given_values, parameters_of, read_values, with_values
from fiddlehead.generator.parameter import Parameter
from fiddlehead.geometry import Affine
from fiddlehead.graph.node import PROPERTIES, Node
from fiddlehead.graph.snapshot import Viewpoint
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.plugin.registry import registry
from fiddlehead.scene import Scene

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


def _parameters(node: Node, time: float) -> dict[str, Parameter]:
    return PROPERTIES | (parameters_of(node._settled(time)) if node._generator else {})


def describe(scene: Scene, time: float) -> list[dict[str, Any]]:
    """Each node's controls, with their values at a time."""
    nodes = []
    for node in scene._stage.root._descendants():
        held = scene._stage.held.get(node, {})
        own = node._settled(time).__getstate__() if node._generator else {}
        parameters, properties, controls = _parameters(node, time), node._properties(time), []
        for name, value in (own | {n: v for n, v in properties.items() if n not in own} | held).items():
            parameter = parameters.get(name)
            if parameter and (kind := kind_of(parameter)):
                optional = type(None) in typed.alternatives(parameter.annotation)
                facts = {"kind": kind, "optional": optional, "own": name in own, "value": _shown(value)}
                controls.append(parameter.describe() | facts)
        shown = node._born <= time < node._gone and properties["opacity"] > 0
        nodes.append({"label": node._label, "shown": shown, "controls": controls})
    return nodes


def _shown(value: Any) -> Any:
    if isinstance(value, Palette):
        return {"name": name_of(value), "stops": stops(value)}
    if isinstance(value, complex):
        return [value.real, value.imag]
    return value.hex if isinstance(value, Color) else typed.to_json(value)


def adjusted(scene: Scene, request: dict[str, Any]) -> Scene:
    """The scene with the page's values held against the timeline, and its pan and zoom over the camera's."""
    time, nodes = values.seconds("t", request.get("t", 0)), scene._stage.root._descendants()
    scene._stage.framing(scene._aspect)
    changed = scene._variant()
    changed._stage.held = {}
    for index, given in dict(request.get("held", {})).items():
        if int(index) < len(nodes):
            changed._stage.held[nodes[int(index)]] = _checked(nodes[int(index)], given, time)
    # Among several nodes, the framing stays put while a slider moves. One alone is framed afresh.
    if len(nodes) == 1 and changed._stage.held.get(nodes[0], {}).keys() - PROPERTIES.keys():
        changed._stage._known = {}
        changed._stage.samples = 0
    x, y, zoom = (values.number(part) for part in request.get("view", (0, 0, 1)))
    if (x, y, zoom) != (0, 0, 1) and zoom > 0:

        def look(view: Viewpoint) -> Viewpoint:
            dx, dy = Affine.turn(view.rotation, view.height, view.height)(x, y)
            center = view.center[0] + Fraction(dx), view.center[1] + Fraction(dy)
            return Viewpoint(center, max(view.height / zoom, limits.SMALLEST_VIEW), view.rotation)

        changed._stage.look = look
    return changed


def _checked(node: Node, given: dict[str, Any], time: float) -> dict[str, Any]:
    parameters = _parameters(node, time)
    given = {name: value for name, value in given.items() if name in parameters and kind_of(parameters[name])}
    for name, value in given.items():  # other text could name a file
        if (
            kind_of(parameters[name]) == "palette"
            and isinstance(value, str)
            and value not in registry().names("palettes")
        ):
            raise FiddleheadError(f"{name}: the page can only choose among the named palettes")
    generator = node._settled(time) if node._generator else None
    own = {name: value for name, value in given.items() if generator and name in parameters_of(generator)}
    held = {name: parameters[name].read(value) for name, value in given.items() if name not in own}
    if generator:
        generator.replace(**own)
        held |= read_values(generator, own)
    return held


def as_python(scene: Scene, index: int, time: float) -> str:
    """Lines that make a node as it is now, under the camera as it is now."""
    node = scene._stage.root._descendants()[index]
    held, imports, made = scene._stage.held.get(node, {}), ["import fiddlehead as fh"], "fh.Group()"
    if node._generator:
        generator = node._settled(time)
        generator = with_values(
            generator, {name: value for name, value in held.items() if name in parameters_of(generator)}
        )
        package, name = type(generator).__module__.partition(".")[0], type(generator).__name__
        imports += [f"from {package} import {name}"] * (package not in ("fiddlehead", "__scene__"))
        made = f"{'fh.' * (package == 'fiddlehead')}{name}({', '.join(_keywords(given_values(generator)))})"
    properties = {n: value for n, value in node._properties(time, held).items() if value != PROPERTIES[n].default}
    center, height, rotation = scene._stage.viewpoint(time, scene._aspect)
    digits = 6 - math.floor(math.log10(height))
    place = tuple(
        typed.decimal_text(round(part, digits)) if digits > 14 else float(round(part, digits)) for part in center
    )
    view = _keywords({"center": place, "height": float(f"{height:.6g}")} | ({"rotation": rotation} if rotation else {}))
    adding = [made, *_keywords(properties | ({"pin": node._pin} if node._pin else {}))]
    return "\n".join(
        [
            *imports,
            "",
            f"scene = fh.Scene(camera=fh.Camera({', '.join(view)}))",
            f"scene.add({', '.join(adding)})",
            "",
        ]
    )


def _keywords(given: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in given.items()]


def _literal(value: Any) -> str:
    if isinstance(value, Palette):
        return repr(name_of(value)) if name_of(value) and not value.shift else f"fh.{value!r}"
    if isinstance(value, Color):
        return repr(value.hex)
    return "..." if repr(value).startswith("<") else repr(value)  # data that came from a file
