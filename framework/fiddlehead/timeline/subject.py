"""What nodes and the camera have in common: named values, each with a track."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from fiddlehead import values as reading
from fiddlehead.errors import FiddleheadError, caller, describe, shown, unknown
from fiddlehead.generator import typed
from fiddlehead.generator.parameter import Parameter
from fiddlehead.timeline.easing import EASINGS, Ease, easing
from fiddlehead.timeline.track import Change, Route, Track
from fiddlehead.timeline.tween import Step, Tween


class Clock:
    """A scene's time: where `play` has got to, and a count of edits that tells when results are stale."""

    def __init__(self) -> None:
        self.cursor = 0.0
        self.edits = 0


class Subject:
    _label: str
    _path_value: str  # what `along` moves unless it is told otherwise

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._tracks: dict[str, Track] = {}

    def _parameter(self, name: str) -> Parameter:
        raise NotImplementedError

    def _read(self, values: Mapping[str, Any], together: bool = True) -> dict[str, Any]:
        """The values, validated. With `together`, they must also suit the rest as it stands by then."""
        try:
            return {name: self._parameter(name).read(value) for name, value in values.items()}
        except FiddleheadError as error:
            raise FiddleheadError(f"{self._label}: {error}") from None

    def _verify(self, times: Sequence[float]) -> None:
        """Raise if the values in effect at these times do not go together."""

    def to(self, **values: Any) -> Tween:
        """A tween from whatever the values are when it starts, to these."""
        routes = {name: _towards(self._parameter(name), value) for name, value in self._read(values).items()}
        return self._tween(routes, _written("to", values), "smooth")

    def set(self, **values: Any) -> None:
        """Change values at once, at the time that the scene has reached."""
        place(self.to(**values).timed(0)._steps, self._clock)

    def along(
        self,
        points: Any = None,
        closed: bool = False,
        pace: Literal["time", "speed"] = "time",
        **paths: Any,
    ) -> Tween:
        """A tween through waypoints, starting at the first. Each leg takes equal time, unless pace="speed".

        Name a value to move that instead of the position: `along(c=[0, 1j])`. In place of waypoints,
        give a function from 0…1 to the value.
        """
        if pace not in ("time", "speed"):
            raise unknown("pace", pace, ["time", "speed"])
        paths = paths if points is None else {self._path_value: points, **paths}
        if not paths:
            raise FiddleheadError("along needs waypoints")
        routes = {}
        for name, path in paths.items():
            if callable(path):
                routes[name] = self._computed(name, path)
                continue
            stops = reading.sequence(path)
            if not isinstance(stops, Sequence) or len(stops) < 2:
                raise FiddleheadError(f"along needs at least 2 waypoints for {name}, not {shown(path)}")
            stops = [self._read({name: stop}, len(paths) == 1)[name] for stop in stops]
            routes[name] = _through(self._parameter(name), stops + stops[:1] * closed, pace == "speed")
        return self._tween(routes, f"along({', '.join(paths)})", "linear")

    def _tween(self, routes: dict[str, Route], call: str, ease: str) -> Tween:
        return Tween((Step(self, routes, f"{call} at {caller()}", EASINGS[ease]),))

    def _computed(self, name: str, function: Callable[[float], Any]) -> Route:
        """The route of a value that a user's function gives."""
        parameter, where = self._parameter(name), caller()
        whole = int in (kinds := typed.alternatives(parameter.annotation)) and float not in kinds

        def route(_: Any, at: float) -> Any:
            try:
                value = reading.plain(function(at))
            except Exception as error:  # a mistake in the script, which is bad input
                raise FiddleheadError(describe(error)) from error
            if isinstance(value, float) and math.isfinite(value):
                nearest = parameter.clamp(value)  # forgive rounding error at the ends of the range
                value = round(value) if whole else nearest if math.isclose(nearest, value, abs_tol=1e-9) else value
            try:
                return parameter.read(value)
            except FiddleheadError as error:
                raise FiddleheadError(f"{self._label}: the function given at {where}, at {at:g}: {error}") from None

        route(None, 0.0)
        return route

    def _keyframes(self, keys: Mapping[str, Any], ease: Ease) -> None:
        curve, label = easing(ease), f"keyframes at {caller()}"
        changes: list[tuple[Subject, str, Change]] = []
        for name, frames in keys.items():
            if not isinstance(frames, Mapping) or not frames:
                raise FiddleheadError(f"keyframes: give {name} as {{seconds: value, …}}, not {shown(frames)}")
            timed = sorted(((reading.seconds("a key's time", t), v) for t, v in frames.items()), key=lambda k: k[0])
            # The first key holds from the start, unless something else has moved the value by then.
            held = 0.0 if not self._tracks.get(name, Track()).begun(timed[0][0]) else timed[0][0]
            spans = [(held, held), *itertools.pairwise(time for time, _ in timed)]
            for (start, end), (_, value) in zip(spans, timed, strict=True):
                for key, checked in self._read({name: value}, together=False).items():
                    changes.append(
                        (self, key, Change(start, end, _towards(self._parameter(key), checked), curve, label))
                    )
            if held < timed[0][0] and len(timed) == 1:  # a lone key still sets how long the scene is
                changes.append((self, name, Change(timed[0][0], timed[0][0], lambda kept, _: kept, curve, label)))
        commit(changes, self._clock)

    def _drive(self, functions: Mapping[str, Any]) -> None:
        changes: list[tuple[Subject, str, Change]] = []
        for name, function in functions.items():
            if not callable(function):
                raise FiddleheadError(f"drive: {name} must be a function of seconds, not {shown(function)}")
            route = self._computed(name, function)
            changes.append((self, name, Change(0, math.inf, route, EASINGS["linear"], f"drive at {caller()}")))
        commit(changes, self._clock)

    def _add(self, name: str, change: Change) -> None:
        self._tracks.setdefault(name, Track()).add(change, f"the {name} of {self._label}")

    def _value(self, name: str, base: Any, time: float) -> Any:
        return self._tracks[name].value(base, time) if name in self._tracks else base

    def _key_times(self) -> list[float]:
        changes = [change for track in self._tracks.values() for change in track.changes]
        return [time for change in changes for time in (change.start, change.end) if time < math.inf]


def place(steps: Sequence[Step], clock: Clock) -> None:
    """Put a tween's steps on their tracks, from the cursor on."""
    changes = [
        (
            step.subject,
            name,
            Change(clock.cursor + step.start, clock.cursor + step.end, route, step.curve, step.label),
        )
        for step in steps
        for name, route in step.routes.items()
    ]
    commit(changes, clock)


def commit(changes: Sequence[tuple[Subject, str, Change]], clock: Clock) -> None:
    """Add all the changes or, if one is refused, none."""
    subjects = dict.fromkeys(subject for subject, _, _ in changes)
    if any(subject._clock is not clock for subject in subjects):
        raise FiddleheadError("that node or camera belongs to another scene")
    try:
        for subject, name, change in changes:
            subject._add(name, change)
        clock.edits += 1
        for subject in subjects:
            subject._verify(sorted({c.end for owner, _, c in changes if owner is subject and c.end < math.inf}))
    except FiddleheadError:
        for subject, name, change in changes:
            track = subject._tracks.get(name, Track())
            track.changes = [kept for kept in track.changes if kept is not change]
        clock.edits += 1
        raise


def _written(method: str, values: Mapping[str, Any]) -> str:
    return f"{method}({', '.join(f'{name}={shown(value, 24)}' for name, value in values.items())})"


def _towards(parameter: Parameter, target: Any) -> Route:
    return lambda before, fraction: parameter.mix(before, target, fraction)


def _through(parameter: Parameter, stops: list[Any], even_speed: bool) -> Route:
    lengths = np.ones(len(stops) - 1)
    if even_speed:
        try:
            lengths = np.linalg.norm(np.diff(np.array(stops, complex).reshape(len(stops), -1), axis=0), axis=1)
        except (TypeError, ValueError):
            raise FiddleheadError(f'pace="speed" needs numbers or points, and {parameter.name} is neither') from None
    marks = np.append(0, np.cumsum(lengths)) / (lengths.sum() or 1)

    def route(_: Any, fraction: float) -> Any:
        leg = min(max(int(np.searchsorted(marks, fraction, "right")) - 1, 0), len(stops) - 2)
        span = marks[leg + 1] - marks[leg]
        part = float((fraction - marks[leg]) / span) if span else 1.0
        part = round(part) if abs(part - round(part)) < 1e-9 else part  # a waypoint is met exactly
        value = parameter.mix(stops[leg], stops[leg + 1], part)
        return stops[leg] if value is NotImplemented else value

    return route
