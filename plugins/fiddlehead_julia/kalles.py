"""Reads the location files of Kalles Fraktaler, and of programs that follow it."""

import math
import re
import warnings
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.kernels import Array
from fiddlehead_julia.limits import MOST_LIMIT
from fiddlehead_julia.sets import Mandelbrot
from fiddlehead_julia.shading import COUNT_PERIOD

TYPES = {1: "Burning Ship", 2: "Buffalo", 3: "Celtic", 4: "Mandelbar"}
HOME_HEIGHT = 4  # at a Zoom of 1
HEIGHT_DIGITS = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX)
RING = 1024  # places, around which the colours are spaced
STOPS_FOR_A_COLOR = 8  # which follow the cosine by which it blends them
ESCAPE_RADIUS = 10_000
RELIEF = 0.6  # for a file that has slopes on


class Method(NamedTuple):
    coloring: str
    curve: str = "linear"


METHODS = {
    0: Method("count"),
    1: Method("count", "square-root"),
    2: Method("count", "cube-root"),
    3: Method("count", "log"),
    4: Method("leveled"),
    5: Method("distance"),
    7: Method("distance", "log"),
    8: Method("distance", "square-root"),
    9: Method("count", "log-log"),
    10: Method("count", "arctangent"),
    11: Method("count", "fourth-root"),
}
# Settings that change the set itself, with their values for z^power + c.
PLAIN = {"SeedR": 0, "SeedI": 0, "FactorAR": 1, "FactorAI": 0, "real": 1, "imag": 1}
NOT_APPLIED = {
    "StretchAmount": "a stretch",
    "MultiColor": "waves of colour",
    "TextureEnabled": "a texture",
    "UseOpenGL": "a shader",
}
_LINE = re.compile(r"^[ \t]*(\w+)[ \t]*:(.*)$", re.MULTILINE)
_PLACE_KEYS = ("Re", "Im", "Zoom")


class KallesLoader(fh.Loader):
    """A Mandelbrot location, with its view, limit and colours."""

    name, suffixes = "kalles-fraktaler", (".kfr",)

    def recognizes(self) -> bool:
        return {key.lower() for key in _PLACE_KEYS} <= {key.lower() for key, _ in _LINE.findall(self.text())}

    def load(self, entry: str | None) -> Mandelbrot:
        settings = _Settings(self.text())
        _require_mandelbrot(settings)
        given: dict[str, Any] = {"location": _location(settings), "power": settings.whole("Power", 2)}
        left_out = [what for key, what in NOT_APPLIED.items() if settings.number(key, 0)]
        if settings.text("Iterations"):
            given["max_iter"] = min(settings.whole("Iterations", 0), MOST_LIMIT)
            left_out += [f"steps past {MOST_LIMIT:,}"] * (settings.whole("Iterations", 0) > MOST_LIMIT)
        if settings.text("Colors"):
            given |= _look(settings)
            left_out += [f"ColorMethod {number}" for number in {settings.whole("ColorMethod", 0)} - METHODS.keys()]
        generator = Mandelbrot(fill_frame=True, **given)
        if left_out:
            warnings.warn(f"{self.path.name}: drawn without {', '.join(left_out)}", fh.FiddleheadWarning, stacklevel=1)
        return generator


class _Settings:
    """The lines `Key: value`. An empty value is as good as none."""

    def __init__(self, text: str) -> None:
        self._values: dict[str, str] = {}
        for key, value in _LINE.findall(text):
            if self._values.setdefault(key.lower(), value.strip()) != value.strip() and key in _PLACE_KEYS:
                raise fh.FiddleheadError(f"{key} is given twice; a file holds one location")

    def text(self, key: str) -> str:
        return self._values.get(key.lower(), "")

    def number(self, key: str, default: float) -> float:
        try:
            return fh.number(self.text(key) or default)
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(f"{key}: {error}") from None

    def whole(self, key: str, default: int) -> int:
        number = self.number(key, default)
        if number != int(number):
            raise fh.FiddleheadError(f"{key}: {number:g} is not a whole number")
        return int(number)

    def colors(self, key: str) -> Array:
        """Rows of red, green and blue from 0 to 1. The file has blue first."""
        words = [word.strip() for word in self.text(key).rstrip(", ").split(",")]
        if len(words) % 3 or not all(re.fullmatch("[0-9]{1,3}", word) and int(word) < 256 for word in words):
            raise fh.FiddleheadError(f"{key} must be numbers from 0 to 255, three for each colour")
        if len(words) > 3 * RING:
            raise fh.FiddleheadError(f"{key} is past the limit of {RING:,} colours")
        return np.array([int(word) / 255 for word in words]).reshape(-1, 3)[:, ::-1]


def _require_mandelbrot(settings: _Settings) -> None:
    if kind := settings.whole("FractalType", 0):
        name = f"the {TYPES[kind]} (FractalType {kind})" if kind in TYPES else f"FractalType {kind}"
    elif settings.number("UseHybridFormula", 0):
        name = "a hybrid formula"
    elif changed := [key for key, plain in PLAIN.items() if settings.number(key, plain) != plain]:
        name = f"a Mandelbrot set altered by {changed[0]}"
    else:
        return
    raise fh.FiddleheadError(f"it is of {name}; only the Mandelbrot set's locations can be opened")


def _location(settings: _Settings) -> fh.Location:
    """Where the file's imaginary axis points down, its picture is ours of the mirrored place."""
    if missing := [key for key in _PLACE_KEYS if not settings.text(key)]:
        raise fh.FiddleheadError(f"it holds no location: there is no line for {' or '.join(missing)}")
    zoom = re.fullmatch(r"\+?([0-9]+(?:\.[0-9]*)?)([eE][-+]?[0-9]{1,8})?", settings.text("Zoom"))
    if not zoom or not Decimal(zoom[1]):
        raise fh.FiddleheadError("Zoom must be a number above 0, such as 1.5E24")
    height = str(HEIGHT_DIGITS.divide(HOME_HEIGHT, Decimal(zoom[0])))
    x, y = fh.Location((settings.text("Re"), settings.text("Im")), height).center
    sense = 1 if settings.number("ImagPointsUp", 0) else -1
    return fh.Location((x, sense * y), height, sense * settings.number("RotateAngle", 0))


def _look(settings: _Settings) -> dict[str, Any]:
    method = METHODS.get(settings.whole("ColorMethod", 0), METHODS[0])
    divisor, offset = settings.number("IterDiv", 1), settings.number("ColorOffset", 0)
    if divisor <= 0:
        raise fh.FiddleheadError(f"IterDiv: {divisor:g} must be above 0")
    if method == METHODS[0] and settings.whole("SmoothMethod", 0) != 1:  # its orbits go on to a larger radius
        offset += math.log(math.log2(ESCAPE_RADIUS), max(settings.whole("Power", 2), 2)) / divisor
    inside = settings.colors("InteriorColor")[0] if settings.text("InteriorColor") else np.zeros(3)
    return {
        "coloring": method.coloring,
        "curve": method.curve,
        "contrast": 1 if method.coloring == "leveled" else COUNT_PERIOD / (RING * divisor),
        "palette": fh.Palette(_blended(settings.colors("Colors")).tolist(), cyclic=True, shift=offset / RING % 1),
        "inside": inside.tolist(),
        "style": "smooth" if settings.number("Smooth", 1) and not settings.number("Flat", 0) else "bands",
        "relief": RELIEF if settings.number("Slopes", 0) else 0,
    }


def _blended(colors: Array) -> Array:
    stops = min(STOPS_FOR_A_COLOR, RING // len(colors))
    shares = (1 - np.cos(np.pi * np.arange(stops) / stops))[:, None] / 2
    steps = np.roll(colors, -1, axis=0) - colors
    return np.asarray(colors[:, None] + shares * steps[:, None]).reshape(-1, 3)
