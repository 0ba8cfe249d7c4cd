"""Finds the values that keep a scene from looping."""

from typing import Any, NamedTuple

import numpy as np

from fiddlehead.errors import shown
from fiddlehead.evaluate.film import Film
from fiddlehead.generator.timed import Timed, advanced
from fiddlehead.identity.digest import hashable
from fiddlehead.params.parameterized import parameters_of
from fiddlehead.shapes.clip import Clip
from fiddlehead.timeline.track_set import Animatable

ROUNDING = 1e-9


class _ClipPosition(NamedTuple):
    clip: Clip
    number: int

    def __repr__(self) -> str:
        return str(self.number)

    def leads_to(self, other: "_ClipPosition") -> bool:
        footage = self.clip.source
        are_its_ends = {self.number, other.number} == {0, footage.last_frame}
        return self.number == other.number or (are_its_ends and footage.is_seamless)


def open_ends(film: Film) -> list[str]:
    """A phrase for each value that ends other than it began."""
    first, last = _state(film, 0.0), _state(film, film.duration)
    phrases = []
    for owner, starts in first.items():
        for name, start in starts.items():
            end = last[owner].get(name, start)
            if not _closes(name, start, end):
                phrases.append(f"the {name} of {owner.label} goes from {shown(start, 30)} to {shown(end, 30)}")
    if film.montage and film.moment(0.0).new != film.moment(film.duration).new:
        phrases.append("its last scene does not lead back to its first; end the join with a transition")
    return phrases


def _state(film: Film, time: float) -> dict[Animatable, dict[str, Any]]:
    scene, frame_properties = film.evaluated(time), film.graph.frame_properties
    state: dict[Animatable, dict[str, Any]] = {
        frame_properties: {"background": film.background_at(time), "effects": frame_properties.effects_at(time)}
    }
    for rig in film.graph.views:
        view = film.viewpoint(time, rig)
        state[rig] = view._asdict() | {"center": tuple(map(float, view.center))}
    for node in film.graph.nodes():
        group = scene.hierarchy.membership(node, time).group
        state[node] = {"presence": node.is_present(time), "group": group.label}
        state[node] |= scene.properties(node)._asdict()
        if node.content:
            state[node]["trace"] = node.content.traced_at(time)
        if node.is_scene:
            state[node]["time"] = film.inset(node, scene).time
        for part in scene.parts(node)[:1]:
            values = {name: getattr(part.generator, name) for name in parameters_of(part.generator)}
            state[node] |= {"generator": part.generator.name, **values}
            if isinstance(timed := part.generator, Timed):
                own_time = advanced(timed, scene.own_time(node, timed), 0)
                if isinstance(timed, Clip):
                    state[node]["frame"] = _ClipPosition(timed, timed.source.number_at(own_time))
                else:
                    state[node]["time"] = own_time
    return state


def _closes(name: str, start: Any, end: Any) -> bool:
    if isinstance(start, _ClipPosition) and isinstance(end, _ClipPosition):
        return end.leads_to(start)
    if hashable(start) == hashable(end):
        return True
    try:
        difference = np.subtract(end, start)
        if name == "rotation":
            difference = (difference + 180) % 360 - 180
        size = np.abs(start) if name == "height" else np.abs(start) + 1  # a view's height may be tiny
        return bool(np.all(np.abs(difference) <= ROUNDING * size))
    except (TypeError, ValueError):
        return False
