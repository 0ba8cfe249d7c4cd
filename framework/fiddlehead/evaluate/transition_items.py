"""Turns the layers that a transition asks for into items."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fiddlehead.canvas.viewport import SCREEN_HEIGHT
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, blaming, shown
from fiddlehead.evaluate.snapshot_builder import effects_of, group_of
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.evaluated_scene import is_drawable
from fiddlehead.graph.node_properties import PROPERTIES, Properties
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.snapshot import SCREEN, Item, Panel, Snapshot
from fiddlehead.timeline.easing import easing
from fiddlehead.transitions.transition import Layer, Side, Transition


class SidePicture(NamedTuple):
    snapshot: Snapshot
    is_transparent: bool


def transition_item(transition: Transition, elapsed: float, sides: Mapping[Side, SidePicture], aspect: float) -> Item:
    """One picture, which fills the frame."""
    screen = Box(-SCREEN_HEIGHT * aspect / 2, -SCREEN_HEIGHT / 2, SCREEN_HEIGHT * aspect / 2, SCREEN_HEIGHT / 2)
    snapshots, items = {side: picture.snapshot for side, picture in sides.items()}, list[Item]()
    with blaming(transition.name):
        layers = transition.layers(Layer(Side.OLD), Layer(Side.NEW), easing(transition.ease)(elapsed), screen)
        if not isinstance(layers, Sequence) or not all(isinstance(each, Layer) for each in layers):
            raise FiddleheadError(f"layers() must return a list of fh.Layer, not {shown(layers)}")
        for layer in layers:
            if (item := _item(layer, snapshots, screen, transition)) is None:
                continue
            if (
                items
                and item.blend == "normal"
                and isinstance(layer.content, Side)
                and sides[layer.content].is_transparent
            ):
                # What lies under a scene gives way to it even where it is transparent, or that would never go.
                cover = _item(
                    layer, dict.fromkeys(Side, Snapshot(SCREEN, Color("white"), group_of([]))), screen, transition
                )
                items = [group_of([group_of(items, mask=cover, mask_inverted=True), item], cross_fade=True)]
            else:
                items.append(item)
    return Snapshot(SCREEN, None, group_of(items)).as_item()


def _item(layer: Layer, snapshots: Mapping[Side, Snapshot], screen: Box, transition: Transition) -> Item | None:
    properties = Properties(
        **{name: each.read(getattr(layer, name, each.default)) for name, each in PROPERTIES.items()}
    )
    if not properties.opacity or not is_drawable(matrix := properties.matrix):
        return None
    if isinstance(layer.content, Generator):
        item = Item(layer.content, matrix, pinned=True, label=transition.name)
    elif not isinstance(layer.content, Side):
        raise FiddleheadError(f"a layer shows old, new or a generator, not {shown(layer.content)}")
    elif matrix == Affine():
        item = snapshots[layer.content].as_item()
    else:
        panel = Panel(screen.width, screen.height, SCREEN, is_frame=True)
        item = group_of([snapshots[layer.content].as_item()], matrix=matrix, pinned=True, panel=panel)
    if layer.mask is not None:
        mask = _item(layer.mask if isinstance(layer.mask, Layer) else Layer(layer.mask), snapshots, screen, transition)
        if mask is None and not layer.invert_mask:
            return None
        item = item._replace(mask=mask, mask_inverted=bool(mask and layer.invert_mask))
    return item._replace(opacity=properties.opacity, blend=properties.blend, effects=effects_of(properties))
