"""A fern drifts a tenth of a pixel a frame, then is scaled up thirty times and stays sharp."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

scene = fh.Scene(size="720p", camera=fh.Camera(center=(0, 5), height=11))
fern = scene.add(IFS(), pivot=(1.2, 4.2))
scene.play(fern.to(position=(9 * 11 / 720, 0)), duration=3, ease="linear")
scene.play(fern.to(scale=30), duration=4, ease="in-out-cubic")
