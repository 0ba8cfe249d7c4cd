"""The user's Scene."""

from __future__ import annotations

import dataclasses
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fiddlehead import limits, values
from fiddlehead.color.color import BACKGROUND, Unchosen
from fiddlehead.effects.chain import Chain
from fiddlehead.effects.effect import Effect
from fiddlehead.errors import (
    FiddleheadError,
    NoSuchAttribute,
    RenderError,
    caller,
    calling_file,
    calling_module,
    notice,
    shown,
)
from fiddlehead.evaluate import contents
from fiddlehead.evaluate.film import Film
from fiddlehead.export.exporter import Quality
from fiddlehead.export.options import AS_MANY_AS_HELP, Options, Plan, SubtitleUse
from fiddlehead.farm.fingerprint import plugin_packages
from fiddlehead.generator.generator import Generator
from fiddlehead.graph import layout
from fiddlehead.graph.node_data import MaskBy, NodeData
from fiddlehead.graph.node_properties import PROPERTIES, Blend, Pin
from fiddlehead.graph.scene_graph import SceneGraph
from fiddlehead.identity import inputs
from fiddlehead.identity.sources import SCRIPT_MODULE, package_of
from fiddlehead.kernels import Array
from fiddlehead.palette.gradient import read_paint
from fiddlehead.params.parameter import param
from fiddlehead.params.parameterized import NODE_OPTIONS
from fiddlehead.render.renderer import Renderer
from fiddlehead.scene import adding, mistakes, words
from fiddlehead.scene.animated import Animated, data_of, inner
from fiddlehead.scene.camera import Camera, rig_of, unused
from fiddlehead.scene.node import GAP, Group, Node
from fiddlehead.scene.sound import Sound, read_cue
from fiddlehead.scene.view import View
from fiddlehead.subtitles.track import Edge
from fiddlehead.timeline.absolute import add_drives, add_keyframes
from fiddlehead.timeline.easing import Ease
from fiddlehead.timeline.now import now
from fiddlehead.timeline.track_set import Animatable
from fiddlehead.timeline.tween import Tween, flatten, place, stagger
from fiddlehead.transitions.montage import Montage

MOST_NAMED = 3  # tweens, in a notice
SAME_TIME = 1e-6  # seconds; a sum of durations may miss a time by its rounding
USUAL_SUBFRAMES = 8  # for motion_blur=True

_OPTIONS = ("size", "fps", "background", "camera", "loop", "motion_blur", "shutter", "dpi", "effects")
_SUBFRAMES = param(ge=0, le=limits.SUBFRAMES).bound("motion_blur", int)
_SAVING_ADVICE = 'remove that line, or put it under if __name__ == "__main__":'
_NAME = param().bound("name", str | None)
_TITLE = param().bound("title", str | None)
_COLUMNS = param(ge=1).bound("columns", int | None)
_CENTER = param().bound("center", tuple[float, float])
_SHUTTER = param(gt=0, le=1).bound("shutter", float)


class Scene:
    """Nodes and a timeline. Describing them draws nothing; `frame` and `save` do.

    `background=None` is transparent. With `loop=True`, the last frame is the step before the first.
    `motion_blur` is a number of sub-frames, spread over the share `shutter` of a frame's time.
    `size` is in pixels, or a page's, such as "A2" or "8x10in", which has 300 `dpi` unless it is told.
    `title` names its chapter in a film that `fh.join` makes.

    >>> scene = fh.Scene(size=(160, 90), fps=10)
    >>> dot = scene.add(fh.Circle(fill="gold"))
    >>> scene.play(dot.to(position=(4, 0)), duration=2)
    >>> scene.duration, scene.frame(1).shape
    (2.0, (90, 160, 4))
    """

    def __init__(
        self,
        size: tuple[int, int] | str = (1920, 1080),
        fps: float | Fraction | str = 30,
        background: Any = BACKGROUND,
        camera: Camera | None = None,
        loop: bool = False,
        *,
        motion_blur: int = 0,
        shutter: float = 0.5,
        dpi: float | None = None,
        effects: Effect | Sequence[Effect] = (),
        title: str | None = None,
    ) -> None:
        if not isinstance(camera, Camera | None):
            raise FiddleheadError(f"camera={shown(camera)} must be an fh.Camera")
        if package_of(calling_module()) not in plugin_packages():  # a plugin may draw a scene for its own ends
            inputs.note_script(calling_file())
        sizing = values.Sizing.read(size, dpi)
        self._camera = unused(camera or Camera())
        self._graph = SceneGraph(rig_of(self._camera))
        self._timeline = self._graph.timeline
        self._film = inner(self._camera).film = Film(
            self._graph,
            sizing.pixels,
            None if background is None else values.named("background", read_paint, background),
            values.frame_rate(fps),
            bool(loop),
            USUAL_SUBFRAMES if motion_blur is True else _SUBFRAMES.read(motion_blur or 0),
            _SHUTTER.read(shutter),
            sizing.paper,
            sizing.dpi,
            names_background=not isinstance(background, Unchosen),
            title=_TITLE.read(title),
        )
        self._graph.frame_properties.effects = values.named("effects", Chain, effects)
        self._graph.frame_properties.has_background = background is not None
        self._frame_properties = Animated(self._graph.frame_properties, self._film)
        self._renderer = Renderer()

    if not TYPE_CHECKING:  # a checker would take these to mean that every attribute exists

        def __setattr__(self, name, value):
            # A subclass may keep its own copy of an option.
            if name in _OPTIONS and type(self) is Scene:
                raise NoSuchAttribute(f"a scene's {name} cannot be assigned; write fh.Scene({name}=…)")
            if name == "now" and type(self) is Scene:
                raise NoSuchAttribute("a scene's now cannot be assigned; write scene.wait_until(…)")
            if name == "now" and type(self).now is Scene.now:  # a subclass may have had a clock of its own first
                vars(self)[name] = value
            else:
                super().__setattr__(name, value)

        def __getattr__(self, name):
            if name in mistakes.SCENE_ATTRIBUTES:
                raise NoSuchAttribute(f"a scene has no {name}; {mistakes.SCENE_ATTRIBUTES[name]}")
            return object.__getattribute__(self, name)  # which raises the usual error

    @property
    def size(self) -> tuple[int, int]:
        """Its width and height, in pixels."""
        return self._film.size

    @property
    def fps(self) -> Fraction:
        """Frames a second."""
        return self._film.fps

    @property
    def camera(self) -> Camera:
        """Its camera, which takes tweens as a node does."""
        return self._camera

    @property
    def duration(self) -> float:
        """Seconds to the end of the last tween, wait or keyframe."""
        return self._timeline.duration

    @property
    def now(self) -> float:
        """The time that the script has reached; inside a function given to `drive`, the time that it is asked about."""
        time: float = vars(self).get("now", now(self._timeline.cursor))
        return time

    @mistakes.explaining({}, "; a generator's own parameters go inside it, as in fh.Circle(radius=2)")
    def add(
        self,
        generator: Generator | Group | View | Scene,
        position: Any = (0, 0),
        rotation: float = 0,
        scale: float | tuple[float, float] = 1,
        opacity: float = 1,
        parent: Node | None = None,
        *,
        pivot: Any = (0, 0),
        z: float = 0,
        blend: Blend = "normal",
        glow: float = 0,
        pin: Pin | None = None,
        name: str | None = None,
        mask: Generator | Node | None = None,
        invert_mask: bool = False,
        effects: Effect | Sequence[Effect] = (),
        trail: float = 0,
        mask_by: MaskBy = "alpha",
    ) -> Node:
        """Show a generator, a group or another scene, from the time that the scene has reached.

        `pin` fixes it to a place on the screen, where the frame is 20 units high, whatever the camera does.
        It shows only as far as its `mask` is opaque: a generator, in its own coordinates, or another node, which is
        then no longer shown itself. With `mask_by="lightness"`, it shows as far as the mask is light.
        `name` is what messages and the preview call it.
        """
        if isinstance(generator, list | tuple) or isinstance(position, Generator | Group | Node):
            raise FiddleheadError("add takes one generator, and returns its node; call scene.add once for each")
        if not isinstance(generator, Generator | Group | View | Scene):
            hint = "add () to make one" if isinstance(generator, type) else "to regroup a node, use scene.reparent"
            raise FiddleheadError(f"add needs a generator or fh.Group(), not {shown(generator)}; {hint}")
        properties = {key: value for key, value in locals().items() if key in PROPERTIES}
        name = _NAME.read(name)
        content = film_of(generator) if isinstance(generator, Scene) else generator
        label = self._label(name or adding.kind_name(content))
        addition = adding.Addition(content, name, label, properties, pin, mask, bool(invert_mask), mask_by)
        return adding.add(self._film, addition, self._group(parent))

    @mistakes.explaining({})
    def arrange(
        self, *nodes: Node | Iterable[Node], columns: int | None = None, gap: float | None = None, center: Any = (0, 0)
    ) -> None:
        """Put nodes in a row or, given a number of `columns`, a grid. Like `fit`, it acts from now."""
        placed = [self._data(node) for each in nodes for node in (each if isinstance(each, Iterable) else [each])]
        if not placed or len({*placed}) < len(placed):
            raise FiddleheadError("arrange needs some nodes, each once")
        evaluated, label = self._film.evaluated(self._timeline.cursor), f"arrange() at {caller()}"
        for data in placed:
            layout.require_one_world(placed[0], data, evaluated)
        positions = layout.in_grid(
            placed, evaluated, _COLUMNS.read(columns) or len(placed), GAP.read(gap), _CENTER.read(center)
        )
        for data, position in zip(placed, positions, strict=True):
            data.properties.lay_out({"position": position}, label)

    def to(self, **values: Any) -> Tween:
        """A tween of the scene's own `background` or `effects`."""
        return self._frame_properties.to(**values)

    def set(self, **values: Any) -> None:
        """Change its `background` or `effects` at once, at the time that it has reached."""
        self._frame_properties.set(**values)

    def reparent(self, node: Node, parent: Node | None) -> None:
        """Put a node in another group, or with None at the top, from the time that the group was added."""
        if (data := self._data(node)).is_own_mask:
            raise FiddleheadError(f"{data.label} cannot leave it; add a mask as a node of its own instead")
        self._graph.hierarchy.move(data, self._group(parent))

    def remove(self, *nodes: Node) -> None:
        """Stop showing the nodes, from the time that the scene has reached."""
        if any(node is self._camera for node in nodes):  # type: ignore[comparison-overlap]
            raise FiddleheadError("the camera cannot be removed")
        for data in [self._data(node) for node in nodes]:
            data.remove()

    @mistakes.explaining(mistakes.PLAY_KEYWORDS)
    def play(
        self,
        *tweens: Tween | Iterable[Tween],
        duration: float | None = None,
        ease: Ease | None = None,
        at: float | None = None,
    ) -> None:
        """Run tweens together, then move on to their end. `duration` and `ease` apply to each of them.

        With `at`, they start at that time instead, and `now` stays as it is.
        """
        if not tweens:
            raise FiddleheadError("play needs a tween, such as node.grow(); to let time pass, use wait")
        together = stagger([tween.timed(duration, ease) for tween in flatten(tweens)], lag=0)
        place(together, self._timeline, None if at is None else values.seconds("at", at))
        if at is None:
            self.wait(together.duration if duration is None else duration)

    @mistakes.explaining(mistakes.WAIT_KEYWORDS)
    def wait(self, seconds: float = 1) -> None:
        """Let time pass."""
        self._timeline.wait(values.seconds("wait", seconds))

    def wait_until(self, t: float) -> None:
        """Let time pass until `now` is this many seconds."""
        time, cursor = values.seconds("wait_until", t), self._timeline.cursor
        if time < cursor - SAME_TIME:
            raise FiddleheadError(
                f"wait_until({time:g}) is in the past, since the scene has reached {cursor:.10g} s; "
                f"shorten what comes before, or write scene.play(tween, at={time:g})"
            )
        self._timeline.wait(max(0.0, time - cursor))

    def keyframes(self, node: Node | Camera | Scene, /, ease: Ease = "smooth", **keys: Mapping[float, Any]) -> None:
        """Give values at absolute times: `scene.keyframes(node, rotation={0: 0, 2: 90})`."""
        add_keyframes(self._target(node), keys, ease)

    def drive(self, node: Node | Camera | Scene, /, **functions: Callable[[float], Any]) -> None:
        """Compute values from the time in seconds, throughout: `scene.drive(node, rotation=lambda t: 30 * t)`."""
        add_drives(self._target(node), functions)

    @mistakes.explaining({})
    def sound(
        self,
        source: Any,
        at: float | None = None,
        *,
        start: float = 0,
        duration: float | None = None,
        loop: bool = False,
        volume: float = 1,
        fade_in: float = 0,
        fade_out: float = 0,
        rate: int = 44_100,
    ) -> Sound:
        """Play a file, or an array of samples at a `rate`, from the time `at`; by default, from now.

        `start` and `duration` choose a part of it, in its own seconds, and `loop` repeats that to the scene's end.
        An `at` below 0 skips its beginning. It lets no time pass, but a scene in which none does lasts as long as it.
        """
        try:
            at = self._timeline.cursor if at is None else at
            cue = read_cue(source, rate, self._graph.cues, at, start, duration, loop, volume, fade_in, fade_out)
        except RenderError:
            raise
        except FiddleheadError as error:
            raise FiddleheadError(f"sound: {error}") from None
        self._graph.cues.append(cue)
        self._timeline.hear_until(cue.at + cue.duration)
        return Sound(cue, self._film)

    @mistakes.explaining({})
    def say(
        self,
        text: str,
        duration: float | None = None,
        *,
        at: float | None = None,
        pin: Edge = "bottom",
        size: float = 1,
        fill: Any = "white",
        font: Any = None,
    ) -> None:
        """Show a subtitle, from now or from the time `at`. It lets no time pass, but the scene lasts until it ends.

        With no `duration`, it stays for as long as it takes to read, or until something else is said.
        """
        words.say(self._graph, text, duration, at, pin, words.Style(size, fill, font))

    @mistakes.explaining({})
    def subtitles(
        self,
        source: str | os.PathLike[str],
        *,
        at: float = 0,
        encoding: str | None = None,
        size: float = 1,
        fill: Any = "white",
        font: Any = None,
    ) -> None:
        """Show the subtitles of an SRT or WebVTT file. Its times count from `at`, by default the scene's start."""
        words.read(self._graph, source, at, encoding, words.Style(size, fill, font))

    def frame(self, t: float = 0) -> Array:
        """The picture at a time, as (height, width, 4) uint8 RGBA with straight alpha."""
        self._film.sizing.require_pixels()
        return self._renderer.frame(self._film.request(values.seconds("t", t)))

    @mistakes.explaining({})
    def save(
        self,
        path: str | os.PathLike[str],
        *,
        size: tuple[int, int] | str | None = None,
        fps: float | Fraction | str | None = None,
        at: float | None = None,
        frames: tuple[int | None, int | None] | str | None = None,
        seed: int = 0,
        transparent: bool = False,
        quality: Quality = "high",
        audio: str | os.PathLike[str] | None = None,
        max_size: int | str | None = None,
        format: str | None = None,
        workers: int = AS_MANY_AS_HELP,
        scheduler: str | None = None,
        resume: bool = False,
        fresh: bool = False,
        progress: Callable[[int, int], object] | None = None,
        dpi: float | None = None,
        pens: int | str | Sequence[Any] | None = None,
        subtitles: SubtitleUse = "burn",
    ) -> Path:
        """Write a movie, a still or (with a name such as 'frames/%05d.png') a sequence, as the suffix says.

        A still shows the end, or the time `at`. `frames=(a, b)` writes frames a to b − 1. `progress` is
        called with the frames done and their total, in place of the bar. The file appears only when complete.
        `pens`, a number or their colours, makes an SVG for a plotter. A video reuses the chunks that earlier renders
        made, unless `fresh` is set. It uses as many processes as help, unless `workers` is given.
        Subtitles are burnt in; `subtitles="track"` makes them a track of a video, and "none" leaves them out.
        """
        from fiddlehead.export.job import Job  # here, so that importing Fiddlehead does not wait for it

        options = Options(
            path,
            size=size,
            fps=fps,
            at=at,
            frames=frames,
            seed=seed,
            transparent=transparent,
            quality=quality,
            audio=audio,
            max_size=max_size,
            format=format,
            workers=workers,
            scheduler=scheduler,
            resume=resume,
            fresh=fresh,
            dpi=dpi,
            pens=pens,
            subtitles=subtitles,
        )
        self._mention_unplayed()
        if _is_being_loaded():
            notice(f"the script itself saves {path} each time that it is loaded; {_SAVING_ADVICE}")
        (job := Job(self._plan(options))).run(progress)
        if job.reuse and job.reuse.reused and progress is None and sys.stderr:
            print(f"reused {job.reuse.reused} of {job.reuse.chunks} chunks", file=sys.stderr)
        return Path(path)

    def _mention_unplayed(self) -> None:
        labels = list(
            dict.fromkeys(label for each in contents.films(self._film) for label in each.timeline.unplayed.values())
        )
        if labels:
            more = f", and {len(labels) - MOST_NAMED} more," if len(labels) > MOST_NAMED else ""
            was = "was" if len(labels) == 1 else "were"
            notice(f"{', '.join(labels[:MOST_NAMED])}{more} {was} never played; give a tween to scene.play, or use set")

    def _plan(self, options: Options) -> Plan:
        return options.plan(self._film)

    def _label(self, name: str) -> str:
        """What messages call a node that is being added."""
        return f"{name} (added at {caller()})"

    def _target(self, node: object) -> Animatable:
        if node is self:
            return self._graph.frame_properties
        if not isinstance(node, Animated) or inner(node).film is not self._film:
            raise FiddleheadError(f"{shown(node)} is not of this scene; use what scene.add returned, or scene.camera")
        return inner(node).target

    def _data(self, node: object) -> NodeData:
        return data_of(node, self._film)

    def _group(self, node: Node | None) -> NodeData:
        group = self._graph.hierarchy.root if node is None else self._data(node)
        if not group.holds_members:
            raise FiddleheadError(f"{group.label} is not a group; make one with scene.add(fh.Group())")
        return group

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from fiddlehead.export.notebook import bundle

        return bundle(self._film)


NODE_OPTIONS.update(inspect.signature(Scene.add).parameters.keys() - {"self", "generator"})


def _is_being_loaded() -> bool:
    """Whether this is the top level of a script that `render` or `preview` is running to get its scene."""
    frames = (frame for frame, _ in traceback.walk_stack(None))
    return any(each.f_globals.get("__name__") == SCRIPT_MODULE and each.f_code.co_name == "<module>" for each in frames)


def film_of(scene: Scene) -> Film:
    return scene._film  # noqa: SLF001 - the one way from a scene to what it stands for


def give_parts(scene: Scene, montage: Montage[Film]) -> None:
    """For a scene that has just been made, and so has no node that knows its film."""
    scene._film = inner(scene.camera).film = dataclasses.replace(film_of(scene), montage=montage)  # noqa: SLF001
