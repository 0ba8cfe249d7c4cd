"""The base class of everything that can be drawn."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Self

from fiddlehead import limits
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.thumbnail import thumbnail
from fiddlehead.errors import FiddleheadError, NoSuchAttribute, blaming, shown
from fiddlehead.maths.geometry import Box
from fiddlehead.params.parameterized import Parameterized, mixed

NODE_METHODS = {
    **{
        name: name for name in ("to", "set", "grow", "trace", "run", "morph", "cycle", "along", "fit", "at", "to_world")
    },
    **dict.fromkeys(["animate", "shift", "move_to"], "to"),
}


class Generator(Parameterized):
    """Something to draw: typed parameters, `bounds` and `draw`. Instances are immutable.

    >>> class Disc(fh.Generator):
    ...     radius: float = fh.param(1, gt=0)
    ...     def bounds(self):
    ...         return fh.Box(0, 0, 0, 0).padded(self.radius)
    ...     def draw(self, canvas):
    ...         canvas.circle((0, 0), self.radius, fill="teal")
    >>> Disc().replace(radius=2)
    Disc(radius=2.0)
    """

    __fiddlehead_kind__ = "generators"

    def bounds(self) -> Box:
        """A box that holds the drawing, in the generator's own coordinates."""
        raise FiddleheadError(f"{type(self).__name__} needs a bounds() method")

    def draw(self, canvas: Canvas) -> None:
        """Draw. The result must depend on the parameters and the canvas alone."""
        raise FiddleheadError(f"{type(self).__name__} needs a draw() method")

    def grown(self, fraction: float) -> Self:
        """Optional: this generator part of the way (0 to 1) through its iterations, for `grow()`."""
        raise FiddleheadError(f"{self.name} cannot grow: it has no grown() method")

    def morphed(self, other: Generator, fraction: float) -> Generator | None:
        """What `morph` shows part of the way to the other generator; None asks for a cross-fade.

        By default, the parameters of two generators of one class are tweened, if they all can be.
        """
        return mixed(self, other, fraction) if type(other) is type(self) else None

    def morphed_from(self, other: Generator, fraction: float) -> Generator | None:
        """Optional: the same, part of the way from another generator whose `morphed` does not know this one."""
        return None

    def __setattr__(self, name: str, value: object) -> None:
        raise FiddleheadError(f"{self.name} is immutable; use replace({name}=…), or node.to({name}=…) to animate")

    if not TYPE_CHECKING:  # a checker would take it to mean that every attribute exists

        def __getattr__(self, name):
            if name in NODE_METHODS:
                advice = f"write node = scene.add({type(self).__name__}(…)), then node.{NODE_METHODS[name]}(…)"
                raise NoSuchAttribute(f"{self.name} is a generator, which has no {name}; {advice}")
            return object.__getattribute__(self, name)  # which raises the usual error

    def _repr_png_(self) -> bytes:
        return thumbnail(self.draw, bounds_of(self, self.name))


def grows(generator: Generator | type[Generator]) -> bool:
    return (generator if isinstance(generator, type) else type(generator)).grown is not Generator.grown


def between_of(first: Generator, second: Generator, fraction: float) -> Generator | None:
    between = first.morphed(second, fraction)
    return second.morphed_from(first, fraction) if between is None else between


def bounds_of(generator: Generator, label: str) -> Box:
    """The generator's bounds, checked, and computed once. An error names the node by its label."""
    if "__fiddlehead_bounds__" not in vars(generator):
        with blaming(label):
            given = generator.bounds()
            if not isinstance(given, tuple) or len(given) != 4 or not all(map(math.isfinite, given)):
                raise FiddleheadError(f"bounds() must return a finite fh.Box, not {shown(given)}")
            if max(map(abs, given)) > 2 * limits.COORDINATE:
                raise FiddleheadError(f"it reaches past the limit on coordinates, {limits.COORDINATE:g}")
        x0, y0, x1, y1 = map(float, given)
        vars(generator)["__fiddlehead_bounds__"] = Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
    box: Box = vars(generator)["__fiddlehead_bounds__"]
    return box
