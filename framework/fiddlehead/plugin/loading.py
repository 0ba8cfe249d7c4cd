"""Opens data files through the loader hook."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fiddlehead.errors import FiddleheadError, describe, printable, shown, unknown
from fiddlehead.identity import inputs
from fiddlehead.plugin.hookspecs import kind_of
from fiddlehead.plugin.loader import Loader
from fiddlehead.plugin.registry import registry, with_first_claim
from fiddlehead.values import file_path


@contextlib.contextmanager
def opened(name: str | os.PathLike[str]) -> Iterator[Loader]:
    """The loader for a file. Whatever goes wrong inside comes out as one line that names the file."""
    if not isinstance(name, str | os.PathLike):
        raise FiddleheadError(f"{shown(name)} is not a file's name")
    doubt = ""
    try:
        inputs.note(path := file_path(name))
        if not path.is_file():
            raise FiddleheadError("it is not a regular file" if path.exists() else "there is no such file")
        if not path.stat().st_size:
            raise FiddleheadError("the file is empty")
        if _suffix(path) in (".srt", ".vtt") and not registry().with_suffix("loaders", _suffix(path)):
            raise FiddleheadError("it holds subtitles, which a script shows with scene.subtitles(FILE)")
        kind = _loader_class(path)
        if (suffix := _suffix(path)) and not registry().with_suffix("loaders", suffix):
            doubt = f"no loader knows the suffix {suffix}, and the nearest to its contents, {kind.name}, refuses it: "
        yield kind(path)
    except Warning:
        raise
    except Exception as error:
        raise FiddleheadError(printable(f"{os.fspath(name)}: {doubt}{describe(error)}")) from error


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _loader_class(path: Path) -> type[Loader]:
    rivals = with_first_claim(registry().with_suffix("loaders", _suffix(path)))
    offers = rivals or registry().offers("loaders")
    if len(rivals) != 1:
        rivals = [offer for offer in offers if _recognizes(offer.value(path))] or rivals
    if not rivals:
        known = ", ".join(dict.fromkeys(s for offer in offers for s in offer.value.suffixes))
        raise FiddleheadError(f"no loader knows this kind of file; the known suffixes are {known}")
    loader: type[Loader] = rivals[0].value
    return loader


def _recognizes(loader: Loader) -> bool:
    try:
        return loader.recognizes()
    except Exception:  # a loader that chokes on a file does not recognise it
        return False


def entry_named(loader: Loader, entry: str | None) -> str | None:
    """An entry's name as the file spells it."""
    if entry is None:
        return None
    names, entry = loader.entries(), str(entry)
    matches = [entry] if entry in names else [name for name in names if name.casefold() == entry.strip().casefold()]
    if not matches:
        raise unknown("entry", entry, names)
    return matches[0]


def entries(path: str | os.PathLike[str]) -> list[str]:
    """The names of the generators or palettes in a data file.

    >>> from pathlib import Path
    >>> _ = Path("two.ifs").write_text("left {.5 0 0 .5 0 0 1} right {.5 0 0 .5 1 0 1}")
    >>> fh.entries("two.ifs")
    ['left', 'right']
    """
    with opened(path) as loader:
        return list(loader.entries())


def load(path: str | os.PathLike[str], entry: str | None = None) -> Any:
    """A generator or a palette from a data file: the entry of that name, in any case, or else the first.

    >>> from pathlib import Path
    >>> _ = Path("duo.map").write_text("0 0 0\\n255 128 0")
    >>> fh.load("duo.map")
    Palette(['#000000', '#ff8000'])
    """
    files: set[str] = set()
    with inputs.watching(files), opened(path) as loader:
        loaded = loader.load(entry_named(loader, entry))
        if isinstance(loaded, type) or kind_of(loaded) not in ("generators", "palettes"):
            raise FiddleheadError(f"the {loader.name} loader returned {shown(loaded)}, not a generator or a palette")
        inputs.remember_sources(loaded, files)
        return loaded
