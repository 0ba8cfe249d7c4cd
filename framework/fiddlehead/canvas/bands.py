"""Shares a rasteriser's work among threads, in bands of rows small enough to stay in a core's cache."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fiddlehead.canvas.raster import Raster
from fiddlehead.kernels import Array, kernel, parallel, thread_count

BAND = 8  # rows of pixels
FIRST, LAST = range(2)  # the columns of `spans`: each shape's bands. With the last before the first, it has none.


class Band(NamedTuple):
    top: int
    pixels: Array  # the raster's rows that it covers
    members: Array  # the numbers of the shapes that reach it, in order


@kernel
def _sort_into_bands(spans: Array, starts: Array, members: Array) -> None:
    """A counting sort. `starts` comes as where each band begins among the members, and leaves as where it ends."""
    for shape in range(len(spans)):
        for band in range(spans[shape, FIRST], spans[shape, LAST] + 1):
            members[starts[band]] = shape
            starts[band] += 1


@kernel
def _count_members(spans: Array, counts: Array) -> None:
    for shape in range(len(spans)):
        for band in range(spans[shape, FIRST], spans[shape, LAST] + 1):
            counts[band] += 1


def over_bands(task: Callable[[Iterator[Band]], None], raster: Raster, spans: Array) -> None:
    """Call a task once on each thread, with bands to take until none is left."""
    region = raster.region
    counts = np.zeros(-(-region.bottom // BAND) + 1, np.int64)
    _count_members(spans, counts)
    ends, members = np.cumsum(counts) - counts, np.empty(counts.sum(), np.int32)
    _sort_into_bands(spans, ends, members)

    def band(number: int) -> Band:
        top, bottom = max(number * BAND, region.top), min((number + 1) * BAND, region.bottom)
        own = members[ends[number] - counts[number] : ends[number]]
        return Band(top, raster.pixels[top - region.top : bottom - region.top], own)

    waiting = iter([band(number) for number in range(region.top // BAND, len(counts) - 1) if counts[number]])
    parallel(lambda _: task(waiting), range(min(thread_count(), 1 + region.height // BAND)))
