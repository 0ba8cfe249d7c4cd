"""Runs a batch: the checks that come before any file, then each row in turn, whatever became of the last."""

import contextlib
import gc
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from fiddlehead import values
from fiddlehead.batch.each import collisions
from fiddlehead.batch.each.manifest import Manifest
from fiddlehead.batch.each.rows import Row
from fiddlehead.batch.each.subjects import Subject
from fiddlehead.errors import RenderError, printable
from fiddlehead.identity import inputs
from fiddlehead.scene import script
from fiddlehead.scene.scene import Scene

Save = Callable[[Scene, Path], None]


def run(subject: Subject, rows: Sequence[Row], manifest_path: Path, save: Save, files_read: set[str]) -> None:
    collisions.refuse_shared_names(rows, manifest_path)
    manifest = Manifest(manifest_path, subject, rows)
    if any(os.path.lexists(row.path.parent if row.is_sequence else row.path) for row in rows):
        collisions.refuse_to_replace(rows, files_read | _files_of(subject, rows))
    manifest.write()
    failures = 0
    try:
        for row in rows:
            error = _make(subject, row, save)
            manifest.record(row, error)
            failures += error is not None
            if error is not None:
                print(f"error: {printable(str(row.path))}: {error}", file=sys.stderr)
            elif sys.stderr.isatty():
                print(f"wrote {printable(str(row.path))} ({row.number:,} of {len(rows):,})", file=sys.stderr)
            files_read -= {file for file in files_read if not values.is_file(file)}  # drafts would pile up
            gc.collect()  # a scene is full of cycles, and may hold large arrays
    finally:
        manifest.write()
    if failures:
        raise RenderError(f"{failures:,} of {len(rows):,} files failed; {manifest_path} lists them")


def _files_of(subject: Subject, rows: Sequence[Row]) -> set[str]:
    """What the rows read, or name. One row's output may be a later row's input, which only a rehearsal can show."""
    files = {str(values.file_path(value)) for row in rows for value in row.values.values() if isinstance(value, str)}
    for row in rows:
        # A row that fails is reported when its turn comes.
        with inputs.watching(files), contextlib.suppress(Exception), subject.scene(row.values):
            pass
    return files


def _make(subject: Subject, row: Row, save: Save) -> str | None:
    """Write a row's file. Returns what went wrong, if anything did."""
    path = row.path.absolute()  # before a script can change the working folder
    try:
        with subject.scene(row.values) as scene:
            save(scene, path)
    except (Exception, SystemExit) as error:
        if os.environ.get("FIDDLEHEAD_DEBUG"):
            raise
        return script.explain(error)
    return None
