"""Julia sets, the Mandelbrot set, and the orbits of z ← z² + c."""

import fiddlehead as fh
from fiddlehead_julia.kalles import KallesLoader
from fiddlehead_julia.orbit import Orbit
from fiddlehead_julia.paths import cardioid, circle
from fiddlehead_julia.sets import Julia, Mandelbrot

__all__ = ["Julia", "Mandelbrot", "Orbit", "cardioid", "circle"]


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [Julia, Mandelbrot, Orbit]


@fh.hookimpl
def fiddlehead_loaders() -> list[type[fh.Loader]]:
    return [KallesLoader]
