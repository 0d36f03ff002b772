"""A rolling horizon for large projects.

A crossover changes a whole schedule, so on a large project its gains in one place are cancelled by
losses in another. A sweep instead right-justifies the schedule, and takes the activities back a
window at a time. It searches each window, freezes the first half, and goes on. So the time that it
saves stays in the window, and shortens the makespan at the end.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from math import ceil
from random import Random

import numpy as np

from _gans_kernels.base.thread_pool import ThreadPool
from _gans_kernels.decode.batches import decode_hint_row, justify_row
from _gans_kernels.network.network import Network
from gans_core.base.threads import run_on_threads
from gans_core.base.values import Integers, greatest
from gans_core.search.decomposition.allocation import LEAST_FOR_A_SWEEP, window_width
from gans_core.search.decomposition.rolling_horizon import RollingHorizon
from gans_core.search.decomposition.segments import Segment, cut_segments
from gans_core.search.genetic.scheme import SearchContext
from gans_core.search.problem.directed import DirectedProblem
from gans_core.search.problem.problem import Problem, Solution

SEGMENTS_FROM = {12: 2, 48: 4, 192: 8}  # by the project's size in window widths
WINDOWS_A_ROUND = 5
USUAL_SWEEPS = 4
GOOD_FOR_A_SWEEP, AMPLE_FOR_A_SWEEP = 2500, 125_000  # schedules
OWN_PASSES = 4  # the most passes that a sweep makes outside its windows' searches


class Sweeper:
    """Plans the sweeps. They alternate in direction, unless the work is tied to real time."""

    def __init__(
        self, problem: Problem, network: Network, context: SearchContext, seed: int, sweeps: int
    ) -> None:
        self._forward, self._context = DirectedProblem(problem, network, False), context
        self._random, self._count, self._sweeps = Random(seed), 0, sweeps

    @cached_property
    def _backward(self) -> DirectedProblem:
        mirrored = self._forward.problem.mirrored()
        return DirectedProblem(mirrored, Network(mirrored, self._context.path), True)

    def next_sweep(self, solution: Solution, schedules: int) -> "Sweep | None":
        """A sweep from this solution, if enough schedules are left for another."""
        problem = self._forward.problem.in_modes(solution.modes)
        makespan = greatest(solution.starts + problem.durations)
        width = window_width(problem, makespan)
        width *= 0.85 + 0.3 * self._random.random()  # so that sweeps cut in other places
        left = min(self._sweeps - self._count, max(1, round(schedules / GOOD_FOR_A_SWEEP)))
        left = max(left, round(schedules / AMPLE_FOR_A_SWEEP))
        if left < 1 or schedules < LEAST_FOR_A_SWEEP:
            return None
        self._count += 1
        directed_problem = (
            self._backward if self._count % 2 and not problem.is_anchored else self._forward
        )
        return Sweep(directed_problem, self._context, solution, int(width), left, self._random)


class Sweep:
    """One sweep, which goes through all its segments at once, in rounds."""

    def __init__(
        self,
        directed_problem: DirectedProblem,
        context: SearchContext,
        solution: Solution,
        width: int,
        sweeps: int,
        random: Random,
    ) -> None:
        """This many `sweeps`, with this one, share the effort that is left."""
        self._directed_problem, self._context, self._modes = (
            directed_problem,
            context,
            solution.modes,
        )
        plain, self._size = (
            directed_problem.in_modes(solution.modes, context.path),
            len(solution.starts),
        )
        self._late = late = plain.in_own_direction(solution.starts, directed_problem.problem.heads)
        self._placements = self._size * justify_row(
            plain.network, late, True, 2
        )  # not yet collected
        order = plain.ordered(late + plain.problem.durations)
        end = int((late + plain.problem.durations + plain.problem.tails).max())
        self._segments = _segments_of(directed_problem.problem, late, end, width, random)
        longest = max(len(segment.members) for segment in self._segments)
        self.windows_left = max(2, ceil(2 * (longest - width) / width) + 1)
        self._later_windows = self.windows_left * (sweeps - 1)
        # Parallel segments have a thread each. A single segment has the whole pool.
        own = (
            [context._replace(thread_pool=ThreadPool()) for _ in self._segments]
            if self._segments[1:]
            else [context]
        )
        rank = np.argsort(order)
        self._horizons = [
            RollingHorizon(
                segment,
                Solution(late, solution.modes),
                rank,
                each,
                width,
                self.windows_left,
                Random(random.random()),
            )
            for segment, each in zip(self._segments, own, strict=True)
        ]

    def advance(self, schedules: int) -> None:
        """Runs one round, with its share of the whole schedules that the run has left."""
        placements = self._size * (schedules - OWN_PASSES) - self._placements
        placements //= (self.windows_left + self._later_windows) * len(self._horizons)
        # Segments wait for each other after a round, so their rounds are longer.
        count = min(self.windows_left, WINDOWS_A_ROUND if self._horizons[1:] else 1)
        self.windows_left -= count
        steps = [partial(horizon.advance, count, placements) for horizon in self._horizons]
        try:
            _side_by_side(steps, self._context)
        finally:
            for horizon in self._horizons:
                self._placements, horizon.placements = self._placements + horizon.placements, 0

    def finish(self) -> Solution:
        """The schedule, in the run's time. It is decoded if it has segments, or is unfinished."""
        starts, parts = self._late.copy(), [horizon.schedule for horizon in self._horizons]
        modes = self._modes.copy()
        shift = 0  # how far the work across a cut moves, by the gains before it
        for segment, part in zip(self._segments, parts, strict=True):
            starts[segment.members] = segment.since + shift + part.present_starts()
            modes[segment.members] = part.modes
            gain = segment.until - segment.since - part.end
            is_later = self._late + self._directed_problem.problem.durations > segment.until
            starts[is_later & (self._late >= segment.since)] -= gain
            shift -= gain
        directed_problem = self._directed_problem.in_modes(modes, self._context.path)
        if parts[1:] or not parts[0].is_whole():
            starts = np.maximum(starts, 0)
            self._placements += self._size * decode_hint_row(directed_problem.network, starts, 1)
        self._placements += -self._placements % self._size
        return Solution(
            directed_problem.in_own_direction(starts, directed_problem.problem.tails), modes
        )

    def collect_passes(self) -> int:
        """The whole schedules since the last call. A pass counts by its share of the activities."""
        passes, self._placements = divmod(self._placements, self._size)
        return passes


def _segments_of(
    problem: Problem, late: Integers, end: int, width: int, random: Random
) -> list[Segment]:
    """The number of segments does not depend on the threads, so the result does not either."""
    size = len(late)
    count = max((n for widths, n in SEGMENTS_FROM.items() if size >= widths * width), default=1)
    # Segments must be able to move as a whole, arcs must not point back across a cut, and segments
    # cannot share a budget.
    if count > 1 and not (problem.is_anchored or problem.overtakes() or problem.mode_table):
        places = [size * i // count + int(width * (random.random() - 0.5)) for i in range(1, count)]
        segments = cut_segments(problem, late, [0, *np.sort(late)[places].tolist(), end])
        if all(len(segment.members) > 2 * width for segment in segments):
            return segments
    return [Segment(problem, np.arange(size), 0, end)]


def _side_by_side(steps: Sequence[Callable[[], None]], context: SearchContext) -> None:
    if len(steps) == 1 or context.thread_pool.threads == 1:
        for step in steps:
            step()
        return
    run_on_threads(steps, context.thread_pool.threads, partial(context.timer.expire_at, 0))
