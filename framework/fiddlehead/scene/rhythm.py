"""A sound's tempo, beats and bars, in the scene's time."""

import math
from collections.abc import Callable

from fiddlehead import values
from fiddlehead.errors import FiddleheadError
from fiddlehead.kernels import Array
from fiddlehead.media.sound.mixing import Cue
from fiddlehead.media.sound.recurrence import SAME_EVENT, Recurrence
from fiddlehead.media.sound.rhythm.fitting import Grid

LOOP_CONTEXT = 12.0  # seconds of a loop that are heard before and after the pass whose beats are kept


class Rhythm:
    """What `song.rhythm` is: the beat that a listener would tap, also through rests and changes of tempo.

    If the sound has no steady tempo, `bpm` is None, and it is an error to use the other members.

    >>> import numpy as np
    >>> t = np.arange(8 * 44_100) / 44_100
    >>> rhythm = fh.Scene().sound(np.sin(500 * t) * np.exp(-30 * (t % 0.5))).rhythm
    >>> round(rhythm.bpm), [round(time, 1) for time in rhythm.bars], round(rhythm.beat(1.25), 1)
    (120, [0.0, 2.0, 4.0, 6.0], 2.5)
    """

    def __init__(self, grid: Grid | None, cue: Cue, end: Callable[[], float]) -> None:
        self._name, self._end, self._bpm = cue.recording.name, end, grid.bpm if grid else None
        self._beats = _on_timeline(grid.beats, cue) if grid else Recurrence(())
        self._bars = _on_timeline(grid.bars, cue) if grid else Recurrence(())

    def __repr__(self) -> str:
        tempo = f"{self._bpm:.1f} beats a minute" if self._bpm else "no steady tempo"
        return f"<rhythm of {self._name}: {tempo}>"

    def __bool__(self) -> bool:
        return self._bpm is not None

    @property
    def bpm(self) -> float | None:
        """Beats in a minute; the typical number, if it drifts. None if there is no steady tempo."""
        return self._bpm

    @property
    def beats(self) -> tuple[float, ...]:
        """The scene's time of each beat. For a loop, they reach as far as the scene does so far."""
        self._require_tempo("beats")
        return self._beats.between(0, self._end())

    @property
    def bars(self) -> tuple[float, ...]:
        """Those of the beats that start a bar."""
        self._require_tempo("bars")
        # A loop's beats and bars may have been measured in different passes.
        numbers = {self._beats.passed(time + SAME_EVENT) - 1 for time in self._bars.between(-SAME_EVENT, self._end())}
        return tuple(time for time in map(self._beats.time, sorted(numbers)) if 0 <= time < self._end())

    def beat(self, t: float) -> float:
        """Counts beats: it is n at `beats[n]`, and rises evenly between. Past either end, it keeps its pace."""
        self._require_tempo("beat(t)")
        time: float = values.named("t", values.number, t)
        number = max(self._beats.passed(time) - 1, 0)
        if self._beats.time(number + 1) == math.inf:
            number -= 1
        last, following = self._beats.time(number), self._beats.time(number + 1)
        return number - self._beats.count_before(0) + (time - last) / (following - last)

    def _require_tempo(self, member: str) -> None:
        if not self:
            raise FiddleheadError(
                f"rhythm.{member}: no steady tempo was found in {self._name}, so rhythm.bpm is None;"
                " the sound's own beats, pulse and level follow it without one"
            )


def _on_timeline(times: Array, cue: Cue) -> Recurrence:
    if not cue.loop:
        return Recurrence(tuple(times.tolist())).shifted(cue.at)
    steady = Recurrence.of_loop(times, LOOP_CONTEXT, cue.duration).cycle_from(-SAME_EVENT / 2)
    # A bar that takes several passes starts in the first; a beat that is found just before the seam is on it.
    late = (steady.time(0) + SAME_EVENT / 2) // cue.duration * cue.duration if steady.cycle else 0
    return steady._replace(cycle=tuple(max(time - late, 0) for time in steady.cycle)).shifted(cue.at)
