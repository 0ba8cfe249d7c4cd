"""Opens .frm files."""

import functools
import textwrap

import fiddlehead as fh
from fiddlehead_formula.fractint.entries import Entry, by_name, entries_in
from fiddlehead_formula.fractint.formula import FractintFormula
from fiddlehead_formula.parsing import in_one_line


class FormulaLoader(fh.Loader):
    """Fractint's formulas."""

    name, suffixes = "fractint-formula", (".frm",)

    @functools.cached_property
    def _entries(self) -> dict[str, Entry]:
        if not (found := by_name(entries_in(self.text()))):
            raise fh.FiddleheadError("it holds no formula; one is written name { body }")
        return found

    def entries(self) -> list[str]:
        return list(self._entries)

    def load(self, entry: str | None) -> FractintFormula:
        name = self.entries()[0] if entry is None else entry
        try:
            return FractintFormula(body_of(self._entries[name]))
        except fh.FiddleheadError as error:
            raise fh.FiddleheadError(
                f"entry {name!r}, at line {self._entries[name].line}: {in_one_line(error)}"
            ) from None


def body_of(entry: Entry) -> str:
    return textwrap.dedent("\n".join(line.rstrip() for line in entry.whole_body().split("\n") if line.strip())).strip()
