"""Julia sets, the Mandelbrot set, and the orbits of z ← z² + c."""

import fiddlehead as fh
from fiddlehead_julia.coloring.coloring import Coloring
from fiddlehead_julia.escape_time import BUILT_IN, EscapeTime
from fiddlehead_julia.escapes import Escapes, gathered
from fiddlehead_julia.files.kalles import KallesLoader
from fiddlehead_julia.files.kalles_writing import KallesExporter
from fiddlehead_julia.orbit import Orbit
from fiddlehead_julia.paths import cardioid, circle
from fiddlehead_julia.places.finder import Minibrot, discover, find_minibrot
from fiddlehead_julia.sets import Julia, Mandelbrot

__all__ = [
    "Coloring",
    "EscapeTime",
    "Escapes",
    "Julia",
    "Mandelbrot",
    "Minibrot",
    "Orbit",
    "cardioid",
    "circle",
    "discover",
    "find_minibrot",
    "gathered",
]
_LATER_NAMES = ("kalles-fraktaler", "kfr", *BUILT_IN)


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [Julia, Mandelbrot, Orbit]


@fh.hookimpl
def fiddlehead_choices() -> list[type[fh.Choice]]:
    return list(BUILT_IN.values())


@fh.hookimpl
def fiddlehead_loaders() -> list[type[fh.Loader]]:
    return [KallesLoader]


@fh.hookimpl
def fiddlehead_exporters() -> list[type[fh.Exporter]]:
    return [KallesExporter]
