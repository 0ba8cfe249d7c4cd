"""The user's Scene, which ties the floors below together."""

from __future__ import annotations

import copy
import importlib
import os
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from fiddlehead import limits, values
from fiddlehead.color.color import BACKGROUND, Color
from fiddlehead.errors import FiddleheadError, notice, shown
from fiddlehead.export.exporter import Output, Quality
from fiddlehead.generator.generator import (
    Generator,
    parameters_of,
)
from fiddlehead.generator.parameter import param
from fiddlehead.graph.camera import Camera
from fiddlehead.graph.loops import open_ends
from fiddlehead.graph.node import Blend, Group, Node, Pin
from fiddlehead.graph.snapshot import Shot, Snapshot
from fiddlehead.graph.stage import Stage
from fiddlehead.kernels import Array
from fiddlehead.render.renderer import Renderer
from fiddlehead.timeline.easing import Ease
from fiddlehead.timeline.subject import Subject, place
from fiddlehead.timeline.tween import Tween, flatten, stagger

_SUBFRAMES = param(ge=0, le=limits.SUBFRAMES).bound("motion_blur", int)
_SHUTTER = param(gt=0, le=1).bound("shutter", float)
_QUALITY = param().bound("quality", Quality)
_WORKERS = param(ge=1, le=limits.WORKERS).bound("workers", int)
_SEED = parameters_of(Generator)["seed"]


class Scene:
    """Nodes and a timeline. Describing them draws nothing; `frame` and `save` do.

    `background=None` is transparent. With `loop=True`, the last frame is the step before the first.
    `motion_blur` is a number of sub-frames, spread over the share `shutter` of a frame's time.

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
    ) -> None:
        self._size, self._fps = values.picture_size(size), values.frame_rate(fps)
        self._background: Color | None = None if background is None else values.named("background", Color, background)
        if not isinstance(camera, Camera | None):
            raise FiddleheadError(f"camera={shown(camera)} must be an fh.Camera")
        self._loop = bool(loop)
        self._subframes: int = 8 if motion_blur is True else _SUBFRAMES.read(motion_blur or 0)
        self._shutter: float = _SHUTTER.read(shutter)
        self._stage = Stage(camera or Camera())
        self._stage.camera._framing = lambda: self._stage.framing(self._aspect)
        self._renderer = Renderer()
        self._recipe: Callable[[Scene, float | None], str | None] = lambda *_: None
        self._poster: float | None = None  # the time that a recipe's still showed

    @property
    def size(self) -> tuple[int, int]:
        return self._size

    @property
    def fps(self) -> Fraction:
        return self._fps

    @property
    def camera(self) -> Camera:
        return self._stage.camera

    @property
    def duration(self) -> float:
        """Seconds to the end of the last tween, wait or keyframe."""
        return self._stage.duration

    def add(
        self,
        generator: Generator | Group,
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
    ) -> Node:
        """Show a generator or a group, from the time that the scene has reached.

        `pin` fixes it to a place on the screen, where the frame is 20 units high, whatever the camera does.
        """
        if not isinstance(generator, Generator | Group):
            hint = "add () to make one" if isinstance(generator, type) else "to regroup a node, use scene.reparent"
            raise FiddleheadError(f"add needs a generator or fh.Group(), not {shown(generator)}; {hint}")
        properties = {"position": position, "rotation": rotation, "scale": scale, "opacity": opacity}
        properties |= {"pivot": pivot, "z": z, "blend": blend, "glow": glow}
        node = Node(self._stage.clock, generator if isinstance(generator, Generator) else None, properties, pin)
        self.reparent(node, parent)
        return node

    def reparent(self, node: Node, parent: Node | None) -> None:
        """Put a node in another group, or with None at the top, for the whole timeline."""
        for each in (node, parent or self._stage.root):
            if not isinstance(each, Node) or each._clock is not self._stage.clock:
                raise FiddleheadError(f"{shown(each)} is not a node of this scene; use what scene.add returned")
        if parent is not None and parent._generator is not None:
            raise FiddleheadError(f"{parent._label} is not a group; make one with scene.add(fh.Group())")
        (parent or self._stage.root)._adopt(node)

    def remove(self, *nodes: Node) -> None:
        """Stop showing the nodes, from the time that the scene has reached."""
        for node in nodes:
            if not isinstance(self._own(node), Node):
                raise FiddleheadError("the camera cannot be removed")
            node._gone = min(node._gone, self._stage.clock.cursor)
        self._stage.clock.edits += 1

    def play(self, *tweens: Tween | Iterable[Tween], duration: float | None = None, ease: Ease | None = None) -> None:
        """Run tweens together, then move on to their end. `duration` and `ease` apply to each of them."""
        if not tweens:
            raise FiddleheadError("play needs a tween, such as node.grow(); to let time pass, use wait")
        together = stagger(*tweens, lag=0) if duration is None else stagger(_stretched(tweens, duration), lag=0)
        place(together.timed(ease=ease)._steps, self._stage.clock)
        self.wait(together.duration if duration is None else duration)

    def wait(self, seconds: float = 1) -> None:
        """Let time pass."""
        self._stage.clock.cursor = round(self._stage.clock.cursor + values.seconds("wait", seconds), 12)
        self._stage.clock.edits += 1

    def keyframes(self, node: Node | Camera, /, ease: Ease = "smooth", **keys: Mapping[float, Any]) -> None:
        """Give values at absolute times: `scene.keyframes(node, rotation={0: 0, 2: 90})`."""
        self._own(node)._keyframes(keys, ease)

    def drive(self, node: Node | Camera, /, **functions: Callable[[float], Any]) -> None:
        """Compute values from the time in seconds, throughout: `scene.drive(node, rotation=lambda t: 30 * t)`."""
        self._own(node)._drive(functions)

    def frame(self, t: float = 0) -> Array:
        """The picture at a time, as (height, width, 4) uint8 RGBA with straight alpha."""
        return self._renderer.frame(self._shot(values.seconds("t", t)))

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
        workers: int = 1,
        scheduler: str | None = None,
        resume: bool = False,
        progress: Callable[[int, int], object] | None = None,
    ) -> Path:
        """Write a movie, a still or (with a name such as 'frames/%05d.png') a sequence, as the suffix says.

        A still shows the end, or the time `at`. `frames=(a, b)` writes frames a to b − 1. `progress` is
        called with the frames done and their total, in place of the bar. The file appears only when complete.
        """
        from fiddlehead.export.job import Job
        from fiddlehead.export.target import Target
        from fiddlehead.render.segment import Frame, at_time

        target = Target.named(path, format, single=at is not None)
        scene = self._variant(size, fps, _SEED.read(seed), transparent)
        exporter, clear = target.exporter, scene._transparent
        if clear and exporter.kind != "data":
            target.require("alpha", "transparency", ", or give the scene a background")
        if exporter.max_fps and scene._fps > exporter.max_fps:
            notice(
                f"{target.path.name} cannot play at {float(scene._fps):g} fps, so it is written at {exporter.max_fps}"
            )
            scene._fps = Fraction(exporter.max_fps)
        if exporter.kind == "movie" or target.numbered:
            if at is not None:
                raise FiddleheadError(
                    f"'at' picks one instant, which needs a still such as .png, not {target.path.name}"
                )
            numbers, time = _frame_range(frames, scene._frame_count()), scene._frame_time
        elif frames is not None:
            raise FiddleheadError(f"'frames' needs a movie or a name such as 'frames/%05d.png', not {target.path.name}")
        else:
            numbers, time = range(1), lambda _: scene._still_time(at)  # type: ignore[assignment]
        if target.numbered and max_size is not None:
            raise FiddleheadError("max_size is for one file, not for a sequence")
        sound = None if audio is None else Path(audio).expanduser().resolve()
        if sound:
            target.require("audio", "sound")
            if not sound.is_file() or sound == target.path:
                raise FiddleheadError(
                    f"audio: {audio} " + ("would be overwritten" if sound.is_file() else "does not exist")
                )

        def frame(number: int) -> Frame:
            try:
                return Frame(number, time(number), scene._shot(time(number)))
            except FiddleheadError as error:
                raise at_time(error, number, time(number)) from error

        start, recipe = (
            time(numbers[0]),
            None if target.numbered else self._recipe(scene, None if exporter.kind == "movie" else time(0)),
        )
        output = Output(
            target.path,
            scene._size,
            scene._fps,
            len(numbers),
            clear,
            _QUALITY.read(quality),
            sound,
            start,
            recipe,
        )
        budget = None if max_size is None else values.byte_count(max_size)
        if self._loop and len(numbers) > 1:
            scene._check_loop()
        Job(target, output, numbers, frame, budget, _WORKERS.read(workers), scheduler, resume).run(progress)
        return Path(path)

    def _own(self, node: object) -> Subject:
        if not isinstance(node, Subject) or node._clock is not self._stage.clock:
            raise FiddleheadError(f"{shown(node)} is not of this scene; use what scene.add returned, or scene.camera")
        return node

    def _variant(self, size: Any = None, fps: Any = None, seed: int = 0, transparent: bool = False) -> Scene:
        """The same nodes and timeline, for another output."""
        scene = copy.copy(self)
        scene._stage = copy.copy(self._stage)
        scene._stage.seed += seed
        scene._size = self._size if size is None else values.picture_size(size)
        scene._fps = self._fps if fps is None else values.frame_rate(fps)
        scene._background = None if transparent else self._background
        return scene

    @property
    def _aspect(self) -> float:
        return self._size[0] / self._size[1]

    @property
    def _transparent(self) -> bool:
        return self._background is None or self._background[3] < 1

    def _frame_count(self) -> int:
        if not self.duration:
            raise FiddleheadError("the scene has no duration, so it cannot be a movie; play or wait, or save a .png")
        limits.check(self.duration * self._fps, limits.FRAMES, "frames in a movie")
        return max(1, round(self.duration * self._fps))

    def _frame_time(self, number: int) -> float:
        count = self._frame_count()
        if self._loop:  # equal steps all the way round, also where the duration is no whole number of frames
            return self.duration * number / count
        return self.duration if number == count - 1 else float(number / self._fps)

    def _still_time(self, at: float | None) -> float:
        at = self._poster if at is None else at
        time = self.duration if at is None else values.seconds("at", at)
        if time > self.duration > 0:
            raise FiddleheadError(f"at={time:g} is past the end of the scene, at {self.duration:g} s")
        return time

    def _shot(self, time: float, draft: bool = False) -> Shot:
        stage, aspect, times = self._stage, self._aspect, [time]
        if self._subframes > 1 and not draft and self.duration:
            spread = time + ((np.arange(self._subframes) + 0.5) / self._subframes - 0.5) * self._shutter / float(
                self._fps
            )
            times = (spread % self.duration if self._loop else np.clip(spread, 0, self.duration)).tolist()
        snapshots = [
            Snapshot(
                stage.viewpoint(t, aspect),
                self._background,
                stage.with_gliding(stage.items(t, aspect), t, aspect),
            )
            for t in times
        ]
        return Shot(tuple(snapshots[:1] if len(set(snapshots)) == 1 else snapshots), self._size, draft)

    def _check_loop(self) -> None:
        """Warn about values that end other than they began, unless the picture is the same all the same."""
        if loose := open_ends(self._stage, self._aspect):
            small = self._variant((max(1, min(round(180 * self._aspect), 2000)), 180))
            small._subframes = 0
            first, last = (Renderer().frame(small._shot(t)).astype(int) for t in (0.0, self.duration))
            if np.abs(first - last).max() > 12:
                notice(f"the loop will jump: {'; '.join(loose[:4])}{'; …' * (len(loose) > 4)}")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        bundle: dict[str, Any] = importlib.import_module("fiddlehead.notebook").bundle(self)  # a higher floor
        return bundle


def _stretched(tweens: Iterable[Any], duration: float) -> list[Tween]:
    return [tween.timed(duration) for tween in flatten(tweens)]


def _frame_range(frames: Any, count: int) -> range:
    ends = frames.split(":") if isinstance(frames, str) else (None, None) if frames is None else frames
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise FiddleheadError(f"frames={shown(frames)} must be a first frame and an end, such as 30:60")
    start, stop = (
        usual if end in (None, "") else values.named("frames", values.whole, end)
        for end, usual in zip(ends, (0, count), strict=True)
    )
    if not 0 <= start < stop <= count:
        raise FiddleheadError(f"frames {start}:{stop} must lie within 0:{count}, and hold at least one")
    return range(start, stop)
