"""Three simulations in turn, each steered as it runs."""

import fiddlehead as fh
from fiddlehead_simulations import FlowField, GrayScott, Life

scene = fh.Scene(size="720p", camera=fh.Camera(center=(0, 0), height=9))

# A maze grows, then breaks into spots as the kill rate rises.
dish = scene.add(GrayScott(preset="maze", steps=0))
scene.play(dish.run(2400), duration=3)
scene.play(dish.run(2400), dish.to(feed=0.032, kill=0.064), duration=3)

# A wind rises, and combs out the whirlpools.
flow = scene.add(FlowField(steps=150), opacity=0)
scene.play(dish.run(800), flow.run(90), dish.to(opacity=0), flow.to(opacity=1), duration=1)
scene.remove(dish)
scene.play(flow.run(180), duration=2)
scene.play(flow.run(270), flow.to(wind=2), duration=3)

# Conway's rule gives way to one under which the survivors sprout mazes.
life = scene.add(Life(rows=90, steps=30), opacity=0)
scene.play(flow.run(90), life.run(15), flow.to(opacity=0), life.to(opacity=1), duration=1)
scene.remove(flow)
scene.play(life.run(45), duration=3)
life.set(rule="B3/S12345")
scene.play(life.run(45), duration=3)
