"""Lays subtitles over a snapshot."""

import math
from collections.abc import Iterator, Sequence

from fiddlehead.canvas.viewport import SCREEN_HEIGHT
from fiddlehead.generator.generator import bounds_of
from fiddlehead.maths.geometry import Affine
from fiddlehead.params.parameterized import with_values
from fiddlehead.snapshot import Item, Snapshot
from fiddlehead.subtitles.track import Subtitle

# In the screen's units.
TEXT_SIZE = 0.85  # in a frame that is wider than it is high
MARGIN, GAP = 0.8, 0.15
MOST_HEIGHT = 0.45 * SCREEN_HEIGHT  # of those at one edge together; more words than fit are set smaller
MOST_WIDTH = 0.92  # of the frame's


def burnt_in(snapshot: Snapshot, subtitles: Sequence[Subtitle], aspect: float) -> Snapshot:
    if not subtitles:
        return snapshot
    items = [
        item
        for edge, way in [("bottom", -1), ("top", 1)]
        for item in _stacked([each for each in subtitles if each.edge == edge], way, aspect)
    ]
    return snapshot._replace(root=snapshot.root._replace(children=(*snapshot.root.children, *items)))


def _stacked(subtitles: Sequence[Subtitle], way: int, aspect: float) -> Iterator[Item]:
    """The earliest is nearest to the edge, so that it stays put when another comes."""
    size, room = TEXT_SIZE * math.sqrt(min(aspect, 1)), MOST_WIDTH * SCREEN_HEIGHT * aspect
    plates = [with_values(each.plate, {"size": size * each.plate.size, "room": room}) for each in subtitles]
    heights = [bounds_of(plate, plate.name).height + GAP for plate in plates]
    scale, reached = MOST_HEIGHT / max(sum(heights), MOST_HEIGHT), SCREEN_HEIGHT / 2 - MARGIN
    for plate, height in zip(plates, heights, strict=True):
        middle = way * (reached - scale * height / 2)
        yield Item(plate, Affine(scale, 0, 0, scale, 0, middle), pinned=True, label=plate.name)
        reached -= scale * height
