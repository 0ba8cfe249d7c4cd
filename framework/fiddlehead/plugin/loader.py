"""The contract for reading data files."""

import codecs
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, ClassVar

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError
from fiddlehead.plugin.blocks import COMMENT, MOST_BLOCKS, NamedBlock, split_blocks

_CHUNK = 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Loader:
    """Reads one kind of file. An instance is made for each file, which is at `self.path`.

    >>> class Swatches(fh.Loader):
    ...     name, suffixes = "swatches", (".swatches",)
    ...     def load(self, entry):
    ...         return fh.Palette(self.text().split())
    """

    __fiddlehead_kind__ = "loaders"

    name: ClassVar[str]
    suffixes: ClassVar[tuple[str, ...]]
    """In lower case, with the dot. A further '.gz' is taken off before they are compared."""
    max_bytes: ClassVar[int] = limits.FILE_BYTES
    """The most that `chunks` and `text` will read, after unzipping."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def recognizes(self) -> bool:
        """Optional: whether the contents are this loader's. It decides where the suffix does not."""
        return False

    def entries(self) -> list[str]:
        """The names of the things in the file. By default there is one, named after the file."""
        return [self.path.stem]

    def load(self, entry: str | None) -> Any:
        """A generator or a palette: one of `entries()` or, given None, the file as a whole, usually its first entry."""
        raise NotImplementedError

    def chunks(self) -> Iterator[bytes]:
        """The file piece by piece: unzipped, and as UTF-8 if it was UTF-16 or UTF-32."""
        import gzip

        limits.check(self.path.stat().st_size, self.max_bytes, f"bytes in this kind of file ({self.name})")
        with self.path.open("rb") as raw:
            file = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
            try:
                chunk, total = file.read(_CHUNK).removeprefix(codecs.BOM_UTF8), 0
                wide = wide_encoding(chunk)
                decoder = codecs.getincrementaldecoder(wide)() if wide else None
                while chunk:
                    total += len(chunk)
                    if total > self.max_bytes:
                        raise FiddleheadError(f"unzipped, it is past the limit of {self.max_bytes:,} bytes")
                    yield decoder.decode(chunk).encode() if decoder else chunk
                    chunk = file.read(_CHUNK)
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise FiddleheadError(f"the gzip data is damaged: {error}") from None
            except UnicodeError:
                raise FiddleheadError("it is a binary file, not text") from None

    def text(self) -> str:
        """The whole file as text, however it was saved. Lines end in a newline; Ctrl-Z ends the file."""
        data = b"".join(self.chunks())
        before, end_mark, _ = data.partition(b"\x1a")
        if re.search(rb"[\x00-\x08\x0e-\x19]", before):
            raise FiddleheadError("it is a binary file, not text")
        try:
            text = before.decode()
        except UnicodeDecodeError:
            text = before.decode("cp1252", "replace")
        text = re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", re.sub("[\ufeff\u200b]", "", text))
        if not text.strip():
            raise FiddleheadError("it is a binary file, not text" if end_mark and data[1:] else "the file is empty")
        return unicodedata.normalize("NFC", re.sub("[\xa0\u202f\u2009]", " ", text))

    def blocks(self, *, name_above: bool = True) -> list[NamedBlock]:
        """The file's `name { body }` blocks, less comments, which run from a semicolon to the end of the line.

        Each has a `name`, a `body`, the `line` of its brace, and whether it is `closed`. A brace that starts its line
        takes its name from the last line of text above, or has the name '' if `name_above` is false.
        """
        text = COMMENT.sub("", self.text())
        if text.count("{") > MOST_BLOCKS:
            raise FiddleheadError(f"it is past the limit of {MOST_BLOCKS:,} entries")
        return split_blocks(text, name_above)


def wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    sample = head[:400]
    for encoding, zeros, rest in (
        ("utf-16-le", sample[1::2], sample[::2]),
        ("utf-16-be", sample[::2], sample[1::2]),
    ):
        if zeros.count(0) > 0.7 * len(zeros) and not rest.count(0):
            return encoding
    return None
