"""The constants that a typed formula may name. Each is a parameter, so it has a control, tweens and keyframes."""

from dataclasses import KW_ONLY

import fiddlehead as fh
from fiddlehead_formula import notation
from fiddlehead_formula.parsing import Step

NAMES = ("a", "b", "k", "p", "q")


class WithConstants(fh.Generator):
    _: KW_ONLY
    a: fh.Lenient[complex | None] = fh.param(None, doc="A constant for the formula.")
    b: fh.Lenient[complex | None] = fh.param(None, doc="Another.")
    k: fh.Lenient[complex | None] = fh.param(None, doc="Another.")
    p: fh.Lenient[complex | None] = fh.param(None, doc="Another.")
    q: fh.Lenient[complex | None] = fh.param(None, doc="Another.")


def constants_in(steps: tuple[Step, ...], generator: WithConstants) -> tuple[tuple[str, complex], ...]:
    used = sorted(notation.names_in(steps) & set(NAMES))
    for name in used:
        if getattr(generator, name) is None:
            raise fh.FiddleheadError(f"the formula uses {name}, which has no value; give one, such as {name}=0.5")
    return tuple((name, complex(getattr(generator, name).real, getattr(generator, name).imag)) for name in used)
