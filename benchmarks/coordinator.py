"""How many workers the process that coordinates a cluster can keep busy.

Run as a script, it is that process, and prints the processor time that it and its encoder spend on a frame.
"""

import os
import sys
from unittest import mock

import fiddlehead as fh
import movies
from measure import OUT, best, run, seconds

FRAMES = 96
SCENES = {"light": movies.triangle, "heavy": movies.julia}


def _worker_seconds(scene: fh.Scene) -> float:
    """For one frame, on one core."""
    times = [number / scene.fps for number in range(FRAMES // 8)]
    scene.frame(scene.duration)
    with mock.patch.dict(os.environ, FIDDLEHEAD_THREADS="1"):
        return best(lambda: [scene.frame(time) for time in times], 1) / len(times)


def measure() -> None:
    import distributed

    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        for name, scene in SCENES.items():
            own, encoder = map(float, run([sys.executable, __file__, name, cluster.scheduler_address]).split())
            worker = _worker_seconds(scene)
            for part, spent in (("coordinator", own), ("encoder", encoder)):
                cells = f"Cluster, {name} frame", f"{part} {seconds(spent)}", f"one worker core {seconds(worker)}"
                print("|", " | ".join(cells), f"| {worker / spent:.2f} | |", flush=True)


def _coordinate(scene: fh.Scene, scheduler: str) -> None:
    scene.save(OUT / "cluster.mp4", frames="0:8", scheduler=scheduler)  # loads all that is needed
    before = os.times()
    scene.save(OUT / "cluster.mp4", frames=f"0:{FRAMES}", scheduler=scheduler)
    user, system, childrens_user, childrens_system, _ = (
        now - then for now, then in zip(os.times(), before, strict=True)
    )
    print((user + system) / FRAMES, (childrens_user + childrens_system) / FRAMES)


if __name__ == "__main__":
    _coordinate(SCENES[sys.argv[1]], sys.argv[2])
