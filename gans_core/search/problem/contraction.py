"""Contracts the network to the activities that compete for resources.

In real plans many need no resource that binds: deliveries, curing, approvals, milestones. Such an
activity only delays its successors, so longer arcs can replace it, and it starts as early as it
may.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.search.problem.objective import DueDates
from gans_core.search.problem.problem import Problem

LEAST_IDLE, LEAST_IDLE_SHARE = 10, 0.1  # with fewer, passes would hardly be quicker
MOST_ARCS = 200_000  # for a loop in Python
MORE_ARCS = 4  # the most that leaving one activity out may add


class Contraction(NamedTuple):
    problem: Problem  # the `members`, and after them a milestone at the end
    members: Integers
    heads: Integers  # those of the whole problem
    # Each is (before, after, lead), in topological order of `after`. A lead is from start to start.
    arcs_to_others: list[tuple[int, int, int]]

    def of(self, starts: Integers, end: int) -> Integers:
        return np.append(starts[self.members], end)

    def whole(self, starts: Integers) -> Integers:
        every = self.heads.copy()
        every[self.members] = starts[:-1]
        times = every.tolist()
        for before, after, lead in self.arcs_to_others:
            times[after] = max(times[after], times[before] + lead)
        return np.array(times, dtype=np.int64)


def contract(problem: Problem) -> Contraction | None:
    size = len(problem.durations)
    if problem.mode_table is not None or problem.has_max_lags or len(problem.gaps) > MOST_ARCS:
        return None
    is_idle: NDArray[np.bool_] = np.asarray(~problem.demands.any(axis=1))
    if problem.deadlines is not None:
        is_idle &= problem.deadlines >= FOR_EVER // 2
    if (due := problem.due_dates) is not None:
        is_idle &= due.weights == 0
    if not max(LEAST_IDLE, LEAST_IDLE_SHARE * size) <= np.count_nonzero(is_idle) < size:
        return None

    # The end is activity number `size`.
    leads = problem.gaps + problem.durations[problem.before]
    arcs = list(zip(problem.before.tolist(), problem.after.tolist(), leads.tolist(), strict=True))
    idle = [j for j in problem.topological.tolist() if is_idle[j]]
    graph = _Arcs(size + 1, [*arcs, *((j, size, int(problem.durations[j])) for j in idle)])
    is_kept = np.ones(size + 1, dtype=np.bool_)
    for j in idle:
        is_kept[j] = not graph.bypass(j)

    kept = np.flatnonzero(is_kept)
    place, rank = np.cumsum(is_kept) - 1, np.argsort(problem.topological).tolist()
    durations = np.append(problem.durations, 0)
    before, after, lead = graph.table().T
    heads = np.append(problem.heads, (problem.heads + problem.durations).max())[kept]
    topological = np.append(problem.topological, size)
    inner = Problem(
        durations=durations[kept],
        demands=np.vstack([problem.demands[kept[:-1]], 0 * problem.demands[:1]]),
        before=place[before],
        after=place[after],
        gaps=lead - durations[before],
        topological=place[topological[is_kept[topological]]],
        heads=heads,
        tails=0 * heads,
        availability=problem.availability,
        boundaries=problem.boundaries,
        least_horizon=problem.horizon,
        deadlines=None
        if problem.deadlines is None
        else np.append(problem.deadlines, FOR_EVER)[kept],
        objective=problem.objective,
        due_dates=due and DueDates(np.append(due.times, 0)[kept], np.append(due.weights, 0)[kept]),
    )
    others = sorted((arc for arc in arcs if not is_kept[arc[1]]), key=lambda arc: rank[arc[1]])
    return Contraction(inner, kept[:-1], problem.heads, others)


class _Arcs:
    """A graph that keeps only the longest arc between any two activities."""

    def __init__(self, size: int, arcs: list[tuple[int, int, int]]) -> None:
        self._into: list[dict[int, int]] = [{} for _ in range(size)]
        self._out: list[dict[int, int]] = [{} for _ in range(size)]
        for arc in arcs:
            self._add(*arc)

    def _add(self, before: int, after: int, lead: int) -> None:
        if lead > self._out[before].get(after, -FOR_EVER):
            self._out[before][after] = self._into[after][before] = lead

    def bypass(self, j: int) -> bool:
        """Joins its predecessors to its successors, unless that takes many more arcs."""
        into, out = self._into[j], self._out[j]
        if len(into) * len(out) > 2 * len(into) + len(out) + MORE_ARCS:
            return False
        for before, first in into.items():
            del self._out[before][j]
            for after, second in out.items():
                self._add(before, after, first + second)
        for after in out:
            del self._into[after][j]
        out.clear()
        return True

    def table(self) -> Integers:
        rows = [(j, after, lead) for j, out in enumerate(self._out) for after, lead in out.items()]
        return np.array(rows, dtype=np.int64).reshape(-1, 3)
