"""A script's own parameters, which whatever runs the script can set."""

import contextlib
import contextvars
import traceback
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Literal

from fiddlehead import values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.identity.sources import SCRIPT_MODULE
from fiddlehead.palette.palette import Palette, name_of
from fiddlehead.params.parameter import Parameter, param

# By the type of the default. A default of 1 may be a count or a length, so 2 stays whole and 1.5 is let in.
_ANNOTATIONS: dict[type, Any] = {
    bool: bool,
    int: int | float,
    float: float,
    Fraction: float,
    complex: complex,
    str: str,
    Color: Color,
    Palette: Palette,
}


class ScriptOptions:
    """The values that one run of a script is given, and the options that it has declared so far."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = given
        self.declared: dict[str, Parameter] = {}

    @contextlib.contextmanager
    def in_force(self) -> Iterator[None]:
        token = _in_force.set(self)
        try:
            yield
        finally:
            _in_force.reset(token)

    def declare(self, parameter: Parameter) -> Any:
        """Note an option, and return its value."""
        default = parameter.default  # so that a bad one is found even when a value is given
        earlier = self.declared.setdefault(parameter.name, parameter)
        if vars(earlier) != vars(parameter):
            raise FiddleheadError(f"{parameter.name} is declared twice, in different ways; keep the first one's value")
        return parameter.read(self.given[parameter.name]) if parameter.name in self.given else default


_in_force: contextvars.ContextVar[ScriptOptions | None] = contextvars.ContextVar("options", default=None)


def option(
    name: str,
    default: Any,
    *,
    doc: str = "",
    gt: float | None = None,
    ge: float | None = None,
    lt: float | None = None,
    le: float | None = None,
    choices: Iterable[str | float] | None = None,
) -> Any:
    """Declare a script's own parameter, with its range (gt, ge, lt, le) or its `choices`, and return its value.

    `fiddlehead render film.py radius=2` sets it, and the preview has a control for it. Otherwise it is the default.
    The default gives the type: a number, a complex number, True or False, text, an `fh.Color`, an `fh.Palette`, or a
    list of one of those. Where the default is a whole number, whole numbers arrive as int and others as float.

    >>> fh.option("radius", 1, gt=0, doc="The size of the dot.")
    1
    """
    if not isinstance(name, str) or not name.isidentifier():
        raise FiddleheadError(f"{shown(name)} cannot be an option's name; use letters, digits and _, as for a variable")
    default = values.plain(default)
    annotation = _annotation(name, default) if choices is None else _one_of(name, default, choices)
    if isinstance(default, Palette) and name_of(default) and not default.shift:
        default = name_of(default)  # which says more in a listing than its colours do
    parameter = param(default, doc=doc, gt=gt, ge=ge, lt=lt, le=le).bound(name, annotation)
    options = _in_force.get()
    if options is None and _is_in_loaded_script():
        raise FiddleheadError(f"{name} is declared after the script has run; call fh.option at the script's top level")
    return (options or ScriptOptions({})).declare(parameter)


def _annotation(name: str, default: Any) -> Any:
    for kind, annotation in _ANNOTATIONS.items():
        if isinstance(default, kind):
            return annotation
    if isinstance(default, tuple | list) and default:
        return tuple[_annotation(name, default[0]), ...]  # type: ignore[misc]
    raise FiddleheadError(
        f"{name}: the default gives an option its type, and {shown(default)} gives none; "
        "use a number, True or False, text, an fh.Color, an fh.Palette, or a list with at least one of those"
    )


def _one_of(name: str, default: Any, choices: Iterable[str | float]) -> Any:
    listed = tuple(map(values.plain, choices)) if isinstance(choices, Iterable) and not isinstance(choices, str) else ()
    if not listed or not all(type(choice) in (str, int, float) for choice in (*listed, default)):
        raise FiddleheadError(f"{name}: choices must be a list of words or numbers, and the default one of them")
    return Literal[listed]


def _is_in_loaded_script() -> bool:
    """Whether a script's function is being called as frames are made, when a worker could only give the default."""
    return any(frame.f_globals.get("__name__") == SCRIPT_MODULE for frame, _ in traceback.walk_stack(None))
