"""One run: the heuristic, in turns with the exact search."""

from gans_core.search.bounds.makespan import Bounds
from gans_core.search.driver.heuristic import Heuristic
from gans_core.search.driver.ledger import Ledger
from gans_core.search.effort import Effort
from gans_core.search.exact.model import can_model
from gans_core.search.exact.turns import Outcome, Turns
from gans_core.search.genetic.scheme import Report, SearchContext
from gans_core.search.justification import shifted
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.encoding import Encoding
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request

SHIFTS_WITH_CYCLES = 6  # passes kept back to left-justify the result; otherwise one does it
SWEEPS_BEFORE_EXACT = 0.4  # of the time; with calendars, the exact search gains most after them
HEURISTIC_FIRST = 0.3  # of the time, where the exact search follows it
FOR_A_NEAREST_MISS = 5000  # schedules, where it is certain that none is in time


class Run:
    """All times are the problem's."""

    def __init__(
        self, encoding: Encoding, bounds: Bounds, context: SearchContext, request: Request
    ) -> None:
        problem, network = encoding.searched
        self._problem, self._context = problem, context
        self._way = DirectedProblem(problem, network, False)
        self._report: Report = bool
        self.is_stopped = False
        has_cycles = problem.has_max_lags or problem.overtakes()
        self._reserve = min(SHIFTS_WITH_CYCLES if has_cycles else 1, request.schedules)
        self.effort = Effort(context.watch, request.schedules, request.time_limit, 0, self._reserve)
        horizon = problem.horizon if encoding.pretend_from is None else encoding.pretend_from
        self.ledger = Ledger(problem, context.watch, bounds.best, horizon)
        self._turns = None
        if request.conflicts and can_model(problem):
            self._turns = Turns(problem, context, self.effort, request)
        shares_time = self._turns and self.effort.by_clock and context.crew.hands == 1
        sweep_share = SWEEPS_BEFORE_EXACT if shares_time and problem.calendar.varies() else 1
        self._own_effort = self.effort  # the heuristic's
        if self._turns and self._turns.follows_heuristic and self.effort.by_clock:
            self._own_effort = self.effort.part(0, HEURISTIC_FIRST)
        self.heuristic = Heuristic(
            self._way, bounds, context, self._own_effort, self.ledger, request.seed, sweep_share
        )

    @property
    def conflicts(self) -> int:
        return self._turns.conflicts if self._turns else 0

    def search(self, initial: Solution | None, hints: list[Solution], report: Report) -> None:
        """`report` is called often, and returns True to stop."""
        self._report = report
        if initial is not None:
            self.ledger.keep(initial, "sampling")
        if initial is None or self.effort.schedules > self._reserve:
            self.heuristic.search(hints, self._is_over)
        if self._turns:
            self._search_exactly(self._turns)

    def left_justify(self) -> None:
        """A search may end on a schedule that is justified to the right."""
        ledger = self.ledger
        if ledger.best is None or not ledger.is_within_budgets:
            return
        starts, modes = ledger.best
        problem, network, _ = self._way.in_modes(modes, self._context.path)
        most = min(self._reserve, self.effort.schedules - ledger.spent)
        starts, passes = shifted(problem, network, starts, False, most)
        ledger.bill("fbi", calls=1, schedules=passes)
        ledger.keep(Solution(starts, modes), "fbi")

    def _search_exactly(self, turns: Turns) -> None:
        """By itself, once the heuristic has ended."""
        self._take(turns.collect())
        while not self._is_settled() and turns.goes_on(self.ledger.known(), self._placings):
            for outcome in turns.alone(self.ledger.known()):
                self._take(outcome)
            self.effort.update(self.ledger.spent)
            self.is_stopped = self._report()

    def _take(self, outcome: Outcome | None) -> None:
        if outcome is not None:
            self.ledger.bill("exact", calls=1)
            self.ledger.bound = max(self.ledger.bound, outcome.bound)
            if outcome.found and self.ledger.keep(outcome.found, "exact"):
                self.heuristic.arrivals[:] = [outcome.found]

    @property
    def _placings(self) -> int:
        return self.ledger.spent * len(self._problem.durations)

    def _is_settled(self) -> bool:
        return self.is_stopped or self.ledger.is_optimal or self.ledger.is_impossible

    def _is_over(self) -> bool:
        """For the heuristic, which asks after each batch. The exact search takes its turns here."""
        ledger = self.ledger
        ledger.catch_up()
        waits = self.heuristic.is_undisturbed or self._problem.has_max_lags
        if self._turns and not (waits or self._is_settled()):
            self._take(self._turns.between_batches(ledger.known(), self._placings))
        self.effort.update(ledger.spent)
        if self._own_effort is not self.effort:
            self._own_effort.update(ledger.spent)
        self.is_stopped = self.is_stopped or self._report()
        has_its_miss = ledger.is_impossible and ledger.spent >= FOR_A_NEAREST_MISS
        return self.is_stopped or self._own_effort.spent or ledger.is_optimal or has_its_miss
