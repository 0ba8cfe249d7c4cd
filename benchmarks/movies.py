"""The movies that are timed, as a scene script."""

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree

triangle = fh.Scene(fps=60, camera=fh.Camera((0, 0), 8))
node = triangle.add(ChaosGame(points=100_000), scale=4)
triangle.play(node.along([(-6, -3.6), (-6, 0), (2, 0)], closed=True), duration=10)

tree = fh.Scene(fps=30)
tree.play(tree.add(PythagorasTree(depth=8)).grow(), duration=9)

fern = fh.Scene(fps=30)
fern.play(fern.add(IFS(points=10**8)).grow(), duration=10)

julia = fh.Scene(fps=30)
julia.play(julia.add(Julia()).to(c=-0.78 + 0.14j), duration=10)

# Every frame differs, so that nothing is saved by holding one.
long = fh.Scene(size="360p", fps=50, camera=fh.Camera((0.5, 0.3), 1.4))
node = long.add(ChaosGame(points=20_000), pivot=(0.5, 0.29))
long.play(node.to(rotation=3600, ratio=0.55), duration=120, ease="linear")
