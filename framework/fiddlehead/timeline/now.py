"""What "now" means: the cursor; or, inside a user's function, the time that the function is asked about."""

import contextlib
import contextvars
from collections.abc import Iterator
from typing import NamedTuple

from fiddlehead.errors import FiddleheadError


class _Call(NamedTuple):
    function: object
    time: float


_calls: contextvars.ContextVar[tuple[_Call, ...]] = contextvars.ContextVar("calls", default=())


@contextlib.contextmanager
def asking(function: object, time: float, origin: str) -> Iterator[None]:
    call, outer = _Call(function, time), _calls.get()
    if call in outer:
        raise FiddleheadError(f"{origin} needs its own result, at {time:g} s")
    token = _calls.set((*outer, call))
    try:
        yield
    finally:
        _calls.reset(token)


def now(cursor: float) -> float:
    calls = _calls.get()
    return calls[-1].time if calls else cursor
