"""The heuristic's part of a run: searches of a coarse grid, of the whole, and of windows."""

from dataclasses import replace

from _gans_kernels.decode.batches import follow_row
from _gans_kernels.network.network import Network
from gans_core.search.bounds.makespan import Bounds, find_bounds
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
from gans_core.search.genetic.scheme import Report, Search, SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.grid import Grid, grid_of
from gans_core.search.problem.problem import Solution

SLOW_PASSES_FROM = 2000  # activities
FOR_A_GUIDE, GUIDE_SHARE = 1000, 0.05  # schedules, and of the time, where there are maximal lags
LEAST_FOR_A_GRID, BEFORE_THE_GRID = 1000, 20  # schedules
GRID_SHARE, NATURAL_GRID_SHARE = 0.78, 0.88
REFINING, BETWEEN_REFINEMENTS = 5, 100  # schedules


class Heuristic:
    """Spends an effort on one problem. All that it finds and spends goes to the ledger."""

    def __init__(
        self,
        way: DirectedProblem,
        bounds: Bounds,
        context: SearchContext,
        effort: Effort,
        ledger: Ledger,
        seed: int,
        sweep_share: float = 1,
    ) -> None:
        """With a `sweep_share` under 1, sweeps are undisturbed, and leave the rest for others."""
        self._way, self._problem, self._network = way, way.problem, way.network
        self._bounds, self._context, self._seed = bounds, context, seed
        self._effort, self._ledger = effort, ledger
        self._is_over: Report = bool
        self._hints: list[Solution] = []  # until a search has taken them
        self.arrivals: list[Solution] = []  # likewise, from the exact search
        self.sigma_class = 1
        # Help from outside would decide the trial of windows, and be lost in a sweep.
        self.is_undisturbed, self._sweep_share = False, sweep_share

    def search(self, hints: list[Solution], is_over: Report) -> None:
        """`is_over` is asked after each batch, and must keep the ledger and the effort current."""
        self._hints, self._is_over = hints, is_over
        schedules = max(1, self._effort.expected(len(self._problem.durations)))
        if self._problem.has_max_lags:  # it can only give the exact search a guide
            most = GUIDE_SHARE if self._effort.by_clock else 1
            self._search_whole(min(FOR_A_GUIDE / schedules, most))
            return
        may_round = self._context.params.coarse_grid and schedules >= LEAST_FOR_A_GRID
        if may_round and (grid := grid_of(self._problem)):
            self._search_whole(BEFORE_THE_GRID / schedules)  # a real schedule comes first
            if not self._is_over():
                self._search_grid(grid)
        self._search_whole_and_windows()

    def _search_grid(self, grid: Grid) -> None:
        """Its records are decoded in the exact times now and then, and at the end."""
        params, fine = replace(self._context.params, coarse_grid=False), self._ledger
        context = self._context._replace(params=params)
        way = DirectedProblem(grid.problem, Network(grid.problem, context.path), False)
        share = NATURAL_GRID_SHARE if grid.is_natural else GRID_SHARE
        bounds, effort = find_bounds(way.network), self._effort.part(fine.spent, share)
        coarse = Ledger(grid.problem, context.watch, bounds.best, grid.problem.horizon)
        billed = refined_at = records = 0

        def is_over() -> bool:
            nonlocal billed, refined_at, records
            coarse.catch_up()
            effort.update(coarse.spent)
            fine.bill("coarse_grid", schedules=coarse.spent - billed)
            billed = coarse.spent
            if len(coarse.history) > records and billed >= refined_at + BETWEEN_REFINEMENTS:
                refined_at, records = billed, len(coarse.history)
                self._refine(coarse, grid.cell)
            return self._is_over() or effort.spent or coarse.is_optimal

        heuristic = Heuristic(way, bounds, context, effort, coarse, self._next_seed)
        try:
            heuristic.search([fine.best] if fine.best else [], is_over)
        finally:
            fine.bill("coarse_grid", calls=1, schedules=coarse.spent - billed)
            self._refine(coarse, grid.cell)
        self._hints = [coarse.best] if coarse.best else []

    def _refine(self, coarse: Ledger, cell: int) -> None:
        if coarse.best is not None and coarse.is_within_budgets:
            starts, modes = coarse.best.starts * cell, coarse.best.modes
            network = self._way.in_modes(modes, self._context.path).network
            self._ledger.bill("coarse_grid", schedules=follow_row(network, starts, REFINING))
            self._ledger.keep(Solution(starts, modes), "coarse_grid")

    @property
    def _next_seed(self) -> int:
        return (self._seed + self._ledger.spent) % 2**64

    def _search_whole_and_windows(self) -> None:
        ledger, effort = self._ledger, self._effort
        if ledger.spent and self._is_over():
            return
        share = first_whole_share(self._problem, self._bounds, self._context.params, effort)
        if share < 1:
            self._search_whole(share)
            if len(self._problem.durations) > SLOW_PASSES_FROM:  # leave time for the last
                effort.end_sooner(self._context.watch.elapsed() / max(1, ledger.spent))
            self.is_undisturbed = True
            if self._whole_wins_its_trial():
                self.is_undisturbed = False
                self._search_whole(WINNING_WHOLE_SHARE)
            self.is_undisturbed = self._sweep_share < 1
            self._sweep_windows(self._sweep_share, USUAL_SWEEPS)
            self.is_undisturbed = False
        if ledger.best is None or not self._is_over():
            self._search_whole(1)

    def _search_whole(self, share: float, initial: Solution | None = None) -> Search:
        """From the best schedule, unless another is given."""
        ledger, hints, self._hints = self._ledger, self._hints, []
        is_all = share >= 1 and not ledger.spent
        effort = self._effort if is_all else self._effort.part(ledger.spent, share)
        seed, is_first = self._next_seed, not ledger.spent
        search = Search(self._problem, self._network, self._bounds, self._context, effort, seed)
        self.arrivals = search.arrivals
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
        ledger, size = self._ledger, len(self._problem.durations)
        share = trial_share(min(self._effort.expected(size), self._effort.usable) - ledger.spent)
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
        ledger, seed = self._ledger, self._next_seed
        sweeper = Sweeper(self._problem, self._network, self._context, seed, sweeps)
        # Windows go at a pace of their own, which may be many times that of the whole.
        effort, before = self._effort.part(ledger.spent, share), ledger.spent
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
