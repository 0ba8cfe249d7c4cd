"""A digest of a value and of all that it can reach: the code of its functions, and the values that they name."""

import contextlib
import copyreg
import dataclasses
import dis
import functools
import hashlib
import importlib
import inspect
import itertools
import marshal
import os
import sys
import threading
import types
import typing
import weakref
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fiddlehead.errors import in_library
from fiddlehead.identity import inputs
from fiddlehead.identity.digest import array_digest, digest
from fiddlehead.identity.sources import SCRIPT_MODULE, library_version, package_of

LONGEST_PATH = 250  # characters in a string that is tried as a file's name
# Code that uses one of these can reach what it does not name.
_INDIRECT = {"eval", "exec", "modules", "__main__", SCRIPT_MODULE, "__subclasses__", "__globals__"}
_IMPORTING = {"import_module", "__import__", "modules"}
_ENVIRONMENT = {"environ", "getenv"}
# Since Python 3.14 a function computes a class's annotations, and it can reach the class's line number.
_BOOKKEEPING = {"_abc_impl", "__annotate__", "__annotate_func__"}
_SCALARS = (type(None), bool, int, float, complex, type(...))
# Caches and locks hold nothing that a result depends on.
_CACHES = (weakref.WeakKeyDictionary, weakref.WeakValueDictionary, type(threading.Lock()), type(threading.RLock()))
_WRAPPERS: dict[type, Callable[[Any], Any]] = {
    staticmethod: lambda wrapper: wrapper.__func__,
    classmethod: lambda wrapper: wrapper.__func__,
    property: lambda wrapper: (wrapper.fget, wrapper.fset),
    functools.cached_property: lambda wrapper: wrapper.func,
    types.MethodType: lambda wrapper: (wrapper.__func__, wrapper.__self__),
}


class Unknowable(Exception):
    """Something was reached that cannot be looked into."""


class DependencyHasher:
    """One walk. Nothing is remembered from another, so no digest is ever made from part of a cycle.

    Code is looked into where `opens(its module's name)`. Any other counts by its name and its library's version.
    """

    def __init__(self, opens: Callable[[str], bool], plugins: Collection[str] = ()) -> None:
        self.packages: set[str] = set()  # whose code was looked into
        self.modules: set[str] = set()  # likewise, with those that are not in `sys.modules`
        self._opens, self._plugins = opens, plugins
        self._text: list[str] = []
        self._seen: dict[int, tuple[int, Any]] = {}  # by id: its number, and the value, which keeps the id its own
        self._names: set[str] = set()  # all that the code mentions, as an attribute, an import or a string
        self._imports: set[str] = set()  # those among them that may be imported inside a function
        self._modules: dict[str, types.ModuleType] = {}
        self._folders: dict[Path, None] = {}  # of the code's files

    def digest(self, value: Any) -> str:
        try:
            self.add(value)
            self._add_named_globals()
        except Exception as error:
            raise Unknowable from error
        return hashlib.sha256("\0".join(self._text).encode("utf-8", "replace")).hexdigest()[:32]

    def stand_in(self, value: Any) -> str | None:
        """Optional: a digest that is known already."""
        return None

    def version_of(self, module: str) -> str:
        """What stands for the code of a module that is not looked into."""
        return library_version(module)

    def add(self, value: Any) -> None:
        write = self._text.append
        if type(value) is int:
            write(hex(value))  # Python refuses to write a very long one in decimal
        elif type(value) in _SCALARS:
            write(repr(value))
        elif type(value) is str or isinstance(value, Path):
            write(ascii(value))
            self._add_named_file(str(value))
        elif type(value) is bytes:
            write(digest(value))
        elif known := self.stand_in(value):
            write(known)
        elif isinstance(value, tuple):
            self._add_tuple(value)
        elif id(value) in self._seen:
            write(f"as {self._seen[id(value)][0]}")
        else:
            self._seen[id(value)] = len(self._seen), value
            self._add_object(value)

    def _add_all(self, kind: str, values: Any) -> None:
        self._text.append(f"{kind}(")
        for value in values:
            self.add(value)
        self._text.append(")")

    def _add_named_file(self, text: str) -> None:
        """A string may name a file that a library's own C code reads, which `inputs` cannot see."""
        if len(text) < LONGEST_PATH and ("." in text or os.sep in text) and "\0" not in text:
            paths = [folder / text for folder in (Path(), *self._folders)]
            digests = {inputs.file_digest(path) for path in paths if not inputs.is_script(path)}
            self._text += sorted(digests - {inputs.MISSING})

    def _add_tuple(self, value: tuple[Any, ...]) -> None:
        kinds = set(map(type, value))
        if type(value) is not tuple:
            self.add(type(value))
        if kinds == {tuple}:
            kinds = set(map(type, itertools.chain.from_iterable(value)))
        if kinds == {float}:  # such as a long line's points. Version 2 is the last that writes equal values alike.
            self._text.append(digest(marshal.dumps(tuple(value), 2)))
        else:
            self._add_all("tuple", value)

    def _add_object(self, value: Any) -> None:
        if type(value) is np.ndarray and not value.dtype.hasobject:
            self._text.append(array_digest(value))
        elif type(value) is list:
            self._add_all("list", value)
        elif type(value) in (dict, types.MappingProxyType):
            self._add_all("dict", list(value.items()))
        elif type(value) in (set, frozenset):
            self._add_all("set", sorted(value, key=repr))  # an order that varies costs only a redraw
        elif isinstance(value, types.ModuleType):
            self._add_module(value)
        elif typing.get_origin(value) is not None:  # an annotation
            self._add_all("generic", [typing.get_origin(value), *typing.get_args(value)])
        elif isinstance(value, type):
            self._add_class(value)
        elif isinstance(value, types.FunctionType):
            self._add_function(value, self._opens(value.__globals__.get("__name__", "")))
        elif isinstance(value, types.CodeType):
            self._add_code(value)
        else:
            self._add_instance(value)

    def _add_instance(self, value: Any) -> None:
        if type(value) in _WRAPPERS:
            self._add_all(type(value).__name__, [_WRAPPERS[type(value)](value)])
        elif isinstance(compiled := getattr(value, "py_func", None), types.FunctionType):  # a kernel, or numba's own
            self._add_function(compiled, opened=True)
        elif hasattr(value, "__wrapped__") and (hasattr(value, "cache_info") or _is_numbas(value)):
            self.add(value.__wrapped__)
        elif isinstance(value, _CACHES):
            self._text.append("cache")
        elif dataclasses.is_dataclass(value) and value.__dataclass_params__.frozen:  # type: ignore[union-attr]
            self._add_all(
                "dataclass", [type(value), *(getattr(value, each.name) for each in dataclasses.fields(value))]
            )
        else:
            reducer: Any = copyreg.dispatch_table.get(type(value))
            recipe = reducer(value) if reducer else value.__reduce_ex__(4)
            if isinstance(recipe, str):  # a named thing, such as a function written in C
                self._add_all("named", [recipe, getattr(value, "__module__", None), type(value)])
            else:
                self._add_all("object", [*recipe[:3], *(list(items or ()) for items in recipe[3:5])])

    def _note_package(self, module: str) -> None:
        self.modules.add(module)
        if module in sys.modules:  # a named tuple's methods claim a module that does not exist
            self.packages.add(package_of(module))

    def _add_module(self, module: types.ModuleType) -> None:
        name = module.__name__
        self._modules[name] = module
        if self._opens(name):
            self.modules.add(name)
        self._text.append(name if self._opens(name) else f"{name} {self.version_of(name)}")

    def _add_class(self, cls: type) -> None:
        if not self._opens(cls.__module__):
            methods = (member for member in vars(cls).values() if isinstance(member, types.FunctionType))
            replaced = [method for method in methods if _is_users_file(method.__code__.co_filename)]
            self._add_all(f"{cls.__module__}.{cls.__qualname__} {self.version_of(cls.__module__)}", replaced)
            return
        self._note_package(cls.__module__)
        members = [(name, member) for name, member in list(vars(cls).items()) if _is_behavior(name, member)]
        self._add_all("class", [cls.__name__, type(cls), cls.__bases__, _annotations(cls), *members])

    def _add_function(self, function: types.FunctionType, opened: bool) -> None:
        module, code = function.__globals__.get("__name__", ""), function.__code__
        cells = [_contents(cell) for cell in function.__closure__ or ()]
        if not opened:  # though a library's decorator may hold the user's function
            self._add_all(f"{module}.{code.co_qualname} {self.version_of(module)}", cells)
            return
        self._note_package(module)
        self._folders[Path(code.co_filename).parent] = None
        scope, names = function.__globals__, list(dict.fromkeys(_global_names(code)))
        if "globals" in names and inputs.is_script(code.co_filename):
            self._names.add(SCRIPT_MODULE)
        elif "globals" in names:  # those are its own module's, so an edit to the script need not count
            names = sorted(name for name in scope if not name.startswith("__"))
        used = [(name, scope[name]) for name in names if name in scope]
        parts = [code, function.__defaults__, function.__kwdefaults__, _annotations(function), vars(function)]
        self._add_all("function", [*parts, *cells, *used])

    def _add_code(self, code: types.CodeType) -> None:
        names = {*code.co_names, *_strings(code.co_consts)}
        self._names |= names
        if dis.opmap["IMPORT_NAME"] in code.co_code[::2] or names & _IMPORTING:
            self._imports |= names
        variables = code.co_varnames, code.co_freevars, code.co_argcount, code.co_kwonlyargcount, code.co_flags
        self._text.append(repr((code.co_code, code.co_exceptiontable, code.co_names, variables)))
        self.add(code.co_consts)

    def _add_named_globals(self) -> None:
        """Code may get at a module's globals in many ways, so each counts if the code mentions its name at all."""
        done: set[tuple[str, str]] = set()
        while waiting := sorted(set(self._named_globals()) - done):
            for module, name in waiting:
                value = vars(self._modules[module])[name]
                if isinstance(value, types.ModuleType):  # whether it is there yet may depend on a lazy import
                    self._modules[value.__name__] = value
                else:
                    self._add_all("global", [name, value])
            done.update(waiting)
        if self._names & _INDIRECT:
            self._text += map(inputs.file_digest, inputs.scripts())
        if self._names & _ENVIRONMENT:
            self._text += (f"{name}={os.environ[name]}" for name in sorted(self._names & os.environ.keys()))

    def _import_plugin_modules(self) -> None:
        """One that a function imports must count whether or not it has run yet, or a worker's digest would differ."""
        for name in sorted(self._imports - sys.modules.keys()):
            if package_of(name) in self._plugins:
                with contextlib.suppress(Exception):  # it is the function's to report, if it ever runs
                    importlib.import_module(name)

    def _named_globals(self) -> Iterator[tuple[str, str]]:
        self._import_plugin_modules()
        relative = (f"{package}.{name}" for package in self.packages for name in self._imports)
        imported = [name for name in (*self._imports, *relative) if sys.modules.get(name) and self._opens(name)]
        self._modules |= {name: sys.modules[name] for name in imported}
        self.modules.update(imported)
        for module_name, module in self._modules.items():
            for name in self._names & vars(module).keys():
                if not name.startswith("__") and (self._opens(module_name) or _is_plain(vars(module)[name])):
                    yield module_name, name


def _is_users_file(name: str) -> bool:
    """Generated code, such as a dataclass's, has a name in angle brackets."""
    return inputs.is_script(name) or not (in_library(name) or name.startswith("<"))


def _strings(constants: tuple[Any, ...]) -> Iterator[str]:
    for constant in constants:
        if isinstance(constant, str):
            yield constant
        elif isinstance(constant, tuple):
            yield from _strings(constant)


def _annotations(owner: type | types.FunctionType) -> dict[str, Any] | None:
    """None if they name what only a type checker imports. Then no other code can read them either."""
    try:
        return inspect.get_annotations(owner)
    except NameError:
        return None


def _contents(cell: types.CellType) -> tuple[Any, ...]:
    """Its value, or nothing if the variable has not been set."""
    try:
        return (cell.cell_contents,)
    except ValueError:
        return ()


def _is_numbas(value: Any) -> bool:
    """Such as an intrinsic, whose pickle holds a number that is new in every process."""
    return type(value).__module__.startswith("numba.")


def _is_plain(value: Any) -> bool:
    """Whether a library's member is a constant, a kernel or a module that may lead to one."""
    return type(value) in (*_SCALARS, types.ModuleType) or "py_func" in dir(type(value))


def _is_behavior(name: str, member: Any) -> bool:
    """Whether a class's member can decide anything, as its docstring and its line number cannot."""
    if isinstance(member, types.GetSetDescriptorType | types.MemberDescriptorType) or name in _BOOKKEEPING:
        return False
    is_dunder = name.startswith("__") and name.endswith("__")
    return not is_dunder or isinstance(member, (types.FunctionType, *_WRAPPERS))


def _global_names(code: types.CodeType) -> Iterator[str]:
    """The names that code may look up among its globals.

    A script's are found exactly, or `canvas.circle` would tie a drawing to a node that is called `circle`.
    """
    if inputs.is_script(code.co_filename):
        steps = dis.get_instructions(code)
        yield from (step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    else:
        yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _global_names(constant)
