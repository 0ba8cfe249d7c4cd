"""The copy machine and random iteration reach one attractor; then fixed-point drawing changes its divisor."""

import fiddlehead as fh
from fiddlehead_ifs import IFS, CopyMachine, affine

maps = [affine(scale=0.5, shift=corner) for corner in [(0, 0), (0.5, 0), (0.25, 0.433)]]
house = [(0.1, 0), (0.9, 0), (0.9, 0.5), (0.5, 0.866), (0.1, 0.5)]

scene = fh.Scene(size="720p")
machine = scene.add(CopyMachine(maps, depth=7, shape=house))
orbit = scene.add(IFS(maps, divisor=2, palette="sunset", color_by="address"), position=(1.1, 0))
scene.add(fh.Text("copy machine", size=0.05), position=(0.5, -0.08))
scene.add(fh.Text("random iteration", size=0.05), position=(1.6, -0.08))

scene.play(machine.grow(), orbit.grow(), duration=7)
scene.play(fh.there_and_back(orbit.to(divisor=3)), duration=3)
scene.wait(0.5)
