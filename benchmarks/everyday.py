"""What a user runs first and most, at the defaults."""

import runpy
import sys
import tempfile

from fiddlehead_julia import Julia
from measure import FIDDLEHEAD, HERE, by_turns, encoder_alone, frame, process, row, run, seconds

SHOWCASE = HERE.parent / "scenes/showcase.py"
GENERATORS = ("julia", "ifs", "chaos", "tree")
DEFAULT_CRF = 18


def _showcase() -> None:
    render = [*FIDDLEHEAD, "render", SHOWCASE, "-o", "showcase.mp4"]
    with encoder_alone(runpy.run_path(str(SHOWCASE))["scene"], DEFAULT_CRF) as encoder:
        ours, alone = by_turns(render, encoder, repeats=2)
    row("The showcase to MP4", seconds(ours), f"ffmpeg alone {seconds(alone)}", ours / alone, 2, at_most=True)


def _draw(name: str) -> None:
    draw, least = [*FIDDLEHEAD, "draw", name, "-o", f"{name}.png"], [sys.executable, HERE / "peers/cached_kernel.py"]
    with tempfile.TemporaryDirectory() as kernels:
        run(least, NUMBA_CACHE_DIR=kernels)
        first = process(draw, 1, NUMBA_CACHE_DIR=kernels)
        later, baseline = by_turns(draw, least, repeats=5, NUMBA_CACHE_DIR=kernels)
    beside = f"one kept kernel {seconds(baseline)}"
    row(f"`draw {name}`, the first time", seconds(first), beside, first / baseline, 6, at_most=True)
    row(f"`draw {name}`, later", seconds(later), beside, later / baseline, 1.5, at_most=True)


def _antialiasing() -> None:
    smooth, plain = frame(Julia(), repeats=15), frame(Julia(antialias=1), repeats=15)
    row("`Julia()`: frame", seconds(smooth), f"`antialias=1` {seconds(plain)}", smooth / plain, 3, at_most=True)


def measure() -> None:
    _showcase()
    for name in GENERATORS:
        _draw(name)
    _antialiasing()
