"""Reads a table of maps from CSV, TSV or pasted text. What could mean two things is refused, with its line."""

import csv
import re
from typing import NamedTuple

import fiddlehead as fh

MOST_LINES = 20_000
_COLUMNS = "abcdef"
_PROBABILITY = re.compile(r"p|p_?i|prob\w*|weights?|chances?")
_NUMERIC = re.compile(r"[-+−–]? ?[.,]?\d[\d.,]*(?:[eE][-+−]?\d+)?(?: ?/ ?[\d.,]+| ?%)?")


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def numbers(self) -> int:
        return sum(bool(_NUMERIC.fullmatch(cell)) for cell in self.cells)

    def error(self, problem: str) -> fh.FiddleheadError:
        return fh.FiddleheadError(f"line {self.line}: {problem}")


def read_table(text: str) -> tuple[tuple[float, ...], ...]:
    lines = text.splitlines()
    if len(lines) > MOST_LINES:
        raise fh.FiddleheadError(f"the limit on lines in a table is {MOST_LINES:,}, and this has {len(lines):,}")
    # The separator is the one that leaves the most rows whole, and then the most numbers.
    rows = max((_split(lines, separator) for separator in "\t;|, "), key=_wholeness)
    header = next((row for row in rows if len({*map(_title, row.cells)} & {*_COLUMNS}) >= 3), None)
    data = [
        row
        for row in rows
        if row.numbers >= 4 or (row.numbers >= 2 and _NUMERIC.fullmatch(next(filter(None, row.cells))))
    ]
    if not data:
        raise fh.FiddleheadError("it holds no rows of maps: a b c d e f, and perhaps p")
    if header and header.line > data[0].line:
        raise header.error("a header follows rows of numbers; keep one table in a file")
    for row in rows:
        among = (header or data[0]).line < row.line < data[-1].line
        if (
            row not in data
            and (among or (row.line > data[-1].line and _NUMERIC.match(row.cells[0])))
            and not _is_rule(row)
        ):
            raise row.error(f"{' '.join(row.cells).strip()[:40]!r} is among the maps, but is not one")
    columns = _named_columns(header, data) if header else _plain_columns(data)
    picked = [Row(row.line, [row.cells[k] if k < len(row.cells) else "" for k in columns]) for row in data]
    if not any(row.cells[6:] and row.cells[6] for row in picked):
        picked = [Row(row.line, row.cells[:6]) for row in picked]
    return _values(picked)


def _split(lines: list[str], separator: str) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        # A comment's mark is followed by a space. '#REF!' is a spreadsheet's error, and must not hide its row.
        if line.lstrip().startswith(("# ", "//")) and len({*re.split(r"\W+", line.lower())} & {*_COLUMNS}) < 6:
            continue
        try:
            cells = (
                re.sub(r"\s+%", "%", line).split()
                if separator == " "
                else next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            )
        except csv.Error as error:
            raise Row(number, []).error(str(error)) from None
        if separator == " " and cells[:1] == ["#"]:
            cells = cells[1:]
        cells = [cell.strip(" \t\"'[]") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells))
    return rows


def _wholeness(rows: list[Row]) -> tuple[int, int]:
    return sum(row.numbers >= 6 and row.numbers >= sum(map(bool, row.cells)) - 2 for row in rows), sum(
        row.numbers for row in rows
    )


def _is_rule(row: Row) -> bool:
    """Whether the row is a line drawn across the table."""
    return not "".join(row.cells).strip("-=:+| ")


def _title(cell: str) -> str:
    name = re.sub(r"\(.*\)|[\s#%.:]", "", cell.lower())
    return "p" if _PROBABILITY.fullmatch(name) else name


def _counts_rows(cells: list[str]) -> bool:
    digits = [cell.rstrip(".):") for cell in cells]
    return any(digits == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))


def _named_columns(header: Row, data: list[Row]) -> list[int]:
    titles = [_title(cell) for cell in header.cells]
    widest = max(data, key=lambda row: len(row.cells))
    if len(widest.cells) == len(titles) + 1 and _counts_rows([row.cells[0] for row in data]):
        titles.insert(0, "")  # the row numbers have no heading
    for name in _COLUMNS + "p":
        if titles.count(name) > 1 or (name not in titles and name != "p"):
            raise header.error(f"the header needs the column {name!r} once, and has it {titles.count(name)} times")
    for index in range(len(widest.cells)):
        cells = [row.cells[index] if index < len(row.cells) else "" for row in data]
        title = titles[index] if index < len(titles) else None
        stray = next((row for row, cell in zip(data, cells, strict=True) if _NUMERIC.fullmatch(cell)), None)
        if stray and title is None:
            raise stray.error("it has more cells than the header; quote decimal commas, or use semicolons")
        labels = title in ("id", "no", "n", "map", "row", "index", "name", "label")
        if stray and title not in (*_COLUMNS, "p") and not labels and not _counts_rows(cells) and "p" not in titles:
            raise header.error(f"the column {title!r} holds numbers; name it p if they are probabilities, or remove it")
    return [titles.index(name) for name in _COLUMNS + "p" if name in titles]


def _plain_columns(data: list[Row]) -> list[int]:
    width = max(len(row.cells) for row in data)
    table = [row.cells + [""] * (width - len(row.cells)) for row in data]
    used = [k for k in range(width) if any(_NUMERIC.fullmatch(cells[k]) for cells in table)]
    leading = [cells[used[0]] for cells in table]
    if len(used) > 6 and _counts_rows(leading):
        if len(used) == 7 and leading[-1] in ("0", "1") and 0 < _decimal(data[0], table[0][used[-1]]) <= 1:
            raise data[0].error("the first column may be row numbers or a; add a header: a b c d e f p")
        used = used[1:] if len(used) > 7 or leading[-1] not in ("0", "1") or len(data) > 1 else used
    for row, cells in zip(data, table, strict=True):
        count = sum(bool(cells[k]) for k in used)
        if count not in (6, 7) or (count != len(used) and len(used) <= 7):
            raise row.error(f"it has {count} numbers; each row needs a b c d e f, and all or none of them p")
    if len(used) > 7 or any(any(cells[k] for cells in table) for k in range(used[0], used[-1]) if k not in used):
        raise data[0].error("the columns are unclear; add a header: a b c d e f p")
    return used


def _decimal(row: Row, cell: str) -> float:
    try:
        if _NUMERIC.fullmatch(cell):
            return fh.number(cell.replace(",", "."))
    except fh.FiddleheadError:
        pass
    raise row.error(f"{cell[:30]!r} is not a number")


def _values(rows: list[Row]) -> tuple[tuple[float, ...], ...]:
    cells = [(row, cell) for row in rows for cell in row.cells]
    commas = [(row, cell) for row, cell in cells if "," in cell]
    # '1,234' could be a thousand, unless another cell shows that commas are decimal here.
    if commas and all(re.fullmatch(r"\D?[1-9]\d{0,2},\d{3}", cell) for _, cell in commas):
        raise commas[0][0].error(f"the comma in {commas[0][1]!r} may mark decimals or thousands; write it without one")
    for row, cell in cells:
        if commas and re.fullmatch(r"\D?[1-9]\d{0,2}\.\d{3}", cell):
            raise row.error(f"among decimal commas, {cell!r} may be thousands; use one decimal mark throughout")
    for row in rows:
        if "" in row.cells:
            raise row.error(f"the column {(_COLUMNS + 'p')[row.cells.index('')]!r} is empty")
    return tuple(tuple(_decimal(row, cell) for cell in row.cells) for row in rows)
