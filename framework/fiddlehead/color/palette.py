"""A gradient of colours."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fiddlehead import values
from fiddlehead.color import oklab
from fiddlehead.color.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.kernels import Array

# Finds a palette by name or file. Plugins live on a higher floor, so the package sets this on import.
find: Callable[[str], Palette] = NotImplemented


class Palette:
    """A gradient through evenly spaced colours, mixed in Oklab.

    Give a list of colours, one colour, a palette's or a matplotlib colormap's name, or a palette file.
    Past the end, a cyclic palette starts again, and any other runs back. `shift` slides the colours
    along; a shift of 1 is a full cycle.

    >>> fh.Palette(["black", "white"])([0, 1]).round(3).tolist()
    [[0.0, 0.0, 0.0, 1.0], [1.0, 1.0, 1.0, 1.0]]
    """

    colors: tuple[Color, ...]
    cyclic: bool
    shift: float
    _name: str | None

    def __init__(self, colors: Any, *, cyclic: bool | None = None, shift: float | None = None) -> None:
        source, name = values.plain(colors), None
        if isinstance(source, str | os.PathLike):
            text = os.fspath(source)
            source = find(text)
            name = text if text.replace(":", "_").replace("-", "_").isidentifier() else None
        elif isinstance(source, dict) and "colors" in source:
            source = Palette(source["colors"], cyclic=source.get("cyclic"), shift=source.get("shift"))
        if isinstance(source, Palette):
            stops, name = source.colors, name or source._name
            cyclic = source.cyclic if cyclic is None else cyclic
            shift = source.shift if shift is None else shift
        elif isinstance(source, tuple | list) and source:
            stops = (Color(source),) if isinstance(source[0], int | float) else tuple(map(Color, source))
        else:
            raise FiddleheadError(f"{shown(colors)} is not a palette; give a name, a file or a list of colours")
        vars(self).update(colors=stops, cyclic=bool(cyclic), shift=values.number(shift or 0), _name=name)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a palette is immutable; make another with fh.Palette(palette, ...)")

    def __reduce__(self) -> tuple[Any, ...]:
        return Palette, ({"colors": self.colors, "cyclic": self.cyclic, "shift": self.shift},)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Palette) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    if TYPE_CHECKING:  # so that a checker lets a parameter of this type be given as a name or a list

        def __get__(self, owner: object, kind: object = None) -> Palette: ...
        def __set__(self, owner: object, value: Any) -> None: ...

    def __repr__(self) -> str:
        shift = f", shift={self.shift:g}" if self.shift else ""
        if self._name:
            return f"Palette({self._name!r}{shift})"
        return f"Palette({[color.hex for color in self.colors]}{', cyclic=True' * self.cyclic}{shift})"

    @property
    def _key(self) -> tuple[object, ...]:
        return self.colors, self.cyclic, self.shift % 1

    def __call__(self, positions: ArrayLike) -> Array:
        """The colours at positions from 0 to 1, as rows of (red, green, blue, alpha)."""
        along, stops = np.asarray(positions, float), np.array(self.colors)
        if self.cyclic:
            along, stops = (along + self.shift % 1) % 1, np.vstack([stops, stops[:1]])
        else:
            along = 1 - np.abs((along + 2 * (self.shift % 1)) % 2 - 1)
        along = along * (len(stops) - 1)
        low = np.clip(along.astype(int), 0, len(stops) - 1)
        return oklab.mix(stops[low], stops[np.minimum(low + 1, len(stops) - 1)], (along - low)[..., None])

    def mix(self, other: Palette, fraction: float) -> Palette:
        """The palette that far towards the other."""
        shift = self.shift + (other.shift - self.shift) * fraction
        if (self.colors, self.cyclic) == (other.colors, other.cyclic):
            return Palette(self, shift=shift)
        cyclic = self.cyclic and other.cyclic
        along = np.linspace(0, 1, 256, endpoint=not cyclic)
        alike = self.cyclic == other.cyclic
        first, second = (Palette(end, shift=0 if alike else None)(along) for end in (self, other))
        return Palette(oklab.mix_gradients(first, second, fraction), cyclic=cyclic, shift=shift * alike)

    def to_json(self) -> dict[str, Any]:
        colors = [color.to_json() for color in self.colors]
        return {"colors": colors, "cyclic": self.cyclic, "shift": self.shift}


def packed(rgba: Array) -> Array:
    """Straight RGBA rows as cairo's pixels: premultiplied 0xAARRGGBB."""
    alpha = rgba[..., 3]
    r, g, b, a = (np.rint(255 * c).astype(np.uint32) for c in (*np.moveaxis(rgba[..., :3], -1, 0) * alpha, alpha))
    return np.asarray(a << 24 | r << 16 | g << 8 | b, np.uint32)


@functools.lru_cache(maxsize=16)
def lookup_table(palette: Palette, span: int, size: int) -> Array:
    """Cairo pixels for `size` even steps from position 0 to `span`."""
    return packed(palette(np.linspace(0, span, size)))
