"""`solve`: checks what it is given, and hands it to a search."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _gans_kernels.base.watch import Watch
from gans_core.base.errors import InputError, shown
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, facts_of
from gans_core.model.starts import read_schedule, refuse_choice
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.driver.session import Callback, Progress, Session
from gans_core.search.params import Params
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request, read_request
from gans_core.search.result import Result, result_of


def solve(
    project: Project,
    *,
    schedules: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    params: Params | None = None,
    initial: Result | ArrayLike | None = None,
    hint: Result | ArrayLike | None = None,
    callback: Callback | None = None,
) -> Result:
    """Search for a short schedule, until a limit is reached or the lower bound is met.

    Parameters
    ----------
    project
        What to schedule.
    schedules
        The most schedules to make; every pass that assigns start times counts as one. With no
        limit of either kind, 50,000.
    time_limit
        Seconds, set-up included.
    seed
        The same project, seed and `schedules` give the same starts, with any `threads`.
    threads
        Threads to search with.
    params
        ``Params()`` by default.
    initial
        A feasible `Result`, or its starts, to begin from. The result is never worse. With
        ``schedules=0`` it is only checked, and returned.
    hint
        A `Result` or any starts, feasible or not, whose order the search tries first.
    callback
        Called with each new best. Returning True stops the search.

    Raises
    ------
    InputError
        For a bad argument.
    NoSchedule
        If none was found that meets the deadlines and budgets, or before a capacity ends for good.
    Interrupted
        On Ctrl-C. It carries the best result so far.
    """
    request = read_request(schedules, time_limit, seed, threads, params, int(initial is None))
    return solve_request(project, request, initial, hint, callback)


def solve_request(
    project: Project,
    request: Request,
    initial: Any = None,
    hint: Any = None,
    callback: Callback | None = None,
    progress: Progress | None = None,
) -> Result:
    watch, facts = Watch(), facts_of(project)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {shown(callback)}")
    if not request.params.window_crossover:
        advice = "Params.paper() has no modes, as they travel with window_crossover; use Params()"
        refuse_choice(facts, advice)
    first = None if initial is None else _read_initial(project, initial)
    wish = None if hint is None else read_schedule(facts, hint, "hint")
    if not project.names:
        return result_of(project, Solution(*np.zeros((2, 0), dtype=np.int64)), 0, watch.elapsed())
    encoding = encode(facts_of(project), *first or ())
    if first is not None and not request.schedules:
        bound = encoding.to_time(find_bounds(encoding.network).best)
        return result_of(project, first, bound, watch.elapsed())
    call = Session(project, encoding, request, watch, callback, progress)
    if wish is not None:
        times, modes = wish
        ranks = np.unique(times, return_inverse=True)[1].astype(np.int64)
        choices = np.full(len(times), -1) if modes is None else encoding.to_choices(modes)
        call.hints.insert(0, Solution(ranks, choices))
    return call.answer(
        first and Solution(encoding.to_ticks(first.starts), encoding.to_choices(first.modes))
    )


def _read_initial(project: Project, initial: Any) -> Solution:
    starts, modes = read_schedule(facts_of(project), initial, "initial")
    if modes is None:
        refuse_choice(facts_of(project), "`initial` must be a Result, which has its modes")
    assert modes is not None
    for breach in violations(project, starts, modes=modes)[:1]:
        raise InputError(f"initial is infeasible: {breach}")
    return Solution(starts, modes)


def left_justified(project: Project, solution: Solution) -> Result:
    """The result for someone else's feasible schedule."""
    return solve(project, schedules=1, initial=result_of(project, solution))
