"""A second opinion from OR-Tools CP-SAT, the extra `exact`."""

from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil
from typing import Any

from _gans_kernels.base.timer import Timer
from gans_core.base.errors import InputError
from gans_core.model.feasibility import violations
from gans_core.model.project import Project
from gans_core.proofs.translation import OutOfTime, Translation, horizon_of, load_cp_model
from gans_core.search.errors import Interrupted, NoSchedule
from gans_core.search.justification import left_justified
from gans_core.search.problem.objective import MAKESPAN, Objective
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Result, rank_of, result_of

EXACT_BELOW = 2**53  # CP-SAT reports its bound as a float


def new_solver(project: Project, workers: int, seconds: float) -> Any:
    solver = load_cp_model().CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = workers, False
    solver.parameters.max_time_in_seconds = max(0.0, seconds)
    if not len(project.budgets):
        # Few workers run only the first subsolver, and without budgets its LP does not pay.
        solver.parameters.extra_subsolvers.append("no_lp")
    return solver


def ask_cp_sat(
    project: Project,
    best: Result | None,
    seconds: float,
    workers: int,
    objective: Objective = MAKESPAN,
) -> Result | None:
    """The better of its schedule and `best`, with its bound. Raises as `prove` does."""
    timer, least = Timer(), best.lower_bound if best else project.critical_path
    timer.expire_at(seconds)
    try:
        if objective is MAKESPAN:
            most = max(least, best.makespan if best else horizon_of(project))
            translation = Translation(project, least, most, timer.has_expired)
        else:
            most = max(best.makespan if best else 0, horizon_of(project))
            translation = Translation(project, 0, most, timer.has_expired)
            translation.minimise_tardiness()
    except OutOfTime:
        return best
    if best is not None:
        translation.suggest(Solution(best.starts, best.modes))
    solver = new_solver(project, workers, seconds - timer.elapsed())
    # On a thread of its own, as Python hears Ctrl-C only between its own steps.
    with ThreadPoolExecutor(1, thread_name_prefix="gans") as pool:
        future, is_interrupted = pool.submit(solver.solve, translation.model), False
        try:
            while not (wait([future], timeout=0.02).done or timer.has_expired()):
                pass
        except KeyboardInterrupt:
            is_interrupted = True
        while not wait([future], timeout=0.005).done:
            solver.stop_search()  # again and again: it is lost if it comes too soon
    found = _answer(
        project, objective, best, translation, solver, solver.status_name(future.result())
    )
    if is_interrupted:
        raise KeyboardInterrupt if found is None else Interrupted(found)
    return found


def _answer(
    project: Project,
    objective: Objective,
    best: Result | None,
    translation: Translation,
    solver: Any,
    status: str,
) -> Result | None:
    if status == "MODEL_INVALID":
        raise InputError("the project's numbers are too large for CP-SAT")
    if status == "INFEASIBLE":
        if best is not None:
            raise RuntimeError("a bug: CP-SAT found no schedule where there is one")
        raise NoSchedule("no schedule exists", proved=True)
    if status not in ("OPTIMAL", "FEASIBLE"):
        return best
    solution = translation.solution_in(solver)
    for breach in violations(project, solution.starts, modes=solution.modes):
        raise RuntimeError(f"a bug made CP-SAT's schedule infeasible: {breach}")
    found = result_of(project, left_justified(project, solution), objective=objective)
    found, bound = best if best and rank_of(best) <= rank_of(found) else found, 0
    if status == "OPTIMAL":
        bound = found.objective
    elif solver.best_objective_bound < EXACT_BELOW:
        bound = ceil(solver.best_objective_bound - 1e-6)
    return result_of(project, Solution(found.starts, found.modes), bound, objective=objective)
