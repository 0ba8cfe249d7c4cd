"""Opens SVG files."""

import re

from fiddlehead import limits
from fiddlehead.errors import FiddleheadError
from fiddlehead.plugin.loader import Loader
from fiddlehead.shapes import SVG

HEAD = 4096  # bytes in which an SVG is known
_START = re.compile(rb"\s*(?:<[?!].*)?<svg[\s>]", re.DOTALL)


class SvgLoader(Loader):
    """A drawing in SVG."""

    name, suffixes = "svg", (".svg", ".svgz")

    def recognizes(self) -> bool:
        return bool(_START.match(next(self.chunks())[:HEAD]))

    def load(self, entry: str | None) -> SVG:
        limits.check(self.path.stat().st_size, self.max_bytes, "bytes in an SVG")
        try:
            return SVG(self.path.read_bytes())
        except FiddleheadError as error:
            raise FiddleheadError(str(error).removeprefix(f"{SVG.name}: ")) from None
