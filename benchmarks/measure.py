"""Timing, memory and the table that the benchmarks print."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from PIL import Image

import fiddlehead as fh

HERE = Path(__file__).resolve().parent
OUT = HERE / "out"
FIDDLEHEAD = [sys.executable, "-m", "fiddlehead"]

Command = Sequence[str | Path]


def best(action: Callable[[], object], repeats: int) -> float:
    """The shortest of several timings. Other work on the machine only ever adds time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def run(command: Command, **environment: str) -> str:
    done = subprocess.run(command, cwd=OUT, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def process(command: Command, repeats: int = 2, **environment: str) -> float:
    return best(lambda: run(command, **environment), repeats)


def peak_megabytes(command: Command) -> float:
    """The most memory that a command and its children hold at once."""
    import psutil

    child, peak = psutil.Popen(command, cwd=OUT, stderr=subprocess.DEVNULL), 0
    while child.poll() is None:
        try:
            peak = max(peak, sum(each.memory_info().rss for each in [child, *child.children(recursive=True)]))
        except psutil.Error:
            continue
        time.sleep(0.01)
    if child.returncode:
        raise SystemExit(f"{command} failed")
    return peak / 1e6


def frame(
    generator: fh.Generator,
    camera: fh.Camera | None = None,
    size: str = "1080p",
    keep: str | None = None,
    repeats: int = 7,
) -> float:
    """Seconds for one whole frame, with kernels loaded. Each try has a new scene, and so an empty cache."""

    def draw() -> object:
        scene = fh.Scene(size, camera=camera)
        scene.add(generator.replace())
        return scene.frame(0)

    first = draw()
    if keep:
        Image.fromarray(first).save(OUT / f"{keep}.png")
    return best(draw, repeats)


def row(workload: str, ours: str, beside: str, ratio: float, goal: float, at_most: bool = False) -> None:
    met = ratio <= goal if at_most else ratio >= goal
    aim = f"{'≤' if at_most else '≥'} {goal:g}" + ("" if met else " (missed)")
    print(f"| {workload} | {ours} | {beside} | {ratio:.{2 if ratio < 10 else 1}f} | {aim} |", flush=True)


def seconds(*times: float) -> str:
    return ", ".join(f"{each:.3g}" for each in times) + " s"
