"""Opens data files through the loader hook."""

import contextlib
import functools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fiddlehead.color import Color, Palette
from fiddlehead.errors import FiddleheadError, describe, printable, shown, unknown
from fiddlehead.plugin.generator import Generator
from fiddlehead.plugin.loader import Loader
from fiddlehead.plugin.registry import registry
from fiddlehead.values import split

_MATPLOTLIB = ("matplotlib", "bids", "matlab", "colorbrewer", "gnuplot", "yorick", "google", "tableau")


@contextlib.contextmanager
def opened(name: str | os.PathLike[str]) -> Iterator[Loader]:
    """The loader for a file. Whatever goes wrong inside comes out as one line that names the file."""
    if not isinstance(name, str | os.PathLike):
        raise FiddleheadError(f"{shown(name)} is not a file's name")
    try:
        path = Path(name).expanduser()
        if not path.is_file():
            raise FiddleheadError("it is not a regular file" if path.exists() else "there is no such file")
        if not path.stat().st_size:
            raise FiddleheadError("the file is empty")
        yield _loader_class(path)(path)
    except Warning:
        raise
    except Exception as error:
        raise FiddleheadError(printable(f"{os.fspath(name)}: {describe(error)}")) from error


def _loader_class(path: Path) -> type[Loader]:
    suffix, offers = Path(path.name.lower().removesuffix(".gz")).suffix, registry().offers("loaders")
    rivals = [offer for offer in offers if suffix in offer.value.suffixes]
    if len(rivals) != 1:
        rivals = [offer for offer in rivals or offers if _recognizes(offer.value(path))] or rivals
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
    with opened(path) as loader:
        if entry is not None:
            names, entry = loader.entries(), str(entry)
            matches = [entry] if entry in names else [n for n in names if n.casefold() == entry.strip().casefold()]
            if not matches:
                raise unknown("entry", entry, names)
            entry = matches[0]
        loaded = loader.load(entry)
        if not isinstance(loaded, Generator | Palette):
            raise FiddleheadError(f"the {loader.name} loader returned {shown(loaded)}, not a generator or a palette")
        return loaded


def find_palette(text: str) -> Palette:
    """A palette from a name, a list of colours, a colour, 'FILE' or 'FILE:ENTRY'."""
    offered = registry().names("palettes")
    name = text.strip()
    for known, reverse in ((name, False), (name.lower(), False), (name.removesuffix("_r"), True)):
        if any(known in (offer.name, offer.qualified) for offer in offered.values()):
            found: Palette = registry().find("palettes", known)
            return Palette(found.colors[::-1], cyclic=found.cyclic) if reverse else found
    for file, entry in [
        (text, None),
        *((text[: colon.start()], text[colon.end() :]) for colon in re.finditer(":", text)),
    ]:
        if "." in file and os.path.isfile(os.path.expanduser(file)):  # noqa: PTH111, PTH113 - these never raise
            loaded = load(file, entry)
            if not isinstance(loaded, Palette):
                raise FiddleheadError(f"{printable(file)} holds a generator, not a palette")
            return loaded
    if re.search(r"\.[A-Za-z]\w{1,5}(:|$)", name):
        raise FiddleheadError(f"{printable(text)}: there is no such file")
    if not name.isidentifier() and not re.fullmatch(r"\w+[:-][\w-]+", name):
        with contextlib.suppress(FiddleheadError):
            return Palette([Color(name)])
        return Palette([Color(color) for color in split(name) or [name]])
    return _colormap(name, tuple(offered))


@functools.lru_cache(maxsize=64)
def _colormap(name: str, offered: tuple[str, ...]) -> Palette:
    import cmap

    catalog, base = cmap.Catalog(), name.removesuffix("_r").removeprefix("gist_")
    known = sorted(catalog.unique_keys(prefer_short_names=False))
    owners = {
        key.partition(":")[0]: key for key in known if base.lower() in (key.lower(), key.lower().partition(":")[2])
    }
    # Matplotlib's names come from these collections. Other collections give way to CSS: 'red' is a colour.
    key = next((owners[owner] for owner in _MATPLOTLIB if owner in owners), "matlab:gray" if base == "grey" else None)
    if key is None:
        with contextlib.suppress(FiddleheadError):
            return Palette([Color(name)])
        if not owners:
            raise unknown("palette", name, [*offered, *(key.partition(":")[2] for key in known)])
        key = next(iter(owners.values()))
    key = owners.get("yorick", key) if name.startswith("gist_") else key
    colormap = cmap.Colormap(key + "_r" * name.endswith("_r"))
    return Palette(np.round(colormap(np.linspace(0, 1, 256)) * 255) / 255, cyclic=colormap.category == "cyclic")
