"""The progress bar, which is shown only on a terminal."""

import contextlib
import sys
from collections.abc import Callable, Iterator

from fiddlehead.errors import printable

Report = Callable[[int, int], object]


@contextlib.contextmanager
def progress_bar(name: str, report: Report | None) -> Iterator[Report]:
    """The caller's own report, or one that draws a bar with the time remaining."""
    if report or not (sys.stderr and sys.stderr.isatty()):
        yield report or (lambda done, total: None)
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn("line"),  # it and the time so far keep moving through a slow frame
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(complete_style="green"),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("gone,"),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(printable(name), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
