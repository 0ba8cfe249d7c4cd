"""A scene at one instant, as plain, hashable, picklable data. A frame is a pure function of it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.canvas.zooming import Zooming
from fiddlehead.color import Color
from fiddlehead.effects.layer_effect import LayerEffect
from fiddlehead.generator.generator import Generator
from fiddlehead.geometry import Affine
from fiddlehead.values.extended import Magnitude

# A pinned node is measured in twentieths of the frame's height, so text of size 1 suits a caption.
SCREEN_HEIGHT = 20.0


class Viewpoint(NamedTuple):
    center: tuple[Fraction, Fraction]
    height: Magnitude
    rotation: float


SCREEN = Viewpoint((Fraction(0), Fraction(0)), SCREEN_HEIGHT, 0.0)


class Item(NamedTuple):
    """A generator to draw, or (with None) a group of items."""

    generator: Generator | None
    matrix: Affine  # to the world or, if pinned, to the screen
    opacity: float = 1.0
    blend: str = "normal"
    effects: tuple[LayerEffect, ...] = ()  # applied in order, before the opacity and the blend
    children: tuple[Item, ...] = ()
    cross_fade: bool = False  # the children are added together, so that the light does not dip
    pinned: bool = False
    gliding: bool = False  # moving rigidly: drawn once as a sprite, which is then placed
    label: str = ""
    zooming: Zooming | None = None

    def leaves(self) -> Iterator[Item]:
        if self.generator is not None:
            yield self
        for child in self.children:
            yield from child.leaves()


class Snapshot(NamedTuple):
    viewpoint: Viewpoint
    background: Color | None
    root: Item


class Shot(NamedTuple):
    """All that decides a frame's pixels: one snapshot, or several for motion blur."""

    snapshots: tuple[Snapshot, ...]
    size: tuple[int, int]
    draft: bool = False
