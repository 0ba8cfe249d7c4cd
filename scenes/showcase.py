"""A tour of the four generators. `make demo` renders it."""

import math

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia
from fiddlehead_tree import PythagorasTree

scene = fh.Scene(size="720p", fps=30, camera=fh.Camera(center=(-13, 4.6), height=9.4))


def act(caption, *tweens, seconds, x, y):
    """Glide to a place while the tweens play there, under a caption."""
    words = scene.add(fh.Text(caption, size=0.8, fill="#c9d3ea"), pin="bottom", opacity=0)
    fades = fh.sequence(words.to(opacity=1), words.to().timed(6), words.to(opacity=0))
    glide = scene.camera.to(center=(x, y - 0.4)).timed(0.9)
    scene.play(glide, fades.timed(seconds), [tween.timed(seconds) for tween in tweens])


fern = scene.add(IFS(preset="fern", points=2e7), glow=0.5).fit((-13, 5), 7.6)
act("Four maps, and one point that wanders", fern.grow(), seconds=3.6, x=-13, y=5)

game = ChaosGame(vertices=4, rule="no-repeat", points=3e6, exposure=2, palette="aurora")
square = scene.add(game, glow=0.9).fit((0, 5), 7.4)
act("A chaos game that never repeats a corner", square.grow().timed(ease="out"), seconds=3, x=0, y=5)

tree = scene.add(PythagorasTree(depth=11), glow=0.15).fit((13, 5), 7.2)
scene.drive(tree, t1=lambda t: 0.5 + 0.035 * math.sin(2 * t), t2=lambda t: 0.6 - 0.035 * math.sin(2 * t))
act("A square on each side of each roof", tree.grow(), seconds=4, x=13, y=5)

julia = scene.add(Julia(c=-0.86 + 0.22j, max_iter=600), position=(7.5, -5), scale=3.7, opacity=0)
appear = fh.sequence(julia.to(opacity=1), julia.to().timed(4))
waltz = julia.along(c=[-0.86 + 0.27j, -0.81 + 0.19j, -0.785 + 0.15j]).timed(ease="out")
act("z ← z² + c, as c moves", appear, waltz, seconds=3.8, x=7.5, y=-5)

triangle = scene.add(ChaosGame(points=1e6, exposure=2), glow=1, pivot=(0.5, 0.289), scale=0)
scene.keyframes(
    triangle,
    position={14.4: (-3, -6), 15.6: (-4.5, -4.4), 16.6: (-12.5, -5.8), 17.8: (-8.5, -6.3)},
    rotation={14.4: 0, 15.6: 120, 16.6: 240},
    scale={14.4: 0, 15.6: 4.5, 16.6: 4.5, 17.8: 8},
)
act("Any value can be keyframed", seconds=3.4, x=-8, y=-5)

title = scene.add(fh.Text("Fiddlehead", size=1.5, bold=True), pin="bottom", opacity=0)
scene.play(scene.camera.to(center=(1.3, -1), height=23.5), title.to(opacity=1), duration=1.5)
scene.wait(1.2)
