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

_CERTAIN = b"ATUGCatugc"
_CODES = bytes.maketrans(_CERTAIN, bytes([0, 1, 1, 2, 3] * 2))
_T, _G = BASES.index("T"), BASES.index("G")
_BLANKS = b" \t\r\n\x0b\x0c\x1a0123456789"  # some files number their lines
_UNKNOWN = b"NnXx-."  # any base, or a gap
_AMBIGUOUS = b"RYSWKMBDHVryswkmbdhv"  # one of two or three bases: rare in DNA, but most are also amino acids
_PROTEIN_ONLY = b"EFILPQJOZefilpqjoz*"
_FEW_AMBIGUOUS = 10  # this many are no sign of protein, however short the sequence


class Dna:
    """Bases at one byte each. `skipped` counts the uncertain ones, such as N, which were left out."""

    def __init__(self, source: str | dict[str, Any] | Iterable[bytes]) -> None:
        codes = bytearray()
        self.skipped = 0
        ambiguous = 0
        for piece in _pieces(source):
            letters = bytes(piece).translate(None, _BLANKS)
            certain = letters.translate(None, _UNKNOWN + _AMBIGUOUS)
            _refuse_foreign_letters(certain)
            if len(certain) < len(letters):
                self.skipped += len(letters) - len(certain)
                ambiguous += len(letters.translate(None, _UNKNOWN)) - len(certain)
            codes += certain.translate(_CODES)
            if len(codes) > MOST_BASES:
                raise fh.FiddleheadError(f"it is past the limit of {MOST_BASES:,} bases")
        if ambiguous > max(len(codes), _FEW_AMBIGUOUS):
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


def _pieces(source: str | dict[str, Any] | Iterable[bytes]) -> Iterable[bytes]:
    """The letters of a text, of what `to_json` stored, or of a file that is read piece by piece."""
    if isinstance(source, dict):
        return [zlib.decompressobj().decompress(base64.b64decode(source["bases"]), MOST_STORED)]
    if isinstance(source, str):
        return [source.encode()]
    if not isinstance(source, Iterable):
        raise fh.FiddleheadError(f"{source!r} is not DNA; give letters such as 'GATTACA'")
    return source


def _refuse_foreign_letters(letters: bytes) -> None:
    foreign = letters.translate(None, _CERTAIN)
    if foreign:
        hint = ": it looks like protein" if foreign[0] in _PROTEIN_ONLY else ""
        raise fh.FiddleheadError(f"{chr(foreign[0])!r} is not a DNA or RNA letter{hint}")


@fh.kernel
def count_words(codes: Array, k: int, grid: Array) -> None:
    """Count each word of k bases in its cell of the 2^k grid.

    A jump halfway to a corner shifts a cell's coordinate down one bit, and puts the corner's in at the top.
    This uses integers, because in floating point a long run of one base rounds onto the edge of a cell.
    """
    x = y = 0
    for i in range(len(codes)):
        on_right = (codes[i] == _T) | (codes[i] == _G)
        on_top = codes[i] >= _G
        x = (x >> 1) | (on_right << (k - 1))
        y = (y >> 1) | (on_top << (k - 1))
        if i >= k - 1:
            grid[y, x] += 1
