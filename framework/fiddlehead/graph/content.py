"""A node's content: which generator stands at a time, after its parameters' tweens, its morphs and its growth."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from fiddlehead.errors import FiddleheadError, blaming, failure, shown
from fiddlehead.generator.generator import Generator, between_of, grows
from fiddlehead.generator.simulation.simulation import Simulation, whole
from fiddlehead.graph.fitting import Fitting
from fiddlehead.maths.geometry import Affine
from fiddlehead.palette import Palette
from fiddlehead.params.parameterized import parameters_of, read_values, verify, with_values
from fiddlehead.timeline.easing import EASINGS
from fiddlehead.timeline.interpolators import Cycle, Drive, Morph, Replace
from fiddlehead.timeline.track import INSTANT, Segment, Track, same
from fiddlehead.timeline.track_set import PropertyRef, Record, Setting, Timeline, TrackSet, ends
from fiddlehead.values import named

# Tracks that no parameter can be named as.
GROWTH, MORPH, RUN, TRACE = "growth (grow)", "generator (morph)", "steps (run)", "outline (trace)"


class Part(NamedTuple):
    """A generator as its node shows it. A node has one part, or two during a cross-fade."""

    generator: Generator
    matrix: Affine  # to the node's coordinates, which differ from the generator's after a morph with `fit`
    share: float = 1.0
    origin: Segment | None = None  # for a simulation, the morph that brought it


def strongest(parts: Sequence[Part]) -> Generator:
    return max(reversed(parts), key=lambda part: part.share).generator


class _Made(NamedTuple):
    inputs: tuple[Any, ...]
    generator: Generator | None


class Content(TrackSet):
    """A morph is a record on the track of every parameter too, so each track alone knows its value's history.

    A parameter that has a segment of its own during a morph is explicit: it has no such record, and its value holds
    for the generators at both ends.
    """

    def __init__(self, timeline: Timeline, label: str, generator: Generator) -> None:
        super().__init__(timeline, label)
        self.first = generator
        self.pending = generator  # what it will be once the tweens made so far have been played
        self.morphs, self.growth, self.runs = self.track(MORPH), self.track(GROWTH), self.track(RUN)
        self.tracing = self.track(TRACE)
        self.parameter_tracks: dict[str, Track] = {}
        self._fitted = [Affine()]  # the parts' matrix after each morph, as far as it has been worked out
        self._fittings: dict[Segment, Fitting] = {}
        self._last_made: dict[str, _Made] = {}

    def kind(self, time: float) -> Generator:
        """The first generator, or the target of the last finished morph."""
        generator: Generator = self.morphs.after(self.morphs.finished(time), self.first)
        return generator

    def parameter(self, name: str, time: float) -> Any:
        """One parameter as it is shown. Where it can be, it is read alone, so that another's drive may ask for it."""
        morph = self.morphs.under_way(time)
        if (morph and not self.is_explicit(name, morph)) or self.growth_at(time) < 1:
            generator = strongest(self.grown(self.parts(time, 0, {}), time))
            if name in parameters_of(generator):
                return getattr(generator, name)
        value = self.value(name, self.base(name), time) if name in self.tracks else getattr(self.kind(time), name)
        if name == "steps" and isinstance(self.kind(time), Simulation):
            return whole(value + self.steps_run(self._origin(time), time))
        return value

    def settled(self, time: float) -> Generator:
        """The generator after every finished morph, with its parameters' tweens, fully grown."""
        generator = self.kind(time)
        return self._changed("settled", generator, self._values(generator, self.parameter_tracks, time))

    def is_explicit(self, name: str, morph: Segment) -> bool:
        return name in self.parameter_tracks and self.tracks[name].rival(morph) is not None

    def _explicit_values(self, generator: Generator, morph: Segment, time: float) -> dict[str, Any]:
        return self._values(generator, [name for name in self.parameter_tracks if self.is_explicit(name, morph)], time)

    def _values(self, generator: Generator, names: Iterable[str], time: float) -> dict[str, Any]:
        """Those that a generator has. An explicit one may have been read for the other end of its morph."""
        values = {}
        for name in names:
            if parameter := parameters_of(generator).get(name):
                track = self.tracks[name]
                values[name], latest = track.value(self.base(name), time), track.latest(time)
                interpolator = latest and latest.interpolator
                is_morphing = latest and isinstance(interpolator, Replace) and not latest.is_over(time)
                if (
                    self.morphs.segments
                    and not is_morphing
                    and getattr(interpolator, "parameter", None) is not parameter
                ):
                    try:
                        values[name] = parameter.read(parameter.clamp(values[name]))
                    except FiddleheadError as error:
                        raise failure(self.label, error) from None
        return values

    def base(self, name: str) -> Any:
        return getattr(self.first, name) if name in parameters_of(self.first) else None

    def parts(self, time: float, seed: int, held: Mapping[str, Any]) -> list[Part]:
        """What is shown at a time, but fully grown: with `seed` added to its own, and the `held` values for its own."""
        generator = self._overridden("start", self.settled(time), seed, held)
        matrix, segment = self._matrix_after(self.morphs.finished(time)), self.morphs.under_way(time)
        old = Part(generator, matrix)
        if isinstance(generator, Simulation):
            old = self._running("old", old, self._origin(time), time)
        if segment is None or (fraction := segment.fraction(time)) <= 0:
            return [old]
        target = morph_of(segment).target
        target = self._overridden("end", target, seed, {**self._explicit_values(target, segment, time), **held})
        if fraction >= 1:
            return [self._running("new", Part(target, self.matrix(time)), segment, time)]
        if not (isinstance(generator, Simulation) or isinstance(target, Simulation) or morph_of(segment).by):
            between = self._made("morphed", between_of, generator, target, fraction)
            if between is not None:
                return [Part(between, self.matrix(time))]
        new = Part(target, matrix @ self._fitting(segment, 1), fraction)
        return [old._replace(share=1 - fraction), self._running("new", new, segment, time)]

    def _running(self, use: str, part: Part, origin: Segment | None, time: float) -> Part:
        """A simulation, with the steps that `run` has added since a morph brought it."""
        if not isinstance(part.generator, Simulation):
            return part
        steps = whole(part.generator.steps + self.steps_run(origin, time))
        return part._replace(generator=self._changed(use, part.generator, {"steps": steps}), origin=origin)

    def _origin(self, time: float) -> Segment | None:
        finished = map(self.morphs.segments.__getitem__, reversed(range(self.morphs.finished(time))))
        return next((morph for morph in finished if morph.fraction(morph.end) >= 1), None)

    def steps_run(self, origin: Segment | None, time: float) -> float:
        taken: float = self.runs.value(0.0, time)
        if origin is None:
            return taken
        earlier = self.runs.position(origin)
        is_between_runs = earlier <= self.runs.finished(origin.start)
        before: float = self.runs.after(earlier, 0.0) if is_between_runs else self.runs.value(0.0, origin.start)
        return max(0.0, taken - before)

    def matrix(self, time: float) -> Affine:
        """From the generator's coordinates to the node's. It needs no parameter that a drive could have."""
        matrix, segment = self._matrix_after(self.morphs.finished(time)), self.morphs.under_way(time)
        return matrix @ self._fitting(segment, segment.fraction(time)) if segment else matrix

    def grown(self, parts: list[Part], time: float) -> list[Part]:
        """The parts, as far as they have grown by a time."""
        growth = self.growth_at(time)
        if growth >= 1:
            return parts
        return [
            part._replace(generator=self._made(f"grown {index}", _grown, part.generator, growth))  # type: ignore[arg-type]
            for index, part in enumerate(parts)
        ]

    def growth_at(self, time: float) -> float:
        growth: float = self.growth.value(0.0, time) if self.growth.segments else 1.0
        return growth

    def traced_at(self, time: float) -> float:
        traced: float = self.tracing.value(0.0, time) if self.tracing.segments else 1.0
        return traced

    def _overridden(self, use: str, generator: Generator, seed: int, held: Mapping[str, Any]) -> Generator:
        own = {name: value for name, value in held.items() if name in parameters_of(generator)}
        if seed:
            own["seed"] = own.get("seed", generator.seed) + seed
        return self._changed(use, generator, own)

    def _changed(self, use: str, generator: Generator, values: Mapping[str, Any]) -> Generator:
        return (values and self._made(use, _with_items, generator, tuple(values.items()))) or generator

    def _made(self, use: str, make: Callable[..., Generator | None], *inputs: Any) -> Generator | None:
        """A generator made from the inputs. While they stay the same, so does the object, with all it has cached."""
        last = self._last_made.get(use)
        if last is None or not same(last.inputs, inputs):
            with blaming(self.label):
                last = self._last_made[use] = _Made(inputs, _generator_or_none(make(*inputs)))
        return last.generator

    def _matrix_after(self, count: int) -> Affine:
        fitted = self._fitted
        while (index := len(fitted)) <= count:
            segment = self.morphs.segments[index - 1]
            fitted[index : index + 1] = [fitted[index - 1] @ self._fitting(segment, segment.fraction(segment.end))]
        return fitted[count]

    def _fitting(self, segment: Segment, fraction: float) -> Affine:
        if not morph_of(segment).fit:
            return Affine()
        start, target, fitting = self._before(segment), morph_of(segment).target, self._fittings.get(segment)
        target = self._changed("fitted", target, self._explicit_values(target, segment, segment.start))
        if fitting is None or (fitting.start, fitting.target) != (start, target):
            fitting = self._fittings[segment] = Fitting(start, target, self.label)
        return fitting.matrix(fraction)

    def _before(self, segment: Segment) -> Generator:
        """The generator as a morph finds it."""
        generator = self._kind_before(segment)
        changed = {
            name: track.after(track.position(segment), self.base(name))
            for name, track in self.parameter_tracks.items()
            if name in parameters_of(generator) and not self.is_explicit(name, segment)
        }
        return self._changed("before", generator, changed | self._explicit_values(generator, segment, segment.start))

    def _kind_before(self, segment: Segment) -> Generator:
        """The first generator, or the target of the last morph before a segment."""
        generator: Generator = self.morphs.after(self.morphs.position(segment), self.first)
        return generator

    # Adding segments

    def candidates(self, time: float | None = None) -> list[Generator]:
        """The generators that a new segment may be meant for, the likeliest first."""
        last_ends = [track.segments[-1].end for track in self.tracks.values() if track.segments]
        played = self.settled(max([self.timeline.cursor, *filter(math.isfinite, last_ends)]))
        return [self.pending, played] if time is None else [self.settled(time), self.pending, played]

    def read(self, values: Mapping[str, Any], candidates: Sequence[Generator], together: bool) -> list[Setting]:
        """The values as parameters of the first candidate that takes them."""
        refusals = []
        for generator in candidates:
            try:
                checked = read_values(generator, values)
                if together:
                    verify(changed := with_values(generator, checked))
                    self.pending = changed
            except FiddleheadError as refusal:
                refusals.append(refusal)
                continue
            return [
                Setting(PropertyRef(self, name), parameters_of(generator)[name], value)
                for name, value in checked.items()
            ]
        raise refusals[-1]

    def add(self, name: str, segment: Segment) -> None:
        if name not in self.tracks:
            self.parameter_tracks[name] = self.track(name)
            self._record_morphs(name, self.morphs.segments)
        if name in self.parameter_tracks:
            self._erase_morphs(name, self._morphs_during(segment))
        super().add(name, segment)
        self._update_morphs(name, segment)

    def discard(self, name: str, segment: Segment) -> None:
        super().discard(name, segment)
        for parameter in self.parameter_tracks if name == MORPH else ():
            self._erase_morphs(parameter, [segment])
        self._update_morphs(name, segment)

    def _morphs_during(self, segment: Segment) -> list[Segment]:
        first = max(0, self.morphs.begun(segment.start) - 1) if segment.start else 0
        return [
            morph for morph in self.morphs.segments[first : self.morphs.begun(segment.end)] if morph.overlaps(segment)
        ]

    def _update_morphs(self, name: str, segment: Segment) -> None:
        """Bring the morphs' records into line with a segment that has come or gone."""
        place = self.morphs.position(segment)
        if name == MORPH:
            for parameter in self.parameter_tracks:
                self._record_morphs(parameter, self.morphs.segments[place : place + 2])
        elif name in self.parameter_tracks:
            self._record_morphs(name, during := self._morphs_during(segment))
            place = min([place, *map(self.morphs.position, during)])
        del self._fitted[place + 1 :]

    def _erase_morphs(self, name: str, morphs: Iterable[Segment]) -> None:
        for morph in morphs:
            self.tracks[name].discard(morph)
            self.tracks[name].discard(_at_once(morph))

    def _record_morphs(self, name: str, morphs: Sequence[Segment]) -> None:
        self._erase_morphs(name, morphs)
        for morph in morphs:
            # An explicit parameter that only the target has must start from the target's value.
            is_new = name not in parameters_of(self._kind_before(morph))
            record = _at_once(morph) if is_new and self.is_explicit(name, morph) else morph
            if not self.is_explicit(name, record):
                super().add(name, _replacing(name, record))

    def verify(self, records: Sequence[Record]) -> None:
        for ref, segment in records:
            if ref.name == GROWTH:
                self._verify_growth(segment)
            elif ref.name == RUN:
                self._verify_run(segment)
            elif ref.name == MORPH:
                self._verify_segments_after(segment)
            elif ref.name != TRACE:
                self._verify_segment(ref.name, segment)
        for time in ends(records):
            segments = (track.under_way(time) for track in self.parameter_tracks.values())
            in_between = any(segment and segment.start + INSTANT < time for segment in segments)
            if self.parameter_tracks and not in_between:
                verify(self.settled(time))

    def _met_by(self, segment: Segment) -> list[Generator]:
        during = self.morphs.segments[self.morphs.finished(segment.start) : self.morphs.begun(segment.end)]
        return [self._kind_before(segment), *(morph_of(morph).target for morph in during)]

    def _verify_growth(self, segment: Segment) -> None:
        if not any(map(grows, met := self._met_by(segment))):
            raise FiddleheadError(f"{self.label} is a {met[0].name} at {segment.start:g} s, which cannot grow")

    def _verify_run(self, segment: Segment) -> None:
        met = self._met_by(segment)
        if not any(isinstance(each, Simulation) for each in met):
            raise FiddleheadError(f"{self.label} is a {met[0].name} at {segment.start:g} s; only a simulation can run")

    def _verify_segments_after(self, morph: Segment) -> None:
        """Keyframes may have been given already for the time after a morph."""
        for name, track in self.parameter_tracks.items():
            for segment in map(
                track.segments.__getitem__, range(max(0, track.position(morph) - 1), len(track.segments))
            ):
                if not isinstance(segment.interpolator, Replace):
                    self._verify_segment(name, segment)
                elif segment.order > morph.order:
                    break

    def _verify_segment(self, name: str, segment: Segment) -> None:
        """A segment was read for a likely generator. Its time now tells which ones it really meets."""
        during = self._morphs_during(segment)
        met = [self._kind_before(during[0] if during else segment), *(morph_of(morph).target for morph in during)]
        begun = [
            morph
            for morph in during
            if morph.start <= segment.start + INSTANT or isinstance(segment.interpolator, Drive)
        ]
        if not any(name in parameters_of(each) for each in met[: 1 + len(begun)]):
            situation = f"{segment.label}: {self.label} is a {met[0].name} at {segment.start:g} s"
            raise FiddleheadError(f"{situation}, which has no {name}")
        for generator, time in zip(met, [segment.start, *(morph.end for morph in during)], strict=True):
            if name in parameters_of(generator):
                self._verify_values(name, segment, generator, time)

    def _verify_values(self, name: str, segment: Segment, generator: Generator, time: float) -> None:
        parameter, track = parameters_of(generator)[name], self.tracks[name]
        situation = f"{segment.label}: {self.label} is a {generator.name} at {time:g} s"
        if isinstance(segment.interpolator, Cycle):
            if not isinstance(track.after(track.position(segment), self.base(name)), Palette):
                raise FiddleheadError(f"{situation}, whose {name} is not a palette")
        elif getattr(segment.interpolator, "parameter", None) is not parameter:
            for value in segment.interpolator.given():
                named(situation, parameter.read, value)


def morph_of(segment: Segment) -> Morph:
    assert isinstance(segment.interpolator, Morph)
    return segment.interpolator


def _at_once(morph: Segment) -> Segment:
    return dataclasses.replace(morph, end=morph.start, ease=EASINGS["step"], returns=False)


def _replacing(name: str, morph: Segment) -> Segment:
    """A morph, as a record on one parameter's track."""
    target = morph_of(morph).target
    arrives = morph.fraction(morph.end) >= 1
    value = getattr(target, name) if name in parameters_of(target) else None
    return dataclasses.replace(morph, interpolator=Replace(value), ease=EASINGS["step"], returns=not arrives)


def _with_items(generator: Generator, items: tuple[tuple[str, Any], ...]) -> Generator:
    return with_values(generator, dict(items))


def _grown(generator: Generator, growth: float) -> Generator:
    grown = generator.grown(growth) if grows(generator) else generator
    if grown is None:
        raise FiddleheadError("grown() must return a generator, not None")
    return grown


def _generator_or_none(made: object) -> Generator | None:
    if not isinstance(made, Generator | None):
        raise FiddleheadError(f"grown() and morphed() must return a generator, not {shown(made)}")
    return made
