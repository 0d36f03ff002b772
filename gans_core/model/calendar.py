"""Capacity over time."""

from collections.abc import Sequence
from numbers import Number
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gans_core.model import limits
from gans_core.model.errors import InputError, shown
from gans_core.model.values import Integers, as_items, whole_number

Steps: TypeAlias = tuple[tuple[int, int], ...]
Capacity: TypeAlias = int | Steps
FOR_EVER = 2**61


def read_capacity(value: Any, name: str) -> Capacity:
    """A constant, or steps with no step that changes nothing."""
    what = f"the capacity of resource {shown(name)}"
    if value is None or isinstance(value, Number | str | np.generic):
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


class Calendar(NamedTuple):
    """All resources on one axis: `levels[i]` holds from `times[i]`, and the last for ever."""

    times: Integers
    levels: Integers

    @classmethod
    def left_by(
        cls, capacities: Sequence[Capacity], starts: Integers, finishes: Integers, demands: Integers
    ) -> "Calendar":
        """What these activities leave of the capacities: negative where they overload them."""
        if not len(starts) and all(isinstance(capacity, int) for capacity in capacities):
            return cls(np.zeros(1, dtype=np.int64), np.array([capacities], dtype=np.int64))
        changes = [steps_of(capacity)[0] for capacity in capacities]
        times = np.unique(np.concatenate([[0], starts, finishes, *changes]))
        limits.check_count(
            len(times) * len(capacities),
            limits.CALENDAR_CELLS,
            "capacity steps (times at which any capacity changes, times resources)",
        )
        levels = np.zeros((len(times), len(capacities)), dtype=np.int64)
        np.subtract.at(levels, np.searchsorted(times, starts), demands)
        np.add.at(levels, np.searchsorted(times, finishes), demands)
        np.cumsum(levels, axis=0, out=levels)
        for k, capacity in enumerate(capacities):
            levels[:, k] += levels_at(capacity, times)
        return cls(times, levels)

    def first_fit(self, ready: int, duration: int, demand: Integers) -> int | None:
        """The first start from `ready` on with a stretch that is long enough, if there is one."""
        first = int(np.searchsorted(self.times, ready, side="right")) - 1
        width = 16
        while True:
            edges = self.times[first : first + width + 1]
            if len(edges) <= width:
                edges = np.append(edges, FOR_EVER)
            short = np.flatnonzero((self.levels[first : first + width] < demand).any(axis=1))
            begins = np.append(ready, edges[short + 1])
            fits = np.append(edges[short], edges[-1]) - begins >= duration
            if fits.any():
                return int(begins[fits.argmax()])
            if edges[-1] == FOR_EVER:
                return None
            width *= 8
