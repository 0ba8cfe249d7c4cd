"""A scene graph in a frame of some shape: where its cameras look, and what its background is, at any time."""

import contextvars
import dataclasses
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.color import Color
from fiddlehead.generator.location import SMALLEST_VIEW
from fiddlehead.graph.camera.autoframe import AutoFrame
from fiddlehead.graph.camera.default_view import DefaultView, default_view
from fiddlehead.graph.camera.rig import Rig
from fiddlehead.graph.evaluated_scene import AS_SCRIPTED, EvaluatedScene
from fiddlehead.graph.scene_graph import Overrides, SceneGraph
from fiddlehead.maths.geometry import Affine, Box, exact_image, exact_preimage
from fiddlehead.palette.gradient import Gradient
from fiddlehead.snapshot import Viewpoint
from fiddlehead.timeline.now import holding, sharing_results
from fiddlehead.values.extended import magnitude


class Pan(NamedTuple):
    """The preview's own move of the view: a shift in frame heights, a magnification and a turn. All digits are kept."""

    x: Fraction
    y: Fraction
    zoom: Fraction
    turn: Fraction = Fraction(0)  # degrees

    @classmethod
    def between(cls, start: Viewpoint, end: Viewpoint) -> "Pan":
        height = Fraction(start.height)
        x, y = exact_preimage(
            Affine.turn(start.rotation), (end.center[0] - start.center[0], end.center[1] - start.center[1])
        )
        return cls(x / height, y / height, height / Fraction(end.height), Fraction(end.rotation - start.rotation))

    def applied(self, view: Viewpoint) -> Viewpoint:
        height = Fraction(view.height)
        dx, dy = (part * height for part in exact_image(Affine.turn(view.rotation), (self.x, self.y)))
        center = view.center[0] + dx, view.center[1] + dy
        return Viewpoint(center, max(magnitude(height / self.zoom), SMALLEST_VIEW), view.rotation + float(self.turn))


@dataclasses.dataclass
class _Framings:
    """What each automatic camera frames with each seed, as of a count of edits."""

    edits: int = 0
    boxes: dict[tuple[Rig, int], Box | None] = dataclasses.field(default_factory=dict)
    default_view: dict[tuple[Rig, int], DefaultView | None] = dataclasses.field(default_factory=dict)


# A user's function may ask about the scene while the scene is being evaluated.
being_requested: contextvars.ContextVar["FramedScene | None"] = contextvars.ContextVar("being_requested", default=None)
_being_framed: contextvars.ContextVar[SceneGraph | None] = contextvars.ContextVar("being_framed", default=None)


@dataclasses.dataclass(frozen=True)
class FramedScene:
    graph: SceneGraph
    size: tuple[int, int]
    background: Color | Gradient | None  # at first
    _: dataclasses.KW_ONLY
    names_background: bool = True  # if not, a location's takes its place
    overrides: Overrides = AS_SCRIPTED
    pan: Pan | None = None
    framed: Box | None = None  # what an automatic camera frames, in place of the scene as it is scripted
    panel_aspect: float | None = None  # an inset's, in place of its size's
    _framings: _Framings = dataclasses.field(default_factory=_Framings)  # shared with every changed copy

    @property
    def aspect(self) -> float:
        return self.panel_aspect or self.size[0] / self.size[1]

    def evaluated(self, time: float) -> EvaluatedScene:
        return EvaluatedScene(self.graph, time, self.aspect, self.overrides)

    def opening(self, rig: Rig | None = None) -> Viewpoint:
        """A camera's view before any tween; by default, the scene's camera's."""
        rig = rig or self.graph.rig
        if not rig.is_automatic:
            return rig.opening(None, self.aspect)
        if alone := self._default_view(rig):
            own = alone.opening()
            return own._replace(center=rig.given.get("center", own.center), rotation=rig.rotation or own.rotation)
        view, framed = self.graph.views[rig], self.framed if rig is self.graph.rig else None
        return rig.opening(framed or self._content(rig), self.evaluated(view.added).aspect_of(view))

    def _default_view(self, rig: Rig) -> DefaultView | None:
        view, known = self.graph.views[rig], self._current_framings().default_view
        if (key := (rig, self.overrides.seed)) not in known:
            known[key] = default_view(self.graph, view, Overrides(self.overrides.seed))
        return default_view(self.graph, view, self.overrides) if self.overrides.held else known[key]

    def _current_framings(self) -> _Framings:
        framings, edits = self._framings, self.graph.timeline.edits
        if framings.edits != edits:
            framings.edits, framings.boxes, framings.default_view = edits, {}, {}
        return framings

    def _content(self, rig: Rig) -> Box | None:
        if _being_framed.get() is self.graph:  # the view is not known yet, so a function that asks gets a plain one
            return None
        known, seed = self._current_framings().boxes, self.overrides.seed
        if (rig, seed) not in known:
            # It is the same for every output.
            with holding(_being_framed, self.graph), holding(being_requested, None), sharing_results():
                known[rig, seed] = AutoFrame(self.graph, Overrides(seed), rig).content()
        return known[rig, seed]

    def viewpoint(self, time: float, rig: Rig | None = None) -> Viewpoint:
        rig = rig or self.graph.rig
        if rig.is_left_alone and (alone := self._default_view(rig)):
            view = alone.view_at(time, self.evaluated(time).aspect_of(self.graph.views[rig]))
        else:
            view = rig.at(time, self.opening(rig))
        return self.pan.applied(view) if self.pan and rig is self.graph.rig else view

    def opening_background(self) -> Color | Gradient | None:
        """Before any tween."""
        return self._unscripted_background(0.0)

    def background_at(self, time: float) -> Color | Gradient | None:
        frame_properties = self.graph.frame_properties
        if self.background is None or not frame_properties.track("background").segments:
            return self._unscripted_background(time)
        paint: Color | Gradient = frame_properties.value("background", self.opening_background(), time)
        return paint

    def _unscripted_background(self, time: float) -> Color | Gradient | None:
        if self.names_background or not isinstance(self.background, Color):
            return self.background
        alone = self._default_view(self.graph.rig)
        return alone.background_at(time, self.background) if alone else self.background
