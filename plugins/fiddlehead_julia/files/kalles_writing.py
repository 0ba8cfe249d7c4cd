"""Writes a place as a location file of Kalles Fraktaler."""

import json
import math
import warnings
from decimal import Context
from fractions import Fraction

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.coloring.curves import COUNT_PERIOD
from fiddlehead_julia.files import own_look
from fiddlehead_julia.files.kalles import HEIGHT_DIGITS, HOME_HEIGHT, METHODS, RING, ColorMethod
from fiddlehead_julia.polynomial import limit_at
from fiddlehead_julia.sets import Mandelbrot, as_drawn

CENTER_DIGITS = 12  # past the view's height
LIKENESS = ColorMethod("count", "ln")  # for a colouring that the program lacks
LIKENESS_LAPS = 0.5  # of the palette, for each factor of e in the count


class KallesExporter(fh.Exporter):
    """The view of a Mandelbrot set, as a location for Kalles Fraktaler."""

    name, suffixes, kind, locations = "kfr", (".kfr",), "data", True

    def write_data(self, generators: list[fh.Generator]) -> None:
        places = [
            each for each in zip(generators, self.output.locations, strict=True) if isinstance(each[0], Mandelbrot)
        ]
        if len(places) != 1:
            raise fh.FiddleheadError(
                f"a .kfr file holds one view of the Mandelbrot set, and the scene shows {len(places)}"
            )
        ((generator, location),) = places
        assert isinstance(generator, Mandelbrot)
        generator = as_drawn(generator)
        look, lost = own_look.stored(generator)
        settings = _place(location) | _likeness(generator, location) | {own_look.KEY: json.dumps(look)}
        self.output.path.write_bytes("".join(f"{key}: {value}\r\n" for key, value in settings.items()).encode())
        if lost := lost + [each.name for each in generators if not isinstance(each, Mandelbrot)]:
            warnings.warn(
                f"a .kfr file cannot hold the scene's {'; '.join(dict.fromkeys(lost))}",
                fh.FiddleheadWarning,
                stacklevel=1,
            )


def _place(location: fh.Location) -> dict[str, object]:
    """Its imaginary axis points down."""
    height = Fraction(location.height)
    places = CENTER_DIGITS + max(0, math.ceil(math.log10(height.denominator) - math.log10(height.numerator)))
    digits = Context(prec=places + CENTER_DIGITS)
    x, y = (
        digits.divide(*round(part, places).as_integer_ratio()) for part in (location.center[0], -location.center[1])
    )
    zoom = HEIGHT_DIGITS.divide(HOME_HEIGHT * height.denominator, height.numerator)
    return {
        "Re": f"{x:f}",
        "Im": f"{y:f}",
        "Zoom": f"{zoom:E}".replace("E+", "E"),
        "RotateAngle": 0 - location.rotation,
    }


def _likeness(generator: Mandelbrot, location: fh.Location) -> dict[str, object]:
    """Our look, as nearly as that program's settings can say."""
    method, palette = ColorMethod(str(generator.coloring), generator.curve), generator.palette
    laps = generator.contrast / COUNT_PERIOD
    if method not in METHODS.values():
        method, laps = LIKENESS, LIKENESS_LAPS
    span = 1 if palette.cyclic else 2  # there and back
    colors = palette(span * np.arange(RING) / RING)[:, :3]
    return {
        "Iterations": limit_at(generator, location),
        "IterDiv": f"{span / (RING * laps):.9g}",
        "Power": generator.power,
        "FractalType": 0,
        "ColorMethod": next(number for number, each in METHODS.items() if each == method),
        "Smooth": 1,
        "Colors": _written(colors),
        "InteriorColor": _written(np.array([(generator.inside or fh.Color("black"))[:3]])),
    }


def _written(colors: np.ndarray) -> str:
    """Blue comes first."""
    return "".join(f"{level}," for level in np.rint(255 * colors[:, ::-1]).astype(int).ravel())
