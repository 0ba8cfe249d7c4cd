"""The systems between two others: their maps are paired, and each pair is mixed, as are the two rules."""

import cmath
import functools
from typing import NamedTuple

import numpy as np

from fiddlehead_ifs.chain import Chain
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.maps import ComplexMaps, complex_form
from fiddlehead_ifs.pairing import Pairs, pair_up
from fiddlehead_ifs.system import System, analyze

# Past either of these, two systems cross-fade.
MOST_PAIRS = 256
MOST_CHANCES = 40_000  # in the joint rule's table

# How much a difference in alpha, beta and shift counts against a pair. A shift moves a whole copy, so it counts most.
_IMPORTANCE = (1, 1, 2)
_LEAST_WEIGHT = 1e-6  # added to the weights by which a chance is shared, since all of them may be 0


class Frame(NamedTuple):
    """Where an attractor is, and its longer side."""

    center: complex
    size: float


def can_morph(first: System, second: System) -> bool:
    for system in (first, second):
        if analyze(system).dynamics.is_3d or system.script is not None:
            return False
    count = max(len(first.maps), len(second.maps))
    order = max(analyze(first).chain.order, analyze(second).chain.order)
    return count <= MOST_PAIRS and count ** (order + 1) <= MOST_CHANCES


@functools.lru_cache(maxsize=8)
def between(first: System, second: System, fraction: float) -> System:
    """The system that is this fraction of the way from the first to the second."""
    pairs = _pairs(first, second)
    # With the pairs in one system's order, the orbit makes that system's choices. Where the two orders
    # differ, the points are dealt again once: halfway, where they move fastest.
    keys = (pairs.second, pairs.first) if fraction < 0.5 else (pairs.first, pairs.second)
    order = np.lexsort(keys)  # by the last key first
    pairs = Pairs(pairs.first[order], pairs.second[order])

    start, end = analyze(first), analyze(second)
    return System(
        _mixed_maps(first, second, pairs, fraction),
        _mixed_chances(start.chain, end.chain, pairs, fraction),
        tints=(1 - fraction) * start.orbit.tints[pairs.first] + fraction * end.orbit.tints[pairs.second],
    )


def _frame(system: System) -> Frame:
    box = system.bounds()
    return Frame(complex(*box.center), max(box.width, box.height))


def _unit_maps(system: System) -> ComplexMaps:
    """The maps, with the attractor moved to the origin and scaled to size 1."""
    alpha, beta, shift = complex_form(system.maps)
    center, size = _frame(system)
    moved_center = alpha * center + beta * center.conjugate() + shift
    return ComplexMaps(alpha, beta, (moved_center - center) / size)


@functools.lru_cache(maxsize=8)
def _pairs(first: System, second: System) -> Pairs:
    """Which map becomes which: those that are most alike in what they do, and in how often."""
    differences = np.column_stack(_unit_maps(first))[:, None] - np.column_stack(_unit_maps(second))
    cost = np.abs(differences) ** 2 @ _IMPORTANCE
    cost += (analyze(first).chain.weights[:, None] - analyze(second).chain.weights) ** 2
    return pair_up(cost)


def _mixed_maps(first: System, second: System, pairs: Pairs, fraction: float) -> Array:
    """A map's stretch is |alpha| + |beta|, and both move linearly: between two contractions lies a contraction."""
    start_frame, end_frame = _frame(first), _frame(second)
    center = start_frame.center + (end_frame.center - start_frame.center) * fraction
    size = start_frame.size + (end_frame.size - start_frame.size) * fraction
    start, end = _unit_maps(first), _unit_maps(second)
    maps = np.zeros((len(pairs.first), 3, 4))
    for k, (i, j) in enumerate(zip(pairs.first, pairs.second, strict=True)):
        alpha = _turning(complex(start.alpha[i]), complex(end.alpha[j]), fraction)
        beta = _turning(complex(start.beta[i]), complex(end.beta[j]), fraction)
        unit_shift = start.shift[i] + (end.shift[j] - start.shift[i]) * fraction
        shift = unit_shift * size + center - alpha * center - beta * center.conjugate()
        maps[k, 0] = (alpha + beta).real, (beta - alpha).imag, 0, shift.real
        maps[k, 1] = (alpha + beta).imag, (alpha - beta).real, 0, shift.imag
    return maps


def _turning(start: complex, end: complex, fraction: float) -> complex:
    """Between two complex factors by size and angle, so that a half turn does not pass through zero."""
    if min(abs(start), abs(end)) < 1e-9:  # zero has no angle
        return start + (end - start) * fraction
    # The shorter way round. The nudge sends a half turn anticlockwise, whichever way it was rounded.
    nudge = 1e-9
    turn = (cmath.phase(end / start) + cmath.pi - nudge) % cmath.tau - cmath.pi + nudge
    size = abs(start) + (abs(end) - abs(start)) * fraction
    return cmath.rect(size, cmath.phase(start) + turn * fraction)


def _mixed_chances(first: Chain, second: Chain, pairs: Pairs, fraction: float) -> Array:
    order = max(first.order, second.order)
    start = _rule_over_pairs(first, pairs.first, second.weights[pairs.second], order)
    end = _rule_over_pairs(second, pairs.second, first.weights[pairs.first], order)
    # Mixed by square roots, a forbidden move opens slowly. Even a rare one would show brightly at once.
    chances = ((1 - fraction) * np.sqrt(start) + fraction * np.sqrt(end)) ** 2
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))


def _rule_over_pairs(chain: Chain, own_maps: Array, partner_weights: Array, order: int) -> Array:
    """The chain's chances as a rule of this order for choosing among pairs, in which it has `own_maps`.

    The pairs that use one map share its chance in proportion to the weights of its partners.
    """
    weights = partner_weights + _LEAST_WEIGHT
    shares = weights / np.bincount(own_maps, weights)[own_maps]
    # An axis for each past choice that the rule looks at, and one for the next.
    rule = chain.chances.reshape((chain.map_count,) * (chain.order + 1))
    for axis in range(rule.ndim):
        rule = rule.take(own_maps, axis)
    count = len(own_maps)
    return np.asarray(np.broadcast_to(rule * shares, (count,) * (order + 1)).reshape(-1, count))
