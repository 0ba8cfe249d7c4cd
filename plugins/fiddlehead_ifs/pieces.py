"""Endless zoom: descend into the small copies of an attractor that reach the view, and draw only those.

A piece is a composition of maps applied to the whole attractor. Under a rule, it takes only the points
from which that run of choices is allowed, so each piece carries odds for each of the rule's states.
Sizes are in frames: a diagonal's length over that of the frame's.
"""

import math
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs import kernels
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.orbit import WARM_UP_DIGITS, unshifted, whole_piece
from fiddlehead_ifs.system import Analysis, System, analyze

# Up to this size, an attractor is drawn whole. It must match the end of the density mark's exposure ramp: from there
# on the mark exposes for what is in view alone, so leaving out the rest changes nothing.
WHOLE = 1.6
SMALL = 0.3  # a piece that crosses the frame's edge is split down to this size; smaller wastes fewer points
MOST_PIECES = 384  # where pieces overlap without end, a fair sample of them is drawn
MOST_ODDS = 2**18  # numbers in one level's table of odds, which bounds the work under a rule with many states
MOST_LEVELS = 3000
NEGLIGIBLE = 1e-9  # a piece that would keep a smaller share of its points than this is dropped

MOST_TRIES = 6  # points made for each that lands in view
FILLED = 0.28  # of the frame, by a typical attractor seen from close by
FULLEST_BLOCK = 0.98  # the pieces' shares of a block are rounded, and the last one must still fit
PIECE_DIGITS = 4  # of warm-up, which each of many pieces pays for in every block; they are small, so fewer will do

# Pieces far larger than the frame lend no colour, so colours are as varied at any depth as at the top.
LENDS_FULLY = 1.5 * WHOLE  # up to this size
LENDING_FADE = 4  # and not at all from this many times that size


class Visible(NamedTuple):
    """What to draw."""

    records: Array  # of kernels.PIECE
    odds: Array  # [piece, state]: the chance that a point in this state is kept
    boost: float = 1.0  # the factor on the number of points that keeps the view as dense as the whole was
    filled: float = 1.0  # the share of the frame to budget points for

    @property
    def digits(self) -> int:
        """The precision that the orbit needs."""
        return WARM_UP_DIGITS if len(self.records) == 1 else PIECE_DIGITS


class Pieces(NamedTuple):
    """Pieces during the descent. Each array has a row for each piece."""

    to_plane: Array  # (2, 4) maps
    tint_scale: Array
    tint_base: Array
    odds: Array  # by state, scaled so that the best is 1
    log_weight: Array  # the logarithm of that scale
    address: Array  # a hash of the run of maps that made the piece

    def take(self, rows: Array) -> "Pieces":
        return Pieces(*[array[rows] for array in self])


def visible_pieces(system: System, canvas: fh.Canvas, memory: float) -> Visible:
    """The pieces that reach the view. `memory` is the share of its tint that a point keeps at a step."""
    bounds = system.bounds()
    size = math.hypot(bounds.width, bounds.height) / math.hypot(*canvas.frame_size)
    whole = Visible(whole_piece(system.projection), odds=np.ones((1, 1)))
    if size <= WHOLE or system.script is not None:
        return whole
    analysis = analyze(system)
    pieces = _descend(analysis, system.projection, canvas, memory)
    if pieces is None:
        return whole._replace(boost=0.0)
    kept, log_weight = _fair_sample(pieces.log_weight, pieces.address, MOST_PIECES)
    return _share_points(analysis, pieces.take(kept)._replace(log_weight=log_weight), canvas.to_view, size)


def _descend(analysis: Analysis, projection: Array, canvas: fh.Canvas, memory: float) -> Pieces | None:
    """Split pieces, level by level, until all that reach the view are small or inside it. None if none does."""
    chain = analysis.chain
    to_view, frame = canvas.to_view, math.hypot(*canvas.frame_size)
    corners = analysis.framing.enclosure.corners
    diagonals = corners[:, 4:] - corners[:, 3::-1]
    maps = _square_matrices(analysis.dynamics.contracting_maps)
    most_parents = min(MOST_PIECES, 1 + MOST_ODDS // chain.chances.size)

    pieces = Pieces(
        to_plane=unshifted(projection)[None],
        tint_scale=np.ones(1),
        tint_base=np.zeros(1),
        odds=np.ones((1, chain.state_count)),
        log_weight=np.zeros(1),
        address=np.ones(1, np.uint64),
    )
    found = []
    for level in range(MOST_LEVELS + 1):
        seen_corners = _as_seen(pieces, corners, to_view)
        low, high = seen_corners.min(axis=2), seen_corners.max(axis=2)
        reaches_view = ((high >= -1) & (low <= 1)).all(axis=1)
        inside_view = ((low >= -1) & (high <= 1)).all(axis=1)
        sizes = np.linalg.norm(pieces.to_plane @ diagonals, axis=1).max(axis=1) / frame
        finished = (sizes <= SMALL) | inside_view | (level == MOST_LEVELS)
        if (reaches_view & finished).any():
            found.append(pieces.take(reaches_view & finished))

        unfinished = np.flatnonzero(reaches_view & ~finished)
        if not len(unfinished):
            break
        kept, log_weight = _fair_sample(pieces.log_weight[unfinished], pieces.address[unfinished], most_parents)
        rows = unfinished[kept]
        parents = pieces.take(rows)._replace(log_weight=log_weight)
        pieces = _split(analysis, parents, maps, _tint_lent(sizes[rows], memory))

    if not found:
        return None
    return Pieces(*[np.concatenate(arrays) for arrays in zip(*found, strict=True)])


def _square_matrices(maps: Array) -> Array:
    """(n, 3, 4) maps as 4 × 4 matrices, which compose by multiplication."""
    matrices = np.zeros((len(maps), 4, 4))
    matrices[:, :3] = maps
    matrices[:, 3, 3] = 1
    return matrices


def _as_seen(pieces: Pieces, points: Array, to_view: Array) -> Array:
    """Each piece's copy of the columns (x, y, z, 1), as [piece, axis, point]. The view runs from −1 to 1."""
    return np.asarray(to_view[:, :2] @ (pieces.to_plane @ points) + to_view[:, 2:])


def _tint_lent(sizes: Array, memory: float) -> Array:
    """For pieces of these sizes, the share of a child's tint that the child's map decides."""
    nearness = np.clip(1 - np.log(sizes / LENDS_FULLY) / math.log(LENDING_FADE), 0, 1)
    return np.asarray((1 - memory) * nearness)


def _split(analysis: Analysis, parents: Pieces, maps: Array, lent: Array) -> Pieces:
    """Each parent's children, one for each map that the rule allows. The new map is applied before the parent's."""
    chain = analysis.chain
    count = chain.map_count
    # From a state, a child's odds are the chance of its map, times the parent's odds in the state that this leads to.
    odds = parents.odds[:, chain.next_state] * chain.chances  # [parent, state, map]
    odds = odds.swapaxes(1, 2).reshape(-1, chain.state_count)  # [child, state]
    best_odds = odds.max(axis=1)
    possible = odds @ chain.stationary > NEGLIGIBLE * best_odds
    best_odds = best_odds[possible]

    tint_base = parents.tint_base[:, None] + np.outer(parents.tint_scale * lent, analysis.orbit.tints)
    address = _scrambled(parents.address[:, None] + np.arange(1, count + 1, dtype=np.uint64))
    return Pieces(
        to_plane=(parents.to_plane[:, None] @ maps).reshape(-1, 2, 4)[possible],
        tint_scale=(parents.tint_scale * (1 - lent)).repeat(count)[possible],
        tint_base=tint_base.ravel()[possible],
        odds=odds[possible] / best_odds[:, None],
        log_weight=parents.log_weight.repeat(count)[possible] + np.log(best_odds),
        address=address.ravel()[possible],
    )


def _scrambled(addresses: Array) -> Array:
    """A 64-bit hash: two rounds of xor-shift and multiplication by an odd constant."""
    for _ in range(2):
        addresses = (addresses ^ (addresses >> np.uint64(29))) * np.uint64(0xD6E8FEB86659FD93)
    return addresses


class Sample(NamedTuple):
    rows: Array
    log_weight: Array  # raised to make up, on average, for the rows that were left out


def _fair_sample(log_weight: Array, address: Array, most: int) -> Sample:
    """At most `most` pieces, the heavier ones more likely (priority sampling).

    A piece's luck depends on its address alone, so neighbouring frames keep nearly the same ones.
    """
    if len(log_weight) <= most:
        return Sample(np.arange(len(log_weight)), log_weight)
    luck = ((address >> np.uint64(11)) + 1.0) * 2.0**-53  # the top 53 bits, as a number in (0, 1]
    priorities = log_weight - np.log(luck)
    ranking = np.argsort(-priorities, kind="stable")
    kept = np.sort(ranking[:most])
    threshold = priorities[ranking[most]]
    return Sample(kept, np.maximum(log_weight[kept], threshold))


def _share_points(analysis: Analysis, pieces: Pieces, to_view: Array, size: float) -> Visible:
    """Decide how many points to make, and each piece's share of them, for an attractor of this size."""
    # Pieces come and go in steps. Counting by the points that land in view keeps the density steady through them.
    heaviest = pieces.log_weight.max()
    tries = np.exp(pieces.log_weight - heaviest)
    probes = _as_seen(pieces, analysis.framing.enclosure.probes, to_view)
    landed = (np.abs(probes) <= 1).all(axis=1).mean(axis=1)
    allowed = pieces.odds @ analysis.chain.stationary
    hits = max(float(tries @ (landed * allowed)), tries.sum() / MOST_TRIES)

    # Just past WHOLE, the view shows its share of the same points; deeper in, it is given all of them.
    deep = min(1.0, math.log(size / WHOLE))
    share_in_view = math.exp((heaviest + math.log(hits)) * (1 - deep))

    # While fewer points are needed than before, blocks are left partly empty. The mark then judges exposure
    # from as many points in view as it did while the attractor was whole, and there is no step.
    wanted = share_in_view * tries.sum() / hits
    block_used = min(FULLEST_BLOCK, wanted)
    shares = block_used * tries / tries.sum()
    records = kernels.pack_pieces(pieces.to_plane, pieces.tint_scale, pieces.tint_base, shares)
    return Visible(records, pieces.odds, boost=wanted / block_used, filled=FILLED**deep)
