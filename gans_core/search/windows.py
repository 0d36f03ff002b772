"""Large projects, a window at a time.

A crossover changes a whole schedule, so on a large project its gains in one place are cancelled by
losses in another. A sweep instead pushes the schedule to its far end, and takes the activities back
from there a window at a time. It searches each window, keeps the first half, and goes on. So all
the slack that it wins stays in the window, and comes out at the end.
"""

import os
from functools import cached_property
from math import ceil
from random import Random

import numpy as np

from _gans_kernels.decode.batches import decode_rows, order_row, shift_row
from _gans_kernels.network.plan import Network
from gans_core.model.values import Integers
from gans_core.search.bounds import find_bounds
from gans_core.search.budget import Budget
from gans_core.search.framing import Frame
from gans_core.search.params import Params
from gans_core.search.problem import Problem
from gans_core.search.scheme import Means, Search


def K(name, default):
    return float(os.environ.get(name, default))


LEAST_ACTIVITIES = K("LEAST", 200)
WHOLE_SHARE = K("WHOLE", 0.02)
WIDTH = K("WIDTH", 100)
WIDTH_PER_PARALLEL = K("WPP", 8)  # a window must be several activities long
MOST_SWEEPS = K("SWEEPS", 4)
LEAST_FOR_A_SWEEP = K("LFS", 100)  # schedules
GOOD_FOR_A_SWEEP = K("GFS", 2500)
OWN_PASSES = 5  # that a sweep makes over the whole problem, at most


def share_before_windows(problem: Problem, params: Params, schedules: int) -> float:
    """The share of the budget for the first search of the whole problem; 1 if it gets all."""
    is_large = len(problem.durations) >= LEAST_ACTIVITIES
    return WHOLE_SHARE if params.windows and is_large and schedules > 2 * LEAST_FOR_A_SWEEP else 1


def _ordered(network: Network, times: Integers) -> Integers:
    order = np.empty_like(times)
    order_row(network, times, order)
    return order


class Sweeper:
    """Plans the sweeps. They go each way in turn, unless a calendar ties the problem to real time."""

    def __init__(self, problem: Problem, network: Network, means: Means, seed: int) -> None:
        self._problem, self._network, self._means = problem, network, means
        self._random, self._count = Random(seed), 0

    @cached_property
    def _mirror(self) -> tuple[Problem, Network]:
        mirrored = self._problem.mirrored()
        return mirrored, Network(mirrored, self._means.path)

    def next_sweep(self, starts: Integers, schedules: int) -> "Sweep | None":
        """From these starts, with its share of the schedules that are left."""
        durations = self._problem.durations
        parallel = durations.sum() / (starts + durations).max()
        width = max(WIDTH, WIDTH_PER_PARALLEL * parallel) * (0.85 + 0.3 * self._random.random())
        left = min(MOST_SWEEPS - self._count, max(1, round(schedules / GOOD_FOR_A_SWEEP)))
        if left < 1 or schedules < LEAST_FOR_A_SWEEP or 1.5 * width > len(durations):
            return None
        self._count += 1
        is_mirrored = self._count % 2 == 1 and not self._problem.calendar.varies()
        problem, network = self._mirror if is_mirrored else (self._problem, self._network)
        return Sweep(
            problem, network, self._means, starts, is_mirrored, int(width), int(left), self._random
        )


class Sweep:
    def __init__(
        self,
        problem: Problem,
        network: Network,
        means: Means,
        starts: Integers,
        is_mirrored: bool,
        width: int,
        sweeps_left: int,
        random: Random,
    ) -> None:
        self._problem, self._network, self._means = problem, network, means
        self._is_mirrored, self._random, self._later_sweeps = is_mirrored, random, sweeps_left - 1
        self._size, self._width = len(starts), width
        late = self._turned(starts, problem.heads) if is_mirrored else starts.copy()
        self._placings = self._size * shift_row(network, late, True, 2)  # not yet collected
        self._frame = Frame(problem, late, _ordered(network, late + problem.durations))
        self._windows = self._windows_left = ceil(2 * (self._size - width) / width) + 1

    def has_windows_left(self) -> bool:
        return self._windows_left > 0

    def solve_window(self, schedules: int) -> None:
        """With its share of the whole schedules that the run has left."""
        self._windows_left -= 1
        step = (self._size - self._width) / (self._windows - 1)
        window, hint = self._frame.open(self._size - round(step * self._windows_left))
        placings = self._size * (schedules - OWN_PASSES) - self._placings
        placings //= self._windows_left + 1 + self._windows * self._later_sweeps
        passes = placings // len(hint)
        network = Network(window, self._means.path)
        budget = Budget(self._means.watch, max(1, passes - 2), None)
        seed = int(self._random.random() * 2**53)
        search = Search(window, network, find_bounds(network), self._means, budget, seed)
        try:
            search.run(self._means.watch.has_rung, hint=hint)
        finally:
            self._placings += len(hint) * search.engine.spent
        if not search.engine.history:
            self._windows_left = 0  # the time is up
            return
        starts = search.record()
        self._placings += len(hint) * shift_row(network, starts, False, 2)
        order = _ordered(network, starts)
        self._frame.close(
            starts, search.engine.makespan, order, round(step) if self._windows_left else len(order)
        )

    def finish(self) -> Integers:
        """The schedule, in the run's time. Where the sweep was cut short, the rest is decoded."""
        starts = self._frame.starts
        if not self._frame.is_whole():
            decode_rows(self._network, self._frame.order()[None], starts[None], False)
            self._placings += self._size
        self._placings += -self._placings % self._size
        return self._turned(starts, self._problem.tails) if self._is_mirrored else starts

    def collect_passes(self) -> int:
        """The whole schedules since the last call. A pass counts by its share of the activities."""
        passes, self._placings = divmod(self._placings, self._size)
        return passes

    def _turned(self, starts: Integers, tails: Integers) -> Integers:
        finishes = starts + self._problem.durations
        return int((finishes + tails).max()) - finishes
