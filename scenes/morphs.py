"""The same points move from a triangle to a fern, a maple leaf, a snowflake and back. It loops."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

scene = fh.Scene(size="720p", loop=True)
shape = scene.add(IFS(preset="sierpinski"), glow=0.5)
for preset in ("fern", "maple", "snowflake", "sierpinski"):
    scene.wait(0.5)
    scene.play(shape.morph(IFS(preset=preset), fit=True), duration=2.5)
