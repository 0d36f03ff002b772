"""OR-Tools CP-SAT by itself, with the model and the settings that `gans.prove` uses."""

from contextlib import suppress
from typing import NamedTuple

from common import SEED
from ortools.sat.python import cp_model

import gans_core as gans
from gans_core.proofs.cp_sat import new_solver
from gans_core.proofs.translation import Translation, horizon_of


class Outcome(NamedTuple):
    history: list[tuple[float, int]]  # (seconds, objective) of each solution
    proven: bool  # to be optimal, or to have no schedule

    @property
    def makespan(self) -> int | None:
        return self.best_by(float("inf"))

    def best_by(self, seconds: float) -> int | None:
        return min((makespan for time, makespan in self.history if time <= seconds), default=None)


def solve(project: gans.Project, seconds: float, workers: int = 2) -> Outcome:
    horizon = horizon_of(project)
    with suppress(gans.NoSchedule):  # twice any one schedule is ample, and often tighter
        horizon = min(horizon, 2 * gans.solve(project, schedules=1).makespan)
    translation, history = Translation(project, 0, horizon), []
    if project.due_dates:
        translation.minimise_tardiness()

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            history.append((self.wall_time, round(self.objective_value)))

    solver = new_solver(project, workers, seconds)
    solver.parameters.random_seed = SEED
    status = solver.solve(translation.model, Recorder())
    if history:
        starts, modes = translation.solution_in(solver)
        assert not gans.violations(project, starts, modes=modes)
    return Outcome(history, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))
