"""How items fall on the frame's pixels: through the scene's camera, or through a view's."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.canvas.viewport import MOST_DOUBLINGS, Viewport
from fiddlehead.effects.applied import margin_of
from fiddlehead.effects.effect import Effect
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Affine, Box, clip, exact_preimage
from fiddlehead.pixels.raster import Region
from fiddlehead.snapshot import SCREEN, Item, Viewpoint
from fiddlehead.values import extended

MOST_MARGIN = 0.45  # of the frame's height, however many effects lie inside one another
FARTHEST = 1e9  # pixels to a corner of a scene's panel; a larger one is no longer where its effects are placed


class PanelRegion(NamedTuple):
    """A panel, as it lies on the frame."""

    to_pixels: Affine  # from heights of the panel, around its middle
    aspect: float
    region: Region  # what is seen of it

    @property
    def box(self) -> Box:
        return Box.around(self._corners)

    @property
    def outline(self) -> Array:
        """Its corners; or, where they are far off, those of the part in sight."""
        left, top, width, height = self.region
        return clip(self._corners, Box(left, top, left + width, top + height).padded(1), True)

    @property
    def _corners(self) -> Array:
        return self.to_pixels.points(Box(-self.aspect / 2, -0.5, self.aspect / 2, 0.5).corners)


class RenderContext(NamedTuple):
    """All that decides an item's layer, besides the item."""

    viewpoint: Viewpoint
    size: tuple[int, int]
    draft: bool
    margin: int = 0  # pixels that are wanted outside the frame, by the effects still to come
    panel: PanelRegion | None = None  # which then stands for the frame
    inner_frame: Region | None = None  # that of a scene within the scene, were it upright

    @property
    def frame(self) -> Region:
        """Where effects are placed."""
        return self.inner_frame or Region(0, 0, *self.size)

    @property
    def measure(self) -> tuple[int, int]:
        """The size to which lines and blurs are in proportion. They stop growing once a scene fills the output."""
        _, _, width, height = self.frame
        shrinking = min(1.0, self.size[1] / height)
        return max(1, round(width * shrinking)), round(height * shrinking)

    @property
    def wanted(self) -> Region:
        return (self.panel.region if self.panel else Region(0, 0, *self.size)).padded(self.margin)

    @property
    def box(self) -> Box:
        """The frame or the panel, in pixels."""
        return self.panel.box if self.panel else Box(0, 0, *self.size)

    def before(self, effect: Effect) -> RenderContext:
        """The context for the picture that an effect starts from."""
        height = self.measure[1]
        return self._replace(margin=min(self.margin + margin_of(effect, height), max(1, round(MOST_MARGIN * height))))

    def within_frame(self) -> RenderContext | None:
        """Without what is wanted outside the frame or the panel; None if that leaves nothing."""
        if self.panel is None or self.inner_frame:
            return self._replace(margin=0)
        region = self.panel.region.intersection(Region(0, 0, *self.size))
        return self._replace(margin=0, panel=self.panel._replace(region=region)) if region else None

    def inside(self, item: Item) -> RenderContext | None:
        """The context for an item's children; None if it has a panel that is out of sight."""
        if item.panel is None:
            return self._replace(viewpoint=item.viewpoint) if item.viewpoint else self
        view, (width, height, viewpoint, is_frame), wanted = self.viewport(item), item.panel, self.wanted
        seen = None if view.further else view.region(Box(-width / 2, -height / 2, width / 2, height / 2))
        if seen is None:
            return None
        to_pixels = Affine.shift(wanted.left, wanted.top) @ view.matrix @ Affine.turn(0, height, height)
        region = seen._replace(left=seen.left + wanted.left, top=seen.top + wanted.top)
        panel = PanelRegion(to_pixels, width / height, region)
        inside = self._replace(viewpoint=viewpoint, margin=0, panel=panel)
        return inside.as_frame(panel) if is_frame else inside

    def as_frame(self, panel: PanelRegion) -> RenderContext:
        """With a scene's panel as the frame."""
        box, (*_, x, y) = panel.box, panel.to_pixels
        if max(map(abs, box)) > FARTHEST:
            return self._replace(inner_frame=None)
        width, height = (max(1, round(side * panel.to_pixels.scale)) for side in (panel.aspect, 1))
        if round(box.width) <= self.size[0] and round(box.height) <= self.size[1]:
            # All of it is drawn, since tones and effects may depend on the part that has slid out of sight.
            left, top = math.floor(box.x0), math.floor(box.y0)
            panel = panel._replace(region=Region(left, top, math.ceil(box.x1) - left, math.ceil(box.y1) - top))
        return self._replace(
            panel=panel, inner_frame=Region(round(x - width / 2), round(y - height / 2), width, height)
        )

    def viewport(self, item: Item) -> Viewport:
        """Its surface is the wanted region."""
        camera, wanted = SCREEN if item.pinned else self.viewpoint, self.wanted
        doublings = max(math.log2(item.matrix.scale), 0) - extended.log(camera.height) / math.log(2)
        further = max(0, math.ceil(doublings) - MOST_DOUBLINGS)
        height = float(Fraction(camera.height) * 2**further)
        if self.panel:
            to_screen = self.panel.to_pixels._replace(e=0.0, f=0.0) @ Affine.turn(0, 1 / height, 1 / height)
        else:
            to_screen = Affine.turn(0, self.size[1] / height, -self.size[1] / height)
        linear = to_screen @ Affine.turn(-camera.rotation) @ item.matrix._replace(e=0.0, f=0.0)
        x, y = exact_preimage(item.matrix, camera.center)
        if self.panel:  # the camera's centre is the panel's, which need not be that of its pixels
            *_, middle_x, middle_y = self.panel.to_pixels
            shift = linear.inverse()(
                wanted.left + wanted.width / 2 - middle_x, wanted.top + wanted.height / 2 - middle_y
            )
            x, y = x + Fraction(shift[0]) / 2**further, y + Fraction(shift[1]) / 2**further
        surface = wanted.width, wanted.height
        return Viewport(linear, (x, y), surface, self.measure, draft=self.draft, margin=self.margin, further=further)
