"""Breaks text into lines that fit a width."""

import functools
import re
from collections.abc import Callable

from fiddlehead.canvas.text.layout import layout

BALANCING_STEPS = 8  # of bisection

# Chinese and Japanese have no spaces. A line may end after any of their characters, but not before a closing mark.
_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff"
_CLOSING, _OPENING = "、。，．！？：；）」』】〉》ーゃゅょっ…,.!?)", "（「『【〈《"
_WORD = re.compile(rf"[{_OPENING}]*(?:[{_WIDE}][{_CLOSING}]*|[^ \t{_WIDE}]+)[ \t]*|[ \t]+")
_AFTER_FIXED_SPACE = re.compile("(?<=[\xa0\u202f])")


@functools.lru_cache(maxsize=256)
def wrapped(text: str, width: float, bold: bool, font: bytes | None) -> str:
    """The text's own lines stay apart. Each is broken into as few as fit, of about equal length. The unit is an em."""

    @functools.cache
    def measure(words: str) -> float:
        return layout(words, "left", bold, font).box.width

    lines = []
    for line in text.split("\n"):
        words = _WORD.findall(line)
        for split in (_AFTER_FIXED_SPACE.split, list):  # a word that is too wide breaks where it can, or else anywhere
            words = [part for word in words for part in (split(word) if measure(word.rstrip()) > width else [word])]
        fewest, narrow, wide = _filled(words, width, measure), 0.0, width
        for _ in range(BALANCING_STEPS if len(fewest) > 1 else 0):
            tried = _filled(words, middle := (narrow + wide) / 2, measure)
            fewest, narrow, wide = (tried, narrow, middle) if len(tried) <= len(fewest) else (fewest, middle, wide)
        lines += fewest
    return "\n".join(lines)


def _filled(words: list[str], width: float, measure: Callable[[str], float]) -> list[str]:
    lines, used = [""], 0.0
    for word in words:
        if used and used + measure(word.rstrip()) > width:
            lines, used = [*lines, ""], 0.0
        lines[-1], used = lines[-1] + word, used + measure(word)
    return [line.rstrip(" \t") for line in lines]
