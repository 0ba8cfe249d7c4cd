"""Lets a cloud of points blur itself, by sharing its points among the instants that a shutter sees.

Otherwise motion blur draws it whole at each instant. A generator offers this by a method `motion_blurred`.
"""

from collections.abc import Sequence

from fiddlehead.errors import FiddleheadError, blaming, shown
from fiddlehead.generator.generator import Generator
from fiddlehead.maths.geometry import Affine
from fiddlehead.snapshot import SCREEN, Item, Snapshot, Viewpoint


def shared(snapshots: tuple[Snapshot, ...]) -> tuple[Snapshot, ...]:
    """With each such generator the same in all of them, so that it is drawn once."""
    if not any(map(_blurs_itself, snapshots[0].root.leaves())):
        return snapshots
    roots = _shared([each.root for each in snapshots], [each.viewpoint for each in snapshots])
    if not any(map(_is_seen_by_camera, roots)):
        snapshots = tuple(each._replace(viewpoint=snapshots[0].viewpoint) for each in snapshots)
    return tuple(each._replace(root=root) for each, root in zip(snapshots, roots, strict=True))


def _blurs_itself(item: Item) -> bool:
    """A sprite costs less to place at each instant than its points would to draw.

    A subclass that has its own `draw` may draw more than the method that it inherits knows of.
    """
    kinds = (each for each in type(item.generator).__mro__ if vars(each).keys() & {"draw", "motion_blurred"})
    return "motion_blurred" in vars(next(kinds, object)) and not (item.rigid or item.mask)


def _is_seen_by_camera(item: Item) -> bool:
    if item.mask or (not item.pinned and (item.generator or item.panel)):
        return True
    return not item.viewpoint and any(map(_is_seen_by_camera, item.children))


def _shared(items: Sequence[Item], viewpoints: Sequence[Viewpoint]) -> Sequence[Item]:
    """One item, at each instant."""
    first = items[0]
    if first.trailing or any((each.label, len(each.children)) != (first.label, len(first.children)) for each in items):
        return items
    if all(map(_blurs_itself, items)):
        blurred = _blurred(items, viewpoints)
        return [blurred] * len(items) if blurred else items
    inner = [
        each.panel.viewpoint if each.panel else each.viewpoint or outer
        for each, outer in zip(items, viewpoints, strict=True)
    ]
    children = [_shared(child, inner) for child in zip(*(each.children for each in items), strict=True)]
    return [each._replace(children=tuple(child[instant] for child in children)) for instant, each in enumerate(items)]


def _blurred(items: Sequence[Item], viewpoints: Sequence[Viewpoint]) -> Item | None:
    middle, viewpoint = items[len(items) // 2], viewpoints[len(items) // 2]
    to_screen = [
        (SCREEN if each.pinned else own).to_screen @ each.matrix for each, own in zip(items, viewpoints, strict=True)
    ]
    reference = to_screen[len(items) // 2]
    matrices = [Affine() if each == reference else reference.inverse() @ each for each in to_screen]
    generators = [each.generator for each in items]
    if len(set(matrices)) == 1 and all(each == middle.generator for each in generators):
        return None
    with blaming(middle.label):
        generator = middle.generator.motion_blurred(generators, matrices)  # type: ignore[union-attr]
        if not isinstance(generator, Generator | None):
            raise FiddleheadError(f"motion_blurred() must return a generator or None, not {shown(generator)}")
    if generator is None:
        return None
    leaf = middle._replace(generator=generator, zooming=None)
    if middle.pinned or len(set(viewpoints)) == 1:
        return leaf
    plain = Item(generator, middle.matrix, label=middle.label)
    return leaf._replace(generator=None, matrix=Affine(), children=(plain,), pinned=True, viewpoint=viewpoint)
