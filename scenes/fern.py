"""The README's script."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

scene = fh.Scene(size="720p")
fern = scene.add(IFS(preset="fern"), glow=0.5)
scene.play(fern.grow(), duration=4)
scene.play(fern.morph(IFS(preset="maple"), fit=True), duration=3)
