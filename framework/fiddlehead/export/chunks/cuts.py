"""Where a video is cut into chunks. That depends only on the scene, so an edit leaves the other cuts in place.

Short chunks make an edit cheap, and spread over many workers. But each starts with a keyframe, which may take more
bytes than hundreds of frames of a picture that stands still. So chunks are short only where the picture moves.
"""

import bisect
import itertools
from collections.abc import Iterator
from typing import NamedTuple

from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.evaluate import contents
from fiddlehead.export.options import Plan
from fiddlehead.export.video.video import Video
from fiddlehead.generator.generator import Generator, bounds_of
from fiddlehead.identity.digest import hashable
from fiddlehead.palette import Palette
from fiddlehead.palette.gradient import Gradient
from fiddlehead.render.context import RenderContext
from fiddlehead.snapshot import Item

USUAL_FPS = 30
MOST_LENGTHENING = 2  # of the shortest chunk, at higher rates, where each frame adds less
FEWEST_FRAMES = 3  # of a chunk; x264 gives fewer other decoding times, which cannot be joined to the rest
SPANS = 3  # of a piece, whose ends are compared
MOVING_SHARE = 0.6  # of the spans, and in each of them of the area that is drawn
ROUNDING = 1e-9  # seconds
# A change of colour or tone costs an encoder almost as little as no change.
_PAINTS = (Color, Gradient, Palette)
_TONES = frozenset({"exposure", "brightness", "contrast", "gamma", "vibrancy"})


class _Figure(NamedTuple):
    """What a generator draws where, colours aside."""

    kind: type
    values: object
    place: object


def chunks_of(plan: Plan, kind: type[Video]) -> list[range]:
    """Each part of a joined scene starts a chunk, so that a change in one part's length leaves the others' alone."""
    lengthening = min(max(float(plan.film.fps) / USUAL_FPS, 1), MOST_LENGTHENING)
    starts, stops = (_frames_at(plan, times) for times in (contents.starts(plan.film), contents.stops(plan.film)))
    chunks = []
    for start, end in itertools.pairwise(_spaced(plan.numbers, starts, FEWEST_FRAMES)):
        own_stops = stops[bisect.bisect(stops, start) : bisect.bisect(stops, end)]
        for piece in _pieces(range(start, end), own_stops, round(kind.shortest_chunk * lengthening)):
            if piece.stop == end or piece.stop - start >= kind.keyframe_interval or _moves(plan, piece):
                chunks.append(range(start, piece.stop))
                start = piece.stop
    return chunks


def _frames_at(plan: Plan, times: list[float]) -> list[int]:
    return [plan.numbers.start + bisect.bisect_left(plan.numbers, time - ROUNDING, key=plan.time) for time in times]


def _spaced(numbers: range, wanted: list[int], shortest: int) -> list[int]:
    """The two ends, and between them those of the wanted cuts that leave no piece too short."""
    kept = [numbers.start]
    for number in wanted:
        if kept[-1] + shortest <= number <= numbers.stop - shortest:
            kept.append(number)
    return [*kept, numbers.stop]


def _pieces(numbers: range, stops: list[int], shortest: int) -> Iterator[range]:
    """From that length to twice it. They end where a `play` does if they can, since an edit's effect often does."""
    for start, stop in itertools.pairwise(_spaced(numbers, stops, shortest)):
        cuts = [start, *range(start + shortest, stop - shortest + 1, shortest), stop]
        yield from itertools.starmap(range, itertools.pairwise(cuts))


def _moves(plan: Plan, piece: range) -> bool:
    try:
        samples = [_areas(plan, piece[(len(piece) - 1) * span // SPANS]) for span in range(SPANS + 1)]
    except FiddleheadError:  # it is reported when its frame's turn comes
        return False
    moving_spans = 0
    for before, after in itertools.pairwise(samples):
        moved = sum(area for figure, area in after.items() if figure not in before)
        moving_spans += moved > MOVING_SHARE * sum(after.values())
    return moving_spans > MOVING_SHARE * SPANS


def _areas(plan: Plan, number: int) -> dict[_Figure, int]:
    """The pixels within the bounds of each figure that is in sight."""
    snapshot = plan.film.request(plan.time(number), draft=True).snapshots[0]
    return dict(_figures(snapshot.root, RenderContext(snapshot.viewpoint, plan.film.size, draft=True)))


def _figures(item: Item, context: RenderContext) -> Iterator[tuple[_Figure, int]]:
    if not item.opacity or not item.matrix.scale:
        return
    if item.generator is not None:
        view = context.viewport(item)
        if region := context.wanted if view.further else view.region(bounds_of(item.generator, item.label)):
            yield _Figure(type(item.generator), _shaping_values(item.generator), view), region.width * region.height
    elif inside := context.inside(item):
        for child in item.children[:1] if item.trailing else item.children:
            yield from _figures(child, inside)


def _shaping_values(generator: Generator) -> object:
    values = generator.__getstate__().items()
    return hashable([value for name, value in values if name not in _TONES and not isinstance(value, _PAINTS)])
