"""FASTA files, plain or gzipped, read piece by piece so that a chromosome is held only once."""

import re
from collections.abc import Iterator

import fiddlehead as fh
from fiddlehead_chaos.dna import Dna
from fiddlehead_chaos.game import ChaosGame

MOST_RECORDS = 1_000_000


class FastaLoader(fh.Loader):
    """DNA or RNA in FASTA, as a chaos game. Without an entry, all records are read in turn."""

    name = "fasta"
    suffixes = (".fasta", ".fa", ".fna", ".ffn", ".frn", ".fas", ".faa", ".seq", ".txt")
    max_bytes = 1_100_000_000

    def recognizes(self) -> bool:
        head = next(self.chunks())[:4096].lstrip()
        return head[:1] == b">" or bool(re.fullmatch(rb"[ACGTUNacgtun][ACGTUNRYKMSWacgtunrykmsw\s\x1a]*", head))

    def _pieces(self) -> Iterator[tuple[str, bytes]]:
        """(record's name, some of its letters); each record starts with a piece that has none."""
        seen: set[str] = set()
        name = None
        for chunk in self._lines():
            marked = b">" in chunk or b";" in chunk
            for index, part in enumerate(re.split(rb"(?m)^[ \t]*([>;][^\n]*)", chunk) if marked else [chunk]):
                header = index % 2 and part[:1] == b">"
                if header or (name is None and index % 2 == 0 and part.strip()):
                    words = part[1:].decode(errors="replace").split() if header else []
                    name = words[0][:200] if words else self.path.stem
                    name = f"{name} ({len(seen) + 1})" if name in seen else name
                    seen.add(name)
                    if len(seen) > MOST_RECORDS:
                        raise fh.FiddleheadError(f"it is past the limit of {MOST_RECORDS:,} records")
                    yield name, b""
                if name is not None and index % 2 == 0:
                    yield name, part

    def _lines(self) -> Iterator[bytes]:
        """The file in pieces that never cut a header or a comment in two."""
        rest = b""
        for chunk in self.chunks():
            if b"\0" in chunk:
                raise fh.FiddleheadError("it is a binary file, not text")
            whole, newline, rest = (rest + chunk.replace(b"\r", b"\n")).rpartition(b"\n")
            if rest.lstrip()[:1] not in (b">", b";"):
                newline, rest = newline + rest, b""
            elif len(rest) > 2**20:
                raise fh.FiddleheadError("a header is past the limit of 1,048,576 bytes")
            yield (whole + newline).replace(b"\xc2\xa0", b" ")
        yield rest

    def entries(self) -> list[str]:
        return [*dict.fromkeys(name for name, _ in self._pieces())]

    def load(self, entry: str | None) -> ChaosGame:
        def wanted() -> Iterator[bytes]:
            found = False
            for name, letters in self._pieces():
                if entry in (None, name):
                    found = True
                    yield letters
                elif found:
                    return

        return ChaosGame(dna=Dna(wanted()), palette="ember", color_by="density")
