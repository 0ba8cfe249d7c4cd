"""Puts what `Scene.say` and `Scene.subtitles` were given on the scene's track."""

import os
from typing import Any, NamedTuple

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, notice, printable, shown
from fiddlehead.graph.scene_graph import SceneGraph
from fiddlehead.identity import inputs
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import with_values
from fiddlehead.subtitles import reading
from fiddlehead.subtitles.plate import Plate
from fiddlehead.subtitles.track import Edge, Subtitle, reading_time

_EDGE = param().bound("pin", Edge)
_SHIFT = param(ge=-1e6, le=1e6).bound("at", float)
_ENCODING = param().bound("encoding", str | None)


class Style(NamedTuple):
    size: Any
    fill: Any
    font: Any


def say(graph: SceneGraph, text: Any, duration: Any, at: Any, pin: Any, style: Style) -> None:
    if not isinstance(text, str) or not text.strip():
        raise FiddleheadError(f"say needs some words, not {shown(text)}")
    text = "\n".join(filter(None, (line.strip() for line in text.splitlines())))
    start = graph.timeline.cursor if at is None else values.seconds("at", at)
    if not (seconds := reading_time(text) if duration is None else values.seconds("duration", duration)):
        raise FiddleheadError("say: duration=0 must be above 0")
    with inputs.watching(graph.timeline.files):
        plate = Plate(text, **style._asdict())
    plate.bounds()  # so that a missing glyph is reported at the user's line
    graph.subtitles.say(Subtitle(start, start + seconds, plate, _EDGE.read(pin)), yields=duration is None)


def read(graph: SceneGraph, source: str | os.PathLike[str], at: Any, encoding: Any, style: Style) -> None:
    shift = _SHIFT.read(at)
    with inputs.watching(graph.timeline.files):
        blank, cues = Plate(**style._asdict()), reading.read(source, _ENCODING.read(encoding))
    if not cues:
        notice(f"{printable(os.fspath(source))} has times, but no words to show at them")
    graph.subtitles.extend(
        Subtitle(start + shift, end + shift, with_values(blank, {"text": text}), edge)
        for start, end, text, edge in cues
    )
