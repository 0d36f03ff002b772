"""What a search minimises, and how it ranks solutions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from gans_core.base.values import Integers, greatest

if TYPE_CHECKING:
    from gans_core.search.problem.problem import Problem

OVERSPENT = 2**60  # a violation that is worse than any lateness, as in common.pxd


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
    """A function of the finishes, and the speed-ups that are valid for it."""

    name: str
    value: Callable[["Problem", Integers], int]
    # FBI and right-justified populations delay activities, which the objective must not mind.
    allows_right_shifts: bool
    allows_cutoff: bool  # of the serial SGS, once a partial schedule is too long
    has_makespan_bounds: bool  # lower bounds on the makespan are lower bounds on it
    allows_windows: bool
    has_exact_model: bool


MAKESPAN = Objective(
    "makespan", lambda _, finishes: greatest(finishes), True, True, True, True, True
)
