"""Strange attractors for Fiddlehead: the maps of Clifford Pickover and Peter de Jong."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh

__all__ = ["Clifford", "DeJong"]

fiddlehead_api = 1

Floats = NDArray[np.float64]

# Many short orbits, rather than one long one. Chaos is riddled with windows in which every orbit ends on a
# short cycle; a young orbit has seldom found it yet, so a tween does not blink as it crosses one.
BURN_IN = 24
RUN = 257  # not a power of two, or the lanes would compete for the same cache lines
# Orbits that advance side by side, so that the compiler can use vector instructions.
LANES = 32
MAX_ORBIT = 50_000_000

# A point's tint follows the length of its jump, as a share of the box that the formula allows.
LEAST_TINT = 0.15  # keeps the shortest jumps out of a palette's dark end
TINT_PER_JUMP = 0.9

FRAMED_RUNS = 256  # the orbits that the bounds are measured on
MARGIN = 0.02  # of their size, for the points that those missed
LEAST_SIZE = 1  # of the bounds, so that an attractor that shrinks to a point is not magnified without end

_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(7)))


class Terms(NamedTuple):
    """The numbers in u′ = sin(a·v) + p·cos(b·u), v′ = sin(c·u) + q·cos(d·v), which covers both families."""

    a: float
    b: float
    c: float
    d: float
    p: float
    q: float


@fh.kernel
def _cos(angle: float) -> float:
    """The cosine to within 1e-9. Unlike a call to math.cos, this vectorises."""
    turns = angle * (1 / math.tau)
    rest = math.tau * (0.25 - abs(turns - np.rint(turns)))  # within ±π/2, and its sine is the angle's cosine
    total = 0.0
    for term in _SINE_SERIES:
        total = total * (rest * rest) + term
    return float(total * rest)


@fh.kernel
def _orbits(x: Floats, y: Floats, tint: Floats, first: int, seed: int, terms: Terms) -> None:
    """Fill in the points from number `first`. Point i is step i % RUN of orbit i // RUN, which starts at random."""
    a, b, c, d, p, q = terms
    width, height = 2 + 2 * abs(p), 2 + 2 * abs(q)
    us, vs, jumps = np.empty(LANES), np.empty(LANES), np.empty(LANES)
    first_run, stop_run = first // RUN, (first + len(x) + RUN - 1) // RUN
    for run in range(first_run, stop_run, LANES):
        for lane in range(LANES):
            us[lane] = width * (fh.noise(seed, 2 * (run + lane)) - 0.5)
            vs[lane] = height * (fh.noise(seed, 2 * (run + lane) + 1) - 0.5)
        for step in range(-BURN_IN, RUN):
            for lane in range(len(us)):
                u, v = us[lane], vs[lane]
                us[lane] = _cos(a * v - math.pi / 2) + p * _cos(b * u)
                vs[lane] = _cos(c * u - math.pi / 2) + q * _cos(d * v)
                jumps[lane] = math.sqrt(((us[lane] - u) / width) ** 2 + ((vs[lane] - v) / height) ** 2)
            for lane in range(LANES):
                i = (run + lane) * RUN + step - first
                if step >= 0 and 0 <= i < len(x):
                    x[i], y[i] = us[lane], vs[lane]
                    tint[i] = min(1.0, LEAST_TINT + TINT_PER_JUMP * jumps[lane])


class _Attractor(fh.Generator):
    """What the two families share."""

    a: float = fh.param(0.0)
    b: float = fh.param(0.0)
    c: float = fh.param(0.0)
    d: float = fh.param(0.0)
    preset: str | None = fh.param(None, doc="A named attractor, with its colours.")
    palette: fh.Palette = fh.param("ember", doc="The colours.")
    tint: float = fh.param(0.2, ge=0, le=1, doc="Colours by density at 0, and by the length of a jump at 1.")
    exposure: float = fh.param(1.0, gt=0, le=1000, doc="Brightens or darkens the tone.")
    points: int | None = fh.param(
        None,
        ge=1,
        le=10**11,
        tween="geometric",
        doc="The number of points. By default, what the output size needs.",
    )
    progress: float = fh.param(1.0, ge=0, le=1, doc="Draws points**progress of them; grow() moves it.")

    def _terms(self) -> Terms:
        raise NotImplementedError

    def orbit(self, count: int) -> Floats:
        """The first `count` points that are drawn, as rows of (x, y). A new orbit starts every 257."""
        if not 0 <= count <= MAX_ORBIT:
            raise fh.FiddleheadError(f"orbit() gives 0 to {MAX_ORBIT:,} points, not {count:,}.")
        x, y, tint = np.empty((3, count))
        _orbits(x, y, tint, 0, self.seed, self._terms())
        return np.column_stack([x, y])

    @cached_property
    def _box(self) -> fh.Box:
        # Measured, since many attractors keep to one corner of the box that the formula allows.
        sample = self.orbit(FRAMED_RUNS * RUN)
        left, bottom = sample.min(axis=0).tolist()
        right, top = sample.max(axis=0).tolist()
        size = max(right - left, top - bottom)
        return fh.Box(left, bottom, right, top).padded(max(MARGIN * size, (LEAST_SIZE - size) / 2))

    def bounds(self) -> fh.Box:
        return self._box

    def grown(self, fraction: float) -> Self:
        return self.replace(progress=self.progress * fraction, check=False)

    def draw(self, canvas: fh.Canvas) -> None:
        canvas.density(
            _orbits,
            self.seed,
            self._terms(),
            points=self.points,
            progress=self.progress,
            palette=self.palette,
            tinted=self.tint,
            exposure=self.exposure,
        )


class Clifford(_Attractor):
    """A Clifford attractor: x′ = sin(ay) + c·cos(ax), y′ = sin(bx) + d·cos(by)."""

    name = "clifford"
    presets = {
        "wings": {"a": -1.4, "b": 1.6, "c": 1.0, "d": 0.7, "palette": "ember"},
        "shell": {"a": 1.7, "b": 1.7, "c": 0.6, "d": 1.2, "palette": "aurora"},
        "rings": {"a": -1.7, "b": 1.8, "c": -1.9, "d": -0.4, "palette": "gold"},
        "veil": {"a": -1.8, "b": -2.0, "c": -0.5, "d": -0.9, "palette": "glacier"},
        "lantern": {"a": -1.3, "b": -1.3, "c": -1.8, "d": -1.9, "palette": "sunset"},
    }

    a: float = fh.param(-1.4, ge=-10, le=10, doc="The frequency of both waves in x′.")
    b: float = fh.param(1.6, ge=-10, le=10, doc="The frequency of both waves in y′.")
    c: float = fh.param(1.0, ge=-10, le=10, doc="The weight of the cosine in x′.")
    d: float = fh.param(0.7, ge=-10, le=10, doc="The weight of the cosine in y′.")

    def _terms(self) -> Terms:
        return Terms(a=self.a, b=self.a, c=self.b, d=self.b, p=self.c, q=self.d)


class DeJong(_Attractor):
    """A de Jong attractor: x′ = sin(ay) − cos(bx), y′ = sin(cx) − cos(dy)."""

    name = "de-jong"
    presets = {
        "heart": {"a": 1.4, "b": -2.3, "c": 2.4, "d": -2.1, "palette": "aurora"},
        "nautilus": {"a": -2.0, "b": -2.0, "c": -1.2, "d": 2.0, "palette": "ember"},
        "wave": {"a": 2.01, "b": -2.53, "c": 1.61, "d": -0.33, "palette": "glacier"},
        "ribbon": {"a": 0.97, "b": -1.899, "c": 1.381, "d": -1.506, "palette": "sunset"},
    }

    a: float = fh.param(1.4, ge=-10, le=10, doc="The frequency of the sine in x′.")
    b: float = fh.param(-2.3, ge=-10, le=10, doc="The frequency of the cosine in x′.")
    c: float = fh.param(2.4, ge=-10, le=10, doc="The frequency of the sine in y′.")
    d: float = fh.param(-2.1, ge=-10, le=10, doc="The frequency of the cosine in y′.")
    palette: fh.Palette = fh.param("aurora", doc="The colours.")

    def _terms(self) -> Terms:
        return Terms(a=self.a, b=self.b, c=self.c, d=self.d, p=-1.0, q=-1.0)


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [Clifford, DeJong]
