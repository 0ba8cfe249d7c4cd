"""Fractint's .ifs files: entries of the form `name { rows }`, or bare rows."""

import functools
import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fiddlehead as fh
from fiddlehead_ifs.ifs import IFS, from_file
from fiddlehead_ifs.maps import MOST_MAPS, Rows

MOST_ENTRIES = 20_000
_SOLID = re.compile(r"\(\s*3d\s*\)", re.IGNORECASE)


class Entry(NamedTuple):
    body: str
    line: int  # of the body's start
    solid: bool | None  # None where there is no header to say
    closed: bool = True


class FractintLoader(fh.Loader):
    """Fractint's IFS files, in 2D and 3D."""

    name, suffixes = "fractint-ifs", (".ifs",)

    @functools.cached_property
    def _entries(self) -> dict[str, Entry]:
        text = re.sub(r";[^\n]*", "", self.text())
        if "{" not in text:
            return {self.path.stem: Entry(text, 1, None)}
        if text.count("{") > MOST_ENTRIES:
            raise fh.FiddleheadError(f"it is past the limit of {MOST_ENTRIES:,} entries")
        entries: dict[str, Entry] = {}
        before, *pieces = text.split("{")
        line = 1 + before.count("\n")
        for piece in pieces:
            header = before.strip().rpartition("\n")[2]
            name = " ".join(_SOLID.sub("", header).split()) or "unnamed"
            body, brace, after = piece.partition("}")
            if name != "comment" or re.match(r"\s*[-+.\d]", body):
                unique = f"{name} ({len(entries) + 1})" if name in entries else name
                entries[unique] = Entry(body, line, bool(_SOLID.search(header)), bool(brace))
            before, line = after if brace else body, line + piece.count("\n")
        if not entries:
            raise fh.FiddleheadError("it holds only comments")
        return entries

    def entries(self) -> list[str]:
        return list(self._entries)

    def load(self, entry: str | None) -> IFS:
        name = self.entries()[0] if entry is None else entry
        try:
            return from_file(_as_fractint_draws(_rows(self._entries[name]), name))
        except fh.FiddleheadError as error:
            bare = self._entries[name].solid is None
            raise fh.FiddleheadError(
                f"{'it is not a Fractint IFS file' if bare else f'entry {name!r}'}: {error}"
            ) from None


def _rows(entry: Entry) -> Rows:
    if not entry.closed:
        raise fh.FiddleheadError(f"line {entry.line}: its brace is never closed")
    if len(re.findall(r"[^\s,]+", entry.body[: 2**22])) > 13 * MOST_MAPS or len(entry.body) > 2**22:
        raise fh.FiddleheadError(f"it is past the limit of {MOST_MAPS:,} maps")
    lines: dict[int, list[float]] = {}
    for number, line in enumerate(entry.body.split("\n"), entry.line):
        if re.search(r"\d,\d+\s+[-−]?\d", line) and "." not in line:
            raise fh.FiddleheadError(
                f"line {number}: commas separate numbers in this format; write decimals with a point"
            )
        try:
            if words := line.replace(",", " ").split():
                lines[number] = [fh.number(word) for word in words]
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(f"line {number}: {error}") from None
    if not lines:
        raise fh.FiddleheadError("it holds no maps")
    widths, flat = {len(row) for row in lines.values()}, [value for row in lines.values() for value in row]
    width = 13 if entry.solid or (entry.solid is None and widths <= {12, 13}) else 7
    if widths in ({width}, {width - 1}):
        return tuple(map(tuple, lines.values()))
    # Fractint itself ignores line breaks. But lines that each look like a whole row of another length are damage.
    if len(flat) % width == 0 and not widths <= {6, 7, 12, 13} - (
        {6, 7} if widths == {6, 7} and entry.solid else set()
    ):
        return tuple(tuple(flat[i : i + width]) for i in range(0, len(flat), width))
    number, row = next((number, row) for number, row in lines.items() if len(row) != width)
    kind = "it is marked 3D, so a row" if entry.solid else "a row"
    raise fh.FiddleheadError(f"line {number} has {len(row)} numbers; {kind} needs {width}, or all need {width - 1}")


def _as_fractint_draws(rows: Rows, name: str) -> Rows:
    """Fractint takes the first map whose running total reaches a draw, and gives the last any shortfall."""
    given = np.array([row[-1] for row in rows])
    if len(rows) > MOST_MAPS or len(rows[0]) % 2 == 0 or (given.min() >= 0 and abs(given.sum() - 1) <= 0.02):
        return rows
    reached = np.maximum.accumulate(np.clip(np.cumsum(np.clip(given, -1e9, 1e9)), 0, 1))
    reached[-1] = 1
    fault = "include a negative one" if given.min() < 0 else f"sum to {given.sum():.4g}"
    message = f"the probabilities of {name!r} {fault}; it is drawn as Fractint draws it"
    warnings.warn(message, fh.FiddleheadWarning, stacklevel=2)
    return tuple((*row[:-1], float(p)) for row, p in zip(rows, np.diff(reached, prepend=0), strict=True))


def write_ifs(path: str | os.PathLike[str], systems: IFS | Mapping[str, IFS], *, overwrite: bool = False) -> None:
    """Write systems, by name, as a Fractint .ifs file. One system alone is named after the file.

    >>> write_ifs("mine.ifs", {"fern": IFS(preset="fern")})
    >>> fh.load("mine.ifs", "fern").maps == IFS(preset="fern").maps
    True
    """
    lines = []
    for name, system in ({Path(path).stem: systems} if isinstance(systems, IFS) else systems).items():
        if not name.isprintable() or re.search(r"[{};]|^$|^\s|\s$|\s\s", name) or _SOLID.search(name):
            raise fh.FiddleheadError(f"{name!r} cannot name an entry; leave out braces, semicolons and spare spaces")
        if system.divisor is not None:
            raise fh.FiddleheadError(f"{name!r} has a divisor, which an .ifs file cannot hold")
        rows = system.maps
        if len(rows[0]) % 2 == 0 or abs(sum(row[-1] for row in rows) - 1) > 1e-3:  # Fractint needs p, summing to 1
            rows = tuple(
                (*row[: len(row) // 2 * 2], p) for row, p in zip(rows, system.probabilities().tolist(), strict=True)
            )
        lines += [
            f"{name}{' (3D)' * (len(rows[0]) > 7)} {{",
            *("  " + " ".join(map(repr, row)) for row in rows),
            "}",
            "",
        ]
    try:
        with Path(path).open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write("\n".join(lines))
    except OSError as error:
        hint = "; pass overwrite=True to replace it" * isinstance(error, FileExistsError)
        raise fh.FiddleheadError(f"cannot write {os.fspath(path)}: {error.strerror}{hint}") from None


class FractintExporter(fh.Exporter):
    """The scene's IFS nodes, as a Fractint file."""

    name, suffixes, kind = "fractint-ifs", (".ifs",), "data"

    def write_data(self, generators: list[fh.Generator]) -> None:
        systems = [generator for generator in generators if isinstance(generator, IFS)]
        if not systems:
            raise fh.FiddleheadError("an .ifs file holds IFS nodes, and the scene shows none")
        suffixes = [""] if len(systems) == 1 else [f"-{n + 1}" for n in range(len(systems))]
        write_ifs(
            self.output.path,
            {f"{each.preset or 'ifs'}{end}": each for each, end in zip(systems, suffixes, strict=True)},
        )
