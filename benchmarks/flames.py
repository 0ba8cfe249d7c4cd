"""Flames beside flam3: the same files, at the same size and number of samples, on the same cores."""

import statistics
import tempfile

import numpy as np
from PIL import Image

import fiddlehead as fh
from fiddlehead.kernels import thread_count
from fiddlehead_flame import Flame, Map, variations, write_flames
from measure import FIDDLEHEAD, OUT, Command, by_turns, frame, process, row, seconds

PRESETS = ("anemone", "astrolabe", "bubbles", "crown", "gasket", "lace", "wreath")
POINTS = 10**8
MANY_VARIATIONS = 30  # as the most crowded sheep have
SHRINK = 8


def flam3(name: str, picture: str, quality: float = 1) -> Command:
    settings = f"in={name}.flame out={picture}.png qs={quality} nthreads={thread_count()} isaac_seed={picture}"
    return ["env", *settings.split(), "transparency=0", "verbose=0", "flam3-render"]


def shrunk(picture: str) -> np.ndarray:
    pixels = np.array(Image.open(OUT / f"{picture}.png").convert("RGB"), float)
    return pixels.reshape(len(pixels) // SHRINK, SHRINK, -1, SHRINK, 3).mean((1, 3))


def _beside_flam3() -> None:
    our_processes, their_processes, our_frames, their_frames, our_errors, their_errors = ([] for _ in range(6))
    for name in PRESETS:
        write_flames(OUT / f"{name}.flame", Flame(preset=name, points=POINTS), overwrite=True)
        our_frames.append(frame(fh.load(OUT / f"{name}.flame").replace(points=POINTS), repeats=1))
        ours = [*FIDDLEHEAD, "draw", f"{name}.flame", f"points={POINTS}", "-o", f"{name}-ours.png"]
        commands = ours, flam3(name, "idle", 1e-4), flam3(name, f"{name}-flam3"), flam3(name, f"{name}-again")
        our_process, idle, *theirs = by_turns(*commands, repeats=1)
        our_processes.append(our_process)
        their_processes.append(min(theirs))
        their_frames.append(min(theirs) - idle)
        our_errors.append(np.abs(shrunk(f"{name}-ours") - shrunk(f"{name}-flam3")).mean())
        their_errors.append(np.abs(shrunk(f"{name}-again") - shrunk(f"{name}-flam3")).mean())
    for what, ours, theirs, goal in (
        ("process", our_processes, their_processes, 1),
        ("frame", our_frames, their_frames, 5),
    ):
        ratio = statistics.geometric_mean(theirs) / statistics.geometric_mean(ours)
        row(f"Flames: {what}", seconds(*ours), f"flam3 {seconds(*theirs)}", ratio, goal)
    ours, theirs = statistics.mean(our_errors), statistics.mean(their_errors)
    row(
        "Flames: difference from flam3", f"{ours:.3f} levels", f"its own {theirs:.3f}", ours / theirs, 1.5, at_most=True
    )


def _first_use(what: str, flame: Flame) -> None:
    write_flames(OUT / "first.flame", flame, overwrite=True)
    command = [*FIDDLEHEAD, "draw", "first.flame", "points=1e5", "--size", "320x180", "-o", "first.png"]
    with tempfile.TemporaryDirectory() as empty:
        first, later = (process(command, 1, NUMBA_CACHE_DIR=empty) for _ in range(2))
    row(f"Compiling {what}", seconds(first - later), "15 s", (first - later) / 15, 1, at_most=True)


def measure() -> None:
    _beside_flam3()
    _first_use("a first flame", Flame(preset="lace"))
    names = variations.NAMES[:: len(variations.NAMES) // MANY_VARIATIONS][:MANY_VARIATIONS]
    _first_use(f"one of {MANY_VARIATIONS} variations", Flame([Map(name) for name in names]))
