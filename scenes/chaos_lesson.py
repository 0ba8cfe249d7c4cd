"""The chaos game as a lesson: each jump slowly, then millions."""

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame

scene = fh.Scene(size="720p")
game = scene.add(ChaosGame(guide=True, points=5e6, start=(0.62, 0.3), first_vertex=2, color_by="vertex"))
counter = scene.add(fh.Text("", size=0.9, fill="#c9d3ea"), pin="top-left")
scene.drive(counter, text=lambda t: f"jump {game.at(t).points:,}")
scene.play(game.grow(), duration=16)
scene.wait(1)
