"""What a batch varies: a script by its options, or what `draw` draws by its parameters."""

import contextlib
import dataclasses
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, Protocol

from fiddlehead.batch.draw_options import DrawOptions
from fiddlehead.batch.script_runner import ScriptRunner
from fiddlehead.errors import FiddleheadError, unknown
from fiddlehead.generator.location import VIEW_PARAMETERS
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.palette.gradient import Paint
from fiddlehead.params.parameter import Parameter, param
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.plugin import loading
from fiddlehead.scene import script
from fiddlehead.scene.scene import Scene
from fiddlehead.scene.sketch import Sketch, is_file

# The flags of `draw` that a batch can vary, unless the generator has a parameter of the same name.
_FLAGS = {
    "center": VIEW_PARAMETERS["center"],
    "height": VIEW_PARAMETERS["height"],
    "background": param().bound("background", Paint | None),
}


class Subject(Protocol):
    name: str
    fixed: Mapping[str, str]  # the values that the command gives to every row
    parameters: Mapping[str, Parameter]

    def refusal(self, name: str) -> Exception:
        """The error for a name that is none of the parameters'."""

    def scene(self, values: Mapping[str, Any]) -> contextlib.AbstractContextManager[Scene]:
        """A row's scene, to be saved inside the block. Values may have other names, for use in the file's name."""


class ScriptSubject:
    def __init__(self, path: Path, scene_name: str | None, fixed: Mapping[str, str]) -> None:
        """Runs the script once, to learn its options."""
        self.name, self.fixed = str(path), fixed
        self._runner, self._scene_name = ScriptRunner(path), scene_name
        self._failure: FiddleheadError | None = None
        try:
            with self.scene({}):
                pass
        except FiddleheadError as error:  # a default may be only a placeholder, which every row replaces
            self._failure = error
        self.parameters: Mapping[str, Parameter] = self._runner.options
        if self._failure and not self.parameters:
            raise self._failure
        for name, value in fixed.items():
            if name not in self.parameters or not _takes(self.parameters[name], value):
                raise self.refusal(name)

    def refusal(self, name: str) -> Exception:
        return self._failure or self._runner.unknown(name)  # a script that failed may not have come to that option

    @contextlib.contextmanager
    def scene(self, values: Mapping[str, Any]) -> Iterator[Scene]:
        """Afterwards the user's modules are gone, and the folder, the environment and the import path are as before."""
        environment, import_path = dict(os.environ), list(sys.path)
        try:
            with contextlib.chdir(Path.cwd()):
                yield script.pick(self._runner.run({**self.fixed, **values}), self._scene_name)
        finally:
            self._runner.forget_modules()
            sys.path[:] = import_path
            if os.environ != environment:
                os.environ.clear()
                os.environ.update(environment)


def _takes(parameter: Parameter, value: Any) -> bool:
    try:
        parameter.read(value)
    except FiddleheadError:
        return False
    return True


class DrawSubject:
    def __init__(
        self, source: str, options: DrawOptions, fixed: Mapping[str, str], scene_of: Callable[[Sketch], Scene]
    ) -> None:
        self.name, self.fixed = source, fixed
        self._options, self._scene_of = options, scene_of
        self._own = PROPERTIES | parameters_of(options.sketch(source, fixed).kind)
        self._flags = dict(_FLAGS)
        if is_file(source):
            self._flags["entry"] = param().bound("entry", Literal[tuple(loading.entries(source))])
        self.parameters: Mapping[str, Parameter] = self._flags | self._own

    def refusal(self, name: str) -> Exception:
        return unknown("parameter", name, self.parameters)

    @contextlib.contextmanager
    def scene(self, values: Mapping[str, Any]) -> Iterator[Scene]:
        own = {name: value for name, value in values.items() if name in self._own}
        flags = {name: value for name, value in values.items() if name in self._flags and name not in own}
        yield self._scene_of(dataclasses.replace(self._options, **flags).sketch(self.name, {**self.fixed, **own}))
