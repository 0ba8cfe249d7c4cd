"""The base class of everything that can be drawn."""

from __future__ import annotations

import dataclasses
import importlib
import inspect
import re
import sys
import typing
from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import TYPE_CHECKING, Any, ClassVar, Self, dataclass_transform

from fiddlehead.digest import hashable
from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.generator.parameter import REQUIRED, Parameter, param

if TYPE_CHECKING:
    from fiddlehead.canvas import Canvas
    from fiddlehead.geometry import Box

_SEED = param(0, doc="Chooses the random numbers.", ge=-(2**53), le=2**53, tween="switch").bound("seed", int)


@dataclass_transform(frozen_default=True)
class _Declared:
    """Tells editors and type checkers that a generator's annotations are its constructor's parameters."""


class Generator(_Declared):
    """Something to draw: typed parameters, `bounds` and `draw`. Instances are immutable.

    >>> class Disc(fh.Generator):
    ...     radius: float = fh.param(1, gt=0)
    ...     def bounds(self):
    ...         return fh.Box(0, 0, 0, 0).padded(self.radius)
    ...     def draw(self, canvas):
    ...         canvas.circle((0, 0), self.radius, fill="teal")
    >>> Disc().replace(radius=2)
    Disc(radius=2.0)
    """

    __fiddlehead_kind__ = "generators"

    name: ClassVar[str] = "generator"
    """The name on the command line. By default, the class's name in lower case."""
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    """Named sets of values, for a class that has a `preset` parameter."""
    _parameters: ClassVar[dict[str, Parameter]] = {"seed": _SEED}

    if TYPE_CHECKING:
        _: KW_ONLY
        seed: int = 0

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        own = vars(cls)
        if "name" not in own:
            cls.name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "-", cls.__name__).lower()
        found: dict[str, Parameter] = {}
        for base in reversed(cls.__mro__[1:]):
            found.update(getattr(base, "_parameters", {}))
        annotations, positional = _annotations(cls)
        for name in dict.fromkeys([*found, *annotations]):
            declared = own.get(name, REQUIRED)
            if not isinstance(declared, Parameter):
                inherited = found.get(name, Parameter())
                declared = inherited if name not in own else dataclasses.replace(inherited, declared=declared)
            found[name] = declared.bound(name, annotations[name] if name in annotations else found[name].annotation)
        for name, value in own.items():
            if (isinstance(value, Parameter) and name not in found) or (name in found and hasattr(Generator, name)):
                problem = "is a name that Generator uses" if name in found else "needs a type, as in 'size: float = …'"
                raise FiddleheadError(f"{cls.name}: the parameter {name!r} {problem}")
        if cls.presets and "preset" in found:
            found["preset"] = dataclasses.replace(found["preset"], choices=tuple(cls.presets))
        for name in list(annotations)[positional:]:
            found[name] = dataclasses.replace(found[name], keyword_only=True)
        cls._parameters = dict(sorted(found.items(), key=lambda item: (item[0] == "seed", item[1].keyword_only)))

    def __init__(self, *args: Any, **values: Any) -> None:
        names = [name for name, p in self._parameters.items() if not p.keyword_only and name != "seed"]
        if len(args) > len(names) or values.keys() & names[: len(args)]:
            raise FiddleheadError(f"{self.name}: too many values without names; their order is {', '.join(names)}")
        given = self._read(dict(zip(names, args, strict=False)) | values)
        try:
            state = {name: given[name] if name in given else p.default for name, p in self._parameters.items()}
        except FiddleheadError as error:
            raise FiddleheadError(f"{self.name}: {error}") from None
        vars(self).update(state)
        self._check()

    def bounds(self) -> Box:
        """A box that holds the drawing, in the generator's own coordinates."""
        raise FiddleheadError(f"{type(self).__name__} needs a bounds() method")

    def draw(self, canvas: Canvas) -> None:
        """Draw. The result must depend on the parameters and the canvas alone."""
        raise FiddleheadError(f"{type(self).__name__} needs a draw() method")

    def check(self) -> None:
        """Optional: raise FiddleheadError if the parameters, each good alone, do not go together.

        Values that a user gives are checked. Those part of the way through a tween are not.
        """

    def grown(self, fraction: float) -> Self:
        """Optional: this generator part of the way (0 to 1) through its iterations, for `grow()`."""
        raise FiddleheadError(f"{self.name} cannot grow: it has no grown() method")

    def morphed(self, other: Generator, fraction: float) -> Generator | None:
        """What `morph` shows part of the way to the other generator; None asks for a cross-fade.

        By default, the parameters of two generators of one class are tweened, if they all can be.
        """
        if type(other) is not type(self):
            return None
        between = {
            name: parameter.mix(getattr(self, name), getattr(other, name), fraction)
            for name, parameter in self._parameters.items()
            if name != "preset"
        }
        return None if any(value is NotImplemented for value in between.values()) else self._with(between)

    def replace(self, *, check: bool = True, **values: Any) -> Self:
        """A copy with other values. `check=False` skips `check()`, as `grown` and `morphed` should."""
        changed = self._with(self._read(values))
        if check:
            changed._check()
        return changed

    @classmethod
    def _read(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values, validated one by one, after those of the preset that they name."""
        try:
            for name in values.keys() - cls._parameters.keys():
                raise unknown("parameter", name, cls._parameters)
            preset = values.get("preset") if cls.presets else None
            if preset is not None:
                key = re.sub(r"[ _]", "-", str(preset).strip().lower())
                key = preset if isinstance(preset, str) and preset in cls.presets else key
                if key not in cls.presets:
                    raise unknown("preset", preset, cls.presets)
                # What any preset sets, each must set, or a change of preset would keep part of the last.
                usual = {name: cls._parameters[name].declared for each in cls.presets.values() for name in each}
                values = {**usual, **cls.presets[key], **values, "preset": key}
            return {name: cls._parameters[name].read(value) for name, value in values.items()}
        except FiddleheadError as error:
            raise FiddleheadError(f"{cls.name}: {error}") from None

    def _check(self) -> None:
        try:
            self.check()
        except (FiddleheadError, ValueError) as error:
            raise FiddleheadError(f"{self.name}: {error}") from None

    def _with(self, values: Mapping[str, Any]) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(self.__getstate__(), **values)
        return copy

    def _changes(self) -> dict[str, Any]:
        """The values that must be given to make this generator."""
        preset = getattr(self, "preset", None)
        usual = self._read({"preset": preset}) if preset in self.presets else {}
        usual.pop("preset", None)
        return {
            name: getattr(self, name)
            for name, parameter in self._parameters.items()
            if parameter.declared is REQUIRED
            or hashable(getattr(self, name)) != hashable(usual[name] if name in usual else parameter.default)
        }

    def __getstate__(self) -> dict[str, Any]:
        return {name: vars(self)[name] for name in self._parameters}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise FiddleheadError(f"{self.name} is immutable; use replace({name}=…), or node.to({name}=…) to animate")

    def __eq__(self, other: object) -> bool:
        return self is other or (type(other) is type(self) and self._identity()[1] == other._identity()[1])

    def __hash__(self) -> int:
        return self._identity()[0]

    def _identity(self) -> tuple[int, Any]:
        if "_key" not in vars(self):
            key = hashable(tuple(self.__getstate__().values()))
            vars(self)["_key"] = hash(key), key
        identity: tuple[int, Any] = vars(self)["_key"]
        return identity

    def __repr__(self) -> str:
        given = (
            f"{name}={shown(value) if len(repr(value)) > 200 else repr(value)}"
            for name, value in self._changes().items()
        )
        return f"{type(self).__name__}({', '.join(given)})"

    def _repr_png_(self) -> bytes:
        # Showing a picture takes a whole scene, which lives on a higher floor.
        png: bytes = importlib.import_module("fiddlehead.notebook").picture(self)
        return png


def _annotations(cls: type) -> tuple[dict[str, Any], int]:
    """The class's own annotations that declare parameters, and how many come before `_: KW_ONLY`."""
    scope = {"fh": sys.modules["fiddlehead"], **getattr(sys.modules.get(cls.__module__), "__dict__", {})}
    try:
        hints: dict[str, Any] = inspect.get_annotations(cls, globals=scope, eval_str=True)
    except NameError as error:
        raise FiddleheadError(f"{cls.__name__}: a parameter's type must be imported first: {error}") from None
    declared: dict[str, Any] = {}
    positional = len(hints)
    for name, hint in hints.items():
        if hint is KW_ONLY:
            positional = len(declared)
        elif name[0] != "_" and name not in ("name", "presets") and typing.get_origin(hint) is not ClassVar:
            declared[name] = hint
    return declared, positional


def grows(generator: Generator | type[Generator]) -> bool:
    return (generator if isinstance(generator, type) else type(generator)).grown is not Generator.grown
