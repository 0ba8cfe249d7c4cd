"""A short lesson: the chaos game with an inset that magnifies it, then an orbit over a Julia set."""

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_julia import Julia, Orbit

scene = fh.Scene("720p", background=fh.Gradient(["#16204a", "#070a18"], radial=True), camera=fh.Camera((0, 0), 9))

game = scene.add(ChaosGame(points=400_000, palette="aurora")).fit((-3.2, -0.3), height=6)
rule = scene.add(fh.Math(r"p_{n+1} = \frac{p_n + v}{2}", size=0.7))
count = scene.add(fh.Counter(digits=6, prefix="points  ", size=0.45, fill="#9fb0dd"))
lens = fh.Camera(game.to_world((0, 0)), height=4)
inset = scene.add(fh.View(5, 3.2, lens, shows=game, background="#070a18", stroke="#9fb0dd", stroke_width=2))
scene.arrange(rule, inset, count, columns=1, gap=0.6, center=(4.2, 0))
scene.drive(count, value=game.points_drawn)
scene.play(rule.grow(), duration=1.5)
scene.play(game.grow(), duration=5)
scene.play(inset.camera.to(center=game.to_world(game.at(0).orbit(1)[0]), height=0.1), duration=3)
scene.play([node.to(opacity=0) for node in (game, rule, count, inset)], duration=0.7)

c = -0.5 + 0.5j
plane = scene.add(fh.Group(), (-2.7, 0), scale=2.5)
julia = scene.add(Julia(c, inside="#101a40"), parent=plane, opacity=0)
axes = scene.add(fh.Axes((-1.6, 1.6), (-1.4, 1.4), imaginary=True), parent=plane)
rule = scene.add(fh.Math(r"z_{n+1} = z_n^2 + \color{gold}{c}", size=0.7), (4.9, 1.3))
scene.play(axes.grow(), rule.grow(), julia.to(opacity=1), duration=2)
last = rule
for start, color, steps, words in [(0.88j, "#ff6b8b", 5, "escapes"), (0, "#7dffb0", 60, "is captured")]:
    orbit = scene.add(Orbit(start, c, steps, stroke=color, reach=1.7), parent=plane, glow=0.4)
    last = scene.add(fh.Text(f"this orbit {words}", 0.45, color)).next_to(last, "below", gap=0.5)
    scene.play(orbit.grow().timed(3.5), last.grow())
scene.wait(1)
