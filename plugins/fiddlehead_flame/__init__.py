"""Fractal flames, and the files of flam3 and its kin."""

import fiddlehead as fh
from fiddlehead_flame.files.reading import FlameLoader
from fiddlehead_flame.files.writing import FlameExporter, write_flames
from fiddlehead_flame.flame import Flame
from fiddlehead_flame.flock import Flock
from fiddlehead_flame.maps import Map
from fiddlehead_flame.sequence import sheep
from fiddlehead_flame.variations.offered import Variation

__all__ = ["Flame", "Flock", "Map", "Variation", "sheep", "write_flames"]
_LATER_NAMES = ("flame", "flam3", "flock")


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [Flame, Flock]


@fh.hookimpl
def fiddlehead_loaders() -> list[type[fh.Loader]]:
    return [FlameLoader]


@fh.hookimpl
def fiddlehead_exporters() -> list[type[fh.Exporter]]:
    return [FlameExporter]
