"""Tells a drawing that was made for white paper by its edges, since only they meet the background."""

import math
from collections.abc import Callable

import numpy as np

from fiddlehead.canvas.canvas import Canvas
from fiddlehead.maths.geometry import Box
from fiddlehead.pixels.conversion import to_rgba
from fiddlehead.pixels.format import FULL
from fiddlehead.shapes.svg.masks import LUMINANCE
from fiddlehead.shapes.svg.rendering import rasterized

TRIAL_SIDE = 256  # pixels
FAINT = 0.2  # an opacity below which a pixel counts as background
DARK, LIGHT = 0.22, 0.85  # luminances that are hard to see on the usual background, and on white
VIVID = 0.75  # a channel this strong shows on a dark background, though pure red and blue have little luminance
DARK_SHARE = 0.3  # of the edges


def has_dark_edges(draw: Callable[[Canvas], None], bounds: Box) -> bool:
    width, height = (
        math.ceil(TRIAL_SIDE * side / max(bounds.width, bounds.height)) for side in (bounds.width, bounds.height)
    )
    rgba = to_rgba(rasterized(lambda drawing: draw(Canvas(drawing)), bounds, width, height).pixels) / FULL
    is_ink = np.pad(rgba[..., 3] > FAINT, 1)
    is_inside = is_ink[:-2, 1:-1] & is_ink[2:, 1:-1] & is_ink[1:-1, :-2] & is_ink[1:-1, 2:]
    edges = rgba[is_ink[1:-1, 1:-1] & ~is_inside]
    luminance = edges[:, :3] @ LUMINANCE / edges[:, 3]
    if (rgba[..., :3] @ LUMINANCE > DARK).any() and is_ink[1:-1, 1:-1].all():  # it brings its own background
        return False
    is_dark = (luminance < DARK) & (edges[:, :3].max(1) < VIVID * edges[:, 3])
    return bool(is_dark.sum() > max(DARK_SHARE * len(edges), (luminance > LIGHT).sum()))
