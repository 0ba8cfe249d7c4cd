"""The IFS generator."""

import dataclasses
import functools
import math
import re

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.attractor import Attractor
from fiddlehead_ifs.kernels import Array
from fiddlehead_ifs.maps import Rows, check_rows, matrices, probabilities
from fiddlehead_ifs.presets import FERN, SYSTEMS
from fiddlehead_ifs.system import System, analyze
from fiddlehead_ifs.table import read_table


class IFS(Attractor):
    """An iterated function system: any affine maps, drawn by random iteration.

    >>> IFS(preset="triangle").fixed_points().tolist()
    [[2.0, 2.0], [2.0, 100.0], [100.0, 100.0]]
    """

    name = "ifs"
    presets = {name: {"maps": rows, "palette": colors, "color_by": by} for name, (rows, colors, by) in SYSTEMS.items()}

    maps: Rows = fh.param(
        FERN,
        ge=-1e30,
        le=1e30,
        doc="Rows 'a b c d e f [p]' of x′ = ax + by + e, y′ = cx + dy + f; or a pasted table.",
    )
    preset: str | None = fh.param(None, doc="A named system, with its colours.")
    divisor: float | None = fh.param(None, doc="Plays p ← (p + v) / divisor towards the maps' fixed points v instead.")
    yaw: float = fh.param(35, doc="For 3D maps: degrees turned about the vertical axis.")
    pitch: float = fh.param(20, doc="For 3D maps: degrees looked down on.")

    def check(self) -> None:
        check_rows(self.maps)
        if self.divisor is not None:
            if abs(self.divisor) <= 1:
                raise fh.FiddleheadError(f"divisor={self.divisor:g} makes the points run away; it must be above 1")
            for flat in np.flatnonzero(np.isnan(self.fixed_points()[:, 0])).tolist():
                raise fh.FiddleheadError(f"map {flat + 1} has no single fixed point, which divisor needs")
        elif (index := self.system().runaway()) is not None:
            stretch = np.linalg.norm(matrices(self.maps)[index, :, :3], 2)
            raise fh.FiddleheadError(
                f"the system diverges: map {index + 1} stretches lengths by {stretch:.3g}, and on average the maps "
                "must shrink them"
            )

    def system(self) -> System:
        return _system(self.maps, self.divisor, self.yaw, self.pitch, self.start, self.burn_in)

    def fixed_points(self) -> Array:
        return _system(self.maps, None, self.yaw, self.pitch, None, None).fixed_points()

    def probabilities(self) -> Array:
        """The chance of each map: as given and normalised, or else by area."""
        return probabilities(self.maps)


@functools.lru_cache(maxsize=32)
def _system(
    rows: Rows,
    divisor: float | None,
    yaw: float,
    pitch: float,
    start: tuple[float, float] | None,
    burn_in: int | None,
) -> System:
    system = System(matrices(rows), probabilities(rows)[None], start=start, burn_in=burn_in)
    if len(rows[0]) > 7:
        (cy, sy), (cp, sp) = ((math.cos(math.radians(a)), math.sin(math.radians(a))) for a in (yaw, pitch))
        system = dataclasses.replace(system, projection=np.array([[cy, 0, sy], [sp * sy, cp, -sp * cy]]))
    if divisor is None:
        return system
    maps = np.zeros_like(system.maps)
    maps[:, :, :3], maps[:, :, 3] = (
        np.diag([1, 1, len(rows[0]) > 7]),
        np.nan_to_num(analyze(system).dynamics.fixed_points),
    )
    maps /= math.copysign(max(abs(divisor), 1 + 1e-9), divisor)
    return dataclasses.replace(system, maps=maps, chances=np.full((1, len(rows)), 1 / len(rows)))


def from_file(rows: Rows) -> IFS:
    """A system that comes with no colours, in ones that suit any shape."""
    return IFS(rows, palette="aurora", color_by="address")


class TableLoader(fh.Loader):
    """An IFS table, as a spreadsheet or a person saves it."""

    name, suffixes = "ifs-table", (".csv", ".tsv", ".txt")

    def recognizes(self) -> bool:
        return bool(re.search(r"(?m)^(?:[^\d\n]*\d[\d.]*[^\d.\n]){5}", self.text()[:4000]))

    def load(self, entry: str | None) -> IFS:
        return from_file(read_table(self.text()))
