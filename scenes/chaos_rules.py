"""Eight chaos games: other polygons and ratios, forbidden moves, a fixed sequence and a transition matrix."""

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame

games = {
    "hexagon, ratio ⅓": ChaosGame(preset="hexagon"),
    "carpet": ChaosGame(preset="carpet"),
    "no repeat": ChaosGame(vertices=4, rule="no-repeat"),
    "not opposite": ChaosGame(vertices=4, forbid=[2]),
    "last two": ChaosGame(vertices=5, rule="no-neighbor-after-repeat", palette="aurora"),
    "twist": ChaosGame(vertices=5, ratio="touch", twist=18, palette="aurora"),
    "matrix": ChaosGame(4, transitions=[[1, 1, 0, 1], [1, 1, 1, 1], [0, 1, 1, 1], [1, 1, 1, 0]], palette="aurora"),
    "in turn": ChaosGame(preset="cycle", start=(0.1, 0.9), palette="aurora"),
}

scene = fh.Scene(size="720p")
nodes = []
for index, (name, game) in enumerate(games.items()):
    x, y = 1.3 * (index % 4), -1.45 * (index // 4)
    nodes.append(scene.add(game, glow=0.3).fit((x, y), 1))
    scene.add(fh.Text(name, size=0.095, fill="#c9d3ea"), position=(x, y - 0.64))
scene.play(fh.stagger([node.grow() for node in nodes], lag=0.15), duration=6)
scene.wait(1)
