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
from gans_core.model.calendar import Calendar, Capacity, levels_at
from gans_core.model.facts import Facts
from gans_core.model.links import Link
from gans_core.model.modes import least_of, most_of, owners_of
from gans_core.model.starts import read_modes, read_schedule

MOST_TOLD = 20


def as_it_stands(
    facts: Facts, time: Any, starts: Any, modes: Any, finishes: Any
) -> tuple[dict[str, Any], Facts, NDArray[np.bool_]]:
    """The changes for `Project.replace`; the facts with real durations; the modes still open."""
    now, owners = facts.scale.read_time(time, "the time"), owners_of(facts.begin)
    times, chosen = read_schedule(facts, starts, "starts")
    chosen = chosen if modes is None else read_modes(facts, modes)
    whole_numbers(times, lambda j: f"the start of activity {shown(facts.names[j])}")
    began, durations = times < now, facts.durations.copy()
    for j, finish in _read_finishes(facts, finishes).items():
        if not times[j] <= min(now, finish):
            then = "its finish" if times[j] > finish else "the time of replanning"
            raise InputError(f"{shown(facts.names[j])} has a finish, but starts after {then}")
        began[j], durations[facts.begin[j] : facts.begin[j + 1]] = True, finish - times[j]
    facts = replace(Facts(**facts.values()), durations=durations)
    if chosen is None:
        if unknown := [facts.names[j] for j in np.flatnonzero(began & (np.diff(facts.begin) > 1))]:
            LOGGER.warning(
                "the modes of %s may change; pass the Result to keep them", listed(unknown)
            )
        kept = np.ones(len(owners), dtype=np.bool_)
    else:
        kept = ~began[owners] | (np.arange(len(owners)) == (facts.begin[:-1] + chosen)[owners])
    past = _Past(facts if chosen is None else facts.in_modes(chosen), now, times, began)
    return past.changes() | {"budgets": past.budgets(facts, kept)}, facts, kept


def _read_finishes(facts: Facts, finishes: Any) -> dict[int, int]:
    if not isinstance(finishes, Mapping | None):
        raise InputError(f"finishes must map activities to times, not be {shown(finishes)}")
    found = {}
    for key, time in (finishes or {}).items():
        j = whole_number(key, "the number of an activity with a finish", 0, len(facts.names))
        found[j] = facts.scale.read_time(
            time, f"the finish of {shown(facts.names[j])}", is_end=True
        )
    return found


class _Past:
    """What began before `time`. With modes still open, a rule yields only if all break it."""

    def __init__(self, facts: Facts, time: int, starts: Integers, began: NDArray[np.bool_]) -> None:
        self._facts, self._time, self._starts = facts, time, starts
        self._began = began
        self._finishes = starts + least_of(facts.durations, facts.begin)

    def changes(self) -> dict[str, Any]:
        return {
            "fixed": self._pins(),
            "releases": self._releases(),
            "deadlines": self._deadlines(),
            "precedences": self._links(),
            "max_lags": self._max_lags(),
            "capacities": self._capacities(),
        }

    def budgets(self, facts: Facts, kept: NDArray[np.bool_]) -> list[int]:
        """Where what has begun has overspent, enough for the rest in their cheapest modes."""
        costs, owners = np.where(kept[:, None], facts.costs, limits.VALUE), owners_of(facts.begin)
        is_short = least_of(costs, facts.begin).sum(axis=0) > facts.budgets
        if (
            not is_short.any()
            or (least_of(facts.costs, facts.begin).sum(axis=0) > facts.budgets).any()
        ):
            return list(facts.budgets)
        cheapest = np.lexsort((costs.sum(axis=1), costs[:, is_short].sum(axis=1), owners))[
            facts.begin[:-1]
        ]
        names = [*compress(facts.budget_names, is_short)]
        self._tell(
            "raised the overspent budgets, to let the rest run at least cost", [listed(names)]
        )
        needed: list[int] = np.maximum(facts.budgets, costs[cheapest].sum(axis=0)).tolist()
        return needed

    def _tell(self, what: str, subjects: Sequence[str]) -> None:
        if subjects:
            more = [f"and {len(subjects) - MOST_TOLD:,} more"] * (len(subjects) > MOST_TOLD)
            time = self._facts.scale.moment(self._time)
            LOGGER.warning(
                "as of %s, %s: %s", time, what, ", ".join([*subjects[:MOST_TOLD], *more])
            )

    def _tell_of(self, what: str, activities: Any) -> None:
        self._tell(what, [shown(self._facts.names[j]) for j in activities])

    def _pins(self) -> dict[int, int]:
        fixed, began = self._facts.fixed, np.flatnonzero(self._began)
        pins = {j: pin for j, pin in fixed.items() if pin >= self._time}
        pins |= dict(zip(began.tolist(), self._starts[began].tolist(), strict=True))
        missed = [j for j, pin in fixed.items() if pins.get(j) != pin]
        self._tell_of("dropped the fixed starts that were not kept", missed)
        return pins

    def _releases(self) -> Integers:
        releases, starts = self._facts.releases, self._starts
        early = np.flatnonzero(self._began & (starts < releases))
        self._tell_of("accepted the starts before their releases", early)
        return np.where(self._began, np.minimum(releases, starts), np.maximum(releases, self._time))

    def _deadlines(self) -> dict[int, int]:
        deadlines = self._facts.deadlines
        kept = {j: t for j, t in deadlines.items() if not self._began[j] or self._finishes[j] <= t}
        missed = sorted(deadlines.keys() - kept.keys())
        self._tell_of("dropped the deadlines missed by what has begun", missed)
        return kept

    def _links(self) -> tuple[Link, ...]:
        facts, links = self._facts, self._facts.links
        gaps = links.gaps(most_of(facts.durations, facts.begin))
        allowed = self._finishes[links.before] + gaps
        # What is under way waits for nothing more, whatever the kind and lag.
        is_early = self._starts[links.after] < allowed
        broken = self._began[links.after] & (is_early | ~self._began[links.before])
        pairs = zip(links.before[broken], links.after[broken], strict=True)
        self._tell(
            "dropped the links that were not waited for",
            [f"{shown(facts.names[i])} to {shown(facts.names[j])}" for i, j in pairs],
        )
        return links.where(~broken).as_tuples()

    def _max_lags(self) -> tuple[Link, ...]:
        facts, lags = self._facts, self._facts.max_lags
        shortest, longest = (pick(facts.durations, facts.begin) for pick in (least_of, most_of))
        allowed = self._starts[lags.before] + longest[lags.before] * (~lags.kind & 1) + lags.lag
        soonest = np.where(self._began, self._starts, self._time)[lags.after]
        broken = self._began[lags.before] & (
            soonest + shortest[lags.after] * (lags.kind >> 1) > allowed
        )
        pairs = zip(lags.before[broken], lags.after[broken], strict=True)
        self._tell(
            "dropped the maximal lags that have been passed",
            [f"{shown(facts.names[i])} to {shown(facts.names[j])}" for i, j in pairs],
        )
        return lags.where(~broken).as_tuples()

    def _capacities(self) -> list[Capacity]:
        facts, began = self._facts, self._began
        demands = least_of(facts.demands, facts.begin)[began]
        spare = Calendar.of(facts.capacities).less(
            self._starts[began], self._finishes[began], demands
        )
        capacities, raised = list(facts.capacities), []
        for k in np.unique(spare.owners()[spare.levels < 0]).tolist():
            since, left = spare.steps(k)
            times = np.union1d(since, Calendar.of([capacities[k]]).times)
            lack = np.maximum(-left[np.searchsorted(since, times, side="right") - 1], 0)
            levels = levels_at(capacities[k], times) + lack
            capacities[k] = tuple(zip(times.tolist(), levels.tolist(), strict=True))
            raised.append(facts.resource_names[k])
        self._tell("raised the capacities that were overloaded", [listed(raised)] * bool(raised))
        return capacities
