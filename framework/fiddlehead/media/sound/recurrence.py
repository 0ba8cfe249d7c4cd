"""The times of a sound's events, such as beats, which go on for ever if the sound is a loop."""

import bisect
import math
from typing import NamedTuple

import numpy as np

from fiddlehead.kernels import Array

SAME_EVENT = 0.06  # seconds by which an event's time may be misjudged from one pass to the next
ROUNDING = 1e-8  # seconds, so that a whole number of periods is back at 0


class Recurrence(NamedTuple):
    """Some times that come once, and then a cycle of times that comes again after each period."""

    opening: tuple[float, ...]
    cycle: tuple[float, ...] = ()
    period: float = 0.0

    @classmethod
    def of_loop(cls, times: Array, settled: float, duration: float) -> "Recurrence":
        """From the times heard in a loop of a duration. Those from `settled` on repeat."""
        later = times[times >= settled]
        if not len(later):
            return cls(tuple(times.tolist()))
        passes = round(float(np.median(np.diff(later))) / duration) if len(later) > 1 else 1
        period = duration * max(passes, 1)  # a bar, for one, may take several passes
        cycle = later[later <= later[0] + max(period - SAME_EVENT, 0)]
        return cls(tuple(times[times < settled].tolist()), tuple(cycle.tolist()), period)

    def cycle_from(self, start: float) -> "Recurrence":
        """The cycle alone, continued back to a time."""
        times = sorted(round(start + (time - start + ROUNDING) % self.period - ROUNDING, 9) for time in self.cycle)
        return Recurrence((), tuple(times), self.period) if times else self

    def shifted(self, seconds: float) -> "Recurrence":
        opening, cycle = (tuple(np.add(times, seconds).round(9).tolist()) for times in (self.opening, self.cycle))
        return Recurrence(opening, cycle, self.period)

    def since(self, start: float) -> "Recurrence":
        """Without the times before one."""
        if self.cycle and self.cycle[0] < start:
            return self.cycle_from(start)
        return self._replace(opening=tuple(time for time in self.opening if time >= start))

    def count_before(self, time: float) -> int:
        return self.passed(math.nextafter(time, -math.inf))

    def passed(self, time: float) -> int:
        """How many of the times are not after this one."""
        if not self.cycle or time < self.cycle[0]:
            return bisect.bisect(self.opening, time)
        laps = math.floor((time - self.cycle[0]) / self.period)
        count = len(self.opening) + laps * len(self.cycle) + bisect.bisect(self.cycle, time - laps * self.period)
        return count + (self.time(count) <= time) - (self.time(count - 1) > time)  # whichever way it was rounded

    def time(self, number: int) -> float:
        """Counted from 0. It is infinite before the first and after the last."""
        if number < len(self.opening):
            return self.opening[number] if number >= 0 else -math.inf
        if not self.cycle:
            return math.inf
        laps, place = divmod(number - len(self.opening), len(self.cycle))
        return round(self.cycle[place] + laps * self.period, 9)

    def between(self, start: float, end: float) -> tuple[float, ...]:
        return tuple(map(self.time, range(self.count_before(start), self.count_before(end))))
