"""Numbers in a table that may have been saved where a comma is the decimal mark."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

from fiddlehead.errors import FiddleheadError
from fiddlehead.params import reading, typed
from fiddlehead.params.parameter import Parameter
from fiddlehead.values.extended import Extended

_NUMBER_TYPES = (int, float, complex, Extended)
_WITH_COMMA = re.compile(r"[-+−]?\d+,\d+(?:[eE][-+]?\d+)?(?: ?%)?|(?=.*,)[-+−]?[\d,]+(?: ?[-+−] ?[\d,]+)?[ij]")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")


class Cell(NamedTuple):
    line: int
    name: str
    text: str
    parameter: Parameter | None

    @property
    def is_numeric(self) -> bool:
        return any(each in _NUMBER_TYPES for each in typed.alternatives(self.parameter and self.parameter.annotation))

    @property
    def has_comma(self) -> bool:
        """Whether it looks like a number with a decimal comma."""
        return self.is_numeric and bool(_WITH_COMMA.fullmatch(self.text))

    @property
    def is_pair(self) -> bool:
        """Whether that comma may instead be the one between x and y."""
        try:
            return bool(self.parameter and reading.read(self.parameter.annotation, self.text) is not None)
        except FiddleheadError:
            return False


class DecimalMarks(NamedTuple):
    """What a table shows of its decimal mark."""

    comma_is_likely: bool
    comma_is_certain: bool

    @classmethod
    def of(cls, cells: Iterable[Cell], separator: str) -> Self:
        is_certain = any(cell.has_comma and not cell.is_pair and not _THOUSANDS.fullmatch(cell.text) for cell in cells)
        return cls(is_certain or separator == ";", is_certain)

    def plain(self, cell: Cell) -> str:
        """Its text, with a point for a decimal comma. A number that has two readings is refused."""
        text, pointed = cell.text, cell.text.replace(",", ".")
        if cell.has_comma and cell.is_pair:
            if self.comma_is_likely:
                raise _ambiguous(cell, pointed, f"the pair ({text})")
            return text
        if cell.is_numeric and (grouped := _THOUSANDS.fullmatch(text)) and (grouped[1] == ".") == self.comma_is_certain:
            raise _ambiguous(cell, f"{pointed}0", text.replace(grouped[1], ""))
        return pointed if cell.has_comma else text


def _ambiguous(cell: Cell, first: str, second: str) -> FiddleheadError:
    return FiddleheadError(f"line {cell.line}: {cell.name}={cell.text} has two readings; write {first} or {second}")
