"""The incumbent, the lower bound and the counts of a run. All times are the problem's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from _gans_kernels.base.timer import Timer
from _gans_kernels.evolve.engine import OPERATORS
from gans_core.base.values import greatest
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.exact.interleaver import Knowledge
from gans_core.search.genetic.scheme import Search
from gans_core.search.problem.objective import NO_SCHEDULE, OVERSPENT, Cost, better
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.result import OperatorStats


class Record(NamedTuple):
    """A new incumbent, and what the run had spent by then."""

    objective: int
    makespan: int
    schedules: int
    seconds: float


class SearchProgress:
    """A run for the tardiness has a second stage, which minimises the makespan at the least one."""

    def __init__(self, problem: Problem, timer: Timer, bounds: Bounds, horizon: int) -> None:
        """If there is a schedule, one ends by the `horizon`."""
        self._problem, self._timer = problem, timer
        self.bound = bounds.on(problem.objective).objective  # the lower bound on the objective
        self._worst = problem.due_dates.tardiness(horizon) if problem.due_dates else horizon
        # The lower bound on the makespan, among the schedules with the best objective.
        self._makespan_bound = bounds.best
        self.is_at_second_stage = False
        self._best: Solution | None = None
        self._best_search: Search | None = None  # it has a better one, which is copied when wanted
        self._cost = NO_SCHEDULE
        self.history: list[Record] = []  # the feasible incumbents
        self.closed = 0  # the schedules made, except those of the running search
        self._operators = {name: [0, 0, 0, 0] for name in OPERATORS}  # as in `OperatorStats`
        self._search: Search | None = None
        self._counted = 0  # the entries read from that search's history

    @property
    def spent(self) -> int:
        return self.closed + (self._search.engine.spent if self._search else 0)

    @property
    def operators(self) -> dict[str, OperatorStats]:
        totals = self._operators
        if self._search:
            totals = {name: own.copy() for name, own in totals.items()}
            self._search.add_counts_to(totals)
        return dict(zip(totals, map(OperatorStats._make, totals.values()), strict=True))

    @property
    def best(self) -> Solution | None:
        if self._best_search is not None:
            self._best, self._best_search = self._best_search.incumbent(), None
        return self._best

    @property
    def is_within_budgets(self) -> bool:
        return self._cost.violation < OVERSPENT

    @property
    def is_optimal(self) -> bool:
        """Whether nothing is left to gain, at either stage."""
        if not self.history or self.history[-1].objective > self.bound:
            return False
        return self._problem.due_dates is None or self.history[-1].makespan <= self._makespan_bound

    @property
    def has_least_objective(self) -> bool:
        return bool(self.history) and self.history[-1].objective <= self.bound

    @property
    def is_impossible(self) -> bool:
        return self.bound > self._worst

    def known(self) -> Knowledge:
        """About the present stage, as is the next."""
        if self.is_at_second_stage:
            return Knowledge(self.best, self._makespan_bound, self.history[-1].makespan - 1, True)
        limit = self.history[-1].objective - 1 if self.history else self._worst
        return Knowledge(self.best, self.bound, min(limit, self._worst), limit < self._worst)

    def raise_bound(self, bound: int) -> None:
        if self.is_at_second_stage:
            self._makespan_bound = max(self._makespan_bound, bound)
        else:
            self.bound = max(self.bound, bound)

    @contextmanager
    def tracking(self, search: Search) -> Iterator[None]:
        self._search, self._counted = search, 0
        try:
            yield
        finally:
            self._read_improvements(search)
            search.add_counts_to(self._operators)
            self.closed, self._search = self.spent, None
            self._best = self.best  # so that the search's memory can go

    def catch_up(self) -> None:
        if self._search and len(self._search.engine.history) > self._counted:
            self._read_improvements(self._search)

    def count(self, name: str, calls: int = 0, schedules: int = 0, records: int = 0) -> None:
        self.closed += schedules
        own = self._operators.setdefault(name, [0, 0, 0, 0])
        # A step outside the engine starts from the incumbent, so it wins only by improving that.
        wins = records and name not in OPERATORS
        own[:] = own[0] + calls, own[1] + schedules, own[2] + wins, own[3] + records

    def offer(self, solution: Solution, maker: str) -> bool:
        """Takes a schedule that keeps the budgets, unless it is worse than the incumbent.

        Returns whether it is feasible and better.
        """
        problem = self._problem.in_modes(solution.modes)
        cost = problem.cost_of(solution.starts)
        if not better(self._cost, cost):
            self._best, self._best_search, self._cost = solution, None, cost
        makespan = greatest(solution.starts + problem.durations)
        step = Record(cost.objective, makespan, self.spent, self._timer.elapsed())
        return not cost.violation and self._add_to_history(step, maker)

    def _add_to_history(self, step: Record, maker: str) -> bool:
        is_record = not self.history or step[:2] < self.history[-1][:2]
        if is_record:
            self.history.append(step)
            self.count(maker, records=1)
        return is_record

    def _read_improvements(self, search: Search) -> None:
        engine, news = search.engine, search.engine.history[self._counted :]
        self._counted = len(engine.history)
        cost = Cost(*engine.cost)
        if self._problem.has_max_lags:  # the engine's costs leave those out
            if news and cost.violation < OVERSPENT:
                self.offer(search.incumbent(), OPERATORS[news[-1][2]])
            return
        for spent, seconds, origin, violation, objective, makespan in news:
            if not violation:
                step = Record(objective, makespan, self.closed + spent, seconds)
                self._add_to_history(step, OPERATORS[origin])
        if engine.history and not better(self._cost, cost):
            self._best_search, self._cost = search, cost
