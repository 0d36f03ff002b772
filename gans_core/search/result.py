"""What a run returns. Pickles name `Improvement` and `OperatorStats` by this module."""

from dataclasses import InitVar, dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from _gans_kernels.evolve.engine import OPERATORS
from gans_core.base.errors import InputError, shown
from gans_core.base.values import Integers
from gans_core.model import display
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, data_of, timescale_of
from gans_core.search.problem.encoding import chosen_path
from gans_core.search.problem.objective import MAKESPAN, OBJECTIVES, Objective
from gans_core.search.problem.problem import Solution
from gans_core.search.rows import columns_of, tardiness_lines
from gans_core.search.slack import slack_of


class _Step(NamedTuple):
    schedules: int
    seconds: float
    makespan: int


class Improvement(_Step):
    """A new best schedule, and what the run had spent by then."""

    @property
    def objective(self) -> int:
        """It is no field, so that programs which unpack a step keep working."""
        return int(vars(self).get("objective", self.makespan))


def improvement(schedules: int, seconds: float, makespan: int, objective: int) -> Improvement:
    step = Improvement(schedules, seconds, makespan)
    if objective != makespan:
        vars(step)["objective"] = objective
    return step


class OperatorStats(NamedTuple):
    """What an operator spent and won.

    Attributes
    ----------
    calls
        How often it ran.
    schedules
        Its own passes. Those of all operators add up to ``Result.schedules``.
    wins
        Results shorter than what it started from.
    records
        New best schedules that it began.
    """

    calls: int
    schedules: int
    wins: int
    records: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The best schedule of a run, and how it was found.

    Attributes
    ----------
    makespan
        The latest finish.
    starts
        One start for each activity, in the project's order.
    modes
        The mode of each activity, from 0. Zeros for a plain project.
    objective, objective_name
        The value of what was minimised, and whether that is ``"makespan"`` or ``"tardiness"``.
    lower_bound
        No schedule has a lower objective than this.
    optimal
        Whether the objective meets the lower bound. If False it may still be optimal.
    critical_path
        The makespan if activities never waited for each other's resources.
    schedules, conflicts, seconds
        What was spent: by the heuristic, by the exact search, and by both.
    history
        Each new best, in order.
    sigma_class
        1, 2 or 3: the paper's class, from loose resources to tight.
    operators
        What each operator spent and won, by name.
    cpu_path
        The resource profile that ran: ``"avx2"``, ``"portable"`` or ``"breakpoints"``.
    """

    makespan: int
    starts: Integers
    lower_bound: int
    optimal: bool
    critical_path: int
    schedules: int
    seconds: float
    history: tuple[Improvement, ...]
    sigma_class: int
    operators: dict[str, OperatorStats]
    cpu_path: str
    modes: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    conflicts: int = 0
    objective_name: str = MAKESPAN.name
    solved: InitVar[Project]

    def __post_init__(self, solved: Project) -> None:
        self.__setstate__({"_project": solved})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A result from before there were modes gets zeros."""
        vars(self).update(state)
        if not len(vars(self).get("modes", ())):
            vars(self)["modes"] = np.zeros(len(self.starts), dtype=np.int64)

    @property
    def project(self) -> Project:
        """The project that was solved."""
        project: Project = vars(self)["_project"]
        return project

    @property
    def objective(self) -> int:
        if self.objective_name == MAKESPAN.name:
            return self.makespan
        return data_of(self.project).in_modes(self.modes).total_tardiness_of(self.starts)

    def rows(self) -> list[dict[str, Any]]:
        """One dict for each activity, as ``pandas.DataFrame`` takes them.

        The keys are activity, name, start, finish, duration and slack. With dates there are also
        start_date and finish_date, the last day worked; with hours, start_time and finish_time;
        with a choice of modes, mode and resources; with due dates, due and tardiness; in a
        portfolio, project.
        """
        columns = columns_of(self.project, self.starts, self.modes)
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def __repr__(self) -> str:
        return f"<{headline(self)}>"

    def __str__(self) -> str:
        table = display.as_text(headline(self), *schedule_table(self, display.MOST_ROWS))
        return "\n".join([table, *tardiness_lines(self.project, self.starts, self.modes)])

    def _repr_html_(self) -> str:
        return display.as_html(headline(self), *schedule_table(self, display.MOST_ROWS))


Result.__module__ = "gans_core"  # so that pickles outlive the layout of the package


def result_of(
    project: Project,
    solution: Solution,
    lower_bound: int = 0,
    seconds: float = 0,
    objective: Objective = MAKESPAN,
    is_feasible: bool = True,
    **figures: Any,
) -> Result:
    """`figures` are those of the search that made the schedule, if any did."""
    data, critical_path = data_of(project).in_modes(solution.modes), project.critical_path
    value = makespan = data.makespan_of(solution.starts)
    if objective is MAKESPAN:
        lower_bound = max(lower_bound, critical_path)
    else:
        value = data.total_tardiness_of(solution.starts)
    figures = figures or {
        "schedules": 0,
        "history": (improvement(0, seconds, makespan, value),) if project.names else (),
        "sigma_class": 1,
        "operators": dict.fromkeys(OPERATORS, OperatorStats(0, 0, 0, 0)),
        "cpu_path": chosen_path(),
    }
    return Result(
        makespan=makespan,
        starts=solution.starts,
        modes=solution.modes,
        lower_bound=lower_bound,
        objective_name=objective.name,
        optimal=value == lower_bound and is_feasible,
        critical_path=critical_path,
        seconds=seconds,
        solved=project,
        **figures,
    )


def with_solution(result: Result, solution: Solution, lower_bound: int = 0) -> Result:
    """With this feasible schedule, which joins the history if it is better; and a higher bound."""
    project, objective = result.project, OBJECTIVES[result.objective_name]
    new = result_of(project, solution, max(lower_bound, result.lower_bound), 0, objective)
    history = result.history
    if not history or rank_of(new) < (history[-1].objective, history[-1].makespan):
        history += (improvement(result.schedules, result.seconds, new.makespan, new.objective),)
    changed = {key: getattr(new, key) for key in ("makespan", "starts", "modes", "lower_bound")}
    return replace(result, **changed, optimal=new.optimal, history=history, solved=project)


def rank_of(result: Result) -> tuple[int, int]:
    return result.objective, result.makespan


def slack(result: Result) -> Integers:
    """How much later each activity can start, with the resources, links and deadlines respected.

    It is of all the activities together: ``starts + slack`` is feasible and no longer, and no
    activity is more tardy in it. So one that slips may push others along.

    Raises
    ------
    InputError
        If the schedule is infeasible, as the nearest miss of a `NoSchedule` is.
    """
    if not isinstance(result, Result):
        raise InputError(f"a Result is needed, not {shown(result)}")
    found = slack_of(result.project, result.starts, result.modes)
    if found is None:
        breach = violations(result.project, result.starts, modes=result.modes)[0]
        raise InputError(f"an infeasible schedule has no slack: {breach}")
    return found


def headline(result: Result) -> str:
    gap = 100 * (result.objective - result.lower_bound) / (result.lower_bound or 1)
    scale = timescale_of(result.project)
    bound = scale.text(result.lower_bound)
    standing = "optimal" if result.optimal else f"lower bound {bound}, gap {gap:.1f}%"
    end = f", ending {scale.date_text(result.makespan, True)}" if scale.dates else ""
    figures = f"makespan {scale.with_unit(result.makespan)}{end} ({standing})"
    if result.objective_name != MAKESPAN.name:  # whose bound may be 0, so a gap says little
        tardiness = f"{'weighted ' * bool(result.project.weights)}tardiness"
        figures = (
            f"{tardiness} {scale.with_unit(result.objective)} ({standing.partition(',')[0]}), "
            f"makespan {scale.with_unit(result.makespan)}{end}"
        )
    spent = display.counted(result.schedules, "schedule", "schedules")
    if result.conflicts:
        spent += f" and {display.counted(result.conflicts, 'conflict', 'conflicts')}"
    return f"Result: {figures}, {spent} in {result.seconds:.2f} s on the {result.cpu_path} path"


def schedule_table(result: Result, most: int | None = None) -> display.Table:
    """Activities in order of start."""
    project, at = result.project, timescale_of(result.project).text
    columns = columns_of(project, result.starts, result.modes, with_slack=False)
    for key in {"start", "finish", "due", "tardiness", "due_date"} & columns.keys():
        text = str if key == "due_date" else at
        columns[key] = ["" if cell is None else text(cell) for cell in columns[key]]
    titles = [key for key in columns if key not in ("activity", "duration")]
    for key in {"start_time", "finish_time"} & columns.keys():
        columns[key] = [str(clock).removesuffix(":00") for clock in columns[key]]
    if "mode_name" in titles:
        titles.remove("mode")
    order = np.argsort(result.starts, kind="stable")[:most]
    rows = [[str(columns[key][j]) for key in titles] for j in order]
    return [title.replace("_", " ") for title in titles], rows, len(result.starts)
