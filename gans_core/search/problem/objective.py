"""What a search minimises, and how it ranks solutions."""

from typing import Any, NamedTuple

import numpy as np

from gans_core.base.errors import InputError, listed, shown
from gans_core.base.values import Integers
from gans_core.model.data import ProjectData

OVERSPENT = 2**60  # a violation that is worse than any lateness, as in common.pxd
MOST_TARDINESS = 2**59  # of any schedule, so that the kernels' sums fit in 64 bits


class Cost(NamedTuple):
    """The same as the kernels' `Cost`, which common.pxd explains."""

    violation: int
    objective: int
    tiebreak: float = 0


NO_SCHEDULE = Cost(2 * OVERSPENT, 2 * OVERSPENT)


def better(a: tuple[int, int, float], b: tuple[int, int, float]) -> bool:
    """All Python code ranks solutions by this one comparison."""
    return a < b


class Objective(NamedTuple):
    """A regular function of the finishes, and the speed-ups that are valid for it."""

    name: str
    # A right-justified population delays activities, which the objective must not mind.
    allows_right_shifts: bool
    allows_cutoff: bool  # of the serial SGS, once a partial schedule is too long
    has_makespan_bounds: bool  # lower bounds on the makespan are lower bounds on it


MAKESPAN = Objective("makespan", True, True, True)
TARDINESS = Objective("tardiness", False, False, False)  # total, weighted; then the makespan
OBJECTIVES = {objective.name: objective for objective in (MAKESPAN, TARDINESS)}


def read_objective(name: Any, data: ProjectData) -> Objective:
    """By default it is the tardiness where there are due dates."""
    if name is None:
        return TARDINESS if data.due_dates else MAKESPAN
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"objective must be one of {listed(list(OBJECTIVES))}, not {shown(name)}")
    if name == TARDINESS.name and not data.due_dates:
        raise InputError("the objective 'tardiness' needs due dates, and the project has none")
    return OBJECTIVES[name]


class DueDates(NamedTuple):
    """The d_j and w_j of each activity. Its weight is 0 where it has no due date."""

    times: Integers
    weights: Integers
    # In a window, the weight of the later work that is tardy, and moves with the window's end.
    end_weight: int = 0
    most_tardiness: int | None = None  # a constraint, which only the exact search keeps

    @classmethod
    def of(cls, data: ProjectData) -> "DueDates":
        times, weights = np.zeros((2, len(data.names)), dtype=np.int64)
        times[list(data.due_dates)] = list(data.due_dates.values())
        weights[list(data.due_dates)] = [data.weight_of(j) for j in data.due_dates]
        return cls(times, weights)

    @property
    def activities(self) -> Integers:
        return self.weights.nonzero()[0]

    def tardiness(self, finishes: Integers | int) -> int:
        return int(self.weights @ np.maximum(finishes - self.times, 0))

    def check_size(self, horizon: int) -> None:
        """Times are the project's."""
        if sum(self.weights.tolist()) * horizon >= MOST_TARDINESS:
            raise InputError(
                "the weights are too large for these times: their sum, times the length of all the "
                "activities end to end, must be below 2^59"
            )
