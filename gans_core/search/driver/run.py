"""One run: searches of the whole problem and sweeps of windows, in turns with the exact search."""

from _gans_kernels.decode.batches import shift_row
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.decomposition.allocation import (
    BENEFIT_OF_THE_DOUBT,
    WINNING_WHOLE_SHARE,
    first_whole_share,
    is_clear_win,
    trial_share,
)
from gans_core.search.decomposition.sweeps import USUAL_SWEEPS, Sweeper
from gans_core.search.driver.ledger import Ledger
from gans_core.search.effort import Effort
from gans_core.search.exact.model import can_model
from gans_core.search.exact.turns import Outcome, Turns
from gans_core.search.genetic.scheme import Report, Search, SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.encoding import Encoding
from gans_core.search.problem.problem import Solution
from gans_core.search.request import Request

SHIFTS_WITH_OVERTAKING = 6  # passes kept back to left-justify the result; otherwise one does it
SLOW_PASSES_FROM = 2000  # activities
FOR_A_NEAREST_MISS = 5000  # schedules, where it is certain that none is in time
FOR_A_GUIDE, GUIDE_SHARE = 1000, 0.05  # schedules, and of the time, where there are maximal lags


class Run:
    """All times are the problem's."""

    def __init__(
        self, encoding: Encoding, bounds: Bounds, context: SearchContext, request: Request
    ) -> None:
        problem, self._network = encoding.searched
        self._problem, self._bounds, self._context = problem, bounds, context
        self._report: Report = bool
        self._seed, self.is_stopped = request.seed, False
        self._reserve = min(SHIFTS_WITH_OVERTAKING if problem.overtakes() else 1, request.schedules)
        self.effort = Effort(context.watch, request.schedules, request.time_limit, 0, self._reserve)
        horizon = problem.horizon if encoding.pretend_from is None else encoding.pretend_from
        self.ledger = Ledger(problem, context.watch, bounds.best, horizon)
        self._turns = None
        if request.conflicts and can_model(problem):
            self._turns = Turns(problem, context, self.effort, request)
        self._hints: list[Solution] = []  # until a search has taken them
        self._handed_back: list[Solution] = []  # likewise, from the exact search
        self.sigma_class = 1

    @property
    def conflicts(self) -> int:
        return self._turns.conflicts if self._turns else 0

    def search(self, initial: Solution | None, hints: list[Solution], report: Report) -> None:
        """`report` is called often, and returns True to stop."""
        self._report, self._hints = report, hints
        if initial is not None:
            self.ledger.keep(initial, "sampling")
        if initial is None or self.effort.schedules > self._reserve:
            self._search_heuristically()
        if self._turns:
            self._search_exactly(self._turns)

    def left_justify(self) -> None:
        """A search may end on a schedule that is justified to the right."""
        ledger = self.ledger
        if ledger.best is not None and ledger.is_within_budgets:
            starts, modes = ledger.best.starts.copy(), ledger.best.modes
            forward = DirectedProblem(self._problem, self._network, False)
            network = forward.in_modes(modes, self._context.path).network
            passes = min(self._reserve, self.effort.schedules - ledger.spent)
            ledger.bill("fbi", calls=1, schedules=shift_row(network, starts, False, passes))
            ledger.keep(Solution(starts, modes), "fbi")

    def _search_heuristically(self) -> None:
        if self._problem.has_max_lags:  # it can only give the exact search a guide
            schedules = self.effort.expected(len(self._problem.durations))
            share = min(FOR_A_GUIDE / max(1, schedules), GUIDE_SHARE if self.effort.by_clock else 1)
            self._search_whole(share)
            return
        share = first_whole_share(self._problem, self._bounds, self._context.params, self.effort)
        if share < 1:
            self._search_whole(share)
            if len(self._problem.durations) > SLOW_PASSES_FROM:  # leave time for the last
                self.effort.end_sooner(self._context.watch.elapsed() / max(1, self.ledger.spent))
            if self._whole_wins_its_trial():
                self._search_whole(WINNING_WHOLE_SHARE)
            self._sweep_windows(1, USUAL_SWEEPS)
        if self.ledger.best is None or not self._is_over():
            self._search_whole(1)

    def _search_whole(self, share: float, initial: Solution | None = None) -> Search:
        """From the best schedule, unless another is given."""
        ledger, hints, self._hints = self.ledger, self._hints, []
        effort = self.effort.part(ledger.spent, share) if ledger.spent or share < 1 else self.effort
        seed, is_first = (self._seed + ledger.spent) % 2**64, not ledger.spent
        search = Search(self._problem, self._network, self._bounds, self._context, effort, seed)
        self._handed_back = search.arrivals
        try:
            with ledger.following(search):
                search.run(self._is_over, initial or ledger.best, hints)
        finally:
            self.sigma_class = search.sigma_class if is_first else self.sigma_class
        return search

    def _whole_wins_its_trial(self) -> bool:
        """Windows win on long chains. The whole wins where activities pack best with partners from
        afar, or where all turns on a few long paths. No measure of a shape tells those apart.
        """
        ledger, size = self.ledger, len(self._problem.durations)
        share = trial_share(min(self.effort.expected(size), self.effort.usable) - ledger.spent)
        if not (share and ledger.history) or self._is_over():
            return False
        first, before = ledger.best, ledger.history[-1].makespan
        self._sweep_windows(share, 1)
        by_windows = ledger.history[-1].makespan
        if is_clear_win(before, by_windows, ledger.bound) or self._is_over():
            return False
        whole = self._search_whole(share, first).engine
        is_level = whole.makespan <= by_windows * (1 + BENEFIT_OF_THE_DOUBT)
        return is_level and not (whole.infeasibility or self._is_over())

    def _sweep_windows(self, share: float, sweeps: int) -> None:
        ledger, seed = self.ledger, (self._seed + self.ledger.spent) % 2**64
        sweeper = Sweeper(self._problem, self._network, self._context, seed, sweeps)
        # Windows go at a pace of their own, which may be many times that of the whole.
        effort, before = self.effort.part(ledger.spent, share), ledger.spent
        left = min(effort.usable, effort.expected(len(self._problem.durations)))
        while ledger.best is not None and ledger.is_within_budgets and not self._is_over():
            sweep = sweeper.next_sweep(ledger.best, left)
            if sweep is None:
                return
            try:
                while sweep.windows_left and not self._is_over():
                    sweep.advance(left)
                    ledger.bill("windows", calls=1, schedules=sweep.collect_passes())
                    effort.update(max(1, ledger.spent - before))
                    left = effort.left(ledger.spent - before)
            finally:
                solution = sweep.finish()
                ledger.bill("windows", schedules=sweep.collect_passes())
                ledger.keep(solution, "windows")
            left = effort.left(ledger.spent - before)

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
                self._handed_back[:] = [outcome.found]

    @property
    def _placings(self) -> int:
        return self.ledger.spent * len(self._problem.durations)

    def _is_settled(self) -> bool:
        return self.is_stopped or self.ledger.is_optimal or self.ledger.is_impossible

    def _is_over(self) -> bool:
        """For the heuristic, which asks after each batch. The exact search takes its turns here."""
        ledger = self.ledger
        ledger.catch_up()
        if self._turns and not (self._is_settled() or self._problem.has_max_lags):
            self._take(self._turns.between_batches(ledger.known(), self._placings))
        self.effort.update(ledger.spent)
        self.is_stopped = self.is_stopped or self._report()
        has_its_miss = ledger.is_impossible and ledger.spent >= FOR_A_NEAREST_MISS
        return self.is_stopped or self.effort.spent or ledger.is_optimal or has_its_miss
