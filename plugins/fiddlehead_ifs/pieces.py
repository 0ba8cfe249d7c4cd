"""Endless zoom: descend into the small copies of an attractor that reach the view, and draw only those.

A piece is a composition of maps applied to the whole attractor. Under a rule, it takes only the points
from which that run of choices is allowed, so each piece carries odds for each of the rule's states.
"""

import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.system import System

WHOLE = 1.25  # up to this many frames across, an attractor is drawn whole
SMALL = 0.3  # a piece that crosses the frame's edge is split until it is this many frames across
MOST_PIECES = 384  # where pieces overlap without end, the lightest are dropped
MOST_LEVELS = 3000


class Pieces(NamedTuple):
    rows: Array  # as in `System._whole`
    odds: Array
    boost: float  # the factor on the number of points that keeps the view as dense as the whole was
    filled: float = 1.0  # about how much of the frame the pieces take up, and so need points for


def visible_pieces(system: System, canvas: fh.Canvas, memory: float) -> Pieces:
    bounds, view, frame = system.bounds(), canvas.to_view, math.hypot(*canvas.frame_size)
    magnified = math.hypot(bounds.width, bounds.height) / frame
    whole = Pieces(system._whole, np.ones((1, 1)), 1.0)
    if magnified <= WHOLE or system.script is not None:
        return whole
    count, states = len(system.maps), len(system.chances)
    maps = np.concatenate([system._tamed, np.tile([[[0, 0, 0, 1.0]]], (count, 1, 1))], 1)
    following = system._following.reshape(states, count)
    # Each piece: its map to the plane, its tint's scale and base, its odds, and the logarithm of their scale.
    outer, tint, odds, level = (
        whole.rows[:, :8].reshape(1, 2, 4),
        np.array([[1.0, 0.0]]),
        np.ones((1, states)),
        np.zeros(1),
    )
    found = []
    for depth in range(MOST_LEVELS + 1):
        corners = view[:, :2] @ (outer @ system._room) + view[:, 2:]
        least, most = corners.min(2), corners.max(2)
        size = np.linalg.norm(outer @ (system._room[:, 4:] - system._room[:, 3::-1]), axis=1).max(1) / frame
        seen = ((most >= -1) & (least <= 1)).all(1)
        final = (size <= SMALL) | ((least >= -1) & (most <= 1)).all(1) | (depth == MOST_LEVELS)
        if (seen & final).any():
            found.append([part[seen & final] for part in (outer, tint, odds, level)])
        open_ = np.flatnonzero(seen & ~final)
        if not len(open_):
            break
        open_ = open_[np.argsort(-level[open_], kind="stable")[: min(MOST_PIECES, 1 + 2**18 // (count * states))]]
        # Pieces far larger than the frame lend no colour, so colours are as varied at any depth as at the top.
        lent = (1 - memory) * np.clip(1 - np.log(size[open_] / (2 * WHOLE)) / math.log(4), 0, 1)
        scale, base = tint[open_].T
        tint = np.column_stack(
            [
                (scale * (1 - lent)).repeat(count),
                (base[:, None] + np.outer(scale * lent, system._tints)).ravel(),
            ]
        )
        outer = (outer[open_, None] @ maps).reshape(-1, 2, 4)
        odds = (odds[open_][:, following] * system.chances).swapaxes(1, 2).reshape(-1, states)
        possible, peak = odds @ system._occupancy > 1e-9 * odds.max(1), odds.max(1)
        level = level[open_].repeat(count)[possible] + np.log(peak[possible])
        outer, tint, odds = outer[possible], tint[possible], odds[possible] / peak[possible, None]
    if not found:
        return whole._replace(boost=0.0)
    outer, tint, odds, level = map(np.concatenate, zip(*found, strict=True))
    kept = np.sort(np.argsort(-level, kind="stable")[:MOST_PIECES])
    tries = np.exp(level[kept] - level.max())
    hits = float(tries @ (odds[kept] @ system._occupancy))
    # Just past WHOLE, the view shows its share of the same points; deeper in, it is given all of them.
    share_in_view = math.exp((level.max() + math.log(hits)) * max(0.0, 1 - math.log(magnified / WHOLE)))
    rows = np.column_stack([outer[kept].reshape(-1, 8), tint[kept], 0.98 * tries / tries.sum()])
    corners = np.clip(view[:, :2] @ (outer[kept] @ system._room) + view[:, 2:], -1, 1)
    filled = float(np.clip(np.ptp(corners, axis=2).prod(1).sum() / 8, 0.15, 0.5))
    boost = share_in_view * min(tries.sum() / hits, 4) / 0.98
    return Pieces(rows, odds[kept], boost, filled ** min(1.0, math.log(magnified / WHOLE)))
