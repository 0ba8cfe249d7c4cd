"""A seamless loop: c goes round a small circle, the palette cycles, and the set breathes."""

import fiddlehead as fh
from fiddlehead_julia import Julia, circle

scene = fh.Scene(size="720p", loop=True)
julia = scene.add(Julia(max_iter=500))
scene.play(
    julia.along(c=circle(0.012, center=-0.79 + 0.17j)),
    julia.cycle(),
    fh.there_and_back(julia.to(scale=1.06)),
    duration=6,
)
