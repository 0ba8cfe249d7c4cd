"""Flames with many maps and variations, as the Electric Sheep have, beside flam3; and what motion blur costs.

    python benchmarks/sheep.py [FOLDER [PATTERN]]

With no folder, the flames are hybrids of our own. Real sheep are other people's, so none comes with Fiddlehead.
The pattern is *.flam3 unless it is given.
"""

import functools
import statistics
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_flame import Flame, write_flames
from fiddlehead_ifs import IFS
from flames import flam3, shrunk
from measure import OUT, best, by_turns, frame, row, seconds

WIDTH, HEIGHT, QUALITY = 640, 360, 150
HYBRIDS, GENERATIONS, MUTATION = 8, 4, 0.4
ROUNDS, SUBFRAMES, FRAMES = 2, 8, 4


def _hybrid(seed: int) -> Flame:
    flame = Flame(style="wild", seed=seed)
    for generation in range(GENERATIONS):
        mate = Flame(style="wild", seed=seed + 5 * generation + 1)
        flame = flame.crossed(mate, seed + generation).mutated(MUTATION, seed + generation)
    return flame.replace(supersample=3 if seed % 3 == 0 else 1)


def _beside_flam3(what: str, flames: list[Flame]) -> None:
    ratios, ours, theirs, our_errors, their_errors = ([] for _ in range(5))
    for flame in flames:
        attributes = {"size": f"{WIDTH} {HEIGHT}", "temporal_samples": "1"}
        flame = flame.replace(points=WIDTH * HEIGHT * QUALITY, attributes=tuple(attributes.items()))
        write_flames(OUT / "sheep.flame", flame, overwrite=True)
        flame = fh.load(OUT / "sheep.flame").replace(points=flame.points)
        own, other = [], []
        for turn in range(ROUNDS):
            idle, whole = by_turns(flam3("sheep", "idle", 1e-4), flam3("sheep", f"sheep-flam3-{turn}"), repeats=1)
            other.append(whole - idle)
            own.append(frame(flame, size=f"{WIDTH}x{HEIGHT}", keep="sheep-ours", repeats=1))
        ours.append(min(own))
        theirs.append(min(other))
        ratios.append(theirs[-1] / ours[-1])
        our_errors.append(abs(shrunk("sheep-ours") - shrunk("sheep-flam3-0")).mean())
        their_errors.append(abs(shrunk("sheep-flam3-1") - shrunk("sheep-flam3-0")).mean())
    own, other = statistics.geometric_mean(ours), statistics.geometric_mean(theirs)
    spread = f"flam3 {seconds(other)}; from {min(ratios):.1f} to {max(ratios):.1f} times"
    row(f"{len(flames)} {what}: frame", seconds(own), spread, other / own, 5)
    own, other = statistics.mean(our_errors), statistics.mean(their_errors)
    name = f"{len(flames)} {what}: difference from flam3"
    row(name, f"{own:.3f} levels", f"its own {other:.3f}", own / other, 1.5, at_most=True)


def _zoom(scene: fh.Scene) -> fh.Tween:
    scene.add(IFS())
    return scene.camera.zoom(30)


BLURRED: dict[str, Callable[[fh.Scene], fh.Tween]] = {
    "a flame's loop": lambda scene: scene.add(Flame(preset="iris")).to(phase=1),
    "a flame's morph": lambda scene: scene.add(Flame(preset="lace")).morph(Flame(preset="iris")),
    "a fern's zoom": _zoom,
    "a fern's morph": lambda scene: scene.add(IFS()).morph(IFS(preset="dragon")),
    "a chaos game's ratio": lambda scene: scene.add(ChaosGame()).to(ratio=0.6),
}


def _frames(scene: fh.Scene, start: float) -> None:
    for number in range(FRAMES):
        scene.frame(start + number / scene.fps)


def _motion_blur() -> None:
    for name, tween in BLURRED.items():
        scenes = [fh.Scene(motion_blur=count) for count in (0, SUBFRAMES)]
        for scene in scenes:
            scene.play(tween(scene), duration=4)
        # They are timed at moments of their own, or the second would find the first one's maps analysed.
        rounds = [
            [best(functools.partial(_frames, scene, start + index / 100), 1) for index, scene in enumerate(scenes)]
            for start in (1, 1.4, 1.8, 2.2, 2.6)
        ]
        plain, blurred = (statistics.mean(each) / FRAMES for each in zip(*rounds[1:], strict=True))
        row(f"Motion blur: {name}", seconds(blurred), f"without {seconds(plain)}", blurred / plain, 1.3, at_most=True)


def measure() -> None:
    _beside_flam3("hybrids", [_hybrid(seed) for seed in range(HYBRIDS)])
    _motion_blur()


def _measure_folder(folder: str, pattern: str = "*.flam3") -> None:
    if not (paths := sorted(Path(folder).glob(pattern))):
        sys.exit(f"{folder} has no file like {pattern}")
    warnings.simplefilter("ignore", fh.FiddleheadWarning)  # both programs draw what we write
    _beside_flam3("sheep", [fh.load(path) for path in paths])


if __name__ == "__main__":
    OUT.mkdir(exist_ok=True)
    _measure_folder(*sys.argv[1:]) if sys.argv[1:] else measure()
