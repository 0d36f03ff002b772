"""Cuts windows out of a problem, as small problems of their own."""

from typing import NamedTuple

import numpy as np

from gans_core.model.calendar import FOR_EVER
from gans_core.model.values import Integers
from gans_core.search.problem import Edge, Problem, Use

SETTLED, WAITING = -2, -1


class Window(NamedTuple):
    problem: Problem
    hint: Integers  # its present starts
    # Each pass pays for the whole of a calendar, so a window may see it only up to this time.
    sight: int


class Frame:
    """Activities are settled, in the window, or waiting: in that order of precedence.

    The settled ones have their final starts. Those that wait are justified to the far end.
    """

    def __init__(self, problem: Problem, late: Integers, end: int, intake: Integers) -> None:
        """`late` are starts justified to the `end`; windows take them in the order of `intake`."""
        self._problem, self._settled, self._taken = problem, 0, 0  # counts of `_order`
        self._order = intake
        self.end = end  # where the far side can be pushed up to
        self._to_end = end - late  # from the start of a waiting activity
        self.starts, self._heads = late.copy(), problem.heads.copy()
        self._place = np.full(len(late), WAITING)  # in the window
        self._last_start = 0  # of the settled
        self._running = intake[:0]  # the settled ones that may still reach into a window
        self._origin = self._far_origin = 0
        self._arcs = np.argsort(problem.before, kind="stable")
        self._first_arc = np.searchsorted(problem.before[self._arcs], np.arange(len(late) + 1))

    def is_whole(self) -> bool:
        return self._settled == len(self._order)

    @property
    def _members(self) -> Integers:
        return self._order[self._settled : self._taken]

    def present_starts(self) -> Integers:
        """With those that wait pushed up to the window: only a hint, until it is whole."""
        starts, waiting = self.starts.copy(), self._order[self._taken :]
        starts[waiting] = self.end - self._to_end[waiting]
        return starts

    def take(self, count: int) -> None:
        """Lets activities into the window, until `count` no longer wait."""
        new, self._taken = self._order[self._taken : count], count
        self.starts[new] = self.end - self._to_end[new]
        self._place[self._members] = np.arange(len(self._members))
        first = min(int(self.starts[self._members].min()), self._last_start)
        self._origin = max(self._origin, first)

    def window(self, is_short_sighted: bool) -> Window:
        problem, members, origin = self._problem, self._members, self._origin
        durations, starts = problem.durations[members], self.starts[members]
        arcs = self._arcs_from(members)
        before, after = self._place[problem.before[arcs]], problem.after[arcs]
        gaps, inside = problem.gaps[arcs], self._place[after] >= 0
        heads, tails = np.maximum(self._heads[members] - origin, 0), problem.tails[members]
        np.maximum.at(tails, before[~inside], (gaps + self._to_end[after])[~inside])
        far = self._far_edge(int((self.end - starts - durations).min()))

        use, sight = self._settled_use(), FOR_EVER
        calendar, edges = problem.calendar.between(origin), (Edge.over(*use), far)
        if calendar.varies():
            if is_short_sighted:
                ends = np.concatenate([starts + durations - origin, heads + durations, use[1]])
                sight = 2 * int(ends.max(initial=1))
                calendar = calendar.between(0, sight).restored_at(sight, calendar.finals())
            # The work that waits cannot be pushed up against a calendar, so it makes no edge.
            calendar, edges = calendar.less(*use), problem.edges
        small = Problem(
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
        return Window(small, np.maximum(starts - origin, 0), sight)

    def close(self, starts: Integers, makespan: int, order: Integers, count: int) -> None:
        """Takes the window's new starts, and settles the first `count` in this order."""
        problem = self._problem
        self.starts[self._members] = self._origin + starts
        self.end = self._origin + makespan + self._far_origin
        self._members[:] = self._members[order]
        settled = self._members[:count]
        self._place[settled], self._last_start = SETTLED, int(self.starts[settled].max())
        self._running = np.concatenate([self._running, settled])
        arcs = self._arcs_from(settled)
        before = problem.before[arcs]
        ready = self.starts[before] + problem.durations[before] + problem.gaps[arcs]
        np.maximum.at(self._heads, problem.after[arcs], ready)
        self._settled += len(settled)

    def _settled_use(self) -> Use:
        """The starts, finishes and demands of what reaches into the window, in its time."""
        problem, running = self._problem, self._running
        finishes = self.starts[running] + problem.durations[running] - self._origin
        self._running, finishes = running[finishes > 0], finishes[finishes > 0]
        starts = np.maximum(self.starts[self._running] - self._origin, 0)
        demands = problem.demands[self._running]
        return problem.edges[0].with_use(self._origin, starts, finishes, demands)

    def _far_edge(self, least_to_end: int) -> Edge:
        """In time from the end, where the waiting activities finish at `_to_end`."""
        waiting, durations = self._order[self._taken :], self._problem.durations
        last_start = int(self._to_end[waiting[0]] - durations[waiting[0]]) if len(waiting) else 0
        self._far_origin = origin = max(0, min(last_start, least_to_end))
        running = waiting[self._to_end[waiting] > origin]
        finishes = self._to_end[running] - origin
        use = finishes - durations[running], finishes, self._problem.demands[running]
        return Edge.over(*self._problem.edges[1].with_use(origin, *use))

    def _arcs_from(self, activities: Integers) -> Integers:
        firsts = self._first_arc[activities]
        counts = self._first_arc[activities + 1] - firsts
        shifts = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
        arcs: Integers = self._arcs[shifts + np.arange(len(shifts))]
        return arcs
