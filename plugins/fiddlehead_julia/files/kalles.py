"""Reads the location files of Kalles Fraktaler, and of programs that follow it."""

import re
import warnings
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_julia.coloring.curves import COUNT_PERIOD
from fiddlehead_julia.escape_time import MOST_CONTRAST
from fiddlehead_julia.files import own_look
from fiddlehead_julia.kernels import Array
from fiddlehead_julia.limits import MOST_LIMIT
from fiddlehead_julia.polynomial import LARGEST_BAILOUT, least_bailout
from fiddlehead_julia.sets import Mandelbrot

TYPES = {1: "Burning Ship", 2: "Buffalo", 3: "Celtic", 4: "Mandelbar"}
HOME_HEIGHT = 4  # at a Zoom of 1
HEIGHT_DIGITS = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX)
RING = 1024  # places, around which the colours are spaced
HIGH_BAILOUT = 10_000
RELIEF = 0.6  # for a file that has slopes on
ANALYTIC = 7  # the kind of Differences that is a true distance, as ours is
CUSTOM = 3  # the preset of a bailout's radius or norm that has a number of its own
MOST_NAMED = 12  # in a notice


class ColorMethod(NamedTuple):
    coloring: str
    curve: str = "linear"


METHODS = {
    0: ColorMethod("count"),
    1: ColorMethod("count", "square-root"),
    2: ColorMethod("count", "cube-root"),
    3: ColorMethod("count", "ln"),
    4: ColorMethod("leveled"),
    5: ColorMethod("distance"),
    7: ColorMethod("distance", "log"),
    8: ColorMethod("distance", "square-root"),
    9: ColorMethod("count", "log-log"),
    10: ColorMethod("count", "arctangent"),
    11: ColorMethod("count", "fourth-root"),
}
# Settings that change the set itself, with their values for z^power + c.
PLAIN = {"SeedR": 0, "SeedI": 0, "FactorAR": 1, "FactorAI": 0, "real": 1, "imag": 1}
# Settings that we do not apply, which do nothing at 0.
NOT_APPLIED = {
    "StretchAmount": "a stretch",
    "MultiColor": "waves of colour",
    "TextureEnabled": "a texture",
    "UseOpenGL": "a shader",
    "ColorPhaseStrength": "colour by angle",
    "TriangleInequalityAverage": "the triangle inequality average",
}
# Those that change no picture, or do so only under a setting that is named itself.
_HARMLESS = re.compile(
    r"Version|Period|Ratio|StretchAngle|MultiColors|BlendMC|Texture(Merge|Power|Ratio|File|Resize)|GLSL|UseSRGB"
    r"|HybridFormula|Slope(Power|Ratio|Angle)|Bailout(Radius|Norm)Custom|Differences",
    re.IGNORECASE,
)
_LINE = re.compile(r"^[ \t]*(\w+)[ \t]*:(.*)$", re.MULTILINE)
_PLACE_KEYS = ("Re", "Im", "Zoom")


class KallesLoader(fh.Loader):
    """A Mandelbrot location, with its view, limit and colours."""

    name, suffixes = "kalles-fraktaler", (".kfr",)

    def recognizes(self) -> bool:
        return {key.lower() for key in _PLACE_KEYS} <= {key.lower() for key, _ in _LINE.findall(self.text())}

    def load(self, entry: str | None) -> Mandelbrot:
        settings = _KfrSettings(self.text())
        _require_mandelbrot(settings)
        given: dict[str, Any] = {"location": _location(settings), "power": settings.whole("Power", 2)}
        if line := settings.text(own_look.KEY):
            return Mandelbrot(**given, **own_look.read(line))
        left_out = [f"{what} ({key})" for key, what in NOT_APPLIED.items() if settings.number(key, 0)]
        if settings.number("Rotate", 0) and not settings.text("RotateAngle"):
            left_out.append("the turn of older versions (Rotate)")
        if settings.text("Iterations"):
            given["max_iter"] = min(settings.whole("Iterations", 0), MOST_LIMIT)
            left_out += [f"steps past {MOST_LIMIT:,}"] * (settings.whole("Iterations", 0) > MOST_LIMIT)
        if settings.number("Slopes", 0):
            given["relief"] = RELIEF
            left_out.append("its own Slopes, in place of which it has our relief")
        if settings.text("Colors"):
            given |= _look(settings, left_out) | _escape(settings, left_out)
        generator = Mandelbrot(fill_frame=True, **given)
        unread = settings.unread()
        left_out += unread[:MOST_NAMED] + [f"{len(unread) - MOST_NAMED:,} more"] * (len(unread) > MOST_NAMED)
        if left_out:
            warnings.warn(f"{self.path.name}: drawn without {'; '.join(left_out)}", fh.FiddleheadWarning, stacklevel=1)
        return generator


class _KfrSettings:
    """The lines `Key: value`. An empty value is as good as none, and the first of two counts."""

    def __init__(self, text: str) -> None:
        self._values: dict[str, str] = {}
        self._unread: dict[str, str] = {}  # as a notice names each
        for number, line in enumerate(text.split("\n"), 1):
            if found := _LINE.match(line):
                key, value = found[1], found[2].strip()
                if self._values.setdefault(key.lower(), value) != value and key.title() in _PLACE_KEYS:
                    raise fh.FiddleheadError(f"{key} is given twice; a file holds one location")
                if value and not _HARMLESS.fullmatch(key):
                    self._unread[key.lower()] = key[:40]
            elif line.strip() and not line.lstrip().startswith("#"):
                self._unread[f"line {number}"] = f"line {number}, which is no setting"

    def unread(self) -> list[str]:
        return list(self._unread.values())

    def text(self, key: str) -> str:
        self._unread.pop(key.lower(), None)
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
        if len(words) > 3 * RING:
            raise fh.FiddleheadError(f"{key} is past the limit of {RING:,} colours")
        if len(words) % 3 or not all(re.fullmatch("[0-9]{1,3}", word) and int(word) < 256 for word in words):
            raise fh.FiddleheadError(f"{key} must be numbers from 0 to 255, three for each colour")
        return np.array([int(word) / 255 for word in words]).reshape(-1, 3)[:, ::-1]


def _require_mandelbrot(settings: _KfrSettings) -> None:
    if kind := settings.whole("FractalType", 0):
        name = f"the {TYPES[kind]} (FractalType {kind})" if kind in TYPES else f"FractalType {kind}"
    elif settings.number("UseHybridFormula", 0):
        name = "a hybrid formula"
    elif changed := [key for key, plain in PLAIN.items() if settings.number(key, plain) != plain]:
        name = f"a Mandelbrot set altered by {changed[0]}"
    else:
        return
    raise fh.FiddleheadError(f"it is of {name}; only the Mandelbrot set's locations can be opened")


def _location(settings: _KfrSettings) -> fh.Location:
    """Where the file's imaginary axis points down, its picture is ours of the mirrored place. It turns the same way."""
    if missing := [key for key in _PLACE_KEYS if not settings.text(key)]:
        raise fh.FiddleheadError(f"it holds no location: there is no line for {' or '.join(missing)}")
    zoom = re.fullmatch(r"\+?([0-9]+(?:\.[0-9]*)?)([eE][-+]?[0-9]{1,8})?", settings.text("Zoom"))
    if not zoom or not Decimal(zoom[1]):
        raise fh.FiddleheadError("Zoom must be a number above 0, such as 1.5E24")
    height = str(HEIGHT_DIGITS.divide(HOME_HEIGHT, Decimal(zoom[0])))
    x, y = fh.Location((settings.text("Re"), settings.text("Im")), height).center
    sense = 1 if settings.number("ImagPointsUp", 0) else -1
    return fh.Location((x, sense * y), height, 0 - settings.number("RotateAngle", 0))


def _look(settings: _KfrSettings, left_out: list[str]) -> dict[str, Any]:
    number, divisor = settings.whole("ColorMethod", 0), settings.number("IterDiv", 1)
    method, least_divisor = METHODS.get(number, METHODS[0]), COUNT_PERIOD / (RING * MOST_CONTRAST)
    if divisor < least_divisor:
        raise fh.FiddleheadError(f"IterDiv: {divisor:g} must be at least {least_divisor:g}")
    if number not in METHODS or method.coloring == "leveled":
        left_out.append(f"ColorMethod {number}, in place of which it has our coloring={method.coloring}")
    elif method.coloring == "distance" and settings.whole("Differences", 0) != ANALYTIC:
        left_out.append("its Differences between pixels, in place of which it has true distances")
    offset = int(settings.number("ColorOffset", 0))
    shift = offset / RING if 0 <= offset < RING else 0
    inside = settings.colors("InteriorColor")[0] if settings.text("InteriorColor") else np.zeros(3)
    return {
        "coloring": method.coloring,
        "curve": method.curve,
        "contrast": (1 if method.coloring == "leveled" else COUNT_PERIOD / RING) / divisor,
        "posterize": 0 if settings.number("Smooth", 1) else RING,
        "palette": fh.Palette(_ring(settings.colors("Colors")).tolist(), cyclic=True, shift=shift),
        "inside": inside.tolist(),
        "style": "bands" if settings.number("Flat", 0) and method.coloring != "distance" else "smooth",
    }


def _escape(settings: _KfrSettings, left_out: list[str]) -> dict[str, Any]:
    """Older files have one setting, SmoothMethod, for both the radius and the smoothing."""
    both = {1: 1, 2: 2}.get(settings.whole("SmoothMethod", 0), 0)
    least = least_bailout(max(2, settings.whole("Power", 2)))
    radii = {1: 2, 2: least, CUSTOM: settings.number("BailoutRadiusCustom", 2)}
    radius = radii.get(settings.whole("BailoutRadiusPreset", both), HIGH_BAILOUT)
    if (held := min(max(radius, least), LARGEST_BAILOUT)) != radius:
        left_out.append(f"its BailoutRadiusCustom, in place of which it has {held:g}")
    norm = settings.whole("BailoutNormPreset", 1)
    if norm in (0, 2) or (norm == CUSTOM and settings.number("BailoutNormCustom", 2) != 2):
        left_out.append("a bailout that is not a circle (BailoutNormPreset)")
    return {"bailout": held, "smoothing": "linear" if settings.whole("SmoothingMethod", min(both, 1)) == 1 else "log"}


def _ring(colors: Array) -> Array:
    """The colours, spaced evenly and blended by a cosine."""
    before, along = np.divmod(np.arange(RING) * len(colors), RING)
    shares = (1 - np.cos(np.pi * along / RING))[:, None] / 2
    blended = colors[before] + shares * (np.roll(colors, -1, axis=0) - colors)[before]
    return np.asarray(np.rint(255 * blended) / 255)
