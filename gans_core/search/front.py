"""The moving window of one strip."""

from random import Random

import numpy as np

from _gans_kernels.decode.batches import order_row, shift_row
from _gans_kernels.network.plan import Network
from gans_core.model.values import Integers
from gans_core.search.bounds import find_bounds
from gans_core.search.budget import Budget
from gans_core.search.framing import Frame, Window
from gans_core.search.problem import Solution
from gans_core.search.scheme import Means, Search
from gans_core.search.strips import Strip
from gans_core.search.way import Way


class Front:
    def __init__(
        self,
        strip: Strip,
        late: Solution,
        rank: Integers,
        means: Means,
        width: int,
        windows: int,
        random: Random,
    ) -> None:
        """`late` is the whole problem's schedule, and `rank` its order of intake."""
        own = Solution(late.starts[strip.members] - strip.since, late.modes[strip.members])
        intake = np.argsort(rank[strip.members])
        self.frame = Frame(strip.problem, own, strip.until - strip.since, intake)
        self._means, self._random, self._size = means, random, len(intake)
        self._step = max(1, (self._size - width) / (windows - 1))
        self._windows_left, self._is_halted = windows, False
        self.placings = 0  # made, and not yet collected

    def advance(self, windows: int, placings_each: int) -> None:
        for count in range(1, windows + 1):
            if not self._is_halted:
                self._solve_window(count * placings_each)

    def _solve_window(self, placings: int) -> None:
        """Searches the next one until `placings` are made, and settles its first part."""
        self._windows_left -= 1
        self.frame.take(self._size - round(self._step * self._windows_left))
        window = self.frame.window(is_short_sighted=True)
        search, network = self._search(window, placings)
        if search.engine.history and search.engine.makespan > window.sight:
            window = self.frame.window(is_short_sighted=False)
            search, network = self._search(window, placings)
        self._is_halted = self._means.watch.has_rung()
        if not search.engine.history:
            self._is_halted = True
            return
        starts, modes = search.record()
        network = Way(window.problem, network, False).in_modes(modes, self._means.path).network
        self.placings += len(starts) * shift_row(network, starts, False, 2)
        count = round(self._step) if self._windows_left else len(starts)
        self.frame.switch_modes(window, modes)
        self.frame.close(starts, search.engine.makespan, ordered(network, starts), count)

    def _search(self, window: Window, placings: int) -> tuple[Search, Network]:
        problem, size, means = window.problem, len(window.hint.starts), self._means
        network, seed = Network(problem, means.path), int(self._random.random() * 2**53)
        budget = Budget(means.watch, max(1, (placings - self.placings) // size - 2), None)
        search = Search(problem, network, find_bounds(network), means, budget, seed)
        try:
            search.run(means.watch.has_rung, hints=[window.hint])
        finally:
            self.placings += size * search.engine.spent
        return search, network


def ordered(network: Network, times: Integers) -> Integers:
    """The activities by these times, as far as their arcs allow."""
    order = np.empty_like(times)
    order_row(network, times, order)
    return order
