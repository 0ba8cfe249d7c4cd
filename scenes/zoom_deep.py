"""Into the Mandelbrot set, to a view 1e-100 high. The point i lies on its border exactly."""

import fiddlehead as fh
from fiddlehead_julia import Mandelbrot

scene = fh.Scene(size="720p", camera=fh.Camera(center=(-0.5, 0.4), height=3.6))
scene.add(Mandelbrot(antialias=2))
label = scene.add(fh.Text("", size=0.8), pin="bottom-right")
scene.play(scene.camera.to(center=("0", "1"), height=1e-100), duration=90, ease="linear")
scene.drive(label, text=lambda t: f"height {scene.camera.at(t).height:.0e}")
