"""A film's chapters and subtitles, on the clock of the frames that are written."""

import itertools

from fiddlehead.evaluate import contents
from fiddlehead.export.exporter import TimedText
from fiddlehead.export.options import Plan


def chapters(plan: Plan) -> tuple[TimedText, ...]:
    found = contents.chapters(plan.film)
    spans = itertools.pairwise([*(chapter.start for chapter in found), plan.film.duration])
    return _within(plan, [TimedText(*span, chapter.title) for span, chapter in zip(spans, found, strict=True)])


def subtitles(plan: Plan) -> tuple[TimedText, ...]:
    """Those that the file is to hold as text, wrapped as they would be burnt in."""
    if not plan.writes_subtitles:
        return ()
    found = contents.subtitles(plan.film)
    return _within(plan, [TimedText(start, end, plate.lines, edge == "top") for start, end, plate, edge in found])


def _within(plan: Plan, texts: list[TimedText]) -> tuple[TimedText, ...]:
    offset, length = plan.time(plan.numbers[0]), float(len(plan.numbers) / plan.film.fps)
    cut = (each._replace(start=max(each.start - offset, 0), end=min(each.end - offset, length)) for each in texts)
    return tuple(each for each in cut if round(1000 * each.start) < round(1000 * each.end))
