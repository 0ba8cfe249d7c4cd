"""The four styles and two higher powers, each growing through its iteration limit."""

import fiddlehead as fh
from fiddlehead_julia import Julia

sets = {
    "smooth": Julia(preset="siegel-disk"),
    "bands": Julia(preset="crab-claws", style="bands", palette="classic"),
    "filled": Julia(preset="basilica", style="filled"),
    "border": Julia(preset="rabbit", style="border"),
    "power 3": Julia(c=0.54 + 0.2j, power=3, palette="ember"),
    "|c| > 2": Julia(c=2.05j),
}

scene = fh.Scene(size="720p")
everything = scene.add(fh.Group())
for index, (name, julia) in enumerate(sets.items()):
    x, y = 3.7 * (index % 3), -3.4 * (index // 3)
    scene.add(julia, parent=everything).fit((x, y), 2 if name == "filled" else 2.7)
    scene.add(fh.Text(name, size=0.22, fill="#c9d3ea"), position=(x, y - 1.6))
scene.play(everything.grow(), duration=6)
scene.wait(1)
