"""One call of `solve`, from its bounds to its result or its failure."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from _gans_kernels.base.thread_pool import ThreadPool
from _gans_kernels.base.timer import Timer
from gans_core.base.cores import usable_cores
from gans_core.base.errors import InputError
from gans_core.model.feasibility import violations
from gans_core.model.project import Project
from gans_core.search.bounds.makespan import Bounds, must_be_late
from gans_core.search.bounds.mode_assignment import find_affordable
from gans_core.search.bounds.tardiness import find_all_bounds
from gans_core.search.driver.run import FOR_A_NEAREST_MISS, Run
from gans_core.search.errors import Interrupted, NoSchedule, no_affordable_modes
from gans_core.search.exact.model import can_model
from gans_core.search.genetic.scheme import SearchContext
from gans_core.search.problem.encoding import Encoding, chosen_path
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request
from gans_core.search.result import Result, improvement, result_of

MOST_BREACHES = 30  # in a message

Callback = Callable[[Result], object]
# It is called after every batch, with the share of the effort used and the best objective, if any.
OnProgress = Callable[[float, int | None], None]


class Session:
    """Reports a run to the caller, in the project's time and with feasible schedules only."""

    def __init__(
        self,
        project: Project,
        encoding: Encoding,
        request: Request,
        timer: Timer,
        callback: Callback | None,
        on_progress: OnProgress | None,
    ) -> None:
        self._project, self._encoding, self._timer = project, encoding, timer
        self._callback, self._on_progress, self._reported = callback, on_progress, 0
        if encoding.problem.has_max_lags and not can_model(encoding.problem):
            raise InputError(
                "the project is too large for the exact search, which alone keeps maximal lags: "
                "its activities, end to end, must take under 2^42 ticks, and have fewer modes"
            )
        if encoding.is_unaffordable:
            raise no_affordable_modes(encoding.data)
        bounds = find_all_bounds(*encoding.searched)
        self._first_bound = bounds.on(encoding.problem.objective).objective
        self.hints = self._affordable_hints(bounds)
        if not encoding.is_real(bounds.best):
            what = encoding.describe_unplaced()
            raise NoSchedule(f"the project cannot be scheduled: there is no room for {what}", True)
        self._is_proved_late = encoding.has_late_activity or must_be_late(encoding.problem)
        if self._is_proved_late:
            request = replace(
                request, schedules=min(request.schedules, FOR_A_NEAREST_MISS), conflicts=0
            )
        self._thread_pool = ThreadPool(
            min(request.threads, usable_cores()) if request.threads > 1 else 1
        )
        context = SearchContext(request.params, timer, self._thread_pool, chosen_path())
        self._run = Run(encoding, bounds, context, request)

    def _affordable_hints(self, bounds: Bounds) -> list[Solution]:
        """Where the prices found no modes that keep the budgets, searches for some."""
        problem, prices = self._encoding.problem, bounds.prices
        if problem.mode_table is None or prices is None or prices.met_budgets:
            return []
        modes, is_certain = None, prices.is_unaffordable
        if not is_certain:
            modes, is_certain = find_affordable(problem.mode_table, self._timer.has_expired)
        if modes is None and is_certain:
            raise no_affordable_modes(self._encoding.data)
        return [] if modes is None else [Solution(problem.heads, modes)]

    def answer(self, initial: Solution | None) -> Result:
        run, inward = self._run, self._encoding.to_searched
        try:
            with self._thread_pool:
                run.search(initial and inward(initial), list(map(inward, self.hints)), self._report)
        except KeyboardInterrupt:
            run.left_justify()
            if not self._has_schedule():
                raise
            raise Interrupted(self._result()) from None
        run.left_justify()
        if not run.is_stopped:
            self._report()
        if not self._has_schedule():
            raise self._failure()
        result = self._result()
        for breach in breaches_of(result)[:1] if "exact" in result.operators else ():
            raise RuntimeError(f"a bug made the exact search's schedule infeasible: {breach}")
        return result

    def _failure(self) -> NoSchedule:
        encoding, progress = self._encoding, self._run.progress
        is_proved, advice = self._is_proved_late or progress.is_impossible, ""
        verdict = "no schedule can be in time" if self._is_proved_late else "no schedule exists"
        if not is_proved:
            verdict = f"the search found no schedule in {progress.spent:,} tries"
            advice = "One may still exist: allow more schedules or time, or let `prove` settle it"
        if progress.best is None:
            return NoSchedule(f"{verdict}. {advice}".rstrip(), is_proved)
        miss = self._result()
        if not encoding.is_real((miss.makespan - encoding.origin) // encoding.unit):
            describe_unplaced = (
                f"its best left no room for {encoding.describe_unplaced(progress.best)}"
            )
            return NoSchedule(f"{verdict}: {describe_unplaced}. {advice}".rstrip(), is_proved)
        lines = [f"{verdict}; in the nearest miss:", *breaches_of(miss), advice]
        return NoSchedule("\n".join(filter(None, lines)), is_proved, miss)

    def _report(self) -> bool:
        """Calls the callbacks, and returns True if the caller wants to stop."""
        history = self._run.progress.history
        if self._on_progress is not None:
            best = self._encoding.to_objective(history[-1].objective) if history else None
            best = best if self._has_schedule() else None
            self._on_progress(min(1, self._run.effort.progress), best)
        if self._callback is None or len(history) == self._reported:
            return False
        self._reported = len(history)
        answer = self._callback(self._result()) if self._has_schedule() else None
        # Not just any true value: a callback that logs may well return a count of bytes.
        return isinstance(answer, bool | np.bool_) and bool(answer)

    def _has_schedule(self) -> bool:
        history = [] if self._is_proved_late else self._run.progress.history
        return bool(history) and self._encoding.is_real(history[-1].makespan)

    def _result(self) -> Result:
        run, encoding = self._run, self._encoding
        assert run.progress.best is not None
        best = encoding.from_searched(run.progress.best)
        starts, modes = encoding.restore(best.starts), encoding.to_project_modes(best.modes)
        return result_of(
            self._project,
            Solution(starts, modes),
            encoding.to_objective(
                run.progress.bound if self._has_schedule() else self._first_bound
            ),
            self._timer.elapsed(),
            objective=encoding.problem.objective,
            history=tuple(
                improvement(made, seconds, encoding.to_time(makespan), encoding.to_objective(value))
                for value, makespan, made, seconds in run.progress.history
                if encoding.is_real(makespan) and not self._is_proved_late
            ),
            schedules=run.progress.spent,
            conflicts=run.conflicts,
            sigma_class=run.heuristic.sigma_class,
            operators=run.progress.operators,
            cpu_path=encoding.searched[1].path,
            is_feasible=self._has_schedule(),
        )


def breaches_of(miss: Result) -> list[str]:
    breaches = violations(miss.project, miss.starts, modes=miss.modes)
    more = len(breaches) - MOST_BREACHES
    return breaches[:MOST_BREACHES] + [f"and {more:,} more"] * (more > 0)
