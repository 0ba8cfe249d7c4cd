"""The systems between two others."""

import cmath
import functools
import itertools

import numpy as np

from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.system import System

MOST_EDGES = 40_000  # of the joint rule; past this, two systems cross-fade


def can_morph(first: System, second: System) -> bool:
    flat = not any(system._course(0)[6] or system.script is not None for system in (first, second))
    count = max(len(first.maps), len(second.maps))
    return flat and count <= 256 and count ** (1 + max(_order(first), _order(second))) <= MOST_EDGES


def _order(system: System) -> int:
    """How many past choices the rule looks at."""
    return 0 if len(system.chances) == 1 else 1 if len(system.chances) == len(system.maps) else 2


def _frame(system: System) -> tuple[complex, float]:
    box = system.bounds()
    return complex(*box.center), max(box.width, box.height)


def _unit_maps(system: System) -> Array:
    """Rows (α, β, γ) of z → αz + β·conj(z) + γ, with the attractor moved to the origin and scaled to size 1."""
    (a, b, _, e), (c, d, _, f) = np.moveaxis(system.maps[:, :2], 0, -1)
    alpha, beta = (a + d + 1j * (c - b)) / 2, (a - d + 1j * (c + b)) / 2
    center, size = _frame(system)
    return np.column_stack(
        [alpha, beta, (alpha * center + beta * center.conjugate() + e + 1j * f - center) / size]
    )


@functools.lru_cache(maxsize=8)
def _pairs(first: System, second: System) -> tuple[Array, Array]:
    """Which map becomes which: those that do the most alike. The system with fewer maps uses some twice."""
    cost = (np.abs(_unit_maps(first)[:, None] - _unit_maps(second)) ** 2) @ [1, 1, 2]
    cost += (first._weights[:, None] - second._weights) ** 2
    flipped = cost.shape[0] > cost.shape[1]
    few, many = (cost := cost.T if flipped else cost).shape
    # Square it with rows that take whichever map suits best; then swap partners until no swap helps.
    square = np.vstack([cost, np.tile(cost.min(0), (many - few, 1))])
    if many <= 7:
        orders = np.array(list(itertools.permutations(range(many))))
        partner = orders[np.argmin(square[orders, np.arange(many)].sum(1))]
    else:
        partner = np.arange(many)
        while True:
            now = square[partner]
            gain = now.diagonal()[:, None] + now.diagonal() - now - now.T
            if gain.max() < 1e-12:
                break
            i, j = np.unravel_index(np.argmax(gain), gain.shape)
            partner[[i, j]] = partner[[j, i]]
    partner = np.where(partner < few, partner, cost.argmin(0))
    left, right = (np.arange(many), partner) if flipped else (partner, np.arange(many))
    order = np.argsort(
        left, kind="stable"
    )  # copies side by side leave the first system's choices as they were
    return left[order], right[order]


def _turning(start: complex, end: complex, fraction: float) -> complex:
    """Between two complex factors by size and angle, so that a half turn does not pass through zero."""
    if min(abs(start), abs(end)) < 1e-9:
        return start + (end - start) * fraction
    turn = (cmath.phase(end / start) + cmath.pi - 1e-9) % cmath.tau - cmath.pi + 1e-9
    return cmath.rect(abs(start) + (abs(end) - abs(start)) * fraction, cmath.phase(start) + turn * fraction)


def _spread(system: System, owners: Array, partner_weights: Array, order: int) -> Array:
    """The system's rule over the paired maps. Copies of a map share its chance as their partners do."""
    shares = (partner_weights + 1e-6) / np.bincount(owners, partner_weights + 1e-6)[owners]
    rule = system.chances.reshape((len(system.maps),) * (_order(system) + 1))
    rule = rule[np.ix_(*[owners] * rule.ndim)] * shares
    return np.broadcast_to(rule, (len(owners),) * (order + 1)).reshape(-1, len(owners))


@functools.lru_cache(maxsize=8)
def between(first: System, second: System, fraction: float) -> System:
    """A map's stretch is |α| + |β|, and both move linearly: between two contractions lies a contraction."""
    left, right = _pairs(first, second)
    (start_center, start_size), (end_center, end_size) = _frame(first), _frame(second)
    center, size = (
        start_center + (end_center - start_center) * fraction,
        start_size + (end_size - start_size) * fraction,
    )
    maps = np.zeros((len(left), 3, 4))
    for rows, start, end in zip(maps, _unit_maps(first)[left], _unit_maps(second)[right], strict=True):
        alpha, beta = (_turning(complex(start[k]), complex(end[k]), fraction) for k in (0, 1))
        shift = (
            (start[2] + (end[2] - start[2]) * fraction) * size
            + center
            - alpha * center
            - beta * center.conjugate()
        )
        rows[0] = (alpha + beta).real, (beta - alpha).imag, 0, shift.real
        rows[1] = (alpha + beta).imag, (alpha - beta).real, 0, shift.imag
    order = max(_order(first), _order(second))
    chances = (1 - fraction) * _spread(first, left, second._weights[right], order)
    chances += fraction * _spread(second, right, first._weights[left], order)
    return System(maps, chances, tints=(1 - fraction) * first._tints[left] + fraction * second._tints[right])
