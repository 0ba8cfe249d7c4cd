"""The deterministic algorithm."""

import math
from typing import Self

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.ifs import IFS
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.maps import Rows, matrices
from fiddlehead_ifs.presets import SYSTEMS

MOST_CORNERS = 8_000_000


class CopyMachine(fh.Generator):
    """The copy machine: every map applied to a starting shape, level after level, as vectors.

    >>> CopyMachine(preset="sierpinski", depth=3).shapes().shape
    (27, 4, 2)
    """

    presets = {name: {"maps": rows, "palette": colors} for name, (rows, colors, _) in SYSTEMS.items()}

    maps: Rows = fh.param(SYSTEMS["sierpinski"][0], ge=-1e30, le=1e30, doc="Rows 'a b c d e f', as for an IFS.")
    preset: str | None = fh.param(None, doc="A named system, with its colours.")
    depth: float = fh.param(5, ge=0, le=60, doc="Levels of copying. Between two, the copies are on their way.")
    shape: tuple[tuple[float, float], ...] | None = fh.param(None, doc="The starting polygon. By default, the bounds.")
    palette: fh.Palette = fh.param("sunset", doc="The colours, by the copies' addresses.")
    stroke: fh.Color | None = fh.param(None, doc="The colour of outlines.")
    stroke_width: float = fh.param(1.5, ge=0, le=100, doc="Their width, at 1080 lines.")

    def check(self) -> None:
        try:
            IFS(self.maps)
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(str(error).removeprefix("ifs: ")) from None
        if len(self.maps[0]) > 7:
            raise fh.FiddleheadError("maps must be 2D")
        if self.shape is not None and len(self.shape) < 3:
            raise fh.FiddleheadError("shape needs at least 3 corners")
        if math.ceil(self.depth) > self._deepest():
            raise fh.FiddleheadError(
                f"depth={self.depth:g} is past the limit of {MOST_CORNERS:,} corners; "
                f"with these maps it can be {self._deepest()}"
            )

    def _deepest(self) -> int:
        return int(math.log(MOST_CORNERS / (len(self.shape) if self.shape else 4), max(len(self.maps), 1.01)))

    def _copies(self) -> tuple[Array, Array]:
        """Each copy's corners and tint."""
        maps = matrices(self.maps)[:, :, [0, 1, 3]]
        maps[:, 2, 2] = 1
        depth, colors = min(self.depth, self._deepest()), np.linspace(0, 1, len(maps))
        box = IFS().replace(check=False, maps=self.maps).bounds()
        shape = (
            np.array(self.shape)
            if self.shape
            else box.padded(0.03 * max(box.width, box.height) * (min(box.width, box.height) == 0)).corners
        )
        corners, tints = shape[None], np.full(1, 0.5)
        if part := depth % 1:  # the innermost level is the new one: each copy slides from its parent's place
            part = part * part * (3 - 2 * part)
            corners, tints = (
                _apply(np.eye(3) + (maps - np.eye(3)) * part, corners),
                0.5 + (colors - 0.5) * part / 2,
            )
        for _ in range(int(depth)):
            corners, tints = _apply(maps, corners), ((colors[:, None] + tints) / 2).ravel()
        return corners, tints

    def shapes(self) -> Array:
        """The copies, as a (count, corners, 2) array."""
        return self._copies()[0]

    def bounds(self) -> fh.Box:
        return fh.Box.around(self.shapes())

    def grown(self, fraction: float) -> Self:
        return self.replace(check=False, depth=self.depth * fraction)

    def draw(self, canvas: fh.Canvas) -> None:
        corners, tints = self._copies()
        canvas.polygons(corners, self.palette, tint=tints, stroke=self.stroke, stroke_width=self.stroke_width)


def _apply(maps: Array, corners: Array) -> Array:
    images = np.einsum("mij,nkj->mnki", maps[:, :2, :2], corners) + maps[:, None, None, :2, 2]
    return np.asarray(images.reshape(-1, *corners.shape[1:]))
