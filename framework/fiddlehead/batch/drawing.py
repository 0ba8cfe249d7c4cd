"""`fh.draw` and `fh.sheet`. They import what they use when called, so that importing Fiddlehead does not wait."""

import dataclasses
import inspect
import itertools
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiddlehead import limits
from fiddlehead.color.color import BACKGROUND
from fiddlehead.errors import FiddleheadError, shown, unknown
from fiddlehead.evaluate.film import NoDuration
from fiddlehead.generator.generator import Generator
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.identity import inputs
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.scene.scene import Scene, film_of

if TYPE_CHECKING:
    from fiddlehead.scene.sketch import Sketch


def draw(
    source: Generator | str | os.PathLike[str],
    path: str | os.PathLike[str],
    *,
    entry: str | None = None,
    grow: bool = False,
    duration: float | None = None,
    loop: bool = False,
    center: Any = None,
    height: float | str | None = None,
    view_rotation: float | str | None = None,
    dive: bool = False,
    cycle: float | None = None,
    background: Any = BACKGROUND,
    **more: Any,
) -> Path:
    """Draw one generator, as `fiddlehead draw` does. A PNG or an MP4 carries its recipe.

    The source may also be a generator's name, a data file, or a picture with a recipe. The options are the command's
    flags, with `view_rotation` for `--rotation`. It also takes those of `Scene.save`, the node's properties and the
    generator's parameters. Text such as `c="0..-1"` or `height="3..0.1"` animates a value.

    >>> from fiddlehead_julia import Julia
    >>> fh.load(fh.draw(Julia(c=-1), "j.png", size=(64, 36), glow=0.5)).c
    (-1+0j)
    """
    given = {name: value for name, value in locals().items() if name not in ("source", "path", "more")} | more
    files: set[str] = set()
    with inputs.watching(files):
        scene = _sketch(source, given, files).scene()
    try:
        return _save(scene, path, given, files)
    except NoDuration:
        raise FiddleheadError(
            'nothing moves, so the movie has no duration; add grow=True, name="from..to" or duration='
        ) from None


def sheet(
    generators: Iterable[Generator] | Mapping[Any, Generator],
    path: str | os.PathLike[str],
    *,
    columns: int | None = None,
    **options: Any,
) -> Path:
    """Draw a contact sheet. Each picture is labelled with what sets it apart, or with its key in a dict.

    The options are those of `fh.draw`, and hold for every picture, except that `size` is the whole sheet's.
    A PNG carries each picture's recipe, as an entry that is named by its label.

    >>> fh.entries(fh.sheet([fh.Circle(fill=color) for color in ("red", "blue")], "dots.png", size=(96, 54)))
    ['fill=#ff0000', 'fill=#0000ff']
    """
    from fiddlehead.batch import contact_sheet, labels

    if not isinstance(generators, Iterable) or isinstance(generators, str):
        raise FiddleheadError(f"a sheet needs a list or a dict of generators, not {shown(generators)}")
    members = generators.values() if isinstance(generators, Mapping) else generators
    listed = list(itertools.islice(members, limits.SHEET_CELLS + 1))  # it may be endless
    if not 0 < len(listed) <= limits.SHEET_CELLS:
        raise FiddleheadError(f"a sheet needs from 1 to {limits.SHEET_CELLS} generators")
    files: set[str] = set()
    with inputs.watching(files):
        sketches = [_sketch(each, options, files) for each in listed]
        if isinstance(generators, Mapping):
            names = [str(key) for key in generators]
        else:
            names = labels.differences([sketch.generator() for sketch in sketches])
        cells = list(map(contact_sheet.Cell, sketches, names))
        across = param(ge=1, le=limits.SHEET_CELLS).bound("columns", int | None).read(columns)
        scene = contact_sheet.ContactSheet(sketches[0], cells, across, options.get("seed", 0))
    return _save(scene, path, options, files)


def _save_options() -> list[str]:
    return [name for name in inspect.signature(Scene.save).parameters if name not in ("self", "path")]


def _sketch(source: Any, given: Mapping[str, Any], files: set[str]) -> "Sketch":
    """Sort the keywords into the command's flags and its name=value words."""
    from fiddlehead.batch.draw_options import DrawOptions

    flags = {field.name: field.name for field in dataclasses.fields(DrawOptions)}
    flags["view_rotation"] = flags.pop("rotation")
    chosen = {flags[name]: value for name, value in given.items() if name in flags and value is not BACKGROUND}
    if chosen.get("background", BACKGROUND) is None:  # which is transparent, as it is for a scene
        chosen["background"] = "none"
    sketch = DrawOptions(**chosen).sketch(source, {})
    keywords, known = [*flags, *_save_options()], PROPERTIES | parameters_of(sketch.kind)
    values = {name: value for name, value in given.items() if name not in keywords}
    if strange := [name for name in values if name not in known]:
        raise unknown("option", strange[0], [*keywords, *known])
    sketch.give(values)
    files |= inputs.sources_of(source).union(*map(inputs.sources_of, values.values()))
    return sketch


def _save(scene: Scene, path: str | os.PathLike[str], given: Mapping[str, Any], files: set[str]) -> Path:
    film_of(scene).graph.timeline.files |= files
    return scene.save(path, **{name: given[name] for name in _save_options() if name in given})
