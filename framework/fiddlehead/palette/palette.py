"""A gradient of colours."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fiddlehead import values
from fiddlehead.color import oklab
from fiddlehead.color.color import Color, read_colors
from fiddlehead.kernels import Array
from fiddlehead.palette import names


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

    __fiddlehead_kind__ = "palettes"

    def __init__(self, colors: Any, *, cyclic: bool | None = None, shift: float | None = None) -> None:
        source, name = values.plain(colors), None
        if isinstance(source, str | os.PathLike):
            text = os.fspath(source)
            found = names.find(text)
            source = Palette(found.source)
            if found.reversed:
                source = Palette(source.colors[::-1], cyclic=source.cyclic)
            name = text if text.replace(":", "_").replace("-", "_").isidentifier() else None
        elif isinstance(source, dict) and "colors" in source:
            source = Palette(source["colors"], cyclic=source.get("cyclic"), shift=source.get("shift"))
        if isinstance(source, Palette):
            stops, name = source.colors, name or name_of(source)
            cyclic = source.cyclic if cyclic is None else cyclic
            shift = source.shift if shift is None else shift
        else:
            stops = read_colors(colors if isinstance(colors, np.ndarray) else source)
        vars(self).update(colors=stops, cyclic=bool(cyclic), shift=values.number(shift or 0), _name=name)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a palette is immutable; make another with fh.Palette(palette, ...)")

    def __reduce__(self) -> tuple[Any, ...]:
        return Palette, ({"colors": self.colors, "cyclic": self.cyclic, "shift": self.shift},)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Palette) and _identity(self) == _identity(other)

    def __hash__(self) -> int:
        return hash(_identity(self))

    if TYPE_CHECKING:  # so that a checker lets a parameter of this type be given as a name or a list

        def __get__(self, owner: object, kind: object = None) -> Palette: ...
        def __set__(self, owner: object, value: Any) -> None: ...

    def __repr__(self) -> str:
        shift = f", shift={self.shift:g}" if self.shift else ""
        if name := name_of(self):
            return f"Palette({name!r}{shift})"
        return f"Palette({[color.hex for color in self.colors]}{', cyclic=True' * self.cyclic}{shift})"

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


def name_of(palette: Palette) -> str | None:
    """The name that a palette was asked for by, if any."""
    name: str | None = vars(palette)["_name"]
    return name


def _identity(palette: Palette) -> tuple[object, ...]:
    return palette.colors, palette.cyclic, palette.shift % 1
