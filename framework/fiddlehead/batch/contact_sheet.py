"""Contact sheets."""

import dataclasses
import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from fiddlehead import limits, values
from fiddlehead.batch import labels
from fiddlehead.batch.variants import Sweep, Variant
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError, notice
from fiddlehead.evaluate.film import NoDuration
from fiddlehead.export.options import Options, Plan
from fiddlehead.files import recipe
from fiddlehead.graph.scene_graph import Overrides
from fiddlehead.kernels import Array
from fiddlehead.params.parameterized import SEED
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


class Cell(NamedTuple):
    sketch: Sketch
    label: str


class ContactSheet(Scene):
    """A scene of labelled stills, whose file carries their recipes. It has the `base` sketch's size and background."""

    def __init__(self, base: Sketch, cells: Sequence[Cell], columns: int | None, seed: Any) -> None:
        values.Sizing.read(base.settings["size"], base.settings["dpi"]).require_pixels()
        width, height = base.size
        background = film_of(base.scene()).opening_background()
        super().__init__((width, height), background=background, camera=Camera((width / 2, -height / 2), height))
        self._cells, self._overrides = cells, Overrides(SEED.read(seed))

        columns = columns or _best_columns(len(cells), width, height)
        across, down = width / columns, height / math.ceil(len(cells) / columns)
        size = max(1, round(across * PICTURE_WIDTH)), max(1, round(down * PICTURE_HEIGHT))
        ink = DARK_INK if isinstance(background, Color) and sum(background[:3]) / 3 > 0.5 else LIGHT_INK
        for index, cell in enumerate(cells):
            row, column = divmod(index, columns)
            x, top = round((column + GAP) * across) + size[0] / 2, -round((row + GAP) * down)
            self.add(Image(self._picture(cell.sketch, size), size[1]), (x, top - size[1] / 2))
            label = Text(cell.label, fill=ink)
            widest = across * LABEL_WIDTH / (label.bounds().width or 1)
            scale = min(down * LABEL_SIZE, height * LARGEST_LABEL, widest)
            self.add(label, (x, top - size[1] - down * LABEL_DROP), scale=scale)

    def _picture(self, sketch: Sketch, size: tuple[int, int]) -> Array:
        small = dataclasses.replace(sketch, settings=sketch.settings | {"size": size, "background": None})
        film = dataclasses.replace(film_of(small.scene()), overrides=self._overrides)
        return Renderer().frame(film.request(film.duration))

    def _plan(self, options: Options) -> Plan:
        try:
            plan = options.plan(self._film)
        except NoDuration:
            raise FiddleheadError(
                "a sheet is one picture, so it cannot be a movie or a sequence; write it to a name such as sheet.png"
            ) from None
        try:
            return plan._replace(recipe=recipe.joined(map(self._entry, self._cells)))
        except FiddleheadError as error:
            notice(f"the sheet carries no recipes: {error}")
            return plan

    def _entry(self, cell: Cell) -> recipe.Entry:
        """It draws the cell's picture alone, as large as the whole sheet."""
        scene = cell.sketch.scene()
        film = dataclasses.replace(film_of(scene), overrides=self._overrides)
        return recipe.Entry(cell.label, scene.recipe(film, film.duration))


def swept(sketch: Sketch, words: Sequence[str], seed: Any) -> ContactSheet:
    """A sheet with a picture for each value of a parameter, or for each pair of values of two."""
    if len(words) > 2:
        raise FiddleheadError(f"a sheet varies one parameter or two, not {len(words)}")
    axes, cells = _SWEEP.axes(words, sketch.parameter), []
    for variants in itertools.product(*reversed(axes)):
        changed = dataclasses.replace(sketch, values=dict(sketch.values))
        changed.update({each.name: each.value for each in variants})
        cells.append(Cell(changed, labels.BETWEEN.join(f"{each.name}={_label(each)}" for each in reversed(variants))))
    return ContactSheet(sketch, cells, len(axes[0]) if len(axes) == 2 else None, seed)


def _label(variant: Variant) -> str:
    return f"{variant.value:,}" if type(variant.value) is int else variant.label


def _best_columns(count: int, width: int, height: int) -> int:
    """The number of columns that makes the pictures largest."""
    return max(range(1, count + 1), key=lambda n: min(width / n / CELL_ASPECT, height / math.ceil(count / n)))
