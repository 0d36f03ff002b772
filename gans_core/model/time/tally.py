"""Counts along the calendar, without visiting its days."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import accumulate

import numpy as np

from gans_core.base.values import Integers

LAST_DAY = date.max.toordinal()


class Tally:
    """Each day holds an amount, such as its seconds of work. Days are known by their ordinals."""

    def __init__(self, first: int, weekly: Sequence[int], special: Mapping[int, int]) -> None:
        """`weekly` begins on Monday, and has some amount. Counts are from the morning `first`."""
        self._weekly = [0, *accumulate(weekly)]
        self._days = sorted(special)
        self._extra = [0, *accumulate(special[d] - weekly[(d - 1) % 7] for d in self._days)]
        self._zero = 0
        self._zero = self.before(first)

    def before(self, day: int) -> int:
        weeks, weekday = divmod(day - 1, 7)
        usual = weeks * self._weekly[7] + self._weekly[weekday]
        return usual + self._extra[bisect_left(self._days, day)] - self._zero

    def days_of(self, counts: Integers) -> Integers:
        """The day that holds each. It is 0 or past `LAST_DAY` where there is no such date."""
        weekly, days, extra = map(np.array, (self._weekly, self._days, self._extra))
        found = np.zeros(len(counts), dtype=np.int64)
        for bit in reversed(range(LAST_DAY.bit_length())):
            weeks, weekday = np.divmod(found + 2**bit - 1, 7)
            before = weeks * weekly[7] + weekly[weekday] + extra[days.searchsorted(found + 2**bit)]
            found += 2**bit * (before - self._zero <= counts)
        return found
