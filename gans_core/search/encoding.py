"""Lays a project out for the kernels, in the smallest numbers that say the same."""

import os
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from _gans_kernels.network.plan import Network, cpu_paths
from gans_core.model.calendar import Calendar
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.facts import Facts
from gans_core.model.structure import Structure
from gans_core.model.values import Integers
from gans_core.search.problem import Edge, Problem, span_of

MOST_CUTS = 8  # places at which a calendar is tried for being over


@dataclass(frozen=True)
class Encoding:
    """Real time is ``origin + unit * t`` for the problem's time t."""

    facts: Facts
    problem: Problem  # with the resources that can bind, and no demands of fixed activities
    network: Network
    origin: int
    unit: int
    finals: Integers  # the last capacity of each of the project's resources
    # Where a capacity ends for good, the kernels see it come back at this time, so that every list
    # has a schedule and the search a slope to follow. A schedule that ends later is none.
    pretend_from: int | None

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
        if self.facts.fixed:
            # A backward pass lets their empty shells drift later; the calendar kept their place.
            starts[..., list(self.facts.fixed)] = list(self.facts.fixed.values())
        return starts

    def is_real(self, makespan: int) -> bool:
        return self.pretend_from is None or makespan <= self.pretend_from

    def stranded(self, starts: Integers | None = None) -> str:
        """Names the activities that outlast a capacity in these starts, or all that could."""
        facts = self.facts
        short = (facts.demands > self.finals) & (facts.durations > 0)[:, None]
        short[list(facts.fixed)] = False
        if starts is not None and self.pretend_from is not None:
            short[starts < self.pretend_from] = False
        names = [facts.names[j] for j in np.flatnonzero(short.any(axis=1))]
        resources = [facts.resource_names[k] for k in np.flatnonzero(short.any(axis=0))]
        return f"{listed(names)} before the capacity of {listed(resources)} ends for good"


# For as long as the project lives, because a user's heuristic may call decode() a million times.
_ENCODINGS: WeakKeyDictionary[Structure, dict[str, Encoding]] = WeakKeyDictionary()


def chosen_path() -> str:
    path = os.environ.get("GANS_CPU_PATH") or cpu_paths()[0]
    if path not in cpu_paths():
        raise InputError(f"GANS_CPU_PATH is {shown(path)}; this machine has {listed(cpu_paths())}")
    return path


def encode(structure: Structure, schedules: Integers | None = None) -> Encoding:
    """The project must have an activity. The horizon covers the feasible `schedules`, if given."""
    path, by_path = chosen_path(), _ENCODINGS.setdefault(structure, {})
    if path not in by_path:
        by_path[path] = _build(structure, path, 0)
    encoding = by_path[path]
    if schedules is not None and schedules.size:
        end = int((schedules + structure.facts.durations).max())
        reach = (end - encoding.origin) // encoding.unit
        if reach > encoding.problem.horizon or not encoding.is_real(reach):
            return _build(structure, path, end)
    return encoding


def _build(structure: Structure, path: str, end: int) -> Encoding:
    facts, pinned = structure.facts, structure.pinned
    # Arcs into a fixed activity come from fixed ones, and are known to hold.
    live = ~np.isin(facts.links.after, pinned) if len(pinned) else slice(None)
    before, after, gaps = facts.links.before[live], facts.links.after[live], structure.gaps[live]
    origin = int(structure.earliest.min())
    heads, reach = structure.earliest - origin, max(0, end - origin)
    demands = facts.demands * (facts.durations > 0)[:, None]
    demands[pinned] = 0
    calendar = structure.calendar.between(origin)
    if calendar.varies():
        opening = max(reach, int(heads.max()))
        calendar = _within_reach(calendar, demands, opening, span_of(facts.durations, before, gaps))
    demands, calendar = _binding_resources(demands, calendar)

    unit = int(np.gcd.reduce(np.concatenate([facts.durations, heads, calendar.times, gaps]))) or 1
    problem = Problem(
        durations=facts.durations // unit,
        demands=demands,
        before=before,
        after=after,
        gaps=gaps // unit,
        topological=structure.topological,
        heads=heads // unit,
        tails=np.zeros_like(heads),
        calendar=calendar._replace(times=calendar.times // unit),
        edges=(Edge.none(demands.shape[1]),) * 2,
        reach=reach // unit,
    )
    pretend_from = None
    if (demands.max(axis=0) > calendar.finals()).any():
        pretend_from = problem.horizon
        restored = problem.calendar.restored_at(pretend_from, calendar.peaks())
        problem = replace(problem, calendar=restored)
    finals = structure.calendar.finals()
    return Encoding(facts, problem, Network(problem, path), origin, unit, finals, pretend_from)


def _within_reach(calendar: Calendar, demands: Integers, opening: int, span: int) -> Calendar:
    """Drops the steps after a lull in which all the activities could run one by one."""
    moments, greatest = calendar.moments(), demands.max(axis=0)
    lulls = moments[1:] - np.maximum(moments[:-1], opening)
    for end in moments[1:][lulls >= span][:MOST_CUTS].tolist():
        near = calendar.between(0, end)
        if (near.finals() >= greatest).all():
            return near
    return calendar


def _binding_resources(demands: Integers, calendar: Calendar) -> tuple[Integers, Calendar]:
    """Drops resources that never run short, and counts each of the rest in its largest unit."""
    total = demands.sum(axis=0)
    binding = total > calendar.lows()
    if not binding.all():
        demands, total = demands[:, binding], total[binding]
        calendar = calendar.of_resources(binding)
    # Most resources show in their first few demands that they have no common factor.
    units = np.gcd.reduce(demands[:32], axis=0)
    units[units != 1] = np.gcd.reduce(demands[:, units != 1], axis=0)
    if (units != 1).any():
        demands //= units
    owners = calendar.owners()
    levels = np.minimum(calendar.levels, total[owners]) // units[owners]
    return np.ascontiguousarray(demands), calendar.with_levels(levels)
