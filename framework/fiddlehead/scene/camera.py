"""The camera."""

from fractions import Fraction
from typing import Any

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.location import Location, view_of
from fiddlehead.graph.camera.autoframe import AutoFrame
from fiddlehead.graph.camera.rig import Rig, Zoom, ZoomAbout
from fiddlehead.graph.evaluated_scene import AS_SCRIPTED
from fiddlehead.graph.layout import seen_box
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.scene import mistakes
from fiddlehead.scene.animated import Animated, data_of, inner
from fiddlehead.scene.dive import Dive
from fiddlehead.scene.following import follow
from fiddlehead.snapshot import Viewpoint
from fiddlehead.timeline.interpolators import Interpolator
from fiddlehead.timeline.track_set import PropertyRef
from fiddlehead.timeline.tween import Tween, stagger
from fiddlehead.values import extended


class Camera(Animated):
    """What the frame shows: a centre, a height in world units, and a rotation in degrees.

    With no height, it frames all that the timeline will show. A centre given as decimal strings keeps
    all its digits, for deep zooms, and a height such as "1e-1000" may be past a float's range.
    In place of the centre, it takes an `fh.Location`. `scene.camera.to(...)` animates it.

    >>> scene = fh.Scene(camera=fh.Camera(center=(0, 1), height=8))
    >>> scene.play(scene.camera.to(height=2), duration=2)
    >>> round(scene.camera.at(1).height, 9)
    4.0
    """

    def __init__(self, center: Any = None, height: float | str | Fraction | None = None, rotation: float = 0) -> None:
        if isinstance(center, Location):
            place, center = center, center.center
            height, rotation = place.height if height is None else height, rotation or place.rotation
        given = {"center": center, "height": height, "rotation": rotation}
        self._rig = Rig({name: value for name, value in given.items() if value is not None})
        super().__init__(self._rig, None)

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def zoom(self, factor: float | str, target: Any = None) -> Tween:
        """A tween that magnifies at a constant rate. The target, by default the centre, stays put on screen."""
        times = values.named("zoom", extended.magnitude, factor)
        if times <= 0:
            raise FiddleheadError(f"zoom: factor={times:g} must be above 0")
        interpolators: dict[PropertyRef, Interpolator] = {PropertyRef(self._rig, "height"): Zoom(times)}
        if target is not None:
            (center,) = self._rig.read({"center": target})
            interpolators[center.ref] = ZoomAbout(times, center.value)
        return self._tween(interpolators, f"zoom({times:g})", "linear")

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def dive(self, location: Location) -> Tween:
        """A tween down to a location, as `fiddlehead draw --dive` makes. It lasts as long as the depth needs.

        It starts from the camera's view. If none was chosen, or it is the location, it starts from the whole scene.
        """
        film, rig = self._inner.film, self._rig
        if not isinstance(location, Location):
            raise FiddleheadError(f"dive needs an fh.Location(center, height), not {shown(location)}")
        if film is None:
            raise FiddleheadError("this camera is in no scene yet; write scene.camera.dive(location)")
        time = rig.timeline.cursor
        dive, opening = Dive(Location(*self.at(time)), location), []
        if view_of(dive.start) == view_of(location) or (rig.is_left_alone and not time):
            whole = AutoFrame(film.graph, AS_SCRIPTED, rig).content() or Box(-1, -1, 1, 1)  # along the camera's axes
            (x, y), (turned_x, turned_y) = whole.center, Affine.turn(rig.rotation)(*whole.center)
            whole = Affine.shift(turned_x - x, turned_y - y).box(whole)
            dive = Dive.from_whole(whole, film.evaluated(time).aspect_of(film.graph.views[rig]), location)
            opening.append(self.to(**view_of(dive.start)).timed(0))
        return stagger(opening, dive.tweens(self, dive.usual_seconds), lag=0)

    def follow(self, node: Animated, duration: float | None = None) -> None:
        """Keep a node in the middle from now on, or for so many seconds. It lets no time pass."""
        film = self._inner.film
        leader = data_of(node, film)
        assert film
        evaluated = film.evaluated(self._rig.timeline.cursor)
        if evaluated.is_pinned(leader):
            raise FiddleheadError(f"a camera cannot follow {leader.label}, which is pinned to the screen")
        view, own = evaluated.hierarchy.view_of(leader, evaluated.time), film.graph.views[self._rig]
        if view is not own and not set(own.shows) & set(evaluated.hierarchy.within_world(leader, evaluated.time)):
            raise FiddleheadError(f"this camera cannot follow {leader.label}, which is in another view")
        follow(
            self._rig.find("center"),
            lambda: film.as_shown().opening(self._rig).center,
            lambda t: seen_box(leader, film.as_shown().evaluated(t)).center,
            duration,
        )

    def at(self, t: float) -> Viewpoint:
        """The `center` (exact), `height` and `rotation` at a time."""
        time, film = values.seconds("t", t), self._inner.film
        return (
            film.as_shown().viewpoint(time, self._rig)
            if film
            else self._rig.at(time, self._rig.opening(None, aspect=1))
        )

    def _value(self, name: str, time: float) -> Any:
        return getattr(self.at(time), self._rig.find(name).ref.name)


def rig_of(camera: Camera) -> Rig:
    rig = inner(camera).target
    assert isinstance(rig, Rig)
    return rig


def unused(camera: Camera) -> Camera:
    """The camera itself; or a copy of its first view, if it has been moved or a scene has it already."""
    rig = rig_of(camera)
    return Camera(**rig.given) if inner(camera).film or rig.key_times() else camera
