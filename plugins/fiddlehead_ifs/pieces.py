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

# Up to this many frames across, an attractor is drawn whole. By then the density mark exposes for what is in view
# alone, so leaving out the rest changes nothing.
WHOLE = 1.6
SMALL = 0.3  # a piece that crosses the frame's edge is split until it is this many frames across
MOST_PIECES = 384  # where pieces overlap without end, a fair sample of them is drawn
MOST_LEVELS = 3000
MOST_TRIES = 6  # points made for each that lands in view
FILLED = 0.28  # of the frame, by a typical attractor seen from close by


class Pieces(NamedTuple):
    rows: Array  # as in `System._whole`
    odds: Array
    boost: float  # the factor on the number of points that keeps the view as dense as the whole was
    filled: float = 1.0  # the share of the frame to budget points for


def _sample(levels: Array, paths: Array, most: int) -> tuple[Array, Array]:
    """Which pieces to keep, and their new log weights, which make up for the rest on average (priority sampling).

    A piece's luck depends on its path alone, so neighbouring frames keep nearly the same ones.
    """
    if len(levels) <= most:
        return np.arange(len(levels)), levels
    priorities = levels - np.log(((paths >> np.uint64(11)) + 1.0) * 2.0**-53)
    order = np.argsort(-priorities, kind="stable")
    kept = np.sort(order[:most])
    return kept, np.maximum(levels[kept], priorities[order[most]])


def _scrambled(paths: Array) -> Array:
    for _ in range(2):
        paths = (paths ^ paths >> np.uint64(29)) * np.uint64(0xD6E8FEB86659FD93)
    return paths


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
    paths, found = np.ones(1, np.uint64), []
    for depth in range(MOST_LEVELS + 1):
        corners = view[:, :2] @ (outer @ system._room) + view[:, 2:]
        least, most = corners.min(2), corners.max(2)
        size = np.linalg.norm(outer @ (system._room[:, 4:] - system._room[:, 3::-1]), axis=1).max(1) / frame
        seen = ((most >= -1) & (least <= 1)).all(1)
        final = (size <= SMALL) | ((least >= -1) & (most <= 1)).all(1) | (depth == MOST_LEVELS)
        if (seen & final).any():
            found.append([part[seen & final] for part in (outer, tint, odds, level, paths)])
        open_ = np.flatnonzero(seen & ~final)
        if not len(open_):
            break
        kept, level = _sample(level[open_], paths[open_], min(MOST_PIECES, 1 + 2**18 // (count * states)))
        open_ = open_[kept]
        # Pieces far larger than the frame lend no colour, so colours are as varied at any depth as at the top.
        lent = (1 - memory) * np.clip(1 - np.log(size[open_] / (1.5 * WHOLE)) / math.log(4), 0, 1)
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
        level = level.repeat(count)[possible] + np.log(peak[possible])
        paths = _scrambled(paths[open_, None] + np.arange(1, count + 1, dtype=np.uint64)).ravel()[possible]
        outer, tint, odds = outer[possible], tint[possible], odds[possible] / peak[possible, None]
    if not found:
        return whole._replace(boost=0.0)
    outer, tint, odds, level, paths = map(np.concatenate, zip(*found, strict=True))
    kept, level = _sample(level, paths, MOST_PIECES)
    tries = np.exp(level - level.max())
    # Pieces come and go in steps. Counting by the points that land in view keeps the density steady through them.
    landed = (np.abs(view[:, :2] @ (outer[kept] @ system._specimen) + view[:, 2:]) <= 1).all(1).mean(1)
    hits = max(float(tries @ (landed * (odds[kept] @ system._occupancy))), tries.sum() / MOST_TRIES)
    # Just past WHOLE, the view shows its share of the same points; deeper in, it is given all of them.
    deep = min(1.0, math.log(magnified / WHOLE))
    share_in_view = math.exp((level.max() + math.log(hits)) * (1 - deep))
    # While fewer points are needed than before, blocks are left partly empty. The mark then judges exposure
    # from as many points in view as it did while the attractor was whole, and there is no step.
    wanted = share_in_view * tries.sum() / hits
    used = min(0.98, wanted)
    rows = np.column_stack([outer[kept].reshape(-1, 8), tint[kept], used * tries / tries.sum()])
    return Pieces(rows, odds[kept], wanted / used, FILLED**deep)
