"""Paths in pixels, made safe for cairo, which keeps coordinates in 24 bits."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import cairo
import numpy as np

from fiddlehead.geometry import Box, clip
from fiddlehead.kernels import Array

SHADES = 256


def add_path(context: cairo.Context[Any], pixels: Array, window: Box, closed: bool) -> None:
    """Add points to the context's path, cut to the window. A point that is not finite lifts the pen."""
    gaps = np.flatnonzero(~(np.abs(pixels) < 1e300).all(1)).tolist()
    for before, after in itertools.pairwise([-1, *gaps, len(pixels)]):
        context.new_sub_path()
        for x, y in clip(pixels[before + 1 : after], window, closed).tolist():
            context.line_to(x, y)
        if closed:
            context.close_path()


def strokes(ends: Array, tint: Array, widths: Array) -> Iterator[tuple[Array, float, float]]:
    """Segments as few paths, each of one tint and width: (points, tint, width). Those that touch are joined."""
    shades, widths = np.rint(np.clip(tint, 0, 1) * (SHADES - 1)), np.round(widths, 2)
    changes = (np.diff(shades) != 0) | (np.diff(widths) != 0)
    for first, stop in itertools.pairwise([0, *np.flatnonzero(changes) + 1, len(ends)]):
        run = ends[first:stop]
        step = np.abs(run[:, 1] - run[:, 0]).max()
        apart = np.append(True, np.abs(run[1:, 0] - run[:-1, 1]).max(1, initial=0) > 1e-6 * step)
        points = np.concatenate([np.full((len(run), 1, 2), np.nan), run], 1)
        yield (
            points[np.column_stack([apart, apart, np.ones_like(apart)])][1:],
            shades[first] / (SHADES - 1),
            widths[first],
        )
