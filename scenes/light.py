"""Added light, glow and motion blur: three dragons mix to white, and a spark circles them."""

import fiddlehead as fh
from fiddlehead_ifs import IFS
from fiddlehead_julia import circle

scene = fh.Scene(size="720p", background="#04050a", loop=True, motion_blur=12, shutter=1)
wheel = scene.add(fh.Group(), glow=0.8)
for turn, color in enumerate(["#ff3b5c", "#2fe06f", "#3b6bff"]):
    dragon = IFS(preset="dragon", palette=color, exposure=0.5)
    scene.add(dragon, rotation=120 * turn, pivot=(0.3, 0.1), position=(-0.3, -0.1), blend="add", parent=wheel)
spark = scene.add(fh.Circle(0.02), glow=3)
scene.play(wheel.to(rotation=360), fh.sequence([spark.along(circle(1.05))] * 8), duration=8, ease="linear")
