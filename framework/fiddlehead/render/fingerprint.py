"""Names a frame by everything that decides its pixels: the shot, and the code that draws it.

The framework and plugins count by the contents of their files, and libraries by their versions. Code
from a script or its helpers counts by its bytecode and by every value that it can reach.
"""

import functools
import hashlib
import importlib.util
import itertools
import marshal
import os
import sys
import types
from pathlib import Path
from typing import Any

import cairo
import numpy as np

from fiddlehead.canvas.cache import Cache
from fiddlehead.digest import array_digest, digest
from fiddlehead.errors import in_library
from fiddlehead.generator.generator import Generator, parameters_of
from fiddlehead.graph.snapshot import Item, Shot
from fiddlehead.kernels import Kernel
from fiddlehead.palette import Palette
from fiddlehead.plugin.registry import registry

LONG_TABLE = 64  # rows
_DRAWING_LIBRARIES = ("numpy", "numba", "pycairo", "pillow", "uharfbuzz", "fontpkg-inter")


def file_digest(path: str | Path) -> str:
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError:
        return "unreadable"


@functools.cache
def package_digest(name: str) -> str | None:
    """A digest of all of a package's files, which is the same on any machine; None if it is missing."""
    spec = importlib.util.find_spec(name)
    if spec is None:
        return None
    if not spec.submodule_search_locations:
        return file_digest(spec.origin or "")
    files = [
        (file.relative_to(folder).as_posix(), file_digest(file))
        for folder in spec.submodule_search_locations
        for file in Path(folder).rglob("*")
        if "__pycache__" not in file.parts and not file.name.startswith(".") and file.is_file()
    ]
    return digest(repr(sorted(files)).encode())


def plugin_packages() -> set[str]:
    return {plugin.entry_point.module.partition(".")[0] for plugin in registry().plugins}


def is_own(module: str | None, plugins: set[str]) -> bool:
    """Whether a module is the user's own: a script or a helper, which a worker does not have."""
    if (module or "").partition(".")[0] in plugins:
        return False
    loaded = sys.modules.get(module or "")
    if loaded is None or module == "__main__":
        return True
    file = getattr(loaded, "__dict__", {}).get("__file__")
    return isinstance(file, str) and not in_library(file)


def _names(code: types.CodeType) -> list[str]:
    inner = [name for const in code.co_consts if isinstance(const, types.CodeType) for name in _names(const)]
    return [*code.co_names, *inner]


def _is_long_table(value: Any) -> bool:
    """Whether a value is many rows of floats, such as a line's points, which need not be looked into one by one."""
    if type(value) is not tuple or len(value) < LONG_TABLE or set(map(type, value)) != {tuple}:
        return False
    return set(map(type, itertools.chain.from_iterable(value))) == {float}


class Fingerprints:
    """Keys for the frames of one render."""

    def __init__(self) -> None:
        import importlib.metadata

        self.packages: dict[str, str | None] = {}  # the plugins met so far, which a worker must have too
        self._plugins = plugin_packages()
        self._code: dict[Any, str] = {}
        self._open: set[int] = set()
        self._folder = Path()
        self._generators = Cache()  # of one frame only, since a generator may hold much data
        versions = [importlib.metadata.version(library) for library in _DRAWING_LIBRARIES]
        self._base = repr((self._module("fiddlehead"), versions, cairo.cairo_version()))

    def key(self, shot: Shot) -> str:
        text = self._text(shot)
        self._generators.end_frame()
        return digest((self._base + text).encode())

    def _generator_digest(self, generator: Generator) -> str:
        try:
            return self._digest((type(generator), generator.__getstate__()))
        except Exception:  # it reaches something that cannot be looked into, so its frames are never reused
            return os.urandom(8).hex()

    def _digest(self, value: Any) -> str:
        return digest(self._text(value).encode("utf-8", "replace"))

    def _text(self, value: Any) -> str:
        if value is None or value is ... or isinstance(value, bool | int | float | complex):
            return repr(value)
        if isinstance(value, str | Path):  # it may name a data file that was read before any drawing
            paths = {Path(value), self._folder / value} if 0 < len(str(value)) < 250 and "." in str(value) else ()
            return ascii(value) + "".join(sorted(file_digest(path) for path in paths if os.path.isfile(path)))  # noqa: PTH113 - it never raises
        if isinstance(value, bytes):
            return digest(value)
        if isinstance(value, np.ndarray) and value.dtype != object:
            return array_digest(value)
        if isinstance(value, Palette):
            return repr((value.cyclic, value.shift)) + digest(np.array(value.colors).tobytes())
        if isinstance(value, Generator):
            return self._generators.get(value, lambda: self._generator_digest(value))
        if isinstance(value, Item):  # its label holds a line number, which changes no pixel
            return self._text(tuple(value._replace(label="")))
        if id(value) in self._open:
            return "again"
        self._open.add(id(value))
        try:
            return self._compound(value)
        finally:
            self._open.discard(id(value))

    def _compound(self, value: Any) -> str:
        if _is_long_table(value):
            return digest(marshal.dumps(value, 2))  # the last version that writes equal values alike
        if isinstance(value, tuple | list):
            return f"({','.join(map(self._text, value))})"
        if isinstance(value, set | frozenset):
            return str(sorted(map(self._text, value)))
        if isinstance(value, dict | types.MappingProxyType):
            return self._text(list(value.items()))
        if isinstance(value, type | types.FunctionType | types.ModuleType):
            if value not in self._code:
                self._code[value] = self._definition(value)
            return self._code[value]
        if isinstance(value, types.CodeType):
            return self._text((value.co_code, value.co_consts, value.co_names, value.co_exceptiontable))
        if isinstance(value, Kernel):
            return self._text(value.function)
        for holder in ("py_func", "__wrapped__", "fget"):  # numba's, a decorator's or a property's function
            if callable(inner := getattr(value, holder, None)):
                return self._text(inner)
        if isinstance(value, functools.cached_property):
            return self._text(value.func)
        recipe = value.__reduce_ex__(4)
        return self._text(recipe if isinstance(recipe, str) else [*recipe[:3], *(list(i or ()) for i in recipe[3:5])])

    def _definition(self, value: Any) -> str:
        is_module = isinstance(value, types.ModuleType)
        module = value.__name__ if is_module else value.__module__
        if not is_own(module, self._plugins):
            closure = (
                [cell.cell_contents for cell in getattr(value, "__closure__", None) or ()]
                if not isinstance(value, type)
                else []
            )
            return f"{self._module(module)}:{getattr(value, '__qualname__', '')}{self._text(closure)}"
        if isinstance(value, types.FunctionType):
            outer, self._folder = self._folder, Path(value.__code__.co_filename).parent
            reached = {name: value.__globals__[name] for name in _names(value.__code__) if name in value.__globals__}
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            text = self._digest((value.__code__, value.__defaults__, value.__kwdefaults__, cells, reached))
            self._folder = outer
            return text
        members = {
            name: member
            for name, member in vars(value).items()
            if name != "_abc_impl"
            and not (name.startswith("__") and not isinstance(member, types.FunctionType))
            and not (isinstance(value, type) and issubclass(value, Generator) and name in parameters_of(value))
        }
        return self._digest((members, getattr(value, "__bases__", ())))

    def _module(self, module: str) -> str:
        """An installed module's identity. A plugin's includes the plugins and helpers that it imports."""
        package = module.partition(".")[0]
        if package not in self._plugins:
            return f"{module} {getattr(sys.modules.get(package), '__version__', '')}"
        self.packages[package] = package_digest(package)
        if package not in self._code:
            self._code[package] = ""
            members = [
                member
                for name, loaded in list(sys.modules.items())
                if name.partition(".")[0] == package and package != "fiddlehead"
                for member in vars(loaded).values()
                if isinstance(member, type | types.FunctionType | types.ModuleType)
            ]
            sources = {
                (m.__name__ if isinstance(m, types.ModuleType) else m.__module__).partition(".")[0] for m in members
            }
            used = [
                self._module(name) if name in self._plugins else package_digest(name)
                for name in sorted(sources - {package, "__main__"})
                if name in self._plugins or (name in sys.modules and is_own(name, self._plugins))
            ]
            self._code[package] = digest(repr((self.packages[package], used)).encode())
        return f"{module} {self._code[package]}"
