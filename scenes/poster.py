"""An A2 poster, and the same tree for a plotter with two pens.

fiddlehead render scenes/poster.py -o poster.pdf
fiddlehead render scenes/poster.py --scene plot -o plot.svg --pens "#14213d,#d62839"
"""

import fiddlehead as fh
from fiddlehead_tree import PythagorasTree

sky = fh.Gradient(["#0a0f2e", "#2b1b57", "#7b2d6b", "#f2895c"])
scene = fh.Scene("A2", background=sky, camera=fh.Camera((0, 0), 59.4), effects=[fh.Vignette(0.25)])  # in centimetres
sun = scene.add(fh.Circle(13, fh.Gradient(["#fff0b8", "#ff7b54"])), (0, 11), glow=0.4)
ground = scene.add(fh.Rect(44, 18, "#0a0f2e"), (0, -21))
tree = scene.add(PythagorasTree(depth=10, palette=["#0a0f2e", "#1c1548", "#5a1f6b", "#e0457b", "#ffd9a0"]))
tree.fit(height=28).next_to(ground, "above", gap=-0.2)
title = scene.add(fh.Text("THREE BRANCHES", size=3.6, fill=fh.Gradient(["#ffe9b0", "#ff8a65"], 0), bold=True))
formula = scene.add(fh.Math(r"r_1^d + r_2^d + r_3^d = 1", size=2.2, fill="#c9c2ee"))
scene.arrange(title, formula, columns=1, gap=1, center=(0, -20.5))

plot = fh.Scene("A3-landscape", background="white")
plot.add(PythagorasTree(depth=7, fill=False, palette=["#14213d", "#d62839"], color_by="depth", stroke_width=1.2))
