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
    is_cropped: bool = fh.param(False, doc="Whether nothing shows outside the box.")
    background: fh.Color | None = fh.param(None)

    def bounds(self) -> fh.Box:
        return fh.Box(*self.box)

    def draw(self, canvas: fh.Canvas) -> None:
        if not self.is_cropped:
            drawing.draw(canvas, self.settings, self.instants)
            return
        box, context = self.bounds(), canvas.context
        context.save()
        context.rectangle(box.x0, box.y0, box.width, box.height)
        context.clip()
        if self.background:
            canvas.path(box.padded(box.height).corners, fill=self.background, closed=True)
        drawing.draw(canvas, self.settings, self.instants)
        context.restore()

    def motion_blurred(self, generators: Sequence[fh.Generator], matrices: Sequence[fh.Affine]) -> fh.Generator | None:
        exposures = [each for each in generators if isinstance(each, Exposure)]
        if len(exposures) < len(generators):
            return None
        moved = (
            each.instants[0]._replace(placement=matrix @ each.instants[0].placement)
            for each, matrix in zip(exposures, matrices, strict=True)
        )
        return self.replace(check=False, instants=tuple(moved))
