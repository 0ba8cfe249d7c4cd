"""Refuses a batch whose files would replace one another, its manifest or something that it reads."""

import itertools
import os
import unicodedata
from collections.abc import Collection, Sequence
from pathlib import Path

from fiddlehead.batch.each.rows import Row
from fiddlehead.errors import FiddleheadError, printable
from fiddlehead.export import numbering


def _key(path: str | Path) -> Path:
    """Equal for names that are one file on a disk that ignores case, or how accents are coded."""
    return Path(unicodedata.normalize("NFC", unicodedata.normalize("NFD", os.path.realpath(path)).casefold()))


def _covers(row: Row, key: Path, other: Path) -> bool:
    """Whether a row, whose name has that key, may write the other file."""
    if not row.is_sequence or key.parent != other.parent:
        return key == other
    return numbering.number_in(key.name, other.name) is not None


def refuse_shared_names(rows: Sequence[Row], manifest: Path) -> None:
    taken: dict[Path, Row] = {}
    manifest_key = _key(manifest)
    for row in rows:
        key = _key(row.path)
        if (earlier := taken.setdefault(key, row)) is not row:
            raise _shared(earlier, row)
        if _covers(row, key, manifest_key) or manifest_key in key.parents or key in manifest_key.parents:
            raise FiddleheadError(f"{printable(str(row.path))} is in the way of the manifest; move it with --manifest")
    sequences = sorted((key for key, row in taken.items() if row.is_sequence), key=lambda key: key.parent)
    for _, neighbors in itertools.groupby(sequences, lambda key: key.parent):
        for first, second in itertools.permutations(neighbors, 2):
            if _covers(taken[first], first, second.with_name(numbering.numbered(second.name, 1))):
                raise _shared(taken[first], taken[second])


def _shared(first: Row, second: Row) -> FiddleheadError:
    names = " and ".join(dict.fromkeys(str(row.path) for row in (first, second)))
    clash = f"would both write {names}" if first.path == second.path else f"would write {names}, which can be one file"
    differing = [name for name in first.labels | second.labels if first.labels.get(name) != second.labels.get(name)]
    cure = " or ".join(f"{{{name}}}" for name in [*differing[:1] * (first.path == second.path), "#"])
    return FiddleheadError(printable(f"{first.title} and {second.title} {clash}; put {cure} in the output's name"))


def refuse_to_replace(rows: Sequence[Row], files: Collection[str]) -> None:
    sources = {_key(file): file for file in files if os.path.isfile(file)}  # noqa: PTH113 - it may be no name at all
    for row in rows:
        key = _key(row.path)
        for source in sources if row.is_sequence else sources.keys() & {key}:
            if _covers(row, key, source):
                name = printable(Path(sources[source]).name)
                raise FiddleheadError(f"{name} would be overwritten, but the batch reads it; write to another name")
