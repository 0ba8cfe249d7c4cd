"""Three endless zooms. Pick one with --scene fern_loop, --scene square or --scene tree."""

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS, zoom_loop
from fiddlehead_tree import PythagorasTree

scene = fern_loop = fh.Scene(size="720p", loop=True)
fern_loop.play(zoom_loop(fern_loop, fern_loop.add(IFS(), glow=0.4)), duration=3)

square, game = fh.Scene(size="720p"), ChaosGame(preset="no-repeat")
square.add(game, glow=0.4)
square.play(square.camera.zoom(1e9, target=game.orbit(1)[0]), duration=20)

tree = fh.Scene(size="720p")
tree.add(PythagorasTree(depth=100))
corner, side = 0.65 + 1.6j, 0.35 - 0.6j  # the right branch is z → corner + side·z
tree.play(tree.camera.zoom(1e9, target=corner / (1 - side)), duration=20)
