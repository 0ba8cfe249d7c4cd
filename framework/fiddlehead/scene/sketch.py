"""A sketch: one generator, perhaps animated, as the command line describes it and a recipe stores it."""

import dataclasses
import functools
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Self

from fiddlehead import values
from fiddlehead.color.color import BACKGROUND, Unchosen
from fiddlehead.errors import FiddleheadError, notice, shown, unknown
from fiddlehead.evaluate.film import Film
from fiddlehead.export.options import Options, Plan
from fiddlehead.files import recipe
from fiddlehead.generator.generator import Generator, grows
from fiddlehead.generator.location import VIEW_PARAMETERS, Location, location_of, view_of
from fiddlehead.generator.timed import Timed
from fiddlehead.graph.node_properties import PROPERTIES
from fiddlehead.palette import Palette
from fiddlehead.params.parameter import Parameter
from fiddlehead.params.parameterized import SEED, parameters_of, read_values, with_values
from fiddlehead.plugin import loading
from fiddlehead.plugin.registry import registry
from fiddlehead.scene.animated import inner
from fiddlehead.scene.camera import Camera, rig_of
from fiddlehead.scene.dive import Dive
from fiddlehead.scene.node import Node
from fiddlehead.scene.scene import Scene
from fiddlehead.shapes import Shape
from fiddlehead.shapes.svg.shape import is_dark
from fiddlehead.timeline.absolute import add_drives

SECONDS = 5
PAPER = "white"  # the background of a dark SVG
SAME_SHAPE = 0.005  # frames whose aspects differ by less than this share keep a recipe's view
_RANGE = re.compile(r"(.*?[^./\\:])\s*\.\.\s*((?![/\\]|\.\D).+)", re.DOTALL)  # but '../a.map' is a path
_ANIMATIONS = ("duration", "grow", "dive", "cycle")
_SCENE = {
    "size": (1920, 1080),
    "dpi": None,
    "fps": 30,
    "background": BACKGROUND,
    "duration": None,
    "grow": False,
    "loop": False,
    "dive": False,
    "cycle": None,
}


def is_file(source: str) -> bool:
    """Whether a word on the command line means a file rather than a generator."""
    named = registry().offers("generators", source)
    return not named and (bool(re.search(r"[./\\]", source)) or values.is_file(source))


@dataclasses.dataclass
class Sketch:
    kind: type[Generator]
    values: dict[str, Any] = dataclasses.field(default_factory=dict)  # parameters and node properties
    tweens: dict[str, Any] = dataclasses.field(default_factory=dict)  # the values that they move to
    view: dict[str, Any] = dataclasses.field(default_factory=dict)  # center, height and rotation; `to` has their ends
    settings: dict[str, Any] = dataclasses.field(default_factory=lambda: dict(_SCENE))

    @classmethod
    def of(cls, source: Generator | str | os.PathLike[str], entry: str | None = None) -> Self:
        """From a generator or its name, a data file or a picture that carries a recipe."""
        if isinstance(source, Generator):
            if entry is not None:
                raise FiddleheadError(f"entry picks from a file, and {source.name} is a generator")
            return cls(type(source), source.__getstate__())
        if not isinstance(source, str | os.PathLike):
            hint = "add () to make one" if isinstance(source, type) else "a scene has scene.save"
            raise FiddleheadError(f"{shown(source)} is not a generator or a file's name; {hint}")
        if isinstance(source, str) and not is_file(source):
            if entry is not None:
                raise FiddleheadError(f"--entry picks from a file, and {source} is a generator; try preset={entry}")
            return cls(registry().find("generators", source))
        loaded = loading.load(source, entry)
        if isinstance(loaded, Palette):
            raise FiddleheadError(f"{source} is a palette; use it as in: fiddlehead draw julia palette={source}")
        sketch = cls(type(loaded), loaded.__getstate__())
        with loading.opened(source) as loader:
            if isinstance(loader, recipe.RecipeLoader):
                stored = loader.recipe(loading.entry_named(loader, entry))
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

    def assign(self, words: Sequence[str]) -> None:
        """Take words such as 'depth=9' and 'c=0..0.3+0.5i'."""
        self.give(assignments(words))

    def give(self, named: Mapping[str, Any]) -> None:
        """Take parameters and node properties; text may be 'from..to'."""
        given: dict[str, Any] = {}
        for name, value in named.items():
            ends = None if self.parameter(name).annotation is str else range_in(value)
            given[name] = ends.start if ends else value
            self.tweens.pop(name, None)
            if ends:
                self.tweens[name] = ends.end
                self.settings["stepped"] = True  # a recipe without it eases whole numbers, and switches at the end
        self.update(given)

    def update(self, given: dict[str, Any]) -> None:
        own = {name: value for name, value in given.items() if name in parameters_of(self.kind)}
        self.values |= given | read_values(self.kind, own)  # a preset's values replace those from before

    def look(self, **view: Any) -> None:
        """Take the view's center, height and rotation; each may be 'from..to'."""
        for name, value in view.items():
            if value is not None:
                ends = range_in(value)
                self.view[name] = ends.start if ends else value
                self.view.setdefault("to", {}).pop(name, None)
                self.view["to"] |= {name: ends.end} if ends else {}
                self.view.pop("fitted", None)

    def resize(self, size: Any, dpi: Any) -> None:
        sizing = values.Sizing.read(self.settings["size"], self.settings["dpi"]).changed(size, dpi)
        self.settings |= {"size": sizing.given, "dpi": sizing.dpi}

    @property
    def size(self) -> tuple[int, int]:
        return values.Sizing.read(self.settings["size"], self.settings["dpi"]).pixels

    def generator(self) -> Generator:
        return self.kind(**{name: value for name, value in self.values.items() if name in parameters_of(self.kind)})

    def targets(self) -> dict[str, Any]:
        """The values that the ranges end on. A preset brings its own."""
        own = {name: value for name, value in self.tweens.items() if name in parameters_of(self.kind)}
        read = {name: self.parameter(name).read(value) for name, value in self.tweens.items()}
        return read | read_values(self.kind, own)

    def scene(self) -> "SketchScene":
        return SketchScene(self)


class SketchScene(Scene):
    """A sketch's scene, whose files carry its recipe."""

    def __init__(self, sketch: Sketch) -> None:
        self._sketch, self._generator, settings = sketch, sketch.generator(), sketch.settings
        background = None if str(settings["background"]).lower() == "none" else settings["background"]
        if isinstance(background, Unchosen) and is_dark(self._generator):
            background = PAPER
        camera, dive = self._opening_camera(), None
        if settings["dive"]:
            dive = self._dive(camera)
            camera = Camera(dive.start)
        if (own_seconds := self._own_seconds()) is not None:  # a still shows its start
            is_loop = settings["loop"] or self._generator.loop  # type: ignore[attr-defined]
            settings = settings | {"duration": own_seconds, "loop": is_loop, "at": 0}
            self._sketch = sketch = dataclasses.replace(sketch, settings=settings)
        super().__init__(settings["size"], settings["fps"], background, camera, settings["loop"], dpi=settings["dpi"])
        self._properties = self._node_properties()
        self._poster_time = None if settings.get("at") is None else values.seconds("at", settings["at"])
        node = self.add(self._generator, **self._properties)
        is_traced = isinstance(self._generator, Shape) and not grows(self._generator)
        tweens = [node.trace() if is_traced else node.grow()] if settings["grow"] else []
        if settings["cycle"] is not None:
            tweens.append(node.cycle(values.named("--cycle", values.number, settings["cycle"])))
        if sketch.view.get("to"):
            tweens.append(self.camera.to(**sketch.view["to"]).timed(ease="linear"))
        if settings["duration"] is None:
            seconds = dive.usual_seconds if dive else SECONDS if tweens or sketch.tweens else 0.0
        elif not (seconds := values.seconds("duration", settings["duration"])):
            raise FiddleheadError("duration=0 must be above 0")
        if sketch.tweens:
            tweens.append(
                node.to(**self._drive_steps(node, seconds)).timed(ease="linear" if settings["loop"] else None)
            )
        if dive:
            self.play([tween.timed(seconds) for tween in tweens], dive.tweens(self.camera, seconds))
        else:
            self.play(tweens, duration=seconds)

    def _own_seconds(self) -> float | None:
        """The length of a clip or its like, if nothing else gives the movie one."""
        sketch, timed = self._sketch, self._generator
        is_animated = sketch.tweens or sketch.view.get("to") or any(sketch.settings[name] for name in _ANIMATIONS)
        if is_animated or not isinstance(timed, Timed) or not timed.speed or not 0 < timed.duration < math.inf:
            return None
        left = timed.duration if timed.loop else timed.duration - timed.start if timed.speed > 0 else timed.start
        return left / abs(timed.speed) if left > 0 else None

    def _drive_steps(self, node: Node, seconds: float) -> dict[str, Any]:
        """Give an equal share of the frames to each value of a range that has steps. Returns the other ranges' ends."""
        sketch, target, film = self._sketch, inner(node).target, self._film
        if not sketch.settings.get("stepped"):
            return sketch.tweens
        target.read(ends := sketch.targets())  # which checks that they go together
        frames = max(1, round(seconds * film.fps))
        rate = frames / seconds if film.loop else float(film.fps)
        ranges = {name: _steps(sketch.parameter(name), node.get(name), end, frames) for name, end in ends.items()}
        add_drives(target, {name: functools.partial(_step_at, s, frames, rate) for name, s in ranges.items() if s})
        return {name: end for name, end in ends.items() if not ranges[name]}

    def _opening_camera(self) -> Camera:
        view, location = self._sketch.view, location_of(self._generator)
        if "fitted" in view and (location or not math.isclose(view["fitted"], self._aspect(), rel_tol=SAME_SHAPE)):
            return Camera()  # it was framed automatically, for another shape of frame or perhaps another location
        given = {name: view[name] for name in VIEW_PARAMETERS if name in view}
        if location and given:
            given = view_of(location) | given
        if "height" in given and "center" not in given:
            given["center"] = self._generator.bounds().center
        return Camera(**given)

    def _aspect(self) -> float:
        width, height = self._sketch.size
        return width / height

    def _dive(self, camera: Camera) -> Dive:
        given, location = rig_of(camera).given, location_of(self._generator)
        if {"center", "height"} & self._sketch.view.get("to", {}).keys():
            raise FiddleheadError("--dive ends at one view, so --center and --height cannot be from..to")
        end = Location(given) if "height" in given else location
        if end is None:
            raise FiddleheadError(
                "--dive needs a view to end at: give --center and --height, a named place or a location file"
            )
        return Dive.from_whole(self._generator.bounds(), self._aspect(), end)

    def _node_properties(self) -> dict[str, Any]:
        sketch, own = self._sketch, parameters_of(self._generator)
        properties = {
            name: sketch.parameter(name).read(value) for name, value in sketch.values.items() if name not in own
        }
        turns_or_scales = ({"rotation", "scale"} - own.keys()) & {*properties, *sketch.tweens}
        if turns_or_scales and "pivot" not in properties:
            properties["pivot"] = self._generator.bounds().center
        return properties

    def _label(self, name: str) -> str:
        return name  # no line of the user's added it

    def _plan(self, options: Options) -> Plan:
        seeded = with_values(self._generator, {"seed": self._generator.seed + SEED.read(options.seed)})
        if location_of(seeded) != location_of(self._generator):  # the seed picks the place, which the camera needs
            sketch = dataclasses.replace(self._sketch, values=self._sketch.values | {"seed": seeded.seed})
            return SketchScene(sketch)._plan(dataclasses.replace(options, seed=0))  # noqa: SLF001
        plan = options.plan(self._film, self._poster_time)
        try:
            return plan if plan.target.numbered else plan._replace(recipe=self.recipe(plan.film, plan.still_time))
        except recipe.Unstorable as error:
            notice(f"the file carries no recipe: {error}")
            return plan

    def recipe(self, film: Film, still_time: float | None) -> str:
        sketch = self._sketch
        view: dict[str, Any] = film.opening()._asdict()
        if sketch.settings["dive"]:
            view = view_of(self._dive(self._opening_camera()).end)
        view["to"] = {name: VIEW_PARAMETERS[name].read(value) for name, value in sketch.view.get("to", {}).items()}
        if "fitted" in sketch.view or not sketch.view:
            view["fitted"] = film.aspect
        tweens = sketch.targets()
        if "seed" in tweens:
            tweens["seed"] += film.overrides.seed
        settings = sketch.settings | {
            "size": film.sizing.given,
            "dpi": film.dpi,
            "fps": str(film.fps),
            "background": film.opening_background(),
            "duration": film.duration or None,
            "at": None if still_time == film.duration else still_time,
        }
        seeded = with_values(self._generator, {"seed": self._generator.seed + film.overrides.seed})
        return recipe.dumps(seeded, properties=self._properties, tweens=tweens, view=view, scene=settings)


class Range(NamedTuple):
    start: str
    end: str


def range_in(text: Any) -> Range | None:
    """The ends of 'from..to'. Two dots in the name of a file that exists are only part of that name."""
    if not isinstance(text, str) or _names_a_file(text):
        return None
    for dots in re.finditer(r"\.\.", text):
        if _names_a_file(start := text[: dots.start()].rstrip()) and (end := text[dots.end() :].lstrip()):
            return Range(start, end)
    ends = _RANGE.fullmatch(text)
    return Range(*ends.groups()) if ends else None


def _names_a_file(text: str) -> bool:
    """As 'FILE' or 'FILE:ENTRY'."""
    file, _, entry = text.rpartition(":")
    return values.is_file(text) or (values.is_file(file) and ".." not in entry)


def _steps(parameter: Parameter, start: Any, end: Any, frames: int) -> Sequence[Any]:
    """The values that a range takes in turn; none if it moves smoothly, or has more whole numbers than frames."""
    switches = parameter.mix(start, end, 0.5) is NotImplemented
    if type(start) is type(end) is int and (switches or abs(end - start) < frames):
        step = 1 if end >= start else -1
        return range(start, end + step, step)
    return (start, end) if switches else ()


def _step_at(steps: Sequence[Any], frames: int, rate: float, time: float) -> Any:
    return steps[min(round(time * rate) * len(steps) // frames, len(steps) - 1)]


def assignments(words: Sequence[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, text in map(assignment, words):
        if name in given:
            raise FiddleheadError(f"{name} is given twice")
        given[name] = text
    return given


def assignment(word: str) -> tuple[str, str]:
    name, equals, text = word.partition("=")
    if not equals or not name.strip():
        raise FiddleheadError(f"{shown(word)} should be name=value; put quotes around a value that holds spaces")
    return name.strip().replace("-", "_"), text
