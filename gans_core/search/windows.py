"""Large projects, a window at a time.

A crossover changes a whole schedule, so on a large project its gains in one place are cancelled by
losses in another. A sweep instead pushes the schedule to its far end, and takes the activities back
from there a window at a time. It searches each window, settles the first half, and goes on. So all
the slack that it wins stays in the window, and comes out at the end.
"""

from functools import cached_property
from math import ceil
from random import Random
from typing import NamedTuple

import numpy as np

from _gans_kernels.decode.batches import decode_rows, order_row, shift_row
from _gans_kernels.network.plan import Network
from gans_core.model.values import Integers
from gans_core.search.bounds import Bounds, find_bounds
from gans_core.search.budget import Budget
from gans_core.search.framing import Frame, Window
from gans_core.search.params import Params
from gans_core.search.problem import Problem
from gans_core.search.scheme import Means, Search

LEAST_ACTIVITIES = 200
WIDTH, WIDTH_WITH_CALENDAR = 100, 50  # activities
WIDTH_PER_PARALLEL = 8  # a window must be several activities long
MOST_WIDTH = 0.6  # of the activities
USUAL_SWEEPS = 4
LEAST_FOR_A_SWEEP, GOOD_FOR_A_SWEEP, AMPLE_FOR_A_SWEEP = 100, 2500, 125_000  # schedules
OWN_PASSES = 4  # the most that a sweep makes over the whole problem, or to tidy its windows

LEAST_WHOLE_SHARE, MOST_WHOLE_SHARE = 0.02, 0.8
WIDE_FROM = 16  # activities that the arcs let run side by side
FOR_A_WIDE_WHOLE, AMPLE_FOR_THE_WHOLE = 6000, 10_000  # schedules


def share_before_windows(problem: Problem, bounds: Bounds, params: Params, budget: Budget) -> float:
    """The share of the budget for the first search of the whole problem; 1 if it gets all.

    Where arcs hardly bind, activities pack best with partners from anywhere in the project, which
    no window can offer. So a wide project first gets what its whole search needs to settle.
    """
    size = len(problem.durations)
    schedules = budget.expected(size)
    if not params.windows or size < LEAST_ACTIVITIES or schedules < 2 * LEAST_FOR_A_SWEEP:
        return 1
    if _width(problem, max(1, bounds.best)) > MOST_WIDTH * size:
        return 1
    abreast = int(problem.durations.sum()) / max(1, bounds.critical_path)
    share = min(1, abreast / WIDE_FROM - 1) * FOR_A_WIDE_WHOLE / schedules
    return max(min(LEAST_WHOLE_SHARE, AMPLE_FOR_THE_WHOLE / schedules), min(share, MOST_WHOLE_SHARE))


def _width(problem: Problem, makespan: int) -> float:
    parallel = int(problem.durations.sum()) / makespan
    usual = WIDTH_WITH_CALENDAR if problem.calendar.varies() else WIDTH
    return max(usual, WIDTH_PER_PARALLEL * parallel)


class Way(NamedTuple):
    """The whole problem as a sweep meets it."""

    problem: Problem
    network: Network
    is_mirrored: bool

    def turned(self, starts: Integers, tails: Integers) -> Integers:
        finishes = starts + self.problem.durations
        return int((finishes + tails).max()) - finishes if self.is_mirrored else starts.copy()


class Sweeper:
    """Plans the sweeps. They go each way in turn, unless a calendar ties them to real time."""

    def __init__(self, problem: Problem, network: Network, means: Means, seed: int) -> None:
        self._forward, self._means = Way(problem, network, False), means
        self._random, self._count = Random(seed), 0

    @cached_property
    def _backward(self) -> Way:
        mirrored = self._forward.problem.mirrored()
        return Way(mirrored, Network(mirrored, self._means.path), True)

    def next_sweep(self, starts: Integers, schedules: int) -> "Sweep | None":
        """From these starts, if the schedules that are left pay for another."""
        problem = self._forward.problem
        width = _width(problem, int((starts + problem.durations).max()))
        width *= 0.85 + 0.3 * self._random.random()  # so that sweeps cut in other places
        left = min(USUAL_SWEEPS - self._count, max(1, round(schedules / GOOD_FOR_A_SWEEP)))
        left = max(left, round(schedules / AMPLE_FOR_A_SWEEP))
        if left < 1 or schedules < LEAST_FOR_A_SWEEP:
            return None
        self._count += 1
        way = self._backward if self._count % 2 and not problem.calendar.varies() else self._forward
        return Sweep(way, self._means, starts, int(width), left, self._random)


class Sweep:
    def __init__(
        self, way: Way, means: Means, starts: Integers, width: int, sweeps: int, random: Random
    ) -> None:
        """`sweeps` share what is left of the budget, this one included."""
        self._way, self._means, self._random, self._size = way, means, random, len(starts)
        late = way.turned(starts, way.problem.heads)
        self._placings = self._size * shift_row(way.network, late, True, 2)  # not yet collected
        self._frame = Frame(way.problem, late, _ordered(way.network, late + way.problem.durations))
        self.windows_left = ceil(2 * (self._size - width) / width) + 1
        self._step = (self._size - width) / (self.windows_left - 1)
        self._later_windows = self.windows_left * (sweeps - 1)

    def solve_window(self, schedules: int) -> None:
        """With its share of the whole schedules that the run has left."""
        placings = self._size * (schedules - OWN_PASSES) - self._placings
        placings //= self.windows_left + self._later_windows
        self.windows_left -= 1
        self._frame.take(self._size - round(self._step * self.windows_left))
        goal = self._placings + placings
        window = self._frame.window(is_short_sighted=True)
        search, network = self._search(window, goal)
        if search.engine.history and search.engine.makespan > window.sight:
            search, network = self._search(self._frame.window(is_short_sighted=False), goal)
        if not search.engine.history:
            self.windows_left = 0  # the time is up
            return
        starts = search.record()
        self._placings += len(starts) * shift_row(network, starts, False, 2)
        count = round(self._step) if self.windows_left else len(starts)
        self._frame.close(starts, search.engine.makespan, _ordered(network, starts), count)

    def _search(self, window: Window, goal: int) -> tuple[Search, Network]:
        problem, size = window.problem, len(window.hint)
        network, seed = Network(problem, self._means.path), int(self._random.random() * 2**53)
        budget = Budget(self._means.watch, max(1, (goal - self._placings) // size - 2), None)
        search = Search(problem, network, find_bounds(network), self._means, budget, seed)
        try:
            search.run(self._means.watch.has_rung, hint=window.hint)
        finally:
            self._placings += size * search.engine.spent
        return search, network

    def finish(self) -> Integers:
        """The schedule, in the run's time. Where the sweep was cut short, the rest is decoded."""
        starts = self._frame.starts
        if not self._frame.is_whole():
            decode_rows(self._way.network, self._frame.order[None], starts[None], False)
            self._placings += self._size
        self._placings += -self._placings % self._size
        return self._way.turned(starts, self._way.problem.tails)

    def collect_passes(self) -> int:
        """The whole schedules since the last call. A pass counts by its share of the activities."""
        passes, self._placings = divmod(self._placings, self._size)
        return passes


def _ordered(network: Network, times: Integers) -> Integers:
    order = np.empty_like(times)
    order_row(network, times, order)
    return order
