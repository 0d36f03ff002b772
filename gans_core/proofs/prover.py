"""`prove`: gives all the time to an exact search, and keeps the better schedule and bound."""

from dataclasses import replace
from typing import Literal

from _gans_kernels.base.timer import Timer
from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError, shown
from gans_core.base.values import real_number, whole_number
from gans_core.model.feasibility import violations
from gans_core.model.project import Project, data_of
from gans_core.proofs.cp_sat import ask_cp_sat
from gans_core.proofs.translation import load_cp_model
from gans_core.search.driver.session import breaches_of
from gans_core.search.driver.solver import solve, solve_request
from gans_core.search.driver.stay_near import STAY_NEAR
from gans_core.search.effort import UNLIMITED
from gans_core.search.errors import Interrupted, NoSchedule
from gans_core.search.justification import left_justified
from gans_core.search.params import Params
from gans_core.search.problem.objective import OBJECTIVES, Objective, read_objective
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request
from gans_core.search.result import Result, rank_of, with_solution

SEARCH_SHARE = 0.1  # of the time, where it is given a project
FOR_A_GUIDE = 100  # schedules, from a nearest miss


def prove(
    result: Result | Project,
    *,
    time_limit: float = 60,
    threads: int | None = None,
    solver: Literal["gans", "cp-sat"] = "gans",
    objective: str | None = None,
) -> Result:
    """Try to prove a schedule optimal, or else to raise its lower bound.

    Returns a result with the better schedule and the better lower bound; it is `optimal` if they
    meet. It goes by the clock, so it need not return the same twice.

    Parameters
    ----------
    result
        Of `solve`. Or a project, which is searched briefly first: that can settle a `NoSchedule`
        that was not proved, and so can its nearest miss.
    time_limit
        Seconds.
    threads
        By default, as many as there are cores. Our own search uses up to two.
    solver
        ``"cp-sat"`` asks OR-Tools, the extra `exact`, for a second opinion.
    objective
        As in `solve`. A result is proved for the objective that it was solved for.

    Raises
    ------
    NoSchedule
        If there is none, or none was found in time.
    Interrupted
        On Ctrl-C, with the best so far.
    """
    timer = Timer()
    real_number(time_limit, "time_limit", 0, 1e9, open_low=True)
    workers = usable_cores() if threads is None else whole_number(threads, "threads", 1, 1025)
    if not isinstance(result, Result | Project):
        raise InputError(f"a Result or a Project is needed, not {shown(result)}")
    if not isinstance(solver, str) or solver not in ("gans", "cp-sat"):
        raise InputError(f"solver must be 'gans' or 'cp-sat', not {shown(solver)}")
    if solver == "cp-sat":
        load_cp_model()
    if isinstance(result, Project):
        goal = read_objective(objective, data_of(result))
        project, known, before = result, _search(result, SEARCH_SHARE * time_limit, goal), 0.0
    else:
        goal = OBJECTIVES[result.objective_name]
        if objective is not None and read_objective(objective, data_of(result.project)) != goal:
            raise InputError(f"the result is for the {goal.name}; prove its project instead")
        project, known, before = result.project, result, result.seconds
    best = known if known and not violations(project, known.starts, modes=known.modes) else None
    try:
        seconds = max(1e-9, time_limit - timer.elapsed())
        if best and best.optimal:
            found: Result | None = None
        elif solver == "cp-sat":
            found = ask_cp_sat(project, best, seconds, workers, goal)
        else:
            found = _search_exactly(project, goal, best, known, seconds, workers)
    except Interrupted as interruption:
        raise Interrupted(
            _merged(known, best, interruption.result, before + timer.elapsed())
        ) from None
    except NoSchedule as failure:
        if failure.proved and failure.result:
            raise
        raise _failure(known, failure.proved) from None
    if not (best or found):
        raise _failure(known, is_proved=False)
    return _merged(known, best, found, before + timer.elapsed())


def _search(project: Project, seconds: float, goal: Objective) -> Result | None:
    """A schedule, or the nearest miss."""
    try:
        return solve(
            project, schedules=50_000, conflicts=1, time_limit=seconds, objective=goal.name
        )
    except NoSchedule as failure:
        if failure.proved:
            raise
        return failure.result


def _search_exactly(
    project: Project,
    goal: Objective,
    best: Result | None,
    known: Result | None,
    seconds: float,
    workers: int,
) -> Result:
    schedules = 1 if best else FOR_A_GUIDE
    request = Request(
        schedules, seconds, 0, min(2, workers), Params(), UNLIMITED, True, True, goal.name
    )
    return solve_request(project, request, initial=best, hint=None if best else known)


def _failure(miss: Result | None, is_proved: bool) -> NoSchedule:
    verdict = "no schedule exists" if is_proved else "no schedule was found in time"
    lines = [f"{verdict}; in the nearest miss:", *breaches_of(miss)] if miss else [verdict]
    return NoSchedule("\n".join(lines), is_proved, miss)


def _merged(
    known: Result | None, best: Result | None, found: Result | None, seconds: float
) -> Result:
    """What was `known` keeps its figures. It is also the `best`, if it is feasible."""
    results = [result for result in (best, found) if result]
    chosen, base = min(results, key=rank_of), known or results[-1]
    solution = Solution(chosen.starts, chosen.modes)
    if STAY_NEAR not in chosen.operators:
        solution = left_justified(base.project, solution)
    base = replace(
        base,
        conflicts=sum(result.conflicts for result in (known, found) if result),
        seconds=seconds,
        history=known.history if known else (),
        solved=base.project,
    )
    return with_solution(base, solution, max(each.lower_bound for each in results))
