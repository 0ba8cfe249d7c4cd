"""Contact sheets."""

import dataclasses
import itertools
import math
from collections.abc import Sequence

from fiddlehead import limits, values
from fiddlehead.batch.variants import Sweep, Variant
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.graph.scene_graph import Overrides
from fiddlehead.kernels import Array
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene.camera import Camera
from fiddlehead.scene.scene import Scene, film_of
from fiddlehead.scene.sketch import Sketch
from fiddlehead.shapes import Image, Text

_SWEEP = Sweep("--sheet", limits.SHEET_CELLS, "pictures on a sheet")
CELL_ASPECT = 1.15  # the shape that cells are laid out for
# Shares of a cell: its picture, the gap above and beside it, and its label's size, middle and greatest width.
PICTURE_WIDTH, PICTURE_HEIGHT, GAP = 0.96, 0.86, 0.02
LABEL_SIZE, LABEL_DROP, LABEL_WIDTH = 0.075, 0.05, 0.94
LARGEST_LABEL = 1 / 40  # of the sheet's height
DARK_INK, LIGHT_INK = Color("#20283a"), Color("#c9d3ea")


def contact_sheet(sketch: Sketch, axes: Sequence[str], seed: int = 0) -> Scene:
    """A scene of labelled stills, one for each value of a parameter or each pair of values of two."""
    if len(axes) > 2:
        raise FiddleheadError(f"a sheet varies one parameter or two, not {len(axes)}")
    steps = _SWEEP.axes(axes, sketch.parameter)
    count = math.prod(map(len, steps))
    values.Sizing.read(sketch.settings["size"], sketch.settings["dpi"]).require_pixels()
    width, height = sketch.size
    columns = len(steps[0]) if len(steps) == 2 else _best_columns(count, width, height)
    across, down = width / columns, height / math.ceil(count / columns)
    size = max(1, round(across * PICTURE_WIDTH)), max(1, round(down * PICTURE_HEIGHT))
    background = film_of(sketch.scene()).opening_background()
    ink = DARK_INK if isinstance(background, Color) and sum(background[:3]) / 3 > 0.5 else LIGHT_INK

    sheet = Scene((width, height), background=background, camera=Camera((width / 2, -height / 2), height))
    for index, cell in enumerate(itertools.product(*reversed(steps))):
        row, column = divmod(index, columns)
        x, top = round((column + GAP) * across) + size[0] / 2, -round((row + GAP) * down)
        sheet.add(Image(_picture(sketch, cell, size, seed), size[1]), (x, top - size[1] / 2))
        label = Text("   ".join(f"{step.name}={step.label}" for step in reversed(cell)), fill=ink)
        scale = min(down * LABEL_SIZE, height * LARGEST_LABEL, across * LABEL_WIDTH / label.bounds().width)
        sheet.add(label, (x, top - size[1] - down * LABEL_DROP), scale=scale)
    return sheet


def _best_columns(count: int, width: int, height: int) -> int:
    """The number of columns that makes the pictures largest."""
    return max(range(1, count + 1), key=lambda n: min(width / n / CELL_ASPECT, height / math.ceil(count / n)))


def _picture(sketch: Sketch, cell: Sequence[Variant], size: tuple[int, int], seed: int) -> Array:
    settings = sketch.settings | {"size": size, "background": None}
    changed = dataclasses.replace(sketch, values=dict(sketch.values), settings=settings)
    changed.update({step.name: step.value for step in cell})
    film = dataclasses.replace(film_of(changed.scene()), overrides=Overrides(seed))
    return Renderer().frame(film.request(film.duration))
