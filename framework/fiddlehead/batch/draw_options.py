"""What the `draw` command and `fh.draw` are asked for, and the sketch that it makes."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

from fiddlehead.generator.generator import Generator
from fiddlehead.scene.sketch import Sketch

Source = Generator | str | os.PathLike[str]

_SETTINGS = ("fps", "background", "duration", "cycle")
_SWITCHES = ("grow", "loop", "dive")


@dataclasses.dataclass(frozen=True, kw_only=True)
class DrawOptions:
    """Each is text or a value. One that is left out is as the source's recipe has it, or else as usual."""

    entry: str | None = None
    grow: bool = False
    duration: Any = None
    loop: bool = False
    center: Any = None
    height: Any = None
    rotation: Any = None
    dive: bool = False
    cycle: Any = None
    background: Any = None
    size: Any = None
    dpi: Any = None
    fps: Any = None

    def sketch(self, source: Source, values: Mapping[str, Any]) -> Sketch:
        """`values` are the generator's parameters and the node's properties."""
        sketch = Sketch.of(source, self.entry)
        sketch.give(values)
        sketch.look(center=self.center, height=self.height, rotation=self.rotation)
        sketch.resize(self.size, self.dpi)
        sketch.settings |= {name: getattr(self, name) for name in _SETTINGS if getattr(self, name) is not None}
        sketch.settings |= {name: True for name in _SWITCHES if getattr(self, name)}
        return sketch
