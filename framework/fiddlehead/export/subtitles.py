"""Writes subtitles as SRT and WebVTT."""

import html
import itertools
from collections.abc import Iterable, Sequence

from fiddlehead.export.exporter import Exporter, TimedText

_ON_TOP = r"{\an8}"  # SubStation's code, which players of SRT know


def _stamp(seconds: float, point: str) -> str:
    whole, milliseconds = divmod(round(1000 * seconds), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{point}{milliseconds:03}"


def _srt(subtitles: Iterable[TimedText]) -> str:
    return "".join(
        f"{number}\n{_stamp(start, ',')} --> {_stamp(end, ',')}\n{_ON_TOP * on_top}{text}\n\n"
        for number, (start, end, text, on_top) in enumerate(subtitles, 1)
    )


def vtt(subtitles: Iterable[TimedText]) -> str:
    return "WEBVTT\n\n" + "".join(
        f"{_stamp(start, '.')} --> {_stamp(end, '.')}{' line:0' * on_top}\n{html.escape(text, quote=False)}\n\n"
        for start, end, text, on_top in subtitles
    )


def one_at_a_time(subtitles: Sequence[TimedText]) -> list[TimedText]:
    """Those that overlap share one text for as long as they do. A track of an MP4 can hold no more."""
    waiting, shown, merged = sorted(subtitles, key=lambda each: each.start)[::-1], list[TimedText](), []
    for start, end in itertools.pairwise(sorted({round(time, 3) for each in subtitles for time in each[:2]})):
        while waiting and round(waiting[-1].start, 3) <= start:
            shown.append(waiting.pop())
        if shown := [each for each in shown if round(each.end, 3) > start]:
            merged.append(shown[0]._replace(start=start, end=end, text="\n".join(each.text for each in shown)))
    return merged


class Srt(Exporter):
    """The scene's subtitles, as SubRip text."""

    name, suffixes, kind, subtitles = "srt", (".srt",), "subtitles", True

    def finish(self) -> None:
        self.output.path.write_bytes(_srt(self.output.subtitles).encode(errors="replace"))


class Vtt(Exporter):
    """The scene's subtitles, as WebVTT."""

    name, suffixes, kind, subtitles = "vtt", (".vtt",), "subtitles", True

    def finish(self) -> None:
        self.output.path.write_bytes(vtt(self.output.subtitles).encode(errors="replace"))
