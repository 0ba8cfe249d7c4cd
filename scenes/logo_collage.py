"""A logo draws itself, becomes a collage of itself, and is zoomed into without end."""

from pathlib import Path

import fiddlehead as fh
from fiddlehead_ifs import Collage, zoom_loop

logo = fh.SVG(Path(__file__).with_name("logo.svg"), height=4)
scene = fh.Scene()
mark = scene.add(logo)
scene.play(mark.trace(), duration=3)
scene.play(mark.morph(Collage(logo), by="points"), duration=3)
scene.play(zoom_loop(scene, mark, repeats=3), duration=15)
