"""Motion blur: one cloud, whose points are shared among several instants."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.iteration.kernels import RUN, RUNS, Array

BLOCK = RUNS * RUN  # the points that a source is asked for at once
FEWEST_BLOCKS = 6  # for each instant, under which each block is parted among them, although that is slower


class Instant(NamedTuple):
    source: Callable[..., None]
    arguments: tuple[Any, ...]


def moved(records: Array, matrix: fh.Affine) -> Array:
    """Pieces, followed by a map of the plane."""
    result = records.copy()
    for x, y in (("xx", "yx"), ("xy", "yy"), ("xz", "yz"), ("dx", "dy")):
        result[x] = matrix.a * records[x] + matrix.b * records[y] + matrix.e * (x == "dx")
        result[y] = matrix.c * records[x] + matrix.d * records[y] + matrix.f * (x == "dx")
    return result


def source_for(count: int, instants: int) -> Callable[..., None]:
    return _by_blocks if count >= FEWEST_BLOCKS * BLOCK * instants else _by_parts


def _by_blocks(x: Array, y: Array, tints: Array, first: int, instants: Sequence[Instant]) -> None:
    source, arguments = instants[first // BLOCK % len(instants)]
    source(x, y, tints, first, *arguments)


def _by_parts(x: Array, y: Array, tints: Array, first: int, instants: Sequence[Instant]) -> None:
    ends = np.linspace(0, len(x), len(instants) + 1).astype(int).tolist()
    for (start, stop), (source, arguments) in zip(itertools.pairwise(ends), instants, strict=True):
        if stop > start:
            source(x[start:stop], y[start:stop], tints[start:stop], first + start, *arguments)
