"""Puts what `Scene.add` was given in the scene graph. All is checked before anything is changed."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fiddlehead.errors import FiddleheadError, notice, shown
from fiddlehead.evaluate import contents
from fiddlehead.evaluate.film import Film
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.node_data import Mask, MaskBy, NodeData
from fiddlehead.params.parameter import param
from fiddlehead.pixels.format import is_opaque
from fiddlehead.scene.animated import data_of, inner
from fiddlehead.scene.camera import rig_of
from fiddlehead.scene.node import Group, Node
from fiddlehead.scene.view import View, opened
from fiddlehead.shapes import Clip, Image, PanelShape
from fiddlehead.shapes.image import decoded
from fiddlehead.shapes.svg.shape import is_dark

INSET_HEIGHT = 4.5  # of a scene that is added to another, as of a view

_MASK_BY = param().bound("mask_by", MaskBy)


class Addition(NamedTuple):
    content: Generator | Group | View | Film
    name: str | None
    label: str
    properties: Mapping[str, Any]
    pin: Any
    mask: Any
    invert_mask: bool
    mask_by: Any


def kind_name(content: Generator | Group | View | Film) -> str:
    if isinstance(content, Film):
        return content.title or "scene"
    return content.name if isinstance(content, Generator) else "view" if isinstance(content, View) else "group"


def add(film: Film, addition: Addition, group: NodeData) -> Node:
    graph, content = film.graph, addition.content
    view = opened(content, film.background_at(graph.timeline.cursor)) if isinstance(content, View) else None
    generator = view.panel if view else content if isinstance(content, Generator) else None
    if isinstance(content, Film):
        contents.check_nesting(film, [content])
        generator = PanelShape(INSET_HEIGHT * content.aspect, INSET_HEIGHT)
    data = NodeData(graph.timeline, addition.label, generator, addition.properties, addition.pin)
    data.name, data.mask = addition.name, _mask(addition, film)
    if view:
        data.rig, data.shows = rig_of(view.camera), [data_of(each, film) for each in view.shows]
        data.inherits_background = view.inherits_background
    if not film.names_background and is_dark(generator):
        notice(
            f'{addition.label} is dark, and so is the usual background; recolour it with fill="white", '
            'or name a background, as in fh.Scene(background="white")'
        )
    graph.hierarchy.move(data, group)

    if isinstance(content, Film):
        data.is_scene, film.insets[data] = True, content
        graph.timeline.hear_until(data.added + content.duration)
    if data.mask:
        mask = data.mask.node
        mask.masks_from = min(mask.masks_from, data.added)
        if isinstance(addition.mask, Generator):
            graph.hierarchy.move(mask, data)
    if view and data.rig:
        data.rig.join(graph.timeline)
        graph.views[data.rig], inner(view.camera).film = data, film
    return Node(data, film, view.camera if view else None)


def _mask(addition: Addition, film: Film) -> Mask | None:
    by = _MASK_BY.read(addition.mask_by)
    if addition.mask is None:
        if addition.invert_mask or by != "alpha":
            raise FiddleheadError(f"{'invert_mask' if addition.invert_mask else 'mask_by'} needs a mask")
        return None
    if isinstance(addition.mask, Node):
        data = data_of(addition.mask, film)
    elif isinstance(addition.mask, Generator):
        data = NodeData(film.graph.timeline, f"the mask of {addition.label}", addition.mask, {}, None)
        data.is_own_mask = True
    else:
        raise FiddleheadError(f"mask={shown(addition.mask)} must be a generator, such as fh.Text(…), or a node")
    if by == "alpha" and data.content and _is_opaque_picture(data.content.first):
        notice(
            f"the mask of {addition.label} is a wholly opaque picture, so it acts as a plain rectangle; "
            'to show what lies under its light parts, give mask_by="lightness"'
        )
    return Mask(data, addition.invert_mask, by)


def _is_opaque_picture(generator: Generator) -> bool:
    if isinstance(generator, Clip):
        return all(is_opaque(generator.source.pixels(number)) for number in (generator.source.last_frame, 0))
    return isinstance(generator, Image) and is_opaque(decoded(generator.source))
