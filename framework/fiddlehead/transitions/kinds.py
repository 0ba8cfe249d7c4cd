"""The built-in transitions. They use only what a plugin's can."""

import cmath
import math
from dataclasses import KW_ONLY
from typing import Any, Literal

from fiddlehead.color import Color
from fiddlehead.generator.generator import Generator, bounds_of, grows
from fiddlehead.maths.geometry import Box
from fiddlehead.maths.steps import linear_step, saturate, smoothstep
from fiddlehead.palette.gradient import Gradient
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.parameter import param
from fiddlehead.shapes import Rect, Shape
from fiddlehead.transitions.transition import Layer, Transition

Direction = Literal["left", "right", "up", "down"]

HEADINGS: dict[Direction, complex] = {"left": -1 + 0j, "right": 1 + 0j, "up": 1j, "down": -1j}
HARDEST_EDGE = 0.005  # a wipe with less softness has none
COVER = 2  # the size of a rectangle whose edges stay out of sight, in screens

# The stages of a reveal, each from one progress to another.
APPEARING, GROWING, SPREADING, FILLING, PALING = (0, 0.1), (0, 0.6), (0.45, 1), (0.6, 1), (0.35, 0.85)
FIRST_SIZE = 0.9  # of the screen
SPREAD = 4  # times that size, at the end
FRACTAL_TINT = 0.8  # without which its thin parts could not be seen between two dark scenes


class Fade(Transition):
    """One scene dissolves into the next. Given a `color`, the first fades to that, and the second from it.

    >>> fh.Fade(2, "white")
    Fade(duration=2.0, color=Color('#ffffff'))
    """

    color: Lenient[Color | None] = param(None, doc="The colour to pass through.")

    def layers(self, old: Layer, new: Layer, progress: float, screen: Box) -> list[Layer]:
        if self.color is None:
            return [old, new.replace(opacity=saturate(progress))]
        curtain = Rect(COVER * screen.width, COVER * screen.height, self.color)
        clearness = 1 - self.color[3]  # a colour that cannot hide a cut gets a dissolve behind it
        dissolve = (
            linear_step(progress, (1 - clearness) / 2, (1 + clearness) / 2) if clearness else float(progress >= 0.5)
        )
        scenes = [new] if dissolve == 1 else [old, new.replace(opacity=dissolve)]
        return [*scenes, Layer(curtain, opacity=saturate(1 - abs(2 * progress - 1)))]


class Wipe(Transition):
    """An edge crosses the screen in a `direction`, with the next scene behind it.

    >>> fh.Wipe(0.5, "down", softness=0).direction
    'down'
    """

    direction: Direction = param("left", doc="The way that the edge moves.")
    softness: float = param(0.1, ge=0, le=1, doc="The width of the edge, as a share of its way.")

    def layers(self, old: Layer, new: Layer, progress: float, screen: Box) -> list[Layer]:
        heading = HEADINGS[self.direction]
        way, breadth = (screen.width, screen.height) if heading.real else (screen.height, screen.width)
        if self.softness < HARDEST_EDGE:
            edge, band = 0.0, Rect(COVER * way, COVER * breadth)
        else:  # a gradient's colours are evenly spaced, so the last step is the edge
            edge, steps = self.softness * way, math.ceil(1 / self.softness) + 2
            band = Rect(steps * edge, COVER * breadth, Gradient(["white"] * steps + ["transparent"], 0))
        front = saturate(progress) * (way + edge) - way / 2
        mask = Layer(band, position=heading * (front - band.width / 2), rotation=math.degrees(cmath.phase(heading)))
        return [old, new.replace(mask=mask)]


class Push(Transition):
    """The next scene slides in, and pushes the last one out in a `direction`.

    >>> fh.Push(1, "up", ease="out-cubic").direction
    'up'
    """

    direction: Direction = param("left", doc="The way that both move.")

    def layers(self, old: Layer, new: Layer, progress: float, screen: Box) -> list[Layer]:
        heading = HEADINGS[self.direction]
        way = heading * (screen.width if heading.real else screen.height)
        # Each covers part of the pixels along their common edge. Only added do they cover all.
        return [old.replace(position=progress * way), new.replace(position=(progress - 1) * way, blend="add")]


class Reveal(Transition):
    """The next scene shows through a `generator`, which grows and then spreads over the screen.

    One that cannot grow, such as a circle, swells from nothing.

    >>> from fiddlehead_ifs import IFS
    >>> fh.Reveal(2, IFS(preset="fern")).generator.preset
    'fern'
    """

    generator: Generator = param(doc="What the next scene shows through.")
    _: KW_ONLY
    tint: float | None = param(None, ge=0, le=1, doc="How much of its own colour it has at first. A shape has none.")
    ease: Any = param("linear", doc="The easing of its progress.")

    def layers(self, old: Layer, new: Layer, progress: float, screen: Box) -> list[Layer]:
        generator, box = self.generator, bounds_of(self.generator, self.generator.name)
        fitted = FIRST_SIZE / (max(box.width / screen.width, box.height / screen.height) or 1)
        if grows(generator):
            scale = fitted * SPREAD ** (linear_step(progress, *SPREADING) ** 2)
            shape = Layer(generator.grown(linear_step(progress, *GROWING)), scale=scale)
        else:
            shape = Layer(generator, scale=fitted * SPREAD * progress**2)
        center, opacity = complex(*box.center), linear_step(progress, *APPEARING)
        shape = shape.replace(position=-center, pivot=center, opacity=opacity)
        tint = (0 if isinstance(generator, Shape) else FRACTAL_TINT) if self.tint is None else self.tint
        return [
            old,
            new.replace(opacity=smoothstep(linear_step(progress, *FILLING))),
            new.replace(mask=shape),
            shape.replace(opacity=opacity * tint * (1 - smoothstep(linear_step(progress, *PALING)))),
        ]
