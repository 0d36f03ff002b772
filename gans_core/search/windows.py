"""Large projects, a window at a time.

A crossover changes a whole schedule, so on a large project its gains in one place are cancelled by
losses in another. A sweep instead pushes the schedule to its far end, and takes the activities back
from there a window at a time. It searches each window, settles the first half, and goes on. So all
the slack that it wins stays in the window, and comes out at the end.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property, partial
from math import ceil
from random import Random
from typing import NamedTuple

import numpy as np

from _gans_kernels.base.crew import Crew
from _gans_kernels.decode.batches import decode_rows, shift_row
from _gans_kernels.network.plan import Network
from gans_core.model.values import Integers
from gans_core.search.bounds import Bounds
from gans_core.search.budget import Budget
from gans_core.search.front import Front, ordered
from gans_core.search.params import Params
from gans_core.search.problem import Problem
from gans_core.search.scheme import Means
from gans_core.search.strips import Strip, cut_strips

LEAST_ACTIVITIES = 200
WIDTH, WIDTH_WITH_CALENDAR = 100, 50  # activities
WIDTH_PER_PARALLEL = 8  # a window must be several activities long
MOST_WIDTH = 0.6  # of the activities
STRIPS_FROM = {12: 2, 48: 4, 192: 8}  # how many, by the project's size in widths
WINDOWS_A_ROUND = 5
USUAL_SWEEPS = 4
LEAST_FOR_A_SWEEP, GOOD_FOR_A_SWEEP, AMPLE_FOR_A_SWEEP = 100, 2500, 125_000  # schedules
OWN_PASSES = 4  # the most that a sweep makes over the whole problem, or to tidy its windows

FIRST_WHOLE_SHARE, MOST_WHOLE_SHARE = 0.02, 0.85
WELL_PACKED, LOOSE = 1.08, 1.15  # times the lower bound
LEAST_WELL_PACKED = 700  # activities; with fewer, a window offers enough of the partners
WIDE_FROM = 16  # activities that the arcs let run side by side
LARGEST_WIDE = 2000  # activities; past it, the whole is sampled without the parallel scheme
FOR_A_WIDE_WHOLE, AMPLE_FOR_THE_WHOLE = 6000, 10_000  # schedules


def first_whole_share(problem: Problem, bounds: Bounds, params: Params, budget: Budget) -> float:
    """The share of the budget for the first search of the whole problem; 1 for no windows."""
    size = len(problem.durations)
    schedules = budget.expected(size)
    if not params.windows or size < LEAST_ACTIVITIES or schedules < 2 * LEAST_FOR_A_SWEEP:
        return 1
    if _width(problem, max(1, bounds.best)) > MOST_WIDTH * size:
        return 1
    return min(FIRST_WHOLE_SHARE, AMPLE_FOR_THE_WHOLE / schedules)


def second_whole_share(problem: Problem, bounds: Bounds, makespan: int, schedules: int) -> float:
    """The share of the schedules left for the whole problem again, before the sweeps.

    Where arcs hardly bind, activities pack best with partners from anywhere in the project, which
    no window can offer. Where resources hardly bind, all turns on a few long paths, which no window
    sees whole. Near the bound, either leaves little for windows to win.
    """
    size = len(problem.durations)
    abreast = int(problem.durations.sum()) / max(1, bounds.critical_path)
    is_affordable = size <= LARGEST_WIDE or schedules >= 2 * AMPLE_FOR_THE_WHOLE
    if not is_affordable:
        return 0
    is_loose = bounds.critical_path == bounds.best and makespan < LOOSE * bounds.best
    is_wide = abreast >= WIDE_FROM and size >= LEAST_WELL_PACKED
    if is_loose or (is_wide and makespan < WELL_PACKED * bounds.best):
        return MOST_WHOLE_SHARE
    to_settle = min(1, abreast / WIDE_FROM - 1) * FOR_A_WIDE_WHOLE / max(1, schedules)
    return min(to_settle, MOST_WHOLE_SHARE) if to_settle > 2 * FIRST_WHOLE_SHARE else 0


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
    """Goes through all its strips at once, in rounds."""

    def __init__(
        self, way: Way, means: Means, starts: Integers, width: int, sweeps: int, random: Random
    ) -> None:
        """`sweeps` share what is left of the budget, this one included."""
        self._way, self._means, self._size = way, means, len(starts)
        self._late = late = way.turned(starts, way.problem.heads)
        self._placings = self._size * shift_row(way.network, late, True, 2)  # not yet collected
        order = ordered(way.network, late + way.problem.durations)
        self._strips = _strips_of(way.problem, late, width, random)
        longest = max(len(strip.members) for strip in self._strips)
        self.windows_left = max(2, ceil(2 * (longest - width) / width) + 1)
        self._later_windows = self.windows_left * (sweeps - 1)
        # Side by side, each search has one thread. Alone, it has the crew.
        own = [means._replace(crew=Crew()) for _ in self._strips] if self._strips[1:] else [means]
        rank = np.argsort(order)
        self._fronts = [
            Front(strip, late, rank, each, width, self.windows_left, Random(random.random()))
            for strip, each in zip(self._strips, own, strict=True)
        ]

    def advance(self, schedules: int) -> None:
        """One round, with its share of the whole schedules that the run has left."""
        placings = self._size * (schedules - OWN_PASSES) - self._placings
        placings //= (self.windows_left + self._later_windows) * len(self._fronts)
        # Strips wait for each other after a round, so theirs are longer.
        count = min(self.windows_left, WINDOWS_A_ROUND if self._fronts[1:] else 1)
        self.windows_left -= count
        steps = [partial(front.advance, count, placings) for front in self._fronts]
        try:
            _side_by_side(steps, self._means)
        finally:
            for front in self._fronts:
                self._placings, front.placings = self._placings + front.placings, 0

    def finish(self) -> Integers:
        """The schedule, in the run's time. Strips, and what a halt left undone, take a decode."""
        starts, frames = self._late.copy(), [front.frame for front in self._fronts]
        shift = 0  # of a wall, by what the strips before it have gained
        for strip, frame in zip(self._strips, frames, strict=True):
            starts[strip.members] = strip.since + shift + frame.present_starts()
            gain = strip.until - strip.since - frame.end
            is_later = self._late + self._way.problem.durations > strip.until
            starts[is_later & (self._late >= strip.since)] -= gain
            shift -= gain
        if frames[1:] or not frames[0].is_whole():
            network = self._way.network
            decode_rows(network, ordered(network, np.maximum(starts, 0))[None], starts[None], False)
            self._placings += self._size
        self._placings += -self._placings % self._size
        return self._way.turned(starts, self._way.problem.tails)

    def collect_passes(self) -> int:
        """The whole schedules since the last call. A pass counts by its share of the activities."""
        passes, self._placings = divmod(self._placings, self._size)
        return passes


def _strips_of(problem: Problem, late: Integers, width: int, random: Random) -> list[Strip]:
    """Their number does not depend on the threads, so the result does not."""
    size, end = len(late), int((late + problem.durations + problem.tails).max())
    count = max((n for widths, n in STRIPS_FROM.items() if size >= widths * width), default=1)
    # A calendar would not let a strip move up, and no wall could stop an arc that points back.
    if count > 1 and not problem.calendar.varies() and not problem.overtakes():
        places = [size * i // count + int(width * (random.random() - 0.5)) for i in range(1, count)]
        strips = cut_strips(problem, late, [0, *np.sort(late)[places].tolist(), end])
        if all(len(strip.members) > 2 * width for strip in strips):
            return strips
    return [Strip(problem, np.arange(size), 0, end)]


def _side_by_side(steps: Sequence[Callable[[], None]], means: Means) -> None:
    if len(steps) == 1 or means.crew.hands == 1:
        for step in steps:
            step()
        return
    with ThreadPoolExecutor(means.crew.hands, thread_name_prefix="gans") as pool:
        try:
            for future in [pool.submit(step) for step in steps]:
                while not wait([future], timeout=0.02).done:
                    pass  # an endless wait would be deaf to Ctrl-C on some systems
                future.result()
        except BaseException:
            means.watch.ring_at(0)  # or leaving would wait for the searches in hand
            raise
