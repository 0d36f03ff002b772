"""`solve`: assembles a search, watches over it, and turns its record into a result."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from _gans_kernels.base.crew import Crew
from _gans_kernels.base.watch import Watch
from _gans_kernels.evolve.engine import OPERATORS
from gans_core.cores import usable_cores
from gans_core.model.errors import InputError, shown
from gans_core.model.feasibility import read_starts, require_feasible
from gans_core.model.project import Project, structure_of
from gans_core.model.values import Integers
from gans_core.search.encoding import Encoding, chosen_path, encode
from gans_core.search.params import Params
from gans_core.search.request import Request, read_request
from gans_core.search.result import Interrupted, OperatorStats, Result
from gans_core.search.run import Run
from gans_core.search.scheme import Means

Callback = Callable[[Result], object]
# Called after every batch with the share of the budget used and the best makespan, if any.
Progress = Callable[[float, int | None], None]


def solve(
    project: Project,
    *,
    schedules: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int = 1,
    params: Params | None = None,
    initial: ArrayLike | None = None,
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
        Feasible starts to begin from. The result is never worse.
    callback
        Called with each new best. Returning True stops the search.

    Raises
    ------
    InputError
        For a bad argument, or if no schedule was found before a capacity ends for good.
    Interrupted
        On Ctrl-C. It carries the best result so far.
    """
    request = read_request(schedules, time_limit, seed, threads, params)
    return solve_request(project, request, initial, callback)


def solve_request(
    project: Project,
    request: Request,
    initial: ArrayLike | None = None,
    callback: Callback | None = None,
    progress: Progress | None = None,
) -> Result:
    watch = Watch()
    structure = structure_of(project)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {shown(callback)}")
    starts = None
    if initial is not None:
        starts = read_starts(project, initial, "initial")
        require_feasible(project, starts[None], "initial")
    if not project.names:
        return _empty_result(project, watch)
    call = _Call(project, encode(structure, starts), request, watch, callback, progress)
    return call.answer(starts)


class _Call:
    """Speaks to the caller about a run: in the project's time, and only of real schedules."""

    def __init__(
        self,
        project: Project,
        encoding: Encoding,
        request: Request,
        watch: Watch,
        callback: Callback | None,
        progress: Progress | None,
    ) -> None:
        self._project, self._encoding, self._watch = project, encoding, watch
        self._callback, self._progress, self._reported = callback, progress, 0
        self._crew = Crew(min(request.threads, usable_cores()) if request.threads > 1 else 1)
        means = Means(request.params, watch, self._crew, chosen_path())
        self._run = Run(encoding.problem, encoding.network, means, request)
        if not encoding.is_real(self._run.bounds.best):
            raise InputError(
                f"the project cannot be scheduled: there is no room for {encoding.stranded()}"
            )
        if request.time_limit is not None:
            watch.ring_at(request.time_limit)

    def answer(self, initial: Integers | None) -> Result:
        run, encoding = self._run, self._encoding
        try:
            with self._crew:
                run.search(None if initial is None else encoding.to_ticks(initial), self._report)
        except KeyboardInterrupt:
            run.left_justify()
            if not self._has_schedule():
                raise
            raise Interrupted(self._result()) from None
        run.left_justify()
        if not run.is_stopped:
            self._report()
        if not self._has_schedule():
            raise InputError(
                f"the search found no schedule in {run.spent:,} tries: its best left no "
                f"room for {encoding.stranded(run.best)}. One may still exist: allow "
                "more schedules or time, or pass one as `initial`"
            )
        return self._result()

    def _report(self) -> bool:
        """True if the caller wants to stop."""
        history = self._run.history
        if self._progress is not None:
            best = self._encoding.to_time(history[-1].makespan) if self._has_schedule() else None
            self._progress(min(1, self._run.budget.progress), best)
        if self._callback is None or len(history) == self._reported:
            return False
        self._reported = len(history)
        answer = self._callback(self._result()) if self._has_schedule() else None
        # Not just any true value: a callback that logs may well return a count of bytes.
        return isinstance(answer, bool | np.bool_) and bool(answer)

    def _has_schedule(self) -> bool:
        return bool(self._run.history) and self._encoding.is_real(self._run.history[-1].makespan)

    def _result(self) -> Result:
        run, encoding, project = self._run, self._encoding, self._project
        assert run.best is not None
        starts = encoding.restore(run.best.copy())
        makespan = int((starts + project.durations).max())
        lower_bound = encoding.to_time(run.bounds.best)
        return Result(
            makespan=makespan,
            starts=starts,
            lower_bound=lower_bound,
            optimal=makespan == lower_bound,
            critical_path=project.critical_path,
            schedules=run.spent,
            seconds=self._watch.elapsed(),
            history=tuple(
                step._replace(makespan=encoding.to_time(step.makespan))
                for step in run.history
                if encoding.is_real(step.makespan)
            ),
            sigma_class=run.sigma_class,
            operators=run.operators,
            cpu_path=encoding.network.path,
            solved=project,
        )


def _empty_result(project: Project, watch: Watch) -> Result:
    return Result(
        makespan=0,
        starts=np.zeros(0, dtype=np.int64),
        lower_bound=0,
        optimal=True,
        critical_path=0,
        schedules=0,
        seconds=watch.elapsed(),
        history=(),
        sigma_class=1,
        operators=dict.fromkeys(OPERATORS, OperatorStats(0, 0, 0, 0)),
        cpu_path=chosen_path(),
        solved=project,
    )
