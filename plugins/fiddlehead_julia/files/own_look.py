"""The line of a .kfr file that keeps our own look, which that format cannot say. Other programs ignore it."""

import json
from typing import Any, NamedTuple

import fiddlehead as fh
from fiddlehead_julia.sets import Mandelbrot

KEY, VERSION = "Fiddlehead", 1
# Only plain values, so that the line cannot name a file.
_PLAIN = (
    *("style", "curve", "posterize", "color_inside", "relief", "fill_frame"),
    *("contrast", "stroke_width", "antialias", "bailout", "smoothing"),
)


class Stored(NamedTuple):
    look: dict[str, Any]
    lost: list[str]


def stored(generator: Mandelbrot) -> Stored:
    is_named = isinstance(generator.coloring, str)
    look = {name: getattr(generator, name) for name in _PLAIN} | {
        "max_iter": "auto" if isinstance(generator.max_iter, fh.Auto) else generator.max_iter,
        "coloring": generator.coloring if is_named else "depth",
        "palette": generator.palette.to_json(),
        "inside": generator.inside and generator.inside.to_json(),
    }
    return Stored({"version": VERSION, **look}, [] if is_named else ["coloring"])


def read(line: str) -> dict[str, Any]:
    """As a generator takes it."""
    try:
        look = json.loads(line)
        if look["version"] > VERSION:
            raise fh.FiddleheadError(
                f"its line {KEY} is version {look['version']}, and this reads up to {VERSION}; upgrade"
            )
        palette, coloring = look["palette"], str(look["coloring"]).partition("(")[0]
        colors = [fh.Color(each) for each in palette["colors"]]
        own = {"palette": fh.Palette(colors, cyclic=palette["cyclic"], shift=palette["shift"]), "coloring": coloring}
        return {name: look[name] for name in (*_PLAIN, "max_iter", "inside")} | own
    except (ValueError, KeyError, TypeError, RecursionError):
        raise fh.FiddleheadError(
            f"its line {KEY} is damaged; delete that line to open it with its other colours"
        ) from None
