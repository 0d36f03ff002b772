"""What `gans solve` adds for a planner's own file."""

from collections.abc import Callable, Iterator

from gans_core.base.errors import listed
from gans_core.formats.base.files import tell
from gans_core.model.project import (
    Project,
    origin_of,
    saved_starts,
    timescale_of,
    with_soft_deadlines,
)
from gans_core.search.errors import NoSchedule
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Result, result_of

MOST_NAMED = 30


def level(project: Project, search: Callable[[Project], Result]) -> Result:
    """A plan that cannot keep its deadlines is levelled with them as due dates."""
    try:
        return search(project)
    except NoSchedule as failure:
        if origin_of(project) is None or not project.deadlines:
            raise
        tell(str(failure))
    tell("took its deadlines as due dates")
    return search(with_soft_deadlines(project))


def as_saved(project: Project) -> Result | None:
    """The schedule in the planner's file that the project came from, if it did."""
    starts = saved_starts(project)
    return None if starts is None else result_of(project, Solution(starts, 0 * starts))


def gains(result: Result) -> Iterator[str]:
    if origin := origin_of(result.project):
        names = listed(origin.overloaded, MOST_NAMED) if origin.overloaded else "nobody"
        if origin.finish:
            yield f"As saved:          ends {origin.finish}, with {names} overloaded"
        yield f"If nobody waited:  ends {origin.finish_without_waiting}"
        end = timescale_of(result.project).date_text(result.makespan, is_end=True)
        if left := origin.left_overloaded:
            end += f"; no order of the tasks can relieve {listed(left, MOST_NAMED)}"
        yield f"Levelled:          ends {end}"
