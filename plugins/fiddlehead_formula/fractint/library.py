"""Fractint's functions, where they are not the usual ones too."""

from fiddlehead_formula import functions
from fiddlehead_formula.functions import ANALYTIC, Function
from fiddlehead_formula.operations import Op
from fiddlehead_formula.values import Value

CHOSEN = ("fn1", "fn2", "fn3", "fn4")
USUAL_CHOICES = ("sin", "sqr", "sinh", "cosh")


def _acosh(z: Value) -> Value:
    return _log(z + functions.sqrt(z * z - 1))


def _log(z: Value) -> Value:
    return functions.is_not_0(z).where(functions.log(z), 0)


def _trunc(z: Value) -> Value:
    x, y = functions.real(z), functions.imag(z)
    signs = x.then(Op.LESS, 0).where(-1, 1) + y.then(Op.LESS, 0).where(-1j, 1j)
    return functions.floor(functions.fold(z)).then(Op.SCALE_PARTS, signs)


_USUAL = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt", "asin", "asinh", "atan", "atanh")
_COMMON: dict[str, Function] = {name: ANALYTIC[name] for name in _USUAL} | {
    "cotan": ANALYTIC["cot"],
    "cotanh": ANALYTIC["coth"],
    "log": _log,
    "sqr": lambda z: z * z,
    "conj": functions.conj,
    "abs": functions.fold,
    "cabs": functions.modulus,
    "flip": functions.flip,
    "cosxx": lambda z: functions.conj(functions.cos(z)),
    "acosh": _acosh,
    "acos": lambda z: _acosh(z) * -1j,
    "floor": functions.floor,
    "ceil": functions.ceil,
    "trunc": _trunc,
    "round": lambda z: functions.floor(z + (0.5 + 0.5j)),
}
NAMED = _COMMON | {"real": functions.real, "imag": functions.imag}
CHOICES = _COMMON | {
    "ident": lambda z: z,
    "recip": lambda z: 1 / z,
    "zero": lambda z: z.graph.value(0),
    "one": lambda z: z.graph.value(1),
}
CALLABLE = frozenset({*NAMED, *CHOSEN, "srand"})
