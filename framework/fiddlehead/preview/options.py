"""A script's options as controls, and the rule that no value from the page names a file."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.params.parameter import Parameter
from fiddlehead.preview import controls


def describe(options: Mapping[str, Parameter], typed: Mapping[str, Any], held: Mapping[str, Any]) -> list[Any]:
    """A control for each option. `typed` has the command line's values, and `held` the page's."""
    described = []
    for name, parameter in options.items():
        try:
            value = controls.shown_value(parameter.read({name: parameter.declared, **typed, **held}[name]))
        except FiddleheadError:  # the script's error says why
            value = None
        facts = {"kind": controls.kind_of(parameter), "applies": True, "value": value, "held": name in held}
        described.append(parameter.describe() | facts)
    return described


def check(parameter: Parameter, value: Any, script: Path) -> None:
    """Refuse a value that the option does not take, or that is a file's name."""
    controls.require_named(parameter, value)
    if controls.kind_of(parameter) in ("text", "list"):
        for text in _texts(value):
            if _is_path(text, script):
                raise _refusal(parameter.name, text)
    parameter.read(value)


def check_reads(held: Mapping[str, Any], options: Mapping[str, Parameter], files: Collection[str]) -> None:
    """Refuse text from the page that a script has made into the name of one of these files, as by adding a suffix."""
    for name, value in held.items():
        if name in options and controls.kind_of(options[name]) in ("text", "list"):
            for text in _texts(value):
                as_words = re.compile(rf"(?<![^\W_]){re.escape(os.path.normpath(text))}(?![^\W_])", re.IGNORECASE)
                if any(as_words.search(file) or Path(file).name in text for file in files):
                    raise _refusal(name, text)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str) and value.strip():
        yield value.strip()
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)


def _is_path(text: str, script: Path) -> bool:
    """One that leads out of the project is refused unseen, so that the page cannot learn whether it exists."""
    path = values.file_path(text)
    if path.anchor or os.pardir in path.parts:
        return True
    return any(values.is_file(str(folder / path)) for folder in (Path(), script.parent))


def _refusal(name: str, text: str) -> FiddleheadError:
    return FiddleheadError(f"{name}: the page cannot name a file, and {shown(text)} does; give it on the command line")
