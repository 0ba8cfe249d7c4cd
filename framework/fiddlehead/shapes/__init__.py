"""Plain shapes, text, formulas, images and clips. Each is a generator like any other."""

from fiddlehead.shapes.arrow import Arrow
from fiddlehead.shapes.axes import Axes
from fiddlehead.shapes.clip import Clip
from fiddlehead.shapes.counter import Counter
from fiddlehead.shapes.figures import Circle, Line, PanelShape, Polygon, Rect, Shape
from fiddlehead.shapes.file import File
from fiddlehead.shapes.image import Image
from fiddlehead.shapes.mathematics import Math
from fiddlehead.shapes.path import Path
from fiddlehead.shapes.svg.shape import SVG
from fiddlehead.shapes.text import Text

__all__ = [
    "SVG",
    "Arrow",
    "Axes",
    "Circle",
    "Clip",
    "Counter",
    "File",
    "Image",
    "Line",
    "Math",
    "PanelShape",
    "Path",
    "Polygon",
    "Rect",
    "Shape",
    "Text",
]
