"""The cells that a collage's copies may cover: the ink, cut along edges between colours and thickened where thin."""

import math

import numpy as np

from fiddlehead_ifs.iteration.kernels import Array

MARGIN = 24  # empty cells around the ink, which bound how far a stroke is thickened
EDGE_CONTRAST = 40  # in a channel from 0 to 255, across two cells; a gradient changes more slowly
THINNEST = 2  # cells from a stroke's middle to its side


def dilated(mask: Array, steps: int) -> Array:
    """Grown by a cross and a square in turn, which is by an octagon."""
    for step in range(steps):
        wider = mask.copy()
        wider[:, 1:] |= mask[:, :-1]
        wider[:, :-1] |= mask[:, 1:]
        source = wider.copy() if step % 2 else mask
        wider[1:] |= source[:-1]
        wider[:-1] |= source[1:]
        mask = wider
    return mask


def eroded(mask: Array, steps: int) -> Array:
    return ~dilated(~mask, steps)


def with_margin(cells: Array) -> Array:
    return np.pad(cells, [(MARGIN, MARGIN), (MARGIN, MARGIN), (0, 0)])


def tips(cells: Array) -> int:
    """How many runs of ink in a row have none over them, or none under: three or four for each letter."""
    ink = cells[..., 3] > 0
    starts = ink & ~np.roll(ink, 1, axis=1)
    runs = np.cumsum(starts).reshape(ink.shape)
    joined = (np.count_nonzero(np.bincount(runs[ink & np.roll(ink, way, axis=0)])) for way in (1, -1))
    return int(2 * starts.sum() - sum(joined))


def region_of(cells: Array, copies: int) -> Array:
    """The mask to cover with so many copies, from RGBA cells that have their margin."""
    ink = cells[..., 3] > 0
    return _thickened(ink, copies) & ~_color_edges(cells, ink)


def _color_edges(cells: Array, ink: Array) -> Array:
    """No copy lies across one, so each has a single colour. A photograph has too many for that, and gets none."""
    rgb, inner = cells[..., :3].astype(np.int16), eroded(ink, 1)
    edges = np.zeros_like(ink)
    for colors, inside, found in ((rgb, inner, edges), (rgb.transpose(1, 0, 2), inner.T, edges.T)):
        differs = np.abs(colors[2:] - colors[:-2]) > EDGE_CONTRAST
        found[1:-1] |= (differs[..., 0] | differs[..., 1] | differs[..., 2]) & inside[2:] & inside[:-2]
    return edges if 4 * edges.sum() < ink.sum() else np.zeros_like(ink)


def _thickened(ink: Array, copies: int) -> Array:
    """Strokes are widened until a row of copies can run along all of them, with as many copies again to spare."""
    rows, columns = (int(np.ptp(np.flatnonzero(ink.any(axis)))) + 1 for axis in (1, 0))
    long, short = max(rows, columns), min(rows, columns)
    length = int((ink & ~eroded(ink, 1)).sum()) // 2
    for_length = length * short // (long * copies)
    for_area = math.isqrt(int(ink.sum()) * short // (long * copies)) // 3
    radius = min(max(for_length, for_area, THINNEST), MARGIN // 2, short // 12 + 1)
    thick, added = eroded(ink, radius), np.zeros_like(ink)
    for depth in reversed(range(radius)):
        core = eroded(ink, depth) & ~dilated(thick, 2 * radius)
        added |= dilated(core, radius)
        thick = thick | core
    return np.asarray(ink | added)
