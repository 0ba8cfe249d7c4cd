"""Tells the rows that sum up a table, such as a spreadsheet's total or mean, from its maps.

A label can give such a row away. In other languages, or with no label, its arithmetic must.
"""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_SUMMARY_WORD = re.compile(
    r"(?:sub|grand)?tota+l(?:s|e|es|t|i)?|totaux|sum|sums|summ[ae]|somm[ae]|s[ou]ma|gesamt\w*|insgesamt|razem|celkem"
    r"|toplam|yhteensä|összesen|jumlah|tổng|итого?|всего|сумма|разом|σύνολο|المجموع|مجموع|الإجمالي"
    r"|mean|averages?|avg|moyenne|mittelwert|durchschnitt|promedio|m[eé]dia|gemiddelde?|średnia|průměr|keskiarvo"
    r"|medel(?:värde)?|genomsnitt|gennemsnit|gjennomsnitt|átlag|ortalama|среднее|المتوسط|ממוצע"
)
_SUMMARY_LABEL = re.compile(  # words that mean a summary only when they stand alone
    r"σ|∑|ø|⌀|min(?:imum)?|max(?:imum)?|median|count|st\.?d\.? ?(?:dev|ev)?|standard deviation|variance|checksum"
    r"|[合总總小]?[計计]|[总總合]和|平均[值値]?|합계|총계|평균|סה.?כ|कुल|योग|औसत|รวม"
)
_LONGEST_LABEL = 3  # words; more are a note
_COEFFICIENTS = 6
_SLACK = 0.02  # for cells that were rounded when they were saved
_TELLING = 5 * _SLACK  # numbers under this agree by chance
_CERTAINTY = (1, 100)  # what probabilities add up to, as shares or per cent

Numbers = NDArray[np.float64]
Flags = NDArray[np.bool_]


def names_a_summary(label: str) -> bool:
    label = label.lower().strip(" *_:：=.")
    words = re.findall(r"\w+", label)
    has_word = len(words) <= _LONGEST_LABEL and any(map(_SUMMARY_WORD.fullmatch, words))
    return has_word or bool(_SUMMARY_LABEL.fullmatch(label))


def first_summary(maps: Sequence[Sequence[float]], labels: Sequence[str]) -> int | None:
    """The index of the first row that is made of the others.

    A true map can be the mean of the others, as the middle of a cross is, and now and then their sum. So there
    must be a second sign: the probabilities are complete without it, or its label is unlike theirs.
    """
    rows = np.array(maps, float)
    with np.errstate(all="ignore"):
        if rows.shape[1] > _COEFFICIENTS and _miss(rows[:, -1].sum()) < _SLACK * rows[:, -1].min():
            return None  # every row is needed to complete the probabilities
        count, place = len(rows), np.arange(len(rows))
        above, others = rows.cumsum(0) - rows, rows.sum(0) - rows
        stands_out = _stands_out(labels)
        found = _agree(rows, others) & (count > 2) & (not _is_counted(labels))
        # With two summaries, or with subtotals, each is made of only the rows on one side of it.
        for sums, counts in ((others, np.full(count, count - 1)), (above, place), (others - above, place[::-1])):
            is_made = _agree(rows, sums) | _agree(rows, sums / counts[:, None])
            is_spare = _is_spare(rows, sums)
            found |= (counts > 1) & ((is_made & (is_spare | stands_out)) | (is_spare & stands_out))
    return int(found.argmax()) if found.any() else None


def _agree(rows: Numbers, made: Numbers) -> Flags:
    close = (np.abs(rows - made) <= _SLACK)[:, :_COEFFICIENTS].all(1)
    return np.asarray(close & ((np.abs(rows[:, :_COEFFICIENTS]) > _TELLING).sum(1) >= 2))


def _miss(total: Numbers) -> Numbers:
    """How far a total of probabilities is from certainty, as a share of it."""
    return np.asarray(np.min([np.abs(total / whole - 1) for whole in _CERTAINTY], axis=0))


def _is_spare(rows: Numbers, sums: Numbers) -> Flags:
    """Whether the probabilities that were summed are complete, and the row's own would spoil that."""
    if rows.shape[1] == _COEFFICIENTS:
        return np.zeros(len(rows), bool)
    without, including = _miss(sums[:, -1]), _miss(sums[:, -1] + rows[:, -1])
    return (without <= _SLACK) & (including > _SLACK)


def _is_counted(labels: Sequence[str]) -> bool:
    """Whether each label holds its row's number, as 'w1', 'w2', 'w3' do."""
    numbers = [re.findall(r"\d+", label)[:1] for label in labels]
    return any(numbers == [[str(start + n)] for n in range(len(labels))] for start in (0, 1))


def _stands_out(labels: Sequence[str]) -> Flags:
    """Which labels are unlike most: a word among numbered or blank ones, or a blank among any others."""
    kinds = np.array(["numbered" if re.search(r"\d", label) else "word" if label else "blank" for label in labels])
    names, counts = np.unique(kinds, return_counts=True)
    return np.asarray((kinds != names[counts.argmax()]) & (kinds != "numbered"))
