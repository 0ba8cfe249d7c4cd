"""A night garden that loops: a Julia set for the sky, chaos games for mountains, a tree, and ferns by a lake."""

import math

import fiddlehead as fh
from fiddlehead_chaos import ChaosGame
from fiddlehead_ifs import IFS
from fiddlehead_julia import Julia, circle
from fiddlehead_tree import PythagorasTree

SECONDS, SHORE = 4, -2.1
scene = fh.Scene((1600, 800), background="#050718", camera=fh.Camera((0, 0), 10), loop=True)


def swing(middle, reach, lag=0.0):
    return lambda t: middle + reach * math.sin(math.tau * (t / SECONDS - lag))


land = scene.add(fh.Group())
night = ["#03040f", "#060a2a", "#0e1c66", "#1f5fd0", "#5fe0ff", "#fff3c4", "#ffb347", "#ff5e7e"]
galaxy = Julia(c=-0.787 + 0.148j, palette=night, fill_frame=True, relief=0.35, max_iter=600)
sky = scene.add(galaxy, (0.6, 1.7), rotation=12, scale=8.2, parent=land)
haze = fh.Gradient(["#0a083000", "#2a0f5fb0", "#a02a78f0", "#ff7a66", "#ffd9a0"])
scene.add(fh.Rect(21, 2.6, haze), (0, SHORE + 1.3), parent=land)

peak = ChaosGame(palette=["#ff5e9e", "#ffb070", "#fff3c4"], exposure=1.5, points=1e6)
for x, side, rock in [(-4.1, 1.7, "#4a1268"), (-6.7, 3.3, "#150838"), (5.6, 1.9, "#4a1268"), (3.9, 2.6, "#150838")]:
    mountain = scene.add(fh.Group(), (x, SHORE), scale=side, parent=land)
    scene.add(fh.Polygon(peak.polygon(), rock), parent=mountain)
    scene.add(peak, glow=0.3, parent=mountain)

blossom = ["#070418", "#1c0b45", "#8a1f86", "#ff4f8e", "#ffc9b0", "#fffbe8", "#ffffff"]
tree = scene.add(PythagorasTree(depth=13, palette=blossom), (-0.35, SHORE), scale=1.3, glow=0.3, parent=land)
scene.drive(tree, t1=swing(0.51, 0.012), t2=swing(0.58, -0.012))

scene.add(fh.Rect(21, 3, fh.Gradient(["#ff5e7e", "#1c0b45", "#050718", "#050718"])), (0, SHORE - 1.5))
lake = fh.View(21, 5, fh.Camera((0, SHORE + 2.5), 5), shows=land, background=None)
scene.add(lake, (0, SHORE - 1.49), scale=(1, -0.6), opacity=0.7, effects=[fh.Blur(2)])

frond = IFS(palette=["#02100f", "#04382f", "#0c9a6c", "#b8ffb0"], exposure=1.6)
ferns = [(-10, 6.6, 0), (-9.3, 5.4, -24), (-8.6, 4.2, -50), (10.1, 5.6, 2), (9.4, 4.2, 32), (8.8, 3, 58)]
for index, (x, height, lean) in enumerate(ferns):
    fern = scene.add(frond, (x, -5.3), scale=(math.copysign(height, -x) / 10, height / 10), glow=0.3)
    scene.drive(fern, rotation=swing(lean, 1.5, index / 9))
scene.play(sky.along(c=circle(0.002, galaxy.c)), duration=SECONDS, ease="linear")
