"""The contract for writing pictures and movies."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self

from fiddlehead.color import Color
from fiddlehead.generator.generator import Generator
from fiddlehead.generator.location import Location
from fiddlehead.kernels import Array
from fiddlehead.values.paper import INCH

if TYPE_CHECKING:
    import cairo

Quality = Literal["draft", "standard", "high", "best"]
Pens = int | tuple[Color, ...]  # the most that there may be, or their colours
QUALITIES: tuple[Quality, ...] = ("draft", "standard", "high", "best")


class TimedText(NamedTuple):
    """In seconds from the first frame."""

    start: float
    end: float
    text: str
    on_top: bool = False  # a subtitle that is not at the bottom


@dataclasses.dataclass(frozen=True)
class Output:
    """What an exporter is to write."""

    path: Path  # a temporary name, with the right suffix; the file gets its own name once it is complete
    size: tuple[int, int]
    fps: Fraction
    frames: int
    transparent: bool
    quality: Quality
    audio: Path | None = None
    start: float = 0.0  # the time of the first frame, which is where the audio is to begin
    recipe: str | None = None
    page: tuple[float, float] | None = None  # the width and height on paper, in millimetres
    pens: Pens | None = None
    locations: tuple[Location, ...] = ()  # for each generator that `write_data` takes, if the format has them
    chapters: tuple[TimedText, ...] = ()
    subtitles: tuple[TimedText, ...] = ()  # those that the file is to hold as text

    @property
    def dpi(self) -> float | None:
        """Rounded, since a page's side is no whole number of pixels. A size budget may have lowered it."""
        if self.page is None:
            return None
        exact = max(self.size) / max(self.page) * INCH
        return round(exact) if abs(round(exact) - exact) <= exact / max(self.size) else exact


class Exporter:
    """Writes one file. It is entered, given each frame in order, and always exited.

    `self.output` has `path`, `size`, `fps`, `frames`, `transparent`, `quality`, `audio`, `start`,
    `recipe`, `page`, `dpi`, `locations`, `chapters` and `subtitles`. Each of the last two has a `start`, an `end`
    and a `text`.

    >>> class Raw(fh.Exporter):
    ...     name, suffixes = "raw", (".rgba",)
    ...     def write(self, frame):
    ...         with open(self.output.path, "ab") as file:
    ...             file.write(frame.tobytes())
    """

    __fiddlehead_kind__ = "exporters"

    name: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]]
    """In lower case, with the dot."""
    kind: ClassVar[Literal["movie", "still", "vector", "data", "subtitles"]] = "movie"
    """A movie gets every frame and a still gets one. The next two get `write_vector` or `write_data` instead, and a
    file of subtitles gets nothing before `finish`."""
    alpha: ClassVar[bool] = False
    """Whether the format can be transparent."""
    audio: ClassVar[bool] = False
    """Whether the format can carry sound."""
    subtitles: ClassVar[bool] = False
    """Whether the format can hold `output.subtitles` as text."""
    pens: ClassVar[bool] = False
    """Whether the format can be made for a plotter, with `output.pens`."""
    locations: ClassVar[bool] = False
    """Whether a format of data stores views. Then `output.locations` has an `fh.Location` for each generator:
    the frame in its own coordinates, and the background."""
    max_fps: ClassVar[int | None] = None

    def __init__(self, output: Output) -> None:
        self.output = output

    def __enter__(self) -> Self:
        """Get ready. Whatever is missing should be reported here, before a frame is drawn."""
        return self

    def write(self, frame: Array) -> None:
        """Take a (height, width, 4) uint8 array of RGBA with straight alpha, which must not be changed."""
        raise NotImplementedError

    def write_vector(self, draw: Callable[[cairo.Context[Any]], list[tuple[str, float, float, float]]]) -> None:
        """Call `draw` with a context in pixels. It returns each text that it drew, as (text, x, y, size)."""
        raise NotImplementedError

    def write_data(self, generators: list[Generator]) -> None:
        """Take the generators that a still would show, for a format that stores them rather than their picture."""
        raise NotImplementedError

    def finish(self) -> None:
        """Complete the file, after the last frame. It is not called if anything failed."""

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """Let go of processes and files, whether or not all went well."""
