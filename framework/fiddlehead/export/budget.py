"""What to give up, step by step, to bring a file under a size."""

import math
from typing import NamedTuple

from fiddlehead.export.exporter import QUALITIES, Quality

LEAST_FPS = 12
LEAST_SIDE = 16

# A file is taken to grow in proportion to its pixels and its frames. Each attempt is a whole render, so these aim low.
AIM = 0.97  # times the scale that should just fit
LARGEST_SCALE = 0.94  # so that a near miss is not followed by another
DROP_FRAMES_BELOW = 0.7  # of the bytes; a smaller cut is made by size alone
DRAFT_BELOW = 0.5  # before sides shrink to less than this, the quality is lowered to draft

GIVEN_FOR_SHAPE = 0.1  # of each side, at most, to reach whole pixels in truer proportions
UNSEEN_DISTORTION = 0.001


class Attempt(NamedTuple):
    """The settings of one try at writing the file."""

    size: tuple[int, int]
    frames: int
    quality: Quality

    def cheaper(self, share: float, seconds: float, shape: tuple[int, int]) -> "Attempt | None":
        """The next thing to try when only this share of the bytes may be kept; None if nothing is left.

        `shape` is the size first asked for, whose proportions are kept.
        """
        if QUALITIES.index(self.quality) > QUALITIES.index("standard"):
            return self._replace(quality="standard")
        frames = self._fewer_frames(share, seconds)
        share_of_pixels = share * self.frames / frames
        scale = min(LARGEST_SCALE, AIM * math.sqrt(share_of_pixels))
        if self.quality != "draft" and scale < DRAFT_BELOW:
            return self._replace(quality="draft")
        scale = max(scale, LEAST_SIDE / min(self.size))
        if scale >= 1:
            return None
        return Attempt(_size_like(shape, min(self.size) * scale), frames, self.quality)

    def _fewer_frames(self, share: float, seconds: float) -> int:
        """A deep cut is split evenly between the number of frames and their pixels, down to LEAST_FPS."""
        if share >= DROP_FRAMES_BELOW:
            return self.frames
        fewest = math.ceil(LEAST_FPS * seconds)
        return min(self.frames, max(round(self.frames * share**0.5), fewest))

    def losses(self, first: "Attempt", seconds: float) -> str:
        """What has been given up since the first attempt, in words."""
        before, after = _described(first, seconds), _described(self, seconds)
        changed = [what for what in before if before[what] != after[what]]
        return ", ".join(f"{what} from {before[what]} to {after[what]}" for what in changed)


def _size_like(shape: tuple[int, int], most: float) -> tuple[int, int]:
    """A size of that shape whose short side is `most` or a little less. Sides are even, which video formats need."""
    ratio = max(shape) / min(shape)

    def long_side(short: int) -> int:
        return 2 * round(short * ratio / 2)

    def distortion(short: int) -> float:
        return max(UNSEEN_DISTORTION, abs(long_side(short) / (short * ratio) - 1))

    largest = max(LEAST_SIDE, 2 * math.floor(most / 2))
    smallest = max(LEAST_SIDE, math.floor(largest * (1 - GIVEN_FOR_SHAPE)))
    short = min(range(largest, smallest - 1, -2), key=distortion)  # the largest of those that are as good
    width, height = shape
    return (long_side(short), short) if width >= height else (short, long_side(short))


def _described(attempt: Attempt, seconds: float) -> dict[str, str]:
    width, height = attempt.size
    return {
        "size": f"{width}×{height}",
        "frame rate": f"{attempt.frames / seconds:.3g} fps",
        "quality": attempt.quality,
    }
