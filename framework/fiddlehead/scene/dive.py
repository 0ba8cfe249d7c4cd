"""A ready-made zoom, from the whole of a drawing down to one view of it."""

import functools
import math
from fractions import Fraction
from typing import NamedTuple

from fiddlehead.canvas.viewport import framing_height
from fiddlehead.generator.location import Location
from fiddlehead.maths.geometry import Box
from fiddlehead.scene.animated import Animated
from fiddlehead.timeline.easing import EASINGS
from fiddlehead.timeline.tween import Tween

DOUBLINGS_A_SECOND = 1.2
LEAST_SECONDS = 5
RAMP = 2.0  # seconds in which it gets up to speed, and in which it comes to rest
CENTERING = 4  # seconds in which the target comes to the middle of the frame, at the usual pace


class Dive(NamedTuple):
    start: Location
    end: Location

    @classmethod
    def from_whole(cls, whole: Box, aspect: float, end: Location) -> "Dive":
        return cls(Location(whole.center, framing_height(whole, whole.center, aspect), end.rotation), end)

    @property
    def _doublings(self) -> float:
        ratio = Fraction(self.start.height) / Fraction(self.end.height)
        return abs(math.log2(ratio.numerator) - math.log2(ratio.denominator))

    @property
    def usual_seconds(self) -> int:
        return max(LEAST_SECONDS, round(self._doublings / DOUBLINGS_A_SECOND + RAMP))

    def tweens(self, camera: Animated, seconds: float) -> list[Tween]:
        descent = functools.partial(_cruising, min(RAMP / seconds, 0.25))
        share = min(CENTERING / self.usual_seconds, 1)

        def centering(t: float) -> float:
            """What eases is the target's distance from the middle on the screen, where the zoom magnifies it."""
            return 1 - (1 - EASINGS["smooth"](t)) * math.pow(0.5, self._doublings * descent(t * share))

        is_down = self.end.height < self.start.height
        turn = (self.end.rotation - self.start.rotation + 180) % 360 - 180
        return [
            *([camera.to(rotation=self.start.rotation + turn).timed(seconds, "smooth")] if turn else []),
            camera.to(height=self.end.height).timed(seconds, descent),
            # On the way up, the centre keeps step with the height, which makes a pure zoom.
            camera.to(center=self.end.center).timed(*((share * seconds, centering) if is_down else (seconds, descent))),
        ]


def _cruising(ramp: float, t: float) -> float:
    """An easing at a constant rate, but for a share of the time at each end."""
    if t > 0.5:
        return 1 - _cruising(ramp, 1 - t)
    return (t * t / (2 * ramp) if t < ramp else t - ramp / 2) / (1 - ramp)
