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
from fiddlehead_ifs.collage.collage import Collage
from fiddlehead_ifs.ifs import IFS, from_file
from fiddlehead_ifs.maps import MOST_MAPS, ROW_WIDTHS, WIDTH_2D, WIDTH_3D, Rows, has_probabilities, is_3d

LONGEST_ENTRY = 2**22  # characters
READ_TOLERANCE = 0.02  # probabilities that sum to 1 within this are taken as rounded, with no warning
WRITE_TOLERANCE = 1e-3  # and within this, they are written as they were given

_MARK_3D = re.compile(r"\(\s*3d\s*\)", re.IGNORECASE)
_COMMENT = re.compile(r";[^\n]*")
_STARTS_WITH_NUMBER = re.compile(r"\s*[-+.\d]")
_DECIMAL_COMMA = re.compile(r"\d,\d+\s+[-−]?\d")  # as in '0,5 0': spaces separate numbers, so the comma does not
_BAD_NAME = re.compile(r"[{};]|^$|^\s|\s$|\s\s")  # one that would not be read back the same


class IfsEntry(NamedTuple):
    body: str
    line: int  # of the body's start
    marked_3d: bool | None  # None where there is no header to say
    closed: bool = True


class FractintLoader(fh.Loader):
    """Fractint's IFS files, in 2D and 3D."""

    name, suffixes = "fractint-ifs", (".ifs",)

    @functools.cached_property
    def _entries(self) -> dict[str, IfsEntry]:
        if not (blocks := self.blocks()):
            return {self.path.stem: IfsEntry(_COMMENT.sub("", self.text()), line=1, marked_3d=None)}
        entries: dict[str, IfsEntry] = {}
        for header, body, line, closed in blocks:
            name = " ".join(_MARK_3D.sub("", header).split()) or "unnamed"
            if name != "comment" or _STARTS_WITH_NUMBER.match(body):
                unique = f"{name} ({len(entries) + 1})" if name in entries else name
                entries[unique] = IfsEntry(body, line, bool(_MARK_3D.search(header)), closed)
        if not entries:
            raise fh.FiddleheadError("it holds only comments")
        return entries

    def entries(self) -> list[str]:
        return list(self._entries)

    def load(self, entry: str | None) -> IFS:
        name = self.entries()[0] if entry is None else entry
        found = self._entries[name]
        try:
            return from_file(_as_fractint_draws(_rows(found), name))
        except fh.FiddleheadError as error:
            where = "it is not a Fractint IFS file" if found.marked_3d is None else f"entry {name!r}"
            raise fh.FiddleheadError(f"{where}: {error}") from None


def _numbers_by_line(entry: IfsEntry) -> dict[int, list[float]]:
    if not entry.closed:
        raise fh.FiddleheadError(f"line {entry.line}: its brace is never closed")
    if len(entry.body) > LONGEST_ENTRY or len(re.findall(r"[^\s,]+", entry.body)) > max(ROW_WIDTHS) * MOST_MAPS:
        raise fh.FiddleheadError(f"it is past the limit of {MOST_MAPS:,} maps")
    lines: dict[int, list[float]] = {}
    for number, line in enumerate(entry.body.split("\n"), entry.line):
        if _DECIMAL_COMMA.search(line) and "." not in line:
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
    return lines


def _rows(entry: IfsEntry) -> Rows:
    lines = _numbers_by_line(entry)
    widths = {len(row) for row in lines.values()}
    in_space = widths <= {WIDTH_3D, WIDTH_3D + 1} if entry.marked_3d is None else entry.marked_3d
    width = (WIDTH_3D if in_space else WIDTH_2D) + 1  # with the probability
    if widths in ({width}, {width - 1}):
        return tuple(tuple(row) for row in lines.values())

    # Fractint itself ignores line breaks. But lines that each look like a whole row of another length are damage,
    # unless they are 3D rows of 13 that were each broken into 6 and 7.
    broken_in_two = entry.marked_3d and widths == {6, 7}
    damaged = widths <= ROW_WIDTHS and not broken_in_two
    numbers = [value for row in lines.values() for value in row]
    if len(numbers) % width == 0 and not damaged:
        return tuple(tuple(numbers[i : i + width]) for i in range(0, len(numbers), width))

    line = next(line for line, row in lines.items() if len(row) != width)
    kind = "it is marked 3D, so a row" if entry.marked_3d else "a row"
    raise fh.FiddleheadError(
        f"line {line} has {len(lines[line])} numbers; {kind} needs {width}, or all need {width - 1}"
    )


def _as_fractint_draws(rows: Rows, name: str) -> Rows:
    """Fractint takes the first map whose running total reaches a draw, and gives the last any shortfall."""
    if len(rows) > MOST_MAPS or not has_probabilities(rows):
        return rows
    given = np.array([row[-1] for row in rows])
    if given.min() >= 0 and abs(given.sum() - 1) <= READ_TOLERANCE:
        return rows
    running_total = np.cumsum(np.clip(given, -1e9, 1e9))  # clipped, so that it cannot overflow
    reached = np.maximum.accumulate(np.clip(running_total, 0, 1))
    reached[-1] = 1
    fault = "include a negative one" if given.min() < 0 else f"sum to {given.sum():.4g}"
    message = f"the probabilities of {name!r} {fault}; it is drawn as Fractint draws it"
    warnings.warn(message, fh.FiddleheadWarning, stacklevel=2)
    return _with_probabilities(rows, np.diff(reached, prepend=0).tolist())


def _with_probabilities(rows: Rows, probabilities: list[float]) -> Rows:
    width = WIDTH_3D if is_3d(rows) else WIDTH_2D
    return tuple((*row[:width], p) for row, p in zip(rows, probabilities, strict=True))


def write_ifs(
    path: str | os.PathLike[str], systems: IFS | Collage | Mapping[str, IFS | Collage], *, overwrite: bool = False
) -> None:
    """Write systems, by name, as a Fractint .ifs file. One system alone is named after the file.

    >>> write_ifs("mine.ifs", {"fern": IFS(preset="fern")})
    >>> fh.load("mine.ifs", "fern").maps == IFS(preset="fern").maps
    True
    """
    if isinstance(systems, IFS | Collage):
        systems = {Path(path).stem: systems}
    text = "\n".join(_entry_text(name, system) for name, system in systems.items())
    try:
        with Path(path).open("w" if overwrite else "x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        hint = "; pass overwrite=True to replace it" if isinstance(error, FileExistsError) else ""
        raise fh.FiddleheadError(f"cannot write {os.fspath(path)}: {error.strerror}{hint}") from None


def _entry_text(name: str, system: IFS | Collage) -> str:
    if isinstance(system, Collage):
        system = IFS(system.maps)
    if not name.isprintable() or _BAD_NAME.search(name) or _MARK_3D.search(name):
        raise fh.FiddleheadError(f"{name!r} cannot name an entry; leave out braces, semicolons and spare spaces")
    if system.divisor is not None:
        raise fh.FiddleheadError(f"{name!r} has a divisor, which an .ifs file cannot hold")
    rows = system.maps
    # Fractint needs probabilities, and they must sum to 1.
    if not has_probabilities(rows) or abs(sum(row[-1] for row in rows) - 1) > WRITE_TOLERANCE:
        rows = _with_probabilities(rows, system.probabilities().tolist())
    header = f"{name} (3D)" if is_3d(rows) else name
    body = "".join(f"  {' '.join(map(repr, row))}\n" for row in rows)
    return header + " {\n" + body + "}\n"


def _beyond_maps(system: IFS | Collage) -> list[str]:
    """The parameters that were given, and that the maps do not hold."""
    if isinstance(system, Collage):
        plain = Collage(system.shape, text=system.text, copies=system.copies).__getstate__()
    else:
        plain = IFS(preset=system.preset).__getstate__() | {"maps": system.maps}
    return [name for name, value in system.__getstate__().items() if value != plain.get(name)]


class FractintExporter(fh.Exporter):
    """The scene's IFS nodes, as a Fractint file."""

    name, suffixes, kind = "fractint-ifs", (".ifs",), "data"

    def write_data(self, generators: list[fh.Generator]) -> None:
        systems = [generator for generator in generators if isinstance(generator, IFS | Collage)]
        if not systems:
            raise fh.FiddleheadError("an .ifs file holds IFS nodes, and the scene shows none")
        named = {}
        for number, system in enumerate(systems, 1):
            name = "collage" if isinstance(system, Collage) else system.preset or "ifs"
            named[name if len(systems) == 1 else f"{name}-{number}"] = system
        write_ifs(self.output.path, named)
        lost = [each.name for each in generators if not isinstance(each, IFS | Collage)]
        for system in systems:
            lost += _beyond_maps(system)
        if lost:
            message = f"an .ifs file holds only maps, and not the scene's {'; '.join(dict.fromkeys(lost))}"
            warnings.warn(message, fh.FiddleheadWarning, stacklevel=1)
