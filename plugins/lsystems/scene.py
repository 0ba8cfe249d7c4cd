"""Five L-systems draw themselves."""

import fiddlehead as fh
from fiddlehead_lsystems import LSystem

scene = fh.Scene(size="720p")
nodes = [
    scene.add(LSystem(preset="koch", stroke_width=2.5)).fit((-6.1, 2.3), height=4.2),
    scene.add(LSystem(preset="hilbert")).fit((-6.1, -2.4), height=3.8),
    scene.add(LSystem(preset="plant", heading=84)).fit((-0.3, 0), height=8.6),
    scene.add(LSystem(depth=3)).fit((5.9, 2.3), height=4.2),
    scene.add(LSystem(preset="dragon", depth=10, heading=270)).fit((4.9, -2.4), height=3.8),
]

scene.play(fh.stagger(*(node.grow() for node in nodes), lag=0.15), duration=6)
scene.wait(1)
