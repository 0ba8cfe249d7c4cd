"""A Phoenix set changes its memory, and then Newton's basins for z⁵ − 1 wind into spirals."""

import fiddlehead as fh
from fiddlehead_formula import Formula, Newton

scene = fh.Scene(size="720p", camera=fh.Camera((0, 0), 1.85, rotation=90))
shape = scene.add(Formula("z^2 + c + p*prev", c=0.5667, p=-0.46, relief=0.4))
label = scene.add(fh.Math(r"z_{n+1} = z_n^2 + c + p\,z_{n-1}"), pin="top-left")
scene.play(shape.to(p=-0.503), duration=4)
scene.play(shape.morph(Newton("z^5 - 1")), label.morph(fh.Math("z^5 = 1")), duration=1)
scene.play(shape.to(damping=1 + 0.45j), duration=4)
