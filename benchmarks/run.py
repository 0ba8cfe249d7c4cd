"""Runs each workload beside its peers, and prints the table in docs/performance.md.

    python benchmarks/run.py [first everyday julia deep fern collage flames sheep formulas simulations tree movies
                              cluster scaling scenes zoom memory large rhythm preview]

Every program's picture is left in benchmarks/out, to be looked at.
"""

import functools
import gzip
import math
import os
import platform
import statistics
import sys
from collections.abc import Callable
from pathlib import Path

import imageio_ffmpeg
import numpy as np

import beside_peers
import collages
import coordinator
import deep
import everyday
import fiddlehead as fh
import first_picture
import flames
import formulas
import large_scenes
import preview_latency
import rhythm
import sheep
import simulations
from beside_peers import CONSTANTS, ROOF
from fiddlehead.kernels import thread_count
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree
from measure import FIDDLEHEAD, HERE, OUT, best, frame, peak_megabytes, row, run, seconds


def _julia_frame(size: str) -> float:
    times = [frame(Julia(c, antialias=1), fh.Camera(0j, 1.8), size, repeats=15) for c in CONSTANTS]
    return statistics.geometric_mean(times)


def scaling() -> None:
    workloads = {
        "Julia": _julia_frame,
        "Fern": lambda size: frame(IFS(points=10**8), size=size, repeats=5),
        "Tree": lambda size: frame(PythagorasTree(depth=13), size=size),
    }
    for name, timed in workloads.items():
        usual, large = timed("1080p"), timed("4k")
        row(f"{name} at 4K", seconds(large), f"1080p {seconds(usual)}", large / usual, 4.5, at_most=True)
        if name != "Tree":
            times = [math.inf, math.inf]
            for index, threads in [(0, "2"), (1, "1")] * 3:  # by turns, since the machine's own speed drifts
                os.environ["FIDDLEHEAD_THREADS"] = threads
                times[index] = min(times[index], timed("1080p"))
            del os.environ["FIDDLEHEAD_THREADS"]
            row(
                f"{name} on two cores",
                seconds(times[0]),
                f"one core {seconds(times[1])}",
                times[1] / times[0],
                1.7,
            )
    few, many = (frame(IFS(points=count), repeats=2) for count in (10**8, 10**9))
    row("Fern, 10⁹ points", seconds(many), f"10⁸ points {seconds(few)}", many / few, 11, at_most=True)


def _build_and_scrub(make: Callable[[int], fh.Scene], count: int) -> float:
    return best(lambda: large_scenes.scrub(make(count)), 1)


def _save_film(count: int) -> None:
    large_scenes.joined(count, (640, 360)).save(OUT / "film.mp4", fresh=True, progress=lambda done, total: None)


def _later_frame(scene: fh.Scene) -> float:
    scene.frame(0)
    times = iter(np.linspace(0.1, 0.9, 5))
    return best(lambda: scene.frame(next(times)), 5)


def scenes() -> None:
    workloads = {
        "nodes": (large_scenes.staggered_dots, 2000),
        "`play` calls": (large_scenes.many_plays, 5000),
        "joined scenes": (large_scenes.joined, 1000),
        "contours, loaded from an SVG": (large_scenes.loaded_contours, 2000),
        "contours, traced": (large_scenes.traced_contours, 2000),
        "contours, morphed": (large_scenes.morphed_contours, 2000),
        "glowing nodes": (large_scenes.glowing_dots, 700),
        "points of a growing line": (large_scenes.growing_line, 100_000),
    }
    for name, (make, count) in workloads.items():
        # By turns, since the machine's speed drifts; and each timing does as much work, so that none is luckier.
        tries = [
            (statistics.mean(_build_and_scrub(make, count // 10) for _ in range(10)), _build_and_scrub(make, count))
            for _ in range(3)
        ]
        few, many = map(min, zip(*tries, strict=True))
        row(f"{count:,} {name}", seconds(many), f"{count // 10:,}: {seconds(few)}", many / few, 12, at_most=True)
    few, many = (best(functools.partial(_save_film, count), 2) for count in (10, 100))
    row("A film of 100 scenes, as a 360p MP4", seconds(many), f"10: {seconds(few)}", many / few, 12, at_most=True)
    one, eight = (_later_frame(large_scenes.recolored_dragons(count)) for count in (1, 8))
    row("A palette tween on 8 dragons", seconds(eight), f"1: {seconds(one)}", eight / one, 9.6, at_most=True)
    lines, polygons = (frame(large_scenes.Segments(20_000, flat), keep=f"segments-{flat}") for flat in (False, True))
    row("20,000 segments", seconds(lines), f"as polygons {seconds(polygons)}", lines / polygons, 3, at_most=True)
    for name, scene in (("a growing line", "line"), ("70 glowing dots", "dots")):
        command = [*FIDDLEHEAD, "render", HERE / "large_scenes.py", "--scene", scene, "-o", f"{scene}.mp4"]
        short, long = (peak_megabytes([*command, "--fresh", "--fps", fps]) for fps in ("100", "1000"))
        row(
            f"Memory: 1,000 frames of {name}",
            f"{long:.0f} MB",
            f"100 frames {short:.0f} MB",
            long / short,
            1.2,
            at_most=True,
        )


def zoom() -> None:
    game, side = ChaosGame(preset="no-repeat"), np.diff(ROOF)[2]
    targets = {
        "Fern": (IFS(), IFS().fixed_points()[1]),
        "No-repeat square": (game, game.orbit(1)[0]),
        "Tree": (PythagorasTree(depth=90), ROOF[2] / (1 - side)),
    }
    for name, (generator, target) in targets.items():
        first = frame(generator, repeats=9)
        deep = frame(generator, fh.Camera(target, 1.12e-9 * generator.bounds().height), keep=f"zoom-{name}", repeats=9)
        row(f"{name} at 10⁹×", seconds(deep), f"whole {seconds(first)}", deep / first, 3, at_most=True)


def memory() -> None:
    peak = peak_megabytes([*FIDDLEHEAD, "draw", "ifs", "points=1e9", "-o", "billion.png"])
    row("Memory: 10⁹ points", f"{peak:.0f} MB", "500 MB", peak / 500, 1, at_most=True)
    for suffix in ("mp4", "gif"):
        command = [*FIDDLEHEAD, "render", HERE / "movies.py", "--scene", "long", "-o", f"long.{suffix}"]
        short, long = (peak_megabytes([*command, "--fresh", "--fps", fps]) for fps in ("5", "50"))
        row(
            f"Memory: 6,000 frames of {suffix.upper()}",
            f"{long:.0f} MB",
            f"600 frames {short:.0f} MB",
            long / short,
            1.2,
            at_most=True,
        )
    lines = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng(0).integers(4, size=(40_983, 61))]
    lines[:, -1] = ord("\n")
    with gzip.open(OUT / "chromosome.fa.gz", "wb", compresslevel=1) as file:
        file.writelines([b">random\n", *[lines.tobytes()] * 100])
    peak = peak_megabytes([*FIDDLEHEAD, "draw", "chromosome.fa.gz", "-o", "chromosome.png"])
    row("Memory: a 250 MB chromosome", f"{peak:.0f} MB", "1,000 MB", peak / 1000, 1, at_most=True)


def large_jobs() -> None:
    for suffix in ("png", "pdf"):
        peak = peak_megabytes([*FIDDLEHEAD, "render", HERE.parent / "scenes/poster.py", "-o", f"poster.{suffix}"])
        row(f"Memory: the A2 poster as {suffix.upper()}", f"{peak:.0f} MB", "2,000 MB", peak / 2000, 1, at_most=True)
    short, long = (_listening_peak(minutes) for minutes in (6, 60))
    row(
        "Memory: an hour's level and beats",
        f"{long:.0f} MB",
        f"6 minutes {short:.0f} MB",
        long / short,
        2,
        at_most=True,
    )


def _listening_peak(minutes: int) -> float:
    beeps = f"-y -f lavfi -i sine=440:beep_factor=4:sample_rate=8000:duration={60 * minutes} beeps.flac"
    run([imageio_ffmpeg.get_ffmpeg_exe(), *beeps.split()])
    listen = "import fiddlehead as fh; song = fh.Scene().sound('beeps.flac'); song.level(0); song.beats"
    return peak_megabytes([sys.executable, "-c", listen])


def main() -> None:
    parts = {
        "first": first_picture.measure,
        "everyday": everyday.measure,
        "julia": beside_peers.julia,
        "deep": deep.measure,
        "fern": beside_peers.fern,
        "collage": collages.measure,
        "flames": flames.measure,
        "sheep": sheep.measure,
        "formulas": formulas.measure,
        "simulations": simulations.measure,
        "tree": beside_peers.tree,
        "movies": beside_peers.movie_times,
        "cluster": coordinator.measure,
        "scaling": scaling,
        "scenes": scenes,
        "zoom": zoom,
        "memory": memory,
        "large": large_jobs,
        "rhythm": rhythm.measure,
        "preview": preview_latency.measure,
    }
    OUT.mkdir(exist_ok=True)
    cpus = Path("/proc/cpuinfo").read_text().splitlines() if sys.platform == "linux" else []
    processor = next((line.partition(": ")[2] for line in cpus if "model name" in line), platform.processor())
    print(f"{processor}, {thread_count()} cores, Python {platform.python_version()}\n")
    print("| Workload | Fiddlehead | Beside | Ratio | Goal |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
