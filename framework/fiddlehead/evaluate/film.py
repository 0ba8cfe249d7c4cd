"""A scene as one output shows it: at a size and a frame rate, with the scenes within it. It makes frame requests."""

import dataclasses
import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from fiddlehead import limits
from fiddlehead.color import Color
from fiddlehead.errors import FiddleheadError
from fiddlehead.evaluate import shared_blur
from fiddlehead.evaluate.burning_in import burnt_in
from fiddlehead.evaluate.framed_scene import FramedScene, being_requested
from fiddlehead.evaluate.snapshot_builder import SnapshotBuilder, effects_of, group_of, leaf_of
from fiddlehead.evaluate.transition_items import SidePicture, transition_item
from fiddlehead.graph.evaluated_scene import EvaluatedScene
from fiddlehead.graph.node_data import NodeData
from fiddlehead.palette.gradient import is_opaque
from fiddlehead.snapshot import SCREEN, FrameRequest, Item, Snapshot
from fiddlehead.subtitles.track import Subtitle
from fiddlehead.timeline.now import holding, sharing_results
from fiddlehead.timeline.track import INSTANT
from fiddlehead.timeline.track_set import Timeline
from fiddlehead.transitions.montage import DIGITS, Moment, Montage, Playing
from fiddlehead.transitions.transition import Side
from fiddlehead.values.output import Sizing
from fiddlehead.values.paper import Paper


class NoDuration(FiddleheadError):
    """A movie was asked of a scene in which no time passes."""


@dataclasses.dataclass(frozen=True)
class Film(FramedScene):
    fps: Fraction
    loop: bool
    subframes: int  # for motion blur
    shutter: float
    paper: Paper | None = None  # where the size was given so
    dpi: float | None = None
    title: str | None = None
    montage: "Montage[Film] | None" = None  # the parts of a joined scene
    insets: "dict[NodeData, Film]" = dataclasses.field(default_factory=dict)  # the scenes that were added as nodes
    hides_backgrounds: bool = False  # those of its parts too
    burns_subtitles: bool = True
    shutter_phase: float | None = None  # under motion blur, from −½ to ½ of the time that a shutter is open

    @property
    def sizing(self) -> Sizing:
        return Sizing(self.size, self.paper, self.dpi)

    def sized(self, sizing: Sizing) -> "Film":
        return dataclasses.replace(self, size=sizing.pixels, paper=sizing.paper, dpi=sizing.dpi)

    @property
    def timeline(self) -> Timeline:
        return self.graph.timeline

    @property
    def duration(self) -> float:
        return self.graph.timeline.duration

    @property
    def transparent(self) -> bool:
        if is_opaque(self.opening_background()) and self.graph.frame_properties.stays_opaque:
            return False
        return self.hides_backgrounds or self.montage is None or self.montage.has_transparent_part

    def frame_count(self) -> int:
        if not self.duration:
            raise NoDuration("the scene has no duration, so it cannot be a movie; play or wait, or save a .png")
        limits.check(self.duration * self.fps, limits.FRAMES, "frames in a movie")
        return max(1, round(self.duration * self.fps))

    def frame_time(self, number: int) -> float:
        count = self.frame_count()
        if self.loop:  # equal steps all the way round, also where the duration is no whole number of frames
            return self.duration * number / count
        return self.duration if number == count - 1 else float(number / self.fps)

    def as_shown(self) -> "Film":
        """This film; or, while an export of it is being evaluated, that one, with its own size and seed."""
        film = being_requested.get()
        return film if isinstance(film, Film) and film.graph is self.graph else self

    def leaves(self, node: NodeData, time: float) -> Iterator[Item]:
        """The items that a node or its members draw, each with its own effects; none if it is not there."""
        evaluated = self.evaluated(time)
        if node.is_present(time):
            for member in evaluated.hierarchy.members(node, time):
                yield from () if member.is_mask(time) else self.leaves(member, time)
            if node.content:
                effects = effects_of(evaluated.properties(node))
                yield from (leaf._replace(effects=effects) for leaf in leaf_of(node, evaluated, False).leaves())

    def request(self, time: float, draft: bool = False, blur: bool = True) -> FrameRequest:
        count = self.subframes_at(time) if blur and not draft else 1
        phases = ((np.arange(count) + 0.5) / count - 0.5).tolist()
        films = [dataclasses.replace(self, shutter_phase=phase) for phase in phases] if count > 1 else [self]
        with sharing_results():
            snapshots = tuple(film.snapshot(time) for film in films)
            snapshots = shared_blur.shared(snapshots) if count > 1 else snapshots
        is_still = all(snapshot == snapshots[0] for snapshot in snapshots[1:])
        subtitles = self.subtitles_at(time) if self.burns_subtitles else []
        shown = (burnt_in(each, subtitles, self.aspect) for each in (snapshots[:1] if is_still else snapshots))
        return FrameRequest(tuple(shown), self.size, draft)

    def snapshot(self, time: float) -> Snapshot:
        if self.shutter_phase is not None and self.subframes > 1 and self.duration:
            time += self.shutter_phase * self.shutter / float(self.fps)
            time = time % self.duration if self.loop else min(max(time, 0.0), self.duration)
            return dataclasses.replace(self, shutter_phase=None).snapshot(time)
        with holding(being_requested, self):
            return SnapshotBuilder(self, time).snapshot(self._parts_snapshot(time))

    def subframes_at(self, time: float) -> int:
        if self.subframes > 1 and self.duration:
            return self.subframes
        return max((film.subframes_at(own_time) for film, own_time in self.playing(time)), default=1)

    def subtitles_at(self, time: float) -> list[Subtitle]:
        """Its own, and those of the scenes within it. An inset that has ended has nothing more to say."""
        insets = [each for each in self._insets_at(time) if each.time < each.film.duration]
        inner = (film.subtitles_at(own_time) for film, own_time in [*self._parts_at(time), *insets])
        return [*self.graph.subtitles.at(time), *itertools.chain.from_iterable(inner)]

    # The scenes within it

    def playing(self, time: float) -> "list[Playing[Film]]":
        """The parts, and then the insets, that play at a time."""
        return [*self._parts_at(time), *self._insets_at(time)]

    def _parts_at(self, time: float) -> "list[Playing[Film]]":
        moment = self.moment(time)
        return list(filter(None, [moment.old, moment.new]))

    def _insets_at(self, time: float) -> "list[Playing[Film]]":
        return [self.inset(node, self.evaluated(time)) for node in self.insets if self._is_there(node, time)]

    def _is_there(self, node: NodeData, time: float) -> bool:
        return all(each.is_present(time) for each in self.graph.hierarchy.lineage(node, time))

    def moment(self, time: float) -> "Moment[Film]":
        if self.montage is None:
            return Moment(None)
        moment = self.montage.at(time, self.fps, self.loop)
        new, old = (each and Playing(self.as_part(each.film), each.time) for each in (moment.new, moment.old))
        return moment._replace(new=new, old=old)

    def as_part(self, part: "Film") -> "Film":
        """A part takes this film's size, as it would an output's."""
        return self._holding(
            part,
            size=self.size,
            panel_aspect=self.panel_aspect,
            pan=self.pan,
            hides_backgrounds=self.hides_backgrounds,
            background=None if self.hides_backgrounds else part.background,
        )

    def as_inset(self, node: NodeData) -> "Film":
        return self._holding(self.insets[node])

    def _holding(self, inner: "Film", **changes: Any) -> "Film":
        return dataclasses.replace(
            inner, fps=self.fps, overrides=self.overrides, shutter_phase=self.shutter_phase, **changes
        )

    def inset(self, node: NodeData, scene: EvaluatedScene) -> "Playing[Film]":
        """Its clock starts when it is added. At its end it holds its last frame, or loops."""
        film = self._holding(self.insets[node], panel_aspect=scene.aspect_of(node))
        time = max(0.0, round(scene.time - node.added, DIGITS))
        if film.loop and film.duration:
            return Playing(film, max(0.0, round(time - (time + INSTANT) // film.duration * film.duration, DIGITS)))
        return Playing(film, min(time, film.duration))

    def inset_snapshot(self, node: NodeData, scene: EvaluatedScene) -> Snapshot:
        return _snapshot_of(self.inset(node, scene))

    def _parts_snapshot(self, time: float) -> Snapshot | None:
        if self.montage is None:
            return None
        new, old, transition, elapsed = self.moment(time)
        if new and not transition:
            return _snapshot_of(new)
        items = []
        if transition:
            sides = {Side.OLD: _side_picture(old), Side.NEW: _side_picture(new)}
            items.append(transition_item(transition, elapsed, sides, self.aspect))
        shows_black = self.background is None and not self.transparent  # wherever neither scene is
        return Snapshot(SCREEN, Color("black") if shows_black else None, group_of(items))


def _snapshot_of(playing: Playing[Film]) -> Snapshot:
    with sharing_results():  # afresh, since one scene may play twice, in panels of different shapes
        return playing.film.snapshot(playing.time)


def _side_picture(playing: Playing[Film] | None) -> SidePicture:
    if playing is None:
        return SidePicture(Snapshot(SCREEN, None, group_of([])), is_transparent=True)
    return SidePicture(_snapshot_of(playing), playing.film.transparent)
