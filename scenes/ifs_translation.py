"""A finished 300 × 300 picture visits four places in 10 s, as in Rosmala, Darmanto and Calibra (2019)."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

# One world unit is one pixel. The paper's positions have y down, so they are negated.
scene = fh.Scene(size=(960, 810), camera=fh.Camera(center=(450, -375), height=810), loop=True)
picture = scene.add(fh.Group())
scene.add(IFS(preset="triangle", points=1e6), parent=picture).fit(center=(150, -150), height=300)
scene.play(picture.along([(0, 0), (0, -450), (600, -450), (0, 0)], closed=True), duration=10)
