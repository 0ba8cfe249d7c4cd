"""Finds the installed plugins, and keeps a broken one from harming the rest."""

import dataclasses
import functools
import importlib.metadata
import linecache
import os
import re
import threading
import traceback
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

import pluggy

from fiddlehead import values
from fiddlehead.color.color import read_colors
from fiddlehead.errors import FiddleheadError, describe, notice, shown, unknown
from fiddlehead.plugin import hookspecs
from fiddlehead.plugin.hookspecs import kind_of

KINDS = ("generators", "palettes", "easings", "loaders", "exporters", "effects", "choices")
_BASE_CLASSES = {
    "generators": "fh.Generator",
    "loaders": "fh.Loader",
    "exporters": "fh.Exporter",
    "effects": "fh.Effect",
    "choices": "fh.Choice",
}
# The framework's own palettes, easings, shapes and formats are an entry point too. It is loaded first, and always.
BUILTIN = "builtin"
GROUP = "fiddlehead"  # of entry points


@dataclasses.dataclass
class Plugin:
    name: str
    entry_point: importlib.metadata.EntryPoint
    distribution: str
    version: str
    status: str = "waiting"  # then "loading", and "ok", "broken" or "disabled"
    reason: str = ""
    offers: dict[str, dict[str, Any]] = dataclasses.field(default_factory=dict)
    # Those that a shipped plugin took after the first release. Someone's plugin may have had one first, and keeps it.
    later_names: Collection[str] = ()
    # The names and suffixes that its entry points list, by kind. If there are any, it is imported only for those.
    announced: dict[str, set[str]] = dataclasses.field(default_factory=dict)

    def may_offer(self, kind: str, wanted: str | None) -> bool:
        if not self.announced:
            return True
        listed = self.announced.get(kind, set())
        return bool(listed) if wanted is None else wanted.removeprefix(f"{self.name}:") in listed


class Offer(NamedTuple):
    name: str
    plugin: Plugin
    value: Any

    @property
    def qualified(self) -> str:
        return f"{self.plugin.name}:{self.name}"


class Registry:
    def __init__(self, entry_points: Iterable[importlib.metadata.EntryPoint], disabled: Iterable[str] = ()):
        self.installed: list[Plugin] = []  # whether they have been imported or not
        self._lock = threading.RLock()
        points = list(entry_points)
        for point in sorted((point for point in points if point.group == GROUP), key=_precedence):
            distribution, version = _release(point)
            taken = any(plugin.name == point.name for plugin in self.installed)
            plugin = Plugin(distribution if taken else point.name, point, distribution, version)
            for other in points:
                if other.group != GROUP and other.value == point.value and other.dist is point.dist:
                    plugin.announced.setdefault(other.group.partition(".")[2], set()).update(other.name.split())
            if plugin.name in disabled and plugin.name != BUILTIN:
                plugin.status, plugin.reason = "disabled", "switched off by FIDDLEHEAD_DISABLE"
            self.installed.append(plugin)
        if not self.installed or self.installed[0].name != BUILTIN:
            raise FiddleheadError("Fiddlehead's own entry points are missing or out of date; install it again with pip")

    @property
    def plugins(self) -> list[Plugin]:
        """All of them, imported."""
        return self._loaded(self.installed)

    def _loaded(self, plugins: list[Plugin]) -> list[Plugin]:
        with self._lock:
            for plugin in plugins:
                if plugin.status == "waiting":
                    _load(plugin)
        return plugins

    def _candidates(self, kind: str, wanted: str | None) -> list[Offer]:
        plugins = self._loaded([plugin for plugin in self.installed if plugin.may_offer(kind, wanted)])
        return [Offer(name, each, value) for each in plugins for name, value in each.offers.get(kind, {}).items()]

    def offers(self, kind: str, name: str | None = None) -> list[Offer]:
        """All of a kind, or those that are offered as 'name' or as 'plugin:name'."""
        return [each for each in self._candidates(kind, name) if name in (None, each.name, each.qualified)]

    def with_suffix(self, kind: str, suffix: str) -> list[Offer]:
        return [each for each in self._candidates(kind, suffix) if suffix in each.value.suffixes]

    def names(self, kind: str) -> dict[str, Offer]:
        return by_name(self.offers(kind))

    def find(self, kind: str, name: str) -> Any:
        """What is offered as 'name' or as 'plugin:name'."""
        if matches := self.offers(kind, str(name)):
            return choose(matches, f"the {kind[:-1]} {name!r}", "name one of")
        for plugin in self.plugins:
            if plugin.status in ("broken", "disabled") and plugin.name == name.partition(":")[0]:
                raise FiddleheadError(f"the plugin {plugin.name!r} is {plugin.status}: {plugin.reason}")
        error = unknown(kind[:-1], name, self.names(kind))
        if broken := [plugin.name for plugin in self.plugins if plugin.status == "broken"]:
            raise FiddleheadError(f"{error} (it may be in a broken plugin: {', '.join(broken)}; see `fiddlehead list`)")
        raise error


def by_name(offers: list[Offer]) -> dict[str, Offer]:
    """Each offer by the shortest name that picks it alone among them."""
    claims = [offer.name for offer in offers]
    return {offer.name if claims.count(offer.name) == 1 else offer.qualified: offer for offer in offers}


class Release(NamedTuple):
    distribution: str
    version: str


def _release(point: importlib.metadata.EntryPoint) -> Release:
    return _release_of(point.dist) if point.dist else Release(point.name, "")


@functools.lru_cache(maxsize=16)
def _release_of(distribution: importlib.metadata.Distribution) -> Release:
    """Each look at its metadata parses the whole file, README and all."""
    metadata = distribution.metadata
    return Release(metadata["Name"], metadata["Version"])


def _precedence(point: importlib.metadata.EntryPoint) -> tuple[object, ...]:
    """Sorts the framework's plugin first, then those that ship with it, then the rest by name."""
    distribution = _release(point).distribution
    return distribution != "fiddlehead", point.name != BUILTIN, point.name, distribution


def _yields(offer: Offer) -> bool:
    """A later name is given with its kind, as 'loaders svg', where an offer of another kind had it before."""
    spellings = {offer.name, f"{hookspecs.kind_of(offer.value)} {offer.name}"}
    return offer.plugin.distribution == "fiddlehead" and not spellings.isdisjoint(offer.plugin.later_names)


def with_first_claim(rivals: list[Offer]) -> list[Offer]:
    """Without what the framework added later, if a plugin has it too."""
    return [each for each in rivals if not _yields(each)] or rivals


def choose(rivals: list[Offer], what: str, advice: str) -> Any:
    """Settle a claim: installing a plugin never changes what a name of the first release means."""
    rivals = with_first_claim(rivals)
    if len(rivals) > 1:
        message = f"{what} is claimed by {len(rivals)} plugins; {advice} " + ", ".join(r.qualified for r in rivals)
        if rivals[0].plugin.distribution != "fiddlehead":
            raise FiddleheadError(message)
        notice(f"{message} (using the first)")
    return rivals[0].value


def _load(plugin: Plugin) -> None:
    plugin.status = "loading"
    try:
        module = plugin.entry_point.load()
        if getattr(getattr(module, "__spec__", None), "_initializing", False):
            plugin.status = "waiting"  # its own import is what asked for the registry
            return
        plugin.offers, plugin.status = _collect(module), "ok"
        plugin.later_names = getattr(module, "_LATER_NAMES", ())
    except (Exception, SystemExit) as error:
        # A plugin for a later API is likely to fail on a name that is missing here, before it can be asked.
        problem = _version_problem(_declared_api(plugin.entry_point.module, error)) or describe(error)
        plugin.status, plugin.reason = "broken", " ".join(problem.split())


def _version_problem(needed: Any) -> str | None:
    try:
        number = values.number(needed)
    except FiddleheadError:
        return (
            f"fiddlehead_api={shown(needed)} must be a number; this Fiddlehead has plugin API {hookspecs.API_VERSION}"
        )
    if number > hookspecs.API_VERSION:
        return f"it needs plugin API {number:g}, and this Fiddlehead has {hookspecs.API_VERSION}; upgrade"
    return None


def _declared_api(module: str, error: BaseException) -> Any:
    """The `fiddlehead_api` in the source of a plugin that failed, wherever in the file it stands."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__name__") in (module, module.partition(".")[0]):
            source = "".join(linecache.getlines(frame.f_code.co_filename))
            if declared := re.search(r"""(?m)^fiddlehead_api\b[^=\n]*= *["']?([\d.]+)""", source):
                return declared[1]
    return hookspecs.API_VERSION


def _collect(module: object) -> dict[str, dict[str, Any]]:
    if problem := _version_problem(getattr(module, "fiddlehead_api", 1)):
        raise FiddleheadError(problem)
    manager = pluggy.PluginManager("fiddlehead")  # one for each plugin, so that a fault has one owner
    manager.add_hookspecs(hookspecs)
    manager.register(module, "plugin")
    hooks = [f"fiddlehead_{kind}" for kind in KINDS]
    for name in dir(module):
        marked = manager.parse_hookimpl_opts(module, name)
        if marked and not marked.get("optionalhook") and (marked.get("specname") or name) not in hooks:
            raise unknown("hook", name, hooks)
        if not marked and name.startswith("fiddlehead_") and callable(getattr(module, name)):
            raise (FiddleheadError(f"{name} lacks @fh.hookimpl") if name in hooks else unknown("hook", name, hooks))
    offers: dict[str, dict[str, Any]] = {}
    for kind, hook in zip(KINDS, hooks, strict=True):
        caller = getattr(manager.hook, hook)
        for result in caller() or [None] * len(caller.get_hookimpls()):
            offers.setdefault(kind, {}).update(_named(kind, result))
    return offers


def _named(kind: str, result: Any) -> dict[str, Any]:
    """A hook's result by name, if it is what the hook should return."""
    base = _BASE_CLASSES.get(kind)
    wanted = f"a list of {base} subclasses" if base else f"a dict of {kind} by name"
    wrong = FiddleheadError(f"fiddlehead_{kind} returned {shown(result)}; it must return {wanted}")
    if base is None:
        if not isinstance(result, Mapping) or not all(isinstance(name, str) for name in result):
            raise wrong
        if kind == "easings" and not all(map(callable, result.values())):
            raise wrong
        return {name: _palette_source(value) if kind == "palettes" else value for name, value in result.items()}
    if not isinstance(result, Iterable) or isinstance(result, str | Mapping):
        raise wrong
    classes: list[Any] = list(result)
    for cls in classes:
        if not isinstance(cls, type) or kind_of(cls) != kind:
            raise wrong
        if not isinstance(getattr(cls, "name", None), str):
            raise FiddleheadError(f"{cls.__name__} needs a name")
        suffixes = getattr(cls, "suffixes", None)
        if kind in ("loaders", "exporters") and not (
            isinstance(suffixes, tuple | list) and all(s[:1] == "." for s in suffixes)
        ):
            raise FiddleheadError(f"{cls.__name__} needs suffixes, such as ('.abc',)")
    return {cls.name: cls for cls in classes}


def _palette_source(value: Any) -> Any:
    """What a palette can be made from. A list's colours are checked now, and a name when it is used."""
    if kind_of(value) == "palettes" or isinstance(value, str | os.PathLike | dict):
        return value
    return read_colors(value)


@functools.cache
def registry() -> Registry:
    """The plugins installed here, less those named in FIDDLEHEAD_DISABLE."""
    disabled = os.environ.get("FIDDLEHEAD_DISABLE", "").replace(",", " ").split()
    found = importlib.metadata.entry_points()
    groups = [GROUP, *(f"{GROUP}.{kind}" for kind in KINDS)]
    return Registry([point for group in groups for point in found.select(group=group)], disabled)
