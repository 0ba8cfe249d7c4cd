"""Maps as triangles to drag in the preview: where each `affine` takes 0, 1 and i, as flame editors show them."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fiddlehead as fh
from fiddlehead_flame import affines
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import Map

Corners = NDArray[np.floating]
PLACES = 4  # decimal places of a dragged map's numbers


def triangles(genome: Genome, others: dict[str, Any]) -> list[fh.Handle]:
    """A drag gives the whole genome, since a random flame has none written out; and any other such values."""

    def map_moved(index: int, corners: Corners) -> dict[str, Any]:
        return others | genome.with_map(index, _placed(genome.maps[index], corners))._asdict()

    handles = [
        fh.Handle(_corners(each), functools.partial(map_moved, index), str(index + 1))
        for index, each in enumerate(genome.maps)
    ]
    if final := genome.final:
        handles.append(fh.Handle(_corners(final), lambda corners: others | {"final": _placed(final, corners)}, "final"))
    return handles


def _corners(map_: Map) -> list[tuple[float, float]]:
    return [map_.affine(0, 0), map_.affine(1, 0), map_.affine(0, 1)]


def _placed(map_: Map, corners: Corners) -> Map:
    origin, across, up = (complex(x, y) for x, y in corners)
    row = affines.from_columns(across - origin, up - origin, origin)
    return map_.replace(affine=[round(each, PLACES) for each in row])
