"""Takes the styles out of a subtitle's text: HTML's tags, WebVTT's, and SubStation Alpha's codes."""

import html
import re
from typing import NamedTuple

POSITIONS = "exact positions"

# Only what is surely a tag, since a lesson may well say "a < b and c > d".
_TAG = re.compile(
    r"< ?/? ?(b|i|u|s|c|v|ruby|rt|lang|font|span)(?:\.[\w.-]+)? ?>"
    r"|< ?(font|span) [^<>]*=[^<>]*>|<(?:v|lang)[ .][^<>]*>|<\d+:[\d:.]+>",
    re.IGNORECASE,
)
_RUBY_TEXT = re.compile(r"(?<=<rt>)[^<]*")
_BREAK = re.compile(r"(?i:<br ?/?>)|\\N")
_ENTITY = re.compile(r"&#?\w{1,10};")
_CODE = re.compile(r"\{\\[^{}]*\}|\{/?[biu]\}")
_ON_TOP = re.compile(r"\\(an[789]|a[567])\b")
_CENTERED, _PLACED = re.compile(r"\{\\(an[28]|a[26])\}"), re.compile(r"\\(an?\d|pos|move)")
_STYLES = {
    **dict.fromkeys(["c", "font", "span"], "colours and fonts"),
    **{"b": "bold", "i": "italics", "u": "underlining", "s": "striking out", "rt": "ruby text"},
}


class Words(NamedTuple):
    text: str
    on_top: bool
    styles: set[str]  # that were left out


def read(marked: str) -> Words:
    codes, tags = _CODE.findall(marked), ("".join(names).lower() for names in _TAG.findall(marked))
    styles = {_STYLES[tag] for tag in tags if tag in _STYLES}
    styles |= {
        POSITIONS if _PLACED.search(code) else "SubStation styles" for code in codes if not _CENTERED.match(code)
    }
    plain = _TAG.sub("", _BREAK.sub("\n", _CODE.sub("", _RUBY_TEXT.sub("", marked))))
    plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), plain)
    lines = (re.sub(r"[ \t]+", " ", line).strip() for line in plain.split("\n"))
    return Words("\n".join(filter(None, lines)), any(map(_ON_TOP.search, codes)), styles)
