"""Capacity over time."""

from collections.abc import Sequence
from numbers import Number
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers, as_items, whole_number
from gans_core.model.modes import owners_of

Steps: TypeAlias = tuple[tuple[int, int], ...]
Capacity: TypeAlias = int | Steps
FOR_EVER = 2**61


def read_capacity(value: Any, name: str) -> Capacity:
    """A constant, or steps with no step that changes nothing."""
    what = f"the capacity of resource {shown(name)}"
    if value is None or isinstance(value, int | Number | str | np.generic):
        return whole_number(value, what)
    steps: list[tuple[int, int]] = []
    last = -1
    for item in as_items(value, what):
        step = as_items(item, f"each step of {what}")
        if len(step) != 2:
            raise InputError(f"each step of {what} must be (time, capacity), not {shown(item)}")
        time = whole_number(step[0], f"the time of a step of {what}")
        level = whole_number(step[1], f"{what} from time {time}")
        if time <= last:
            raise InputError(f"the steps of {what} must rise in time, but {time} follows {last}")
        if not steps or level != steps[-1][1]:
            steps.append((time, level))
        last = time
    if not steps or steps[0][0] != 0:
        raise InputError(f"the steps of {what} must begin at time 0")
    return steps[0][1] if len(steps) == 1 else tuple(steps)


def steps_of(capacity: Capacity) -> tuple[Integers, Integers]:
    """Times and levels."""
    steps = np.array([(0, capacity)] if isinstance(capacity, int) else capacity, dtype=np.int64)
    return steps[:, 0], steps[:, 1]


def peaks_of(capacities: Sequence[Capacity]) -> Integers:
    return np.array([steps_of(capacity)[1].max() for capacity in capacities], dtype=np.int64)


def levels_at(capacity: Capacity, times: Integers) -> Integers:
    """The first step also stands for times before 0."""
    since, levels = steps_of(capacity)
    return levels[np.maximum(np.searchsorted(since, times, side="right") - 1, 0)]


class CapacityProfile(NamedTuple):
    """The steps of all resources, one resource after another. Each has a step at time 0."""

    begin: Integers  # those of resource k are in range(begin[k], begin[k + 1])
    times: Integers
    levels: Integers

    @classmethod
    def steady(cls, levels: Integers) -> "CapacityProfile":
        return cls(np.arange(len(levels) + 1), np.zeros(len(levels), dtype=np.int64), levels)

    @classmethod
    def of(cls, capacities: Sequence[Capacity]) -> "CapacityProfile":
        if set(map(type, capacities)) <= {int}:
            return cls.steady(np.array(capacities, dtype=np.int64))
        times, levels = zip(*map(steps_of, capacities), strict=True)
        return cls(np.cumsum([0, *map(len, times)]), np.concatenate(times), np.concatenate(levels))

    def steps(self, k: int) -> tuple[Integers, Integers]:
        part = slice(self.begin[k], self.begin[k + 1])
        return self.times[part], self.levels[part]

    def varies(self) -> bool:
        return len(self.times) >= len(self.begin)

    def owners(self) -> Integers:
        """The resource of each step."""
        return owners_of(self.begin)

    def moments(self) -> Integers:
        if not self.varies():
            return np.zeros(1, dtype=np.int64)
        if (last := self.times.max()) < len(self.times):  # then marking is quicker than sorting
            is_moment = np.zeros(last + 1, dtype=np.bool_)
            is_moment[self.times] = True
            return np.flatnonzero(is_moment)
        times = np.sort(self.times)
        moments: Integers = times[np.append(True, times[1:] != times[:-1])]
        return moments

    def finals(self) -> Integers:
        return self.levels[self.begin[1:] - 1]

    def peaks(self) -> Integers:
        return np.maximum.reduceat(self.levels, self.begin[:-1]) if self.varies() else self.levels

    def lows(self) -> Integers:
        return np.minimum.reduceat(self.levels, self.begin[:-1]) if self.varies() else self.levels

    def between(self, origin: int, end: int = FOR_EVER) -> "CapacityProfile":
        """With time counted from `origin`, and without the steps from `end` on."""
        if not self.varies() or (not origin and end == FOR_EVER):
            return self
        is_over = np.append(self.times[1:] <= origin, False)
        is_over[self.begin[1:] - 1] = False
        kept = ~is_over & (self.times < end)
        return _tidied(
            self.owners()[kept], np.maximum(self.times[kept] - origin, 0), self.levels[kept]
        )

    def of_resources(self, chosen: Integers) -> "CapacityProfile":
        counts = np.diff(self.begin)[chosen]
        begin = np.append(0, np.cumsum(counts))
        kept = np.arange(begin[-1]) + np.repeat(self.begin[chosen] - begin[:-1], counts)
        return CapacityProfile(begin, self.times[kept], self.levels[kept])

    def with_levels(self, levels: Integers) -> "CapacityProfile":
        return _tidied(self.owners(), self.times, levels)

    def with_times(self, times: Integers) -> "CapacityProfile":
        """With the steps at these times. Of steps that come to one time, the last holds."""
        if not self.varies():
            return self
        is_last = np.append(times[1:] != times[:-1], True)
        is_last[self.begin[1:] - 1] = True
        return _tidied(self.owners()[is_last], times[is_last], self.levels[is_last])

    def less(self, starts: Integers, finishes: Integers, demands: Integers) -> "CapacityProfile":
        """What these activities leave: negative where they overload a resource."""
        j, k = np.nonzero(demands)
        if not len(j):
            return self
        limits.check_count(len(j), limits.FIXED_DEMANDS, "demands of fixed activities")
        changes = np.diff(self.levels, prepend=0)
        changes[self.begin[:-1]] = self.levels[self.begin[:-1]]
        owners = np.concatenate([self.owners(), k, k])
        times = np.concatenate([self.times, starts[j], finishes[j]])
        order = np.lexsort((times, owners))
        owners, times = owners[order], times[order]
        levels = np.cumsum(np.concatenate([changes, -demands[j, k], demands[j, k]])[order])
        levels -= (np.cumsum(self.finals()) - self.finals())[owners]  # the sum ran on across them
        is_last = np.append((np.diff(owners) != 0) | (np.diff(times) != 0), True)
        return _tidied(owners[is_last], times[is_last], levels[is_last])

    def restored_at(self, time: int, finals: Integers) -> "CapacityProfile":
        """With these levels from this time, which is after all the steps."""
        ends = self.begin[1:]
        owners = np.insert(self.owners(), ends, np.arange(len(ends)))
        times, levels = (np.insert(self.times, ends, time), np.insert(self.levels, ends, finals))
        return _tidied(owners, times, levels)


def _tidied(owners: Integers, times: Integers, levels: Integers) -> CapacityProfile:
    """A profile without the steps that change nothing."""
    kept = (times == 0) | (np.diff(levels, prepend=0) != 0)
    times = times[kept]
    return CapacityProfile(np.append(np.flatnonzero(times == 0), len(times)), times, levels[kept])


class Dips:
    """The steps at which some activity would find too little, in order of time."""

    def __init__(self, calendar: CapacityProfile, greatest_demands: Integers) -> None:
        owners, ends = calendar.owners(), np.append(calendar.times[1:], 0)
        ends[calendar.begin[1:] - 1] = FOR_EVER
        dips = np.flatnonzero(calendar.levels < greatest_demands[owners])
        dips = dips[np.argsort(calendar.times[dips], kind="stable")]
        self._begins, self._ends = np.append(calendar.times[dips], FOR_EVER), ends[dips]
        self._owners, self._levels = owners[dips], calendar.levels[dips]
        self._reach = np.maximum.accumulate(self._ends)

    def first_fit(self, ready: int, duration: int, demand: Integers) -> int | None:
        """The first start from `ready` on with a stretch that is long enough, if there is one."""
        first, width = int(np.searchsorted(self._reach, ready, side="right")), 32
        while True:
            last = min(first + width, len(self._ends))
            is_short = self._levels[first:last] < demand[self._owners[first:last]]
            short = first + np.flatnonzero(is_short)
            frees = np.maximum.accumulate(np.append(ready, self._ends[short]))
            fits = self._begins[np.append(short, last)] - frees >= duration
            if fits.any():
                return int(frees[fits.argmax()])
            if last == len(self._ends):
                return None
            ready, first, width = int(frees[-1]), last, 4 * width
