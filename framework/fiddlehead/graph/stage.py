"""A scene's nodes and camera together, evaluated at a time."""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np

from fiddlehead.generator.generator import bounds_of
from fiddlehead.geometry import Affine, Box
from fiddlehead.graph.camera import Camera
from fiddlehead.graph.node import Fade, Node
from fiddlehead.graph.snapshot import SCREEN_HEIGHT, Item, Viewpoint
from fiddlehead.shapes import Shape
from fiddlehead.timeline.subject import Clock, Subject
from fiddlehead.timeline.track import INSTANT

T = TypeVar("T")

PIN_MARGIN = 0.8
FRAMING_SAMPLES = 240
MOMENT = 1e-3  # seconds: how far to look ahead and behind to see what is moving


class Stage:
    def __init__(self, camera: Camera) -> None:
        self.clock = Clock()
        self.root = Node(self.clock, None, {})
        self.camera = camera._for_scene(self.clock)
        self.seed = 0  # added to every generator's own
        self.held: dict[Node, dict[str, Any]] = {}  # values that the preview's controls hold, against the timeline
        self.look: Callable[[Viewpoint], Viewpoint] = lambda view: view  # the preview's pan and zoom
        self.samples = FRAMING_SAMPLES
        self._known: dict[str, tuple[object, Any]] = {}

    def _remembered(self, name: str, compute: Callable[[], T]) -> T:
        """A result that holds until the scene is edited."""
        state = self.clock.edits, self.seed
        if self._known.get(name, (None,))[0] != state:
            self._known[name] = state, compute()
        result: T = self._known[name][1]
        return result

    @property
    def subjects(self) -> list[Subject]:
        return [self.camera, *self.root._descendants()]

    def key_times(self) -> list[float]:
        """The times at which something starts or ends."""
        times = {0.0, self.clock.cursor, *(node._born for node in self.root._descendants())}
        return sorted({round(t, 9) for t in times.union(*(subject._key_times() for subject in self.subjects))})

    @property
    def duration(self) -> float:
        return self._remembered("duration", lambda: self.key_times()[-1])

    def framing(self, aspect: float) -> Viewpoint:
        """The camera's view before any tween."""
        given = "height" in self.camera._given
        return self.camera._frame(None if given else self._remembered("content", self._content), aspect)

    def _content(self) -> Box | None:
        """All that the timeline shows. It is sampled at times that depend on neither size nor frame rate."""
        keys = np.array(self.key_times())
        count = min(self.samples, math.ceil(12 * self.duration)) + 1
        between = keys[:-1, None] + np.diff(keys)[:, None] * [0.25, 0.5, 0.75, 1 - 1e-6]
        times = np.unique([*keys, *np.linspace(0, self.duration, count), *between.ravel()[: 4 * self.samples]])
        upright = Affine.turn(-self.camera._given.get("rotation", 0.0))
        content = None
        for time in times.tolist():
            for leaf in self.items(time, 1).leaves():
                if leaf.generator and not leaf.pinned:
                    box = (upright @ leaf.matrix).box(bounds_of(leaf.generator, leaf.label))
                    content = content.union(box) if content else box
        return content

    def viewpoint(self, time: float, aspect: float) -> Viewpoint:
        return self.look(self.camera._at(time, self.framing(aspect)))

    def items(self, time: float, aspect: float) -> Item:
        return self._item(self.root, time, Affine(), aspect, False) or Item(None, Affine())

    def _item(self, node: Node, time: float, outer: Affine, aspect: float, pinned: bool) -> Item | None:
        if not node._born - INSTANT <= time < node._gone - INSTANT:
            return None
        held = self.held.get(node, {})
        properties = node._properties(time, held)
        matrix = node._matrix(properties)
        if node._pin:
            outer, pinned = _pinned(node, time, aspect), True
        matrix = outer @ matrix
        if properties["opacity"] <= 0 or not 0 < matrix.scale < math.inf:
            return None
        item = Item(None, matrix, pinned=pinned, label=node._label)
        content = node._content(time, self.seed, held)
        if isinstance(content, Fade):
            # The two are added together on a layer of their own, so that the light does not dip.
            first, second = (
                item._replace(generator=half, matrix=matrix @ node._placement(time, k))
                for k, half in enumerate(content[:2])
            )
            halves = (
                first._replace(opacity=1 - content.fraction),
                second._replace(opacity=content.fraction, blend="mix"),
            )
            item = item._replace(children=halves)
        elif content is not None:
            item = item._replace(generator=content, matrix=matrix @ node._placement(time))
        else:
            # A caption lies over the world unless its z says otherwise.
            order = sorted(node._children, key=lambda child: (child._properties(time)["z"], bool(child._pin)))
            found = (self._item(child, time, matrix, aspect, pinned) for child in order)
            item = item._replace(children=tuple(child for child in found if child))
        return item._replace(opacity=properties["opacity"], blend=properties["blend"], glow=properties["glow"])

    def with_gliding(self, root: Item, time: float, aspect: float) -> Item:
        """Mark the items that are moving rigidly across the screen, both just before and just after."""
        if not 0 < time < self.duration or all(isinstance(leaf.generator, Shape) for leaf in root.leaves()):
            return root
        times = (max(0.0, time - MOMENT), min(self.duration, time + MOMENT))
        now, *views = (self.viewpoint(t, aspect) for t in (time, *times))
        nearby = [_poses(self.items(t, aspect).leaves(), view) for t, view in zip(times, views, strict=True)]

        def marked(item: Item) -> Item:
            if item.generator is None or isinstance(item.generator, Shape):
                return item._replace(children=tuple(map(marked, item.children)))
            ((look, (pose,)),) = _poses([item], now).items()
            return item._replace(gliding=all(look in poses and pose not in poses[look] for poses in nearby))

        return marked(root)


def _poses(leaves: Iterable[Item], view: Viewpoint) -> dict[object, list[object]]:
    """For each generator at each scale, where it is."""
    poses: dict[object, list[object]] = {}
    for leaf in leaves:
        scale = leaf.matrix.scale / (1 if leaf.pinned else view.height)
        poses.setdefault((leaf.generator, f"{scale:.9e}"), []).append((leaf.matrix, leaf.pinned or view))
    return poses


def _pinned(node: Node, time: float, aspect: float) -> Affine:
    """From a pinned node's coordinates to the screen's. One that is too wide for the frame shrinks to fit."""
    pin = node._pin or ""
    box = node._matrix({**node._base, "position": (0, 0)}).box(node._extent(time) or Box(0, 0, 0, 0))
    margin = PIN_MARGIN * min(1.0, aspect)
    room = Box(0, 0, 0, 0)._replace(x1=SCREEN_HEIGHT * aspect / 2 - margin, y1=SCREEN_HEIGHT / 2 - margin)
    scale = min(1.0, 2 * room.x1 / (box.width or 1e-9))
    across, up = ("right" in pin) - ("left" in pin), ("top" in pin) - ("bottom" in pin)
    x, y = box.center[0] + across * box.width / 2, box.center[1] + up * box.height / 2
    return Affine.shift(across * room.x1, up * room.y1) @ Affine.turn(0, scale, scale) @ Affine.shift(-x, -y)
