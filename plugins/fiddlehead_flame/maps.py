"""One map of a flame: an affine map, a weighted sum of variations, and another affine map."""

import dataclasses
import json
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self

import fiddlehead as fh
import fiddlehead_ifs
from fiddlehead_flame import affines, chains, variations
from fiddlehead_flame.variations import SHARE, Formula, Use, resolve
from fiddlehead_flame.variations.offered import Variation

MOST_MAPS = 256
LARGEST_NUMBER = 1e30
LONE_COLOR = 0.6  # the place in the palette of a flame's only map
ROWS = ("affine", "post")
NUMBERS = ("weight", "color", "color_speed", "opacity")
WAVES: dict[str, Callable[[float], float]] = {
    "sin": lambda turns: math.sin(math.tau * turns),
    "triangle": lambda turns: abs((4 * turns - 1) % 4 - 2) - 1,
    "hill": lambda turns: (1 - math.cos(math.tau * turns)) / 2,
}


class Coefficients(fh.Affine):
    """A map's matrix, which prints as the six numbers that it was given as."""

    __slots__ = ()
    __repr__ = tuple.__repr__


IDENTITY = Coefficients()


class Motion(NamedTuple):
    """Adds amplitude × wave(frequency × phase) to some of a map's values."""

    wave: str
    frequency: int
    amplitudes: tuple[tuple[str, Any], ...]  # by name: a number, or a row for `affine` and `post`

    def as_given(self) -> dict[str, Any]:
        return {"wave": self.wave, "frequency": self.frequency, **dict(self.amplitudes)}


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Map:
    """One of a flame's maps. It moves a point by `affine`, adds up its variations of that, and moves it by `post`.

    Name variations, or give kernels of your own, for a weight of 1; or give their weights and parameters as flam3
    spells them. With none, it is linear. `scale`, `rotation` and `shift` are another way to write `affine`.
    With `pre_` or `post_` before its name, a variation acts before the sum or after it, in the order given.

    >>> Map("julian", julian_power=5, blur=0.1, scale=0.5).variations
    {'blur': 0.1, 'julian': 1.0, 'julian_dist': 1.0, 'julian_power': 5.0}
    """

    affine: fh.Affine
    post: fh.Affine
    weight: float
    color: float | None
    color_speed: float
    opacity: float
    chaos: tuple[float, ...]
    animate: bool
    motion: tuple[Motion, ...]
    _variations: tuple[tuple[str, float], ...]
    _kernels: tuple[Formula, ...]
    _offers: tuple[
        type[Variation], ...
    ]  # through which a frame's key and its workers come to know of the plugins' code

    def __init__(
        self,
        *variations: Any,
        scale: float | tuple[float, float] | None = None,
        rotation: float | None = None,
        shift: tuple[float, float] | None = None,
        affine: Sequence[float] | None = None,
        post: Sequence[float] = IDENTITY,
        weight: float = 1,
        color: float | None = None,
        color_speed: float = 0.5,
        opacity: float = 1,
        chaos: Sequence[float] = (),
        animate: bool = True,
        motion: Sequence[Mapping[str, Any]] = (),
        **numbers: Any,
    ) -> None:
        if len(variations) == 1 and not _is_variation(variations[0]):
            vars(self).update(vars(_stored(variations[0])))
            return
        parts: dict[str, Any] = {"scale": scale, "rotation": rotation, "shift": shift}
        parts = {name: part for name, part in parts.items() if part is not None}
        if parts and affine is not None:
            raise fh.FiddleheadError(f"a map takes affine or {', '.join(parts)}, not both")
        kernels = tuple(_own_kernel(each) for each in variations if not isinstance(each, str))
        named = {each if isinstance(each, str) else each.__name__: 1 for each in variations}
        motions = tuple(map(_motion, motion))
        moved = {name: 0 for each in motions for name, _ in each.amplitudes if name not in (*ROWS, *NUMBERS)}
        given = named | numbers or {"linear": 1}
        used = resolve([*given, *moved], kernels)
        vars(self).update(
            affine=_row("affine", fiddlehead_ifs.affine(**parts) if affine is None else affine),
            post=_row("post", post),
            weight=_number("weight", weight, 0),
            color=None if color is None else _number("color", color),
            color_speed=_number("color_speed", color_speed),
            opacity=_number("opacity", opacity, 0, 1),
            chaos=tuple(_number("chaos", each, 0) for each in _listed("chaos", chaos)),
            animate=bool(animate),
            motion=motions,
            _variations=_completed(given, moved, used),
            _kernels=kernels,
            _offers=tuple(offer for name in sorted(used) if (offer := used[name].offer)),
        )

    @property
    def variations(self) -> dict[str, float]:
        """The variations' weights and all their parameters, by flam3's names."""
        return dict(self._variations)

    def replace(self, **values: Any) -> Self:
        """A copy with other values, which are named as for a new map."""
        kept = self._values()
        if values.keys() & {"scale", "rotation", "shift"}:
            kept |= {"affine": None, **affines.parts(self.affine, values)}
        return type(self)(*self._kernels, **kept | values)

    def mix(self, other: "Map", fraction: float) -> "Map":
        """The map that far towards the other. Matrices turn the short way, and grow by equal factors."""
        first, second = uses(self), uses(other)
        both = first | second
        start = chains.with_shares(self.variations, other.variations, both)
        end = chains.with_shares(other.variations, self.variations, both)
        weights = dict.fromkeys(both, 0.0)
        start, end = end | weights | _absent(end) | start, start | weights | _absent(start) | end

        def between(first: float, second: float) -> float:
            return first + (second - first) * fraction

        nearer, count = self if fraction < 0.5 else other, max(len(self.chaos), len(other.chaos))
        names = (*chains.common_order(first, second), *nearer.variations, *start)
        numbers: dict[str, Any] = {name: between(start[name], end[name]) for name in names}
        kernels = {each.__name__: each for each in (*self._kernels, *own_kernels(other))}
        return Map(
            *(kernels[name] for name in both if name in kernels),
            affine=affines.between(self.affine, other.affine, fraction),
            post=affines.between(self.post, other.post, fraction),
            weight=between(self.weight, other.weight),
            color=nearer.color if self.color is None or other.color is None else between(self.color, other.color),
            color_speed=between(self.color_speed, other.color_speed),
            opacity=min(1.0, between(self.opacity, other.opacity)),
            chaos=list(map(between, chaos_of(self, count), chaos_of(other, count))),
            animate=nearer.animate,
            motion=[each.as_given() for each in nearer.motion],
            **numbers,
        )

    def to_json(self) -> dict[str, Any]:
        if self._kernels:
            raise fh.FiddleheadError(f"the variation {self._kernels[0].__name__} is code, which cannot be stored")
        return self._values()

    def _values(self) -> dict[str, Any]:
        motion = [each.as_given() for each in self.motion]
        own = {name: getattr(self, name) for name in (*ROWS, *NUMBERS, "chaos", "animate")}
        return self.variations | own | {"motion": motion}

    def __repr__(self) -> str:
        usual = Map()._values() | {"linear": None}  # noqa: SLF001
        given = (f"{name}={value!r}" for name, value in self._values().items() if value != usual.get(name))
        return f"Map({', '.join([*(each.__name__ for each in self._kernels), *given])})"


def formulas(map_: Map) -> dict[str, Formula]:
    """The kernels of its variations, by name."""
    return {name: use.formula for name, use in uses(map_).items()}


def uses(map_: Map) -> dict[str, Use]:
    """Its variations by name. The forms of each stage are in the order in which they act."""
    return resolve(map_.variations, map_._kernels)  # noqa: SLF001


def own_kernels(map_: Map) -> tuple[Formula, ...]:
    return map_._kernels  # noqa: SLF001


def chaos_of(map_: Map, count: int) -> tuple[float, ...]:
    """The factor on the chance of each of `count` maps to come after it."""
    return (*map_.chaos, *[1.0] * count)[:count]


def without(map_: Map, names: Collection[str]) -> Map:
    """Less some variations, with their parameters and their motion. A map that has none left gives only 0."""
    used = formulas(map_)
    gone = {each for name in names for each in (name, name + SHARE, *variations.parameters(name, used[name]))}
    numbers: dict[str, Any] = {name: value for name, value in map_.variations.items() if name not in gone} or {
        "linear": 0
    }
    motion = [{name: value for name, value in each.as_given().items() if name not in gone} for each in map_.motion]
    kernels = (each for each in own_kernels(map_) if each.__name__ not in gone)
    own: dict[str, Any] = {name: getattr(map_, name) for name in (*ROWS, *NUMBERS, "chaos", "animate")}
    return Map(*kernels, **own | numbers, motion=motion)


def at_phase(map_: Map, phase: float, spins: bool = True) -> Map:
    """The map as it stands at a phase of the loop, with no motion left."""
    if not map_.motion and not (phase and spins and map_.animate):
        return map_
    values = map_._values()  # noqa: SLF001
    for motion in map_.motion:
        swing = WAVES[motion.wave](motion.frequency * phase)
        for name, amplitude in motion.amplitudes:
            if name in ROWS:
                values[name] = [value + swing * each for value, each in zip(values[name], amplitude, strict=True)]
            else:
                values[name] = (values[name] or 0) + swing * amplitude
    if spins and map_.animate:
        values["affine"] = affines.spun(values["affine"], phase)
    if map_.motion:  # as in flam3
        values |= {name: min(1, max(0, values[name])) for name in ("color", "opacity") if values[name] is not None}
    held = {"weight": max(0, values["weight"]), "motion": ()}
    return map_.replace(**values | held)


def _absent(numbers: Mapping[str, float]) -> dict[str, float]:
    """Parameters that act whatever the weight, as they must be where their variation is absent."""
    return {name: 0.0 for name in numbers if name.startswith("lazysusan") and name.endswith(("_x", "_y"))}


def _completed(
    given: Mapping[str, Any], moved: Mapping[str, Any], used: Mapping[str, Use]
) -> tuple[tuple[str, float], ...]:
    numbers: dict[str, float] = {}
    for name, use in used.items():
        numbers |= {name: 0.0} | variations.parameters(name, use.formula)
    shares = {name + SHARE for name, use in used.items() if use.replaces}
    for name in (*given, *moved):
        if name not in numbers and not (name in shares and name not in moved):
            raise variations.unknown(name, used)
    numbers |= {name: _number(name, value) for name, value in given.items()}
    names = (name for name in chains.in_order(numbers, used) if name not in shares or numbers[name] != 1)
    return tuple((name, numbers[name]) for name in names)


def _is_variation(given: Any) -> bool:
    return isinstance(given, str) or (callable(given) and not isinstance(given, fh.Affine))


def _own_kernel(given: Any) -> Formula:
    if not hasattr(given, "py_func"):
        raise fh.FiddleheadError(f"a variation is a name, or a function under @fh.kernel; {given!r} is neither")
    # Only flam3's names are refused, since scripts had the others before we did.
    if variations.first_use(given.__name__) in variations.NAMES or given.__name__ in Map.__init__.__kwdefaults__:  # type: ignore[operator]
        raise fh.FiddleheadError(f"the name {given.__name__} is taken; give your variation another")
    kernel: Formula = given
    return kernel


def _number(name: str, value: Any, least: float = -LARGEST_NUMBER, most: float = LARGEST_NUMBER) -> float:
    try:
        number = fh.number(value)
    except fh.FiddleheadError as error:
        raise fh.FiddleheadError(f"{name}: {error}") from None
    if not least <= number <= most:
        limit = f"at least {least:g}" if number < least else f"at most {most:g}"
        raise fh.FiddleheadError(f"{name}={number:g} must be {limit}")
    return number + 0.0  # which turns −0 into 0


def _listed(name: str, value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        raise fh.FiddleheadError(f"{name} must be a list of numbers")
    return list(value)


def _row(name: str, value: Any) -> fh.Affine:
    numbers = [_number(name, each) for each in _listed(name, value)]
    if len(numbers) != len(IDENTITY):
        raise fh.FiddleheadError(f"{name} has {len(numbers)} numbers, and needs six: a b c d e f")
    return Coefficients(*numbers)


def _motion(given: Any) -> Motion:
    if not isinstance(given, Mapping):
        raise fh.FiddleheadError("motion is a list such as [{'wave': 'sin', 'frequency': 1, 'linear': 0.2}]")
    amplitudes = dict(given)
    wave, frequency = amplitudes.pop("wave", "sin"), _number("frequency", amplitudes.pop("frequency", 1))
    if str(wave) not in WAVES or not frequency.is_integer():
        raise fh.FiddleheadError(f"a motion needs a whole frequency, and one of the waves {', '.join(WAVES)}")
    read = ((name, _row(name, each) if name in ROWS else _number(name, each)) for name, each in amplitudes.items())
    return Motion(wave, int(frequency), tuple(sorted(read)))


def _stored(given: Any) -> Map:
    """From its JSON, or from a row of an IFS."""
    if isinstance(given, Mapping):
        return Map(**{str(name): value for name, value in given.items()})
    row = _listed("a map that is not a Map", given)
    return Map(affine=row[:-1], weight=row[-1]) if len(row) == len(IDENTITY) + 1 else Map(affine=row)


def _from_json(value: Any) -> Any:
    if not isinstance(value, str) or not value.lstrip().startswith(("[", "{")):
        return value
    try:
        return json.loads(value)
    except (ValueError, RecursionError) as error:
        raise fh.FiddleheadError(f"it is not JSON: {error}") from None


def _colored(value: Any) -> Any:
    """The maps, with those that name no colour spread over the palette."""
    given = value
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):  # the outer brackets may be left off
        given = _from_json(f"[{value}]")
        if len(given) == 1 and isinstance(given[0], list) and all(isinstance(each, list | dict) for each in given[0]):
            given = given[0]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise fh.FiddleheadError("give a list of maps, such as [Map('spherical'), Map(scale=0.5)]")
    listed = list(given)
    if not 1 <= len(listed) <= MOST_MAPS:
        raise fh.FiddleheadError(f"a flame needs from 1 map to the limit of {MOST_MAPS}, not {len(listed):,}")
    maps = []
    for index, each in enumerate(listed):
        try:
            map_ = each if isinstance(each, Map) else Map(each)
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(f"map {index + 1}: {error}") from None
        spread = index / (len(listed) - 1) if len(listed) > 1 else LONE_COLOR
        maps.append(map_ if map_.color is not None else map_.replace(color=spread))
    return maps


def _final(value: Any) -> Map:
    """A final map that names no colour leaves colours alone."""
    map_ = value if isinstance(value, Map) else Map(_from_json(value))
    return map_ if map_.color is not None else map_.replace(color=0, color_speed=0)


Maps = Annotated[tuple[Map, ...], _colored]
Final = Annotated[Map, _final]
