"""The camera."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from fiddlehead import limits, values
from fiddlehead.canvas.viewport import framing_height
from fiddlehead.errors import FiddleheadError, unknown
from fiddlehead.generator.parameter import Parameter, param
from fiddlehead.geometry import Box
from fiddlehead.graph.snapshot import Viewpoint
from fiddlehead.timeline.subject import Clock, Subject
from fiddlehead.timeline.track import Change, Track
from fiddlehead.timeline.tween import Tween

PARAMETERS: dict[str, Parameter] = {
    "center": param(ge=-limits.COORDINATE, le=limits.COORDINATE).bound("center", tuple[Fraction, Fraction]),
    "height": param(ge=limits.SMALLEST_VIEW, le=limits.COORDINATE, tween="geometric").bound("height", float),
    "rotation": param().bound("rotation", float),
}


class Camera(Subject):
    """What the frame shows: a centre, a height in world units, and a rotation in degrees.

    With no height, it frames all that the timeline will show. A centre given as decimal strings keeps
    all its digits, for deep zooms. `scene.camera.to(...)` animates it.

    >>> scene = fh.Scene(camera=fh.Camera(center=(0, 1), height=8))
    >>> scene.play(scene.camera.to(height=2), duration=2)
    >>> round(scene.camera.at(1).height, 9)
    4.0
    """

    _label, _path_value = "the camera", "center"

    def __init__(self, center: Any = None, height: float | None = None, rotation: float = 0) -> None:
        super().__init__(Clock())
        given = {"center": center, "height": height, "rotation": rotation}
        self._given = self._read({name: value for name, value in given.items() if value is not None})
        if height is not None:
            self._given.setdefault("center", (Fraction(0), Fraction(0)))
        self._in_scene = False
        self._framing: Callable[[], Viewpoint] = lambda: self._frame(None, 1)

    def _for_scene(self, clock: Clock) -> Camera:
        """This camera, on a scene's clock; or a copy of its first view, if another scene has it already."""
        camera = Camera() if self._in_scene or self._tracks else self
        camera._given, camera._clock, camera._in_scene = self._given, clock, True
        return camera

    def _parameter(self, name: str) -> Parameter:
        if name not in PARAMETERS:
            raise unknown("property", name, PARAMETERS)
        return PARAMETERS[name]

    def zoom(self, factor: float, target: Any = None) -> Tween:
        """A tween that magnifies at a constant rate. The target, by default the centre, stays put on screen."""
        factor = values.named("zoom", values.number, factor)
        if factor <= 0:
            raise FiddleheadError(f"zoom: factor={factor:g} must be above 0")
        routes: dict[str, Any] = {"height": lambda before, fraction: before / factor**fraction}
        if target is not None:
            fixed = self._read({"center": target})["center"]
            routes["center"] = lambda before, part: _between(fixed, before, Fraction(factor**-part))
        return self._tween(routes, f"zoom({factor:g})", "linear")

    def at(self, t: float) -> Viewpoint:
        """The `center` (exact), `height` and `rotation` at a time."""
        return self._at(values.seconds("t", t), self._framing())

    def _verify(self, times: Any) -> None:
        if "height" in self._given:
            for time in times:
                self._read({"height": float(f"{self._value('height', self._given['height'], time):.12g}")})

    def _frame(self, content: Box | None, aspect: float) -> Viewpoint:
        """The view before any tween. `content` is what must be in it, along the camera's own axes."""
        rotation = self._given.get("rotation", 0.0)
        box = content or Box(-1, -1, 1, 1)
        turn = complex(math.cos(math.radians(rotation)), math.sin(math.radians(rotation)))
        middle = complex(*box.center) * turn
        center = self._given.get("center", (Fraction(middle.real), Fraction(middle.imag)))
        own = complex(*center) / turn
        fitted = framing_height(box, (own.real, own.imag), aspect)
        return Viewpoint(center, self._given.get("height", fitted), rotation)

    def _at(self, time: float, base: Viewpoint) -> Viewpoint:
        height = self._value("height", base.height, time)
        if not 0.999999 * limits.SMALLEST_VIEW <= height <= 10 * limits.COORDINATE:
            limit = limits.SMALLEST_VIEW if height < 1 else limits.COORDINATE
            raise FiddleheadError(f"the camera: height={height:.3g} is past the limit of {limit:g}")
        center = base.center
        for change in self._tracks.get("center", Track()).begun(time):
            center = self._center(change, center, time, base.height)
        return Viewpoint(center, height, self._value("rotation", base.rotation, time))

    def _center(self, change: Change, before: Any, time: float, base_height: float) -> Any:
        """While the height changes too, the centre keeps step with the height rather than with time.

        The move is then a pure zoom about one point, so the target neither leaves the frame nor swings.
        """
        heights = self._tracks.get("height", Track()).changes
        twin = [c for c in heights if (c.start, c.end, c.label) == (change.start, change.end, change.label)]
        if not twin or not change.start < time < change.end or not change.label.startswith(("to(", "keyframes")):
            return change.value(before, time)
        first = self._value("height", base_height, change.start)
        last, now = twin[0].route(first, 1), twin[0].value(first, time)
        if abs(last - first) < 1e-6 * first:
            return change.value(before, time)
        remaining = (Fraction(now) - Fraction(last)) / (Fraction(first) - Fraction(last))
        return _between(change.route(before, 1), before, remaining)


def _between(start: Any, end: Any, share: Fraction) -> tuple[Fraction, Fraction]:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
