"""The stretch of a film in which one of its scenes is heard."""

from typing import NamedTuple

import numpy as np

from fiddlehead.kernels import Array

SHORTEST_FADE = 0.004  # seconds; a sound that a cut stops at once would click


class Window(NamedTuple):
    """The times are in seconds."""

    start: float
    end: float
    fade_in: float = 0.0
    fade_out: float = 0.0

    def later(self, seconds: float) -> "Window":
        return self._replace(start=self.start + seconds, end=self.end + seconds)

    def gain(self, times: Array) -> Array:
        """Quarter sines, so that one scene's sounds give way to another's with no dip in power."""
        rising = (times - self.start) / self.fade_in if self.fade_in else times >= self.start
        falling = (self.end - times) / max(self.fade_out, SHORTEST_FADE)
        shares: Array = np.clip([rising, falling], 0, 1)
        return np.asarray(np.sin(np.pi / 2 * shares).prod(0))
