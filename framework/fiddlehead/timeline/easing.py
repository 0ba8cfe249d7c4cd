"""Easings: how far a tween has come, given how much of its time has passed."""

import math
from collections.abc import Callable
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.plugin.registry import registry

Easing = Callable[[float], float]
Ease = str | Easing | tuple[float, float, float, float]


def bezier(x1: float, y1: float, x2: float, y2: float) -> Easing:
    """The easing along a cubic Bézier curve with these two handles, as in CSS.

    >>> round(fh.bezier(0.25, 0.1, 0.25, 1)(0.5), 4)
    0.8024
    """
    x1, y1, x2, y2 = (values.named("bezier", values.number, handle) for handle in (x1, y1, x2, y2))
    if not (0 <= x1 <= 1 and 0 <= x2 <= 1):
        raise FiddleheadError(f"bezier: x1={x1:g} and x2={x2:g} must be from 0 to 1, or time would run backwards")

    def curve(first: float, second: float, u: float) -> float:
        return 3 * u * (1 - u) * (first * (1 - u) + second * u) + u**3

    def ease(t: float) -> float:
        low, high = 0.0, 1.0
        for _ in range(48):
            middle = (low + high) / 2
            low, high = (middle, high) if curve(x1, x2, middle) < t else (low, middle)
        return curve(y1, y2, low) if 0 < t < 1 else t

    return ease


def _bounce(t: float) -> float:
    # Four parabolas of one curvature, each a quarter as high as the last.
    u = (1 - t) * 2.75
    middle, half = (0.0, 1.0) if u < 1 else (1.5, 0.5) if u < 2 else (2.25, 0.25) if u < 2.5 else (2.625, 0.125)
    return half**2 - (u - middle) ** 2


def _family(name: str, rise: Easing) -> dict[str, Easing]:
    return {
        f"in{name}": rise,
        f"out{name}": lambda t: 1 - rise(1 - t),
        f"in-out{name}": lambda t: rise(2 * t) / 2 if t < 0.5 else 1 - rise(2 - 2 * t) / 2,
    }


EASINGS: dict[str, Easing] = {
    "linear": lambda t: t,
    "smooth": lambda t: t * t * (3 - 2 * t),
    "smoother": lambda t: t**3 * (10 + t * (6 * t - 15)),
    "step": lambda t: float(t >= 1),
    **_family("", lambda t: t**2),
    **_family("-quad", lambda t: t**2),
    **_family("-cubic", lambda t: t**3),
    **_family("-quart", lambda t: t**4),
    **_family("-sine", lambda t: 1 - math.cos(t * math.pi / 2)),
    **_family("-expo", lambda t: (1024**t - 1) / 1023),
    **_family("-circ", lambda t: 1 - math.sqrt(1 - t * t)),
    **_family("-back", lambda t: t * t * (2.70158 * t - 1.70158)),
    **_family("-elastic", lambda t: (1024**t - 1) / 1023 * math.cos((1 - t) * math.tau / 0.3)),
    **_family("-bounce", _bounce),
}


def easing(ease: Any) -> Easing:
    """An easing from its name, from four Bézier handles, or from a function."""
    if isinstance(ease, str):
        name = ease.strip().lower().replace("_", "-").removeprefix("ease-")
        found: Easing = registry().find("easings", name if name in EASINGS else ease)
        return found
    if callable(ease):
        function: Easing = ease
        return function
    handles = values.plain(ease)
    if isinstance(handles, tuple | list) and len(handles) == 4:
        return bezier(*handles)
    raise FiddleheadError(f"ease={shown(ease)} must be a name, a function or four Bézier handles")
