"""Lays a project out for the kernels, in the smallest numbers that say the same."""

import os
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd
from weakref import WeakKeyDictionary

import numpy as np

from _gans_kernels.network.network import Network, cpu_paths
from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers, any_of, least
from gans_core.model.calendar import FOR_EVER, Calendar
from gans_core.model.facts import Facts
from gans_core.model.modes import most_of, owners_of
from gans_core.model.structure import Structure
from gans_core.search.problem.core import Core, core_of
from gans_core.search.problem.preprocessing import preprocess
from gans_core.search.problem.problem import BoundaryProfile, Problem, Solution, fields_of, span_of

MOST_CUTS = 8  # places at which a calendar is tried for being over
IN_ONE_WORD = 4  # resources, on slots


@dataclass(frozen=True)
class Encoding:
    """A problem, and the way back to its project. Real time is ``origin + unit * t``."""

    facts: Structure  # a copy, or the cache below would keep its own key alive
    problem: Problem  # with the resources that can bind, and no demands of fixed activities
    network: Network
    origin: int
    unit: int
    # Where a capacity ends for good, the kernels see it come back at this time, so that every list
    # has a schedule and the search a slope to follow. A schedule that ends later is none.
    pretend_from: int | None
    rows: Integers  # the project's modes that are left
    begin: Integers  # where each activity's are among those
    is_doomed: bool  # as in `Reduced`, as is the next
    is_unaffordable: bool

    @cached_property
    def core(self) -> Core | None:
        return core_of(self.problem) if self.pretend_from is None else None

    @cached_property
    def searched(self) -> tuple[Problem, Network]:
        if self.core is None:
            return self.problem, self.network
        return self.core.problem, Network(self.core.problem, chosen_path())

    def to_searched(self, solution: Solution) -> Solution:
        if self.core is None:
            return solution
        starts = self.core.of(solution.starts, (solution.starts + self.problem.durations).max())
        return Solution(starts, 0 * starts)

    def from_searched(self, solution: Solution) -> Solution:
        """A copy."""
        if self.core is None:
            return Solution(solution.starts.copy(), solution.modes)
        return Solution(self.core.whole(solution.starts), 0 * self.problem.durations)

    def to_ticks(self, starts: Integers) -> Integers:
        # All data are multiples of the unit, so rounding down keeps a schedule feasible.
        return (starts - self.origin) // self.unit

    def to_time(self, ticks: int) -> int:
        return self.origin + self.unit * ticks

    def restore(self, starts: Integers) -> Integers:
        """Turns the kernels' starts, one row or many, into real ones in place."""
        if self.unit != 1 or self.origin:
            starts *= self.unit
            starts += self.origin
        pinned = self.facts.pinned
        if len(pinned):
            # A backward pass lets their empty shells drift later; the calendar kept their place.
            starts[..., pinned] = self.facts.earliest.starts[pinned]
        return starts

    def to_choices(self, modes: Integers) -> Integers:
        """The project's modes as the problem numbers them; -1 for one that it lacks."""
        rows, kept = self.facts.begin[:-1] + modes, self.rows
        places = np.minimum(np.searchsorted(kept, rows), len(kept) - 1)
        return np.where(kept[places] == rows, places - self.begin[:-1], -1)

    def to_modes(self, choices: Integers) -> Integers:
        rows = self.rows[self.begin[:-1] + choices]
        modes: Integers = rows - self.facts.begin[:-1]
        return modes

    def is_real(self, makespan: int) -> bool:
        return self.pretend_from is None or makespan <= self.pretend_from

    def stranded(self, solution: Solution | None = None) -> str:
        """Names the activities that outlast a capacity in this solution, or all that could."""
        facts: Facts = self.facts
        if solution is not None:
            facts = facts.in_modes(self.to_modes(solution.modes))
        short = (facts.demands > self.facts.calendar.finals()) & (facts.durations > 0)[:, None]
        short[facts.begin[self.facts.pinned]] = False
        if solution is not None and self.pretend_from is not None:
            short[solution.starts < self.pretend_from] = False
        names = [facts.names[j] for j in np.unique(owners_of(facts.begin)[short.any(axis=1)])]
        resources = [facts.resource_names[k] for k in np.flatnonzero(short.any(axis=0))]
        return f"{listed(names)} before the capacity of {listed(resources)} ends for good"


# For as long as the project lives, because a user's heuristic may call decode() a million times.
_ENCODINGS: WeakKeyDictionary[Structure, dict[str, Encoding]] = WeakKeyDictionary()


def chosen_path() -> str:
    paths = cpu_paths()
    path = os.environ.get("GANS_CPU_PATH") or paths[0]
    if path not in paths:
        raise InputError(f"GANS_CPU_PATH is {shown(path)}; this machine has {listed(paths)}")
    return path


def encode(
    facts: Structure, schedules: Integers | None = None, modes: Integers | None = None
) -> Encoding:
    """The project must have an activity. It covers the feasible `schedules`, if they are given."""
    path, by_path = chosen_path(), _ENCODINGS.setdefault(facts, {})
    if path not in by_path:
        by_path[path] = _build(facts, 0)
    encoding = by_path[path]
    if schedules is None or not schedules.size:
        return encoding
    end = int((schedules + (facts if modes is None else facts.in_modes(modes)).durations).max())
    if modes is not None and (encoding.to_choices(modes) < 0).any():
        return _build(facts, end, spared=modes)
    reach = (end - encoding.origin) // encoding.unit
    if reach > encoding.problem.horizon or not encoding.is_real(reach):
        return _build(facts, end)
    return encoding


def encode_exactly(facts: Structure, starts: Integers) -> Encoding:
    """In a unit that also divides these feasible starts. There is no choice."""
    encoding = encode(facts, starts)
    times = starts - encoding.origin
    if not (times % encoding.unit).any():
        return encoding
    end = int((starts + facts.durations).max())
    return _build(facts, end, grain=int(np.gcd.reduce(times)))


def _build(facts: Structure, end: int, grain: int = 0, spared: Integers | None = None) -> Encoding:
    """The horizon covers the real time `end`, and the unit divides `grain`."""
    reduced = preprocess(facts, spared)
    choices, origin = reduced.choices, least(facts.earliest.starts)
    heads, reach = facts.earliest.starts - origin, max(0, end - origin)
    calendar = facts.calendar.between(origin)
    back, arcs = reduced.back_links, (reduced.before, reduced.after)
    if calendar.varies() and not len(back.before):  # which may force activities to overlap
        span = span_of(choices.longest(), choices.gaps(*arcs, choices.shortest()), reduced.before)
        calendar = _within_reach(calendar, choices.demands, max(reach, int(heads.max())), span)
    demands, calendar = _binding_resources(choices.demands, choices.begin, calendar)

    is_due = choices.dues < FOR_EVER
    dues = choices.dues - origin * is_due if origin else choices.dues
    unit = gcd(grain, *choices.durations[:32].tolist())
    for times in (choices.durations, heads, choices.lags, back.lag, dues[is_due], calendar.times):
        unit = 1 if unit == 1 else gcd(unit, int(np.gcd.reduce(times)))
    if unit > 1:
        heads, reach, dues = heads // unit, reach // unit, np.where(is_due, dues // unit, FOR_EVER)
        calendar, back = (
            calendar._replace(times=calendar.times // unit),
            back._replace(lag=back.lag // unit),
        )
        choices = choices._replace(durations=choices.durations // unit, lags=choices.lags // unit)
    problem = Problem(
        **fields_of(choices._replace(demands=demands, dues=dues), *arcs),
        before=reduced.before,
        after=reduced.after,
        topological=facts.topological,
        heads=heads,
        tails=0 * heads,
        calendar=calendar,
        boundaries=(BoundaryProfile.none(demands.shape[1]),) * 2,
        reach=reach,
        back_links=back,
    )
    pretend_from = None
    if calendar.varies() and any_of(demands > calendar.finals()):
        pretend_from = problem.horizon
        restored = problem.calendar.restored_at(pretend_from, calendar.peaks())
        problem = replace(problem, calendar=restored)
    network = Network(problem, chosen_path())
    rest = reduced.rows, choices.begin, reduced.is_doomed, reduced.is_unaffordable
    return Encoding(copy(facts), problem, network, origin, unit or 1, pretend_from, *rest)


def _within_reach(calendar: Calendar, demands: Integers, opening: int, span: int) -> Calendar:
    """Drops the steps after a lull in which all the activities could run one by one."""
    moments, greatest = calendar.moments(), demands.max(axis=0)
    lulls = moments[1:] - np.maximum(moments[:-1], opening)
    for end in moments[1:][lulls >= span][:MOST_CUTS].tolist():
        near = calendar.between(0, end)
        if (near.finals() >= greatest).all():
            return near
    return calendar


def _binding_resources(
    demands: Integers, begin: Integers, calendar: Calendar
) -> tuple[Integers, Calendar]:
    """Drops resources that never run short, and counts each of the rest in its largest unit."""
    total = most_of(demands, begin).sum(axis=0)
    binding = total > calendar.lows()
    if len(total) > IN_ONE_WORD or any_of(~binding):
        kept = np.flatnonzero(binding)
        if len(kept) > IN_ONE_WORD:  # the most used together, so that an activity visits few words
            kept = kept[np.argsort(-np.count_nonzero(demands, axis=0)[kept], kind="stable")]
        if not np.array_equal(kept, np.arange(len(total))):
            demands, total, calendar = demands[:, kept], total[kept], calendar.of_resources(kept)
    # Most resources show in their first few demands that they have no common factor.
    units = np.gcd.reduce(demands[:32], axis=0)
    if any_of(units != 1):
        units[units != 1] = np.gcd.reduce(demands[:, units != 1], axis=0)
        demands = demands // units
        calendar = calendar.with_levels(calendar.levels // units[calendar.owners()])
        total = total // units
    if calendar.varies() and (calendar.peaks() > total).any():
        calendar = calendar.with_levels(np.minimum(calendar.levels, total[calendar.owners()]))
    return np.ascontiguousarray(demands), calendar
