"""Notes which of the user's files a generator reads while it draws, so that editing one is noticed."""

import contextlib
import functools
import importlib.util
import os
import sys
from collections.abc import Iterator
from typing import Any

from fiddlehead.errors import in_library

_listeners: list[set[str]] = []
files_read: set[str] = set()  # by any drawing in this process: a generator may keep what it read for later


def _on_event(event: str, args: tuple[Any, ...]) -> None:
    if _listeners and event == "open" and not isinstance(args[0], int) and not args[2] & os.O_WRONLY:
        path = os.path.abspath(os.fsdecode(args[0]))  # noqa: PTH100 - links are left as the user named them
        if path.endswith(".pyc"):
            with contextlib.suppress(ValueError):
                path = importlib.util.source_from_cache(path)
        system = path.startswith(("/proc/", "/sys/", "/dev/")) or ".nbi" in path or ".nbc" in path
        if not system and not args[2] & os.O_CREAT and not in_library(path):
            for files in _listeners:
                files.add(path)


@functools.cache
def _listen() -> None:
    sys.addaudithook(_on_event)


@contextlib.contextmanager
def watching(files: set[str] = files_read) -> Iterator[None]:
    _listen()
    _listeners.append(files)
    try:
        yield
    finally:
        del _listeners[next(i for i, each in enumerate(_listeners) if each is files)]
