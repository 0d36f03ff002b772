"""Cuts windows out of a problem, as small problems of their own."""

import numpy as np

from gans_core.model.values import Integers
from gans_core.search.problem import Edge, Problem

SETTLED, WAITING = -2, -1


class Frame:
    """Activities are settled, in the window, or waiting: in that order of precedence.

    The settled ones have their final starts. Those that wait are justified to the far end.
    """

    def __init__(self, problem: Problem, late: Integers, intake: Integers) -> None:
        """`late` are right-justified starts, and `intake` the order in which windows take them."""
        self._problem, self._intake, self._taken = problem, intake, 0
        self._end = int((late + problem.durations + problem.tails).max())
        self._to_end = self._end - late  # from the start of a waiting activity
        self.starts, self._heads = late.copy(), problem.heads.copy()
        self._place = np.full(len(late), WAITING)  # in the window
        self._settled: list[Integers] = []
        self._members = intake[:0]
        self._running = intake[:0]  # the settled ones that may still reach into a window
        self._origin = self._far_origin = 0
        self._arcs = np.argsort(problem.before, kind="stable")
        self._first_arc = np.searchsorted(problem.before[self._arcs], np.arange(len(late) + 1))

    def is_whole(self) -> bool:
        return self._taken == len(self._intake) and not len(self._members)

    def order(self) -> Integers:
        return np.concatenate([*self._settled, self._members, self._intake[self._taken :]])

    def open(self, taken: int) -> tuple[Problem, Integers]:
        """The window that leaves all but `taken` activities waiting, and its present starts."""
        problem, new = self._problem, self._intake[self._taken : taken]
        self.starts[new] = self._end - self._to_end[new]
        members = self._members = np.concatenate([self._members, new])
        self._taken, self._place[members] = taken, np.arange(len(members))
        durations, starts = problem.durations[members], self.starts[members]
        self._origin = origin = max(self._origin, min(int(starts.min()), self._last_start()))

        arcs = self._arcs_from(members)
        before, after = self._place[problem.before[arcs]], problem.after[arcs]
        gaps, inside = problem.gaps[arcs], self._place[after] >= 0
        tails = problem.tails[members].copy()
        np.maximum.at(tails, before[~inside], (gaps + self._to_end[after])[~inside])
        far = self._far_edge(int((self._end - starts - durations).min()))

        heads = np.maximum(self._heads[members] - origin, 0)
        running = self._running
        self._running = running = running[
            self.starts[running] + problem.durations[running] > origin
        ]
        begins = self.starts[running] - origin
        use = np.maximum(begins, 0), begins + problem.durations[running], problem.demands[running]
        calendar = problem.calendar.between(origin)
        edges = Edge.over(*use), far
        if calendar.varies():
            calendar, edges = calendar.less(*use), problem.edges
        window = Problem(
            durations=durations,
            demands=problem.demands[members],
            before=before[inside],
            after=self._place[after[inside]],
            gaps=gaps[inside],
            topological=np.arange(len(members)),
            heads=heads,
            tails=np.maximum(tails - self._far_origin, 0),
            calendar=calendar,
            edges=edges,
        )
        return window, np.maximum(starts - origin, 0)

    def close(self, starts: Integers, makespan: int, order: Integers, count: int) -> None:
        """Takes the window's new starts, and settles the first `count` in an order of precedence."""
        problem = self._problem
        self.starts[self._members] = self._origin + starts
        self._end = self._origin + makespan + self._far_origin
        settled, self._members = np.split(self._members[order], [count])
        self._place[settled] = SETTLED
        self._settled.append(settled)
        self._running = np.concatenate([self._running, settled])
        arcs = self._arcs_from(settled)
        before = problem.before[arcs]
        ready = self.starts[before] + problem.durations[before] + problem.gaps[arcs]
        np.maximum.at(self._heads, problem.after[arcs], ready)

    def _last_start(self) -> int:
        return int(self.starts[self._settled[-1]].max()) if self._settled else 0

    def _far_edge(self, least_to_end: int) -> Edge:
        """In time from the end, where the waiting activities finish at `_to_end`."""
        waiting, durations = self._intake[self._taken :], self._problem.durations
        last_start = int(self._to_end[waiting[0]] - durations[waiting[0]]) if len(waiting) else 0
        self._far_origin = origin = max(0, min(last_start, least_to_end))
        running = waiting[self._to_end[waiting] > origin]
        finishes = self._to_end[running] - origin
        return Edge.over(finishes - durations[running], finishes, self._problem.demands[running])

    def _arcs_from(self, activities: Integers) -> Integers:
        firsts = self._first_arc[activities]
        counts = self._first_arc[activities + 1] - firsts
        shifts = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
        arcs: Integers = self._arcs[shifts + np.arange(len(shifts))]
        return arcs
