"""Typed formulas: beside a plain numba loop, beside compiling each formula, and in a running preview."""

import functools
import statistics
import sys
import time

import numba
import numpy as np

import fiddlehead as fh
from beside_peers import CONSTANTS, OFF_CENTER, REPEATS, python_peer
from fiddlehead_formula import Formula
from measure import OUT, best, frame, row, seconds
from preview_latency import preview_page

# Each formula as it is typed, and as Python.
STEPS = {
    "z^2 + c": lambda z, c: z * z + c,
    "z^3 + c*cos(z)": lambda z, c: z * z * z + c * np.cos(z),
    "(z^3 + c) / (1 + z^2/9)": lambda z, c: (z * z * z + c) / (1 + z * z / 9),
}
NEW_FORMULAS = ("z^4 + c", "c*sinh(z) + 1", "conj(z)^3 + c", "z^2 + c + prev/4", "tan(z)^2 + c")
LIMIT = 250

# From the field's change event until the new pixels are on the canvas.
TYPE = """(text) => new Promise((done) => {
  const field = document.querySelector("[data-name=formula] input"), start = performance.now();
  new MutationObserver((_, watcher) => { watcher.disconnect(); done((performance.now() - start) / 1000); })
    .observe(document.getElementById("picture"), { attributeFilter: ["data-ticket"] });
  field.value = text;
  field.dispatchEvent(new Event("change"));
})"""


def _beside_the_loop() -> None:
    camera, frames, counts, theirs = fh.Camera((0, OFF_CENTER), 1.8), [], [], []
    points = (np.arange(-959.5, 960) + 1j * np.arange(-539.5, 540)[:, None]) / 600
    for c in CONSTANTS:
        formula = Formula("z^2 + c", c, antialias=1)
        frames.append(frame(formula, camera, keep="formula", repeats=REPEATS))
        counts.append(best(functools.partial(formula.escape_counts, points), REPEATS))
        theirs.append(python_peer(sys.executable, "julia_loop.py", str(c)))
    for what, ours in (("counts", counts), ("frame", frames)):
        ratio = statistics.geometric_mean(theirs) / statistics.geometric_mean(ours)
        row(f"Typed `z^2 + c`: {what}", seconds(*ours), f"numba loop {seconds(*theirs)}", ratio, 1)


def _compiled(step):
    step = numba.njit(step)

    @numba.njit("i4[:](c16[:])", nogil=True)
    def counts(points):
        out = np.empty(len(points), np.int32)
        for index, c in enumerate(points):
            z, n = 0j, 0
            while n < LIMIT and z.real * z.real + z.imag * z.imag <= 4:
                z, n = step(z, c), n + 1
            out[index] = n
        return out

    return counts


def _beside_compiling() -> None:
    points = (np.linspace(-2, 2, 1280) + 1j * np.linspace(-1.2, 1.2, 720)[:, None]).ravel()
    rows = np.array_split(points, 60)
    ours, theirs, compiling = [], [], []
    for text, step in STEPS.items():
        start, counts = time.perf_counter(), _compiled(step)
        compiling.append(time.perf_counter() - start)
        formula = Formula(text, max_iter=LIMIT)
        assert np.mean(formula.escape_counts(points) == counts(points)) > 0.999
        ours.append(best(functools.partial(formula.escape_counts, points), REPEATS))
        theirs.append(best(functools.partial(fh.parallel, counts, rows), REPEATS))
    ratio = statistics.geometric_mean(theirs) / statistics.geometric_mean(ours)
    beside = f"compiled {seconds(*theirs)}, after {seconds(*compiling)}"
    row("Three formulas: counts", seconds(*ours), beside, ratio, 1)


def _in_the_preview() -> None:
    script, times = OUT / "typed.py", []
    script.write_text("import fiddlehead as fh, fiddlehead_formula as f\nscene = fh.Scene()\nscene.add(f.Formula())\n")
    with preview_page(script) as page:
        for text in NEW_FORMULAS:
            times.append(page.evaluate(TYPE, text))
            page.wait_for_selector("#picture[data-quality=full]", timeout=120_000)
    row("Preview: new formula to draft", seconds(*times), "1 s", max(times), 1, at_most=True)


def measure() -> None:
    _beside_the_loop()
    _beside_compiling()
    _in_the_preview()
