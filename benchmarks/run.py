"""Runs each workload beside its peers, and prints the table in docs/performance.md.

    python benchmarks/run.py [julia fern tree movies scaling scenes zoom memory preview]

Every program's picture is left in benchmarks/out, to be looked at.
"""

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

import fiddlehead as fh
import large_scenes
import movies
import preview_latency
from fiddlehead.kernels import thread_count
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree
from measure import FIDDLEHEAD, HERE, OUT, best, frame, peak_megabytes, process, row, run, seconds
from plain_plugin import PlainFern

PEERS = HERE / "peers"
PEER_PYTHON = os.environ.get("PEER_PYTHON", str(HERE.parent / ".venv-peers/bin/python"))
CONSTANTS = (-0.8 + 0.156j, -0.5 + 0.5j, -0.123 + 0.745j)
ROOF = np.array([1j, 0.15 + 1.5j, 0.65 + 1.6j, 1 + 1j])


def julia_times(size: str = "1080p", center: complex = 0j) -> list[float]:
    return [frame(Julia(c, antialias=1), fh.Camera(center, 1.8), size, "julia-ours", 15) for c in CONSTANTS]


def julia() -> None:
    ours, shifted, fractalnow, loop = julia_times(), julia_times(center=0.01j), [], []
    for c in CONSTANTS:
        # FractalNow's y points down, so the conjugate gives the same picture.
        colors = "1 0x0 ITERATIONCOUNT SMOOTH LOG 0.3 0 0 0x000040 0.5 0xFFFFFF 1 0x000040"
        (OUT / "julia.config").write_text(f"C075 JULIA {c.real} {-c.imag} 0 0 3.2 1.8 2 1000 {colors}\n")
        options = f"-q -j {thread_count()} -l double -i 1 -x 1920 -y 1080 -c julia.config -o julia-fractalnow.ppm"
        fractalnow.append(process(["fractalnow", *options.split()], 3))
        loop.append(float(run([sys.executable, PEERS / "julia_loop.py", str(c)])))
    for name, times in (("Julia, three values of c", ours), ("The same, off centre", shifted)):
        for peer, theirs, goal in (("FractalNow", fractalnow, 15), ("numba loop", loop, 8)):
            ratio = statistics.geometric_mean(theirs) / statistics.geometric_mean(times)
            row(name, seconds(*times), f"{peer} {seconds(*theirs)}", ratio, goal)


def fern() -> None:
    ours = frame(IFS(points=10**8), keep="fern-ours")
    maps = "".join(
        f'<xform weight="{p}" color="{n / 3}" linear="1" coefs="{a} {-c} {-b} {d} {e} {-f}"/>'
        for n, (a, b, c, d, e, f, p) in enumerate(IFS().maps)
    )
    view = f'size="1920 1080" center="0.24 -5" scale="96.4" quality="{1e8 / 1920 / 1080}" oversample="1"'
    (OUT / "fern.flam3").write_text(
        f'<flame {view} palette="10" estimator_radius="0" brightness="4" gamma="4">{maps}</flame>'
    )
    flam3 = process(["flam3-render"], nthreads=str(thread_count()), out="fern-flam3.png", **{"in": "fern.flam3"})
    plugin = frame(PlainFern(), keep="fern-plugin")
    datashader = float(run([PEER_PYTHON, PEERS / "fern_datashader.py"]))
    ours = min(ours, frame(IFS(points=10**8)))
    row("Fern, 10⁸ points", seconds(ours), f"flam3 {seconds(flam3)}", flam3 / ours, 12)
    row("Fern, 10⁸ points", seconds(ours), f"datashader {seconds(datashader)}", datashader / ours, 6)
    row("The fern as a 15-line plugin", seconds(plugin), f"built in {seconds(ours)}", plugin / ours, 1.5, at_most=True)


def tree() -> None:
    for depth, smallest, goal in ((13, "0.0001", 30), (30, "0.3", 10)):
        generator = PythagorasTree(depth=depth)
        ours, box = frame(generator, keep=f"tree-{depth}-ours"), generator.bounds()
        branches = " ".join(
            f"T(n - 1) [x {at.real} y {at.imag} r {np.angle(side, deg=True)} s {abs(side)} b 0.1]"
            for at, side in zip(ROOF[:-1], np.diff(ROOF), strict=True)
        )
        height = 1.12 * box.height
        (OUT / "tree.cfdg").write_text(
            f"startshape T({depth}) [hue 340 sat 0.6 b 0.4]\nCF::Impure = 1\n"
            f"CF::Size = [s {height * 16 / 9} {height} x {-box.center[0]} y {-box.center[1]}]\n"
            f"shape T(number n) {{ SQUARE [x 0.5 y 0.5] if (n > 0) {{ {branches} }} }}\n"
        )
        theirs = process(
            [
                "cfdg",
                "-q",
                "-s",
                "1920x1080",
                "-b",
                "0",
                "-x",
                smallest,
                "tree.cfdg",
                f"tree-{depth}-cfdg.png",
            ]
        )
        row(f"Tree, depth {depth}", seconds(ours), f"Context Free {seconds(theirs)}", theirs / ours, goal)
        if depth == 13:
            theirs = float(run([sys.executable, PEERS / "tree_cairo.py"]))
            row("Tree, depth 13", seconds(ours), f"pycairo loop {seconds(theirs)}", theirs / ours, goal)


def _render(name: str) -> float:
    return process(
        [
            *FIDDLEHEAD,
            "render",
            HERE / "movies.py",
            "--scene",
            name,
            "--quality",
            "standard",
            "-o",
            f"{name}-ours.mp4",
        ],
        3,
    )


def _manim(name: str, fps: int) -> float:
    options = f"-r 1920,1080 --fps {fps} --disable_caching --progress_bar none --media_dir manim"
    return process([PEER_PYTHON, "-m", "manim", *options.split(), PEERS / "manim_scenes.py", name], 1)


def _encoder_alone(scene: fh.Scene) -> float:
    """ffmpeg reading the same frames, ready made, from a file that is in memory."""
    raw, count = OUT / "frames.raw", round(scene.duration * scene.fps)
    try:
        with raw.open("wb") as file:
            for number in range(count):
                file.write(scene.frame(number / scene.fps)[..., [2, 1, 0, 3]].tobytes())
            os.fsync(file.fileno())
        options = f"-y -f rawvideo -pix_fmt bgra -s 1920x1080 -r {scene.fps} -i {raw.name}"
        options += " -c:v libx264 -preset medium -crf 23"
        return process([imageio_ffmpeg.get_ffmpeg_exe(), *options.split(), "-pix_fmt", "yuv420p", "alone.mp4"], 3)
    finally:
        raw.unlink()


def movie_times() -> None:
    ours, manim, alone = _render("triangle"), _manim("Triangle", 60), _encoder_alone(movies.triangle)
    row("Movie: moving triangle", seconds(ours), f"Manim {seconds(manim)}", manim / ours, 2)
    row(
        "Movie: moving triangle",
        seconds(ours),
        f"ffmpeg alone {seconds(alone)}",
        ours / alone,
        1.3,
        at_most=True,
    )
    ours, manim = _render("tree"), _manim("Tree", 30)
    row("Movie: growing tree", seconds(ours), f"Manim {seconds(manim)}", manim / ours, 5)
    ours, alone = _render("fern"), _encoder_alone(movies.fern)
    row(
        "Movie: growing fern",
        seconds(ours),
        f"ffmpeg alone {seconds(alone)}",
        ours / alone,
        1.5,
        at_most=True,
    )


def scaling() -> None:
    workloads = {
        "Julia": lambda size: statistics.geometric_mean(julia_times(size)),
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


def _later_frame(scene: fh.Scene) -> float:
    scene.frame(0)
    times = iter(np.linspace(0.1, 0.9, 5))
    return best(lambda: scene.frame(next(times)), 5)


def scenes() -> None:
    workloads = {
        "nodes": (large_scenes.staggered_dots, 2000),
        "`play` calls": (large_scenes.many_plays, 5000),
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
    one, eight = (_later_frame(large_scenes.recolored_dragons(count)) for count in (1, 8))
    row("A palette tween on 8 dragons", seconds(eight), f"1: {seconds(one)}", eight / one, 9.6, at_most=True)
    lines, polygons = (frame(large_scenes.Segments(20_000, flat), keep=f"segments-{flat}") for flat in (False, True))
    row("20,000 segments", seconds(lines), f"as polygons {seconds(polygons)}", lines / polygons, 3, at_most=True)
    for name, scene in (("a growing line", "line"), ("70 glowing dots", "dots")):
        command = [*FIDDLEHEAD, "render", HERE / "large_scenes.py", "--scene", scene, "-o", f"{scene}.mp4"]
        short, long = (peak_megabytes([*command, "--fps", fps]) for fps in ("100", "1000"))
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
        short, long = (peak_megabytes([*command, "--fps", fps]) for fps in ("5", "50"))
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


def main() -> None:
    parts = {"julia": julia, "fern": fern, "tree": tree, "movies": movie_times, "scaling": scaling}
    parts |= {"scenes": scenes, "zoom": zoom, "memory": memory, "preview": preview_latency.measure}
    OUT.mkdir(exist_ok=True)
    cpus = Path("/proc/cpuinfo").read_text().splitlines() if sys.platform == "linux" else []
    processor = next((line.partition(": ")[2] for line in cpus if "model name" in line), platform.processor())
    print(f"{processor}, {thread_count()} cores, Python {platform.python_version()}\n")
    print("| Workload | Fiddlehead | Beside | Ratio | Goal |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
