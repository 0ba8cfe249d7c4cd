"""Paths in pixels, made safe for cairo, which keeps coordinates in 24 bits."""

from __future__ import annotations

import itertools
from typing import Any

import cairo
import numpy as np

from fiddlehead.geometry import Box, clip
from fiddlehead.kernels import Array

FARTHEST = 1e300  # pixels; a point beyond counts as not finite


def add_path(context: cairo.Context[Any], pixels: Array, window: Box, closed: bool) -> None:
    """Add points to the context's path, cut to the window. A point that is not finite lifts the pen."""
    gaps = np.flatnonzero(~(np.abs(pixels) < FARTHEST).all(1)).tolist()
    for before, after in itertools.pairwise([-1, *gaps, len(pixels)]):
        context.new_sub_path()
        for x, y in clip(pixels[before + 1 : after], window, closed).tolist():
            context.line_to(x, y)
        if closed:
            context.close_path()


def joined(segments: Array) -> Array:
    """Segments as one path, with the pen lifted between those that do not touch."""
    longest = np.abs(segments[:, 1] - segments[:, 0]).max()
    gaps = np.abs(segments[1:, 0] - segments[:-1, 1]).max(1, initial=0)
    apart = np.append(True, gaps > 1e-6 * longest)
    # Each segment gives a lift, its start and its end; the first two are kept only where it stands apart.
    points = np.concatenate([np.full((len(segments), 1, 2), np.nan), segments], 1)
    return np.asarray(points[np.column_stack([apart, apart, np.ones_like(apart)])][1:])
