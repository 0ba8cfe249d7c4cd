"""What an exporter of data is given of a frame, and what of that frame it cannot keep."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.color import Color
from fiddlehead.evaluate.film import Film
from fiddlehead.generator.location import Location
from fiddlehead.maths.geometry import Affine, exact_preimage
from fiddlehead.palette.gradient import Gradient
from fiddlehead.snapshot import SCREEN, Item, Snapshot, Viewpoint
from fiddlehead.values.extended import magnitude

ROUNDING = 1e-9  # of a matrix that only scales and turns, as a share of its scale


class _Seen(NamedTuple):
    """An item, with what it is seen through and against."""

    item: Item
    viewpoint: Viewpoint
    background: Color | Gradient | None


def _walk(item: Item, viewpoint: Viewpoint, background: Color | Gradient | None) -> Iterator[_Seen]:
    """In the order of `Item.leaves`."""
    viewpoint = item.panel.viewpoint if item.panel else item.viewpoint or viewpoint
    background = item.background or background
    yield _Seen(item, SCREEN if item.pinned else viewpoint, background)
    for child in item.children[:1] if item.trailing else item.children:
        yield from _walk(child, viewpoint, background)


def locations(snapshot: Snapshot) -> tuple[Location, ...]:
    """For each generator, the frame in its own coordinates."""
    shown = _walk(snapshot.root, snapshot.viewpoint, snapshot.background)
    return tuple(own_location(item.matrix, view, background) for item, view, background in shown if item.generator)


def own_location(matrix: Affine, view: Viewpoint, background: Color | Gradient | None) -> Location:
    """The view, in the coordinates that the matrix starts from."""
    return Location(
        exact_preimage(matrix, view.center),
        magnitude(Fraction(view.height) / Fraction(matrix.scale)),
        view.rotation - math.degrees(math.atan2(matrix.c, matrix.a)),
        background if isinstance(background, Color) else None,
    )


def omissions(film: Film, snapshot: Snapshot, has_locations: bool) -> list[str]:
    """What the scene asks for that neither the generators nor, if the format has them, their locations hold."""
    lost: dict[str, bool] = {}
    for item, _, background in _walk(snapshot.root, snapshot.viewpoint, snapshot.background):
        found = {
            "opacity": item.opacity < 1,
            "blend": item.blend != "normal",
            "effects and glow": bool(item.effects),
            "mask": item.mask is not None,
            "trail": item.trailing,
            "views": item.panel is not None,
            "gradient": isinstance(background, Gradient),
            "stretch or mirroring": _distorts(item.matrix),
            "nodes' position, scale and rotation": item.matrix != Affine() and not has_locations,
        }
        lost |= {what: True for what, is_there in found.items() if is_there}
    if not has_locations:
        lost["camera"] = not film.graph.rig.is_left_alone
        lost["background"] = film.names_background or bool(film.graph.frame_properties.track("background").segments)
    return [what for what, is_lost in lost.items() if is_lost]


def _distorts(matrix: Affine) -> bool:
    return abs(matrix.a - matrix.d) + abs(matrix.b + matrix.c) > ROUNDING * matrix.scale
