"""A sketch: one generator, perhaps animated, as the command line describes it and a recipe stores it."""

import dataclasses
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from fiddlehead import values
from fiddlehead.color.color import BACKGROUND
from fiddlehead.errors import FiddleheadError, notice, shown, unknown
from fiddlehead.files import recipe
from fiddlehead.generator.generator import (
    Generator,
    parameters_of,
    read_values,
    with_values,
)
from fiddlehead.generator.parameter import Parameter
from fiddlehead.graph import camera
from fiddlehead.graph.node import PROPERTIES
from fiddlehead.palette import Palette
from fiddlehead.plugin import loading
from fiddlehead.plugin.registry import registry
from fiddlehead.scene import Scene

SECONDS = 5
RANGE = re.compile(r"(.*?[^./\\:])\s*\.\.\s*((?![/\\]|\.\D).+)", re.DOTALL)  # but '../a.map' is a path
_SCENE = {
    "size": (1920, 1080),
    "fps": 30,
    "background": BACKGROUND,
    "duration": None,
    "grow": False,
    "loop": False,
}


def is_file(source: str) -> bool:
    """Whether a word on the command line means a file rather than a generator."""
    named = any(source in (offer.name, offer.qualified) for offer in registry().offers("generators"))
    return not named and (bool(re.search(r"[./\\]", source)) or Path(source).is_file())


@dataclasses.dataclass
class Sketch:
    kind: type[Generator]
    values: dict[str, Any] = dataclasses.field(default_factory=dict)  # parameters and node properties
    tweens: dict[str, Any] = dataclasses.field(default_factory=dict)  # the values that they move to
    view: dict[str, Any] = dataclasses.field(default_factory=dict)  # center and height; `to` has their ends
    settings: dict[str, Any] = dataclasses.field(default_factory=lambda: dict(_SCENE))

    @classmethod
    def of(cls, source: str, entry: str | None = None) -> Self:
        """From a generator's name, a data file or a picture that carries a recipe."""
        if not is_file(source):
            if entry is not None:
                raise FiddleheadError(f"--entry picks from a file, and {source} is a generator; try preset={entry}")
            return cls(registry().find("generators", source))
        loaded = loading.load(source, entry)
        if isinstance(loaded, Palette):
            raise FiddleheadError(f"{source} is a palette; use it as in: fiddlehead draw julia palette={source}")
        sketch = cls(type(loaded), loaded.__getstate__())
        with loading.opened(source) as loader:
            if isinstance(loader, recipe.RecipeLoader):
                stored = recipe.read(loader.path)
                sketch.values |= stored["properties"]
                sketch.tweens, sketch.view = stored["tweens"], stored["view"]
                sketch.settings |= stored["scene"]
                sketch.scene()  # so that damage is reported as this file's
        return sketch

    def parameter(self, name: str) -> Parameter:
        known = PROPERTIES | parameters_of(self.kind)
        if name not in known:
            raise FiddleheadError(
                f"{self.kind.name}: {unknown('parameter', name, parameters_of(self.kind) | PROPERTIES)}"
            )
        return known[name]

    def assign(self, assignments: Sequence[str]) -> None:
        """Take words such as 'depth=9' and 'c=0..0.3+0.5i'."""
        given: dict[str, Any] = {}
        for word in assignments:
            name, text = assignment(word)
            if name in given:
                raise FiddleheadError(f"{name} is given twice")
            ends = None if self.parameter(name).annotation is str else RANGE.fullmatch(text)
            given[name] = ends[1] if ends else text
            self.tweens.pop(name, None)
            if ends:
                self.tweens[name] = ends[2]
        self.update(given)

    def update(self, given: dict[str, Any]) -> None:
        own = {name: value for name, value in given.items() if name in parameters_of(self.kind)}
        self.values |= given | read_values(self.kind, own)  # a preset's values replace those from before

    def look(self, **view: str | None) -> None:
        """Take the view's center and height; each may be 'from..to'."""
        for name, text in view.items():
            if text is not None:
                ends = RANGE.fullmatch(text)
                self.view[name] = ends[1] if ends else text
                self.view.setdefault("to", {}).pop(name, None)
                self.view["to"] |= {name: ends[2]} if ends else {}
                self.view.pop("fitted", None)

    def _split(self) -> tuple[Generator, dict[str, Any]]:
        own = {name: value for name, value in self.values.items() if name in parameters_of(self.kind)}
        rest = {name: self.parameter(name).read(value) for name, value in self.values.items() if name not in own}
        return self.kind(**own), rest

    def scene(self) -> Scene:
        settings, (generator, properties) = self.settings, self._split()
        view = {name: self.view[name] for name in camera.PARAMETERS if name in self.view}
        width, height = values.picture_size(settings["size"])
        if "fitted" in self.view and not math.isclose(self.view["fitted"], width / height, rel_tol=0.005):
            view = {}  # it was framed automatically, for another shape of frame
        if "height" in view and "center" not in view:
            view["center"] = generator.bounds().center
        background = None if str(settings["background"]).lower() == "none" else settings["background"]
        scene = Scene((width, height), settings["fps"], background, camera.Camera(**view), settings["loop"])
        if "pivot" not in properties and ({"rotation", "scale"} & {*properties, *self.tweens}) - {
            *parameters_of(self.kind)
        }:
            properties["pivot"] = generator.bounds().center
        node = scene.add(generator, **properties)
        node._label = generator.name  # no line of the user's added it
        tweens = [node.grow()] if settings["grow"] else []
        if self.tweens:
            tweens.append(node.to(**self.tweens).timed(ease="linear" if settings["loop"] else None))
        if self.view.get("to"):
            tweens.append(scene.camera.to(**self.view["to"]).timed(ease="linear"))
        seconds = values.seconds(
            "duration", (SECONDS if tweens else 0) if settings["duration"] is None else settings["duration"]
        )
        if settings["duration"] is not None and not seconds:
            raise FiddleheadError("duration=0 must be above 0")
        scene.play(tweens, duration=seconds)
        scene._recipe = lambda final, at: self._recipe(final, at, generator, properties)
        if settings.get("at") is not None:
            scene._poster = min(values.seconds("at", settings["at"]), scene.duration)
        return scene

    def _recipe(self, scene: Scene, at: float | None, generator: Generator, properties: dict[str, Any]) -> str | None:
        view: dict[str, Any] = scene._stage.framing(scene._aspect)._asdict()
        view["to"] = scene.camera._read(self.view.get("to", {}))
        if "fitted" in self.view or not self.view:
            view["fitted"] = scene._aspect
        own = {name: value for name, value in self.tweens.items() if name in parameters_of(self.kind)}
        tweens = {name: self.parameter(name).read(value) for name, value in self.tweens.items()} | read_values(
            self.kind, own
        )
        settings = self.settings | {
            "size": scene.size,
            "fps": str(scene.fps),
            "background": scene._background,
        }
        settings |= {"duration": scene.duration or None, "at": None if at == scene.duration else at}
        seeded = with_values(generator, {"seed": generator.seed + scene._stage.seed})
        try:
            return recipe.dumps(seeded, properties=properties, tweens=tweens, view=view, scene=settings)
        except FiddleheadError as error:
            notice(f"the file carries no recipe: {error}")
            return None


def assignment(word: str) -> tuple[str, str]:
    name, equals, text = word.partition("=")
    if not equals or not name.strip():
        raise FiddleheadError(f"{shown(word)} should be name=value; put quotes around a value that holds spaces")
    return name.strip().replace("-", "_"), text
