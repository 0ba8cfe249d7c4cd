"""A Clifford and a de Jong attractor condense out of their points, then drift to new parameters."""

import fiddlehead as fh
from fiddlehead_attractors import Clifford, DeJong

scene = fh.Scene(size="720p")
wings = scene.add(Clifford(a=-1.3, points=20_000_000), glow=0.3).fit((-3.2, 0), height=5.8)
heart = scene.add(DeJong(c=2.2, points=20_000_000), glow=0.3).fit((3.3, 0), height=5.6)

scene.play(fh.stagger(wings.grow(), heart.grow(), lag=0.3), duration=4)
scene.play(wings.to(a=-1.4), heart.to(c=2.4), duration=3)
