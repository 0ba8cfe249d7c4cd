"""Makes one movie of its chunks, its sound, its subtitles and its tags, without encoding the first two again."""

import itertools
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from fiddlehead.errors import RenderError
from fiddlehead.export.exporter import Output
from fiddlehead.export.subtitles import one_at_a_time, vtt
from fiddlehead.export.video.video import Video
from fiddlehead.media.ffmpeg import QUIET, ending, executable, url
from fiddlehead.media.media_file import MICROSECONDS


class ChunkFile(NamedTuple):
    name: str  # of a file beside the output
    frames: int


def join(kind: type[Video], output: Output, chunks: Sequence[ChunkFile], sound: Path | None) -> None:
    folder = output.path.parent
    (folder / "chunks.txt").write_text(_listing(chunks, output))
    # ffmpeg numbers its inputs from 0: the chunks, then the sound, the subtitles and the tags, where there are any.
    inputs, streams = ["-f", "concat", "-i", "chunks.txt"], ["-map", "0:v"]
    if sound:
        inputs += ["-i", url(sound)]
        streams += ["-map", "1:a:0"]
    if output.subtitles:
        (folder / "subtitles.vtt").write_bytes(vtt(one_at_a_time(output.subtitles)).encode(errors="replace"))
        streams += ["-map", f"{inputs.count('-i')}:s"]
        inputs += ["-f", "webvtt", "-i", "subtitles.vtt"]
    if output.recipe or output.chapters:
        (folder / "tags.txt").write_bytes(_tags(output).encode(errors="replace"))  # too long for a command line
        number = str(inputs.count("-i"))
        inputs += ["-f", "ffmetadata", "-i", "tags.txt"]
        streams += ["-map_metadata", number, "-map_chapters", number]
    else:
        streams += ["-map_metadata:g", "-1"]
    codecs = ["-c", "copy", *(["-c:s", kind.subtitle_encoder] if output.subtitles else [])]
    copying = [*codecs, *kind.joining_options(output), "-f", kind.container, "-y", url(output.path)]
    # It runs in the folder, because it would read the folder's name as a URL's when it looks for the chunks.
    program = Path(shutil.which(executable()) or executable()).absolute()
    done = subprocess.run([program, *QUIET, "-xerror", *inputs, *streams, *copying], capture_output=True, cwd=folder)
    if done.returncode:
        raise RenderError(f"the chunks cannot be joined: ffmpeg {ending(done.returncode, done.stderr)}")


def _listing(chunks: Sequence[ChunkFile], output: Output) -> str:
    """In ffmpeg's concat format. Each end is rounded by itself, so that the errors do not add up."""
    counts = itertools.accumulate((chunk.frames for chunk in chunks), initial=0)
    spans = itertools.pairwise(round(MICROSECONDS * count / output.fps) for count in counts)
    lines = (
        f"file {chunk.name}\nduration {end - start}us\n" for chunk, (start, end) in zip(chunks, spans, strict=True)
    )
    return "ffconcat version 1.0\n" + "".join(lines)


def _tags(output: Output) -> str:
    """In ffmpeg's metadata format."""
    lines = [";FFMETADATA1", *([f"comment={_escaped(output.recipe)}"] if output.recipe else [])]
    for start, end, title, _ in output.chapters:
        span = [f"START={round(MICROSECONDS * start)}", f"END={round(MICROSECONDS * end)}"]
        name = " ".join(title.split()) + " " * title.endswith("\\")  # or ffmpeg would take in the next line too
        lines += ["[CHAPTER]", f"TIMEBASE=1/{MICROSECONDS}", *span, f"title={_escaped(name)}"]
    return "\n".join([*lines, ""])


def _escaped(text: str) -> str:
    return "".join(f"\\{character}" if character in "=;#\\\n" else character for character in text)
