"""The growth ladder: from one point to a million, with a live counter and a pause on each rung."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

scene = fh.Scene(size="720p")
triangle = scene.add(IFS(preset="triangle", points=1))
counter = scene.add(fh.Text("", fill="#c9d3ea"), pin="bottom-right")

for rung in range(1, 7):
    scene.wait(0.6)
    scene.play(triangle.to(points=10**rung), duration=0.9)
scene.wait(1)
scene.drive(counter, text=lambda t: f"points: {triangle.at(t).points:,}")
