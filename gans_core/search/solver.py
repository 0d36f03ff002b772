"""`solve`: assembles a search, watches over it, and turns its record into a result."""

from collections.abc import Callable
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from _gans_kernels.base.watch import Watch
from _gans_kernels.evolve.engine import OPERATORS, Engine
from _gans_kernels.network.plan import cpu_paths
from gans_core.cores import usable_cores
from gans_core.model.errors import InputError, shown
from gans_core.model.feasibility import read_starts, require_feasible
from gans_core.model.project import Project, structure_of
from gans_core.model.values import Integers
from gans_core.search.bounds import find_bounds
from gans_core.search.budget import Budget
from gans_core.search.encoding import encode
from gans_core.search.params import Params
from gans_core.search.population import BROOD_SHARE, largest_size
from gans_core.search.request import Request, read_request
from gans_core.search.result import Improvement, Interrupted, OperatorStats, Result
from gans_core.search.scheme import Search
from gans_core.search.tuner import Tally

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
    structure_of(project)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be callable, not {shown(callback)}")
    starts = None
    if initial is not None:
        starts = read_starts(project, initial, "initial")
        require_feasible(project, starts[None], "initial")
    if not project.names:
        return _empty_result(project, watch)
    return _Run(project, request, watch, starts, callback, progress).finish()


class _Run:
    def __init__(
        self,
        project: Project,
        request: Request,
        watch: Watch,
        initial: Integers | None,
        callback: Callback | None,
        progress: Progress | None,
    ) -> None:
        self._watch, self._callback, self._progress = watch, callback, progress
        self._encoding = encoding = encode(project, initial)
        self._initial = None if initial is None else encoding.to_ticks(initial)
        self._bounds = find_bounds(encoding.network)
        if not encoding.is_real(self._bounds.best):
            raise InputError(
                f"the project cannot be scheduled: there is no room for {encoding.stranded()}"
            )
        if request.time_limit is not None:
            watch.ring_at(request.time_limit)
        capacity = largest_size(encoding, request.params, request.schedules)
        self._engine = Engine(
            encoding.network,
            watch,
            seed=request.seed,
            threads=min(request.threads, usable_cores()) if request.threads > 1 else 1,
            budget=request.schedules,
            capacity=capacity,
            most_tasks=ceil(BROOD_SHARE * capacity),
        )
        self._budget = Budget(self._engine, watch, request.schedules, request.time_limit)
        self._search = Search(
            self._engine, encoding, self._bounds, request.params, self._budget, request.seed
        )
        self._reported = 0

    def finish(self) -> Result:
        try:
            with self._engine:
                self._search.run(self._initial, self._report)
        except KeyboardInterrupt:
            if not self._has_schedule():
                raise
            raise Interrupted(self._result()) from None
        if not self._has_schedule():
            raise InputError(
                f"the search found no schedule in {self._engine.spent:,} tries: its best left no "
                f"room for {self._encoding.stranded(self._record())}. One may still exist: allow "
                "more schedules or time, or pass one as `initial`"
            )
        return self._result()

    def _report(self) -> bool:
        """True if the caller wants to stop."""
        engine = self._engine
        if self._progress is not None:
            best = self._encoding.to_time(engine.makespan) if self._has_schedule() else None
            self._progress(min(1, self._budget.progress), best)
        if self._callback is None or len(engine.history) == self._reported:
            return False
        self._reported = len(engine.history)
        answer = self._callback(self._result()) if self._has_schedule() else None
        # Not just any true value: a callback that logs may well return a count of bytes.
        return isinstance(answer, bool | np.bool_) and bool(answer)

    def _has_schedule(self) -> bool:
        return bool(self._engine.history) and self._encoding.is_real(self._engine.makespan)

    def _record(self) -> Integers:
        starts = np.empty(len(self._encoding.durations), dtype=np.int64)
        self._engine.write_record(starts)
        return starts

    def _result(self) -> Result:
        engine, encoding, project = self._engine, self._encoding, self._encoding.project
        starts = encoding.restore(self._record())
        makespan = int((starts + project.durations).max())
        lower_bound = encoding.to_time(self._bounds.best)
        tallies = [Tally(*engine.tally(operator)) for operator in range(len(OPERATORS))]
        return Result(
            makespan=makespan,
            starts=starts,
            lower_bound=lower_bound,
            optimal=makespan == lower_bound,
            critical_path=project.critical_path,
            schedules=engine.spent,
            seconds=self._watch.elapsed(),
            history=tuple(
                Improvement(schedules, seconds, encoding.to_time(ticks))
                for schedules, seconds, ticks in engine.history
                if encoding.is_real(ticks)
            ),
            sigma_class=self._search.sigma_class,
            operators={
                name: OperatorStats(tally.calls, tally.schedules, tally.wins, tally.records)
                for name, tally in zip(OPERATORS, tallies, strict=True)
            },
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
        cpu_path=cpu_paths()[0],
        solved=project,
    )
