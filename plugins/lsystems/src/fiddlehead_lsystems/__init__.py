"""Lindenmayer systems for Fiddlehead, as vector paths that draw themselves."""

from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh
from fiddlehead_lsystems._grammar import MAX_SYMBOLS, deepest, ever_draws, read_rules, read_word, rewrite
from fiddlehead_lsystems._turtle import Lines, cut_up, walk

__all__ = ["MAX_SYMBOLS", "LSystem"]

fiddlehead_api = 1

# A path has one colour and one width, so the way from the root to the farthest tip is cut into bands.
BANDS = 128
MANY_LINES = 1000  # fewer than this are cut up, where they are too few for a smooth gradient

# The default width: a share of a step's length, kept between two widths at 1080 lines.
WIDTH_PER_STEP = 0.36
THINNEST, THICKEST = 1.0, 8.0
TAPER_POWER = 0.6  # below 1, most of the width is lost near the root

GOSPER = "F=F-G--G+F++FF+G-; G=+F-GG--G-F++F+G"


class LSystem(fh.Generator):
    """An L-system: a word is rewritten again and again, then walked by a turtle with a pen."""

    name = "lsystem"
    presets = {
        "gosper": {"axiom": "F", "rules": GOSPER, "angle": 60, "depth": 4},
        "koch": {"axiom": "F--F--F", "rules": "F=F+F--F+F", "angle": 60, "depth": 4, "palette": "prism"},
        "dragon": {"axiom": "F", "rules": "F=F+G; G=F-G", "angle": 90, "depth": 12, "heading": 180},
        "hilbert": {
            "axiom": "A",
            "rules": "A=+BF-AFA-FB+; B=-AF+BFB+FA-",
            "angle": 90,
            "depth": 5,
            "palette": ["#4f7cff", "#22c7e0", "#5ef2b0", "#f4f77a"],
        },
        "plant": {
            "axiom": "X",
            "rules": "X=F+[[X]-X]-F[-FX]+X; F=FF",
            "angle": 25,
            "depth": 6,
            "heading": 75,
            "stroke_width": 6,
            "taper": 0.8,
            "palette": ["#8a5f3c", "#4f9440", "#58c85a", "#b5ec6e", "#fff3b0"],
        },
    }

    axiom: str = fh.param("F", doc="The first word. F and G draw, f moves, + and - turn, [ and ] branch.")
    rules: str | dict[str, str] = fh.param(GOSPER, doc="What replaces each letter, as 'X=X+YF; Y=FX-Y'.")
    angle: float = fh.param(60.0, ge=-360, le=360, doc="Degrees that + turns left and - turns right.")
    depth: int = fh.param(4, ge=0, le=100, doc=f"Rounds of rewriting, to at most {MAX_SYMBOLS:,} symbols.")
    preset: str | None = fh.param(None, doc="A named system, with its colours.")
    heading: float = fh.param(0.0, ge=-360, le=360, doc="The first direction, in degrees from the right.")
    palette: fh.Palette = fh.param(
        ["#6f5bff", "#c44bd8", "#ff5c8a", "#ff9950", "#ffe58a"], doc="The colours, from start to end."
    )
    stroke_width: float | None = fh.param(
        None, gt=0, le=100, doc="The line's width, at 1080 lines. By default, what suits a step's length."
    )
    taper: float = fh.param(0.0, ge=0, le=1, doc="The share of that width that is lost by the end.")
    progress: float = fh.param(1.0, ge=0, le=1, doc="The share of the way that is drawn; grow() moves it.")

    def _grammar(self) -> tuple[str, dict[str, str]]:
        return read_word(self.axiom, "The axiom"), read_rules(self.rules)

    def check(self) -> None:
        if len(self.axiom) > MAX_SYMBOLS:
            raise fh.FiddleheadError(f"The axiom is longer than the limit of {MAX_SYMBOLS:,} symbols.")
        axiom, rules = self._grammar()
        if not axiom:
            raise fh.FiddleheadError("The axiom is empty. It is the word to start from, such as 'F'.")
        if not ever_draws(axiom, rules):
            raise fh.FiddleheadError("Only F and G draw, and these rules make neither from this axiom.")
        if (most := deepest(axiom, rules, self.depth)) < self.depth:
            raise fh.FiddleheadError(
                f"depth={self.depth} passes the limit of {MAX_SYMBOLS:,} symbols. "
                f"These rules allow a depth of at most {most}."
            )

    def word(self) -> str:
        """The axiom after `depth` rounds of rewriting."""
        axiom, rules = self._grammar()
        # Unchecked, a tween can pair the old rules with a depth that only the new ones allow.
        return rewrite(axiom, rules, deepest(axiom, rules, self.depth))

    @cached_property
    def _lines(self) -> Lines:
        return walk(self.word(), self.angle, self.heading)

    def segments(self) -> NDArray[np.complex128]:
        """The whole figure's lines in the turtle's order, as rows of complex (start, end)."""
        return np.column_stack([self._lines.start, self._lines.end])

    def bounds(self) -> fh.Box:
        points = self.segments()
        if not len(points):
            return fh.Box(-1, -1, 1, 1)
        # The lines are centred on the origin.
        right, top = float(points.real.max()), float(points.imag.max())
        return fh.Box(-right, -top, right, top).padded(0.02)

    def grown(self, fraction: float) -> Self:
        return self.replace(progress=self.progress * fraction, check=False)

    def draw(self, canvas: fh.Canvas) -> None:
        lines = self._lines
        if not len(lines.start):
            return
        cuts = max(1, BANDS // lines.longest_way) if len(lines.start) < MANY_LINES else 1
        parts = cut_up(lines, cuts)
        longest_way = lines.longest_way * cuts

        # Growth goes by distance from the root, so all branches advance together.
        drawn_share = np.minimum(self.progress * longest_way - parts.distance, 1)
        shown = drawn_share > 0
        if not shown.any():
            return
        ends = parts.start + drawn_share * parts.stride
        segments = np.column_stack([parts.start[shown], ends[shown]])

        bands = min(BANDS, longest_way)
        band = parts.distance[shown] * bands // longest_way
        width = self.stroke_width or min(THICKEST, max(THINNEST, WIDTH_PER_STEP * lines.step / canvas.line_unit))
        widths = width * (1 - self.taper * (band / bands) ** TAPER_POWER)
        canvas.lines(segments, self.palette, tint=band / max(bands - 1, 1), stroke_width=widths)


@fh.hookimpl
def fiddlehead_generators() -> list[type[fh.Generator]]:
    return [LSystem]
