"""Two orbits over the classic picture of c = −0.5 + 0.5i, and the linear map's spiral."""

import fiddlehead as fh
from fiddlehead_julia import Julia, Orbit

scene = fh.Scene(size="720p", camera=fh.Camera(center=(0, -0.1), height=3.3))
julia = Julia(preset="example", style="bands", palette="classic", inside="black")
backdrop = scene.add(julia)

for start in (1, 0.5 - 0.25j):
    fate = julia.classify(start)
    words = f"escapes at step {fate.step}" if fate.kind == "escapes" else f"converges, multiplier {fate.multiplier:.3f}"
    orbit = scene.add(Orbit(z0=start, c=julia.c, steps=90, reach=1.6, stroke_width=2))
    caption = scene.add(fh.Text(f"z₀ = {start:g}: {words}".replace("j", "i"), size=0.8), pin="bottom")
    scene.play(orbit.grow(), duration=4)
    scene.wait(1)
    scene.remove(orbit, caption)

spiral = scene.add(Orbit(z0=1.3, a=0.82 + 0.45j, stroke="#ffd36b"))
scene.add(fh.Text("z ← a·z", size=0.8), pin="bottom")
scene.play(backdrop.to(opacity=0).timed(0.5), spiral.grow().timed(3))
