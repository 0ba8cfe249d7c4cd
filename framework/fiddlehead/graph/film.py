"""A stage as one output shows it: at a size and a frame rate, on a background. It turns a time into a shot."""

import contextlib
import contextvars
import dataclasses
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fiddlehead import limits
from fiddlehead.color import Color
from fiddlehead.effects.glow import Glow
from fiddlehead.effects.layer_effect import LayerEffect
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator.location import SMALLEST_VIEW
from fiddlehead.geometry import Affine, Box
from fiddlehead.graph import gliding, zooming
from fiddlehead.graph.element import Element
from fiddlehead.graph.framing import Framing
from fiddlehead.graph.located import own_view
from fiddlehead.graph.moment import AS_SCRIPTED, Moment, is_drawable
from fiddlehead.graph.placement import Properties
from fiddlehead.graph.snapshot import Item, Shot, Snapshot, Viewpoint
from fiddlehead.graph.stage import Overrides, Stage
from fiddlehead.values.extended import magnitude
from fiddlehead.values.output import Sizing
from fiddlehead.values.paper import Paper


class NoDuration(FiddleheadError):
    """A movie was asked of a scene in which no time passes."""


class Pan(NamedTuple):
    """The preview's own move of the view: a shift in frame heights, and a magnification."""

    x: float
    y: float
    zoom: float

    def applied(self, view: Viewpoint) -> Viewpoint:
        height = Fraction(view.height)
        dx, dy = (Fraction(part) * height for part in Affine.turn(view.rotation)(self.x, self.y))
        center = view.center[0] + dx, view.center[1] + dy
        return Viewpoint(center, max(magnitude(height / Fraction(self.zoom)), SMALLEST_VIEW), view.rotation)


@dataclasses.dataclass
class _Framings:
    """What an automatic camera frames with each seed, as of a count of edits."""

    edits: int = 0
    by_seed: dict[int, Box | None] = dataclasses.field(default_factory=dict)
    own_view: list[Viewpoint | None] = dataclasses.field(default_factory=list)  # empty until it has been looked for


# A user's function may ask about the scene while the scene is being evaluated.
_being_shot: contextvars.ContextVar["Film | None"] = contextvars.ContextVar("being_shot", default=None)
_being_framed: contextvars.ContextVar[Stage | None] = contextvars.ContextVar("being_framed", default=None)


@contextlib.contextmanager
def _holding(variable: contextvars.ContextVar[Any], value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@dataclasses.dataclass(frozen=True)
class Film:
    stage: Stage
    size: tuple[int, int]
    fps: Fraction
    background: Color | None
    loop: bool
    subframes: int  # for motion blur
    shutter: float
    paper: Paper | None = None  # where the size was given so
    dpi: float | None = None
    overrides: Overrides = AS_SCRIPTED
    pan: Pan | None = None
    framed: Box | None = None  # what an automatic camera frames, in place of the scene as it is scripted
    _framings: _Framings = dataclasses.field(default_factory=_Framings)  # shared with every changed copy

    @property
    def sizing(self) -> Sizing:
        return Sizing(self.size, self.paper, self.dpi)

    def sized(self, sizing: Sizing) -> "Film":
        return dataclasses.replace(self, size=sizing.pixels, paper=sizing.paper, dpi=sizing.dpi)

    @property
    def aspect(self) -> float:
        return self.size[0] / self.size[1]

    @property
    def duration(self) -> float:
        return self.stage.timeline.duration

    @property
    def transparent(self) -> bool:
        return self.background is None or self.background[3] < 1

    def frame_count(self) -> int:
        if not self.duration:
            raise NoDuration("the scene has no duration, so it cannot be a movie; play or wait, or save a .png")
        limits.check(self.duration * self.fps, limits.FRAMES, "frames in a movie")
        return max(1, round(self.duration * self.fps))

    def frame_time(self, number: int) -> float:
        count = self.frame_count()
        if self.loop:  # equal steps all the way round, also where the duration is no whole number of frames
            return self.duration * number / count
        return self.duration if number == count - 1 else float(number / self.fps)

    def opening(self) -> Viewpoint:
        """The camera's view before any tween."""
        rig = self.stage.rig
        if rig.is_automatic and (own := self._own_view()):
            return own._replace(center=rig.given.get("center", own.center), rotation=rig.rotation or own.rotation)
        return rig.opening((self.framed or self._content()) if rig.is_automatic else None, self.aspect)

    def _own_view(self) -> Viewpoint | None:
        framings = self._current_framings()
        if not framings.own_view:
            framings.own_view.append(own_view(self.stage, AS_SCRIPTED))
        return own_view(self.stage, self.overrides) if self.overrides.held else framings.own_view[0]

    def _current_framings(self) -> _Framings:
        framings, edits = self._framings, self.stage.timeline.edits
        if framings.edits != edits:
            framings.edits, framings.by_seed, framings.own_view = edits, {}, []
        return framings

    def _content(self) -> Box | None:
        if _being_framed.get() is self.stage:  # the view is not known yet, so a function that asks gets a plain one
            return None
        framings, seed = self._current_framings(), self.overrides.seed
        if seed not in framings.by_seed:
            with _holding(_being_framed, self.stage), _holding(_being_shot, None):  # the same for every output
                framings.by_seed[seed] = Framing(self.stage, Overrides(seed)).content()
        return framings.by_seed[seed]

    def viewpoint(self, time: float) -> Viewpoint:
        view = self.stage.rig.at(time, self.opening())
        return self.pan.applied(view) if self.pan else view

    def as_shown(self) -> "Film":
        """This film; or, while an export of it is being evaluated, that one, with its own size and seed."""
        shot = _being_shot.get()
        return shot if shot and shot.stage is self.stage else self

    def leaves(self, element: Element, time: float) -> Iterator[Item]:
        """The items that an element or its members draw, each with its own effects; none if it is not there."""
        moment = self.moment(time)
        if element.is_present(time):
            for member in moment.hierarchy.members(element, time):
                yield from self.leaves(member, time)
            if element.content:
                effects = _effects(moment.properties(element))
                yield from (leaf._replace(effects=effects) for leaf in _leaf(element, moment, False).leaves())

    def moment(self, time: float) -> Moment:
        return Moment(self.stage, time, self.aspect, self.overrides)

    def shot(self, time: float, draft: bool = False) -> Shot:
        times = self._shutter_times(time) if self.subframes > 1 and self.duration and not draft else [time]
        with _holding(_being_shot, self):
            snapshots = tuple(map(self._snapshot, times))
        is_still = all(snapshot == snapshots[0] for snapshot in snapshots[1:])
        return Shot(snapshots[:1] if is_still else snapshots, self.size, draft)

    def _shutter_times(self, time: float) -> list[float]:
        offsets = (np.arange(self.subframes) + 0.5) / self.subframes - 0.5
        spread = time + offsets * self.shutter / float(self.fps)
        times: list[float] = (spread % self.duration if self.loop else np.clip(spread, 0, self.duration)).tolist()
        return times

    def _snapshot(self, time: float) -> Snapshot:
        now = self._sighting(time)
        compared = gliding.compared_times(time, self.duration, self.loop)
        sightings = [now if each == time else self._sighting(each) for each in compared]
        zoom = zooming.camera_zooming(self.stage.rig, time, self.opening(), self.duration if self.loop else None)

        def items(group: Element) -> tuple[Item, ...]:
            return tuple(filter(None, map(item, now.moment.shown_members(group))))

        def item(element: Element) -> Item | None:
            properties = now.moment.properties(element)
            if not is_drawable(properties.matrix):
                return None
            if element.content is None:
                bare = Item(None, Affine(), children=items(element), label=element.label)
            else:
                bare = _leaf(element, now.moment, gliding.is_gliding(element, self.stage.rig, sightings))
                bare = bare._replace(zooming=zoom and zooming.as_met(zoom, element, bare.matrix, now.moment))
            return bare._replace(opacity=properties.opacity, blend=properties.blend, effects=_effects(properties))

        return Snapshot(now.viewpoint, self.background, Item(None, Affine(), children=items(self.stage.hierarchy.root)))

    def _sighting(self, time: float) -> gliding.Sighting:
        return gliding.Sighting(self.moment(time), self.viewpoint(time))


def _effects(properties: Properties) -> tuple[LayerEffect, ...]:
    return (Glow(properties.glow),) if properties.glow > 0 else ()


def _leaf(element: Element, moment: Moment, is_gliding: bool) -> Item:
    """An element's generator as an item; or, during a cross-fade, a group of its two."""
    pinned = moment.is_pinned(element)
    drawn = tuple(
        Item(part.generator, matrix, part.share, pinned=pinned, gliding=is_gliding, label=element.label)
        for part, matrix in zip(moment.parts(element), moment.matrices(element), strict=True)
        if is_drawable(matrix)
    )
    if len(drawn) == 1:
        return drawn[0]
    return Item(None, Affine(), children=drawn, cross_fade=True, label=element.label)
