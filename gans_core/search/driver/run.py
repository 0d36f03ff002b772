"""One run: searches of the whole problem and sweeps of windows, and the best that they found."""

from collections.abc import Sequence

from _gans_kernels.decode.batches import shift_row
from _gans_kernels.evolve.engine import OPERATORS
from _gans_kernels.network.network import Network
from gans_core.search.bounds.makespan import Bounds
from gans_core.search.decomposition.allocation import first_whole_share, second_whole_share
from gans_core.search.decomposition.sweeps import Sweeper
from gans_core.search.effort import Effort
from gans_core.search.genetic.scheme import Report, Search, SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.request import Request
from gans_core.search.result import Improvement, OperatorStats

SHIFTS_WITH_OVERTAKING = 6  # passes kept back to left-justify the result; otherwise one does it
SLOW_PASSES_FROM = 2000  # activities
OVERSPENT = 2**60  # as in common.pxd


class Run:
    """All times are the problem's."""

    def __init__(
        self,
        problem: Problem,
        network: Network,
        bounds: Bounds,
        context: SearchContext,
        request: Request,
    ) -> None:
        self._problem, self._network, self._context = problem, network, context
        self._report: Report = bool
        self._seed, self.is_stopped = request.seed, False
        self._reserve = min(SHIFTS_WITH_OVERTAKING if problem.overtakes() else 1, request.schedules)
        self._search: Search | None = None  # the one under way, whose figures are not yet below
        self._counted = 0  # of its history
        self._spent, self._operators = 0, dict.fromkeys(OPERATORS, OperatorStats(0, 0, 0, 0))
        self.effort = Effort(context.watch, request.schedules, request.time_limit, 0, self._reserve)
        self.bounds = bounds
        self.best: Solution | None = None
        self._standing = 2 * OVERSPENT, 0  # the infeasibility and the makespan of the best
        self._hints: Sequence[Solution] = ()  # until a search has taken them
        self.history: list[Improvement] = []  # of those without an infeasibility
        self.sigma_class = 1

    @property
    def spent(self) -> int:
        return self._spent + (self._search.engine.spent if self._search else 0)

    @property
    def operators(self) -> dict[str, OperatorStats]:
        more = self._search.operator_stats() if self._search else {}
        return {name: own.plus(more.get(name)) for name, own in self._operators.items()}

    def search(self, initial: Solution | None, hints: Sequence[Solution], report: Report) -> None:
        """`report` is called often, and returns True to stop."""
        self._report, self._hints = report, hints
        if initial is not None:
            self._keep(initial, "sampling")
            if self.effort.schedules <= self._reserve:
                return
        share = first_whole_share(self._problem, self.bounds, self._context.params, self.effort)
        if share < 1:
            self._search_whole(share)
            self._prepare_windows()
            self._sweep_windows()
        if not self._is_over() or self.best is None:
            self._search_whole(1)

    def left_justify(self) -> None:
        """A search may end on a schedule that is justified to the right."""
        if self.best is not None and self._standing[0] < OVERSPENT:
            starts, modes = self.best.starts.copy(), self.best.modes
            way = DirectedProblem(self._problem, self._network, False).in_modes(
                modes, self._context.path
            )
            passes = min(self._reserve, self.effort.schedules - self.spent)
            self._bill("fbi", calls=1, schedules=shift_row(way.network, starts, False, passes))
            self._keep(Solution(starts, modes), "fbi")

    def _search_whole(self, share: float) -> None:
        effort = self.effort.part(self._spent, share) if self._spent or share < 1 else self.effort
        seed = (self._seed + self._spent) % 2**64
        search = Search(self._problem, self._network, self.bounds, self._context, effort, seed)
        self._search, self._counted, hints, self._hints = search, 0, self._hints, ()
        try:
            search.run(self._follow_search, self.best, hints)
        finally:
            self._take_records(search)
            self._spent, self._operators, self._search = self.spent, self.operators, None

    def _follow_search(self) -> bool:
        assert self._search is not None
        if len(self._search.engine.history) > self._counted:
            self._take_records(self._search)
        return self._is_over()

    def _take_records(self, search: Search) -> None:
        engine = search.engine
        for spent, seconds, infeasibility, makespan, origin in engine.history[self._counted :]:
            if not infeasibility and (not self.history or makespan < self.history[-1].makespan):
                self.history.append(Improvement(self._spent + spent, seconds, makespan))
                self._bill(OPERATORS[origin], records=1)
        self._counted = len(engine.history)
        # Among the late, the engine also weighs the sum of the lateness.
        standing = engine.infeasibility, 0 if engine.infeasibility else engine.makespan
        if engine.history and standing <= self._standing:
            self.best, self._standing = search.record(), (engine.infeasibility, engine.makespan)
        if not self._spent:
            self.sigma_class = search.sigma_class

    def _prepare_windows(self) -> None:
        problem, size = self._problem, len(self._problem.durations)
        if size > SLOW_PASSES_FROM:  # leave time for the last
            self.effort.end_sooner(self._context.watch.elapsed() / max(1, self._spent))
        if self.history and not self._is_over():
            left = min(self.effort.expected(size), self.effort.usable) - self._spent
            if share := second_whole_share(problem, self.bounds, self.history[-1].makespan, left):
                self._search_whole(share)

    def _sweep_windows(self) -> None:
        sweeper = Sweeper(self._problem, self._network, self._context, self._seed)
        # Windows go at a pace of their own, which may be many times that of the whole.
        effort, before = self.effort.part(self._spent), self._spent
        left = min(effort.usable, effort.expected(len(self._problem.durations)))
        while self.best is not None and self._standing[0] < OVERSPENT and not self._is_over():
            sweep = sweeper.next_sweep(self.best, left)
            if sweep is None:
                return
            try:
                while sweep.windows_left and not self._is_over():
                    sweep.advance(left)
                    self._bill("windows", calls=1, schedules=sweep.collect_passes())
                    effort.update(max(1, self._spent - before))
                    left = effort.left(self._spent - before)
            finally:
                solution = sweep.finish()
                self._bill("windows", schedules=sweep.collect_passes())
                self._keep(solution, "windows")
            left = effort.left(self._spent - before)

    def _bill(self, name: str, calls: int = 0, schedules: int = 0, records: int = 0) -> None:
        self._spent += schedules
        # A sweep wins just when it sets a record, as it starts from the best.
        stats = OperatorStats(calls, schedules, records * (name == "windows"), records)
        self._operators[name] = stats.plus(self._operators.get(name))

    def _keep(self, solution: Solution, maker: str) -> None:
        """Takes a schedule within the budgets, unless it is worse than the best."""
        lateness, makespan = self._problem.in_modes(solution.modes).standing_of(solution.starts)
        if (lateness, makespan) <= self._standing:
            self.best, self._standing = solution, (lateness, makespan)
        if not lateness and (not self.history or makespan < self.history[-1].makespan):
            self.history.append(Improvement(self.spent, self._context.watch.elapsed(), makespan))
            self._bill(maker, records=1)

    def _is_over(self) -> bool:
        self.effort.update(self.spent)
        self.is_stopped = self.is_stopped or self._report()
        is_optimal = bool(self.history) and self.history[-1].makespan <= self.bounds.best
        return self.is_stopped or self.effort.spent or is_optimal
