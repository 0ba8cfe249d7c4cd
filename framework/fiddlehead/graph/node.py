"""A generator or a group, placed in a scene."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Self

from fiddlehead import limits, values
from fiddlehead.errors import FiddleheadError, caller, failure, shown, unknown
from fiddlehead.generator.generator import (
    Generator,
    bounds_of,
    grows,
    parameters_of,
    read_values,
    verify,
    with_values,
)
from fiddlehead.generator.parameter import Parameter, param
from fiddlehead.geometry import Affine, Box
from fiddlehead.palette import Palette
from fiddlehead.timeline.subject import Clock, Subject
from fiddlehead.timeline.track import INSTANT, Change, Track
from fiddlehead.timeline.tween import Tween

Blend = Literal["normal", "add", "screen", "multiply"]
Pin = Literal["center", "top", "bottom", "left", "right", "top-left", "top-right", "bottom-left", "bottom-right"]

_coordinate = functools.partial(param, ge=-limits.COORDINATE, le=limits.COORDINATE)

PROPERTIES: dict[str, Parameter] = {
    name: declaration.bound(name, annotation)
    for name, annotation, declaration in [
        ("position", tuple[float, float], _coordinate((0, 0), doc="Where the origin is moved to.")),
        ("rotation", float, param(0, doc="Degrees, anticlockwise, about the pivot.")),
        ("scale", float | tuple[float, float], _coordinate(1, doc="A factor, or one for x and one for y.")),
        ("opacity", float, param(1, ge=0, le=1, doc="From 0, unseen, to 1.")),
        (
            "pivot",
            tuple[float, float],
            _coordinate((0, 0), doc="The point that rotation and scale leave in place."),
        ),
        ("z", float, param(0, doc="Draw order among siblings: higher is on top.")),
        ("blend", Blend, param("normal", doc="How it mixes with what is under it.")),
        ("glow", float, param(0, ge=0, le=10, doc="The strength of a halo of its own light.")),
    ]
}
PIN = param(None).bound("pin", Pin | None)
# Tracks that no parameter can be named as.
GROWTH, MORPH = "growth (grow)", "generator (morph)"


class Group:
    """Holds other nodes: add it to a scene, then give its node as their `parent`.

    >>> scene = fh.Scene()
    >>> pair = scene.add(fh.Group(), rotation=90)
    >>> dot = scene.add(fh.Circle(), position=(2, 0), parent=pair)
    >>> dot.to_world((0, 0))
    (0.0, 2.0)
    """

    def __repr__(self) -> str:
        return "Group()"


class Fade(NamedTuple):
    """Two generators that cannot turn into each other, and how far the second has replaced the first."""

    first: Generator
    second: Generator
    fraction: float


class Node(Subject):
    """What `scene.add` returns. Its methods make tweens of its properties and its generator's parameters.

    >>> scene = fh.Scene()
    >>> dot = scene.add(fh.Circle(radius=1))
    >>> scene.play(dot.to(radius=3, position=(4, 0)), duration=2)
    >>> dot.at(1).radius
    2.0
    """

    _path_value = "position"

    def __init__(self, clock: Clock, generator: Generator | None, properties: dict[str, Any], pin: Any = None):
        super().__init__(clock)
        self._generator = generator
        self._label = f"{generator.name if generator else 'group'} (added at {caller()})"
        try:
            self._base = {
                name: p.read(properties[name]) if name in properties else p.default for name, p in PROPERTIES.items()
            }
            self._pin: str | None = PIN.read(pin)
        except FiddleheadError as error:
            raise FiddleheadError(f"{generator.name if generator else 'group'}: {error}") from None
        self._parent: Node | None = None
        self._children: list[Node] = []
        self._born, self._gone = clock.cursor, math.inf
        self._promised = generator  # what it will be once the tweens made so far have been played
        self._recent: dict[Any, Any] = {}

    def __repr__(self) -> str:
        return f"<node: {self._label}>"

    def at(self, t: float) -> Any:
        """The generator in effect at a time. In a cross-fade, it is the stronger of the two."""
        content = self._content(values.seconds("t", t))
        if isinstance(content, Fade):
            return content.first if content.fraction < 0.5 else content.second
        return Group() if content is None else content

    def grow(self) -> Tween:
        """A tween through the iterations: points, depth or iteration limit. A group grows all that can."""
        if self._generator is None:
            growing = [node for node in self._descendants() if node._promised and grows(node._promised)]
            if not growing:
                raise FiddleheadError(f"{self._label} holds nothing that can grow")
            return Tween(tuple(step for node in growing for step in node.grow()._steps))
        if not any(grows(generator) for generator in self._candidates()):
            self._generator.grown(0)  # raises, saying why
        return self._tween({GROWTH: lambda _, fraction: min(1.0, max(0.0, fraction))}, "grow()", "linear")

    def morph(self, generator: Generator, fit: bool = False) -> Tween:
        """A tween into another generator. Two that have nothing in common cross-fade.

        Each generator has its own coordinates. With `fit`, the new one takes the old one's place and size.
        """
        if self._generator is None or not isinstance(generator, Generator):
            raise FiddleheadError(
                f"morph goes from one generator to another, not from {self._label} to {shown(generator)}"
            )
        self._promised = generator
        return self._tween({MORPH: lambda *_: (generator, fit)}, f"morph({generator.name})", "smooth")

    def cycle(self, turns: float = 1) -> Tween:
        """A tween that slides the palette's colours along. A whole number of turns ends where it began."""
        turns = values.named("turns", values.number, turns)
        state = self._promised.__getstate__() if self._promised else {}
        names = [name for name, value in state.items() if isinstance(value, Palette)]
        if not names:
            raise FiddleheadError(f"{self._label} has no palette to cycle")
        routes = dict.fromkeys(names, lambda before, part: Palette(before, shift=before.shift + turns * part))
        return self._tween(routes, f"cycle({turns:g})", "linear")

    def fit(self, center: Any = (0, 0), height: float = 1) -> Self:
        """Scale and place the node so that it is this high, around this centre, and turns about its middle."""
        x, y = values.named("fit: center", PROPERTIES["position"].read, center)
        height = values.named("fit: height", values.number, height)
        if height <= 0:
            raise FiddleheadError(f"fit: height={height:g} must be above 0")
        box = self._extent(self._clock.cursor)
        if box is None:
            raise FiddleheadError(f"{self._label} is empty; add its nodes before you fit it")
        size = box.height if box.height > 1e-9 * box.width else box.width
        u, v = box.center
        self._base.update(scale=height / (size or 1), pivot=(u, v), position=(x - u, y - v))
        self._clock.edits += 1
        return self

    def to_world(self, point: Any, t: float | None = None) -> tuple[float, float]:
        """Where a point in the generator's coordinates is in the world: at a time, or now."""
        time = self._clock.cursor if t is None else values.seconds("t", t)
        place = (self._matrix(self._properties(time)) @ self._placement(time))(*PROPERTIES["position"].read(point))
        return self._parent.to_world(place, time) if self._parent else place

    def _adopt(self, child: Node) -> None:
        lineage = [self]
        while lineage[-1]._parent:
            lineage.append(lineage[-1]._parent)
        if child in lineage:
            raise FiddleheadError(f"{child._label} cannot contain itself")
        limits.check(len(lineage) - 1 + child._depth(), limits.NESTING, "groups inside one another")
        if child._parent:
            child._parent._children.remove(child)
        child._parent = self
        self._children.append(child)
        self._clock.edits += 1

    def _depth(self) -> int:
        return (self._generator is None) + max((child._depth() for child in self._children), default=0)

    def _descendants(self) -> list[Node]:
        return [node for child in self._children for node in (child, *child._descendants())]

    def _candidates(self) -> list[Generator]:
        """The generators that a new tween may apply to: the one played so far, and the one promised."""
        if self._promised is None:
            return []
        return [self._settled(max([self._clock.cursor, *self._key_times()])), self._promised]

    def _parameter(self, name: str) -> Parameter:
        # A generator's own parameter comes before a property of the same name.
        known = dict(PROPERTIES)
        for generator in self._candidates():
            known.update(parameters_of(generator))
        if name not in known:
            raise unknown("parameter", name, known)
        return known[name]

    def _read(self, values: Mapping[str, Any], together: bool = True) -> dict[str, Any]:
        candidates = self._candidates()
        own = {name: value for name, value in values.items() if any(name in parameters_of(g) for g in candidates)}
        placed = super()._read({name: value for name, value in values.items() if name not in own})
        if not own:
            return placed
        refusal = None
        for generator in reversed(candidates):
            try:
                checked = read_values(generator, own)
                if together:
                    self._promised = generator.replace(**checked)
                return placed | checked
            except FiddleheadError as error:
                refusal = error
        raise refusal or AssertionError

    def _add(self, name: str, change: Change) -> None:
        for other, track in self._tracks.items():
            if MORPH in (name, other) and not {name, other} & {GROWTH, *PROPERTIES} and name != other:
                track.refuse_overlap(change, f"the {other if name == MORPH else name} of {self._label}")
        super()._add(name, change)

    def _verify(self, times: Sequence[float]) -> None:
        if self._generator is not None and self._tracks.keys() - PROPERTIES.keys():
            changes = [c for name, t in self._tracks.items() if name not in (GROWTH, *PROPERTIES) for c in t.changes]
            for time in times:
                if not any(change.start + INSTANT < time < change.end - INSTANT for change in changes):
                    verify(self._settled(time))

    def _properties(self, time: float, held: Mapping[str, Any] = {}) -> dict[str, Any]:
        shadowed = parameters_of(self._generator) if self._generator else ()
        return {
            name: base if name in shadowed else held[name] if name in held else self._value(name, base, time)
            for name, base in self._base.items()
        }

    @staticmethod
    def _matrix(properties: Mapping[str, Any]) -> Affine:
        (x, y), (u, v), scale = properties["position"], properties["pivot"], properties["scale"]
        turn = Affine.turn(properties["rotation"], *(scale if isinstance(scale, tuple) else (scale, scale)))
        return Affine.shift(x + u, y + v) @ turn @ Affine.shift(-u, -v)

    def _settled(self, time: float) -> Generator:
        """The generator after every finished morph, with its parameters' tweens, fully grown."""
        assert self._generator is not None
        generator, since = self._generator, -math.inf
        for morph in self._tracks.get(MORPH, Track()).begun(time):
            if time >= morph.end - INSTANT and morph.fraction(morph.end) >= 1:
                generator, since = morph.route(None, 1)[0], morph.end
        changed = {
            name: track.value(getattr(generator, name), time, since)
            for name, track in self._tracks.items()
            if name in parameters_of(generator)
        }
        return self._interned(with_values(generator, changed)) if changed else generator

    def _content(self, time: float, seed: int = 0, held: Mapping[str, Any] = {}) -> Generator | Fade | None:
        """What is shown at a time, with `seed` added to its own and the `held` values in place of its own."""
        if self._generator is None:
            return None

        def adjusted(generator: Generator) -> Generator:
            own = {name: value for name, value in held.items() if name in parameters_of(generator)}
            own["seed"] = own.get("seed", generator.seed) + seed
            return self._interned(with_values(generator, own)) if held or seed else generator

        generator, morphs = adjusted(self._settled(time)), self._tracks.get(MORPH, Track()).begun(time)
        growth = self._value(GROWTH, 0.0, time) if self._tracks.get(GROWTH, Track()).changes else 1.0

        def grown(whole: Generator) -> Generator:
            return self._interned(whole.grown(growth)) if growth < 1 and grows(whole) else whole

        try:
            if morphs and time < morphs[-1].end - INSTANT and (fraction := morphs[-1].fraction(time)) > 0:
                target = adjusted(morphs[-1].route(None, 1)[0])
                between = target if fraction >= 1 else generator.morphed(target, fraction)
                if between is None:
                    return Fade(grown(generator), grown(target), fraction)
                generator = self._interned(between)
            return grown(generator)
        except Exception as error:
            raise failure(self._label, error) from error

    def _placement(self, time: float, fraction: float | None = None) -> Affine:
        """From the generator's coordinates to the node's, which differ after a morph with `fit`.

        `fraction` stands in for that of a morph under way, for the two halves of a cross-fade.
        """
        placement = Affine()
        for morph in self._tracks.get(MORPH, Track()).begun(time):
            target, fit = morph.route(None, 1)
            if fit:
                part = morph.fraction(time) if fraction is None or time >= morph.end - INSTANT else fraction
                old = bounds_of(self._settled(morph.start - 2 * INSTANT * (morph.start == morph.end)), self._label)
                now = Box(
                    *(
                        a + (b - a) * min(1, max(0, part))
                        for a, b in zip(old, bounds_of(target, self._label), strict=True)
                    )
                )
                scale = max(old.width, old.height) / (max(now.width, now.height) or 1) or 1
                placement @= Affine(scale, 0, 0, scale, *old.center) @ Affine.shift(-now.center[0], -now.center[1])
        return placement

    def _interned(self, generator: Generator) -> Generator:
        """An equal generator seen lately, if there is one: it has its bounds worked out already."""
        if not isinstance(generator, Generator):
            raise FiddleheadError(f"grown() and morphed() must return a generator, not {shown(generator)}")
        if len(self._recent) > 16:
            self._recent.clear()
        known: Generator = self._recent.setdefault(generator, generator)
        return known

    def _extent(self, time: float) -> Box | None:
        """The bounds, fully grown, in the node's own coordinates."""
        if self._generator is not None:
            return self._placement(time, 0).box(bounds_of(self._settled(time), self._label))
        extents = [(child, child._extent(time)) for child in self._children]
        boxes = [child._matrix(child._properties(time)).box(box) for child, box in extents if box]
        return Box.around([box.corners for box in boxes]) if boxes else None
