"""The rolling horizon: a window that moves through one segment of a schedule."""

from random import Random

import numpy as np

from _gans_kernels.decode.batches import justify_row
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.decomposition.segments import Segment
from gans_core.search.decomposition.subproblems import PartialSchedule, Subproblem
from gans_core.search.effort import Effort
from gans_core.search.genetic.scheme import Search, SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.problem import Solution


class RollingHorizon:
    def __init__(
        self,
        segment: Segment,
        late: Solution,
        rank: Integers,
        context: SearchContext,
        width: int,
        windows: int,
        random: Random,
    ) -> None:
        """`late` is the whole right-justified schedule. Activities enter in the order of `rank`."""
        own = Solution(late.starts[segment.members] - segment.since, late.modes[segment.members])
        entry_order = np.argsort(rank[segment.members])
        self.schedule = PartialSchedule(
            segment.problem, own, segment.until - segment.since, entry_order
        )
        self._context, self._random, self._size = context, random, len(entry_order)
        self._step = max(1, (self._size - width) / (windows - 1))
        self._windows_left, self._is_stopped = windows, False
        self.placements = 0  # made, and not yet collected

    def advance(self, windows: int, placements_each: int) -> None:
        for count in range(1, windows + 1):
            if not self._is_stopped:
                self._solve_window(count * placements_each)

    def _solve_window(self, placements: int) -> None:
        """Searches the next window until `placements` are made, and freezes its first part."""
        self._windows_left -= 1
        self.schedule.take(self._size - round(self._step * self._windows_left))
        window = self.schedule.subproblem(truncates_profile=True)
        search, network = self._search(window, placements)
        if search.engine.history and search.engine.makespan > window.valid_until:
            window = self.schedule.subproblem(truncates_profile=False)
            search, network = self._search(window, placements)
        self._is_stopped = self._context.timer.has_expired()
        if not search.engine.history:
            self._is_stopped = True
            return
        starts, modes = search.incumbent()
        plain = DirectedProblem(window.problem, network, False).in_modes(modes, self._context.path)
        self.placements += len(starts) * justify_row(plain.network, starts, False, 2)
        count = round(self._step) if self._windows_left else len(starts)
        self.schedule.switch_modes(window, modes)
        self.schedule.close(starts, search.engine.makespan, plain.ordered(starts), count)

    def _search(self, window: Subproblem, placements: int) -> tuple[Search, Network]:
        problem, size, context = window.problem, len(window.hint.starts), self._context
        network, seed = Network(problem, context.path), int(self._random.random() * 2**53)
        effort = Effort(context.timer, max(1, (placements - self.placements) // size - 2), None)
        search = Search(problem, network, find_bounds(network), context, effort, seed)
        try:
            search.run(bool, hints=[window.hint])
        finally:
            self.placements += size * search.engine.spent
        return search, network
