"""A project as an OR-Tools CP-SAT model: intervals, cumulatives, and linear precedences."""

from itertools import pairwise
from typing import NamedTuple

from common import SEED
from ortools.sat.python import cp_model

import gans_core as gans


class Outcome(NamedTuple):
    history: list[tuple[float, int]]  # (seconds, makespan) of each solution
    proven: bool

    def best_by(self, seconds: float) -> int | None:
        return min((makespan for time, makespan in self.history if time <= seconds), default=None)


def solve(project: gans.Project, seconds: float, workers: int = 2) -> Outcome:
    model, durations = cp_model.CpModel(), project.durations.tolist()
    steps = [((0, c),) if isinstance(c, int) else c for c in project.capacities]
    # Twice any one feasible schedule is a safe horizon, and tighter than the sum of durations.
    horizon = 2 * gans.solve(project, schedules=1).makespan
    starts = [model.new_int_var(release, horizon, "") for release in project.releases.tolist()]
    finishes = [start + duration for start, duration in zip(starts, durations, strict=True)]
    intervals = [
        model.new_fixed_size_interval_var(start, duration, "")
        for start, duration in zip(starts, durations, strict=True)
    ]
    for j, pin in project.fixed.items():
        model.add(starts[j] == pin)
    for before, after, *rest in project.precedences:
        lag, kind = rest or (0, "FS")
        ends = {"S": starts, "F": finishes}
        model.add(ends[kind[1]][after] >= ends[kind[0]][before] + lag)
    for k, calendar in enumerate(steps):
        peak = max(level for _, level in calendar)
        tasks = [
            (intervals[j], demand)
            for j, demand in enumerate(project.demands[:, k].tolist())
            if demand and durations[j]
        ]
        for (since, level), (until, _) in pairwise([*calendar, (horizon, peak)]):
            if level < peak and since < min(until, horizon):
                tasks.append(
                    (model.new_fixed_size_interval_var(since, until - since, ""), peak - level)
                )
        model.add_cumulative([task for task, _ in tasks], [demand for _, demand in tasks], peak)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, finishes)
    model.minimize(makespan)

    history = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, round(self.objective_value)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = SEED
    status = solver.solve(model, Recorder())
    if history:
        assert not gans.violations(project, [solver.value(start) for start in starts])
    return Outcome(history, status == cp_model.OPTIMAL)
