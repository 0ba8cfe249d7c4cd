"""Times the benchmark's own workloads under two versions of Fiddlehead, by turns.

    python benchmarks/compare.py OTHER/.venv/bin/python [WORD ...]

Words pick the workloads whose names hold them, and ROUNDS sets the number of turns.
The whole dive is timed only if a word picks it, and only once.
A ratio above 1 means that this version is slower than the other.
"""

import itertools
import os
import runpy
import statistics
import subprocess
import sys
from collections.abc import Callable

import numpy as np

import fiddlehead as fh
import large_scenes
import simulations
from beside_peers import CONSTANTS
from deep import SEAHORSE, dive
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame
from fiddlehead_formula import Formula, FractintPicture, Newton
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia, Mandelbrot
from fiddlehead_tree import PythagorasTree
from measure import FIDDLEHEAD, HERE, OUT, best, run, seconds

ROUNDS = int(os.environ.get("ROUNDS", "5"))
SERVE = "--serve"
WHOLE_DIVE = "The whole dive"

_last_digits = itertools.count(1)  # so that each deep view computes its own reference orbit


def _still(generator: fh.Generator, camera: fh.Camera | None = None, size: str = "1080p", **properties: object) -> None:
    scene = fh.Scene(size, camera=camera)
    scene.add(generator.replace(), **properties)
    scene.frame(0)


def _deep(height: float) -> fh.Camera:
    return fh.Camera((f"{SEAHORSE[0]}{next(_last_digits):06}", SEAHORSE[1]), height)


def _frames(scene: fh.Scene, starts: object, count: int) -> None:
    for start, number in itertools.product(np.atleast_1d(starts), range(count)):
        scene.frame(start + number / scene.fps)


def _zoom(generator: fh.Generator, camera: fh.Camera | None) -> None:
    scene = fh.Scene("720p", camera=camera)
    scene.add(generator)
    scene.play(scene.camera.zoom(1.5))
    _frames(scene, 0.3, 10)


def _trail() -> None:
    scene = fh.Scene(camera=fh.Camera((0, 0), 9), background=fh.Gradient("sunset"), effects=[fh.Vignette()])
    scene.play(scene.add(fh.Circle(0.3), (-6, 0), trail=0.5, effects=[fh.Blur()]).to(position=(6, 2)), duration=2)
    _frames(scene, 1, 10)


def _script(path: str, name: str) -> fh.Scene:
    return runpy.run_path(str(HERE / path))[name]


WORKLOADS: dict[str, Callable[[], object]] = {
    "Julia, one sample": lambda: [_still(Julia(c, antialias=1), fh.Camera(0.01j, 1.8)) for c in CONSTANTS],
    "Julia()": lambda: _still(Julia()),
    "Julia, cubic": lambda: _still(Julia(-0.1 + 0.79j, power=3)),
    "Julia, stripes and relief": lambda: _still(Julia(coloring="stripes", relief=0.5), size="720p"),
    "Mandelbrot at 1e-25": lambda: _still(Mandelbrot(max_iter=50_000, antialias=1), _deep(1e-25), "360p"),
    "Mandelbrot zoom at 1e-4": lambda: _zoom(Mandelbrot(), _deep(1e-4)),
    "Fern, 10⁸ points": lambda: _still(IFS(points=10**8)),
    "Fern, glowing": lambda: _still(IFS(), glow=0.5),
    "Fern zoom": lambda: _zoom(IFS(), None),
    "Fern at 10⁹×": lambda: _still(IFS(), fh.Camera(IFS().fixed_points()[1], 1e-8)),
    "Chaos game": lambda: _still(ChaosGame(preset="no-repeat")),
    "Flame": lambda: _still(Flame(preset="gasket", points=3 * 10**7)),
    "Formula": lambda: _still(Formula(), size="720p"),
    "Newton": lambda: _still(Newton(), size="720p"),
    "Fractint": lambda: _still(FractintPicture(), size="720p"),
    "Tree, depth 13": lambda: _still(PythagorasTree(depth=13)),
    "Gray-Scott steered": lambda: simulations.on_the_timeline(is_steered=True),
    "500 nodes": lambda: large_scenes.scrub(large_scenes.staggered_dots(500)),
    "500 `play` calls": lambda: large_scenes.scrub(large_scenes.many_plays(500)),
    "70 glowing nodes": lambda: large_scenes.scrub(large_scenes.glowing_dots(70)),
    "A growing line": lambda: large_scenes.scrub(large_scenes.growing_line(100_000)),
    "A palette tween": lambda: large_scenes.scrub(large_scenes.recolored_dragons(2)),
    "20,000 segments": lambda: _still(large_scenes.Segments(20_000)),
    "A trail, under effects": _trail,
    "Showcase frames": lambda: _frames(_script("../scenes/showcase.py", "scene"), np.arange(1, 20, 3), 3),
    "Moving triangle to MP4": lambda: _script("movies.py", "triangle").save(OUT / "a.mp4", frames=(60, 90)),
    "Growing tree to GIF": lambda: _script("movies.py", "tree").save(OUT / "a.gif", size="360p", frames=(200, 230)),
    "`draw julia`, later": lambda: run([*FIDDLEHEAD, "draw", "julia", "-o", "a.png"]),
    WHOLE_DIVE: lambda: run(dive()),
}


def _timed(process: subprocess.Popen, name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(other: str, *words: str) -> None:
    OUT.mkdir(exist_ok=True)
    os.environ["FIDDLEHEAD_CACHE_SIZE"] = "0"  # the other version may not know `fresh`
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen([python, __file__, SERVE], **options) for python in (sys.executable, other)]
    print("| Workload | This version | The other | Ratio |\n|---|---|---|---|")
    ratios = []
    for name in WORKLOADS:
        if any(word in name for word in words) if words else name != WHOLE_DIVE:
            turns = 1 if name == WHOLE_DIVE else ROUNDS + 1
            rounds = [[_timed(process, name) for process in processes] for _ in range(turns)]
            ours, theirs = map(min, zip(*rounds[-ROUNDS:], strict=True))  # the first round loads the kernels
            ratios.append(ours / theirs)
            print(f"| {name} | {seconds(ours)} | {seconds(theirs)} | {ratios[-1]:.2f} |", flush=True)
    print(f"| Geometric mean | | | {statistics.geometric_mean(ratios):.2f} |")
    for process in processes:
        process.communicate()


if __name__ == "__main__":
    if sys.argv[1:] == [SERVE]:
        for line in sys.stdin:
            print(best(WORKLOADS[line.strip()], 1), flush=True)
    else:
        main(*sys.argv[1:])
