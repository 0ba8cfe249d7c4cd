"""A fractal inside a word, on transparency. Save it as .webm, .mov, .apng or .png."""

import fiddlehead as fh
from fiddlehead_julia import Julia, circle

scene = fh.Scene((1600, 560), background=None, loop=True)
word = scene.add(fh.Text("FRACTAL", size=0.52, bold=True))
filling = Julia(fill_frame=True, palette="sunset", contrast=1.6, relief=0.35, inside="#2a1060", max_iter=400)
julia = scene.add(filling, mask=word, scale=1.15, glow=0.15)
scene.play(julia.along(c=circle(0.012, -0.79 + 0.155j)), julia.cycle(), duration=6)
