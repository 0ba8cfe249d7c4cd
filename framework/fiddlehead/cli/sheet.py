"""Contact sheets."""

import dataclasses
import itertools
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from fiddlehead import limits, values
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.generator import typed
from fiddlehead.graph.stage import Overrides
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene.camera import Camera
from fiddlehead.scene.scene import Scene, film_of
from fiddlehead.shapes import Image, Text
from fiddlehead.sketch import RANGE, Sketch, assignment

SHEET_STEPS = 6


def contact_sheet(sketch: Sketch, axes: Sequence[str], seed: int = 0) -> Scene:
    """A scene of labelled stills, one for each value of a parameter or each pair of values of two."""
    if len(axes) > 2:
        raise FiddleheadError(f"a sheet varies one parameter or two, not {len(axes)}")
    steps = [_steps(sketch, axis) for axis in axes]
    limits.check(count := math.prod(map(len, steps)), limits.SHEET_CELLS, "pictures on a sheet")
    width, height = values.picture_size(sketch.settings["size"])
    columns = (
        len(steps[0])
        if len(steps) == 2
        else max(range(1, count + 1), key=lambda n: min(width / n / 1.15, height / math.ceil(count / n)))
    )
    rows = math.ceil(count / columns)
    across, down = width / columns, height / rows
    size = (max(1, round(across * 0.96)), max(1, round(down * 0.86)))
    frame = Camera((width / 2, -height / 2), height)
    background = film_of(sketch.scene()).background
    sheet = Scene((width, height), background=background, camera=frame)
    ink = "#20283a" if background and sum(background[:3]) > 1.5 else "#c9d3ea"
    for index, pairs in enumerate(itertools.product(*reversed(steps))):
        cell = dataclasses.replace(
            sketch, values=dict(sketch.values), settings=sketch.settings | {"size": size, "background": None}
        )
        cell.update({name: value for name, value, _ in pairs})
        film = dataclasses.replace(film_of(cell.scene()), overrides=Overrides(seed))
        left, top = (
            round((n + pad) * step)
            for n, pad, step in ((index % columns, 0.02, across), (index // columns, 0.02, down))
        )
        x = left + size[0] / 2
        sheet.add(Image(Renderer().frame(film.shot(film.duration)), size[1]), (x, -top - size[1] / 2))  # type: ignore[arg-type]
        label = Text("   ".join(f"{name}={text}" for name, _, text in reversed(pairs)), fill=Color(ink))
        scale = min(down * 0.075, height / 40, 0.94 * across / label.bounds().width)
        sheet.add(label, (x, -top - size[1] - down * 0.05), scale=scale)
    return sheet


def _steps(sketch: Sketch, axis: str) -> list[tuple[str, Any, str]]:
    """(name, value, label) for 'seed=1..12', 'ratio=0.3..0.6:4', 'palette=fern,ember' or 'preset'."""
    name, text = assignment(axis) if "=" in axis else (axis, "")
    parameter = sketch.parameter(name)
    if not (ends := RANGE.fullmatch(text)):
        words = values.split(text) or [str(choice) for choice in parameter.choices]
        if not words:
            raise FiddleheadError(f"--sheet needs values, such as {name}=1..6 or {name}=1,2,5")
        return [(name, word, word) for word in words]
    end, _, asked = ends[2].rpartition(":") if re.search(r":\d+$", ends[2]) else (ends[2], "", "")
    first, last = parameter.read(ends[1]), parameter.read(end)
    counted = (
        parameter.tween != "geometric" and re.fullmatch(r"-?\d+\.\.-?\d+", text) and abs(int(end) - int(ends[1])) + 1
    )
    count = int(asked or (counted if counted and (isinstance(first, int) or 2 < counted <= 24) else SHEET_STEPS))
    limits.check(count, limits.SHEET_CELLS, "pictures on a sheet")
    between = [
        typed.mix(first, last, part, parameter.tween == "geometric")
        for part in np.linspace(0, 1, max(count, 2)).tolist()
    ]
    if any(value is NotImplemented for value in between):
        raise FiddleheadError(f"{name} has no values between two others; list them, as in {name}={ends[1]},{end}")
    return [(name, parameter.clamp(value), _label(value, n)) for n, value in enumerate(between, 1)]


def _label(value: Any, number: int) -> str:
    if isinstance(value, float | complex):
        return f"{value:.4g}".replace("j", "i")
    return f"{value:,}" if isinstance(value, int) else f"step {number}"
