"""A generator or a group, placed in a scene."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, NoSuchAttribute, blaming, caller, notice, shown
from fiddlehead.evaluate.film import Film
from fiddlehead.generator.generator import Generator, grows
from fiddlehead.generator.simulation.simulation import Simulation
from fiddlehead.graph import layout
from fiddlehead.graph.content import GROWTH, MORPH, RUN, TRACE, Content, strongest
from fiddlehead.graph.layout import Side
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.maths.geometry import Box
from fiddlehead.palette import Palette
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import parameters_of, unknown_parameter
from fiddlehead.render.context import RenderContext
from fiddlehead.render.counting import dry_run
from fiddlehead.scene import mistakes
from fiddlehead.scene.animated import Animated, data_of
from fiddlehead.scene.camera import Camera
from fiddlehead.scene.following import follow
from fiddlehead.timeline.interpolators import Cycle, Grow, Morph, MorphBy, Run
from fiddlehead.timeline.track_set import PropertyRef, Setting
from fiddlehead.timeline.tween import Tween, stagger

TRACING_LAG, MOST_TRACING_LAG = 0.3, 2  # from one member of a group to the next, and to the last, in their own times

_BY = param().bound("by", MorphBy | None)
GAP = param().bound("gap", float | None)
_STEPS = parameters_of(Simulation)["steps"]
_SIDE = param().bound("side", Side)
_POINT = param().bound("next_to", tuple[float, float])


class Group:
    """Holds other nodes: add it to a scene, then give its node as their `parent`.

    >>> scene = fh.Scene()
    >>> pair = scene.add(fh.Group(), rotation=90)
    >>> dot = scene.add(fh.Circle(), position=(2, 0), parent=pair)
    >>> dot.to_world((0, 0))
    (0.0, 2.0)
    """

    if not TYPE_CHECKING:

        def __init__(self, *members, **options):
            if members or options:
                raise FiddleheadError(f"fh.Group() takes nothing; {mistakes.GROUPING}")

    def __repr__(self) -> str:
        return "Group()"


class Node(Animated):
    """What `scene.add` returns. Its methods make tweens of its properties and its generator's parameters.

    >>> scene = fh.Scene()
    >>> dot = scene.add(fh.Circle(radius=1))
    >>> scene.play(dot.to(radius=3, position=(4, 0)), duration=2)
    >>> dot.at(1).radius
    2.0
    """

    def __init__(self, data: NodeData, film: Film, camera: Camera | None = None) -> None:
        super().__init__(data, film)
        self._data, self._film, self._camera = data, film, camera

    @property
    def camera(self) -> Camera:
        """A view's own camera."""
        if self._camera is None:
            raise NoSuchAttribute(f"{self._data.label} has no camera; only an fh.View has, and the scene")
        return self._camera

    @property
    def mask(self) -> "Node":
        """The node that masks this one, which takes tweens like any other."""
        if self._data.mask is None:
            raise NoSuchAttribute(f"{self._data.label} has no mask; give one to scene.add")
        return Node(self._data.mask.node, self._film)

    def __repr__(self) -> str:
        return f"<node: {self._data.label}>"

    def at(self, t: float | None = None) -> Any:
        """The generator in effect at a time, or now. In a cross-fade, it is the stronger of the two."""
        parts = self._film.evaluated(self._time(t)).parts(self._data)
        return strongest(parts) if parts else Group()

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def grow(self) -> Tween:
        """A tween through the iterations: points, depth or iteration limit. A group grows all that can."""
        content = self._data.content
        if content is None or self._data.holds_members:
            growing = self._members_that("grow", grows)
        else:
            growing = [content]
            if not any(map(grows, content.candidates())):
                content.pending.grown(0)  # raises, saying why
            if not content.runs.segments and all(_has_no_steps(each) for each in content.candidates()):
                notice(f"{content.label} has no steps to grow through; give it steps=600, or play node.run(600)")
        return self._tween({PropertyRef(each, GROWTH): Grow() for each in growing}, "grow()", "linear")

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def trace(self) -> Tween:
        """A tween in which the outline draws itself, and then the fill comes. Until it starts, nothing is shown.

        A group's members are traced in turn, and one that has no outline fades in.
        """
        data = self._data
        if data.content and not data.holds_members and not data.is_scene:
            _require_outline(data.content.pending, "try grow()")
            return self._tween({PropertyRef(data.content, TRACE): Grow()}, "trace()", "linear")
        members = self._film.graph.hierarchy.descendants(data)
        contents = [
            each.content
            for each in members
            if each.content and not (each.holds_members or each.is_scene or each.is_own_mask)
        ]
        if not contents:
            raise FiddleheadError(f"{data.label} holds nothing that can be traced")
        tweens = [self._tween({PropertyRef(each, TRACE): Grow()}, "trace()", "linear") for each in contents]
        return stagger(tweens, lag=min(TRACING_LAG, MOST_TRACING_LAG / len(tweens))).timed(1)

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def run(self, steps: int) -> Tween:
        """A tween in which a simulation takes so many more steps, at an even pace. A group runs all that can."""
        steps, content = _STEPS.read(steps), self._data.content
        if content is None or self._data.holds_members:
            running = self._members_that("run", lambda generator: isinstance(generator, Simulation))
        else:
            running = [content]
            if not any(isinstance(each, Simulation) for each in content.candidates()):
                raise FiddleheadError(f"{content.label} is not a simulation, so it cannot run; try grow()")
        return self._tween({PropertyRef(each, RUN): Run(steps) for each in running}, f"run({steps})", "linear")

    def _members_that(self, verb: str, can: Callable[[Generator], bool]) -> list[Content]:
        members = (each for each in self._film.graph.hierarchy.descendants(self._data) if not each.is_own_mask)
        able = [member.content for member in members if member.content and can(member.content.pending)]
        if not able:
            raise FiddleheadError(f"{self._data.label} holds nothing that can {verb}")
        return able

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def morph(self, generator: Generator, fit: bool = False, *, by: MorphBy | None = None) -> Tween:
        """A tween into another generator. Two that have nothing in common cross-fade.

        Each generator has its own coordinates. With `fit`, the new one takes the old one's place and size.
        With `by="outline"`, the one's contours become the other's; with `by="points"`, it flies there as points.
        """
        content = self._data.content
        if content is None or self._data.rig or self._data.is_scene or not isinstance(generator, Generator):
            raise FiddleheadError(
                f"morph goes from one generator to another, not from {self._data.label} to {shown(generator)}"
            )
        if (by := _BY.read(by)) == "outline":
            for each in (content.pending, generator):
                _require_outline(each, 'morph with by="points"')
        content.pending, ease = generator, "linear" if by == "points" else "smooth"  # each point has its own easing
        return self._tween({PropertyRef(content, MORPH): Morph(generator, fit, by)}, f"morph({generator.name})", ease)

    @mistakes.explaining(mistakes.TWEEN_KEYWORDS)
    def cycle(self, turns: float = 1) -> Tween:
        """A tween that slides the palette's colours along. A whole number of turns ends where it began."""
        turns, content = values.named("turns", values.number, turns), self._data.content
        refs = []
        if content is not None:
            state = content.pending.__getstate__()
            refs = [PropertyRef(content, name) for name, value in state.items() if isinstance(value, Palette)]
        if not refs:
            raise FiddleheadError(f"{self._data.label} has no palette to cycle")
        return self._tween(dict.fromkeys(refs, Cycle(turns)), f"cycle({turns:g})", "linear")

    def fit(self, center: Any = (0, 0), height: float = 1) -> Self:
        """Scale and place the node so that it is this high, around this centre, and turns about its middle.

        Like `set`, it acts from the time that the scene has reached.
        """
        center = values.named("fit: center", PROPERTIES["position"].read, center)
        height = values.named("fit: height", values.number, height)
        if height <= 0:
            raise FiddleheadError(f"fit: height={height:g} must be above 0")
        extent = self._film.evaluated(self._data.timeline.cursor).extent(self._data, present_only=True)
        if extent is None:
            raise FiddleheadError(f"{self._data.label} is empty; add its nodes before you fit it")
        self._data.properties.fit(extent, center, height, f"fit() at {caller()}")
        return self

    def next_to(self, other: Any, side: Side = "right", gap: float | None = None) -> Self:
        """Move beside another node, or a point: "above", "below", "left", "right" or on its "center".

        Like `fit`, it acts once, from the time that the scene has reached. The gap is by default a quarter of
        the node's own shorter side.
        """
        position = self._beside(other, side, gap)(self._data.timeline.cursor)
        self._data.properties.lay_out({"position": position}, f"next_to() at {caller()}")
        return self

    def follow(
        self, other: "Node", side: Side = "above", gap: float | None = None, duration: float | None = None
    ) -> Self:
        """Stay `next_to` another node from now on, or for so many seconds. It lets no time pass."""
        if data_of(other, self._film) is self._data:
            raise FiddleheadError(f"{self._data.label} cannot follow itself")
        properties = self._data.properties
        setting = Setting(PropertyRef(properties, "position"), PROPERTIES["position"], None)
        follow(setting, lambda: properties.base.position, self._beside(other, side, gap), duration)
        return self

    def _beside(self, other: Any, side: Side, gap: float | None) -> Callable[[float], tuple[float, float]]:
        """The position for each time."""
        side, gap, data = _SIDE.read(side), GAP.read(gap), self._data
        if not isinstance(other, Animated):
            point = Box.around([_POINT.read(other)])
            return lambda t: layout.beside(data, self._film.evaluated(t), point, side, gap)
        leader = data_of(other, self._film)
        layout.require_one_world(data, leader, self._film.evaluated(data.timeline.cursor))

        def position(time: float) -> tuple[float, float]:
            evaluated = self._film.as_shown().evaluated(time)
            return layout.beside(data, evaluated, layout.seen_box(leader, evaluated), side, gap)

        return position

    def to_world(self, point: Any, t: float | None = None) -> tuple[float, float]:
        """Where a point in the generator's coordinates is in the world: at a time, or now."""
        return self._film.evaluated(self._time(t)).to_world(self._data, PROPERTIES["position"].read(point))

    def points_drawn(self, t: float | None = None) -> int:
        """How many points the node draws, at a time or now. Unless a generator is given a number, the size decides.

        >>> from fiddlehead_ifs import IFS
        >>> scene = fh.Scene()
        >>> fern = scene.add(IFS(points=10_000))
        >>> scene.play(fern.grow(), duration=2)
        >>> fern.points_drawn(1)
        100
        """
        film, time = self._film.as_shown(), self._time(t)
        context = RenderContext(film.viewpoint(time), film.size, draft=False)
        return sum(dry_run(leaf, context).points for leaf in film.leaves(self._data, time))

    def _value(self, name: str, time: float) -> Any:
        content = self._data.content
        own = parameters_of(content.kind(time)) if content else {}
        if content and name in own:
            return content.parameter(name, time)
        if name not in PROPERTIES:
            raise FiddleheadError(f"{self._data.label}: {unknown_parameter(name, [*PROPERTIES, *own])}")
        properties = self._data.properties
        return properties.value(name, getattr(properties.base, name), time)


def _require_outline(generator: Generator, advice: str) -> None:
    """A shape may be empty, and have one later."""
    from fiddlehead.shapes.outlines.outline import traits_of

    with blaming(generator.name):
        traits = traits_of(generator)
    if traits.is_empty and not traits.is_exact:
        raise FiddleheadError(f"{generator.name} is drawn in pixels, so it has no outline; {advice}")


def _has_no_steps(generator: Generator) -> bool:
    return isinstance(generator, Simulation) and not generator.steps
