"""Into the Mandelbrot set, far past float64. `--scene deepest` goes on to a view 1e-1000 high."""

import fiddlehead as fh
from fiddlehead_julia import Mandelbrot


def dive(center, height, seconds):
    scene = fh.Scene(size="720p", camera=fh.Camera(center, height=4.4))
    scene.add(Mandelbrot(relief=0.5))
    plate = scene.add(fh.Group(), pin="bottom-right")
    scene.add(fh.Rect(6.4, 1.4, "#05060fd0"), parent=plate)
    label = scene.add(fh.Text("", size=0.8), parent=plate)
    scene.play(scene.camera.to(height=height), duration=seconds, ease="linear")
    scene.drive(label, text=lambda t: f"height {scene.camera.at(t).height:.0e}")
    return scene


# The meeting point of five arms. Strings keep all the digits.
scene = dive(("-0.56220262152303721274496959626296192623", "0.64281714907277524889962465662783094147"), 1e-30, 40)
deepest = dive(("0", "1"), "1e-1000", 900)
