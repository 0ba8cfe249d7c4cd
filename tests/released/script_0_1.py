"""A scene script written against version 0.1. It is frozen: if it stops working, mend the framework."""

import math

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS, zoom_loop
from fiddlehead_julia import Julia, circle
from fiddlehead_tree import PythagorasTree

scene = fh.Scene(size=(160, 90), fps=4, background="#101018", camera=fh.Camera(center=(0, 0), height=9))
row = scene.add(fh.Group())
fern = scene.add(IFS(preset="fern", points=1e6), glow=0.5, parent=row).fit((-5, 0), 5)
julia = scene.add(Julia(max_iter=80), parent=row, opacity=0).fit(center=(0, 0), height=3)
tree = scene.add(PythagorasTree(depth=6)).fit((5, 0), 3)
scene.reparent(tree, row)
dot = scene.add(fh.Circle(0.3, fill="gold"), z=1, blend="add").fit((0, 0), 0.8)
counter = scene.add(fh.Text("", size=2), pin="top-left")

scene.drive(dot, position=lambda t: (3 * math.cos(t), 3 * math.sin(t)))
scene.drive(counter, text=lambda t: f"depth {tree.at(t).depth:.0f}")
scene.keyframes(row, ease="linear", rotation={1: 0, 3: 10, 5: -5})
scene.play(fh.stagger(fern.grow(), tree.grow(), lag=0.5), julia.to(opacity=1), duration=2)
scene.play(julia.along(c=circle(0.05, -0.8 + 0.156j)), julia.cycle(0.5), fh.there_and_back(tree.to(t1=0.7)))
dot.set(fill="tomato")
scene.play(
    fh.sequence(fern.morph(ChaosGame(), fit=True), fern.to(ratio=0.4).timed(0.5, ease=fh.bezier(0.2, 0, 0.2, 1))),
    scene.camera.to(center=(-2, 0), height=7).timed(1.5),
)
scene.remove(julia)
scene.play(scene.camera.zoom(1.5, target=fern.to_world((0, 0))), ease="out-cubic")
scene.wait(0.5)

framed = fh.Scene((160, 90), fps=4, motion_blur=4)
wheel = framed.add(fh.Group())
framed.add(fh.Rect(2, 1, "teal"), (3, 0), parent=wheel)
framed.play(wheel.to(rotation=180), duration=2)
framed.play(framed.add(fh.Line([(0, 0), (4, 4), (8, 0)], stroke_width=30)).grow(), wheel.along([(0, 0), (-3, 1)]))

endless = fh.Scene((160, 90), fps=4, loop=True)
endless.play(zoom_loop(endless, endless.add(IFS(preset="sierpinski"))), duration=1)
