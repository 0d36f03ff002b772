"""Encodes a project for the kernels, in the smallest equivalent numbers."""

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
from gans_core.model.capacity import FOR_EVER, CapacityProfile
from gans_core.model.data import ProjectData
from gans_core.model.modes import most_of, owners_of
from gans_core.model.structure import Structure
from gans_core.search.problem.contraction import Contraction, contract
from gans_core.search.problem.objective import MAKESPAN, DueDates, Objective
from gans_core.search.problem.preprocessing import preprocess
from gans_core.search.problem.problem import BoundaryProfile, Problem, Solution, fields_of, span_of

MOST_CUTS = 8  # the times at which a capacity profile is tested for being cut off
IN_ONE_WORD = 4  # resources, on slots


@dataclass(frozen=True)
class Encoding:
    """A problem, and the way back to its project. Real time is ``origin + unit * t``."""

    data: Structure  # a copy, or the cache below would keep its own key alive
    problem: Problem  # with the resources that can bind, and no demands of fixed activities
    network: Network
    origin: int
    unit: int
    # Where a capacity ends for good, the kernels see it come back at this time, so that every list
    # has a schedule and the search can compare them. A schedule that ends later is infeasible.
    real_horizon: int | None
    rows: Integers  # the rows of the project's modes that preprocessing has kept
    begin: Integers  # where each activity's modes begin among those
    has_late_activity: bool  # as in `Reduced`, as is the next
    is_unaffordable: bool

    @cached_property
    def contraction(self) -> Contraction | None:
        return contract(self.problem) if self.real_horizon is None else None

    @cached_property
    def searched(self) -> tuple[Problem, Network]:
        if self.contraction is None:
            return self.problem, self.network
        return self.contraction.problem, Network(self.contraction.problem, chosen_path())

    def to_searched(self, solution: Solution) -> Solution:
        if self.contraction is None:
            return solution
        starts = self.contraction.of(
            solution.starts, (solution.starts + self.problem.durations).max()
        )
        return Solution(starts, 0 * starts)

    def from_searched(self, solution: Solution) -> Solution:
        """A copy of the solution, with every activity of the problem."""
        if self.contraction is None:
            return Solution(solution.starts.copy(), solution.modes)
        return Solution(self.contraction.whole(solution.starts), 0 * self.problem.durations)

    def to_ticks(self, starts: Integers) -> Integers:
        # All data are multiples of the unit, so rounding down keeps a schedule feasible.
        return (starts - self.origin) // self.unit

    def to_time(self, ticks: int) -> int:
        return self.origin + self.unit * ticks

    def to_objective(self, value: int) -> int:
        """The project's value of the objective, from the problem's."""
        return self.to_time(value) if self.problem.objective is MAKESPAN else self.unit * value

    def restore(self, starts: Integers) -> Integers:
        """Turns the kernels' starts, one row or many, into real ones in place."""
        if self.unit != 1 or self.origin:
            starts *= self.unit
            starts += self.origin
        pinned = self.data.pinned
        if len(pinned):
            # A backward pass may move a pinned activity, whose demands are in the capacity profile.
            starts[..., pinned] = self.data.earliest.starts[pinned]
        return starts

    def to_problem_modes(self, modes: Integers) -> Integers:
        """The project's modes as the problem numbers them; -1 for one that it lacks."""
        rows, kept = self.data.begin[:-1] + modes, self.rows
        places = np.minimum(np.searchsorted(kept, rows), len(kept) - 1)
        return np.where(kept[places] == rows, places - self.begin[:-1], -1)

    def to_project_modes(self, mode_table: Integers) -> Integers:
        rows = self.rows[self.begin[:-1] + mode_table]
        modes: Integers = rows - self.data.begin[:-1]
        return modes

    def is_real(self, makespan: int) -> bool:
        return self.real_horizon is None or makespan <= self.real_horizon

    def describe_unplaced(self, solution: Solution | None = None) -> str:
        """Names the activities that outlast a capacity in this solution, or all that could."""
        data: ProjectData = self.data
        if solution is not None:
            data = data.in_modes(self.to_project_modes(solution.modes))
        short = (data.demands > self.data.availability.finals()) & (data.durations > 0)[:, None]
        short[data.begin[self.data.pinned]] = False
        if solution is not None and self.real_horizon is not None:
            short[solution.starts < self.real_horizon] = False
        names = [data.names[j] for j in np.unique(owners_of(data.begin)[short.any(axis=1)])]
        resources = [data.resource_names[k] for k in np.flatnonzero(short.any(axis=0))]
        return f"{listed(names)} before the capacity of {listed(resources)} ends for good"


# Encodings live as long as their project, because a user's heuristic may decode a million times.
_ENCODINGS: WeakKeyDictionary[Structure, dict[tuple[str, str], Encoding]] = WeakKeyDictionary()


def chosen_path() -> str:
    paths = cpu_paths()
    path = os.environ.get("GANS_CPU_PATH") or paths[0]
    if path not in paths:
        raise InputError(f"GANS_CPU_PATH is {shown(path)}; this machine has {listed(paths)}")
    return path


def encode(
    data: Structure,
    schedules: Integers | None = None,
    modes: Integers | None = None,
    objective: Objective = MAKESPAN,
) -> Encoding:
    """The project must have an activity. It covers the feasible `schedules`, if they are given."""
    key, known = (chosen_path(), objective.name), _ENCODINGS.setdefault(data, {})
    if key not in known:
        known[key] = _build(data, 0, objective)
    encoding = known[key]
    if schedules is None or not schedules.size:
        return encoding
    end = int((schedules + (data if modes is None else data.in_modes(modes)).durations).max())
    if modes is not None and (encoding.to_problem_modes(modes) < 0).any():
        return _build(data, end, objective, protected=modes)
    reach = (end - encoding.origin) // encoding.unit
    if reach > encoding.problem.horizon or not encoding.is_real(reach):
        return _build(data, end, objective)
    return encoding


def encode_every_mode(data: Structure, objective: Objective) -> Encoding:
    """For users who choose the modes themselves, so that even a dominated one is kept."""
    return _build(data, 0, objective, keeps_all=True)


def encode_exactly(
    data: Structure,
    times: Integers,
    end: int,
    modes: Integers | None = None,
    objective: Objective = MAKESPAN,
) -> Encoding:
    """It reaches the `end`, its unit also divides these times, and it has each row of `modes`."""
    grain = int(np.gcd.reduce(times - least(data.earliest.starts)))
    return _build(data, end, objective, grain, modes)


def _build(
    data: Structure,
    end: int,
    objective: Objective,
    grain: int = 0,
    protected: Integers | None = None,
    keeps_all: bool = False,
) -> Encoding:
    """The horizon covers the real time `end`, and the unit divides `grain`."""
    reduced = preprocess(data, protected, keeps_all)
    mode_table, origin = reduced.mode_table, least(data.earliest.starts)
    heads, reach = data.earliest.starts - origin, max(0, end - origin)
    availability = data.availability.between(origin)
    back, arcs = reduced.back_links, (reduced.before, reduced.after)
    # Maximal lags may force activities to overlap.
    if availability.varies() and not len(back.before):
        span = span_of(
            mode_table.longest(), mode_table.gaps(*arcs, mode_table.shortest()), reduced.before
        )
        availability = _without_unreachable_steps(
            availability, mode_table.demands, max(reach, int(heads.max())), span
        )
    demands, availability = _binding_resources(mode_table.demands, mode_table.begin, availability)

    has_deadline = mode_table.deadlines < FOR_EVER
    deadlines = mode_table.deadlines - origin * has_deadline if origin else mode_table.deadlines
    due = None if objective is MAKESPAN else DueDates.of(data)
    due = due and due._replace(times=(due.times - origin) * (due.weights > 0))
    unit = gcd(grain, *mode_table.durations[:32].tolist())
    for times in (
        mode_table.durations,
        heads,
        mode_table.lags,
        back.lag,
        deadlines[has_deadline],
        availability.times,
        *([due.times] if due else []),
    ):
        unit = 1 if unit == 1 else gcd(unit, int(np.gcd.reduce(times)))
    if unit > 1:
        heads, reach, deadlines = (
            heads // unit,
            reach // unit,
            np.where(has_deadline, deadlines // unit, FOR_EVER),
        )
        availability, back = (
            availability._replace(times=availability.times // unit),
            back._replace(lag=back.lag // unit),
        )
        mode_table = mode_table._replace(
            durations=mode_table.durations // unit, lags=mode_table.lags // unit
        )
        due = due and due._replace(times=due.times // unit)
    mode_table = mode_table._replace(demands=demands, deadlines=deadlines)
    problem = Problem(
        **fields_of(mode_table, *arcs),
        before=reduced.before,
        after=reduced.after,
        topological=data.topological,
        heads=heads,
        tails=0 * heads,
        availability=availability,
        boundaries=(BoundaryProfile.none(demands.shape[1]),) * 2,
        least_horizon=reach,
        back_links=back,
        objective=objective,
        due_dates=due,
    )
    real_horizon = None
    if availability.varies() and any_of(demands > availability.finals()):
        real_horizon = problem.horizon
        restored = problem.availability.restored_at(real_horizon, availability.peaks())
        problem = replace(problem, availability=restored)
        if due:  # a schedule that ends too late may well be less tardy, so it must count as late
            latest = np.minimum(deadlines, real_horizon)
            problem = problem.with_mode_table(mode_table._replace(deadlines=latest))
    if due:
        due.check_size(origin + (unit or 1) * problem.horizon)
    network = Network(problem, chosen_path())
    rest = reduced.rows, mode_table.begin, reduced.has_late_activity, reduced.is_unaffordable
    return Encoding(copy(data), problem, network, origin, unit or 1, real_horizon, *rest)


def _without_unreachable_steps(
    availability: CapacityProfile, demands: Integers, opening: int, span: int
) -> CapacityProfile:
    """Drops the steps after a constant stretch in which all the activities could run one by one."""
    moments, greatest = availability.moments(), demands.max(axis=0)
    steady_lengths = moments[1:] - np.maximum(moments[:-1], opening)
    for end in moments[1:][steady_lengths >= span][:MOST_CUTS].tolist():
        near = availability.between(0, end)
        if (near.finals() >= greatest).all():
            return near
    return availability


def _binding_resources(
    demands: Integers, begin: Integers, availability: CapacityProfile
) -> tuple[Integers, CapacityProfile]:
    """Drops resources that never run short, and counts each of the rest in its largest unit."""
    total = most_of(demands, begin).sum(axis=0)
    binding = total > availability.lows()
    if len(total) > IN_ONE_WORD or any_of(~binding):
        kept = np.flatnonzero(binding)
        # The most used come together, so that an activity reads few words.
        if len(kept) > IN_ONE_WORD:
            kept = kept[np.argsort(-np.count_nonzero(demands, axis=0)[kept], kind="stable")]
        if not np.array_equal(kept, np.arange(len(total))):
            demands, total, availability = (
                demands[:, kept],
                total[kept],
                availability.of_resources(kept),
            )
    # Most resources show in their first few demands that they have no common factor.
    units = np.gcd.reduce(demands[:32], axis=0)
    if any_of(units != 1):
        units[units != 1] = np.gcd.reduce(demands[:, units != 1], axis=0)
        demands = demands // units
        availability = availability.with_levels(availability.levels // units[availability.owners()])
        total = total // units
    if availability.varies() and (availability.peaks() > total).any():
        availability = availability.with_levels(
            np.minimum(availability.levels, total[availability.owners()])
        )
    return np.ascontiguousarray(demands), availability
