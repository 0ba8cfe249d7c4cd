"""Results kept from one frame for the next."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Cache:
    """Holds what the last few frames used, so that its size does not depend on a movie's length."""

    def __init__(self, frames: int = 1, capacity: int = 512 * 2**20) -> None:
        self._entries: dict[Hashable, tuple[Any, int]] = {}
        self._frames, self._capacity = frames, capacity
        self._now = self._bytes = 0

    def take(self, key: Hashable) -> Any:
        """Remove and return an entry, or None. Work that is interrupted then leaves nothing half done."""
        value, _ = self._entries.pop(key, (None, 0))
        self._bytes -= getattr(value, "nbytes", 0)
        return value

    def put(self, key: Hashable, value: Any) -> None:
        self._entries[key] = value, self._now
        self._bytes += getattr(value, "nbytes", 0)
        while self._bytes > self._capacity and len(self._entries) > 1:
            self.take(next(iter(self._entries)))

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        value: T = self.take(key) if key in self._entries else make()
        self.put(key, value)
        return value

    def end_frame(self) -> None:
        self._now += 1
        for key in [key for key, (_, used) in self._entries.items() if used < self._now - self._frames]:
            self.take(key)
