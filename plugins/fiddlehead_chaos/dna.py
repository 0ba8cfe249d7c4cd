"""DNA as a list of the unit square's vertices: A (0,0), T or U (1,0), G (1,1), C (0,1), as Jeffrey chose."""

import base64
import hashlib
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

import fiddlehead as fh
from fiddlehead_chaos.rules import Array

BASES = "ATGC"
MOST_BASES = 1_000_000_000
MOST_STORED = 10_000_000  # in a recipe
_CODES = bytes.maketrans(b"ATUGCatugc", bytes([0, 1, 1, 2, 3] * 2))
_BLANKS = b" \t\r\n\x0b\x0c\x1a0123456789"  # some files number their lines
_UNCERTAIN = b"NRYSWKMBDHVXnryswkmbdhvx-."


class Dna:
    """Bases at one byte each. `skipped` counts the uncertain ones, such as N, which were left out."""

    def __init__(self, source: str | dict[str, Any] | Iterable[bytes]) -> None:
        codes, self.skipped = bytearray(), 0
        if isinstance(source, dict):
            source = [zlib.decompressobj().decompress(base64.b64decode(source["bases"]), MOST_STORED)]
        elif isinstance(source, str):
            source = [source.encode()]
        elif not isinstance(source, Iterable):
            raise fh.FiddleheadError(f"{source!r} is not DNA; give letters such as 'GATTACA'")
        ambiguous = 0
        for piece in source:
            letters = bytes(piece).translate(None, _BLANKS)
            certain = letters.translate(None, _UNCERTAIN)
            if foreign := certain.translate(None, b"ATUGCatugc"):
                protein = ": it looks like protein" if foreign[:1] in b"EFILPQJOZefilpqjoz*" else ""
                raise fh.FiddleheadError(f"{chr(foreign[0])!r} is not a DNA or RNA letter{protein}")
            self.skipped += len(letters) - len(certain)
            if len(certain) < len(letters):
                ambiguous += len(letters.translate(None, b"NnXx-.")) - len(certain)
            codes += certain.translate(_CODES)
            if len(codes) > MOST_BASES:
                raise fh.FiddleheadError(f"it is past the limit of {MOST_BASES:,} bases")
        if ambiguous > max(len(codes), 10):
            raise fh.FiddleheadError("most of its letters are not A, C, G, T or U: it looks like protein")
        if not codes:
            raise fh.FiddleheadError("it holds no A, C, G, T or U")
        self.codes: Array = np.frombuffer(codes, np.uint8)
        self.codes.flags.writeable = False
        self._digest = hashlib.sha256(codes).digest()

    def __len__(self) -> int:
        return len(self.codes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dna) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<{len(self):,} bases, {self.skipped:,} skipped>"

    def to_json(self) -> dict[str, str]:
        if len(self) > MOST_STORED:
            raise fh.FiddleheadError(f"a recipe holds at most {MOST_STORED:,} bases")
        letters = np.frombuffer(BASES.encode(), np.uint8)[self.codes]
        return {"bases": base64.b64encode(zlib.compress(letters.tobytes())).decode()}


@fh.kernel
def count_words(codes: Array, k: int, grid: Array) -> None:
    # Integers, because in floating point a long run of one base rounds onto the edge of a cell.
    x = y = 0
    for i in range(len(codes)):
        x = x >> 1 | (codes[i] == 1 or codes[i] == 2) << (k - 1)
        y = y >> 1 | (codes[i] >= 2) << (k - 1)
        grid[y, x] += i >= k - 1
