"""Lays a project out for the kernels, in the smallest numbers that say the same."""

import os
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from _gans_kernels.network.network import Network, cpu_paths
from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers
from gans_core.model.calendar import FOR_EVER, Calendar
from gans_core.model.facts import Facts
from gans_core.model.modes import most_of, owners_of
from gans_core.model.structure import Structure
from gans_core.search.problem.preprocessing import preprocess
from gans_core.search.problem.problem import BoundaryProfile, Problem, Solution

MOST_CUTS = 8  # places at which a calendar is tried for being over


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
    path = os.environ.get("GANS_CPU_PATH") or cpu_paths()[0]
    if path not in cpu_paths():
        raise InputError(f"GANS_CPU_PATH is {shown(path)}; this machine has {listed(cpu_paths())}")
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
    choices, origin = reduced.choices, int(facts.earliest.starts.min())
    heads, reach = facts.earliest.starts - origin, max(0, end - origin)
    calendar = facts.calendar.between(origin)
    # It gets its durations, demands and gaps from the choices.
    outline = Problem(
        durations=heads,
        demands=heads,
        before=reduced.before,
        after=reduced.after,
        gaps=choices.lags,
        topological=facts.topological,
        heads=heads,
        tails=np.zeros_like(heads),
        calendar=calendar,
        boundaries=(BoundaryProfile.none(0),) * 2,
    )
    back = reduced.back_links
    if calendar.varies() and not len(back.before):  # which may force activities to overlap
        opening, span = max(reach, int(heads.max())), outline.with_choices(choices).span
        calendar = _within_reach(calendar, choices.demands, opening, span)
    demands, calendar = _binding_resources(choices.demands, choices.begin, calendar)

    dues = np.append(choices.dues[choices.dues < FOR_EVER] - origin, grain)
    times = [choices.durations, heads, calendar.times, choices.lags, back.lag, dues]
    unit = int(np.gcd.reduce(np.concatenate(times))) or 1
    problem = replace(
        outline,
        heads=heads // unit,
        calendar=calendar._replace(times=calendar.times // unit),
        boundaries=(BoundaryProfile.none(demands.shape[1]),) * 2,
        reach=reach // unit,
        back_links=back._replace(lag=back.lag // unit),
    ).with_choices(
        choices._replace(
            durations=choices.durations // unit,
            demands=demands,
            dues=np.where(choices.dues < FOR_EVER, (choices.dues - origin) // unit, FOR_EVER),
            lags=choices.lags // unit,
        )
    )
    pretend_from = None
    if (demands.max(axis=0) > calendar.finals()).any():
        pretend_from = problem.horizon
        restored = problem.calendar.restored_at(pretend_from, calendar.peaks())
        problem = replace(problem, calendar=restored)
    network = Network(problem, chosen_path())
    rest = reduced.rows, choices.begin, reduced.is_doomed, reduced.is_unaffordable
    return Encoding(replace(facts), problem, network, origin, unit, pretend_from, *rest)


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
    if not binding.all():
        demands, total = demands[:, binding], total[binding]
        calendar = calendar.of_resources(binding)
    # Most resources show in their first few demands that they have no common factor.
    units = np.gcd.reduce(demands[:32], axis=0)
    units[units != 1] = np.gcd.reduce(demands[:, units != 1], axis=0)
    if (units != 1).any():
        demands = demands // units
    owners = calendar.owners()
    levels = np.minimum(calendar.levels, total[owners]) // units[owners]
    return np.ascontiguousarray(demands), calendar.with_levels(levels)
