"""A project's data: each value checked by itself, and nothing derived."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from gans_core.base import limits
from gans_core.base.errors import InputError, shown
from gans_core.base.values import (
    Integers,
    as_items,
    as_names,
    frozen,
    greatest,
    real_number,
    whole_number,
    whole_numbers,
)
from gans_core.model.capacity import Capacity, read_capacity
from gans_core.model.links import Links, read_links
from gans_core.model.modes import list_modes, owners_of
from gans_core.model.time.timescale import Timescale, read_timescale


class Progress(NamedTuple):
    """What a file says has happened to an activity. Times are in the project's unit."""

    start: Fraction | int | None = None
    finish: Fraction | int | None = None
    remaining: Fraction | int | None = None
    done: Fraction | int | None = None  # a share
    fault: str = ""  # why some of this could not be read


class Origin(NamedTuple):
    """The planner's file that a project came from, as that was saved."""

    project: str | None  # the keys of what was chosen
    calendar: str
    starts: tuple[Fraction | int, ...]  # in the project's unit
    finish: str
    finish_without_waiting: str
    overloaded: tuple[str, ...]
    left_overloaded: tuple[str, ...]  # by tasks that cannot move, or that alone need too much


class Labels(NamedTuple):
    """What is known of a project beside the problem, mostly from the file that it came from."""

    ids: tuple[str, ...] = ()
    parts: tuple[int, ...] = ()  # of each resource: how many of its units are one of the table's
    budget_parts: tuple[int, ...] = ()
    modes: tuple[str, ...] = ()  # one for each mode of each activity
    progress: tuple[tuple[Any, ...], ...] = ()  # an activity, and the fields of its `Progress`
    origin: tuple[Any, ...] = ()  # the fields of an `Origin`
    projects: tuple[str, ...] = ()  # in a portfolio, that of each activity
    done: tuple[tuple[int, float], ...] = ()  # an activity that has begun, and the share of it


@dataclass(frozen=True, eq=False)
class ProjectData:
    names: tuple[str, ...]
    resource_names: tuple[str, ...]
    budget_names: tuple[str, ...]
    # The next three have a row for each mode: those of j are in range(begin[j], begin[j + 1]).
    # Without a choice, that is a row for each activity.
    durations: Integers
    demands: Integers
    costs: Integers
    begin: Integers
    capacities: tuple[Capacity, ...]
    budgets: tuple[int, ...]
    releases: Integers
    fixed: Mapping[int, int]
    deadlines: Mapping[int, int]
    due_dates: Mapping[int, int]
    weights: Mapping[int, int]  # of the due dates; 1 where none is given
    duration_ranges: Mapping[int, tuple[float, float]]
    links: Links
    max_lags: Links
    scale: Timescale

    @property
    def has_choice(self) -> bool:
        return len(self.durations) > len(self.names)

    def makespan_of(self, starts: Integers) -> int:
        """There must be no choice."""
        return max(0, greatest(starts + self.durations))

    def weight_of(self, j: int) -> int:
        return self.weights.get(j, 1)

    def tardiness_of(self, starts: Integers) -> dict[int, int]:
        """Of each activity that finishes after its due date. There must be no choice."""
        finishes = (starts + self.durations).tolist() if self.due_dates else []
        return {j: finishes[j] - due for j, due in self.due_dates.items() if finishes[j] > due}

    def total_tardiness_of(self, starts: Integers) -> int:
        return sum(self.weight_of(j) * late for j, late in self.tardiness_of(starts).items())

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ProjectData.__annotations__}

    def in_modes(self, modes: Integers) -> "ProjectData":
        """With one mode each. They must exist."""
        if not self.has_choice:
            return self
        rows = self.begin[:-1] + modes
        return replace(
            ProjectData(**self.values()),
            durations=self.durations[rows],
            demands=self.demands[rows],
            costs=self.costs[rows],
            begin=np.arange(len(rows) + 1),
        )


def read_data(given: Mapping[str, Any]) -> ProjectData:
    """From the arguments of `Project`."""
    key = "durations" if given["modes"] is None else "modes"
    if given[key] is None:
        raise InputError("a project needs durations, or modes")
    if key == "modes" and not (given["durations"] is None and given["demands"] is None):
        raise InputError("modes come in place of durations and demands; give one or the other")
    items = as_items(given[key], key, limits.ACTIVITIES)
    supplies = as_items(given["capacities"], "capacities", limits.RESOURCES)
    funds = as_items(given["budgets"], "budgets", limits.BUDGETS)
    size = len(items)
    limits.check_count(size, limits.ACTIVITIES, "activities")
    limits.check_count(len(supplies), limits.RESOURCES, "resources")
    limits.check_count(len(funds), limits.BUDGETS, "budgets")

    def or_else(key: str, default: Any) -> Any:
        return default if given[key] is None else given[key]

    names = as_names(or_else("names", map(str, range(size))), size, "names")
    resources = _unique_names(given["resource_names"], len(supplies), "resource", "R")
    budgets = _unique_names(given["budget_names"], len(funds), "budget", "N")
    if key == "modes":
        ways = _read_modes(names, resources, budgets, items)
    elif budgets:
        raise InputError("budgets need costs: give modes in place of durations and demands")
    else:
        durations = _per_activity(names, items, "duration")
        demands = _read_demands(names, resources, given["demands"])
        ways = durations, demands, np.zeros((size, 0), dtype=np.int64), np.arange(size + 1)
    due_dates = _read_by_activity(names, or_else("due_dates", {}), "due_dates", "times", "due date")
    return ProjectData(
        names,
        resources,
        budgets,
        *ways,
        tuple(map(read_capacity, supplies, resources)),
        tuple(whole_numbers(funds, lambda b: f"the budget {shown(budgets[b])}").tolist()),
        _per_activity(names, or_else("releases", [0] * size), "release"),
        _read_by_activity(names, or_else("fixed", {}), "fixed", "starts", "fixed start"),
        _read_by_activity(names, or_else("deadlines", {}), "deadlines", "times", "deadline"),
        due_dates,
        _read_weights(names, or_else("weights", {}), due_dates),
        _read_ranges(names, or_else("duration_ranges", {}), ways[0], ways[3]),
        read_links(given["precedences"], size),
        read_links(given["max_lags"], size, "max_lags"),
        read_timescale(given["unit"], given["tick"], given["dates"]),
    )


def with_numbers(data: ProjectData, changes: Mapping[str, Any]) -> ProjectData | None:
    """Checks only what has changed, if that is some of the usual numbers and no size."""
    names, resources = data.names, data.resource_names
    readers: dict[str, Callable[[Any], Any]] = {
        "durations": lambda given: _per_activity(names, given, "duration"),
        "demands": lambda given: _read_demands(names, resources, given),
        "releases": lambda given: _per_activity(names, given, "release"),
        "capacities": lambda given: tuple(map(read_capacity, given, resources)),
    }
    if data.has_choice or data.budgets or not changes.keys() <= readers.keys():
        return None
    for key, given in changes.items():
        size = len(resources if key == "capacities" else names)
        is_list = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
        if not is_list or len(given) != size:
            return None
    new = {key: readers[key](as_items(changes[key], key)) for key in changes}
    if data.duration_ranges and "durations" in new:
        new["duration_ranges"] = widened(data.duration_ranges, new["durations"])
    return ProjectData(**data.values() | new)


def widened(ranges: Mapping[int, Any], durations: Any) -> Mapping[int, tuple[float, float]]:
    """Each range, with room for its activity's duration."""
    pairs = ((j, (*own, int(durations[j]))) for j, own in ranges.items())
    return MappingProxyType({j: (min(own), max(own)) for j, own in pairs})


def _read_ranges(
    names: tuple[str, ...], given: Any, durations: Integers, begin: Integers
) -> Mapping[int, tuple[float, float]]:
    if not isinstance(given, Mapping):
        raise InputError(f"duration_ranges must map activities to pairs, not be {shown(given)}")
    ranges = {}
    for key, pair in given.items():
        j = whole_number(key, "the number of an activity with a range", 0, len(names))
        name, duration = f"activity {shown(names[j])}", int(durations[begin[j]])
        if begin[j + 1] - begin[j] > 1:
            raise InputError(f"{name} has a choice of modes, and so cannot have one range")
        if len(ends := as_items(pair, f"the range of {name}")) != 2:
            raise InputError(f"the range of {name} must be (least, most), not {shown(pair)}")
        least = real_number(ends[0], f"the least duration of {name}", 0, duration)
        most = real_number(ends[1], f"the greatest duration of {name}", duration, limits.VALUE)
        ranges[j] = (
            int(least) if least.is_integer() else least,
            int(most) if most.is_integer() else most,
        )
    return MappingProxyType(dict(sorted(ranges.items())))


def _unique_names(given: Any, count: int, noun: str, letter: str) -> tuple[str, ...]:
    numbered = (f"{letter}{k + 1}" for k in range(count))
    names = as_names(numbered if given is None else given, count, f"{noun}_names")
    if len(set(names)) < count:
        raise InputError(f"two {noun}s have the name {shown(Counter(names).most_common(1)[0][0])}")
    return names


def _per_activity(names: tuple[str, ...], values: Any, noun: str) -> Integers:
    items = as_items(values, f"{noun}s", limits.ACTIVITIES)
    if len(items) != len(names):
        raise InputError(f"{noun}s has {len(items)} entries for {len(names)} activities")
    return frozen(whole_numbers(items, lambda j: f"the {noun} of activity {shown(names[j])}"))


def _read_demands(names: tuple[str, ...], resources: tuple[str, ...], demands: Any) -> Integers:
    size, width = len(names), len(resources)
    rows = () if demands is None else as_items(demands, "demands", limits.ACTIVITIES)
    if not len(rows) and not size * width:
        return frozen(np.zeros((size, width), dtype=np.int64))
    if len(rows) != size:
        raise InputError(f"demands has {len(rows)} rows for {size} activities")
    return _read_matrix(rows, lambda j: f"activity {shown(names[j])}", resources, "demand")


def _read_modes(
    names: tuple[str, ...], resources: tuple[str, ...], budgets: tuple[str, ...], given: Any
) -> tuple[Integers, Integers, Integers, Integers]:
    begin, modes = list_modes(given, names)
    limits.check_count(len(modes) * len(resources), limits.DEMANDS, "modes times resources")
    owners, idle, free = owners_of(begin), (0,) * len(resources), (0,) * len(budgets)

    def whose(row: int) -> str:
        return f"mode {row - begin[owners[row]]} of activity {shown(names[owners[row]])}"

    durations = [mode.duration for mode in modes]
    return (
        frozen(whole_numbers(durations, lambda row: f"the duration of {whose(row)}")),
        _read_matrix([mode.demands or idle for mode in modes], whose, resources, "demand"),
        _read_matrix([mode.costs or free for mode in modes], whose, budgets, "cost"),
        begin,
    )


def _read_matrix(
    rows: Any, whose: Callable[[int], str], columns: Sequence[str], noun: str
) -> Integers:
    size, width, source = len(rows), len(columns), "resource" if noun == "demand" else "budget"
    if isinstance(rows, np.ndarray) and rows.shape == (size, width):
        cells: Any = rows.ravel()
    else:
        cells = []
        for at, item in enumerate(rows):
            is_plain = isinstance(item, tuple | list)
            row = item if is_plain else as_items(item, f"the {noun}s of {whose(at)}")
            if len(row) != width:
                raise InputError(f"{whose(at)} has {len(row)} {noun}s for {width} {source}s")
            cells.extend(row.tolist() if isinstance(row, np.ndarray) else row)

    def what(cell: int) -> str:
        return f"the {noun} of {whose(cell // width)} for {source} {shown(columns[cell % width])}"

    return frozen(whole_numbers(cells, what)).reshape(size, width)


def _read_weights(
    names: tuple[str, ...], given: Any, due_dates: Mapping[int, int]
) -> Mapping[int, int]:
    weights = _read_by_activity(names, given, "weights", "whole numbers", "weight")
    for j in sorted(weights.keys() - due_dates.keys())[:1]:
        raise InputError(f"activity {shown(names[j])} has a weight, but no due date")
    return weights


def _read_by_activity(
    names: tuple[str, ...], given: Any, argument: str, values: str, noun: str
) -> Mapping[int, int]:
    if not isinstance(given, Mapping):
        raise InputError(f"{argument} must map activities to {values}, not be {shown(given)}")
    which = "a fixed activity" if argument == "fixed" else f"an activity with a {noun}"
    moments = {}
    for key, time in given.items():
        j = whole_number(key, f"the number of {which}", 0, len(names))
        moments[j] = whole_number(time, f"the {noun} of activity {shown(names[j])}")
    return MappingProxyType(dict(sorted(moments.items())))
