"""Names a frame by its frame request and by the code that draws it. The journal checks the files that were read."""

import os
import weakref
from typing import Any, NamedTuple

import cairo

from fiddlehead.canvas.cache import Cache
from fiddlehead.effects.effect import Effect
from fiddlehead.errors import describe, notice
from fiddlehead.generator.generator import Generator
from fiddlehead.generator.simulation.history import Stretch
from fiddlehead.identity.dependencies import DependencyHasher, Unknowable
from fiddlehead.identity.digest import digest
from fiddlehead.identity.sources import FRAMEWORK, SCRIPT_MODULE, is_users, package_digest, package_of
from fiddlehead.media.video.footage import ClipFrame
from fiddlehead.plugin.registry import registry
from fiddlehead.snapshot import FrameRequest, Item

_DRAWING_LIBRARIES = ("numpy", "numba", "pycairo", "pillow", "uharfbuzz", "fontpkg-inter", "imageio", "python-bidi")
_DECODERS = ("imageio-ffmpeg",)
_NAMED_TUPLE = "namedtuple_"  # how the module starts that a named tuple's methods claim


def plugin_packages() -> set[str]:
    return {package_of(plugin.entry_point.module) for plugin in registry().installed}


def is_own(module: str, plugins: set[str]) -> bool:
    """Whether a module is the user's own: a script or a helper, which a worker does not have."""
    return package_of(module) not in plugins and is_users(module)


class Key(NamedTuple):
    digest: str
    has_own_code: bool  # the user's, which may depend on things that no digest sees


class Fingerprints:
    """Keys for the frames of one render."""

    def __init__(self) -> None:
        import importlib.metadata

        self.packages = {FRAMEWORK: package_digest(FRAMEWORK)}  # the plugins met so far, which a worker must have too
        self.render = os.urandom(8).hex()
        self.plugins = plugin_packages() - {FRAMEWORK}
        self._has_warned = False
        self._classes: dict[type, Key] = {}
        self._stretches: weakref.WeakKeyDictionary[Stretch, Key] = weakref.WeakKeyDictionary()
        self._generators = Cache()  # of one frame only, since a generator may hold much data
        versions = [importlib.metadata.version(library) for library in _DRAWING_LIBRARIES + _DECODERS]
        self._base = repr((self.packages[FRAMEWORK], versions, cairo.cairo_version()))

    def key(self, request: FrameRequest) -> Key:
        key = self._digest(_RequestHasher(self), request)
        self._generators.end_frame()
        return key._replace(digest=digest((self._base + key.digest).encode()))

    def opens(self, module: str) -> bool:
        return package_of(module) in self.plugins or (package_of(module) != FRAMEWORK and is_users(module))

    def is_installed(self, module: str) -> bool:
        """Whether it is the framework's or a plugin's."""
        return package_of(module) == FRAMEWORK or package_of(module) in self.plugins

    def of_class(self, kind: type) -> Key:
        if kind not in self._classes:
            self._classes[kind] = self._digest(DependencyHasher(self.opens, self.plugins), kind)
        return self._classes[kind]

    def of_generator(self, generator: Generator) -> Key:
        values = self._generators.get(generator, lambda: self._digest(_RequestHasher(self), generator.__getstate__()))
        code = self.of_class(type(generator))
        return Key(code.digest + values.digest, code.has_own_code or values.has_own_code)

    def of_stretch(self, stretch: Stretch) -> Key:
        """A simulation's frames share most of their history."""
        if stretch not in self._stretches:
            self._stretches[stretch] = self._digest(
                _RequestHasher(self), (stretch.first, stretch.stride, stretch.values)
            )
        return self._stretches[stretch]

    def _digest(self, hasher: DependencyHasher, value: Any) -> Key:
        try:
            reached = hasher.digest(value)
            has_own_code = any(map(self._is_own, hasher.modules))
        except Unknowable as error:
            reached, has_own_code = os.urandom(16).hex(), True
            if not self._has_warned:
                self._has_warned = True
                notice(
                    "some frames cannot be kept for --resume, since what draws them uses a value that cannot be "
                    f"compared between runs ({describe(error.__cause__ or error)})"
                )
        plugins = {name: package_digest(name) for name in sorted(hasher.packages & self.plugins)}
        self.packages |= plugins
        return Key(reached + repr(plugins), has_own_code)

    def _is_own(self, module: str) -> bool:
        return not module.startswith(_NAMED_TUPLE) and not self.is_installed(module) and is_users(module)


class _RequestHasher(DependencyHasher):
    """Leaves out labels, whose line numbers change no pixel, and walks our classes and each generator's only once."""

    def __init__(self, fingerprints: Fingerprints) -> None:
        super().__init__(fingerprints.opens, fingerprints.plugins)
        self._fingerprints = fingerprints

    def add(self, value: Any) -> None:
        super().add(value._replace(label="") if isinstance(value, Item) else value)

    def stand_in(self, value: Any) -> str | None:
        if isinstance(value, Generator | Effect) and not self._fingerprints.is_installed(type(value).__module__):
            self.modules.add(SCRIPT_MODULE)  # even from a library, since that has not made a plugin's promises
        if isinstance(value, ClipFrame):
            return value.identity
        if isinstance(value, Stretch):
            key = self._fingerprints.of_stretch(value)
        elif isinstance(value, type) and package_of(value.__module__) == FRAMEWORK:
            key = self._fingerprints.of_class(value)
        elif isinstance(value, Generator):
            key = self._fingerprints.of_generator(value)
        else:
            return None
        if key.has_own_code:
            self.modules.add(SCRIPT_MODULE)
        return key.digest
