"""A view that belongs to a generator, such as a location file's."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from fiddlehead import limits
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.generator.generator import Generator
from fiddlehead.maths.geometry import Center
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter, param
from fiddlehead.values.extended import Extended, Magnitude

SMALLEST_VIEW = Extended(1, 10**limits.SMALLEST_VIEW_DIGITS)
VIEW_PARAMETERS: dict[str, Parameter] = {
    "center": param(ge=-limits.COORDINATE, le=limits.COORDINATE).bound("center", Center),
    "height": param(ge=SMALLEST_VIEW, le=limits.COORDINATE, tween="geometric").bound("height", Extended),
    "rotation": param().bound("rotation", float),
}
_BACKGROUND = param().bound("background", Color | None)


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Location:
    """A view, in a generator's own coordinates. A parameter of this type says where the generator is best seen.

    A scene that shows that generator alone, and has no camera of its own, opens with this view. If the scene
    names no background, it takes the location's.

    >>> place = fh.Location(center=("-0.75", "0.1"), height="1e-400")
    >>> fh.Camera(place.center, place.height).at(0).height
    '1e-400'
    """

    center: Center
    height: Magnitude
    rotation: float
    background: Color | None

    def __init__(self, center: Any, height: Any = None, rotation: Any = 0, background: Any = None) -> None:
        given = {"center": center, "height": height, "rotation": rotation, "background": background}
        if isinstance(center, Mapping):
            given |= {"center": None, **center}
        if given.keys() != {*VIEW_PARAMETERS, "background"} or given["center"] is None or given["height"] is None:
            raise FiddleheadError(f"{shown(center)} is not a location; write fh.Location(center, height)")
        vars(self).update({name: each.read(given[name]) for name, each in VIEW_PARAMETERS.items()})
        vars(self).update(background=_BACKGROUND.read(given["background"]))

    def __repr__(self) -> str:
        stored = self.to_json()
        rest = "".join(f", {name}={stored[name]!r}" for name in ("rotation", "background") if stored.get(name))
        return f"Location({tuple(stored['center'])!r}, {stored['height']!r}{rest})"

    def to_json(self) -> dict[str, Any]:
        return typed.to_json(view_of(self) | ({"background": self.background} if self.background else {}))  # type: ignore[no-any-return]


def view_of(location: Location) -> dict[str, Any]:
    """As a camera takes it."""
    return {name: getattr(location, name) for name in VIEW_PARAMETERS}


def location_of(generator: Generator) -> Location | None:
    """What a `default_location` method gives, if it has one; or else the value of a parameter."""
    find = getattr(generator, "default_location", None)
    values = [find() if callable(find) else None, *generator.__getstate__().values()]
    return next((value for value in values if isinstance(value, Location)), None)
