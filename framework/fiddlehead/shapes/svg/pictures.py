"""The pictures that an SVG holds in `data:` addresses."""

import base64
import binascii
import re
import urllib.parse
from xml.etree.ElementTree import Element

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError, shown
from fiddlehead.kernels import Array
from fiddlehead.maths.geometry import Box
from fiddlehead.media.picture import in_srgb
from fiddlehead.media.picture_files import read_picture
from fiddlehead.pixels.conversion import from_image
from fiddlehead.shapes.svg.budget import Budget
from fiddlehead.shapes.svg.extents import has_area
from fiddlehead.shapes.svg.parsing.source import Context, Source
from fiddlehead.shapes.svg.parts import Group, Picture, cropped, rectangle

_DATA = re.compile(r"\s*data:([^,]*),", re.IGNORECASE)
_CRISP = ("pixelated", "crisp-edges", "optimizespeed")


class Pictures:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._decoded: dict[Element, Array | None] = {}
        self._pixels = Budget(limits.PICTURE_PIXELS, "pixels in an SVG's pictures")

    def group(self, element: Element, context: Context) -> Group | None:
        if element not in self._decoded:
            self._decoded[element] = self._read(element.get("href", ""))
        if (pixels := self._decoded[element]) is None:
            return None
        source, given, (rows, columns) = self._source, element.attrib, pixels.shape
        corner, size = source.point(given, "x", "y", context), source.point(given, "width", "height", context, "-1")
        width = size.real if size.real >= 0 else size.imag * columns / rows if size.imag >= 0 else columns
        height = size.imag if size.imag >= 0 else width * rows / columns
        port, alignment = (
            Box(corner.real, corner.imag, corner.real + width, corner.imag + height),
            source.alignment(given),
        )
        if not has_area(port):
            return None
        picture = Picture(pixels, smooth=context.style.image_rendering not in _CRISP)
        placed = Group((picture,), alignment.matrix(Box(0, 0, columns, rows), port))
        return Group((cropped([placed], port) if alignment.fit == "slice" else placed,), geometry=rectangle(port))

    def _read(self, address: str) -> Array | None:
        remarks, header = self._source.remarks, _DATA.match(address)
        if not header:
            remarks.leave_out(f"the picture {shown(address, 40)}, which is outside the file")
            return None
        if "svg" in header[1]:
            remarks.leave_out("a picture that is itself an SVG")
            return None
        data = urllib.parse.unquote_to_bytes(address[header.end() :])
        try:
            stored = read_picture(base64.b64decode(data + b"==") if header[1].endswith("base64") else data)
        except (binascii.Error, FiddleheadError) as error:
            remarks.leave_out(f"a picture ({str(error).removeprefix('source ')})")
            return None
        pixels = from_image(in_srgb(stored))
        self._pixels.spend(pixels.size)
        return pixels
