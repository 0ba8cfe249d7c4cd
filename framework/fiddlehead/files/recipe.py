"""Recipes: how `fiddlehead draw` made a picture, as JSON inside the PNG or MP4. They hold data, never code."""

import functools
import itertools
import json
import struct
import typing
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.generator import Generator
from fiddlehead.palette import Palette
from fiddlehead.params import typed
from fiddlehead.params.parameter import REQUIRED
from fiddlehead.params.parameterized import Parameterized, parameters_of
from fiddlehead.plugin.hookspecs import kind_of
from fiddlehead.plugin.loader import Loader
from fiddlehead.plugin.registry import registry
from fiddlehead.shapes import File

VERSION = 1
FORMAT = "fiddlehead-recipe"
PNG_KEY = "fiddlehead"
MOST_BYTES = 8 * 2**20
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_FIELDS = {
    "generator": str,
    "plugin": str,
    "parameters": dict,
    "properties": dict,
    "tweens": dict,
    "view": dict,
    "scene": dict,
}


class Unstorable(FiddleheadError):
    """The picture can be drawn, but not stored as a recipe."""


def dumps(generator: Generator, **sections: Any) -> str:
    """A recipe. Every parameter is stored, so that a later change of defaults cannot change the picture."""
    offers = registry().offers("generators", type(generator).name)
    plugin = next((each.plugin.name for each in offers if each.value is type(generator)), None)
    if plugin is None:
        raise Unstorable(f"{generator.name} is not from an installed plugin")
    head = {"format": FORMAT, "version": VERSION, "generator": generator.name, "plugin": plugin}
    try:
        return _text(head | typed.to_json({"parameters": generator.__getstate__(), **sections}))
    except FiddleheadError as error:
        raise Unstorable(str(error)) from None


class Entry(NamedTuple):
    name: str
    recipe: str


def joined(entries: Iterable[Entry]) -> str:
    """Several recipes as one. It is the first of them, so a reader that knows of no entries draws that."""
    named: dict[str, Any] = {}
    size = 0
    for number, entry in enumerate(entries, 1):
        limits.check(size := size + len(entry.recipe), MOST_BYTES, "bytes in a recipe")
        name = " ".join(entry.name.split()) or str(number)
        while name in named:
            name += f" {number}"
        named[name] = json.loads(entry.recipe)
    return _text(next(iter(named.values())) | {"entries": named})


def _text(recipe: dict[str, Any]) -> str:
    text = json.dumps(recipe)
    limits.check(len(text), MOST_BYTES, "bytes in a recipe")
    return text


def read(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        head = file.read(8)
        if head != PNG_SIGNATURE and head[4:] != b"ftyp":
            raise FiddleheadError("it is not a PNG or an MP4 file")
        text = _png_text(file) if head == PNG_SIGNATURE else _mp4_comment(file, 0, path.stat().st_size)
    if not text or FORMAT.encode() not in text:
        raise FiddleheadError("it carries no recipe; those made by 'fiddlehead draw' do")
    try:
        recipe = json.loads(text)
    except (ValueError, RecursionError):
        recipe = None
    return _checked(recipe)


def _checked(recipe: Any) -> dict[str, Any]:
    if not isinstance(recipe, dict) or not isinstance(recipe.get("version"), int):
        raise FiddleheadError("its recipe is damaged")
    if recipe["version"] > VERSION:
        raise FiddleheadError(
            f"its recipe is version {recipe['version']}, and this Fiddlehead reads up to {VERSION}; upgrade"
        )
    for field, kind in _FIELDS.items():
        if not isinstance(recipe.get(field), kind):
            raise FiddleheadError(f"its recipe is damaged: {field} is {shown(recipe.get(field))}")
    if not isinstance(recipe.get("entries", {}), dict):
        raise FiddleheadError(f"its recipe is damaged: entries is {shown(recipe['entries'])}")
    return recipe


def generator_of(recipe: dict[str, Any]) -> Generator:
    name = f"{recipe['plugin']}:{recipe['generator']}"
    installed = registry().offers("generators", name)
    cls: type[Generator] = registry().find("generators", name if installed else recipe["generator"])
    for section in ("parameters", "properties", "tweens"):
        _refuse_named_files(cls, recipe[section])
        if section != "parameters" and "effects" in recipe[section] and "effects" not in parameters_of(cls):
            _check_effects(recipe[section]["effects"])
    former = {name: each.formerly for name, each in parameters_of(cls).items() if each.formerly is not REQUIRED}
    return cls(**former | recipe["parameters"])


def _refuse_named_files(cls: type[Parameterized], stored: dict[str, Any]) -> None:
    for key, value in stored.items():
        if key in parameters_of(cls) and names_a_file(parameters_of(cls)[key].annotation, value):
            raise FiddleheadError(f"its recipe is damaged: {key} must be stored in it, not named")


def _check_effects(stored: Any) -> None:
    for each in stored if isinstance(stored, list) else [None]:
        if not isinstance(each, dict) or not isinstance(each.get("parameters"), dict):
            raise FiddleheadError(f"its recipe is damaged: effects is {shown(stored)}")
        _refuse_named_files(registry().find("effects", str(each.get("effect"))), each["parameters"])


def names_a_file(annotation: Any, value: Any) -> bool:
    """Palettes, pictures and fonts are stored whole. As text they would be a path, and a recipe opens no other file."""
    for kind in typed.alternatives(annotation):
        if kind in (Palette, File) or getattr(kind, "opens_files", False):
            if isinstance(value, str) or (isinstance(value, dict) and names_a_file(kind, value.get("colors"))):
                return True
        elif kind_of(kind) == "choices" and isinstance(value, str) and "(" in value:
            return True
        elif kind_of(kind) == "choices" and isinstance(value, dict) and isinstance(value.get("parameters"), dict):
            _refuse_named_files(registry().find("choices", str(value.get("choice"))), value["parameters"])
        elif any(names_a_file(member, item) for member, item in _items(kind, value)):
            return True
    return False


def _items(kind: Any, value: Any) -> Iterable[tuple[Any, Any]]:
    """What a collection holds, each with its type. Text would be split into items of any of the types."""
    members = [member for member in typing.get_args(kind) if member is not ...]
    if isinstance(value, str):
        return itertools.product(members, [value])
    if isinstance(value, dict):
        return itertools.product(members[-1:], value.values())
    return zip(itertools.cycle(members), value) if isinstance(value, list) else ()


def _read_at_most(file: BinaryIO, count: int) -> bytes:
    limits.check(count, MOST_BYTES + 100, "bytes in a recipe")
    return file.read(max(count, 0))


def png_chunks(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Each chunk's kind and length, with the file at the start of its data."""
    file.seek(len(PNG_SIGNATURE))
    while len(header := file.read(8)) == 8 and header[4:].isalpha():
        length, kind = struct.unpack(">I4s", header)
        end = file.tell() + length + 4
        yield kind, length
        file.seek(end)


def _png_text(file: BinaryIO) -> bytes | None:
    key = PNG_KEY.encode() + b"\0"
    for kind, length in png_chunks(file):
        if kind == b"tEXt" and file.read(len(key)) == key:
            return _read_at_most(file, length - len(key))
    return None


def _boxes(file: BinaryIO, start: int, end: int) -> Iterator[tuple[bytes, int, int]]:
    while start + 16 <= end:
        file.seek(start)
        size, kind, wide = struct.unpack(">I4sQ", file.read(16))
        header, size = (16, wide) if size == 1 else (8, size or end - start)
        if size < header:
            return
        yield kind, start + header, min(start + size, end)
        start += size


def _mp4_comment(file: BinaryIO, start: int, end: int) -> bytes | None:
    for wanted in (b"moov", b"udta", b"meta", b"ilst", b"\xa9cmt", b"data"):
        found = next((span for kind, *span in _boxes(file, start, end) if kind == wanted), None)
        if found is None:
            return None
        start, end = found[0] + {b"meta": 4, b"data": 8}.get(wanted, 0), found[1]  # past version and flags
    file.seek(start)
    return _read_at_most(file, end - start)


class RecipeLoader(Loader):
    """The recipe in a PNG or MP4 made by `fiddlehead draw`, or those of a contact sheet."""

    name, suffixes = "recipe", (".png", ".mp4", ".m4v")

    @functools.cached_property
    def _stored(self) -> dict[str, Any]:
        return read(self.path)

    @property
    def is_sheet(self) -> bool:
        return bool(self._stored.get("entries"))

    def entries(self) -> list[str]:
        return list(self._stored["entries"]) if self.is_sheet else [self._stored["generator"]]

    def recipe(self, entry: str | None) -> dict[str, Any]:
        return _checked(self._stored["entries"][entry]) if self.is_sheet and entry is not None else self._stored

    def load(self, entry: str | None) -> Generator:
        return generator_of(self.recipe(entry))
