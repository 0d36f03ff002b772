"""Lays a project out for the kernels, in the smallest numbers that say the same."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from _gans_kernels.network.plan import Network, cpu_paths
from gans_core.model.calendar import Calendar
from gans_core.model.errors import InputError, listed, shown
from gans_core.model.project import Project, structure_of
from gans_core.model.values import Integers


@dataclass(frozen=True)
class Encoding:
    """Real time is ``origin + unit * t`` for the kernels' time t."""

    project: Project
    network: Network
    origin: int
    unit: int
    durations: Integers
    demands: Integers  # of the resources that can bind, and of activities that are free to move
    peaks: Integers
    # Where a capacity ends for good, the kernels see it come back at this time, so that every list
    # has a schedule and the search a slope to follow. A schedule that ends later is none.
    pretend_from: int | None
    horizon: int
    has_calendar: bool  # some capacity varies, if only by fixed activities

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
        if self.project.fixed:
            # A backward pass lets their empty shells drift later; the calendar kept their place.
            structure = structure_of(self.project)
            starts[..., structure.pinned] = structure.earliest[structure.pinned]
        return starts

    def is_real(self, makespan: int) -> bool:
        return self.pretend_from is None or makespan <= self.pretend_from

    def stranded(self, starts: Integers | None = None) -> str:
        """Names the activities that outlast a capacity in these starts, or all that could."""
        project, final = self.project, structure_of(self.project).calendar.levels[-1]
        short = (project.demands > final) & (project.durations > 0)[:, None]
        short[list(project.fixed)] = False
        if starts is not None and self.pretend_from is not None:
            short[starts < self.pretend_from] = False
        names = [project.names[j] for j in np.flatnonzero(short.any(axis=1))]
        resources = [project.resource_names[k] for k in np.flatnonzero(short.any(axis=0))]
        return f"{listed(names)} before the capacity of {listed(resources)} ends for good"


def encode(project: Project, schedules: Integers | None = None) -> Encoding:
    """The project must have an activity. The horizon covers the feasible `schedules`, if given."""
    path = os.environ.get("GANS_CPU_PATH") or cpu_paths()[0]
    if path not in cpu_paths():
        raise InputError(f"GANS_CPU_PATH is {shown(path)}; this machine has {listed(cpu_paths())}")
    # Kept on the project, because a user's heuristic may call decode() a million times.
    cache: dict[str, Any] = vars(project).setdefault("_encodings", {})
    if path not in cache:
        cache[path] = _build(project, path, 0)
    encoding: Encoding = cache[path]
    if schedules is not None and schedules.size:
        reach = int((encoding.to_ticks(schedules) + encoding.durations).max())
        if reach > encoding.horizon or not encoding.is_real(reach):
            return _build(project, path, reach)
    return encoding


def _build(project: Project, path: str, reach: int) -> Encoding:
    links, gaps, topological, pinned, calendar, earliest = structure_of(project)
    # Arcs into a fixed activity come from fixed ones, and are known to hold.
    live = ~np.isin(links.after, pinned) if len(pinned) else slice(None)
    before, after, gaps = links.before[live], links.after[live], gaps[live]
    origin = int(earliest.min())
    demands, (times, levels) = _binding_resources(project, calendar, origin)

    earliest = earliest - origin
    unit = int(np.gcd.reduce(np.concatenate([project.durations, earliest, times, gaps]))) or 1
    durations, earliest, times, gaps = (
        values // unit for values in (project.durations, earliest, times, gaps)
    )

    # After the last step and release, activities could at worst run one by one.
    longest_gap = np.zeros(len(durations), dtype=np.int64)
    np.maximum.at(longest_gap, before[gaps > 0], gaps[gaps > 0])
    span = int(durations.sum() + longest_gap.sum())
    horizon = max(reach, span + max(int(times[-1]), int(earliest.max())))
    pretend_from, peaks = None, levels.max(axis=0)
    if (demands > levels[-1]).any():
        pretend_from, horizon = horizon, horizon + span
        times, levels = np.append(times, pretend_from), np.vstack([levels, peaks])

    network = Network(
        durations=durations,
        demands=demands,
        before=before.astype(np.int32),
        after=after.astype(np.int32),
        gaps=gaps,
        topological=topological.astype(np.int32),
        earliest=earliest,
        step_times=times,
        step_capacities=np.ascontiguousarray(levels),
        span=span,
        horizon=horizon,
        path=path,
    )
    has_calendar = len(times) > 1
    return Encoding(
        project,
        network,
        origin,
        unit,
        durations,
        demands,
        peaks,
        pretend_from,
        horizon,
        has_calendar,
    )


def _binding_resources(
    project: Project, calendar: Calendar, origin: int
) -> tuple[Integers, Calendar]:
    """Drops resources that never run short, and counts each of the rest in its largest unit."""
    demands = project.demands * (project.durations > 0)[:, None]
    demands[list(project.fixed)] = 0
    first = np.searchsorted(calendar.times, origin, side="right") - 1
    times, levels = np.maximum(calendar.times[first:] - origin, 0), calendar.levels[first:]
    total = demands.sum(axis=0)
    binding = total > levels.min(axis=0)
    if not binding.all():
        demands, levels, total = demands[:, binding], levels[:, binding], total[binding]
    units = np.gcd.reduce(demands, axis=0)
    demands //= units
    levels = np.minimum(levels, total) // units
    changes = np.append(True, (levels[1:] != levels[:-1]).any(axis=1))
    return np.ascontiguousarray(demands), Calendar(times[changes], levels[changes])
