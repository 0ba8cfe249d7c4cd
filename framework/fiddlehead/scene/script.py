"""Runs a scene script, and says where in it a mistake lies."""

import importlib
import linecache
import os
import sys
import types
from pathlib import Path

from fiddlehead.errors import FiddleheadError, describe, printable, unknown, user_line
from fiddlehead.evaluate import contents
from fiddlehead.identity import inputs
from fiddlehead.identity.sources import SCRIPT_MODULE
from fiddlehead.plugin.registry import registry
from fiddlehead.scene.scene import Scene, film_of


def run(path: Path) -> types.ModuleType:
    """Run a script, with its folder on the import path as Python would have it."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise FiddleheadError(f"{path}: {error.strerror}") from None
    if source[:2] in (b"\xff\xfe", b"\xfe\xff"):  # as Windows PowerShell saves text
        source = source.decode("utf-16", "replace").encode()
    if b"\0" in source:
        raise FiddleheadError(f"{path}: it is a binary file, not a script; to open a data file, use 'draw'")
    module = sys.modules[SCRIPT_MODULE] = types.ModuleType(SCRIPT_MODULE)
    module.__file__ = str(path.absolute())
    inputs.note_script(module.__file__)
    for folder in (str(path.resolve().parent), str(path.absolute().parent)):  # which differ if it is a link
        if folder not in sys.path:
            sys.path.insert(0, folder)
    # Python's bytecode cache misses an edit that keeps a file's size within one second.
    sys.dont_write_bytecode, writing = True, sys.dont_write_bytecode
    importlib.invalidate_caches()
    linecache.clearcache()
    try:
        exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
    except FiddleheadError:
        raise
    except Exception as error:
        raise FiddleheadError(describe(error)) from error
    finally:
        sys.dont_write_bytecode = writing
    return module


def pick(module: types.ModuleType, name: str | None) -> Scene:
    """The scene of that name; without one, the only one or the one called `scene`, of those in no other."""
    scenes = {key: value for key, value in vars(module).items() if isinstance(value, Scene)}
    script = Path(module.__file__ or "").name
    if not scenes:
        raise FiddleheadError(f"{script} makes no scene; it needs a line such as 'scene = fh.Scene()' at the top level")
    if name is None:
        held = {inner.graph for scene in scenes.values() for inner in contents.films(film_of(scene))[1:]}
        scenes = {key: scene for key, scene in scenes.items() if film_of(scene).graph not in held}
    if name is None and len(set(scenes.values())) > 1 and "scene" not in scenes:
        raise FiddleheadError(f"{script} has several scenes; pass --scene with one of {', '.join(scenes)}")
    if name is not None and name not in scenes:
        raise unknown("scene", name, scenes)
    return scenes[name] if name else scenes.get("scene") or next(iter(scenes.values()))


def explain(error: BaseException) -> str:
    """The error at the user's own line, without the framework's part of the traceback."""
    plugins = [sys.modules.get(plugin.entry_point.module) for plugin in registry().installed]
    files = [getattr(plugin, "__file__", None) or "<" for plugin in plugins]
    skip = (os.path.abspath(sys.argv[0] or "?"), *(file.removesuffix("__init__.py") for file in files))  # noqa: PTH100
    lines = describe(error).split("\n")
    pointer = lines[-2:] if len(lines) > 2 and lines[-1].strip() == "^" else []  # a quotation, and a caret under it
    message = "\n".join(map(printable, [" ".join(lines[: len(lines) - len(pointer)][:4]), *pointer]))
    if (line := user_line(error, skip)) is None:
        return message
    file, number, source = line
    return f"{printable(file.removeprefix(f'{Path.cwd()}{os.sep}'))}:{number}: {message}\n    {printable(source)}"
