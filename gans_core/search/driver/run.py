"""One run: the heuristic, interleaved with the exact search."""

from dataclasses import replace

from gans_core.search.bounds.makespan import Bounds
from gans_core.search.driver.heuristic import Heuristic
from gans_core.search.driver.progress import SearchProgress
from gans_core.search.effort import UNLIMITED, Effort
from gans_core.search.exact.interleaver import Interleaver, Outcome
from gans_core.search.exact.model import can_model
from gans_core.search.genetic.scheme import Report, SearchContext
from gans_core.search.justification import shifted
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.encoding import Encoding
from gans_core.search.problem.objective import MAKESPAN
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request

SHIFTS_WITH_CYCLES = 6  # passes kept back to left-justify the result; otherwise one does it
SWEEPS_BEFORE_EXACT = 0.4  # of the time, on large projects whose capacities vary
HEURISTIC_FIRST = 0.3  # of the time, where the exact search follows it
FOR_A_NEAREST_MISS = 5000  # schedules, where it is proved that none meets the deadlines


class Run:
    """It works in the problem's time."""

    def __init__(
        self, encoding: Encoding, bounds: Bounds, context: SearchContext, request: Request
    ) -> None:
        problem, network = encoding.searched
        self._problem, self._context = problem, context
        self._directed_problem = DirectedProblem(problem, network, False)
        self._report: Report = bool
        self.is_stopped = False
        has_cycles = problem.has_max_lags or problem.overtakes()
        self._reserve = min(SHIFTS_WITH_CYCLES if has_cycles else 1, request.schedules)
        self.effort = Effort(context.timer, request.schedules, request.time_limit, 0, self._reserve)
        horizon = problem.horizon if encoding.real_horizon is None else encoding.real_horizon
        self.progress = SearchProgress(problem, context.timer, bounds, horizon)
        self._exact, self._request, self._earlier_conflicts = None, request, 0
        if request.conflicts and can_model(problem):
            self._exact = Interleaver(problem, context, self.effort, request)
        shares_time = self._exact and self.effort.by_clock and context.thread_pool.threads == 1
        sweep_share = SWEEPS_BEFORE_EXACT if shares_time and problem.availability.varies() else 1
        self._own_effort = self.effort  # the heuristic's part of it
        if self._exact and self._exact.follows_heuristic and self.effort.by_clock:
            self._own_effort = self.effort.part(0, HEURISTIC_FIRST)
        self.heuristic = Heuristic(
            self._directed_problem,
            bounds,
            context,
            self._own_effort,
            self.progress,
            request.seed,
            sweep_share,
        )

    @property
    def conflicts(self) -> int:
        return self._earlier_conflicts + (self._exact.conflicts if self._exact else 0)

    def search(self, initial: Solution | None, hints: list[Solution], report: Report) -> None:
        """`report` is called often, and returns True to stop."""
        self._report = report
        if initial is not None:
            self.progress.offer(initial, "sampling")
        if initial is None or self.effort.schedules > self._reserve:
            self.heuristic.search(hints, self._is_over)
        self._search_exactly()

    def left_justify(self) -> None:
        """Left-justifies the incumbent, as a search may end on a right-justified one."""
        progress = self.progress
        if progress.best is None or not progress.is_within_budgets:
            return
        starts, modes = progress.best
        problem, network, _ = self._directed_problem.in_modes(modes, self._context.path)
        most = min(self._reserve, self.effort.schedules - progress.spent)
        starts, passes = shifted(problem, network, starts, False, most)
        progress.count("fbi", calls=1, schedules=passes)
        progress.offer(Solution(starts, modes), "fbi")

    def _search_exactly(self) -> None:
        """Runs the exact search alone, once the heuristic has ended."""
        self._take(self._exact.collect() if self._exact else None)
        while (exact := self._exact_search()) and not self._is_settled():
            if not exact.goes_on(self.progress.known(), self._placements):
                return
            for outcome in exact.alone(self.progress.known()):
                self._take(outcome)
            self.effort.update(self.progress.spent)
            self.is_stopped = self._report()

    def _exact_search(self) -> Interleaver | None:
        """Once the least tardiness is proved, a new one seeks the earliest end that keeps it."""
        progress, due = self.progress, self._problem.due_dates
        if due and self._exact and progress.has_least_objective and not progress.is_at_second_stage:
            self._take(self._exact.collect())
            self._earlier_conflicts, left = self.conflicts, self._request.conflicts
            left -= self._earlier_conflicts * (left != UNLIMITED)
            limited = due._replace(most_tardiness=progress.history[-1].objective)
            problem = replace(self._problem, objective=MAKESPAN, due_dates=limited)
            request = replace(self._request, conflicts=left)
            self._exact = Interleaver(problem, self._context, self.effort, request)
            progress.is_at_second_stage = True
        return self._exact

    def _take(self, outcome: Outcome | None) -> None:
        if outcome is not None:
            self.progress.count("exact", calls=1)
            self.progress.raise_bound(outcome.bound)
            if outcome.found and self.progress.offer(outcome.found, "exact"):
                self.heuristic.migrants[:] = [outcome.found]

    @property
    def _placements(self) -> int:
        return self.progress.spent * len(self._problem.durations)

    def _is_settled(self) -> bool:
        return self.is_stopped or self.progress.is_optimal or self.progress.is_impossible

    def _is_over(self) -> bool:
        """The heuristic calls this after each batch. The exact search runs its slices here."""
        progress = self.progress
        progress.catch_up()
        waits = self.heuristic.excludes_exact_search or self._problem.has_max_lags
        if self._exact and not (waits or self._is_settled()) and (exact := self._exact_search()):
            self._take(exact.between_batches(progress.known(), self._placements))
        self.effort.update(progress.spent)
        if self._own_effort is not self.effort:
            self._own_effort.update(progress.spent)
        self.is_stopped = self.is_stopped or self._report()
        has_its_miss = progress.is_impossible and progress.spent >= FOR_A_NEAREST_MISS
        return self.is_stopped or self._own_effort.spent or progress.is_optimal or has_its_miss
