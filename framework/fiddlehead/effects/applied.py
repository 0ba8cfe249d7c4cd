"""Runs an effect's methods, which take arrays of RGBA, on the renderer's rasters."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from fiddlehead.canvas.patch import Patch
from fiddlehead.canvas.viewport import REFERENCE_HEIGHT, SCREEN_HEIGHT
from fiddlehead.effects.effect import Effect
from fiddlehead.errors import FiddleheadError, blaming, shown
from fiddlehead.kernels import Array
from fiddlehead.pixels.conversion import from_rgba, to_rgba
from fiddlehead.pixels.raster import Raster, Region

SPARE = 2  # pixels, for rounding
DIRECT = "__fiddlehead_on_rasters__"  # among a method's attributes

E = TypeVar("E", bound=Effect)


def reach_of(effect: Effect) -> float:
    """Its `margin()`. If that is infinite, any pixel may depend on any other."""
    with blaming(effect.name):
        reach = float(effect.margin())
    if not reach >= 0:
        raise FiddleheadError(f"{effect.name}: margin() must be 0 or more, not {reach}")
    return reach


def margin_of(effect: Effect, frame_height: int) -> int:
    """The pixels of the picture that it needs outside those that are wanted."""
    reach, spare = reach_of(effect), 0 if is_direct(effect, "apply") else SPARE
    return math.ceil(reach * frame_height / REFERENCE_HEIGHT) + spare if 0 < reach < math.inf else 0


def is_direct(effect: Effect, method: str) -> bool:
    return hasattr(getattr(effect, method), DIRECT)


def run(effect: Effect, method: str, picture: Raster, wanted: Region, size: tuple[int, int]) -> Raster | None:
    """What `apply` or `layer` makes of a picture, at least in the wanted region. The picture is left as it is."""
    width, height = size
    direct: Callable[..., Raster | None] | None = getattr(getattr(effect, method), DIRECT, None)
    if direct:
        return direct(effect, picture, wanted, height)
    margin = margin_of(effect, height)
    reached = picture.region.padded(margin).intersection(wanted.padded(margin))
    region = wanted if reach_of(effect) == math.inf else reached
    if region is None:
        return None
    scale, x, y = height / SCREEN_HEIGHT, width / 2 - region.left, height / 2 - region.top
    patch = Patch(*region, to_pixels=((scale, 0.0, x), (0.0, -scale, y)))
    with blaming(effect.name):
        return result_of(effect, method, to_rgba(picture.over(region).pixels), patch)


def result_of(effect: Effect, method: str, rgba: Array, patch: Patch) -> Raster:
    result = getattr(effect, method)(rgba, patch)
    if not isinstance(result, np.ndarray) or result.shape != rgba.shape or result.dtype.kind not in "fiu":
        raise FiddleheadError(
            f"{method}() must return an array of shape {rgba.shape}, not {shown(getattr(result, 'shape', result))}"
        )
    may_be_kept = result.dtype == rgba.dtype and not np.may_share_memory(result, rgba)  # by the effect
    return Raster(from_rgba(result.copy() if may_be_kept else result), patch.left, patch.top)


def on_rasters(direct: Callable[[E, Raster, Region, int], Raster | None]) -> Callable[..., Array]:
    """Makes `apply` or `layer` of a function of a picture, the wanted region and the frame's height.

    It is only a short cut: `run` calls the function itself, which saves padding and converting the pixels.
    """

    def method(self: Any, pixels: Array, patch: Patch) -> Array:
        picture = Raster(from_rgba(pixels.copy()), patch.left, patch.top)
        result = direct(self, picture, picture.region, round(patch.to_pixels[0][0] * SCREEN_HEIGHT))
        return to_rgba((result or picture).over(picture.region).pixels)

    setattr(method, DIRECT, direct)
    return method
