"""Added light, glow and motion blur: three spirals mix to white where they cross, and sparks circle them."""

import cmath
import math

import fiddlehead as fh
from fiddlehead_ifs import IFS, affine

curl = [affine(0.95, 14, p=0.92), affine(0.3, 70, shift=(1.1, 0), p=0.08)]
scene = fh.Scene(
    size="720p", background="#03040a", camera=fh.Camera((0, 0), 2.9), loop=True, motion_blur=4, shutter=0.3
)
wheel = scene.add(fh.Group(), glow=1)


def orbit(arm):
    """A tilted ellipse, three times round."""

    def position(t):
        angle = math.tau * (t / 4 + arm / 3)
        return complex(2.35 * math.cos(angle), 1.1 * math.sin(angle)) * cmath.rect(1, 0.25 * (arm - 1))

    return position


for arm, color in enumerate(["#ff2d6f", "#14d98a", "#2f6bff"]):
    scene.add(IFS(curl, palette=[color, color, "white"], exposure=0.7), rotation=120 * arm, blend="add", parent=wheel)
    spark = scene.add(fh.Circle(0.015, color), trail=2, glow=3, blend="add")
    scene.drive(spark, position=orbit(arm))
scene.play(wheel.to(rotation=360), duration=12, ease="linear")
