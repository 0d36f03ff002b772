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

import numpy as np

from _gans_kernels.base.crew import Crew
from _gans_kernels.decode.batches import decode_rows, shift_row
from _gans_kernels.network.plan import Network
from gans_core.model.values import Integers
from gans_core.search.front import Front, ordered
from gans_core.search.problem import Problem, Solution
from gans_core.search.scheme import Means
from gans_core.search.shares import LEAST_FOR_A_SWEEP, window_width
from gans_core.search.strips import Strip, cut_strips
from gans_core.search.way import Way

STRIPS_FROM = {12: 2, 48: 4, 192: 8}  # how many, by the project's size in widths
WINDOWS_A_ROUND = 5
USUAL_SWEEPS = 4
GOOD_FOR_A_SWEEP, AMPLE_FOR_A_SWEEP = 2500, 125_000  # schedules
OWN_PASSES = 4  # the most that a sweep makes over the whole problem, or to tidy its windows


class Sweeper:
    """Plans the sweeps. They go each way in turn, unless the work is tied to real time."""

    def __init__(self, problem: Problem, network: Network, means: Means, seed: int) -> None:
        self._forward, self._means = Way(problem, network, False), means
        self._random, self._count = Random(seed), 0

    @cached_property
    def _backward(self) -> Way:
        mirrored = self._forward.problem.mirrored()
        return Way(mirrored, Network(mirrored, self._means.path), True)

    def next_sweep(self, solution: Solution, schedules: int) -> "Sweep | None":
        """From this solution, if the schedules that are left pay for another."""
        problem = self._forward.problem.in_modes(solution.modes)
        width = window_width(problem, int((solution.starts + problem.durations).max()))
        width *= 0.85 + 0.3 * self._random.random()  # so that sweeps cut in other places
        left = min(USUAL_SWEEPS - self._count, max(1, round(schedules / GOOD_FOR_A_SWEEP)))
        left = max(left, round(schedules / AMPLE_FOR_A_SWEEP))
        if left < 1 or schedules < LEAST_FOR_A_SWEEP:
            return None
        self._count += 1
        way = self._backward if self._count % 2 and not problem.is_anchored else self._forward
        return Sweep(way, self._means, solution, int(width), left, self._random)


class Sweep:
    """Goes through all its strips at once, in rounds."""

    def __init__(
        self, way: Way, means: Means, solution: Solution, width: int, sweeps: int, random: Random
    ) -> None:
        """`sweeps` share what is left of the budget, this one included."""
        self._way, self._means, self._modes = way, means, solution.modes
        plain, self._size = way.in_modes(solution.modes, means.path), len(solution.starts)
        self._late = late = plain.turned(solution.starts, way.problem.heads)
        self._placings = self._size * shift_row(plain.network, late, True, 2)  # not yet collected
        order = ordered(plain.network, late + plain.problem.durations)
        end = int((late + plain.problem.durations + plain.problem.tails).max())
        self._strips = _strips_of(way.problem, late, end, width, random)
        longest = max(len(strip.members) for strip in self._strips)
        self.windows_left = max(2, ceil(2 * (longest - width) / width) + 1)
        self._later_windows = self.windows_left * (sweeps - 1)
        # Side by side, each search has one thread. Alone, it has the crew.
        own = [means._replace(crew=Crew()) for _ in self._strips] if self._strips[1:] else [means]
        rank = np.argsort(order)
        self._fronts = [
            Front(
                strip,
                Solution(late, solution.modes),
                rank,
                each,
                width,
                self.windows_left,
                Random(random.random()),
            )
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

    def finish(self) -> Solution:
        """The schedule, in the run's time. Strips, and what a halt left undone, take a decode."""
        starts, frames = self._late.copy(), [front.frame for front in self._fronts]
        modes = self._modes.copy()
        shift = 0  # of a wall, by what the strips before it have gained
        for strip, frame in zip(self._strips, frames, strict=True):
            starts[strip.members] = strip.since + shift + frame.present_starts()
            modes[strip.members] = frame.modes
            gain = strip.until - strip.since - frame.end
            is_later = self._late + self._way.problem.durations > strip.until
            starts[is_later & (self._late >= strip.since)] -= gain
            shift -= gain
        way = self._way.in_modes(modes, self._means.path)
        if frames[1:] or not frames[0].is_whole():
            network = way.network
            decode_rows(network, ordered(network, np.maximum(starts, 0))[None], starts[None], False)
            self._placings += self._size
        self._placings += -self._placings % self._size
        return Solution(way.turned(starts, way.problem.tails), modes)

    def collect_passes(self) -> int:
        """The whole schedules since the last call. A pass counts by its share of the activities."""
        passes, self._placings = divmod(self._placings, self._size)
        return passes


def _strips_of(
    problem: Problem, late: Integers, end: int, width: int, random: Random
) -> list[Strip]:
    """Their number does not depend on the threads, so the result does not."""
    size = len(late)
    count = max((n for widths, n in STRIPS_FROM.items() if size >= widths * width), default=1)
    # An anchor would not let a strip move up, no wall could stop an arc that points back, and
    # strips could not share a budget.
    if count > 1 and not (problem.is_anchored or problem.overtakes() or problem.choices):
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
