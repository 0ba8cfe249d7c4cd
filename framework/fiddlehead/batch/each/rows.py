"""What a batch is to make: for each file, its values and its name."""

import itertools
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fiddlehead import limits, values
from fiddlehead.batch.each import table
from fiddlehead.batch.each.pattern import NUMBER, Pattern
from fiddlehead.batch.each.subjects import Subject
from fiddlehead.batch.variants import Sweep, Variant
from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.export.target import Target
from fiddlehead.params.parameter import Parameter

LONGEST_TITLE = 60  # characters
_SWEEP = Sweep("--each", limits.BATCH_FILES, "files in a batch")


class Row(NamedTuple):
    number: int
    variants: Sequence[Variant]
    path: Path
    is_sequence: bool

    @property
    def values(self) -> dict[str, Any]:
        return {each.name: each.value for each in self.variants}

    @property
    def labels(self) -> dict[str, str]:
        return {each.name: each.label for each in self.variants}

    @property
    def title(self) -> str:
        """What a message calls it."""
        words = " ".join(f"{name}={label}" for name, label in self.labels.items())
        return f"row {self.number} ({words if len(words) <= LONGEST_TITLE else words[:LONGEST_TITLE] + '…'})"


def rows_of(words: Sequence[str], subject: Subject, pattern: Pattern, format: str | None, single: bool) -> list[Row]:
    """A row for each combination of what the words of --each stand for. The last two are as `Target.named` has them."""
    tables = [_table(word, subject, pattern) for word in words]
    limits.check(math.prod(len(each.rows) for each in tables), _SWEEP.most, _SWEEP.counted)
    names = [name for each in tables for name in each.names]
    for name in names:
        if names.count(name) > 1:
            raise FiddleheadError(f"--each is given {name} twice")
    for field in pattern.fields:
        if field not in (NUMBER, *names, *subject.fixed):
            raise FiddleheadError(f"{shown(pattern.text)}: {unknown('field', field, [*names, *subject.fixed, NUMBER])}")
    rows = []
    for number, parts in enumerate(itertools.product(*(each.rows for each in tables)), 1):
        variants = [variant for part in parts for variant in part]
        path = pattern.path({**subject.fixed, **{each.name: each.label for each in variants}, NUMBER: str(number)})
        rows.append(Row(number, variants, path, Target.named(path, format, single).numbered))
    return rows


def _table(word: str, subject: Subject, pattern: Pattern) -> table.Table:
    def find(name: str) -> Parameter:
        if name not in subject.parameters:
            raise subject.refusal(name)
        return subject.parameters[name]

    is_bare_name = re.fullmatch(r"[\w-]+", word)
    if not is_bare_name and ("=" not in word or values.is_file(word)):
        return table.read(word, subject.parameters, set(pattern.fields) - {NUMBER}, subject.refusal)
    (axis,) = _SWEEP.axes([word], find)
    return table.Table([axis[0].name], [[variant] for variant in axis])
