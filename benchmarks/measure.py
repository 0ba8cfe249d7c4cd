"""Timing, memory and the table that the benchmarks print."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import imageio_ffmpeg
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


def by_turns(*commands: Command, repeats: int, **environment: str) -> list[float]:
    """Each command's best time as a whole process. They take turns, since the machine's own speed drifts."""
    rounds = [[process(command, 1, **environment) for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


@contextlib.contextmanager
def encoder_alone(scene: fh.Scene, crf: int) -> Iterator[Command]:
    """The command with which ffmpeg encodes the scene's frames, ready made, from a file that is in memory."""
    raw, (width, height) = OUT / "frames.raw", scene.size
    try:
        with raw.open("wb") as file:
            for number in range(round(scene.duration * scene.fps)):
                file.write(scene.frame(number / scene.fps)[..., [2, 1, 0, 3]].tobytes())
            os.fsync(file.fileno())
        options = f"-y -f rawvideo -pix_fmt bgra -s {width}x{height} -r {scene.fps} -i {raw.name}"
        options += f" -c:v libx264 -preset medium -crf {crf} -pix_fmt yuv420p alone.mp4"
        yield [imageio_ffmpeg.get_ffmpeg_exe(), *options.split()]
    finally:
        raw.unlink()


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
