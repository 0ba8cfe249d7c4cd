"""Says why a first picture takes so long. A program that has no terminal is left in silence."""

import functools
import sys
from typing import Any

from fiddlehead.identity import kept

MESSAGE = "compiling for this processor; the result is kept, so only the first use waits"

said = False
even_without_terminal = False


@functools.cache
def watch() -> None:
    """Listen to numba, which announces only what it did not find on disk."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, compiling: Any) -> None:
            if kept.SEPARATOR in compiling.data["dispatcher"].py_func.__qualname__:
                _say()

        def on_end(self, compiling: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def _say() -> None:
    import multiprocessing

    global said
    is_worker = multiprocessing.parent_process() is not None
    if not said and not is_worker and sys.stderr and (even_without_terminal or sys.stderr.isatty()):
        said = True
        print(MESSAGE, file=sys.stderr, flush=True)
