"""Plain shapes, text and images. Each is a generator like any other."""

from fiddlehead.shapes.figures import Circle, Line, Polygon, Rect, Shape
from fiddlehead.shapes.file import File
from fiddlehead.shapes.image import Image
from fiddlehead.shapes.text import Text

__all__ = ["Circle", "File", "Image", "Line", "Polygon", "Rect", "Shape", "Text"]
