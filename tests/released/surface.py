"""Lists the public names, arguments and flags. Run at a release, it prints the list to freeze as names-VERSION.txt."""

import contextlib
import importlib
import inspect
import io
import json
import re

import fiddlehead as fh
from fiddlehead.cli import main
from fiddlehead.export.exporter import Output
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead_flame.variations import BUILT_IN

PACKAGES = [
    "fiddlehead",
    "fiddlehead.elementary",
    "fiddlehead.testing",
    "fiddlehead_ifs",
    "fiddlehead_chaos",
    "fiddlehead_julia",
    "fiddlehead_tree",
    "fiddlehead_flame",
    "fiddlehead_formula",
]
COMMANDS = ["render", "draw", "preview", "list", "info", "new", "cache"]
MADE_BY_THE_FRAMEWORK = (fh.Node, fh.Canvas, fh.Tween, fh.Sound)


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        main(words)
    return text.getvalue()


def arguments(label, function):
    """A line for each way to give an argument, and for each default."""
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name in ("self", "cls"):
            continue
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield f"{label}({'*' if argument.kind == argument.VAR_POSITIONAL else '**'})"
            continue
        default = "" if argument.default is argument.empty else f" = {argument.default!r}"
        if argument.kind == argument.POSITIONAL_ONLY:
            yield f"{label}(#{position}{default})"
        elif argument.kind == argument.KEYWORD_ONLY:
            yield f"{label}({argument.name}{default})"
        else:
            yield f"{label}(#{position} {argument.name}{default})"
            if default:  # it may have been required at first
                yield f"{label}(#{position} {argument.name})"


def positional_parameters(kind):
    try:
        kind(*range(100))
    except fh.FiddleheadError as error:
        return re.findall(r"\w+", str(error).partition("their order is")[2])


def members(label, kind):
    if issubclass(kind, fh.Generator | fh.Effect):
        yield from (f"{label}(#{position} {name})" for position, name in enumerate(positional_parameters(kind)))
        yield from (f"{label} preset {name}" for name in getattr(kind, "presets", ()))
    elif not issubclass(kind, (BaseException, *MADE_BY_THE_FRAMEWORK)):
        yield from arguments(label, kind)
    for name in dir(kind):
        if name.startswith("_") or any(hasattr(base, name) for base in (tuple, BaseException)):
            continue
        yield f"{label}.{name}"
        if inspect.isfunction(member := getattr(kind, name)) or inspect.ismethod(member):
            yield from arguments(f"{label}.{name}", member)


def python_names():
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            label, value = f"{package}.{name}", getattr(module, name)
            yield label
            if isinstance(value, type):
                yield from members(label, value)
            elif inspect.isfunction(inspect.unwrap(value)):
                yield from arguments(label, value)


def command_line_names():
    for command in COMMANDS:
        flags = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed(command, "--help"))
        yield from (f"fiddlehead {command} {flag}" for flag in flags)
    offers = json.loads(printed("list", "--json"))
    yield from (f"{kind} {name}" for kind in ("palettes", "easings") for name in offers[kind])
    yield from (f"effects {offer['name']}" for offer in offers["effects"])
    for kind in ("loaders", "exporters"):
        yield from (f"{kind} {offer['name']} {suffix}" for offer in offers[kind] for suffix in offer["suffixes"])
    for offer in offers["generators"]:
        for parameter in json.loads(printed("info", offer["name"], "--json"))["parameters"]:
            label = f"generators {offer['name']} {parameter['name']}"
            yield label
            yield from (f"{label}={choice}" for choice in parameter.get("choices", ()))


def other_names():
    yield from (f"node property {name}" for name in PROPERTIES)
    yield from (f"Exporter.output.{name}" for name in [*Output.__dataclass_fields__, "dpi"])
    yield from (f"variation {name}" for name in BUILT_IN)


def surface():
    return sorted({*python_names(), *command_line_names(), *other_names()})


if __name__ == "__main__":
    print("\n".join(surface()))
