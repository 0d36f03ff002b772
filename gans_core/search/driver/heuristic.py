"""The heuristic's part of a run: searches of a coarse grid, of the whole, and of windows."""

from dataclasses import replace
from math import inf

from _gans_kernels.decode.batches import decode_hint_row
from _gans_kernels.network.network import Network
from gans_core.search.bounds.makespan import Bounds, find_bounds
from gans_core.search.decomposition.allocation import (
    WHOLE_TOLERANCE,
    WINNING_WHOLE_SHARE,
    first_whole_share,
    is_clear_win,
    trial_share,
)
from gans_core.search.decomposition.sweeps import USUAL_SWEEPS, Sweeper
from gans_core.search.driver.progress import SearchProgress
from gans_core.search.effort import Effort
from gans_core.search.genetic.scheme import Report, Search, SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.grid import Grid, grid_of
from gans_core.search.problem.objective import Cost, better
from gans_core.search.problem.problem import Solution

SLOW_PASSES_FROM = 2000  # activities
FOR_A_GUIDE, GUIDE_SHARE = 1000, 0.05  # with maximal lags: schedules, and a share of the time
LEAST_FOR_A_GRID, BEFORE_THE_GRID = 1000, 20  # schedules
GRID_SHARE, NATURAL_GRID_SHARE = 0.78, 0.88
REFINING, BETWEEN_REFINEMENTS = 5, 100  # schedules


class Heuristic:
    """Spends an effort on one problem, and reports what it finds and spends to `progress`."""

    def __init__(
        self,
        directed_problem: DirectedProblem,
        bounds: Bounds,
        context: SearchContext,
        effort: Effort,
        progress: SearchProgress,
        seed: int,
        sweep_share: float = 1,
    ) -> None:
        """With a `sweep_share` under 1, the sweeps run alone, and leave the rest for others."""
        self._directed_problem = directed_problem
        self._problem, self._network, _ = directed_problem
        self._bounds, self._context, self._seed = bounds, context, seed
        self._effort, self._progress = effort, progress
        self._is_over: Report = bool
        self._hints: list[Solution] = []  # kept until a search has taken them
        self.migrants: list[Solution] = []  # likewise; they come from the exact search
        self.sigma_class = 1
        # The exact search's schedules would bias the trial of windows, and be lost in a sweep.
        self.excludes_exact_search, self._sweep_share = False, sweep_share

    def search(self, hints: list[Solution], is_over: Report) -> None:
        """`is_over` is called after each batch, and must update the progress and the effort."""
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
        """Searches the coarse grid. Its incumbents are decoded in the exact times now and then."""
        params, fine = replace(self._context.params, coarse_grid=False), self._progress
        context = self._context._replace(params=params)
        directed_problem = DirectedProblem(grid.problem, Network(grid.problem, context.path), False)
        share = NATURAL_GRID_SHARE if grid.is_natural else GRID_SHARE
        bounds, effort = find_bounds(directed_problem.network), self._effort.part(fine.spent, share)
        coarse = SearchProgress(grid.problem, context.timer, bounds, grid.problem.horizon)
        counted = refined_at = records = 0

        def is_over() -> bool:
            nonlocal counted, refined_at, records
            coarse.catch_up()
            effort.update(coarse.spent)
            fine.count("coarse_grid", schedules=coarse.spent - counted)
            counted = coarse.spent
            if len(coarse.history) > records and counted >= refined_at + BETWEEN_REFINEMENTS:
                refined_at, records = counted, len(coarse.history)
                self._refine(coarse, grid.cell)
            return self._is_over() or effort.spent or coarse.is_optimal

        heuristic = Heuristic(directed_problem, bounds, context, effort, coarse, self._next_seed)
        try:
            heuristic.search([fine.best] if fine.best else [], is_over)
        finally:
            fine.count("coarse_grid", calls=1, schedules=coarse.spent - counted)
            self._refine(coarse, grid.cell)
        self._hints = [coarse.best] if coarse.best else []

    def _refine(self, coarse: SearchProgress, cell: int) -> None:
        if coarse.best is not None and coarse.is_within_budgets:
            starts, modes = coarse.best.starts * cell, coarse.best.modes
            network = self._directed_problem.in_modes(modes, self._context.path).network
            self._progress.count(
                "coarse_grid", schedules=decode_hint_row(network, starts, REFINING)
            )
            self._progress.offer(Solution(starts, modes), "coarse_grid")

    @property
    def _next_seed(self) -> int:
        return (self._seed + self._progress.spent) % 2**64

    def _search_whole_and_windows(self) -> None:
        progress, effort = self._progress, self._effort
        if progress.spent and self._is_over():
            return
        share = first_whole_share(self._problem, self._bounds, self._context.params, effort)
        if share < 1:
            self._search_whole(share)
            # Leave time for the final justification.
            if len(self._problem.durations) > SLOW_PASSES_FROM:
                effort.end_sooner(self._context.timer.elapsed() / max(1, progress.spent))
            self.excludes_exact_search = True
            if self._whole_wins_its_trial():
                self.excludes_exact_search = False
                self._search_whole(WINNING_WHOLE_SHARE)
            self.excludes_exact_search = self._sweep_share < 1
            self._sweep_windows(self._sweep_share, USUAL_SWEEPS)
            self.excludes_exact_search = False
        if progress.best is None or not self._is_over():
            self._search_whole(1)

    def _search_whole(self, share: float, initial: Solution | None = None) -> Search:
        """Runs the genetic algorithm on the whole problem, from the incumbent or from `initial`."""
        progress, hints, self._hints = self._progress, self._hints, []
        is_all = share >= 1 and not progress.spent
        effort = self._effort if is_all else self._effort.part(progress.spent, share)
        seed, is_first = self._next_seed, not progress.spent
        search = Search(self._problem, self._network, self._bounds, self._context, effort, seed)
        self.migrants = search.migrants
        try:
            with progress.tracking(search):
                search.run(self._is_over, initial or progress.best, hints)
        finally:
            self.sigma_class = search.sigma_class if is_first else self.sigma_class
        return search

    def _whole_wins_its_trial(self) -> bool:
        """Windows win on long chains. The whole problem wins where activities pack best with
        distant ones, or where a few long paths decide. No measure of the network tells those apart.
        """
        progress, size = self._progress, len(self._problem.durations)
        share = trial_share(min(self._effort.expected(size), self._effort.usable) - progress.spent)
        if not (share and progress.history) or self._is_over():
            return False
        first, before = progress.best, progress.history[-1].objective
        self._sweep_windows(share, 1)
        by_windows = progress.history[-1].objective
        if is_clear_win(before, by_windows, progress.bound) or self._is_over():
            return False
        whole = self._search_whole(share, first).engine
        to_match = Cost(0, int(by_windows * (1 + WHOLE_TOLERANCE)), inf)
        return not (better(to_match, whole.cost) or self._is_over())

    def _sweep_windows(self, share: float, sweeps: int) -> None:
        progress, seed = self._progress, self._next_seed
        sweeper = Sweeper(self._problem, self._network, self._context, seed, sweeps)
        # Windows may make schedules many times faster than the whole, so they get their own effort.
        effort, before = self._effort.part(progress.spent, share), progress.spent
        left = min(effort.usable, effort.expected(len(self._problem.durations)))
        while progress.best is not None and progress.is_within_budgets and not self._is_over():
            sweep = sweeper.next_sweep(progress.best, left)
            if sweep is None:
                return
            try:
                while sweep.windows_left and not self._is_over():
                    sweep.advance(left)
                    progress.count("windows", calls=1, schedules=sweep.collect_passes())
                    effort.update(max(1, progress.spent - before))
                    left = effort.left(progress.spent - before)
            finally:
                solution = sweep.finish()
                progress.count("windows", schedules=sweep.collect_passes())
                progress.offer(solution, "windows")
            left = effort.left(progress.spent - before)
