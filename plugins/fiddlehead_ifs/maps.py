"""Maps as people write them: rows of numbers."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.table import read_table

MOST_MAPS = 4096


def _from_text(value: Any) -> Any:
    if isinstance(value, str) and "\n" in value.strip():
        return read_table(value)
    if isinstance(value, str) and " / " in value:
        return value.replace(" / ", ";")
    if hasattr(value, "__len__") and not isinstance(value, str) and len(value) > MOST_MAPS:
        raise fh.FiddleheadError(f"the limit on maps is {MOST_MAPS:,}, and this has {len(value):,}")
    return value


Rows = Annotated[tuple[tuple[float, ...], ...], _from_text]


def affine(
    scale: float | tuple[float, float] = 1,
    rotation: float = 0,
    shift: tuple[float, float] = (0, 0),
    p: float | None = None,
) -> tuple[float, ...]:
    """The row of the map that scales, then turns by degrees, then shifts. A negative scale mirrors.

    >>> affine(scale=0.5, rotation=90, shift=(1, 0))
    (0.0, -0.5, 0.5, 0.0, 1.0, 0.0)
    """
    try:
        (x_scale, y_scale), (e, f) = (map(fh.number, np.broadcast_to(np.array(v, object), 2)) for v in (scale, shift))
    except ValueError:
        raise fh.FiddleheadError("affine: scale is a number or a pair, and shift is a pair") from None
    angle = math.radians(fh.number(rotation))
    cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)
    row = (cos * x_scale, -sin * y_scale, sin * x_scale, cos * y_scale, e, f)
    return row if p is None else (*row, fh.number(p))


def check_rows(rows: Sequence[Sequence[float]]) -> None:
    if not 1 <= len(rows) <= MOST_MAPS:
        raise fh.FiddleheadError(f"maps needs from 1 row to the limit of {MOST_MAPS:,}, not {len(rows):,}")
    for number, row in enumerate(rows, 1):
        if len(row) not in (6, 7, 12, 13):
            raise fh.FiddleheadError(
                f"map {number} has {len(row)} numbers; a row is a b c d e f [p], or 12 or 13 in 3D"
            )
        if len(row) != len(rows[0]):
            raise fh.FiddleheadError(
                f"map {number} has {len(row)} numbers and map 1 has {len(rows[0])}; give p for all or none"
            )
        if len(row) % 2 and row[-1] < 0:
            raise fh.FiddleheadError(f"map {number} has the probability {row[-1]:g}, which cannot be negative")
    if len(rows[0]) % 2 and not any(row[-1] for row in rows):
        raise fh.FiddleheadError("every probability is 0; leave them out to weigh the maps by area")


def matrices(rows: Sequence[Sequence[float]]) -> Array:
    """The rows as an (n, 3, 4) array."""
    table, maps = np.array(rows, float), np.zeros((len(rows), 3, 4))
    side = 2 if table.shape[1] < 12 else 3
    maps[:, :side, :side] = table[:, : side**2].reshape(-1, side, side)
    maps[:, :side, 3] = table[:, side**2 : side**2 + side]
    return maps


def probabilities(rows: Sequence[Sequence[float]]) -> Array:
    """The rows' own, normalised. Without them: by area, with a floor so that a flat map such as a stem shows."""
    if len(rows[0]) % 2:
        weights = np.maximum([row[-1] for row in rows], 0)
    else:
        stretches = np.linalg.svd(matrices(rows)[:, :, :3], compute_uv=False)
        weights = stretches[:, 0] * np.maximum(stretches[:, 1], 0.06 * stretches[:, 0])
        weights = np.maximum(weights, 0.04 * weights.mean())
    return np.asarray(weights / weights.sum() if weights.sum() > 0 else np.full(len(rows), 1 / len(rows)))
