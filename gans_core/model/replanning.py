"""A project as it stands at some time. The past is never refused: where it broke a rule, the rule
gives way, and a note says so.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gans_core.base.errors import LOGGER, listed, shown
from gans_core.base.values import Integers, whole_numbers
from gans_core.model.calendar import Calendar, Capacity, levels_at
from gans_core.model.facts import Facts
from gans_core.model.links import Link
from gans_core.model.modes import least_of, most_of, owners_of
from gans_core.model.starts import read_modes, read_schedule

MOST_TOLD = 20


def as_it_stands(
    facts: Facts, time: Any, starts: Any, modes: Any
) -> tuple[dict[str, Any], NDArray[np.bool_]]:
    """The changes for `Project.replace`, and for each mode whether it is still open."""
    now, owners = facts.scale.read_time(time, "the time"), owners_of(facts.begin)
    times, chosen = read_schedule(facts, starts, "starts")
    chosen = chosen if modes is None else read_modes(facts, modes)
    whole_numbers(times, lambda j: f"the start of activity {shown(facts.names[j])}")
    has_begun = times[owners] < now
    if chosen is not None:
        is_chosen = np.arange(len(owners)) == (facts.begin[:-1] + chosen)[owners]
        return _Past(facts.in_modes(chosen), now, times).changes(), is_chosen | ~has_begun
    if unknown := [
        facts.names[j] for j in np.flatnonzero((times < now) & (np.diff(facts.begin) > 1))
    ]:
        LOGGER.warning("the modes of %s may change; pass the Result to keep them", listed(unknown))
    return _Past(facts, now, times).changes(), np.ones_like(has_begun)


class _Past:
    """What began before `time`. With modes still open, a rule yields only if all break it."""

    def __init__(self, facts: Facts, time: int, starts: Integers) -> None:
        self._facts, self._time, self._starts = facts, time, starts
        self._began: NDArray[np.bool_] = starts < time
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

    def _tell(self, what: str, subjects: Sequence[str]) -> None:
        if subjects:
            more = [f"and {len(subjects) - MOST_TOLD:,} more"] * (len(subjects) > MOST_TOLD)
            time = self._facts.scale.text(self._time)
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
        # What is under way waits for nothing, whatever a negative lag would allow.
        needs_more = ~self._began[links.before] & (links.kind == 0) & (links.lag >= 0)
        broken = self._began[links.after] & ((self._starts[links.after] < allowed) | needs_more)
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
