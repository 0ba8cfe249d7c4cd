"""Trees of two, three and four branches, with given and random roofs, unfolding level by level."""

import fiddlehead as fh
from fiddlehead_tree import PythagorasTree

trees = [
    PythagorasTree(),
    PythagorasTree(preset="symmetric", depth=5, stroke="#0b1020", color_by="depth", palette="gold"),
    PythagorasTree(preset="classic", depth=12, palette="forest"),
    PythagorasTree(randomize="once", seed=5, palette="glacier"),
    PythagorasTree(randomize="each", depth=12, palette="forest"),
    PythagorasTree(preset="coral", depth=7, color_by="branch", palette="sunset"),
]

scene = fh.Scene(size="720p")
nodes = [scene.add(tree).fit((1.6 * (n % 3), -1.2 * (n // 3)), 1) for n, tree in enumerate(trees)]
scene.play(fh.stagger([node.grow() for node in nodes], lag=0.1), duration=7)
scene.wait(1)
