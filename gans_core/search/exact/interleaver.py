"""Runs the exact search in slices, between the heuristic's batches or after its last."""

from concurrent.futures import Future
from functools import cache, partial
from math import inf
from typing import NamedTuple

from _gans_kernels.bounds.feasible_sets import FeasibleSetBound
from gans_core.base.threads import result_of_future
from gans_core.search.bounds.feasible_sets import can_pay, feasible_set_bound
from gans_core.search.effort import UNLIMITED, Effort
from gans_core.search.exact.branch_and_bound import BranchAndBound
from gans_core.search.exact.sharing import WorkShare
from gans_core.search.genetic.scheme import SearchContext
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.request import Request

SHORTEST_SLICE, LONGEST_SLICE = 20_000, 1_000_000  # placements; short enough for Ctrl-C
SLICE_SHARE = 0.05  # of the work so far
BUILDING = 100  # the work of building the model, for each of its variables
WORTH_GOING_ON = 0.3  # the share from which it goes on after the heuristic
MOST_ALONE = 10 * LONGEST_SLICE  # its work where no limit was given
RAISING_FROM = 0.85  # of the time, from which `prove` raises the bound
CONFLICTS_WITH_AN_INFEASIBLE_GUIDE = 3000
SET_BOUND_WORK_PER_CONFLICT = 300  # so that a limit on conflicts limits that bound too


class Knowledge(NamedTuple):
    """What a run knows: a guide, a lower bound, and the greatest objective that would improve."""

    guide: Solution | None
    bound: int
    limit: int
    has_schedule: bool


class Outcome(NamedTuple):
    """What one slice has found."""

    found: Solution | None
    bound: int


class Interleaver:
    """A slice runs on a helper thread if there is one. Its outcome is read at a point that depends
    only on the counted work, so threads change nothing, unless the clock ends the run.
    """

    def __init__(
        self, problem: Problem, context: SearchContext, effort: Effort, request: Request
    ) -> None:
        self._problem, self._context = problem, context
        self._effort, self._request = effort, request
        self._work_share = WorkShare(problem)
        self._main: BranchAndBound | None = None
        self._second: BranchAndBound | None = None  # unguided, or raising the bound
        self._set_bound: FeasibleSetBound | None = None
        self._running: Future[Outcome] | None = None
        self._read_at = 0.0  # the heuristic's work at which the running slice is read
        self._seconds, self._limit = 0.0, 0
        self.follows_heuristic, self._is_main_from_below = self._work_share.follows_heuristic, False
        self._may_bound_by_sets = cache(partial(can_pay, problem))
        self._building = BUILDING * len((problem.mode_table or problem).durations)

    @property
    def conflicts(self) -> int:
        return sum(each.lcg.conflicts for each in (self._main, self._second) if each)

    def between_batches(self, known: Knowledge, placements: int) -> Outcome | None:
        """Starts or reads a slice if one is due. `placements` is the heuristic's work so far."""
        if self._running is None and not self._start_if_due(known, placements):
            return None
        assert self._running is not None
        if not (self._running.done() if self._effort.by_clock else placements >= self._read_at):
            return None
        outcome = self.collect()
        if outcome and outcome.found:
            end = self._main.limit if self._main else 0
            self._work_share.credit("exact", max(0, min(known.limit - end, 3)), placements)
            self._limit = min(known.limit, end)
        return outcome

    def collect(self) -> Outcome | None:
        """Waits for the running slice, if there is one."""
        if self._running is None:
            return None
        outcome, self._running = result_of_future(self._running), None
        return outcome

    def goes_on(self, known: Knowledge, placements: int) -> bool:
        """Whether it runs another slice after the heuristic has ended."""
        if self.conflicts >= self._request.conflicts or self._context.timer.has_expired():
            return False
        if self._request.spends_all_conflicts or self._effort.by_clock:
            return True
        is_worth_it = self.follows_heuristic or self._share(known) >= WORTH_GOING_ON
        return is_worth_it and self._work < max(placements, MOST_ALONE)

    def alone(self, known: Knowledge) -> list[Outcome]:
        if self._is_main_from_below:  # what it has learnt would mislead the search near the guide
            self._main, self._second, self._is_main_from_below = None, self._main, False
        work = min(LONGEST_SLICE, SHORTEST_SLICE + self._work // 4)
        is_timed = self._request.conflicts == UNLIMITED
        if not known.has_schedule and self.conflicts > CONFLICTS_WITH_AN_INFEASIBLE_GUIDE:
            return self._with_and_without_guide(known, work)
        if is_timed and self._context.thread_pool.threads > 1 and self._work > LONGEST_SLICE // 10:
            self._second = self._second or self._new_search(known)
            self._submit(self._second, known, work, from_below=True)
        self._main = self._main or self._new_search(known)
        is_late = self._context.timer.elapsed() > RAISING_FROM * (self._request.time_limit or inf)
        from_below = self._request.raises_bound and is_late and self._running is None
        return list(
            filter(None, [self._run_slice(self._main, known, work, from_below), self.collect()])
        )

    def _with_and_without_guide(self, known: Knowledge, work: int) -> list[Outcome]:
        """A guide that is itself infeasible may help or mislead, so a second search has none."""
        assert self._main is not None
        self._second = self._second or self._new_search(known)
        self._submit(self._second, known._replace(guide=None), work)
        unguided = self.collect() if self._request.conflicts != UNLIMITED else None
        guided = self._run_slice(self._main, known, work, False)
        return list(filter(None, [guided, unguided or self.collect()]))

    @property
    def _work(self) -> int:
        workers = self._main and self._main.lcg, self._set_bound
        return self._building + sum(each.work for each in workers if each)

    def _share(self, known: Knowledge) -> float:
        lcg = self._main.lcg if self._main else None
        return self._work_share.share(lcg, known.has_schedule, self._is_set_bound_due(known))

    def _is_set_bound_due(self, known: Knowledge) -> bool:
        """Whether the next slice goes to the feasible-set bound."""
        sets = self._set_bound
        if not self._problem.objective.has_makespan_bounds:
            return False
        if sets is None and not (known.has_schedule and self._may_bound_by_sets(known.bound)):
            return False
        most = SET_BOUND_WORK_PER_CONFLICT * self._request.conflicts
        lcg = self._main.lcg if self._main else None
        return not (sets and sets.work >= most) and self._work_share.favours_sets(lcg, sets)

    def _start_if_due(self, known: Knowledge, placements: int) -> bool:
        if known.limit < self._limit:
            self._work_share.credit("heuristic", min(self._limit - known.limit, 3), placements)
        self._limit = known.limit
        share = self._share(known)
        owed = placements * share / (1 - share) - self._work
        if self._effort.by_clock and self._main:
            threads, seconds = self._context.thread_pool.threads, self._context.timer.elapsed()
            owed = (threads * share * seconds / self._seconds - 1) * self._work
        least = min(LONGEST_SLICE, max(SHORTEST_SLICE, SLICE_SHARE * self._work))
        if owed < least or self.conflicts >= self._request.conflicts:
            return False
        work, began = int(min(owed, 4 * least, LONGEST_SLICE)), self._context.timer.elapsed()
        self._main = self._main or self._new_search(known)
        self._seconds += self._context.timer.elapsed() - began
        self._read_at = placements + work * min(1, (1 - share) / share)
        self._is_main_from_below = self.follows_heuristic and known.has_schedule
        self._submit(self._main, known, work, self._is_main_from_below)
        return True

    def _new_search(self, known: Knowledge) -> BranchAndBound:
        return BranchAndBound(self._problem, self._context.timer, known.limit)

    def _submit(
        self, search: BranchAndBound, known: Knowledge, work: int, from_below: bool = False
    ) -> None:
        running: Future[Outcome] = Future()

        def run() -> None:
            try:
                running.set_result(self._run_slice(search, known, work, from_below))
            except BaseException as error:
                running.set_exception(error)

        self._context.thread_pool.submit(run)
        self._running = running

    def _run_slice(
        self, search: BranchAndBound, known: Knowledge, work: int, from_below: bool
    ) -> Outcome:
        began = self._context.timer.elapsed()
        found, bound = None, known.bound
        is_for_sets = search is self._main and self._is_set_bound_due(known)
        if is_for_sets:
            sets = self._set_bound or feasible_set_bound(self._problem, self._context.timer)
            sets.advance(work, known.bound)
            self._set_bound, bound = sets, max(bound, sets.bound)
        search.update(known.guide, bound, known.limit)
        if not is_for_sets:
            found = search.advance(self._request.conflicts - self.conflicts, work, from_below)
        self._seconds += self._context.timer.elapsed() - began
        return Outcome(found, search.bound)
