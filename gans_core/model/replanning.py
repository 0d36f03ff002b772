"""A project as it stands at some time. The past is never refused: where it broke a rule, the rule
gives way, and a note says so.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gans_core.base import limits
from gans_core.base.errors import LOGGER, InputError, listed, shown
from gans_core.base.values import Integers, whole_number, whole_numbers
from gans_core.model.capacity import Capacity, CapacityProfile, levels_at
from gans_core.model.data import ProjectData, widened
from gans_core.model.links import Link, Links
from gans_core.model.modes import least_of, most_of, owners_of
from gans_core.model.starts import read_modes, read_schedule
from gans_core.model.structure import Earliest, derive

Marks = NDArray[np.bool_]
MOST_TOLD = 20
MOST_ROUNDS = 10  # of looking for pins that can no longer be kept


def as_it_stands(
    data: ProjectData, time: Any, starts: Any, modes: Any, finishes: Any
) -> tuple[dict[str, Any], ProjectData, NDArray[np.bool_], tuple[tuple[int, float], ...]]:
    """The changes for `Project.replace`; the data with real durations; the modes still open; and
    the share that is done of each activity that has begun.
    """
    now, owners = data.scale.read_time(time, "the time"), owners_of(data.begin)
    times, chosen = read_schedule(data, starts, "starts")
    chosen = chosen if modes is None else read_modes(data, modes)
    whole_numbers(times, lambda j: f"the start of activity {shown(data.names[j])}")
    began, durations = times < now, data.durations.copy()
    for j, finish in _read_finishes(data, finishes).items():
        if not times[j] <= min(now, finish):
            then = "its finish" if times[j] > finish else "the time of replanning"
            raise InputError(f"{shown(data.names[j])} has a finish, but starts after {then}")
        began[j], durations[data.begin[j] : data.begin[j + 1]] = True, finish - times[j]
    data = replace(ProjectData(**data.values()), durations=durations)
    if chosen is None:
        if unknown := [data.names[j] for j in np.flatnonzero(began & (np.diff(data.begin) > 1))]:
            LOGGER.warning(
                "the modes of %s may change; pass the Result to keep them", listed(unknown)
            )
        kept = np.ones(len(owners), dtype=np.bool_)
    else:
        kept = ~began[owners] | (np.arange(len(owners)) == (data.begin[:-1] + chosen)[owners])
    open_modes = replace(
        data,
        **{key: getattr(data, key)[kept] for key in ("durations", "demands", "costs")},
        begin=np.append(0, np.cumsum(kept))[data.begin],
    )
    past = _Past(open_modes, now, times, began)
    ranges = _ranges_left(data, np.where(began, now - times, -1))
    lengths = np.maximum(1, open_modes.durations[open_modes.begin[:-1]])
    shares = np.minimum(1, (now - times) / lengths)[began]
    done = tuple(zip(np.flatnonzero(began).tolist(), shares.tolist(), strict=True))
    return past.changes() | {"budgets": past.budgets(data, kept)} | ranges, data, kept, done


def _ranges_left(data: ProjectData, elapsed: Integers) -> dict[str, Any]:
    """What has finished is certain, and what is under way takes at least as long as it has."""
    ranges = dict(widened(data.duration_ranges, durations := data.durations[data.begin[:-1]]))
    for j, (least, most) in ranges.items():
        duration, past = int(durations[j]), int(elapsed[j])
        ranges[j] = (duration, duration) if past >= duration else (max(least, past), most)
    return {"duration_ranges": ranges}


def _read_finishes(data: ProjectData, finishes: Any) -> dict[int, int]:
    if not isinstance(finishes, Mapping | None):
        raise InputError(f"finishes must map activities to times, not be {shown(finishes)}")
    found = {}
    for key, time in (finishes or {}).items():
        j = whole_number(key, "the number of an activity with a finish", 0, len(data.names))
        found[j] = data.scale.read_time(time, f"the finish of {shown(data.names[j])}", is_end=True)
    return found


class _Past:
    """What began before `time`. With modes still open, a rule yields only if all break it."""

    def __init__(
        self, data: ProjectData, time: int, starts: Integers, began: NDArray[np.bool_]
    ) -> None:
        self._data, self._time, self._starts = data, time, starts
        self._began = began
        self._finishes = starts + least_of(data.durations, data.begin)

    def changes(self) -> dict[str, Any]:
        data = replace(self._data, releases=self._releases(), capacities=tuple(self._capacities()))
        pins = self._pins()
        earliest, missed = self._find_missed_pins(data, pins)
        self._tell_of("turned the fixed starts that can no longer be kept into releases", missed)
        releases = data.releases.copy()
        releases[missed] = [pins.pop(j) for j in missed]
        broken_links, broken_lags = self._broken(earliest, self._began)
        return {
            "fixed": pins,
            "releases": releases,
            "deadlines": self._deadlines(),
            "precedences": self._without(
                data.links, broken_links, "links that were not waited for"
            ),
            "max_lags": self._without(
                data.max_lags, broken_lags, "maximal lags that have been passed"
            ),
            "capacities": data.capacities,
        }

    def budgets(self, data: ProjectData, kept: NDArray[np.bool_]) -> list[int]:
        """Where what has begun has overspent, enough for the rest in their cheapest modes."""
        costs, owners = np.where(kept[:, None], data.costs, limits.VALUE), owners_of(data.begin)
        is_short = least_of(costs, data.begin).sum(axis=0) > data.budgets
        if (
            not is_short.any()
            or (least_of(data.costs, data.begin).sum(axis=0) > data.budgets).any()
        ):
            return list(data.budgets)
        cheapest = np.lexsort((costs.sum(axis=1), costs[:, is_short].sum(axis=1), owners))[
            data.begin[:-1]
        ]
        names = [*compress(data.budget_names, is_short)]
        self._tell(
            "raised the overspent budgets, to let the rest run at least cost", [listed(names)]
        )
        needed: list[int] = np.maximum(data.budgets, costs[cheapest].sum(axis=0)).tolist()
        return needed

    def _tell(self, what: str, subjects: Sequence[str]) -> None:
        if subjects:
            more = [f"and {len(subjects) - MOST_TOLD:,} more"] * (len(subjects) > MOST_TOLD)
            time = self._data.scale.moment(self._time)
            LOGGER.warning(
                "as of %s, %s: %s", time, what, ", ".join([*subjects[:MOST_TOLD], *more])
            )

    def _tell_of(self, what: str, activities: Any) -> None:
        self._tell(what, [shown(self._data.names[j]) for j in activities])

    def _pins(self) -> dict[int, int]:
        fixed, began = self._data.fixed, np.flatnonzero(self._began)
        pins = {j: pin for j, pin in fixed.items() if pin >= self._time}
        pins |= dict(zip(began.tolist(), self._starts[began].tolist(), strict=True))
        missed = [j for j, pin in fixed.items() if pins.get(j) != pin]
        self._tell_of("dropped the fixed starts that were not kept", missed)
        return pins

    def _releases(self) -> Integers:
        releases, starts = self._data.releases, self._starts
        early = np.flatnonzero(self._began & (starts < releases))
        self._tell_of("accepted the starts before their releases", early)
        return np.where(self._began, np.minimum(releases, starts), np.maximum(releases, self._time))

    def _deadlines(self) -> dict[int, int]:
        deadlines = self._data.deadlines
        kept = {j: t for j, t in deadlines.items() if not self._began[j] or self._finishes[j] <= t}
        missed = sorted(deadlines.keys() - kept.keys())
        self._tell_of("dropped the deadlines missed by what has begun", missed)
        return kept

    def _find_missed_pins(
        self, data: ProjectData, pins: dict[int, int]
    ) -> tuple[Earliest, list[int]]:
        """The earliest times after the past, and the pins that those times pass.

        At first a pin in the future is only a release. Those that can be kept then take their
        resources, which may delay what precedes another.
        """
        times = np.zeros_like(self._starts)
        times[list(pins)] = list(pins.values())
        is_open = np.isin(np.arange(len(times)), list(pins)) & ~self._began
        is_missed, is_held = np.zeros_like(is_open), self._began
        for attempt in range(MOST_ROUNDS):
            relaxed = replace(
                data,
                releases=np.maximum(data.releases, times),
                fixed={j: pin for j, pin in pins.items() if is_held[j]},
                links=data.links.where(~is_held[data.links.after]),
                max_lags=data.max_lags.where(~is_held[data.max_lags.before]),
            )
            earliest = derive(relaxed).earliest
            broken_links, broken_lags = self._broken(earliest, is_held)
            is_late = earliest.starts > times
            is_late[data.links.after[broken_links]] = True
            is_late[data.max_lags.before[broken_lags]] = True
            is_late &= is_open
            if not (is_late if attempt else is_open).any():
                break
            is_missed, is_open = is_missed | is_late, is_open & ~is_late
            is_held = self._began | is_open
        return earliest, np.flatnonzero(is_missed).tolist()

    def _broken(self, earliest: Earliest, is_held: Marks) -> tuple[Marks, Marks]:
        """The links, and the maximal lags, that would move an activity that is held in place."""
        links, lags = self._data.links, self._data.max_lags
        longest = most_of(self._data.durations, self._data.begin)
        soonest = np.stack([earliest.starts, earliest.finishes])
        latest = np.stack([earliest.starts, earliest.starts + longest])
        return (
            is_held[links.after]
            & (
                soonest[~links.kind & 1, links.before] + links.lag
                > latest[links.kind >> 1, links.after]
            ),
            is_held[lags.before]
            & (
                soonest[lags.kind >> 1, lags.after] - lags.lag > latest[~lags.kind & 1, lags.before]
            ),
        )

    def _without(self, links: Links, broken: Marks, what: str) -> tuple[Link, ...]:
        names = self._data.names
        pairs = zip(links.before[broken], links.after[broken], strict=True)
        self._tell(
            f"dropped the {what}", [f"{shown(names[i])} to {shown(names[j])}" for i, j in pairs]
        )
        return links.where(~broken).as_tuples()

    def _capacities(self) -> list[Capacity]:
        data, began = self._data, self._began
        demands = least_of(data.demands, data.begin)[began]
        spare = CapacityProfile.of(data.capacities).less(
            self._starts[began], self._finishes[began], demands
        )
        capacities, raised = list(data.capacities), []
        for k in np.unique(spare.owners()[spare.levels < 0]).tolist():
            since, left = spare.steps(k)
            times = np.union1d(since, CapacityProfile.of([capacities[k]]).times)
            lack = np.maximum(-left[np.searchsorted(since, times, side="right") - 1], 0)
            levels = levels_at(capacities[k], times) + lack
            capacities[k] = tuple(zip(times.tolist(), levels.tolist(), strict=True))
            raised.append(data.resource_names[k])
        self._tell("raised the capacities that were overloaded", [listed(raised)] * bool(raised))
        return capacities
