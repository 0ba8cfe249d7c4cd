"""Takes a snapshot: turns the nodes at one time into a tree of items."""

import functools
import math
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from fiddlehead.canvas.viewport import SCREEN_HEIGHT
from fiddlehead.canvas.zooming import Zooming
from fiddlehead.color import Color
from fiddlehead.effects.effect import Effect
from fiddlehead.effects.glow import Glow
from fiddlehead.effects.matte import LumaMatte
from fiddlehead.errors import FiddleheadError, blaming, shown
from fiddlehead.evaluate import rigid_motion, trails, zoom_anchor
from fiddlehead.evaluate.nesting import Nesting
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.generator.timed import Timed
from fiddlehead.graph.camera.rig import Rig
from fiddlehead.graph.content import morph_of
from fiddlehead.graph.evaluated_scene import EvaluatedScene, is_drawable
from fiddlehead.graph.node_data import NodeData
from fiddlehead.graph.node_properties import Properties
from fiddlehead.graph.scene_graph import Overrides, SceneGraph
from fiddlehead.maths.geometry import Affine
from fiddlehead.palette.gradient import Gradient
from fiddlehead.params.parameterized import with_values
from fiddlehead.shapes import PanelShape, Shape
from fiddlehead.snapshot import SCREEN, Item, Panel, Snapshot, Viewpoint

_GLOW = Glow()  # copied for each node, which is quicker than checking its strength again


class Evaluable(Protocol):
    """What a film knows."""

    @property
    def graph(self) -> SceneGraph: ...
    @property
    def loop(self) -> bool: ...
    @property
    def aspect(self) -> float: ...
    @property
    def overrides(self) -> Overrides: ...
    def evaluated(self, time: float) -> EvaluatedScene: ...
    def opening(self, rig: Rig | None = None) -> Viewpoint: ...
    def viewpoint(self, time: float, rig: Rig | None = None) -> Viewpoint: ...
    def background_at(self, time: float) -> Color | Gradient | None: ...
    def inset_snapshot(self, node: NodeData, scene: EvaluatedScene) -> Snapshot: ...


class _World(NamedTuple):
    """The scene's or a view's, as its camera sees it."""

    rig: Rig
    samples: list[rigid_motion.PoseSample]
    zoom: Zooming | None
    until: float | None = None  # for a trail's echo, the time of the next


class SnapshotBuilder:
    def __init__(self, film: Evaluable, time: float) -> None:
        self._film, self._time, self._duration = film, time, film.graph.timeline.duration
        self._loop_length = self._duration if film.loop and self._duration else None
        self._evaluated = functools.cache(film.evaluated)
        self._worlds: dict[Rig, _World] = {}
        self._nesting = Nesting()

    def snapshot(self, under: Snapshot | None = None) -> Snapshot:
        """`under` is what the parts of a joined scene show. It lies between the background and the nodes."""
        film, time = self._film, self._time
        items = self._members(film.graph.hierarchy.root, self._evaluated(time), self._world(film.graph.rig))
        background, effects = film.background_at(time), _active(film.graph.frame_properties.effects_at(time))
        if under and not (items or effects or background):
            return under
        items = [under.as_item(), *items] if under else items
        if effects or isinstance(background, Gradient):
            whole = group_of(items, effects=effects, background=background)
            return Snapshot(film.viewpoint(time), None, group_of([whole]))
        return Snapshot(film.viewpoint(time), background, group_of(items))

    def alone(self, node: NodeData, rig: Rig) -> Item | None:
        """One node's item, as a camera sees it; None if it is not there."""
        return self._borrowed(node, self._evaluated(self._time), self._world(rig), fades=True)

    def _world(self, rig: Rig) -> _World:
        if rig not in self._worlds:
            film, compared = self._film, rigid_motion.compared_times(self._time, self._duration, self._film.loop)
            samples = [rigid_motion.PoseSample(self._evaluated(each), film.viewpoint(each, rig)) for each in compared]
            zoom = zoom_anchor.camera_zooming(rig, self._time, film.opening(rig), self._loop_length)
            self._worlds[rig] = _World(rig, samples, zoom)
        return self._worlds[rig]

    def _members(self, group: NodeData, scene: EvaluatedScene, world: _World, trail: float = 0) -> list[Item]:
        return [item for member in scene.shown_members(group) if (item := self._item(member, scene, world, trail))]

    def _item(self, node: NodeData, scene: EvaluatedScene, world: _World, group_trail: float = 0) -> Item | None:
        properties = scene.properties(node)
        trail = max(properties.trail, group_trail) if scene.time == self._time else 0  # an echo has none of its own
        item: Item | None
        with self._nesting.node():
            if trail and _lets_members_blend(node, scene):  # as one picture they could not, so each trails alone
                item = group_of(self._members(node, scene, world, trail), label=node.label)
            else:
                item = self._masked(node, scene, world)
                item = self._with_trail(item, node, trail, world) if trail else item
        effects = effects_of(properties)
        return item and item._replace(opacity=properties.opacity, blend=properties.blend, effects=effects)

    def _masked(self, node: NodeData, scene: EvaluatedScene, world: _World) -> Item | None:
        item = self._bare(node, scene, world)
        if item is None or node.mask is None:
            return item
        mask = self._mask(node, node.mask.node, scene, world)
        if mask is None:
            return item if node.mask.inverted else None
        if node.mask.by == "lightness":
            mask = mask._replace(effects=(*mask.effects, LumaMatte()))
        return item._replace(mask=mask, mask_inverted=node.mask.inverted)

    def _mask(self, masked: NodeData, mask: NodeData, scene: EvaluatedScene, world: _World) -> Item | None:
        """One from another world comes in a panel, which puts it where its own camera shows it on the frame."""
        here, there = self._film.graph.views[world.rig], scene.hierarchy.view_of(mask, scene.time)
        if there is here or there is scene.hierarchy.view_of(masked, scene.time):
            return self._borrowed(mask, scene, world, fades=False)
        rig = there.rig or self._film.graph.rig
        item = self._borrowed(mask, scene, self._world(rig), fades=False)
        own_screen, other_screen = self._screen_matrix(here, scene), self._screen_matrix(there, scene)
        if item is None or own_screen is None or other_screen is None:
            return None
        panel = Panel(SCREEN_HEIGHT * scene.aspect_of(there), SCREEN_HEIGHT, self._film.viewpoint(scene.time, rig))
        matrix, inside = own_screen.inverse() @ other_screen, item._replace(opacity=1.0)
        return group_of([inside], matrix=matrix, opacity=item.opacity, pinned=True, panel=panel)

    def _screen_matrix(self, view: NodeData, scene: EvaluatedScene) -> Affine | None:
        """From the screen of a view, or of the root, to the frame's; None if the view is not there."""
        if view.rig is None:
            return Affine()
        outer, border = scene.hierarchy.view_of(view, scene.time), leaf_of(view, scene, False)
        outer_screen = self._screen_matrix(outer, scene)
        if outer_screen is None or not isinstance(border.generator, PanelShape) or not view.is_present(scene.time):
            return None
        camera = SCREEN if border.pinned else self._film.viewpoint(scene.time, outer.rig)
        scale = border.generator.height / SCREEN_HEIGHT
        matrix = outer_screen @ camera.to_screen @ border.matrix @ Affine.turn(0, scale, scale)
        return matrix if is_drawable(matrix) else None

    def _borrowed(self, node: NodeData, scene: EvaluatedScene, world: _World, fades: bool) -> Item | None:
        """A node away from its own place in the tree. With `fades`, its groups' opacity comes with it."""
        lineage = scene.hierarchy.within_world(node, scene.time)
        if not all(each.is_present(scene.time) for each in lineage):
            return None
        opacity = math.prod(scene.properties(each).opacity for each in (lineage if fades else [node]))
        key = node, scene.time, world.rig, world.until
        item = self._nesting.shared(key, lambda: self._item(node, scene, world)) if opacity > 0 else None
        return item and item._replace(opacity=opacity)

    def _bare(self, node: NodeData, scene: EvaluatedScene, world: _World) -> Item | None:
        if not is_drawable(scene.properties(node).matrix):
            return None
        if node.content is None:
            return group_of(self._members(node, scene, world), label=node.label)
        if node.rig:
            return self._view(node, node.rig, scene)
        if node.is_scene:
            return self._inset(node, scene)
        leaf = leaf_of(node, scene, rigid_motion.moves_rigidly(node, world.rig, world.samples))
        if world.until is not None and leaf.generator and _is_quick(self._film.graph, node, scene.time):
            bounds = bounds_of(leaf.generator, node.label)
            sweep = trails.sweep(bounds, lambda time: self._evaluated(time).matrices(node)[0], scene.time, world.until)
            return leaf._replace(sweep=sweep)
        return leaf._replace(zooming=world.zoom and zoom_anchor.as_met(world.zoom, node, leaf.matrix, scene))

    def _view(self, node: NodeData, rig: Rig, scene: EvaluatedScene) -> Item | None:
        border, world = leaf_of(node, scene, False), self._world(rig)
        shape, panel = border.generator, self.panel(node, border, scene.time)
        if not isinstance(shape, PanelShape) or panel is None:
            return None
        borrowed = filter(None, (self._borrowed(each, scene, world, fades=True) for each in node.shows))
        background = self._background(node, shape, scene.time)
        inside = panel._replace(children=(*borrowed, *self._members(node, scene, world)), background=background)
        return group_of([inside, border] if shape.stroke else [inside], label=node.label)

    def _inset(self, node: NodeData, scene: EvaluatedScene) -> Item | None:
        border = leaf_of(node, scene, False)
        shape = border.generator
        if not isinstance(shape, PanelShape) or not (shape.width and shape.height):
            return None
        panel, picture = Panel(shape.width, shape.height, SCREEN, is_frame=True), self._film.inset_snapshot(node, scene)
        inside = border._replace(
            generator=None, panel=panel, children=(picture.as_item(),), background=shape.background
        )
        return group_of([inside, border] if shape.stroke else [inside], label=node.label)

    def _background(self, view: NodeData, shape: PanelShape, time: float) -> Color | Gradient | None:
        """One that a view inherits follows the scene's, and its own tweens start from that."""
        inherited = self._film.background_at(time) if view.inherits_background else None
        if inherited is None or view.content is None or "background" in self._film.overrides.values(view):
            return shape.background
        background: Color | Gradient | None = view.content.value("background", inherited, time)
        return background

    def panel(self, view: NodeData, border: Item, time: float) -> Item | None:
        """A view's item, with nothing in it yet, from the leaf that is its border."""
        shape = border.generator
        if not isinstance(shape, PanelShape) or not (shape.width and shape.height):
            return None
        viewpoint = self._film.viewpoint(time, view.rig)
        return border._replace(generator=None, panel=Panel(shape.width, shape.height, viewpoint))

    def _with_trail(self, head: Item | None, node: NodeData, seconds: float, world: _World) -> Item | None:
        echoes, last, is_quick = [], head, functools.partial(_is_quick, self._film.graph, node)
        for time, opacity, until in trails.echoes(self._time, seconds, is_quick, self._loop_length):
            scene = self._evaluated(time)
            echo = self._masked(node, scene, world._replace(until=until)) if node.is_present(time) else None
            if echo and echo != last:
                strength = min(
                    1.0, scene.properties(node).opacity / self._evaluated(self._time).properties(node).opacity
                )
                echoes.append(echo._replace(opacity=opacity * strength))
            last = echo
        return group_of([head or group_of([]), *echoes], trailing=True, label=node.label) if echoes else head


def _is_vector(generator: Generator) -> bool:
    return isinstance(generator, Shape) and not isinstance(generator, Timed)


def _is_quick(graph: SceneGraph, node: NodeData, time: float) -> bool:
    """Whether all that a node and its members show at a time is quick to draw."""
    if node.is_scene:
        return False
    if content := node.content:
        morph = content.morphs.under_way(time)
        if not _is_vector(content.kind(time)) or (morph and not _is_vector(morph_of(morph).target)):
            return False
        if morph and morph_of(morph).by == "points":
            return False
    return all(_is_quick(graph, each, time) for each in graph.hierarchy.members(node, time) if each.is_present(time))


def _lets_members_blend(node: NodeData, scene: EvaluatedScene) -> bool:
    """Whether it is a plain group, with something in it that blends with what is under the group."""
    members = [] if node.content or node.mask else scene.shown_members(node)
    return any(scene.properties(each).blend != "normal" or _lets_members_blend(each, scene) for each in members)


def group_of(children: Iterable[Item], **fields: object) -> Item:
    return Item(None, Affine(), children=tuple(children))._replace(**fields)  # type: ignore[arg-type]


def _active(effects: Iterable[Effect]) -> tuple[Effect, ...]:
    return tuple(effect for effect in effects if not _changes_nothing(effect))


def _changes_nothing(effect: Effect) -> bool:
    with blaming(effect.name):
        return effect == effect.neutral()


def effects_of(properties: Properties) -> tuple[Effect, ...]:
    glow = [with_values(_GLOW, {"strength": properties.glow})] if properties.glow > 0 else []
    return (*_active(properties.effects), *glow)


def leaf_of(node: NodeData, scene: EvaluatedScene, moves_rigidly: bool) -> Item:
    """A node's generator as an item; or, during a cross-fade, a group of its two."""
    pinned = scene.is_pinned(node)
    drawn = [
        Item(
            _playing(part.generator, node, scene),
            matrix,
            part.share,
            pinned=pinned,
            rigid=moves_rigidly,
            label=node.label,
        )
        for part, matrix in zip(scene.parts(node), scene.matrices(node), strict=True)
        if is_drawable(matrix)
    ]
    leaf = drawn[0] if len(drawn) == 1 else group_of(drawn, cross_fade=True, label=node.label)
    if node.content is None:
        return leaf
    morph, progress = node.content.morphs.under_way(scene.time), node.content.traced_at(scene.time)
    by = morph_of(morph).by if morph and len(drawn) == 2 else None
    if by or progress < 1:
        from fiddlehead.evaluate import outlines  # here, so that other scenes do not wait for it

        leaf = outlines.traced(outlines.morphed(drawn[0], drawn[1], by) if by else leaf, progress)
    return leaf


def _playing(generator: Generator, node: NodeData, scene: EvaluatedScene) -> Generator:
    if not isinstance(generator, Timed):
        return generator
    time = scene.own_time(node, generator)
    with blaming(node.label):
        frame = generator.frame(time)
        if not isinstance(frame, Generator):
            raise FiddleheadError(f"frame() must return a generator, not {shown(frame)}")
    return frame
