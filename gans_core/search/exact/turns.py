"""The exact search's turns, between the heuristic's batches or after its last."""

from concurrent.futures import Future, wait
from functools import cache, partial
from math import inf
from typing import NamedTuple

from _gans_kernels.bounds.feasible_sets import FeasibleSetBound
from gans_core.search.bounds.feasible_sets import can_pay, feasible_set_bound
from gans_core.search.effort import UNLIMITED, Effort
from gans_core.search.exact.bounding import Bounding
from gans_core.search.exact.sharing import Sharing
from gans_core.search.genetic.scheme import SearchContext
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.request import Request

SHORTEST_TURN, LONGEST_TURN = 20_000, 1_000_000  # placings; the latter keeps Ctrl-C quick
TURN_SHARE = 0.05  # of the work so far
BUILDING = 100  # placings for each variable of the model
WORTH_GOING_ON = 0.3  # the share from which it goes on when the heuristic has ended
MOST_ALONE = 10 * LONGEST_TURN  # where no limit was given, and the heuristic did less
RAISING_FROM = 0.85  # of the time
TRUST_IN_A_MISS = 3000  # conflicts
SET_BOUND_WORK_PER_CONFLICT = 300  # so that a limit on conflicts limits that bound too


class Known(NamedTuple):
    """What a run knows: a guide, and the ends that are still of interest."""

    guide: Solution | None
    bound: int
    limit: int
    has_schedule: bool


class Outcome(NamedTuple):
    """Of a turn."""

    found: Solution | None
    bound: int


class Turns:
    """A turn runs on a helper if there is one. Its outcome is read at a point that depends only on
    the counted work, so threads change nothing. A run that the clock ends goes by the clock.
    """

    def __init__(
        self, problem: Problem, context: SearchContext, effort: Effort, request: Request
    ) -> None:
        self._problem, self._context, self._effort, self._request = (
            problem,
            context,
            effort,
            request,
        )
        self._sharing = Sharing(problem)
        self._main: Bounding | None = None
        self._second: Bounding | None = None  # which has no guide, or raises the bound
        self._set_bound: FeasibleSetBound | None = None
        self._errand: Future[Outcome] | None = None
        self._read_at = 0.0  # the heuristic's work
        self._seconds, self._limit = 0.0, 0
        self.follows_heuristic, self._is_main_from_below = self._sharing.follows_heuristic, False
        self._may_bound_by_sets = cache(partial(can_pay, problem))
        self._building = BUILDING * len((problem.choices or problem).durations)

    @property
    def conflicts(self) -> int:
        return sum(each.learner.conflicts for each in (self._main, self._second) if each)

    def between_batches(self, known: Known, placings: int) -> Outcome | None:
        """`placings` is the heuristic's work so far."""
        if self._errand is None and not self._begin_if_owed(known, placings):
            return None
        assert self._errand is not None
        if not (self._errand.done() if self._effort.by_clock else placings >= self._read_at):
            return None
        outcome = self.collect()
        if outcome and outcome.found:
            end = self._main.limit if self._main else 0
            self._sharing.credit("exact", max(0, min(known.limit - end, 3)), placings)
            self._limit = min(known.limit, end)
        return outcome

    def collect(self) -> Outcome | None:
        """Waits for the turn in hand, if there is one."""
        if self._errand is None:
            return None
        while not wait([self._errand], timeout=0.02).done:
            pass  # an endless wait would be deaf to Ctrl-C on some systems
        errand, self._errand = self._errand, None
        return errand.result()

    def goes_on(self, known: Known, placings: int) -> bool:
        """Whether it takes another turn alone."""
        if self.conflicts >= self._request.conflicts or self._context.watch.has_rung():
            return False
        if self._request.insists or self._effort.by_clock:
            return True
        is_worth_it = self.follows_heuristic or self._share(known) >= WORTH_GOING_ON
        return is_worth_it and self._work < max(placings, MOST_ALONE)

    def alone(self, known: Known) -> list[Outcome]:
        if self._is_main_from_below:  # what it has learnt would mislead the search near the guide
            self._main, self._second, self._is_main_from_below = None, self._main, False
        work = min(LONGEST_TURN, SHORTEST_TURN + self._work // 4)
        is_timed = self._request.conflicts == UNLIMITED
        if not known.has_schedule and self.conflicts > TRUST_IN_A_MISS:
            return self._with_and_without_guide(known, work)
        if is_timed and self._context.crew.hands > 1 and self._work > LONGEST_TURN // 10:
            self._second = self._second or self._new_bounding(known)
            self._send(self._second, known, work, from_below=True)
        self._main = self._main or self._new_bounding(known)
        is_late = self._context.watch.elapsed() > RAISING_FROM * (self._request.time_limit or inf)
        from_below = self._request.raises_bound and is_late and self._errand is None
        return list(filter(None, [self._turn(self._main, known, work, from_below), self.collect()]))

    def _with_and_without_guide(self, known: Known, work: int) -> list[Outcome]:
        """A guide that is itself infeasible may help or mislead, so a second search has none."""
        assert self._main is not None
        self._second = self._second or self._new_bounding(known)
        self._send(self._second, known._replace(guide=None), work)
        unguided = self.collect() if self._request.conflicts != UNLIMITED else None
        guided = self._turn(self._main, known, work, False)
        return list(filter(None, [guided, unguided or self.collect()]))

    @property
    def _work(self) -> int:
        workers = self._main and self._main.learner, self._set_bound
        return self._building + sum(each.work for each in workers if each)

    def _share(self, known: Known) -> float:
        learner = self._main.learner if self._main else None
        return self._sharing.share(learner, known.has_schedule, self._is_set_bound_due(known))

    def _is_set_bound_due(self, known: Known) -> bool:
        """Whether the next turn goes to the feasible-set bound."""
        sets = self._set_bound
        if sets is None and not (known.has_schedule and self._may_bound_by_sets(known.bound)):
            return False
        most = SET_BOUND_WORK_PER_CONFLICT * self._request.conflicts
        learner = self._main.learner if self._main else None
        return not (sets and sets.work >= most) and self._sharing.favours_sets(learner, sets)

    def _begin_if_owed(self, known: Known, placings: int) -> bool:
        if known.limit < self._limit:
            self._sharing.credit("heuristic", min(self._limit - known.limit, 3), placings)
        self._limit = known.limit
        share = self._share(known)
        owed = placings * share / (1 - share) - self._work
        if self._effort.by_clock and self._main:
            hands, seconds = self._context.crew.hands, self._context.watch.elapsed()
            owed = (hands * share * seconds / self._seconds - 1) * self._work
        least = min(LONGEST_TURN, max(SHORTEST_TURN, TURN_SHARE * self._work))
        if owed < least or self.conflicts >= self._request.conflicts:
            return False
        work, began = int(min(owed, 4 * least, LONGEST_TURN)), self._context.watch.elapsed()
        self._main = self._main or self._new_bounding(known)
        self._seconds += self._context.watch.elapsed() - began
        self._read_at = placings + work * min(1, (1 - share) / share)
        self._is_main_from_below = self.follows_heuristic and known.has_schedule
        self._send(self._main, known, work, self._is_main_from_below)
        return True

    def _new_bounding(self, known: Known) -> Bounding:
        return Bounding(self._problem, self._context.watch, known.limit)

    def _send(self, bounding: Bounding, known: Known, work: int, from_below: bool = False) -> None:
        errand: Future[Outcome] = Future()

        def run() -> None:
            try:
                errand.set_result(self._turn(bounding, known, work, from_below))
            except BaseException as error:
                errand.set_exception(error)

        self._context.crew.send(run)
        self._errand = errand

    def _turn(self, bounding: Bounding, known: Known, work: int, from_below: bool) -> Outcome:
        began = self._context.watch.elapsed()
        found, bound = None, known.bound
        is_for_sets = bounding is self._main and self._is_set_bound_due(known)
        if is_for_sets:
            sets = self._set_bound or feasible_set_bound(self._problem, self._context.watch)
            sets.advance(work, known.bound)
            self._set_bound, bound = sets, max(bound, sets.bound)
        bounding.learn_of(known.guide, bound, known.limit)
        if not is_for_sets:
            found = bounding.advance(self._request.conflicts - self.conflicts, work, from_below)
        self._seconds += self._context.watch.elapsed() - began
        return Outcome(found, bounding.bound)
