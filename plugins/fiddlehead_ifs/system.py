"""Affine maps with a rule for choosing among them: the mathematics that IFS and chaos games share."""

import dataclasses
import functools
import math
from typing import Any

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs import kernels
from fiddlehead_ifs.kernels import Array

LONGEST_ORBIT = 50_000_000
SAMPLE = 32_768


@dataclasses.dataclass(frozen=True, eq=False)
class System:
    """What an `Attractor` draws.

    `maps` is (n, 3, 4): a 3 × 3 matrix and a shift for each map, in space; a flat system leaves z at 0.
    `chances` has a row of n probabilities for each history that the rule tells apart: 1 row, n rows (the
    last choice) or n² (the last two, as n × older + newer). A `script` of choices replaces chance.

    >>> import numpy as np
    >>> halving = np.array([[[0.5, 0, 0, 1], [0, 0.5, 0, 1], [0, 0, 0, 0]]])
    >>> System(halving, np.ones((1, 1)), start=(300, 300), burn_in=0).orbit(2).tolist()
    [[151.0, 151.0], [76.5, 76.5]]
    """

    maps: Array
    chances: Array
    script: Array | None = None
    start: tuple[float, ...] | None = None
    burn_in: int | None = None
    first: int | None = None
    projection: Array = dataclasses.field(default_factory=lambda: np.eye(2, 3))
    tints: Array | None = None

    def orbit(self, n: int, seed: int = 0) -> Array:
        """The first n points after the burn-in, as an (n, 2) array."""
        points = np.empty((3, _length(n)))
        kernels.walk(points[0], points[1], points[2], 0, self._dice(seed), self._course(0), self._whole[0], np.ones(1))
        return np.ascontiguousarray(points[:2].T)

    def choices(self, n: int, seed: int = 0) -> Array:
        """The number of the map that made each of the first n points."""
        choices, states = np.empty((2, self._lead + _length(n)), np.int16)
        kernels.choose(self._dice(seed), -self._lead, -1 if self.first is None else self.first, choices, states)
        return choices[self._lead :].astype(int)

    def fixed_points(self) -> Array:
        """Each map's fixed point, as seen; NaN for a map that has no single one."""
        return np.asarray(self._fixed @ self.projection.T)

    def bounds(self) -> fh.Box:
        """A box around the attractor without its rare outliers, and around any strays that are shown."""
        return self._bounds

    def runaway(self) -> int | None:
        """None if the system contracts on average; otherwise the map that does most to make it diverge."""
        if self._norms.max(where=self._weights > 0, initial=0) < 1 or self._exponent < -1e-4:
            return None
        return int(np.argmax(np.where(self._weights > 0, self._weights * np.log(self._norms + 1e-9), -np.inf)))

    @functools.cached_property
    def _norms(self) -> Array:
        return np.asarray(np.linalg.norm(self.maps[:, :, :3], 2, axis=(1, 2)))

    @functools.cached_property
    def _following(self) -> Array:
        """The state after each edge."""
        return np.arange(self.chances.size) % len(self.chances)

    @functools.cached_property
    def _occupancy(self) -> Array:
        """The share of time spent in each state. Standing still half the time lets periodic rules settle."""
        share: Array = np.eye(1, len(self.chances))[0]
        for _ in range(200 if len(share) > 1 else 0):
            share = (share + np.bincount(self._following, (share[:, None] * self.chances).ravel())) / 2
        return share

    @functools.cached_property
    def _weights(self) -> Array:
        """The share of steps that each map makes."""
        return np.asarray(self._occupancy @ self.chances)

    @functools.cached_property
    def _exponent(self) -> float:
        """The mean logarithm of the stretch in one step (the Lyapunov exponent), or a bound above it."""
        bound = float(self._weights @ np.log(np.maximum(self._norms, 1e-3)))
        if bound < -0.05 or self._norms.max() < 1:
            return bound
        # Maps that each stretch may still contract in turn, so follow products of them: 128 runs at once.
        draws = np.random.default_rng(0).choice(len(self.maps), (256, 128), p=self._weights / self._weights.sum())
        product, total = np.tile(np.eye(3), (128, 1, 1)), 0.0
        for step, chosen in enumerate(draws):
            product = self.maps[chosen, :, :3] @ product
            size = np.linalg.norm(product, axis=(1, 2))
            product = np.where(size[:, None, None] > 0, product / (size[:, None, None] + 1e-300), np.eye(3))
            total += np.log(np.maximum(size, 1e-9)).mean() * (step >= 32)
        return min(bound, total / (256 - 32))

    @functools.cached_property
    def _tamed(self) -> Array:
        """The maps, shrunk if they would diverge. Only a tween's in-between values ever do."""
        if self.runaway() is None:
            return self.maps
        return np.asarray(self.maps * np.array([math.exp(-self._exponent - 0.01)] * 3 + [1]))

    @functools.cached_property
    def _fixed(self) -> Array:
        systems = np.eye(3) - self._tamed[:, :, :3]
        single = np.abs(np.linalg.det(systems)) > 1e-14
        points = np.full((len(systems), 3), np.nan)
        points[single] = np.linalg.solve(systems[single], self._tamed[single, :, 3:])[..., 0]
        return points

    @functools.cached_property
    def _anchor(self) -> tuple[float, ...]:
        """A point on the attractor, or near it: the fixed point of the map that contracts most."""
        point = self._fixed[np.argmin(np.where(self._weights > 0, self._norms, np.inf))]
        return tuple(np.nan_to_num(point).tolist())

    def _steps_to_forget(self, digits: float) -> float:
        return 8 + 1.5 * digits * math.log(10) / max(-self._exponent, 1e-9 if self.runaway() is None else 0.01)

    @functools.cached_property
    def _lead(self) -> int:
        """The burn-in. By default, enough to bring any start within 1e-12 of the attractor."""
        if self.burn_in is not None:
            return self.burn_in
        distance = math.hypot(*(self.start or ()), *self._anchor, 1)
        return math.ceil(min(2 * self._steps_to_forget(12 + math.log10(distance)), 5e6))

    @functools.cached_property
    def _table(self) -> tuple[Array, Array]:
        totals = np.cumsum(self.chances, 1)
        totals /= totals[:, -1:]
        marks = np.arange(kernels.SLOTS + 1) / kernels.SLOTS
        table = np.empty((len(totals), kernels.SLOTS), np.int32)
        for state, row in enumerate(totals):
            low, high = np.searchsorted(row, marks[:-1], "right"), np.searchsorted(row, marks[1:], "left")
            table[state] = np.where(low == high, low | (state * len(row) + low) % len(totals) << 16, -1)
        return _frozen(table), _frozen(totals)

    def _dice(self, seed: int) -> tuple[Any, ...]:
        script = _frozen(np.zeros(0, np.uint8)) if self.script is None else _frozen(self.script)
        return int(seed), *self._table, int(np.argmax(self._occupancy.round(9))), script

    @functools.cached_property
    def _tints(self) -> Array:
        count = len(self.maps)
        return (np.linspace(0, 1, count) if count > 1 else np.full(1, 0.6)) if self.tints is None else self.tints

    def _course(self, memory: float, digits: float = 7) -> tuple[Any, ...]:
        steps = np.column_stack([self._tamed.reshape(-1, 12), self._tints * (1 - memory)])
        start = tuple(map(float, (*self.start, 0)[:3])) if self.start else self._anchor
        warm_up = math.ceil(min(self._steps_to_forget(digits), 50_000))
        solid = bool(self.maps[:, 2].any() or self.maps[:, :, 2].any())
        return (
            steps,
            start,
            self._anchor,
            self._lead,
            warm_up,
            -1 if self.first is None else self.first,
            solid,
            float(memory),
        )

    @property
    def _whole(self) -> Array:
        """The attractor as one piece: a 2 × 4 map to the plane, the tint's scale and base, and its share."""
        return np.append(np.pad(self.projection, [(0, 0), (0, 1)]), (1.0, 0.0, 1.0))[None]

    def _sample(self, projection: Array) -> Array:
        """Points that have settled on the attractor. They are the same for every seed, and so is the framing."""
        settled = dataclasses.replace(self, start=None, burn_in=None, first=None, projection=projection)
        vars(settled).update({name: getattr(self, name) for name in ("_table", "_occupancy", "_exponent", "_norms")})
        return settled.orbit(SAMPLE)

    def _extent(self, projection: Array) -> Array:
        """The attractor's lowest and highest coordinates under a projection, less its rare outliers."""
        points = self._sample(projection)
        points = points[np.isfinite(points).all(1)]
        if not len(points):
            raise fh.FiddleheadError("the orbit leaves the range of floating-point numbers")
        low, high = np.quantile(points, [0.001, 0.999], axis=0)
        if self._norms.max() >= 1:  # the tail may have no end, so keep to the neighbourhood of the bulk
            inner = np.quantile(points, [0.04, 0.96], axis=0)
            low, high = np.clip([low, high], *(inner + np.ptp(inner, axis=0).max() * np.array([[-0.4], [0.4]])))
        span = (high - low).max()
        if self._norms.max() < 1 and len(self.chances) == 1 and self.script is None:
            points = np.vstack([points, (self._fixed @ projection.T)[self._weights > 0]])
        ends = np.array([points.min(0), points.max(0)])
        near = np.abs(ends - [low, high]) <= 0.3 * span
        return np.where(near, ends, [low - 0.1 * span, high + 0.1 * span])

    @functools.cached_property
    def _bounds(self) -> fh.Box:
        box = fh.Box.around(self._extent(self.projection))
        if self.burn_in is not None and self.start is not None:
            box = box.union(fh.Box.around(self.orbit(256)))
        size = max(box.width, box.height)
        return box if size > 1e-9 * max(map(abs, box)) else box.padded(max(1.0, *map(abs, box)) / 2)

    @functools.cached_property
    def _specimen(self) -> Array:
        """A few hundred points of the attractor in space, as columns (x, y, z, 1)."""
        points = np.hstack([self._sample(np.eye(2, 3)), self._sample(np.eye(3)[1:])[:, 1:]])[::128]
        return np.vstack([points.T, np.ones(len(points))])

    @functools.cached_property
    def _room(self) -> Array:
        """The eight corners of a box in space that holds the attractor, as columns (x, y, z, 1)."""
        low, high = np.hstack([self._extent(np.eye(2, 3)), self._extent(np.eye(3)[1:])[:, 1:]])
        margin = 0.05 * (high - low)
        corners = np.where(np.arange(8)[:, None] >> np.arange(3) & 1, high + margin, low - margin)
        return np.vstack([corners.T, np.ones(8)])


def _frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


def _length(n: Any) -> int:
    count = fh.number(n)
    if not (0 <= count <= LONGEST_ORBIT and count.is_integer()):
        raise fh.FiddleheadError(
            f"an orbit's length must be a whole number up to the limit of {LONGEST_ORBIT:,}, not {n}"
        )
    return int(count)
