"""`solve`: checks what it is given, and hands it to a search."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from _gans_kernels.base.timer import Timer
from gans_core.base.errors import InputError, shown
from gans_core.base.values import greatest
from gans_core.model.feasibility import violations
from gans_core.model.max_lags import refuse_max_lags
from gans_core.model.project import Project, data_of, origin_of
from gans_core.model.starts import read_schedule, refuse_choice
from gans_core.search.bounds.tardiness import find_all_bounds
from gans_core.search.driver.infeasible_subset import find_infeasible_subset
from gans_core.search.driver.session import Callback, OnProgress, Session
from gans_core.search.driver.stay_near import OldSchedule, keep_near, request_for_the_search
from gans_core.search.errors import NoSchedule
from gans_core.search.params import Params
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.objective import MAKESPAN, read_objective
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request, read_request
from gans_core.search.result import Result, result_of

TO_TEST_SCHEDULES, TO_TEST_CONFLICTS = 50, 3000  # for each test of a subset of rules


def solve(
    project: Project,
    *,
    schedules: int | None = None,
    conflicts: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    params: Params | None = None,
    initial: Result | ArrayLike | None = None,
    hint: Result | ArrayLike | None = None,
    callback: Callback | None = None,
    objective: str | None = None,
    stay_near: Result | ArrayLike | None = None,
) -> Result:
    """Search for a good schedule, until a limit is reached or it is proved optimal.

    Parameters
    ----------
    project
        What to schedule.
    schedules
        The most schedules to make; every pass that assigns start times counts as one. With no
        time limit, 50,000. Given without `conflicts`, it leaves the heuristic to itself.
    conflicts
        The most that the exact search may meet. With no limit at all, up to 10,000.
    time_limit
        Seconds, set-up included.
    seed
        The same project, seed and limits on work give the same starts, with any `threads`.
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
    objective
        ``"tardiness"`` is the total weighted tardiness, with ties going to the earliest end. It is
        the default where there are due dates, and ``"makespan"`` is where there are none.
    stay_near
        An earlier `Result`, or its starts. The objective comes first. Among schedules as good, few
        activities leave their old start, so the result need not be left-justified.

    Raises
    ------
    InputError
        For a bad argument.
    NoSchedule
        If none was found that meets the deadlines, maximal lags and budgets, or before a capacity
        ends for good.
    Interrupted
        On Ctrl-C. It carries the best result so far.
    """
    request = read_request(
        schedules, time_limit, seed, threads, params, conflicts, int(initial is None), objective
    )
    return solve_request(project, request, initial, hint, callback, None, stay_near)


def solve_request(
    project: Project,
    request: Request,
    initial: Any = None,
    hint: Any = None,
    callback: Callback | None = None,
    progress: OnProgress | None = None,
    stay_near: Any = None,
) -> Result:
    timer = Timer()
    try:
        if stay_near is None:
            _set_limit(timer, request)
            return _solve(project, request, timer, initial, hint, callback, progress)
        old = read_schedule(data_of(project), stay_near, "stay_near")
        if initial is None and _can_begin_from(project, old):
            initial = stay_near
        elif hint is None:
            hint = stay_near
        _set_limit(timer, own := request_for_the_search(request))
        try:
            result = _solve(project, own, timer, initial, hint, callback, progress)
        finally:
            _set_limit(timer, request)
        return keep_near(result, old, request, timer)
    except NoSchedule as failure:
        if failure.proved and (request.conflicts or project.max_lags):
            subset = find_infeasible_subset(
                project, partial(_is_impossible, request, timer), timer.has_expired
            )
            failure.args = ("\n".join([str(failure), *subset]),)
        raise


def _can_begin_from(project: Project, old: OldSchedule) -> bool:
    """A schedule with long idle stretches would only make the search's horizon long."""
    starts, modes = old
    if modes is None or not project.names or violations(project, starts, modes=modes):
        return False
    encoding = encode(data_of(project))
    return greatest(starts) <= encoding.to_time(encoding.problem.horizon)


def _set_limit(timer: Timer, request: Request) -> None:
    if request.time_limit is not None:
        timer.expire_at(request.time_limit)


def _is_impossible(request: Request, timer: Timer, project: Project) -> bool:
    """Whether a short search proves that there is no schedule."""
    brief = Request(TO_TEST_SCHEDULES, None, request.seed, 1, Params(), TO_TEST_CONFLICTS, True)
    brief = replace(brief, objective=MAKESPAN.name)
    try:
        _solve(project, brief, timer, callback=lambda _: True)
    except NoSchedule as failure:
        return failure.proved
    return False


def _solve(
    project: Project,
    request: Request,
    timer: Timer,
    initial: Any = None,
    hint: Any = None,
    callback: Callback | None = None,
    progress: OnProgress | None = None,
) -> Result:
    data = data_of(project)
    objective = read_objective(request.objective, data)
    if not request.params.exact:
        refuse_max_lags(data, "a search without `exact`", "use Params()")
    if project.max_lags and request.schedules:
        request = request.for_max_lags()
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {shown(callback)}")
    if not request.params.window_crossover:
        advice = "Params.paper() has no modes, as they travel with window_crossover; use Params()"
        refuse_choice(data, advice)
        if request.objective is None and origin_of(project):  # its due dates were its deadlines
            objective = MAKESPAN
        if objective is not MAKESPAN:
            raise InputError(
                "Params.paper() cannot minimise the total weighted tardiness, which needs "
                "window_crossover; use Params(), or objective='makespan'"
            )
    first = None if initial is None else _read_initial(project, initial)
    wish = None if hint is None else read_schedule(data, hint, "hint")
    if not project.names:
        return result_of(project, Solution(*np.zeros((2, 0), dtype=np.int64)), 0, timer.elapsed())
    encoding = encode(data, first and first.starts, first and first.modes, objective)
    if first is not None and not (request.schedules or request.conflicts):
        bound = find_all_bounds(encoding.problem, encoding.network).on(objective).objective
        return result_of(project, first, encoding.to_objective(bound), timer.elapsed(), objective)
    call = Session(project, encoding, request, timer, callback, progress)
    if wish is not None:
        times, modes = wish
        ranks = np.unique(times, return_inverse=True)[1].astype(np.int64)
        mode_table = np.full(len(times), -1) if modes is None else encoding.to_problem_modes(modes)
        call.hints.insert(0, Solution(ranks, mode_table))
    return call.answer(
        first and Solution(encoding.to_ticks(first.starts), encoding.to_problem_modes(first.modes))
    )


def _read_initial(project: Project, initial: Any) -> Solution:
    starts, modes = read_schedule(data_of(project), initial, "initial")
    if modes is None:
        refuse_choice(data_of(project), "`initial` must be a Result, which has its modes")
    assert modes is not None
    for breach in violations(project, starts, modes=modes)[:1]:
        raise InputError(f"initial is infeasible: {breach}")
    return Solution(starts, modes)
