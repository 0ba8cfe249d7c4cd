"""Reading rules, and rewriting words with them."""

import re
from collections import Counter

import fiddlehead as fh

MAX_SYMBOLS = 1_000_000
PENS = frozenset("FG")

_LONGEST_QUOTE = 60  # characters of a rule, in an error
_COMMANDS = "+-|[]"
_ARROW = re.compile("->|→|=")


def read_word(text: str, where: str) -> str:
    """The symbols in `text`, without spaces. `where` names it in an error."""
    word = "".join(text.split()).replace("−", "-")
    level = 0
    for symbol in word:
        if not (symbol.isalnum() or symbol in _COMMANDS):
            hint = " Is a ';' missing between two rules?" if symbol in "=>→," else ""
            raise fh.FiddleheadError(
                f"{where} has {symbol!r}, which is not a letter, a digit or one of + - | [ ].{hint}"
            )
        if symbol == "[":
            level += 1
        elif symbol == "]":
            level -= 1
        if level < 0:
            raise fh.FiddleheadError(f"{where} has a ']' with no '[' before it.")
    if level:
        raise fh.FiddleheadError(f"{where} has a '[' that is never closed.")
    return word


def read_rules(rules: str | dict[str, str]) -> dict[str, str]:
    """Each symbol's replacement, from a dictionary or from text such as 'X=X+YF; Y=FX-Y'."""
    if isinstance(rules, str):
        lines = [line.strip() for line in re.split("[;\n]", rules) if line.strip()]
    else:
        lines = [f"{symbol}={word}" for symbol, word in rules.items()]
    table: dict[str, str] = {}
    for line in lines:
        quoted = line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"
        where = f"The rule {quoted!r}"
        left, *right = _ARROW.split(line, maxsplit=1)
        symbol = left.strip()
        if not right:
            raise fh.FiddleheadError(f"{where} has no '='. Write rules like 'X=X+YF; Y=FX-Y'.")
        if len(symbol) != 1 or not symbol.isalnum():
            raise fh.FiddleheadError(f"{where} must have one letter or digit before its '='.")
        if symbol in table:
            raise fh.FiddleheadError(f"{where} is the second for {symbol!r}; a symbol can have only one.")
        table[symbol] = read_word(right[0], where)
    return table


def ever_draws(axiom: str, rules: dict[str, str]) -> bool:
    """Whether a symbol that draws turns up at any depth."""
    seen = set(axiom)
    while new := set("".join(rules.get(symbol, "") for symbol in seen)) - seen:
        seen |= new
    return not seen.isdisjoint(PENS)


def deepest(axiom: str, rules: dict[str, str], depth: int) -> int:
    """The greatest depth, up to `depth`, that keeps within MAX_SYMBOLS. It counts, and builds no word."""
    yields = {symbol: Counter(word) for symbol, word in rules.items()}
    counts = Counter(axiom)
    for level in range(depth):
        before, counts = counts, Counter()
        for symbol, count in before.items():
            for child, each in yields.get(symbol, {symbol: 1}).items():
                counts[child] += count * each
        if counts.total() > MAX_SYMBOLS:
            return level
    return depth


def rewrite(axiom: str, rules: dict[str, str], depth: int) -> str:
    """The word after `depth` rounds, in each of which all symbols are replaced at once."""
    word, table = axiom, str.maketrans(rules)
    for _ in range(depth):
        word = word.translate(table)
    return word
