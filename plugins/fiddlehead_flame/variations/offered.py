"""The variations that other plugins offer."""

from typing import Any, ClassVar

import fiddlehead as fh
from fiddlehead_flame.variations.signatures import Formula, signature


class Variation(fh.Choice):
    """A variation from a plugin. Offer the subclass in `fiddlehead_choices`, and maps, files and recipes take its name.

    The name is the class's, in lower case with underscores. Its parameters are the kernel's arguments with defaults.

    >>> @fh.inline_kernel
    ... def ring_waves(z, count=6.0):
    ...     return z * (1 + 0.1 * fh.elementary.sin(count * abs(z)))
    >>> class RingWaves(Variation):
    ...     kernel = ring_waves
    >>> RingWaves.name
    'ring_waves'
    """

    kernel: ClassVar[Formula]
    """A function under `@fh.inline_kernel`, from a complex point to a complex point."""
    is_blur: ClassVar[bool] = False
    """Set it if the kernel ignores the point. The `pre_` and `post_` forms then add to the point, not replace it."""

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.name = cls.name.replace("-", "_")
        if not (cls.name.isascii() and cls.name.isidentifier()) or "__" in cls.name:
            raise fh.FiddleheadError(
                f"{cls.name!r} cannot name a variation; use letters, digits and single underscores"
            )
        if not hasattr(getattr(cls, "kernel", None), "py_func"):
            raise fh.FiddleheadError(f"{cls.__name__} needs kernel = a function under @fh.inline_kernel")
        signature(cls.kernel)  # so that a bad one breaks its own plugin, and not every look at the others


def offered() -> dict[str, type[Variation]]:
    """This imports other plugins, so ask only for a name that is not ours. One that two plugins claim is neither's."""
    return {name: each for name, each in fh.choices(Variation).items() if name == each.name}


def why_missing(name: str) -> str:
    if rivals := [claim for claim, each in fh.choices(Variation).items() if each.name == name]:
        return f"It is claimed as {' and '.join(rivals)}; switch one plugin off with FIDDLEHEAD_DISABLE"
    return "If it is a plugin's, that plugin is missing or broken (see `fiddlehead list`)"
