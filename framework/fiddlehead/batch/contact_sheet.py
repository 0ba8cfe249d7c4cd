"""Contact sheets."""

import dataclasses
import itertools
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fiddlehead import limits, values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.graph.scene_graph import Overrides
from fiddlehead.kernels import Array
from fiddlehead.params import typed
from fiddlehead.params.parameter import Parameter
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene.camera import Camera
from fiddlehead.scene.scene import Scene, film_of
from fiddlehead.scene.sketch import Sketch, assignment, range_in
from fiddlehead.shapes import Image, Text

SHEET_STEPS = 6  # in a range that names no count
MOST_COUNTED = 24  # whole numbers in a range, for a parameter that takes fractions too
CELL_ASPECT = 1.15  # the shape that cells are laid out for
# Shares of a cell: its picture, the gap above and beside it, and its label's size, middle and greatest width.
PICTURE_WIDTH, PICTURE_HEIGHT, GAP = 0.96, 0.86, 0.02
LABEL_SIZE, LABEL_DROP, LABEL_WIDTH = 0.075, 0.05, 0.94
LARGEST_LABEL = 1 / 40  # of the sheet's height
DARK_INK, LIGHT_INK = Color("#20283a"), Color("#c9d3ea")


class Variant(NamedTuple):
    name: str
    value: Any
    label: str


def contact_sheet(sketch: Sketch, axes: Sequence[str], seed: int = 0) -> Scene:
    """A scene of labelled stills, one for each value of a parameter or each pair of values of two."""
    if len(axes) > 2:
        raise FiddleheadError(f"a sheet varies one parameter or two, not {len(axes)}")
    steps = [_steps(sketch, axis) for axis in axes]
    limits.check(count := math.prod(map(len, steps)), limits.SHEET_CELLS, "pictures on a sheet")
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


def _steps(sketch: Sketch, axis: str) -> list[Variant]:
    """The steps of 'seed=1..12', 'ratio=0.3..0.6:4', 'palette=fern,ember' or 'preset'."""
    name, text = assignment(axis) if "=" in axis else (axis, "")
    parameter = sketch.parameter(name)
    if not (ends := range_in(text)):
        words = values.split(text) or [str(choice) for choice in parameter.choices]
        if not words:
            raise FiddleheadError(f"--sheet needs values, such as {name}=1..6 or {name}=1,2,5")
        return [Variant(name, word, word) for word in words]
    start, end = ends
    if with_count := re.fullmatch(r"(.*):(\d+)", end, re.DOTALL):
        end, count = with_count[1], int(with_count[2])
    else:
        count = _usual_count(parameter, start, end)
    limits.check(count, limits.SHEET_CELLS, "pictures on a sheet")
    first, last = parameter.read(start), parameter.read(end)
    fractions = np.linspace(0, 1, max(count, 2)).tolist()
    between = [typed.mix(first, last, fraction, parameter.tween == "geometric") for fraction in fractions]
    if any(value is NotImplemented for value in between):
        raise FiddleheadError(f"{name} has no values between two others; list them, as in {name}={start},{end}")
    return [Variant(name, parameter.clamp(value), _label(value, n)) for n, value in enumerate(between, 1)]


def _usual_count(parameter: Parameter, start: str, end: str) -> int:
    """A range of whole numbers gives each of them, where that is likely to be what is meant."""
    if parameter.tween == "geometric" or not all(re.fullmatch(r"-?\d+", each) for each in (start, end)):
        return SHEET_STEPS
    count = abs(int(end) - int(start)) + 1
    return count if isinstance(parameter.read(start), int) or 2 < count <= MOST_COUNTED else SHEET_STEPS


def _label(value: Any, number: int) -> str:
    if isinstance(value, float | complex):
        return f"{value:.4g}".replace("j", "i")
    return f"{value:,}" if isinstance(value, int) else f"step {number}"
