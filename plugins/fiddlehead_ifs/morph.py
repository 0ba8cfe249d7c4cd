"""The systems between two others."""

import cmath
import functools
import itertools

import numpy as np

from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.system import System, analyze

MOST_EDGES = 40_000  # of the joint rule; past this, two systems cross-fade


def can_morph(first: System, second: System) -> bool:
    flat = not any(analyze(system).dynamics.is_3d or system.script is not None for system in (first, second))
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
    return np.column_stack([alpha, beta, (alpha * center + beta * center.conjugate() + e + 1j * f - center) / size])


@functools.lru_cache(maxsize=8)
def _pairs(first: System, second: System) -> tuple[Array, Array]:
    """Which map becomes which: those that do the most alike. The system with fewer maps uses some twice."""
    cost = (np.abs(_unit_maps(first)[:, None] - _unit_maps(second)) ** 2) @ [1, 1, 2]
    cost += (analyze(first).chain.weights[:, None] - analyze(second).chain.weights) ** 2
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
    in_order = _ordered_partners(cost)
    if cost[in_order, np.arange(many)].sum() <= 1.3 * cost[partner, np.arange(many)].sum():
        partner = in_order  # nearly as good, and then every point can be followed from end to end
    return (np.arange(many), partner) if flipped else (partner, np.arange(many))


def _ordered_partners(cost: Array) -> Array:
    """The cheapest row for each column, among the pairings that use every row and keep both orders."""
    few, many = cost.shape
    total = np.full((few + 1, many + 1), np.inf)
    total[0, 0] = 0
    for column in range(many):
        total[1:, column + 1] = cost[:, column] + np.minimum(total[1:, column], total[:-1, column])
    rows = [few]
    for column in range(many - 1, 0, -1):
        rows.append(rows[-1] - (total[rows[-1] - 1, column] <= total[rows[-1], column]))
    return np.array([row - 1 for row in reversed(rows)])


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
    return np.asarray(np.broadcast_to(rule, (len(owners),) * (order + 1)).reshape(-1, len(owners)))


@functools.lru_cache(maxsize=8)
def between(first: System, second: System, fraction: float) -> System:
    """A map's stretch is |α| + |β|, and both move linearly: between two contractions lies a contraction."""
    left, right = _pairs(first, second)
    # With the pairs in one system's order, the orbit makes that system's choices. Where the two orders
    # differ, the points are dealt again once: halfway, where they move fastest.
    turn = np.lexsort((right, left) if fraction < 0.5 else (left, right))
    left, right = left[turn], right[turn]
    (start_center, start_size), (end_center, end_size) = _frame(first), _frame(second)
    center, size = (
        start_center + (end_center - start_center) * fraction,
        start_size + (end_size - start_size) * fraction,
    )
    maps = np.zeros((len(left), 3, 4))
    for rows, start, end in zip(maps, _unit_maps(first)[left], _unit_maps(second)[right], strict=True):
        alpha, beta = (_turning(complex(start[k]), complex(end[k]), fraction) for k in (0, 1))
        shift = (start[2] + (end[2] - start[2]) * fraction) * size + center - alpha * center - beta * center.conjugate()
        rows[0] = (alpha + beta).real, (beta - alpha).imag, 0, shift.real
        rows[1] = (alpha + beta).imag, (alpha - beta).real, 0, shift.imag
    order = max(_order(first), _order(second))
    # Mixed by square roots, a forbidden move opens slowly. Even a rare one would show brightly at once.
    chances = (1 - fraction) * np.sqrt(_spread(first, left, analyze(second).chain.weights[right], order))
    chances = (chances + fraction * np.sqrt(_spread(second, right, analyze(first).chain.weights[left], order))) ** 2
    chances /= chances.sum(1, keepdims=True)
    return System(
        maps,
        chances,
        tints=(1 - fraction) * analyze(first).orbit.tints[left] + fraction * analyze(second).orbit.tints[right],
    )
