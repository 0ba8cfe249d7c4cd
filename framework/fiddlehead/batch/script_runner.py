"""Runs one script again and again in one process, each time with its own values for its options."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from fiddlehead.errors import FiddleheadError, unknown
from fiddlehead.farm.fingerprint import is_own, plugin_packages
from fiddlehead.params.option import ScriptOptions
from fiddlehead.params.parameter import Parameter
from fiddlehead.scene import script


def is_script(source: str) -> bool:
    """Whether a word on the command line means a script."""
    return source.lower().endswith(".py")


class ScriptRunner:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.options: dict[str, Parameter] = {}  # those that the last run declared, as far as it came
        self._ever_declared: dict[str, Parameter] = {}  # since one option may decide whether another is declared
        self._modules_before = set(sys.modules)

    def run(self, values: Mapping[str, Any]) -> ModuleType:
        """Run the script and the user's modules afresh. A value for an option that it does not declare is unused."""
        self.forget_modules()
        options = ScriptOptions(values)
        try:
            with options.in_force():
                return script.run(self.path)
        except SystemExit as stop:
            raise FiddleheadError(f"{self.path} called exit({'' if stop.code is None else repr(stop.code)})") from None
        finally:
            self.options = options.declared
            self._ever_declared |= options.declared

    def require(self, names: Iterable[str]) -> None:
        """Refuse a name that no run so far has declared."""
        for name in names:
            if name not in self._ever_declared:
                raise self.unknown(name)

    def unknown(self, name: str) -> FiddleheadError:
        if not self._ever_declared:
            return FiddleheadError(f"{self.path.name} has no options; declare one as fh.option({name!r}, default)")
        return FiddleheadError(f"{self.path.name}: {unknown('option', name, self._ever_declared)}")

    def forget_modules(self) -> None:
        """Drop the user's modules that runs, or the frames drawn after them, have imported."""
        plugins = plugin_packages()
        for name in [name for name in sys.modules.keys() - self._modules_before if is_own(name, plugins)]:
            del sys.modules[name]
