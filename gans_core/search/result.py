"""What a run returns."""

from dataclasses import InitVar, dataclass
from operator import add
from typing import Any, NamedTuple

import numpy as np

from gans_core.model import display
from gans_core.model.project import Project, timescale_of
from gans_core.model.values import Integers


class Improvement(NamedTuple):
    """A new best makespan, and what the run had spent by then."""

    schedules: int
    seconds: float
    makespan: int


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

    def plus(self, other: "OperatorStats | None") -> "OperatorStats":
        return OperatorStats(*map(add, self, other)) if other else self


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """The best schedule of a run, and how it was found.

    Attributes
    ----------
    makespan
        The latest finish.
    starts
        One start for each activity, in the project's order.
    lower_bound
        No schedule is shorter than this.
    optimal
        Whether the makespan meets the lower bound. If False it may still be optimal.
    critical_path
        The makespan if activities never waited for each other's resources.
    schedules, seconds
        What was spent.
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
    solved: InitVar[Project]

    def __post_init__(self, solved: Project) -> None:
        vars(self)["_project"] = solved

    @property
    def project(self) -> Project:
        """The project that was solved."""
        project: Project = vars(self)["_project"]
        return project

    def rows(self) -> list[dict[str, Any]]:
        """One dict for each activity, as ``pandas.DataFrame`` takes them."""
        project = self.project
        return [
            {
                "activity": j,
                "name": name,
                "start": start,
                "finish": start + length,
                "duration": length,
            }
            for j, (name, start, length) in enumerate(
                zip(project.names, self.starts.tolist(), project.durations.tolist(), strict=True)
            )
        ]

    def __repr__(self) -> str:
        return f"<{headline(self)}>"

    def __str__(self) -> str:
        return display.as_text(headline(self), *schedule_table(self, display.MOST_ROWS))

    def _repr_html_(self) -> str:
        return display.as_html(headline(self), *schedule_table(self, display.MOST_ROWS))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` is the best so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


# So that pickles outlive the layout of the package.
Result.__module__ = Interrupted.__module__ = "gans_core"


def headline(result: Result) -> str:
    gap = 100 * (result.makespan - result.lower_bound) / (result.lower_bound or 1)
    scale = timescale_of(result.project)
    bound = scale.text(result.lower_bound)
    standing = "optimal" if result.optimal else f"lower bound {bound}, gap {gap:.1f}%"
    return (
        f"Result: makespan {scale.with_unit(result.makespan)} ({standing}), "
        f"{display.counted(result.schedules, 'schedule', 'schedules')} in {result.seconds:.2f} s "
        f"on the {result.cpu_path} path"
    )


def schedule_table(result: Result, most: int | None = None) -> display.Table:
    """Activities in order of start."""
    project, starts, at = result.project, result.starts, timescale_of(result.project).text
    rows = [
        [project.names[j], at(starts[j]), at(starts[j] + project.durations[j])]
        for j in np.argsort(starts, kind="stable")[:most]
    ]
    return ["name", "start", "finish"], rows, len(starts)
