"""c travels just outside the Mandelbrot set's main cardioid, beside its Julia set. It loops."""

import fiddlehead as fh
from fiddlehead_julia import Julia, Mandelbrot, cardioid

scene = fh.Scene(size="720p", camera=fh.Camera(center=(1.55, 0), height=4.3), loop=True)
scene.add(Mandelbrot(max_iter=300, palette="glacier"))
marker = scene.add(fh.Circle(0.035, fill="#ffd36b"), glow=2)
julia = scene.add(Julia(max_iter=300), position=(3.1, 0), scale=1.3)

path = cardioid(1.03)
scene.play(marker.along(path), julia.along(c=path), duration=20)
