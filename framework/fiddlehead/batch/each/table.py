"""A batch's rows, from a CSV file as a spreadsheet saves it. Each column is headed by a parameter's name."""

import csv
import io
import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from fiddlehead import values
from fiddlehead.batch.each.decimal_marks import Cell, DecimalMarks
from fiddlehead.batch.variants import Variant
from fiddlehead.errors import FiddleheadError, describe, printable, shown
from fiddlehead.params.parameter import Parameter
from fiddlehead.plugin.loader import Loader

SEPARATORS = ",;\t|"
NOTES = "#"  # starts the heading of a column that is not read
_FENCE = re.compile(r"\A\s*```\w*$|^```\s*\Z", re.MULTILINE)  # around a table that was copied from a chat
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # a first line that Excel obeys


class Table(NamedTuple):
    names: list[str]
    rows: list[list[Variant]]  # an empty cell has no variant


class _Record(NamedTuple):
    line: int
    cells: list[str]


class _Text(Loader):
    name = "table"


class _Columns(NamedTuple):
    """The names that a column may have."""

    known: Collection[str]
    refusal: Callable[[str], Exception]

    def name(self, heading: str) -> str | None:
        spelled = re.sub(r"[\s-]+", "_", heading)
        alike = (name for name in self.known if name.casefold() == spelled.casefold())
        return spelled if spelled in self.known else next(alike, None)

    def count(self, record: _Record) -> int:
        return sum(self.name(cell) is not None for cell in record.cells)


def read(
    file: str, parameters: Mapping[str, Parameter], others: Collection[str], refusal: Callable[[str], Exception]
) -> Table:
    """`others` are names that a column may have besides the parameters', and `refusal` is the error for any else."""
    columns = _Columns([*parameters, *others], refusal)
    try:
        text = _FENCE.sub("", _Text(values.file_path(file)).text())
        separator = _separator(text, columns)
        header, *records = _from_header(_records(text, separator), columns)
        names = _names(header, records, columns)
        records = [record for record in records if record.cells != header.cells]  # as in files that were joined
        if not records:
            raise FiddleheadError("it has no rows under its header")
        rows = [_cells(record, names, parameters) for record in records]
        marks = DecimalMarks.of([cell for row in rows for cell in row], separator)
        return Table(list(names.values()), [[_variant(cell, marks) for cell in row] for row in rows])
    except (FiddleheadError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else describe(error)
        raise FiddleheadError(f"{printable(file)}: {cause}") from error.__cause__


def _cells(record: _Record, names: dict[int, str], parameters: Mapping[str, Parameter]) -> list[Cell]:
    filled = {names[index]: text for index, text in enumerate(record.cells) if text and index in names}
    return [Cell(record.line, name, text, parameters.get(name)) for name, text in filled.items()]


def _variant(cell: Cell, marks: DecimalMarks) -> Variant:
    text = marks.plain(cell)
    return Variant(cell.name, text, text)


def _records(text: str, separator: str, strict: bool = True) -> list[_Record]:
    """Those that are not blank, each without the empty cells at its end."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)
    records, line = [], 1
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (line == 1 and _NAMED_SEPARATOR.match(text)):
                records.append(_Record(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise FiddleheadError(f"line {line}: its quotes do not pair up ({error})") from None
    return records


def _separator(text: str, columns: _Columns) -> str:
    if named := _NAMED_SEPARATOR.match(text):
        return named[1]

    counts = {each: max(map(columns.count, _records(text, each, strict=False)), default=0) for each in SEPARATORS}
    tied = [each for each in SEPARATORS if counts[each] == max(counts.values())]
    if len(tied) > 1 and counts[tied[0]]:
        # One column needs no separator. Where commas are decimal marks, a spreadsheet then leaves them unquoted.
        return ";" if any(len(each.cells) > 1 for each in _records(text, ",", strict=False)) else ","
    return max(tied, key=text.count)


def _from_header(records: list[_Record], columns: _Columns) -> list[_Record]:
    """Without the title or the notes above the header."""
    if not records:
        raise FiddleheadError("it has no header and no rows")
    widest = max(records, key=lambda record: len(record.cells))
    return records[records.index(next(filter(columns.count, records), widest)) :]


def _names(header: _Record, records: list[_Record], columns: _Columns) -> dict[int, str]:
    """The name of each column that is read, by its index."""
    names: dict[int, str] = {}
    for index, heading in enumerate(header.cells):
        if not heading or heading.startswith(NOTES):
            continue
        if (name := columns.name(heading)) is None:
            error = columns.refusal(heading)
            raise FiddleheadError(
                f"line {header.line}: {describe(error)} (a column whose heading starts with {NOTES} is left out)"
            ) from error.__cause__ or error
        if name in names.values():
            raise FiddleheadError(f"line {header.line}: two columns are called {name}")
        names[index] = name
    for record in records:
        # A first column with no heading numbers the rows, as R and pandas write it.
        for index, cell in enumerate(record.cells[1:], 1):
            if cell and not any(header.cells[index : index + 1]):
                raise FiddleheadError(
                    f"line {record.line}: {shown(cell)} is under no heading; quote a value that holds the separator"
                )
    return names
