"""One run of one instance: the task that workers get, and the row that it gives."""

from typing import Any, NamedTuple

from gans_core.base.errors import InputError, printable, shown
from gans_core.benchmark.instances import Instance
from gans_core.benchmark.solvers import OURS, Configuration, run_solver
from gans_core.formats.base.files import about
from gans_core.model.feasibility import violations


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
    modes, conflicts
        As in a `Result`.
    """

    solver: str = OURS
    budget: int | None = None
    is_self_counted: bool = False
    conflicts: int = 0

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
        is_self_counted=configuration.function is not None,
    )


def still_holds(instance: Instance, row: Row) -> bool:
    """Whether a saved row is a feasible schedule of the length that it claims."""
    project = instance.load()
    try:
        if violations(project, row.starts, modes=row.modes):
            return False
    except InputError:
        return False
    finishes = project.in_modes(row.modes).durations + row.starts
    return bool(finishes.max(initial=0) == row.makespan)
