"""Where nodes are on the picture, and which one is under the pointer."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fiddlehead.evaluate.film import Film
from fiddlehead.evaluate.snapshot_builder import SnapshotBuilder, leaf_of
from fiddlehead.graph.evaluated_scene import is_drawable
from fiddlehead.graph.node_data import NodeData
from fiddlehead.maths.geometry import Affine
from fiddlehead.pixels.format import FULL, alpha
from fiddlehead.pixels.raster import Raster, Region
from fiddlehead.render.context import RenderContext
from fiddlehead.render.renderer import Renderer
from fiddlehead.snapshot import Item

REACH = 0.008  # of the frame's height: ink this near the pointer counts as under it
LEAST_INK = 0.3  # the opacity that counts as ink, which a halo does not reach


class _Hit(NamedTuple):
    node: NodeData
    is_inked: bool
    area: int


class _Inner(NamedTuple):
    """A scene within the scene."""

    layout: "Layout"
    placing: Affine  # from shares of its picture to those of the outer one


class Layout:
    """A film at one time, as a draft of some size shows it."""

    def __init__(self, film: Film, time: float, size: tuple[int, int]) -> None:
        self._film, self._time, self._size, self._graph = film, time, size, film.graph
        self._evaluated, self._builder = film.evaluated(time), SnapshotBuilder(film, time)
        self._outermost = RenderContext(film.viewpoint(time), size, draft=True)

    def matrix(self, node: NodeData) -> Affine | None:
        """From the coordinates of a node's generator to shares of the picture; None where floats cannot say."""
        if node.timeline is not self._graph.timeline:
            inner = ((layout.matrix(node), placing) for layout, placing in self._inner().values())
            return next((placing @ matrix for matrix, placing in inner if matrix), None)
        hierarchy, evaluated = self._graph.hierarchy, self._evaluated
        if not all(each.is_present(self._time) for each in hierarchy.lineage(node, self._time)):
            return None
        if node.content:
            to_world = evaluated.matrices(node)[0]
        else:
            to_world = evaluated.outer_matrix(node) @ evaluated.properties(node).matrix
        context = self._context_in(hierarchy.view_of(node, self._time))
        if context is None or not is_drawable(to_world):
            return None
        view = context.viewport(Item(None, to_world, pinned=evaluated.is_pinned(node)))
        to_shares = Affine.turn(0, 1 / self._size[0], 1 / self._size[1])
        matrix = to_shares @ Affine.shift(context.wanted.left, context.wanted.top) @ view.matrix
        return matrix if not view.further and all(map(math.isfinite, matrix)) else None

    def picked(self, x: float, y: float, renderer: Renderer) -> NodeData | None:
        """The front node with ink at a place, in shares of the picture; or else the smallest that surrounds it."""
        column, row = math.floor(x * self._size[0]), math.floor(y * self._size[1])
        around = Region(column, row, 1, 1).padded(math.ceil(REACH * self._size[1]))
        near = []
        for hit in self._hits(self._graph.hierarchy.root, around, renderer):
            if hit.is_inked:
                return self._picked_within(hit.node, x, y, renderer) or hit.node
            near.append(hit)
        nearest = min(near, key=lambda hit: hit.area).node if near else None
        return self._picked_within(self._graph.hierarchy.root, x, y, renderer) or nearest

    def _picked_within(self, holder: NodeData, x: float, y: float, renderer: Renderer) -> NodeData | None:
        inner = self._inner().get(holder)
        return inner and inner.layout.picked(*inner.placing.inverse()(x, y), renderer)

    def _inner(self) -> "dict[NodeData, _Inner]":
        """Each inset by its node, and by the root the part that plays, unless a transition may have moved it."""
        found, moment = {}, self._film.moment(self._time)
        if moment.new and not moment.transition:
            found[self._graph.hierarchy.root] = _Inner(Layout(*moment.new, self._size), Affine())
        for node in self._film.insets:
            if (matrix := self.matrix(node)) and (box := self._evaluated.extent(node)) and box.width and box.height:
                film, time = self._film.inset(node, self._evaluated)
                size = max(1, round(self._size[1] * film.aspect)), self._size[1]
                placing = matrix @ Affine(box.width, 0, 0, -box.height, box.x0, box.y1)
                found[node] = _Inner(Layout(film, time, size), placing)
        return found

    def _context_in(self, view: NodeData) -> RenderContext | None:
        """That of the world which a view shows, or the root."""
        if view.rig is None:
            return self._outermost
        outer = self._context_in(self._graph.hierarchy.view_of(view, self._time))
        panel = self._builder.panel(view, leaf_of(view, self._evaluated, False), self._time)
        return outer.inside(panel) if outer and panel else None

    def _hits(self, group: NodeData, around: Region, renderer: Renderer) -> Iterator[_Hit]:
        """From the front to the back. A member has no ink where its group, which may be masked, has none."""
        for member in reversed(self._evaluated.shown_members(group)):
            view = self._graph.hierarchy.view_of(member, self._time)
            context, item = self._context_in(view), self._builder.alone(member, view.rig or self._graph.rig)
            raster = renderer.raster(item, context) if item and context else None
            if item is None or raster is None or not raster.region.intersection(around):
                continue
            is_inked = _strongest(raster, around) * item.opacity >= LEAST_INK
            if member.holds_members:
                inside = self._hits(member, around, renderer)
                yield from (hit._replace(is_inked=hit.is_inked and is_inked) for hit in inside)
            if member.content:
                yield _Hit(member, is_inked, raster.pixels.size)


def _strongest(raster: Raster, around: Region) -> float:
    return int(alpha(raster.over(around).pixels).max()) / FULL
