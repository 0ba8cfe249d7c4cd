"""All five hooks. A plugin is a module, named in the entry-point group `fiddlehead`, that has any of them."""

from collections.abc import Callable, Iterable, Mapping

import pluggy

from fiddlehead.color import Palette
from fiddlehead.plugin.exporter import Exporter
from fiddlehead.plugin.generator import Generator
from fiddlehead.plugin.loader import Loader

# A plugin that sets `fiddlehead_api` to a higher number is listed as needing a newer Fiddlehead.
API_VERSION = 1

hookspec = pluggy.HookspecMarker("fiddlehead")
hookimpl = pluggy.HookimplMarker("fiddlehead")


@hookspec
def fiddlehead_generators() -> Iterable[type[Generator]]:  # type: ignore[empty-body]
    """Generator classes, each known by its `name`."""


@hookspec
def fiddlehead_palettes() -> Mapping[str, Palette]:  # type: ignore[empty-body]
    """Palettes by name."""


@hookspec
def fiddlehead_easings() -> Mapping[str, Callable[[float], float]]:  # type: ignore[empty-body]
    """Easings by name: functions that take 0 to 0 and 1 to 1."""


@hookspec
def fiddlehead_loaders() -> Iterable[type[Loader]]:  # type: ignore[empty-body]
    """Loader classes, each for some file suffixes."""


@hookspec
def fiddlehead_exporters() -> Iterable[type[Exporter]]:  # type: ignore[empty-body]
    """Exporter classes, each for some file suffixes."""
