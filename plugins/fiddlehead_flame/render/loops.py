"""Each variation as a vectorised loop over a batch of points, compiled when a flame first names it.

The walk calls these loops by their addresses. So it is compiled once for all flames, a flame's numbers are only data,
and a new flame compiles just the variations that have not been used before.
"""

import threading
import types
import weakref
import zlib
from typing import Any

import numpy as np

import fiddlehead as fh
from fiddlehead_flame import variations
from fiddlehead_flame.render.native import WIDTH, floats_at, integers_at, own_address, tuple_like, widen_loops
from fiddlehead_flame.variations import Formula

MOST_WALKERS = 1024  # in a batch; with more, its rows would leave the processor's nearest caches
GROUP = WIDTH  # a loop runs on to a multiple of this, since a whole vector costs less than its last few points alone

# Where each row starts in a batch's workspace. Rows of a whole number of pages would compete for the same cache lines.
_ROW = MOST_WALKERS + 5 * GROUP
X, Y, SUM_X, SUM_Y, SEEDS, SHADES, WORKSPACE = range(0, 7 * _ROW, _ROW)

# A term's numbers are its weight, then its formula's arguments. The last is an integer that tells repeats apart.
TERM_LENGTH = 2 + variations.MOST_ARGUMENTS
NUMBER_BYTES = 8

# Each variation's copy of `_loop` has its own values for these.
FORMULA: Any = None
IS_RANDOM = False
BLANK_ARGUMENTS: tuple[float, ...] = ()
SALT = 0

_compiled: weakref.WeakKeyDictionary[Formula, int] = weakref.WeakKeyDictionary()
_compiling = threading.Lock()


def _loop(workspace: int, count: int, term: int) -> int:
    work, seeds = floats_at(workspace), integers_at(workspace)
    weight, arguments = floats_at(term)[0], tuple_like(BLANK_ARGUMENTS, floats_at(term + NUMBER_BYTES))
    salt = SALT ^ integers_at(term)[TERM_LENGTH - 1]
    for i in range(count):
        z = complex(work[X + i], work[Y + i])
        if IS_RANDOM:  # noqa: SIM108 - numba leaves out the branch that does not apply
            varied = FORMULA(z, seeds[SEEDS + i] ^ salt, *arguments)
        else:
            varied = FORMULA(z, *arguments)
        work[SUM_X + i] += weight * varied.real
        work[SUM_Y + i] += weight * varied.imag
    widen_loops()
    address: int = own_address()
    return address


def address_of(formula: Formula) -> int:
    """That of its loop, which adds weight × formula(z) to each point's sum."""
    with _compiling:
        if formula not in _compiled:
            loop, term = _loop_for(formula), np.zeros(TERM_LENGTH)
            try:
                _compiled[formula] = loop(0, 0, term.ctypes.data)
            except Exception as error:
                raise fh.FiddleheadError(f"the variation {formula.__name__} cannot be compiled: {error}") from error
            vars(formula)["_flame_loop"] = loop  # the code lives as long as its kernel does
        return _compiled[formula]


def salt_of(name: str) -> int:
    """So that two variations of one map draw different numbers."""
    return zlib.crc32(name.encode()) << 31


def _loop_for(formula: Formula) -> Any:
    name, signature = formula.__name__, variations.signature(formula)
    own = {
        "FORMULA": formula,
        "IS_RANDOM": signature.is_random,
        "BLANK_ARGUMENTS": (0.0,) * (len(signature.given) + len(signature.defaults)),
        "SALT": salt_of(name),
    }
    # A copy with globals of its own, since numba cannot keep a closure over a kernel on disk.
    loop = types.FunctionType(_loop.__code__, globals() | own)
    is_built_in = variations.BUILT_IN.get(name) is formula
    loop.__qualname__ = f"{name}_loop" if is_built_in else f"_loop_for.<locals>.{name}_loop"
    return fh.kernel(loop)


def __getattr__(name: str) -> Any:
    """A built-in variation's loop by its name, for the build that compiles them into the wheel."""
    if formula := variations.BUILT_IN.get(name.removesuffix("_loop") if name.endswith("_loop") else ""):
        return _loop_for(formula)
    raise AttributeError(name)
