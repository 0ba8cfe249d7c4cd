"""All that a script describes: a timeline, the nodes in their groups, the camera's rig, sounds and subtitles."""

import types
from collections.abc import Mapping
from typing import Any, NamedTuple

from fiddlehead.effects.chain import Chain
from fiddlehead.graph.camera.rig import Rig
from fiddlehead.graph.content import morph_of
from fiddlehead.graph.frame_properties import FrameProperties
from fiddlehead.graph.hierarchy import Hierarchy
from fiddlehead.graph.node_data import NodeData
from fiddlehead.identity import inputs
from fiddlehead.maths.geometry import Box
from fiddlehead.media.sound.mixing import Cue
from fiddlehead.subtitles.track import SubtitleTrack
from fiddlehead.timeline.track_set import TrackSet

NOTHING: Mapping[Any, Any] = types.MappingProxyType({})


class Overrides(NamedTuple):
    """What is changed from outside the script."""

    seed: int = 0  # added to every generator's own
    held: Mapping[NodeData, Mapping[str, Any]] = NOTHING  # by the preview's controls, against the timeline

    def values(self, node: NodeData) -> Mapping[str, Any]:
        return self.held.get(node, NOTHING)


class GroupExtent(NamedTuple):
    """What is known of a group's bounds at all times, as of a count of edits."""

    edits: int
    fixed: Box | None  # around the members whose bounds never change
    others: list[NodeData]


class SceneGraph:
    def __init__(self, rig: Rig) -> None:
        self.rig, self.timeline = rig, rig.timeline
        self.frame_properties = FrameProperties(self.timeline)
        self.cues: list[Cue] = []
        self.subtitles = SubtitleTrack(self.timeline)
        self.hierarchy = Hierarchy(NodeData(self.timeline, "the scene", None, {}, None))
        self.group_extents: dict[tuple[NodeData, int], GroupExtent] = {}  # by the group and the added seed
        self.views = {rig: self.hierarchy.root}  # what each rig looks at

    def nodes(self) -> list[NodeData]:
        return list(self.hierarchy.descendants(self.hierarchy.root))

    def sources(self) -> set[str]:
        """The files that it was made from."""
        track_sets: list[TrackSet] = [self.frame_properties]
        values: list[object] = [*self.frame_properties.effects]
        for node in self.nodes():
            track_sets += filter(None, [node.properties, node.content])
            values += node.properties.base.effects
            if node.content:
                values += [node.content.first, *(morph_of(each).target for each in node.content.morphs.segments)]
        for segment in (segment for each in track_sets for track in each.tracks.values() for segment in track.segments):
            for value in segment.interpolator.given():
                values += value if isinstance(value, Chain) else [value]
        sounds = [str(cue.recording.path) for cue in self.cues if cue.recording.path]
        return self.timeline.files.union(sounds, *map(inputs.sources_of, values))

    def key_times(self) -> list[float]:
        """The times at which something starts or ends."""
        times = self.rig.key_times().union(
            [0.0, self.timeline.cursor], self.frame_properties.key_times(), *(each.key_times() for each in self.nodes())
        )
        return sorted({round(time, 9) for time in times})
