"""Where output goes: the format that a name asks for, and whether it can be written."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.export import numbering
from fiddlehead.export.exporter import Exporter
from fiddlehead.plugin.registry import choose, registry
from fiddlehead.values import file_path


class Target(NamedTuple):
    path: Path
    exporter: type[Exporter]
    numbered: bool

    @classmethod
    def named(cls, name: str | os.PathLike[str], format: str | None, single: bool) -> "Target":
        if not isinstance(name, str | os.PathLike) or "\0" in os.fspath(name):
            raise FiddleheadError(f"{shown(name)} is not a file's name")
        given = file_path(name)
        if format is not None:
            exporter = registry().find("exporters", format)
        else:
            suffix = given.suffix.lower()
            if not (rivals := registry().with_suffix("exporters", suffix)):
                offers = registry().offers("exporters")
                known = ", ".join(dict.fromkeys(s for offer in offers for s in offer.value.suffixes))
                raise FiddleheadError(f"{given.name}: unknown suffix {suffix!r}; the formats are {known}")
            exporter = choose(rivals, f"the suffix {suffix}", "pass --format with one of")
        numbered = exporter.kind not in ("movie", "subtitles") and not single and numbering.is_numbered(given.name)
        return cls(Path(os.path.realpath(given)), exporter, numbered)

    def numbered_path(self, number: int) -> Path:
        return self.path.with_name(numbering.numbered(self.path.name, number))

    def frames_on_disk(self) -> list[int]:
        """The numbers of the files that the sequence's name matches, in order."""
        numbers = (numbering.number_in(self.path.name, file.name) for file in self.path.parent.iterdir())
        return sorted(number for number in numbers if number is not None)

    def paths_among(self, files: Iterable[str], numbers: range) -> set[Path]:
        """Which of the output's paths are among the files, under any name."""
        found = set()
        for file in files:
            with contextlib.suppress(OSError, ValueError):  # one of the two is not there
                path, real = self.path, Path(os.path.realpath(file))
                if self.numbered:
                    number = numbering.number_in(path.name.lower(), real.name.lower())
                    if number is None or number not in numbers:
                        continue
                    path = self.numbered_path(number)
                if path.samefile(real):
                    found.add(path)
        return found

    def require(self, ability: str, what: str, advice: str = "") -> None:
        """Refuse what the format cannot do, naming those that can."""
        if not getattr(self.exporter, ability):
            able = ", ".join(o.value.suffixes[0] for o in registry().offers("exporters") if getattr(o.value, ability))
            raise FiddleheadError(f"{self.exporter.name.upper()} has no {what}; use one of {able}{advice}")

    def prepare(self, scratch: Path) -> None:
        """Make the folder in which the output is built, which proves that it can be written."""
        try:
            if self.path.exists() and not self.path.is_file():
                raise FiddleheadError(f"cannot write {self.path}: it is a folder or a device")
            scratch.mkdir(parents=True)
        except OSError as error:
            raise FiddleheadError(f"cannot write {self.path}: {error.strerror}") from None
