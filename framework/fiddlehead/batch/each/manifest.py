"""A batch's record of which values made which file, and of which files failed and why."""

import contextlib
import json
import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fiddlehead.batch.each.rows import Row
from fiddlehead.batch.each.subjects import Subject
from fiddlehead.errors import FiddleheadError, describe, printable
from fiddlehead.identity import inputs
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter

VERSION = 1
FORMAT = "fiddlehead-manifest"
NAME = "manifest.json"
SECONDS_BETWEEN_WRITES = 1  # at least, so that a long batch of quick files does not spend its time here


class Manifest:
    def __init__(self, path: Path, subject: Subject, rows: Sequence[Row]) -> None:
        """Keeps what an earlier batch recorded of other files. Nothing is written yet."""
        self.path, self._real_path = path, Path(os.path.realpath(path))
        self._entries = {row.number: self._pending(row, subject) for row in rows}
        ours = {entry["file"] for entry in self._entries.values()}
        self._earlier = [entry for entry in self._read() if entry["file"] not in ours and entry["status"] == "done"]
        self._written = 0.0

    def record(self, row: Row, error: str | None) -> None:
        self._entries[row.number] |= {"status": "done"} if error is None else {"status": "failed", "error": error}
        if time.monotonic() > self._written + SECONDS_BETWEEN_WRITES:
            with contextlib.suppress(FiddleheadError):  # the last write reports it, if it lasts
                self.write()

    def write(self) -> None:
        contents = {"format": FORMAT, "version": VERSION, "files": [*self._earlier, *self._entries.values()]}
        draft = self._real_path.with_name(f".fiddlehead-{os.urandom(6).hex()}.part")
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_text(json.dumps(contents, indent=2) + "\n")
            draft.replace(self._real_path)
        except OSError as error:
            raise FiddleheadError(f"cannot write {printable(str(self.path))}: {error.strerror}") from None
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
        self._written = time.monotonic()

    def _pending(self, row: Row, subject: Subject) -> dict[str, Any]:
        file = os.path.realpath(row.path)
        with contextlib.suppress(ValueError):  # on Windows, it may be on another drive
            file = os.path.relpath(file, self._real_path.parent)
        given = {**subject.fixed, **row.values}
        return {
            "file": Path(file).as_posix(),
            "source": subject.name,
            "values": {name: _stored(subject.parameters.get(name), value) for name, value in given.items()},
            "status": "pending",
        }

    def _read(self) -> list[dict[str, Any]]:
        """The entries of the manifest that is there. Any other file is the user's."""
        name = printable(str(self.path))
        try:
            if not self.path.exists():
                return []
            with inputs.unseen():
                stored = json.loads(self.path.read_bytes()) if self.path.is_file() else {}
            if stored["format"] == FORMAT and stored["version"] > VERSION:
                raise FiddleheadError(f"{name} is version {stored['version']}, and this Fiddlehead writes {VERSION}")
            if stored["format"] == FORMAT:
                return [{"file": str(each["file"]), "status": each["status"]} | each for each in stored["files"]]
        except OSError as error:
            raise FiddleheadError(f"cannot read {name}: {describe(error)}") from None
        except (ValueError, KeyError, TypeError, RecursionError):
            pass
        raise FiddleheadError(f"{name} is there already, and is not a batch's manifest; name another with --manifest")


def _stored(parameter: Parameter | None, value: Any) -> Any:
    """A number or a switch as JSON has them; any other text as it was typed."""
    if parameter and all(each in (int, float, bool) for each in typed.alternatives(parameter.annotation)):
        with contextlib.suppress(FiddleheadError):
            value = parameter.read(value)
    return typed.to_json(value)
