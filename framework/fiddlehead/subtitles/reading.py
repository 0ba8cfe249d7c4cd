"""Reads SRT and WebVTT files, as people save them. One reader serves both, since files often mix their habits."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fiddlehead.errors import FiddleheadError, describe, notice, printable, shown
from fiddlehead.identity import inputs
from fiddlehead.plugin.loader import Loader
from fiddlehead.subtitles import markup
from fiddlehead.subtitles.track import Edge
from fiddlehead.values import file_path

MOSTLY_LATIN = 0.4  # the share of bytes past ASCII, among letters, up to which a file is taken to be Western
OTHER_ENCODINGS = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "big5", "cp949"]

_STAMP = r"(-?)(?:(\d{1,4}):)?(\d{1,3}):(\d\d?)(?:[.,:] ?(\d{1,9}))?"
_TIMING = re.compile(rf"\s*{_STAMP}\s*[-–—]+\s?>\s*{_STAMP}(\s.*)?")
_BAD_TIMING = re.compile(r"\s*\d+:\d\S*\s*-+\s?>|.*-->\s*\d+:\d|\s*(\d+:\d+:\d+[.,]\d+\W*){2}")
_CLOCK = re.compile(r"\s*\d+:\d")
_NO_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|$)")
_PLACED = re.compile(r"vertical:|region:|position:(?!50%)|align:(?!center|middle)|X1:")  # after the times
_LINE = re.compile(r"\bline:(\d+(?:\.\d+)?)(%?)")  # counted down from the top, or a share of the height
UPPER_LINES, UPPER_PERCENT = 8, 50


class FileCue(NamedTuple):
    start: float
    end: float
    text: str
    edge: Edge


class _Block(NamedTuple):
    number: int  # of the line with the times
    timing: re.Match[str]
    lines: list[str]


class _SubtitleFile(Loader):
    name, suffixes = "subtitles", (".srt", ".vtt")


def read(source: str | os.PathLike[str], encoding: str | None) -> list[FileCue]:
    if not isinstance(source, str | os.PathLike):
        raise FiddleheadError(f"{shown(source)} is not a file's name")
    name, left_out = printable(os.fspath(source)), set[str]()
    try:
        inputs.note(path := file_path(source))
        if not path.is_file():
            raise FiddleheadError("it is not a regular file" if path.exists() else "there is no such file")
        text = _decoded(b"".join(_SubtitleFile(path).chunks()), encoding, name)
        cues = [_cue(block, left_out) for block in _blocks(text, left_out)]
    except (FiddleheadError, OSError) as error:
        raise FiddleheadError(f"{name}: {describe(error)}") from None
    if left_out:
        notice(f"{name}: the subtitles are shown without their {', '.join(sorted(left_out))}")
    return [cue for cue in cues if cue.text and cue.start < cue.end]


def _decoded(data: bytes, encoding: str | None, name: str) -> str:
    data = data.rstrip(b"\0\x1a")
    if re.search(rb"[\x00-\x08]", data):
        raise FiddleheadError("it is a binary file, not text")
    try:
        if encoding is not None:
            b"".decode(codecs.lookup(encoding).name)
        text = data.decode()  # which UTF-16 has become by now
    except LookupError:
        raise FiddleheadError(f"unknown encoding {shown(encoding)}; try one such as cp1251 or shift_jis") from None
    except UnicodeDecodeError:
        if encoding is None:
            encoding = _likely_encoding(data)
            notice(f"{name} is not UTF-8, and is read as {encoding}; if its letters look wrong, give its encoding=")
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            raise FiddleheadError(f"it is not in {encoding}, or it is damaged: {error}") from None
    text = re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", re.sub("[\ufeff\u200b]", "", text))
    return unicodedata.normalize("NFC", text)


def _likely_encoding(data: bytes) -> str:
    """A few accents are too little to tell the Latin encodings apart by, and the Western one is the commonest."""
    letters = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]+", re.sub(rb"<[^<>]*>", b"", data)))
    if sum(byte > 127 for byte in letters) <= MOSTLY_LATIN * len(letters):
        return "cp1252"
    import charset_normalizer

    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = charset_normalizer.from_bytes(foreign, cp_isolation=OTHER_ENCODINGS).best()
    return best.encoding if best else "cp1252"


def _blocks(text: str, left_out: set[str]) -> Iterator[_Block]:
    """A line of times starts one, whether or not a blank line comes before it."""
    lines, is_vtt = text.split("\n"), text.lstrip().startswith("WEBVTT")
    block, in_comment = None, False
    for number, line in enumerate(lines, 1):
        follows_blank = number == 1 or not lines[number - 2].strip()
        in_comment = bool(_NO_CUE.match(line) and is_vtt) if follows_blank else in_comment
        if timing := _TIMING.fullmatch(line):
            if block:
                yield _less_label(block, is_vtt)
            block, in_comment = _Block(number, timing, []), False
        elif in_comment:
            left_out.update(["style sheets"] * line.startswith("STYLE"))
        elif _BAD_TIMING.match(line) or (_CLOCK.match(line) and (not block or _ends_in_counter(block.lines))):
            raise FiddleheadError(f"line {number}: {shown(line.strip())} should be like 00:01:02,500 --> 00:01:04,000")
        elif block:
            if line.strip() and _ends_in_counter(block.lines):
                raise FiddleheadError(f"line {number}: subtitle {block.lines[-1].strip()} has no times")
            if is_vtt and _is_stray(lines, number - 1, block):
                raise FiddleheadError(f"line {number}: {shown(line.strip())} has no times")
            block.lines.append(line)
        elif line.strip() and number > 1 and lines[number - 2].strip().isdecimal():
            raise FiddleheadError(f"line {number}: subtitle {lines[number - 2].strip()} has no times")
    if block is None:
        raise FiddleheadError("it holds no subtitles in SRT or WebVTT" if text.strip() else "the file is empty")
    if _ends_in_counter(last := "\n".join(block.lines).rstrip().split("\n")):
        raise FiddleheadError(f"it is cut off, where subtitle {last[-1].strip()} begins")
    yield block


def _is_stray(lines: list[str], index: int, block: _Block) -> bool:
    """Whether words follow the empty line that ends a subtitle, and are not the name of the next."""
    is_apart = lines[index].strip() and not lines[index - 1] and block.lines and block.lines[0]
    return bool(is_apart and not any("-->" in line for line in lines[index + 1 : index + 2]))


def _ends_in_counter(lines: list[str]) -> bool:
    """Whether a subtitle's words are followed by a blank line and a number."""
    return len(lines) > 2 and not lines[-2].strip() and lines[-1].strip().isdecimal()


def _less_label(block: _Block, is_vtt: bool) -> _Block:
    """Without the next subtitle's number, or in WebVTT its name."""
    *words, last = block.lines or [""]
    if not last.strip() and _ends_in_counter(words):  # line ends that were converted twice leave a blank after each
        *words, last = words
    is_number, is_name = last.strip().isdecimal() and words, is_vtt and words and not words[-1].strip()
    return block._replace(lines=words if is_number or is_name else [*words, last])


def _cue(block: _Block, left_out: set[str]) -> FileCue:
    parts = block.timing.groups("")
    start, end, settings = _seconds(*parts[:5]), _seconds(*parts[5:10]), parts[10]
    if end < start:
        raise FiddleheadError(f"line {block.number}: the subtitle ends at {end:g} s, before it starts at {start:g} s")
    words = markup.read("\n".join(block.lines))
    left_out.update(words.styles, [markup.POSITIONS] if _PLACED.search(settings) else [])
    line = _LINE.search(settings)
    on_top = words.on_top or (line and float(line[1]) < (UPPER_PERCENT if line[2] else UPPER_LINES))
    return FileCue(start, end, words.text, "top" if on_top else "bottom")


def _seconds(sign: str, hours: str, minutes: str, seconds: str, fraction: str) -> float:
    total = 3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")
    return -total if sign else total
