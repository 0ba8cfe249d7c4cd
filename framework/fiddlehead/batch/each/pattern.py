"""An output's name with fields, such as 'out/{radius}.png', and the harmless text that a value becomes in one."""

import contextlib
import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path

from fiddlehead import values
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.export import numbering

NUMBER = "#"  # the field that counts the files, from 1
UNSET = "default"  # in a name, for an empty cell
STAND_IN = "_"
# Not str.format, whose fields reach into objects and can be padded with any character to any length.
_BRACES = re.compile(r"\{\{|\}\}|\{(?P<name>#|[\w-]+)(?::(?P<width>0\d\d?)?(?:d|\.(?P<places>\d\d?)f)?)?\}|[{}]")
_UNSAFE = set('/\\:*?"<>|%')  # on some system, or as the mark of a sequence
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", re.IGNORECASE)  # on Windows, in any folder


class Pattern:
    def __init__(self, text: str) -> None:
        if any(braces[0] in ("{", "}") for braces in _BRACES.finditer(text)):
            raise FiddleheadError(
                f"{shown(text)}: a field is written {{name}}, {{name:03}}, {{name:.2f}} or {{#}}, and a brace twice"
            )
        self.text, self.fields = text, _fields(text)
        *folders, name = values.file_path(text).parts or [""]
        fixed = next((index for index, folder in enumerate(folders) if _fields(folder)), len(folders))
        self.folder = Path(*(_filled(folder, {}) for folder in folders[:fixed]))  # which holds every file
        self._parts = [*folders[fixed:], name]

    def path(self, labels: Mapping[str, str]) -> Path:
        path = self.folder.joinpath(*(_harmless(part, _filled(part, labels)) for part in self._parts))
        plain_name = _filled(self._parts[-1], dict.fromkeys(self.fields, STAND_IN))
        if numbering.is_numbered(path.name) != numbering.is_numbered(plain_name):
            raise FiddleheadError(f"{shown(path.name)}: a value runs into the % of {shown(self.text)}; put _ between")
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder)):
            raise FiddleheadError(f"{shown(str(path))} leads out of {shown(str(self.folder))}, by a link or by '..'")
        return path


def _fields(text: str) -> list[str]:
    return [_name(braces) for braces in _BRACES.finditer(text) if braces["name"]]


def _name(field: re.Match[str]) -> str:
    return field["name"].replace("-", "_")


def _filled(part: str, labels: Mapping[str, str]) -> str:
    def text_of(braces: re.Match[str]) -> str:
        if not braces["name"]:
            return braces[0][0]
        text = labels.get(_name(braces), UNSET)
        with contextlib.suppress(FiddleheadError):  # what is no number is left as it is
            number = values.number(text)
            text = (f"{number:.{braces['places']}f}" if braces["places"] else text).zfill(int(braces["width"] or 0))
        text = text.encode(encoding := sys.getfilesystemencoding(), "replace").decode(encoding)  # which gives '?'
        return "".join(STAND_IN if each in _UNSAFE or not each.isprintable() else each for each in text)

    return _BRACES.sub(text_of, part)


def _harmless(part: str, filled: str) -> str:
    """No value makes '..', a hidden file, a home folder, a device, or an ending that Windows would drop."""
    if not _fields(part):
        return filled
    is_special = not filled or (filled[0] in ".~" and filled[0] != part[0]) or _DEVICE.match(filled)
    kept = filled.rstrip(". ")
    return STAND_IN * bool(is_special) + kept.ljust(len(filled), STAND_IN)
