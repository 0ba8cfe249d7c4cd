"""A word that draws itself and is rearranged, an equation that is solved, and a word that becomes a fern."""

import fiddlehead as fh
from fiddlehead_ifs import IFS

scene = fh.Scene(camera=fh.Camera((0, 0), 9))
word = scene.add(fh.Text("LISTEN", 1.3, "#ffd479", bold=True), (-3.6, 2))
equation = scene.add(fh.Math("a^2 + b^2 = c^2", 0.9), (-3.6, -1.8))
plant = scene.add(fh.Text("Fern", 3, fh.Gradient(["#ffd479", "#ff6b8b"], 0), bold=True), (4, 0))

scene.play(fh.stagger(word.trace(), equation.trace(), plant.trace()), duration=3)
scene.wait(0.5)
scene.play(
    word.morph(fh.Text("SILENT", 1.3, "#7fd6ff", bold=True), by="outline"),
    equation.morph(fh.Math(r"c = \sqrt{a^2 + b^2}", 0.9), by="outline"),
    plant.morph(IFS(preset="fern"), fit=True, by="points"),
    duration=3.5,
)
scene.wait(1)
