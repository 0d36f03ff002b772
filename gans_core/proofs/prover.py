"""`prove`: hands our schedule and our bound to CP-SAT, and keeps the better of each."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from math import ceil
from typing import Any

from _gans_kernels.base.watch import Watch
from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError, shown
from gans_core.base.values import real_number, whole_number
from gans_core.model.feasibility import violations
from gans_core.model.project import Project
from gans_core.proofs.translation import OutOfTime, Translation, horizon_of, load_cp_model
from gans_core.search.driver.session import breaches_of
from gans_core.search.driver.solver import left_justified, solve
from gans_core.search.errors import Interrupted, NoSchedule
from gans_core.search.problem.problem import Solution
from gans_core.search.result import Improvement, Result

SEARCH_SHARE = 0.1  # of the time, where it is given a project
EXACT_BELOW = 2**53  # CP-SAT reports its bound as a float


def prove(
    result: Result | Project, *, time_limit: float = 60, threads: int | None = None
) -> Result:
    """Try to prove a schedule optimal with OR-Tools CP-SAT, the extra `exact`.

    Returns a result with the better schedule and the better lower bound; it is `optimal` if they
    meet. Unlike `solve`, it need not return the same twice.

    Parameters
    ----------
    result
        Of `solve`. Or a project, which is searched briefly first: that can settle a `NoSchedule`
        that was not proved, and so can its nearest miss.
    time_limit
        Seconds.
    threads
        By default, as many as there are cores.

    Raises
    ------
    NoSchedule
        If there is none, or none was found in time.
    Interrupted
        On Ctrl-C, with the best so far.
    """
    watch = Watch()
    watch.ring_at(real_number(time_limit, "time_limit", 0, 1e9, open_low=True))
    workers = usable_cores() if threads is None else whole_number(threads, "threads", 1, 1025)
    if not isinstance(result, Result | Project):
        raise InputError(f"a Result or a Project is needed, not {shown(result)}")
    load_cp_model()
    if isinstance(result, Project):
        project, known = result, _search(result, SEARCH_SHARE * time_limit)
    else:
        project, known = result.project, result
    proof = _Proof(project, known, watch, result.seconds if isinstance(result, Result) else 0)
    if proof.best is None or not proof.best.optimal:
        try:
            with suppress(OutOfTime):
                proof.run(time_limit, workers)
        except KeyboardInterrupt:
            if proof.best is None:
                raise
            raise Interrupted(proof.outcome()) from None
    return proof.outcome()


def _search(project: Project, seconds: float) -> Result | None:
    """A schedule, or the nearest miss."""
    try:
        return solve(project, schedules=50_000, time_limit=seconds)
    except NoSchedule as failure:
        if failure.proved:
            raise
        return failure.result


class _Proof:
    def __init__(self, project: Project, known: Result | None, watch: Watch, before: float) -> None:
        """`before` are the seconds that were spent before the watch began."""
        self._project, self._known, self._watch, self._before = project, known, watch, before
        is_feasible = known and not violations(project, known.starts, modes=known.modes)
        self.best = known if is_feasible else None
        self._bound = known.lower_bound if known else project.critical_path
        self._is_impossible = False

    def run(self, time_limit: float, workers: int) -> None:
        best, watch = self.best, self._watch
        most = max(self._bound, best.makespan if best else horizon_of(self._project))
        translation = Translation(self._project, self._bound, most, watch.has_rung)
        if best is not None:
            translation.suggest(Solution(best.starts, best.modes))
        solver = load_cp_model().CpSolver()
        solver.parameters.num_workers, solver.parameters.catch_sigint_signal = workers, False
        if not len(self._project.budgets):
            # Few workers run only the first subsolver, and without budgets its LP does not pay.
            solver.parameters.extra_subsolvers.append("no_lp")
        solver.parameters.max_time_in_seconds = max(0.0, time_limit - watch.elapsed())
        # On a thread of its own, as Python hears Ctrl-C only between its own steps.
        with ThreadPoolExecutor(1, thread_name_prefix="gans") as pool:
            future = pool.submit(solver.solve, translation.model)
            try:
                while not (wait([future], timeout=0.02).done or watch.has_rung()):
                    pass
            finally:
                while not wait([future], timeout=0.005).done:
                    solver.stop_search()  # again and again: it is lost if it comes too soon
                self._learn(translation, solver, solver.status_name(future.result()))

    def _learn(self, translation: Translation, solver: Any, status: str) -> None:
        if status == "MODEL_INVALID":
            raise InputError("the project's numbers are too large for CP-SAT")
        if status == "INFEASIBLE" and self.best is not None:
            raise RuntimeError("a bug: CP-SAT found no schedule where there is one")
        self._is_impossible = status == "INFEASIBLE"
        if status not in ("OPTIMAL", "FEASIBLE"):
            return
        solution = translation.solution_in(solver)
        for breach in violations(self._project, solution.starts, modes=solution.modes):
            raise RuntimeError(f"a bug made CP-SAT's schedule infeasible: {breach}")
        found = left_justified(self._project, solution)
        if self.best is None or found.makespan < self.best.makespan:
            self.best = found
        if status == "OPTIMAL":
            self._bound = self.best.makespan
        elif solver.best_objective_bound < EXACT_BELOW:
            self._bound = max(self._bound, ceil(solver.best_objective_bound - 1e-6))

    def outcome(self) -> Result:
        known, best = self._known, self.best
        if best is None:
            verdict = (
                "no schedule exists" if self._is_impossible else "no schedule was found in time"
            )
            lines = (
                [f"{verdict}; in the nearest miss:", *breaches_of(known)] if known else [verdict]
            )
            raise NoSchedule("\n".join(lines), self._is_impossible, known)
        base = known or best
        seconds = self._before + self._watch.elapsed()
        gain = (Improvement(base.schedules, seconds, best.makespan),) * (best is not known)
        bound = max(self._bound, best.lower_bound)
        return replace(
            base,
            makespan=best.makespan,
            starts=best.starts,
            modes=best.modes,
            lower_bound=bound,
            optimal=best.makespan == bound,
            seconds=seconds,
            history=(known.history if known else ()) + gain,
            solved=self._project,
        )
