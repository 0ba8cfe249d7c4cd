"""Writes docs/api.md from the public API's docstrings. A test fails if the page is stale."""

import functools
import importlib
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fiddlehead as fh
from fiddlehead.cli.listing import parameter_rows
from fiddlehead.params.parameterized import Parameterized, parameters_of

PAGE = Path(__file__).resolve().parent.parent / "docs/api.md"
INTRODUCTION = """# API reference

Every public name, with `import fiddlehead as fh`. Whatever is listed here keeps working in later releases.
`make docs` makes this page from the docstrings, which `help()` shows too.
"""
# The framework's names by subject. Those left over are for plugins.
SUBJECTS = {
    "Scenes": "Scene Node Group View Camera Sound Rhythm Tween sequence stagger there_and_back bezier",
    "Films": "join Fade Wipe Push Reveal",
    "Batches": "option draw sheet",
    "Shapes": "Circle Rect Polygon Line Path Arrow Axes Text Math Counter Image SVG Clip",
    "Colours and effects": "Color Palette Gradient Blur Adjust Vignette Kaleidoscope Glow",
    "Files and errors": "load entries Location number FiddleheadError RenderError FiddleheadWarning",
}
PACKAGES = [
    "fiddlehead.testing",
    *(f"fiddlehead_{name}" for name in ("ifs", "chaos", "julia", "tree", "flame", "formula")),
]
MADE_BY_THE_FRAMEWORK = (
    fh.Node,
    fh.Canvas,
    fh.Tween,
    fh.Sound,
    fh.Rhythm,
    fh.Patch,
    fh.Exporter,
    fh.Loader,
    BaseException,
)
WITHOUT_DOCSTRINGS = {
    "hookimpl": "Marks a function as one of a plugin's [hooks](plugins.md#the-hooks).",
    "CHECKS": "The names of the checks that `check_generator` knows.",
}


def sections() -> dict[str, dict[str, Any]]:
    names = {title: listed.split() for title, listed in SUBJECTS.items()}
    names["For plugins"] = [name for name in fh.__all__ if not any(name in each for each in names.values())]
    found = {title: {f"fh.{name}": getattr(fh, name) for name in each} for title, each in names.items()}
    for module in map(importlib.import_module, PACKAGES):
        found[module.__name__] = {name: getattr(module, name) for name in module.__all__}
    return found


def arguments(function: Any) -> str:
    """Its signature, less `self` and the annotations."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def usage(name: str, value: Any) -> str:
    if isinstance(value, type) and issubclass(value, Parameterized):
        positional = [key for key, each in parameters_of(value).items() if not each.keyword_only and key != "seed"]
        return f"{name}({', '.join([*positional, '…'])})" if positional else ""
    if isinstance(value, type):
        has_own = not issubclass(value, MADE_BY_THE_FRAMEWORK) and value not in (fh.Lenient, fh.Group)
        return name + arguments(value) if has_own else ""
    return name + arguments(value) if inspect.isfunction(inspect.unwrap(value)) else ""


def prose(docstring: str) -> str:
    """As Markdown, with the examples fenced."""
    text = re.sub(r"(?m)^>>> .*(?:\n.+)*", lambda example: f"```pycon\n{example[0]}\n```", inspect.cleandoc(docstring))
    return text.strip()


def members(kind: type, exported: list[Any]) -> Iterator[str]:
    """The documented methods and properties that it does not get from another public class."""
    inherited = {name for base in kind.__mro__[1:] if base in exported for name in dir(base)}
    declared = (name for base in reversed(kind.__mro__) if "fiddlehead" in base.__module__ for name in vars(base))
    for name in dict.fromkeys(declared):
        member = inspect.getattr_static(kind, name)
        is_value = isinstance(member, property | functools.cached_property)
        is_method = inspect.isfunction(member) or isinstance(member, classmethod)
        if name.startswith("_") or name in inherited or name == "to_json" or not (is_value or is_method):
            continue
        first, *rest = prose(getattr(kind, name).__doc__ or "").split("\n")
        head = name if is_value else name + arguments(getattr(kind, name))
        yield "\n".join([f"- **`{head}`** {first}".rstrip(), *(f"  {line}".rstrip() for line in rest)])


def entry(name: str, value: Any, exported: list[Any]) -> Iterator[str]:
    yield f"### {name}"
    if (short := name.removeprefix("fh.")) in WITHOUT_DOCSTRINGS:
        yield WITHOUT_DOCSTRINGS[short]
        return
    if line := usage(name, value):
        yield f"`{line}`"
    yield prose(value.__doc__)
    if isinstance(value, type):
        if issubclass(value, Parameterized) and name.startswith("fh.") and (rows := parameter_table(value)):
            yield rows
        if listed := list(members(value, exported)):
            yield "\n".join(listed)


def parameter_table(kind: type[Any]) -> str:
    rows = [f"| `{name}` | `{default}` | {meaning} |" for name, _, default, meaning in parameter_rows(kind)]
    rows = [row for row, each in zip(rows, parameters_of(kind).values(), strict=True) if each.name != "seed"]
    return "\n".join(["| Parameter | Default | Meaning |", "|---|---|---|", *rows]) if rows else ""


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def page() -> str:
    found = sections()
    exported = [value for section in found.values() for value in section.values()]
    index = ["| Subject | Names |", "|---|---|"]
    for title, section in found.items():
        index.append(f"| {title} | {', '.join(f'[{name}](#{anchor(name)})' for name in section)} |")
    parts = [INTRODUCTION.strip(), "\n".join(index)]
    for title, section in found.items():
        parts.append(f"## {title}")
        for name, value in section.items():
            parts += entry(name, value, exported)
    return "\n\n".join(parts).replace("| `` |", "| |").replace("=Ellipsis", "=...") + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
