"""Copy as Python: a script that makes a node as the preview shows it."""

import math
import sys
from typing import Any

from fiddlehead import values
from fiddlehead.color import Color
from fiddlehead.effects.chain import Chain
from fiddlehead.evaluate.film import Film
from fiddlehead.generator.location import Location
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.identity.sources import SCRIPT_MODULE
from fiddlehead.palette.gradient import Gradient
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.params.parameterized import given_values
from fiddlehead.preview.controls import generator_of
from fiddlehead.snapshot import Viewpoint
from fiddlehead.values import extended

VIEW_DIGITS = 6  # the view is given to this many digits of its own height
FLOAT_PLACES = 14  # a centre with more decimal places is written as text


def as_python(film: Film, time: float, node: NodeData) -> str:
    """Lines that make a node as it is now, under the camera as it is now."""
    imports, made = ["import fiddlehead as fh"], "fh.Group()"
    if node.content:
        generator = generator_of(node, time, film.overrides.values(node))
        package, name = type(generator).__module__.partition(".")[0], type(generator).__name__
        arguments = ", ".join(_keywords(given_values(generator)))
        if node.rig or node.is_scene:
            name = "fh.View"
        elif package == "fiddlehead":
            name = f"fh.{name}"
        elif package != SCRIPT_MODULE:
            others = (each for each in getattr(sys.modules[package], "__all__", ()) if f"{each}(" in arguments)
            imports.append(f"from {package} import {', '.join(sorted({name, *others}))}")
        made = f"{name}({arguments})"
    properties = film.evaluated(time).properties(node)._asdict()
    changed = {name: value for name, value in properties.items() if value != PROPERTIES[name].default}
    if node.pin:
        changed["pin"] = node.pin
    lines = [
        *imports,
        "",
        f"scene = fh.Scene(camera={_camera(film.viewpoint(time))})",
        f"scene.add({', '.join([made, *_keywords(changed)])})",
    ]
    return "\n".join(lines) + "\n"


def _camera(view: Viewpoint) -> str:
    places = VIEW_DIGITS - math.floor(extended.log(view.height) / math.log(10))
    rounded = [round(part, places) for part in view.center]
    center = tuple(values.decimal_text(part) if places > FLOAT_PLACES else float(part) for part in rounded)
    given = {"center": center, "height": extended.magnitude(f"{view.height:.{VIEW_DIGITS}g}")}
    if view.rotation:
        given["rotation"] = view.rotation
    return f"fh.Camera({', '.join(_keywords(given))})"


def _keywords(given: dict[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in given.items()]


def _literal(value: Any) -> str:
    if isinstance(value, Palette):
        return repr(name_of(value)) if name_of(value) and not value.shift else f"fh.{value!r}"
    if isinstance(value, Location | Gradient):
        return f"fh.{value!r}"
    if isinstance(value, Chain):
        return f"[{', '.join('fh.' * type(each).__module__.startswith('fiddlehead.') + repr(each) for each in value)}]"
    if isinstance(value, Color):
        return repr(value.hex)
    return "..." if repr(value).startswith("<") else repr(value)  # data that came from a file
