"""A scene at one instant, as plain, hashable, picklable data. A frame is a pure function of it."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.canvas.viewport import SCREEN_HEIGHT
from fiddlehead.canvas.zooming import Zooming
from fiddlehead.color import Color
from fiddlehead.effects.effect import Effect
from fiddlehead.generator.generator import Generator
from fiddlehead.maths.geometry import Affine
from fiddlehead.palette.gradient import Gradient
from fiddlehead.values.extended import Magnitude


class Viewpoint(NamedTuple):
    center: tuple[Fraction, Fraction]
    height: Magnitude
    rotation: float

    @property
    def to_screen(self) -> Affine:
        """From the world, as far as floats can say."""
        zoom = SCREEN_HEIGHT / max(float(self.height), sys.float_info.min)
        return Affine.turn(-self.rotation, zoom, zoom) @ Affine.shift(-float(self.center[0]), -float(self.center[1]))


SCREEN = Viewpoint((Fraction(0), Fraction(0)), SCREEN_HEIGHT, 0.0)


class Panel(NamedTuple):
    """A rectangle around an item's origin, through which its children are seen from a viewpoint of their own."""

    width: float
    height: float
    viewpoint: Viewpoint
    is_frame: bool = False  # a scene's, by whose size its lines and effects are measured; a view's is not


class Leg(NamedTuple):
    """A straight move from one matrix to another, which a trail fills with evenly spaced copies."""

    start: Affine
    end: Affine
    copies: int


class Item(NamedTuple):
    """A generator to draw, or (with None) a group of items."""

    generator: Generator | None
    matrix: Affine  # to the world or, if pinned, to the screen
    opacity: float = 1.0
    blend: str = "normal"
    effects: tuple[Effect, ...] = ()  # applied in order, before the opacity and the blend
    children: tuple[Item, ...] = ()
    cross_fade: bool = False  # the children are added together, so that the light does not dip
    pinned: bool = False
    rigid: bool = False  # moving rigidly: drawn once as a sprite, which is then placed
    label: str = ""
    zooming: Zooming | None = None
    mask: Item | None = None  # applied before the effects
    mask_inverted: bool = False
    trailing: bool = False  # the children are one node at earlier and earlier times; the strongest shows at each pixel
    sweep: tuple[Leg, ...] = ()  # in a trail, the way that a shape took to its next echo
    panel: Panel | None = None
    background: Color | Gradient | None = None  # behind the children, across the frame or the panel
    viewpoint: Viewpoint | None = None  # from which the children are seen instead, across the frame or the panel

    def leaves(self) -> Iterator[Item]:
        if self.generator is not None:
            yield self
        for child in self.children[:1] if self.trailing else self.children:
            yield from child.leaves()


class Snapshot(NamedTuple):
    viewpoint: Viewpoint
    background: Color | None
    root: Item

    def as_item(self) -> Item:
        """For another snapshot, whose frame or panel it fills."""
        return self.root._replace(pinned=True, background=self.background, viewpoint=self.viewpoint)


class FrameRequest(NamedTuple):
    """All that decides a frame's pixels: one snapshot, or several for motion blur."""

    snapshots: tuple[Snapshot, ...]
    size: tuple[int, int]
    draft: bool = False
