"""Deep Mandelbrot zooms: a still beside Fractalshades, a zoom's frames beside stills, and a whole dive."""

import itertools
import math
import os
import statistics

import fiddlehead as fh
from beside_peers import PEERS, REPEATS
from fiddlehead_julia import Mandelbrot
from measure import FIDDLEHEAD, HERE, OUT, best, process, row, run, seconds

PEER_PYTHON = os.environ.get("DEEP_PEER_PYTHON", str(HERE.parent / ".venv-deep-peer/bin/python"))
SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")
HEIGHT, LIMIT = 1e-25, 50_000
DIVE_SECONDS = 85
FPS = 30  # and one doubling a second

_last_digits = itertools.count(1)


def _scene(generator: fh.Generator, height: float, size: str = "720p") -> fh.Scene:
    """Each has a centre of its own, by far less than a pixel, so that it must compute its own reference orbit."""
    center = f"{SEAHORSE[0]}{next(_last_digits):06}", SEAHORSE[1]
    scene = fh.Scene(size, fps=FPS, camera=fh.Camera(center, height))
    scene.add(generator)
    return scene


def _still() -> None:
    generator = Mandelbrot(max_iter=LIMIT, antialias=1)
    _scene(generator, HEIGHT, "64x36").frame(0)
    ours = best(lambda: _scene(generator, HEIGHT).save(OUT / "deep-ours.png"), REPEATS)
    arguments = [*SEAHORSE, str(HEIGHT), str(LIMIT), "deep-fractalshades.png", str(REPEATS)]
    printed = run([PEER_PYTHON, PEERS / "deep_fractalshades.py", *arguments], QT_QPA_PLATFORM="offscreen")
    theirs = float(printed.split()[-1])
    row("Mandelbrot at 1e-25: still", seconds(ours), f"Fractalshades {seconds(theirs)}", theirs / ours, 4)


def _zoom(height: float, size: str) -> None:
    """The doubling that is centred on a height."""
    still = best(lambda: _scene(Mandelbrot(antialias=1), height, size).frame(0), 2)
    scene = _scene(Mandelbrot(), 2 * height, size)
    scene.play(scene.camera.zoom(4), duration=2)
    scene.frame(0.5)
    times = iter(0.5 + number / FPS for number in range(1, FPS + 1))
    frame = statistics.mean(best(lambda: scene.frame(next(times)), 1) for _ in range(FPS))
    row(
        f"A zoom's frame at 1e{math.log10(height):.0f}, {size}",
        seconds(frame),
        f"one-sample still {seconds(still)}",
        frame / still,
        0.33,
        at_most=True,
    )


def dive(*more: str) -> list[str]:
    """The command."""
    options = f"draw mandelbrot --center {','.join(SEAHORSE)} --height {HEIGHT} --dive --size 720p"
    options += f" --duration {DIVE_SECONDS}"
    return [*FIDDLEHEAD, *options.split(), *more, "-o", "dive.mp4"]


def _dive() -> None:
    took = process(dive("--fresh"), repeats=1)
    print(f"| A dive to 1e-25: {DIVE_SECONDS * FPS:,} frames to MP4 | {took:,.0f} s | | | |", flush=True)


def measure() -> None:
    _still()
    for size, height in itertools.product(("720p", "360p", "256x144"), (1e-4, 1e-14, HEIGHT)):
        _zoom(height, size)
    _dive()
