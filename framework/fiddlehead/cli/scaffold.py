"""What `new` writes."""

import importlib.resources
import re
import string
from pathlib import Path
from typing import Literal

from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.plugin.registry import registry

Kind = Literal["polygons", "density", "field", "simulation"]
MOVIES = {"polygons": "twist=0..1", "density": "--grow", "field": "time=0..1 --loop", "simulation": "--grow"}


def _filled(template: str, **words: str) -> str:
    text = (importlib.resources.files(__package__) / "templates" / f"{template}.txt").read_text("utf-8")
    return string.Template(text).substitute(words)


def _refusal(path: Path, error: OSError) -> FiddleheadError:
    reason = "it exists already, and is left as it is" if isinstance(error, FileExistsError) else error.strerror
    return FiddleheadError(f"cannot write {path}: {reason}")


def new_scene(name: str) -> str:
    path = Path(name if name.endswith(".py") else f"{name}.py")
    if not re.fullmatch(r"\w[\w .-]*", path.stem) or re.match(r"fiddlehead($|_)", path.stem):
        raise FiddleheadError(f"{shown(name)} cannot be a scene's name; use a word such as 'garden'")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(_filled("scene.py", file=path.name, name=path.stem))
    except OSError as error:
        raise _refusal(path, error) from None
    return f"Wrote {path}. Next:\n  fiddlehead render {path} -o {path.stem}.mp4\n  fiddlehead preview {path}"


def new_plugin(given: str, kind: Kind) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*", given):
        raise FiddleheadError(
            f"{shown(given)} cannot be a plugin's name; use letters, digits and dashes, as in 'rose-curve'"
        )
    name = re.sub(r"^fiddlehead[-_]", "", given.lower())
    parts, folder = re.split("[-_]", name), Path(given)
    if name in {plugin.name for plugin in registry().plugins} | {o.name for o in registry().offers("generators")}:
        raise FiddleheadError(f"the name {name!r} is taken by something that is installed already; choose another")
    package, title = "_".join(["fiddlehead", *parts]), "".join(map(str.capitalize, parts))
    title += "Generator" * (title in ("None", "True", "False", "Self"))
    files = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        f"src/{package}/__init__.py": f"{kind}/generator.py",
        f"tests/test_{package}.py": f"{kind}/test.py",
    }
    try:
        folder.mkdir()
        for target, template in files.items():
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            (folder / target).write_text(
                _filled(f"plugin/{template}", name=name, package=package, title=title, movie=MOVIES[kind]), "utf-8"
            )
        (folder / "src" / package / "py.typed").touch()
    except OSError as error:
        raise _refusal(folder, error) from None
    steps = f"pip install -e './{folder}[test]'", f"fiddlehead draw {name} -o {name}.png", f"pytest {folder}"
    return "\n  ".join([f"Wrote {folder}/. Next:", *steps])
