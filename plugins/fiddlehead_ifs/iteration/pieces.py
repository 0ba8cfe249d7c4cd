"""Endless zoom: descend into the small copies of an attractor that reach the view, and draw only those.

A piece is a composition of maps applied to the whole attractor. Under a rule, it takes only the points
from which that run of choices is allowed, so each piece carries odds for each of the rule's states.
Sizes are in frames: a diagonal's length over that of the frame's.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.iteration import kernels
from fiddlehead_ifs.iteration.kernels import Array
from fiddlehead_ifs.iteration.orbit import WARM_UP_DIGITS, unshifted, whole_piece
from fiddlehead_ifs.iteration.system import Analysis, System, analyze

# Up to this size, an attractor is drawn whole. It must match the end of the density mark's exposure ramp: from there
# on the mark exposes for what is in view alone, so leaving out the rest changes nothing.
WHOLE = 1.6
SMALL = 0.3  # a piece that crosses the frame's edge is split down to this size; smaller wastes fewer points
# Where pieces overlap without end, a fair sample of them is drawn. With too few, single ones show as strokes.
MOST_PIECES = 32_768
MOST_DRAFT_PIECES = 2048
FEW_PIECES = 512  # up to this many have an orbit each, so that their points stay put from frame to frame
MOST_ODDS = 2**22  # numbers in one level's table of odds, which bounds the work under a rule with many states
MOST_CHILDREN = 2**18  # of one level, which does the same for a system of many maps
MOST_LEVELS = 3000
NEGLIGIBLE = 1e-9  # a piece that would keep a smaller share of its points than this is dropped

MOST_TRIES = 6  # points made for each that lands in view
FILLED = 0.28  # of the frame, by a typical attractor seen from close by
FILLED_BY_MANY = 2  # times that, where many pieces overlap and light all of it
FULLEST_BLOCK = 0.98  # the pieces' shares of a block are rounded, and the last one must still fit
PIECE_DIGITS = 4  # of warm-up, which each of many pieces pays for in every block; they are small, so fewer will do

# Pieces far larger than the frame lend no colour, so colours are as varied at any depth as at the top.
LENDS_FULLY = 1.5 * WHOLE  # up to this size
LENDING_FADE = 4  # and not at all from this many times that size

# Where colours are nested, a copy has one colour while it is small, and those of the whole once it is this large.
NESTED_SMALL, NESTED_LARGE = 0.18, 0.5


class Lending(NamedTuple):
    """How a piece's map colours the points in it."""

    memory: float  # the share of its tint that a point keeps at a step
    nested: float  # from 0 to 1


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

    @property
    def source(self) -> Callable[..., None]:
        return kernels.fill if len(self.records) <= FEW_PIECES else kernels.fill_many


class PieceBatch(NamedTuple):
    """Pieces during the descent. Each array has a row for each piece."""

    to_plane: Array  # (2, 4) maps
    tint_scale: Array
    tint_base: Array
    odds: Array  # by state, scaled so that the best is 1
    log_weight: Array  # the logarithm of that scale
    address: Array  # a hash of the run of maps that made the piece
    size: Array
    finished: Array  # whether it is small enough or wholly in view, and so need not be split

    def take(self, chosen: Array) -> "PieceBatch":
        rows = np.flatnonzero(chosen)
        return PieceBatch(*[array.take(rows, axis=0) for array in self])


def _size(system: System, canvas: fh.Canvas) -> float:
    bounds = system.bounds()
    return math.hypot(bounds.width, bounds.height) / math.hypot(*canvas.frame_size)


def is_whole(system: System, canvas: fh.Canvas) -> bool:
    return _size(system, canvas) <= WHOLE or system.script is not None


def whole_of(system: System) -> Visible:
    return Visible(whole_piece(system.projection), odds=np.ones((1, 1)))


def visible_pieces(system: System, canvas: fh.Canvas, lending: Lending) -> Visible:
    """The pieces that reach the view."""
    if is_whole(system, canvas):
        return whole_of(system)
    analysis = analyze(system)
    most = MOST_DRAFT_PIECES if canvas.draft else MOST_PIECES
    pieces = _descend(analysis, system.projection, canvas, lending, most)
    if pieces is None:
        return whole_of(system)._replace(boost=0.0)
    return _share_points(analysis, _fair_sample(pieces, most), canvas.to_view, _size(system, canvas))


def _descend(
    analysis: Analysis, projection: Array, canvas: fh.Canvas, lending: Lending, most: int
) -> PieceBatch | None:
    """Split pieces, level by level, until all that reach the view are small or inside it. None if none does."""
    chain, corners = analysis.chain, analysis.extent.enclosure.corners[:3]
    low, high = corners.min(axis=1), corners.max(axis=1)
    view_bounds = _ViewBounds(canvas.to_view, math.hypot(*canvas.frame_size), np.array([low + high, high - low]) / 2)
    most_parents = min(most, 1 + MOST_ODDS // chain.chances.size, 1 + MOST_CHILDREN // chain.map_count)

    to_plane, seen = _children_in_view(unshifted(projection)[None], np.eye(3, 4)[None], view_bounds)
    if not len(seen):
        return None
    size = seen["diagonal"] / view_bounds.frame
    odds, address = np.ones((1, chain.state_count)), np.ones(1, np.uint64)
    pieces = PieceBatch(to_plane, np.ones(1), np.zeros(1), odds, np.zeros(1), address, size, seen["inside"])
    found = []
    for _ in range(MOST_LEVELS):
        if pieces.finished.all():
            break
        found.append(pieces.take(pieces.finished))
        pieces = _split(analysis, _fair_sample(pieces.take(~pieces.finished), most_parents), view_bounds, lending)
    pieces = PieceBatch(*[np.concatenate(arrays) for arrays in zip(*found, pieces, strict=True)])
    return pieces if len(pieces.size) else None


class _ViewBounds(NamedTuple):
    to_view: Array
    frame: float  # its diagonal
    room: Array  # the middle and the half sides of a box in space that holds the attractor


def _children_in_view(parents: Array, maps: Array, view_bounds: _ViewBounds) -> tuple[Array, Array]:
    """Their maps to the plane, and their records of kernels.CHILD."""
    most = len(parents) * len(maps)
    children, found = np.empty((most, 2, 4)), np.empty(most, kernels.CHILD)
    count = kernels.children_in_view(
        parents, np.array(maps, float), view_bounds.to_view, view_bounds.room, children, found
    )
    return children[:count], found[:count]


def _as_seen(pieces: PieceBatch, points: Array, to_view: Array) -> Array:
    """Each piece's copy of the columns (x, y, z, 1), as [piece, axis, point]. The view runs from −1 to 1."""
    return np.asarray(to_view[:, :2] @ (pieces.to_plane @ points) + to_view[:, 2:])


def _tint_lent(parent_sizes: Array, sizes: Array, lending: Lending) -> Array:
    """For children of these sizes, the share of a child's tint that the child's map decides."""
    nearness = _fading(parent_sizes, LENDS_FULLY, LENDING_FADE)
    if lending.nested:
        # Up to WHOLE a parent may be drawn without being split, so until then its children must lend fully.
        small = _fading(sizes, NESTED_SMALL, NESTED_LARGE / NESTED_SMALL)
        nested = np.maximum(small, _fading(parent_sizes, WHOLE, LENDS_FULLY / WHOLE))
        nearness += (nested - nearness) * lending.nested
    return np.asarray((1 - lending.memory) * nearness)


def _fading(sizes: Array, start: float, factor: float) -> Array:
    """1 up to a size, and 0 from so many times that size."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.clip(1 - np.log(sizes / start) / math.log(factor), 0, 1))


def _split(analysis: Analysis, parents: PieceBatch, view_bounds: _ViewBounds, lending: Lending) -> PieceBatch:
    """The children that reach the view and that the rule allows. The new map is applied before the parent's."""
    chain = analysis.chain
    to_plane, seen = _children_in_view(parents.to_plane, analysis.dynamics.contracting_maps, view_bounds)
    parent, chosen, size = seen["parent"], seen["map"], seen["diagonal"] / view_bounds.frame
    # From a state, a child's odds are the chance of its map, times the parent's odds in the state that this leads to.
    odds = parents.odds[parent[:, None], chain.next_state.T[chosen]] * chain.chances.T[chosen]  # [child, state]
    best_odds = odds.max(axis=1)
    possible = odds @ chain.stationary > NEGLIGIBLE * best_odds
    best_odds[~possible] = 1

    lent = parents.tint_scale[parent] * _tint_lent(parents.size[parent], size, lending)
    children = PieceBatch(
        to_plane=to_plane,
        tint_scale=parents.tint_scale[parent] - lent,
        tint_base=parents.tint_base[parent] + lent * analysis.orbit.tints[chosen],
        odds=odds / best_odds[:, None],
        log_weight=parents.log_weight[parent] + np.log(best_odds),
        address=_scrambled(parents.address[parent] + (chosen + 1).astype(np.uint64)),
        size=size,
        finished=seen["inside"] | (size <= SMALL),
    )
    return children if possible.all() else children.take(possible)


def _scrambled(addresses: Array) -> Array:
    """A 64-bit hash: two rounds of xor-shift and multiplication by an odd constant."""
    for _ in range(2):
        addresses = (addresses ^ (addresses >> np.uint64(29))) * np.uint64(0xD6E8FEB86659FD93)
    return addresses


def _fair_sample(pieces: PieceBatch, most: int) -> PieceBatch:
    """At most `most` pieces, the heavier ones more likely, with weights that make up for the rest (priority sampling).

    A piece's luck depends on its address alone, so neighbouring frames keep nearly the same ones.
    """
    if len(pieces.address) <= most:
        return pieces
    luck = ((pieces.address >> np.uint64(11)) + 1.0) * 2.0**-53  # the top 53 bits, as a number in (0, 1]
    priorities = pieces.log_weight - np.log(luck)
    threshold = np.partition(priorities, -most - 1)[-most - 1]
    kept = pieces.take(priorities > threshold)
    return kept._replace(log_weight=np.maximum(kept.log_weight, threshold))


def _share_points(analysis: Analysis, pieces: PieceBatch, to_view: Array, size: float) -> Visible:
    """Decide how many points to make, and each piece's share of them, for an attractor of this size."""
    # Pieces come and go in steps. Counting by the points that land in view keeps the density steady through them.
    heaviest = pieces.log_weight.max()
    tries = np.exp(pieces.log_weight - heaviest)
    probed = _fair_sample(pieces, FEW_PIECES)
    probes = _as_seen(probed, analysis.extent.enclosure.probes, to_view)
    landed = (np.abs(probes) <= 1).all(axis=1).mean(axis=1) * (probed.odds @ analysis.chain.stationary)
    hits = tries.sum() * max(np.average(landed, weights=np.exp(probed.log_weight - heaviest)), 1 / MOST_TRIES)

    # Just past WHOLE, the view shows its share of the same points; deeper in, it is given all of them.
    deep = min(1.0, math.log(size / WHOLE))
    share_in_view = math.exp((heaviest + math.log(hits)) * (1 - deep))

    # While fewer points are needed than before, blocks are left partly empty. The mark then judges exposure
    # from as many points in view as it did while the attractor was whole, and there is no step.
    wanted = share_in_view * tries.sum() / hits
    block_used = min(FULLEST_BLOCK, wanted)
    shares = block_used * tries / tries.sum()
    records = kernels.pack_pieces(pieces.to_plane, pieces.tint_scale, pieces.tint_base, shares)
    filled = FILLED * min(FILLED_BY_MANY, max(1.0, math.sqrt(len(records) / FEW_PIECES)))
    return Visible(records, pieces.odds, boost=wanted / block_used, filled=filled**deep)
