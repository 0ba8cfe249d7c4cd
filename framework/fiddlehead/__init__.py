"""Fiddlehead: a short Python script in, a movie of fractals out.

>>> from fiddlehead_ifs import IFS
>>> scene = fh.Scene(size=(320, 180), fps=10)
>>> scene.play(scene.add(IFS(preset="fern")).grow(), duration=1)
>>> scene.save("fern.mp4").exists()
True
"""

from fiddlehead import elementary
from fiddlehead.batch.drawing import draw, sheet
from fiddlehead.canvas.canvas import Canvas
from fiddlehead.canvas.patch import Patch
from fiddlehead.color import Color
from fiddlehead.effects.effect import Effect
from fiddlehead.effects.filters import Adjust, Blur, Kaleidoscope, Vignette
from fiddlehead.effects.glow import Glow
from fiddlehead.effects.layer_effect import LayerEffect
from fiddlehead.errors import FiddleheadError, FiddleheadWarning, RenderError
from fiddlehead.export.exporter import Exporter
from fiddlehead.generator.generator import Generator
from fiddlehead.generator.location import Location
from fiddlehead.generator.simulation.simulation import Simulation
from fiddlehead.generator.timed import Timed
from fiddlehead.kernels import inline_kernel, kernel, noise, parallel, parallel_range
from fiddlehead.kernels.intrinsic import intrinsic
from fiddlehead.maths.geometry import Affine, Box
from fiddlehead.maths.gradient_noise import smooth_noise
from fiddlehead.palette import Palette
from fiddlehead.palette.gradient import Gradient
from fiddlehead.params.action import action
from fiddlehead.params.auto import Auto
from fiddlehead.params.choice import Choice, choices
from fiddlehead.params.control import Control
from fiddlehead.params.handle import Handle
from fiddlehead.params.lenient import Lenient
from fiddlehead.params.option import option
from fiddlehead.params.parameter import param
from fiddlehead.plugin.hookspecs import hookimpl
from fiddlehead.plugin.loader import Loader
from fiddlehead.plugin.loading import entries, load
from fiddlehead.scene.camera import Camera
from fiddlehead.scene.joining import join
from fiddlehead.scene.node import Group, Node
from fiddlehead.scene.rhythm import Rhythm
from fiddlehead.scene.scene import Scene
from fiddlehead.scene.sound import Sound
from fiddlehead.scene.view import View
from fiddlehead.shapes import (
    SVG,
    Arrow,
    Axes,
    Circle,
    Clip,
    Counter,
    Image,
    Line,
    Math,
    Path,
    Polygon,
    Rect,
    Shape,
    Text,
)
from fiddlehead.timeline.easing import bezier
from fiddlehead.timeline.tween import Tween, sequence, stagger, there_and_back
from fiddlehead.transitions.kinds import Fade, Push, Reveal, Wipe
from fiddlehead.transitions.transition import Layer, Transition
from fiddlehead.values import number

__version__ = "0.1.0"
__all__ = [
    "SVG",
    "Adjust",
    "Affine",
    "Arrow",
    "Auto",
    "Axes",
    "Blur",
    "Box",
    "Camera",
    "Canvas",
    "Choice",
    "Circle",
    "Clip",
    "Color",
    "Control",
    "Counter",
    "Effect",
    "Exporter",
    "Fade",
    "FiddleheadError",
    "FiddleheadWarning",
    "Generator",
    "Glow",
    "Gradient",
    "Group",
    "Handle",
    "Image",
    "Kaleidoscope",
    "Layer",
    "LayerEffect",
    "Lenient",
    "Line",
    "Loader",
    "Location",
    "Math",
    "Node",
    "Palette",
    "Patch",
    "Path",
    "Polygon",
    "Push",
    "Rect",
    "RenderError",
    "Reveal",
    "Rhythm",
    "Scene",
    "Shape",
    "Simulation",
    "Sound",
    "Text",
    "Timed",
    "Transition",
    "Tween",
    "View",
    "Vignette",
    "Wipe",
    "action",
    "bezier",
    "choices",
    "draw",
    "elementary",
    "entries",
    "hookimpl",
    "inline_kernel",
    "intrinsic",
    "join",
    "kernel",
    "load",
    "noise",
    "number",
    "option",
    "parallel",
    "parallel_range",
    "param",
    "sequence",
    "sheet",
    "smooth_noise",
    "stagger",
    "there_and_back",
]
