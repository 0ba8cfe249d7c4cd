"""Reads tags such as [gold] and [b] out of a text. Rich finds and pairs them; their words are our own."""

import functools
import itertools
import re
from typing import NamedTuple

from fiddlehead import limits
from fiddlehead.canvas.text.layout import MOST_CHARACTERS, Span, TextStyle
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, shown

_WORD = re.compile(r"[^\s(]+(?:\([^)]*\))?|\S")  # a colour's function may hold spaces
_BOLD, _ITALIC = ("b", "bold"), ("i", "italic")
_ADVICE = r"a tag holds b, i or a colour, and \[ gives a bracket"


class StyledText(NamedTuple):
    text: str
    spans: tuple[Span, ...] = ()


@functools.lru_cache(maxsize=256)
def read_markup(markup: str) -> StyledText:
    """A tag that is never closed holds to the end."""
    from rich.errors import MarkupError
    from rich.markup import render

    limits.check(len(markup), MOST_CHARACTERS, "characters in a text")
    try:
        read = render(markup, emoji=False)
    except MarkupError as error:
        raise FiddleheadError(f"in the markup {shown(markup)}, the {error}") from None
    count = len(read.plain)
    colors: list[Color | None] = [None] * count
    bold, italic = [False] * count, [False] * count
    for start, stop, tag in read.spans:  # the outer first
        style = _style_of(tag if isinstance(tag, str) else "@")
        if style.color is not None:
            colors[start:stop] = [style.color] * (stop - start)
        if style.bold:
            bold[start:stop] = [True] * (stop - start)
        if style.italic:
            italic[start:stop] = [True] * (stop - start)
    runs = itertools.groupby(map(TextStyle, colors, bold, italic))
    return StyledText(read.plain, tuple(Span(len(list(run)), style) for style, run in runs))


@functools.lru_cache(maxsize=256)
def _style_of(tag: str) -> TextStyle:
    style = TextStyle()
    for word in _WORD.findall(tag):
        if word in _BOLD:
            style = style._replace(bold=True)
        elif word in _ITALIC:
            style = style._replace(italic=True)
        else:
            try:
                style = style._replace(color=Color(word))
            except FiddleheadError as error:
                cause = str(error).partition("; choose from")[0]  # the list of colours would bury the advice
                raise FiddleheadError(f"in the tag {shown(f'[{tag}]')}: {cause} ({_ADVICE})") from None
    return style


def styled(text: str, markup: bool) -> StyledText:
    return read_markup(text) if markup else StyledText(text)


@functools.lru_cache(maxsize=16)
def character_ends(markup: str) -> list[int]:
    """The places at which the markup can be cut: one after each character that is shown."""
    from rich.markup import RE_TAGS

    hidden = {escape.start() for escape in re.finditer(r"\\\[", markup)}
    for tag in RE_TAGS.finditer(markup):
        if len(tag[2]) % 2 == 0:  # its backslashes escape only each other
            hidden.update(range(tag.end(2), tag.end()))
    return [place + 1 for place in range(len(markup)) if place not in hidden]
