"""Breaks text into lines that fit a width."""

import itertools
import re
from collections.abc import Sequence

BALANCING_STEPS = 8  # of bisection
ROUNDING = 1e-9  # ems; a line fits into its own width

# Chinese and Japanese have no spaces. A line may end after any of their characters, but not before a closing mark.
_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_CLOSING, _OPENING = "、。，．！？：；）」』】〉》ーゃゅょっ…,.!?)", "（「『【〈《"
_WORD = re.compile(rf"[{_OPENING}]*(?:[{_WIDE}][{_CLOSING}]*|[^ \t{_WIDE}]+)[ \t]*|[ \t]+")
_FIXED_SPACE = re.compile("[\xa0\u202f]")


def lines_of(paragraph: str, advances: Sequence[float], width: float) -> list[range]:
    """As few as fit, of about equal length, without the spaces at their ends. Each character has an advance."""
    edges = [0.0, *itertools.accumulate(advances)]

    def trimmed(start: int, stop: int) -> range:
        while stop > start and paragraph[stop - 1] in " \t":
            stop -= 1
        return range(start, stop)

    def fits(words: range, room: float) -> bool:
        return edges[words.stop] - edges[words.start] <= room + ROUNDING

    def parts(word: range) -> list[range]:
        """A word that is too wide breaks after a fixed space, or else before any letter, but not before its accent."""
        if fits(word, width):
            return [word]
        spaces = [each.end() for each in _FIXED_SPACE.finditer(paragraph, word.start, word.stop - 1)]
        cuts = itertools.pairwise([word.start, *(spaces or filter(advances.__getitem__, word[1:])), word.stop])
        pieces = list(itertools.starmap(range, cuts))
        return [part for piece in pieces for part in parts(piece)] if spaces else pieces

    def filled(room: float) -> list[range]:
        lines = words[:1] or [range(0)]
        for word in words[1:]:
            longer = range(lines[-1].start, word.stop)
            if fits(longer, room):
                lines[-1] = longer
            elif lines[-1]:
                lines.append(word)
            else:  # an indent that leaves no room for its word
                lines[-1] = word
        return lines

    words = [part for word in _WORD.finditer(paragraph) for part in parts(trimmed(*word.span()))]
    fewest, narrow, wide = filled(width), 0.0, width
    for _ in range(BALANCING_STEPS if len(fewest) > 1 else 0):
        tried = filled(middle := (narrow + wide) / 2)
        fewest, narrow, wide = (tried, narrow, middle) if len(tried) <= len(fewest) else (fewest, middle, wide)
    return fewest
