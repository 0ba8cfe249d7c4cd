"""A fern curls into a flame, which spins through its loop and becomes another."""

import fiddlehead as fh
from fiddlehead_flame import Flame
from fiddlehead_ifs import IFS

scene = fh.Scene(size="720p")
shape = scene.add(IFS(preset="fern"))
scene.wait(0.5)
scene.play(shape.morph(Flame(preset="coral"), fit=True), duration=4)
scene.play(shape.to(phase=0.5), duration=4)
scene.play(shape.morph(Flame(preset="lace"), fit=True), duration=4)
scene.play(shape.to(phase=0.25), duration=4)
