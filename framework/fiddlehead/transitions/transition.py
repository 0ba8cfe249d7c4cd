"""The contract for the transitions that scripts use and plugins add."""

from __future__ import annotations

import dataclasses
import enum
from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import Any, Self

from fiddlehead.effects.effect import Effect
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.node_properties import Blend
from fiddlehead.maths.geometry import Box
from fiddlehead.params.choice import Choice
from fiddlehead.params.parameter import param
from fiddlehead.timeline.easing import easing


class Side(enum.Enum):
    """One of a transition's two scenes, as a layer's content."""

    OLD = enum.auto()
    NEW = enum.auto()


@dataclasses.dataclass(frozen=True)
class Layer:
    """One of a transition's two scenes, or a generator, placed on the screen as `scene.add` would place it.

    The `mask` is a generator or another layer. It has its own place on the screen, and does not move with this one.

    >>> fh.Layer(fh.Circle(), position=(3, 0)).replace(opacity=0.5).opacity
    0.5
    """

    content: Generator | Side
    _: KW_ONLY
    position: Any = (0, 0)
    rotation: float = 0
    scale: float | tuple[float, float] = 1
    opacity: float = 1
    pivot: Any = (0, 0)
    blend: Blend = "normal"
    glow: float = 0
    effects: Effect | Sequence[Effect] = ()
    mask: Generator | Layer | None = None
    invert_mask: bool = False

    def replace(self, **values: Any) -> Self:
        """A copy with other values."""
        return dataclasses.replace(self, **values)


class Transition(Choice):
    """What `fh.join` shows while two scenes both play. Its parameters are declared as a generator's are.

    >>> class Iris(fh.Transition):
    ...     def layers(self, old, new, progress, screen):
    ...         return [old, new.replace(mask=fh.Circle(progress * screen.width))]
    >>> Iris(0.5).duration
    0.5
    """

    duration: float = param(1, ge=0, doc="The seconds for which both scenes play.")
    _: KW_ONLY
    ease: Any = param("smooth", doc="The easing of its progress.")

    def check(self) -> None:
        easing(self.ease)

    def layers(self, old: Layer, new: Layer, progress: float, screen: Box) -> Sequence[Layer]:
        """What is on the screen, from the back to the front, as the eased `progress` goes from 0 to 1.

        The `screen` is 20 units high, around (0, 0), and `old` and `new` each fill it.
        """
        raise FiddleheadError(f"{type(self).__name__} needs a layers() method")
