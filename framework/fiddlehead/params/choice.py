"""Values of a parameter that other plugins can add to."""

from typing import Any, Self, TypeVar

from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.params import offered
from fiddlehead.params.parameterized import Parameterized, mixed
from fiddlehead.plugin.registry import Offer, by_name, choose, registry


class Choice(Parameterized):
    """Subclass it for a parameter's type, and any plugin can add values. It has parameters as a generator has.

    The parameter takes an instance. If a plugin offers the subclass in `fiddlehead_choices`, it also takes text such
    as "barbed" or "barbed(barbs=3)".

    >>> class Tip(fh.Choice): ...
    >>> class Barbed(Tip):
    ...     barbs: int = fh.param(2)
    >>> class Spear(fh.Generator):
    ...     tip: Tip = fh.param(Barbed())
    >>> Spear(tip=Barbed(3)).tip.barbs
    3
    """

    __fiddlehead_kind__ = "choices"

    @classmethod
    def __fiddlehead_names__(cls) -> list[str]:
        return [name for name, offer in registry().names("choices").items() if issubclass(offer.value, cls)]

    @classmethod
    def __fiddlehead_read__(cls, given: Any) -> Any:
        def find(name: str) -> Any:
            """Among this type's subclasses alone, so that another type may have the same names."""
            if matches := [offer for offer in _offers_of(cls) if name in (offer.name, offer.qualified)]:
                return choose(matches, f"the {cls.name} {name!r}", "name one of")
            raise unknown(cls.name, name, cls.__fiddlehead_names__())

        if (made := offered.read("choice", given, find)) is None:
            hint = "add () to make one" if isinstance(given, type) else "give an instance or a name"
            raise FiddleheadError(f"{shown(given)} is no {cls.name}; {hint}")
        return made

    def mix(self, other: Self, fraction: float) -> Any:
        """Part of the way to another of its class, for a tween."""
        return mixed(self, other, fraction) or NotImplemented

    def to_json(self) -> dict[str, Any]:
        """What a recipe stores."""
        return offered.stored("choice", self)


C = TypeVar("C", bound=Choice)


def choices(kind: type[C]) -> dict[str, type[C]]:
    """The subclasses of a `Choice` that plugins offer, by name. A name that two of them claim is "plugin:name".

    It imports every plugin that offers choices.

    >>> "wipe" in fh.choices(fh.Transition)
    True
    """
    return {name: offer.value for name, offer in by_name(_offers_of(kind)).items()}


def _offers_of(kind: type[Choice]) -> list[Offer]:
    return [offer for offer in registry().offers("choices") if issubclass(offer.value, kind)]
