"""What to give up, step by step, to bring a file under a size."""

import math
from typing import NamedTuple

from fiddlehead.export.exporter import QUALITIES, Quality

LEAST_FPS = 12
LEAST_SIDE = 16


class Attempt(NamedTuple):
    size: tuple[int, int]
    frames: int
    quality: Quality

    def cheaper(self, share: float, seconds: float) -> "Attempt | None":
        """The next thing to try when only this share of the bytes may be kept; None if nothing is left."""
        if QUALITIES.index(self.quality) > 1:
            return self._replace(quality="standard")
        frames = self.frames
        if share < 0.7:
            frames = min(frames, max(round(frames * share**0.5), math.ceil(LEAST_FPS * seconds)))
        scale = min(0.94, 0.97 * math.sqrt(share * self.frames / frames))
        if self.quality != "draft" and scale < 0.5:
            return self._replace(quality="draft")
        scale = max(scale, LEAST_SIDE / min(self.size))
        if scale < 1:
            width, height = (max(2, 2 * math.floor(side * scale / 2 + 1e-9)) for side in self.size)
            return Attempt((width, height), frames, self.quality)
        return None

    def losses(self, first: "Attempt", seconds: float) -> str:
        changes = [
            ("size", *("{}×{}".format(*attempt.size) for attempt in (first, self))),
            ("frame rate", *(f"{attempt.frames / seconds:.3g} fps" for attempt in (first, self))),
            ("quality", first.quality, self.quality),
        ]
        return ", ".join(f"{what} from {was} to {now}" for what, was, now in changes if was != now)
