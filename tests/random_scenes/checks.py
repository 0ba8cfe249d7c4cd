"""What must hold for every scene. A check takes a script's lines, and asserts."""

import atexit
import contextlib
import functools
import io
import itertools
import os
import random
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from PIL import Image

import fiddlehead as fh
from fiddlehead.export.video.video import Mov
from fiddlehead.farm.workers import Workers
from fiddlehead.scene.scene import film_of
from pictures import picture
from random_scenes.scripts import Call, Rules, Writer, source
from running import BROWSER

SMALL, LARGE = (160, 90), (480, 270)
CELL_ROWS, WORST_CELLS = 9, 4
# In levels out of 255, for the worst cells.
SIZE_ERROR, PAGE_ERROR, SEAM_ERROR, POP = 14, 22, 6, 8
CHUNKS = 2
INSTANT = 1e-4  # seconds in which nothing that is smooth changes visibly


def run(text, names):
    exec(compile(text, "<random scene>", "exec"), names)
    return names


def build(lines, size=(96, 54)):
    return run(source(lines, size), {"__name__": "random_scene"})["scene"]


def accepted(lines):
    """Without the lines that are refused, such as two tweens of one value, and those that need them."""
    kept, names = [], run(source([]), {"__name__": "random_scene"})
    for line in lines:
        with contextlib.suppress(fh.FiddleheadError, NameError):
            run(str(line), names)
            kept.append(line)
    # A refused tween leaves a node's later ones reading their values for another generator, so build it again.
    try:
        return kept if build(kept).duration else [*kept, Call("scene.wait(1")]
    except fh.FiddleheadError:
        return accepted(kept)


def coarse_difference(one, other):
    """Between two frames of any sizes, over white: the mean of the worst cells in a grid."""

    def cells(frame):
        alpha, side = frame[..., 3:] / 255, len(frame) // CELL_ROWS
        seen = frame[..., :3] * alpha + 255 * (1 - alpha)
        return seen.reshape(CELL_ROWS, side, -1, side, 3).mean((1, 3))

    return np.sort(np.abs(cells(one) - cells(other)).max(2), None)[-WORST_CELLS:].mean()


def frame_times(scene):
    film = film_of(scene)
    return [film.frame_time(number) for number in range(film.frame_count())]


def assert_same(frames, expected):
    errors = [int(np.abs(one.astype(int) - other).max()) for one, other in zip(frames, expected, strict=True)]
    assert not any(errors), f"frames differ by {errors}"


def played(lines):
    scene = build(lines)
    return [scene.frame(time) for time in frame_times(scene)]


def saved(scene, folder, **options):
    scene.save(f"{folder}/%03d.png", **{"progress": lambda done, total: None, "quality": "draft"} | options)
    return [picture(path) for path in sorted(Path(folder).glob("*.png"))]


def scrubbed(lines):
    expected, scene = played(lines), build(lines)
    times = frame_times(scene)
    order = random.Random(0).choices(range(len(times)), k=6)
    assert_same([scene.frame(times[number]) for number in order], [expected[number] for number in order])
    assert_same([build(lines).frame(times[number]) for number in order[-2:]], [expected[each] for each in order[-2:]])


@functools.cache
def _workers():
    """Two real processes, which serve every scene, since starting them takes longer than drawing one."""
    workers = Workers(2)
    atexit.register(workers.close)
    return mock.Mock(wraps=workers, count=workers.count, close=lambda: None)


def workers(lines):
    with tempfile.TemporaryDirectory() as folder, mock.patch("fiddlehead.export.job.Workers", lambda _: _workers()):
        assert_same(saved(build(lines), folder, workers=2), played(lines))


def resumed(lines):
    def stop_halfway(done, total):
        if done > total // 2:
            raise KeyboardInterrupt

    with tempfile.TemporaryDirectory() as folder:
        with contextlib.suppress(KeyboardInterrupt):
            saved(build(lines), folder, progress=stop_halfway)
        assert_same(saved(build(lines), folder, resume=True), played(lines))


def edited(lines):
    """After an edit, a video that may reuse chunks is the one that a fresh render gives."""
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, FIDDLEHEAD_CACHE=folder),
        mock.patch.multiple(Mov, shortest_chunk=max(film_of(build(lines)).frame_count() // CHUNKS, 1)),
    ):
        left_out = random.Random(len(lines)).randrange(len(lines))
        options = {"progress": lambda done, total: None, "quality": "draft"}
        with contextlib.suppress(fh.FiddleheadError):
            build(accepted(lines[:left_out] + lines[left_out + 1 :])).save(f"{folder}/before.mov", **options)
        paths = [build(lines).save(f"{folder}/{fresh}.mov", fresh=fresh, **options) for fresh in (False, True)]
        assert paths[0].read_bytes() == paths[1].read_bytes(), f"it is stale after line {left_out} is added"


def size(lines):
    small, large = build(lines, SMALL), build(lines, LARGE)
    error = coarse_difference(small.frame(0.6 * small.duration), large.frame(0.6 * large.duration))
    assert error <= SIZE_ERROR, f"small and large differ by {error:.0f}"


@functools.cache
def _browser_page():
    from playwright.sync_api import sync_playwright

    atexit.register((driver := sync_playwright().start()).stop)
    return driver.chromium.launch(executable_path=BROWSER).new_page(viewport={"width": SMALL[0], "height": SMALL[1]})


def _seen_in_browser(path):
    _browser_page().goto(path.as_uri())
    return Image.open(io.BytesIO(_browser_page().screenshot()))


def _seen_in_pdfium(path):
    import pypdfium2

    with contextlib.closing(pypdfium2.PdfDocument(path)) as document:
        return document[0].render(scale=2 * SMALL[0] / document[0].get_width()).to_pil().resize(SMALL, Image.BOX)


def page(suffix, view, lines):
    scene = build(lines, SMALL)
    with tempfile.TemporaryDirectory() as folder:
        path = scene.save(f"{folder}/page.{suffix}", at=0.6 * scene.duration, progress=lambda done, total: None)
        error = coarse_difference(np.array(view(path).convert("RGBA")), scene.frame(0.6 * scene.duration))
    assert error <= PAGE_ERROR, f"the page differs by {error:.0f}"


def seam(lines):
    scene = build(lines)
    error = coarse_difference(scene.frame(0), scene.frame(scene.duration - INSTANT))
    assert error <= SEAM_ERROR, f"the seam differs by {error:.0f}"


def smooth(lines):
    """Pops are likeliest where tweens start and end. Besides those, it looks into the step that stands out most."""
    scene = build(lines)
    frame = functools.cache(scene.frame)
    times = np.linspace(0, scene.duration, 12 * round(scene.duration) + 1).tolist()
    steps = np.pad([coarse_difference(frame(start), frame(end)) for start, end in itertools.pairwise(times)], 1)
    odd = int(np.argmax(steps[1:-1] - (steps[:-2] + steps[2:]) / 2))
    keys = [(max(0, key - 0.004), min(scene.duration, key + 0.004)) for key in range(round(scene.duration) + 1)]
    for start, end in [*keys, (times[odd], times[odd + 1])]:
        while (jump := coarse_difference(frame(start), frame(end))) > POP:
            assert end - start > INSTANT, f"it jumps by {jump:.0f} between {start:.6f} and {end:.6f} s"
            middle = (start + end) / 2
            early, late = coarse_difference(frame(start), frame(middle)), coarse_difference(frame(middle), frame(end))
            start, end = (start, middle) if early > late else (middle, end)


def past(lines):
    ends = [number + 1 for number, line in enumerate(lines) if line.start in ("scene.play(", "scene.wait(1")]
    before, whole = build(lines[: min(ends, default=None)]), build(lines)
    times = [0.15, 0.6, 1 - INSTANT]
    assert_same([whole.frame(time) for time in times], [before.frame(time) for time in times])


class Check(NamedTuple):
    holds: Callable[[list[Call]], None]
    rules: Rules = Rules()

    def lines(self, seed):
        with warnings.catch_warnings(action="ignore", category=fh.FiddleheadWarning):
            return accepted(Writer(seed, self.rules).script())

    def verify(self, lines):
        try:
            with warnings.catch_warnings(action="ignore", category=fh.FiddleheadWarning):
                self.holds(lines)
        except fh.FiddleheadError as error:
            if "needs its own result" not in str(error):  # followers in a circle are rightly refused
                raise


CHECKS = {
    "scrubbed": Check(scrubbed),
    "workers": Check(workers),
    "resumed": Check(resumed),
    "edited": Check(edited),
    "size": Check(size, Rules(any_size=True)),
    "svg": Check(functools.partial(page, "svg", _seen_in_browser), Rules(page=True)),
    "pdf": Check(functools.partial(page, "pdf", _seen_in_pdfium), Rules(page=True)),
    "seam": Check(seam, Rules(smooth=True, loop=True)),
    "smooth": Check(smooth, Rules(smooth=True)),
    "past": Check(past, Rules(forward=True)),
}
