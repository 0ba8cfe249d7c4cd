"""A flame in a place of its own; or, under motion blur, at several instants that share its points."""

from collections.abc import Sequence
from typing import Any

import fiddlehead as fh
from fiddlehead_flame.render import drawing
from fiddlehead_flame.settings import RenderSettings


class Exposure(fh.Generator):
    name = "flame"

    settings: RenderSettings = fh.param(doc="Those of the middle instant.")
    instants: Any = fh.param(doc="A tuple of `Instant`s.")
    box: Any = fh.param()
    background: fh.Color | None = fh.param(None)

    def bounds(self) -> fh.Box:
        return fh.Box(*self.box)

    def draw(self, canvas: fh.Canvas) -> None:
        if self.background:
            canvas.polygons([canvas.visible.corners], fill=self.background)
        drawing.draw(canvas, self.settings, self.instants)

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        exposures = [each for each in generators if isinstance(each, Exposure)]
        if len(exposures) < len(generators):
            return None
        moved = (
            each.instants[0]._replace(placement=matrix @ each.instants[0].placement)
            for each, matrix in zip(exposures, matrices, strict=True)
        )
        return self.replace(check=False, instants=tuple(moved))
