"""The walk over a snapshot's items. It decides what is done in which order; a back end decides how."""

import abc
import itertools
from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from fiddlehead.color import Color
from fiddlehead.effects.effect import Effect
from fiddlehead.effects.layer_effect import LayerEffect, adds_layer, isolation_of
from fiddlehead.palette.gradient import Gradient
from fiddlehead.render.context import PanelRegion, RenderContext
from fiddlehead.snapshot import Item

P = TypeVar("P")  # a picture: an item alone, before its opacity and blend
L = TypeVar("L")  # a layer: a picture, with how it is laid on what is under it


def blends(item: Item) -> bool:
    """Whether an item, or any in it, does more than lie over what is under it."""
    return item.blend != "normal" or any(map(blends, item.children))


def _isolation(item: Item) -> float:
    """How far, from 0 to 1, an item is one picture. Short of 1, its members blend with what is under it."""
    if item.generator is not None or item.cross_fade or item.blend != "normal":
        return 1.0
    if item.mask or item.trailing or item.panel or item.viewpoint or item.background:
        return 1.0
    if not any(map(blends, item.children)):  # either way looks the same, so take the one that needs no layer
        return 1.0 if item.opacity < 1 or item.effects else 0.0
    return max(map(isolation_of, item.effects), default=0.0)


class Backend(abc.ABC, Generic[P, L]):
    """None stands for a picture or a layer with nothing in it."""

    isolates_from = 1.0  # the isolation at which a group is drawn as one picture alone

    def _layers(self, items: Iterable[Item], context: RenderContext) -> Iterator[L]:
        for item in items:
            if (isolation := _isolation(item)) < self.isolates_from:
                yield from self._passed_through(item, isolation, context)
            elif layer := self._isolated(item, context):
                yield layer

    def _open_layers(self, group: Item, members: Iterable[Item], context: RenderContext) -> Iterator[L]:
        """A group's members, each blending with what is under the group, between the layers that its effects add."""
        if not group.effects:
            return self._layers(members, context)
        plain, effect = group._replace(effects=group.effects[:-1]), group.effects[-1]
        assert adds_layer(effect)  # any other isolates the group
        added, inner = [self.effect_layer(plain, effect, context)], self._open_layers(plain, members, context)
        return filter(None, [*added, *inner] if effect.placement == "under" else [*inner, *added])

    def _picture(self, item: Item, context: RenderContext) -> P | None:
        """Takes off what is done to the item last, and has the back end do that to the rest."""
        if item.effects:
            return self._with_effect(item._replace(effects=item.effects[:-1]), item.effects[-1], context)
        if item.mask:
            return self._masked(item._replace(mask=None, mask_inverted=False), item.mask, item.mask_inverted, context)
        if item.trailing:
            return self._trail(item, context)
        if item.sweep:
            return self._swept(item, context)
        if item.generator is not None:
            return self._leaf(item, context)
        inside = context.inside(item)
        if inside is None:
            return None
        ground = [self._background(item.background, inside)] if item.background else []
        members = self._cross_faded(*item.children) if item.cross_fade and item.children else item.children
        picture = self._flattened(itertools.chain(ground, self._layers(members, inside)))
        return self._clipped(picture, inside.panel) if picture and item.panel and inside.panel else picture

    @abc.abstractmethod
    def _isolated(self, item: Item, context: RenderContext) -> L | None:
        """The item's picture, with its opacity and blend."""

    @abc.abstractmethod
    def _passed_through(self, group: Item, isolation: float, context: RenderContext) -> Iterator[L]:
        """The group's open layers, with its opacity."""

    @abc.abstractmethod
    def effect_layer(self, plain: Item, effect: LayerEffect, context: RenderContext) -> L | None:
        """What the effect adds to the item, with the item's opacity."""

    @abc.abstractmethod
    def _with_effect(self, plain: Item, effect: Effect, context: RenderContext) -> P | None: ...

    @abc.abstractmethod
    def _masked(self, plain: Item, mask: Item, inverted: bool, context: RenderContext) -> P | None: ...

    @abc.abstractmethod
    def _trail(self, item: Item, context: RenderContext) -> P | None: ...

    @abc.abstractmethod
    def _swept(self, item: Item, context: RenderContext) -> P | None: ...

    @abc.abstractmethod
    def _leaf(self, item: Item, context: RenderContext) -> P | None: ...

    @abc.abstractmethod
    def _background(self, paint: Color | Gradient, context: RenderContext) -> L: ...

    @abc.abstractmethod
    def _cross_faded(self, old: Item, new: Item) -> list[Item]: ...

    @abc.abstractmethod
    def _flattened(self, layers: Iterable[L]) -> P | None: ...

    @abc.abstractmethod
    def _clipped(self, picture: P, panel: PanelRegion) -> P | None: ...
