"""The copy machine and random iteration reach one attractor: level by level above, and point by point below."""

import fiddlehead as fh
from fiddlehead_ifs import IFS, CopyMachine, affine

maps = [affine(scale=0.5, shift=corner) for corner in [(0, 0), (0.5, 0), (0.25, 0.433)]]
house = [(0.1, 0), (0.9, 0), (0.9, 0.5), (0.5, 0.866), (0.1, 0.5)]

scene = fh.Scene(size="720p", camera=fh.Camera((2.15, 0.97), 2.65))
for column, (depth, points) in enumerate([(1, 100), (2, 1000), (4, 10_000), (6, 1_000_000)]):
    x = 1.1 * column
    machine = scene.add(CopyMachine(maps, depth=depth, shape=house), (x, 1.25), glow=0.2)
    orbit = scene.add(IFS(maps, points=points, palette="sunset", color_by="address", exposure=2), (x, 0), glow=0.6)
    scene.add(fh.Text(f"copy machine, depth {depth}", size=0.075, fill="#c9d3ea"), (x + 0.5, 1.12))
    scene.add(fh.Text(f"{points:,} random jumps", size=0.075, fill="#c9d3ea"), (x + 0.5, -0.13))
    scene.play(machine.grow(), orbit.grow(), duration=1 + column)
scene.wait(1)
