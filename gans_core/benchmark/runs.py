"""One run of one instance: the task that workers get, and the row that it gives."""

from typing import Any, NamedTuple

import numpy as np

from gans_core.base.errors import InputError, printable, shown
from gans_core.benchmark.instances import Instance
from gans_core.benchmark.solvers import OURS, Configuration, run_solver
from gans_core.formats.base.files import about
from gans_core.model.feasibility import violations
from gans_core.model.project import data_of
from gans_core.search.problem.objective import MAKESPAN, read_objective
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Result, result_of


class _Fields(NamedTuple):
    set: str
    instance: str
    seed: int
    makespan: int
    critical_path: int
    lower_bound: int
    best_known: int | None
    schedules: int
    seconds: float
    digest: str
    starts: tuple[int, ...]


class Row(_Fields):
    """A verified run. `digest` identifies the content of the instance's file.

    The attributes below are no fields of the tuple, so that programs which unpack it keep working.

    Attributes
    ----------
    solver, budget
        The solver's name, and its limit on schedules or None.
    is_self_counted
        Whether `schedules` is the word of a user's solver: its `Result`'s count, or the budget.
    modes, conflicts, objective
        As in a `Result`.
    mean_tardiness
        Where that is the objective, its value for each due date: the average project delay.
    """

    solver: str = OURS
    budget: int | None = None
    is_self_counted: bool = False
    conflicts: int = 0
    mean_tardiness: float | None = None

    @property
    def objective(self) -> int:
        return int(vars(self).get("objective", self.makespan))

    @property
    def modes(self) -> tuple[int, ...]:
        return vars(self).get("modes") or (0,) * len(self.starts)

    def with_best_known(self, makespan: int | None) -> "Row":
        return self._replace(best_known=makespan).with_more(**vars(self))

    def with_more(self, **attributes: Any) -> "Row":
        """Only for a row that was just made."""
        vars(self).update(attributes)
        return self


class Run(NamedTuple):
    instance: Instance
    configuration: Configuration  # with the seed of this run
    is_one_of_several: bool  # the benchmark has other configurations, so messages name this one

    @property
    def name(self) -> str:
        solver, budget = self.configuration.solver, self.configuration.budget
        words = [printable(self.instance.place)]
        if self.is_one_of_several or self.configuration.function:
            words += [f"solver {shown(solver)}", *([f"{budget:,} schedules"] if budget else [])]
        return ", ".join([*words, f"seed {self.configuration.request.seed}"])


def run_instance(run: Run) -> Row:
    instance, configuration = run.instance, run.configuration
    project = instance.load()
    with about(run.name if run.is_one_of_several or configuration.function else instance.place):
        result = run_solver(project, configuration)
    return Row(
        instance.set,
        instance.name,
        configuration.request.seed,
        result.makespan,
        result.critical_path,
        result.lower_bound,
        None,
        result.schedules,
        round(result.seconds, 6),
        instance.digest,
        tuple(result.starts.tolist()),
    ).with_more(
        modes=tuple(result.modes.tolist()),
        conflicts=result.conflicts,
        solver=configuration.solver,
        budget=configuration.budget,
        **_attributes_of(result, configuration),
    )


def _attributes_of(result: Result, configuration: Configuration) -> dict[str, Any]:
    attributes: dict[str, Any] = {"is_self_counted": configuration.function is not None}
    if result.objective_name != MAKESPAN.name:
        mean = result.objective / len(result.project.due_dates)
        attributes |= {"objective": result.objective, "mean_tardiness": mean}
    return attributes


def verified(run: Run, row: Row) -> Row | None:
    """A saved row, if it is a feasible schedule with the makespan and objective that it claims."""
    project = run.instance.load()
    try:
        if violations(project, row.starts, modes=row.modes):
            return None
        objective = read_objective(run.configuration.request.objective, data_of(project))
    except InputError:
        return None
    solution = Solution(*np.array([row.starts, row.modes], dtype=np.int64))
    result = result_of(project, solution, objective=objective)
    is_so = (result.makespan, result.objective) == (row.makespan, row.objective)
    return row.with_more(**_attributes_of(result, run.configuration)) if is_so else None
