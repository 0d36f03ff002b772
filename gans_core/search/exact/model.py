"""A problem as variables, arcs and clauses for `LcgSolver`. state.pxd defines the terms."""

from itertools import chain, pairwise
from typing import Any

import numpy as np

from _gans_kernels.exact.lcg_solver import MOST_TIME, MOST_VARIABLES
from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.model.links import Links
from gans_core.model.modes import most_of
from gans_core.search.problem.modes import ModeTable
from gans_core.search.problem.problem import Problem, Solution

Literal = tuple[int, int]  # a view, and a value that it is at least
MAKESPAN, FIRST_START = 1, 2  # as in state.pxd
MOST_PAIRED = 200  # activities, up to which incompatible pairs get an order variable
# Times are fine past this mean duration, or this many ticks for each activity and capacity step.
FINE_DURATION, FINE_TICKS_PER_EVENT = 24, 64
PRECEDENCES_PER_ACTIVITY, MOST_PRECEDENCES = 64, 2**15  # variables, for forbidden sets
MOST_LEVELS = 8  # the values of an attribute that get clauses to bound it early


def can_model(problem: Problem) -> bool:
    return problem.horizon < MOST_TIME and variables_of(problem) <= MOST_VARIABLES


def variables_of(problem: Problem) -> int:
    """The most that its model can have."""
    size, modes = len(problem.durations), problem.mode_table
    count = FIRST_START + 1 + size + min(size, MOST_PAIRED) ** 2 // 2
    if modes is None:
        return count
    amounts = int((most_of(modes.demands, modes.begin) > problem.demands).sum())
    return count + len(modes.durations) + amounts + size * (3 + len(modes.budgets))


class Model:
    """Each activity has a start. With a choice it also has a Boolean for each mode, and a variable
    for each attribute that differs between them. Two that can never overlap have one for their
    order.
    """

    def __init__(self, problem: Problem, limit: int) -> None:
        """`limit` is on the problem's objective."""
        self._problem, size, due = problem, len(problem.durations), problem.due_dates
        self.most_tardiness = due and due.most_tardiness
        if not problem.objective.has_makespan_bounds:
            self.most_tardiness, limit = limit, problem.horizon
        self.mean_duration, self.starts = problem.mean_duration, FIRST_START + np.arange(size)
        # An activity's finish is its offset plus this variable, which is its start if it has one
        # duration.
        self.finishes, self.offsets = self.starts.copy(), problem.durations.copy()
        self.amounts = np.zeros_like(problem.demands)  # the variables of the demands that vary
        self.costs = np.zeros((0, size), dtype=np.int64)
        self.clauses: list[list[Literal]] = []
        self._arcs: list[Any] = []  # rows of source, target, lag, and the condition's literal
        self._bounds: list[tuple[int, int]] = []  # the domains of the variables after the starts
        self._flags: dict[int, range] = {}  # by activity
        self._attributes: list[tuple[int, int, list[int]]] = []  # variable, activity, value by mode
        if problem.mode_table is not None:
            self._add_modes(problem.mode_table, limit)
        self._add_links()
        self.pairs, self.orders = self._add_orders()
        events = size + len(problem.availability.times)
        self.has_fine_times = (
            self.mean_duration > FINE_DURATION or limit > FINE_TICKS_PER_EVENT * events
        )
        # The kernel gives these their meaning when it branches on forbidden sets.
        most = min(size * min(size - 1, PRECEDENCES_PER_ACTIVITY), MOST_PRECEDENCES)
        most = min(most, MOST_VARIABLES - variables_of(problem))
        self.precedences = self._new(0, 1, most if self.has_fine_times else 0)
        self.tardiness, self.scale = 0, 1  # its variable, which counts in units of the scale
        if self.most_tardiness is not None:
            self.scale = max(0, self.most_tardiness) // (MOST_TIME // 2) + 1
            (self.tardiness,) = self._new(0, self.most_tardiness // self.scale)
        self.first_cost = self._next_variable
        if problem.mode_table is not None:
            self._add_costs(problem.mode_table)
        latest = np.minimum(limit, FOR_EVER if problem.deadlines is None else problem.deadlines)
        lows, highs = np.array(self._bounds, dtype=np.int64).reshape(-1, 2).T
        self.lows = np.concatenate([[0, 0], problem.heads, lows])
        self.highs = np.concatenate([[0, limit], latest - problem.durations, highs])
        self.arcs = np.ascontiguousarray(np.vstack(self._arcs), dtype=np.int64)

    def tasks_on(self, words: list[int]) -> Integers:
        """Each word and activity where some mode needs a resource that is packed in that word."""
        activities, resources = np.nonzero(self._problem.demands | self.amounts)
        size = len(self.starts)
        keys = np.unique(np.array(words, dtype=np.int64)[resources] * size + activities)
        return np.column_stack(np.divmod(keys, size))

    def values_of(self, solution: Solution) -> Integers:
        values, (starts, modes) = np.zeros_like(self.lows), solution
        finishes = starts + self._problem.in_modes(modes).durations
        values[self.finishes] = finishes
        values[self.starts], values[MAKESPAN] = starts, finishes.max()
        values[self.orders] = starts[self.pairs[0]] < starts[self.pairs[1]]
        chosen = modes.tolist()
        values[[flags[chosen[j]] for j, flags in self._flags.items()]] = 1
        for variable, j, by_mode in self._attributes:
            values[variable] = by_mode[chosen[j]]
        return values

    def solution_of(self, values: Integers) -> Solution:
        modes = np.zeros_like(self.starts)
        for j, flags in self._flags.items():
            modes[j] = values[flags.start : flags.stop].argmax()
        return Solution(values[self.starts], modes)

    def order_of(self, solution: Solution) -> Integers:
        """The variables that make a schedule, in the order in which this solution sets them."""
        chosen = [flags[solution.modes[j]] for j, flags in self._flags.items()]
        others = sorted({*chain(*self._flags.values())}.difference(chosen))
        by_start = self.starts[np.argsort(solution.starts, kind="stable")]
        return np.concatenate([np.array(chosen + others, dtype=np.int64), by_start])

    def pins(self, order: Integers, starts: Integers, modes: Integers) -> tuple[Integers, Integers]:
        """The variables and values that give these activities these starts, and then every activity
        its mode, unless that is -1.
        """
        flags = [own[modes[j]] for j, own in self._flags.items() if modes[j] >= 0]
        variables = np.array([*self.starts[order], *flags], dtype=np.int64)
        return variables, np.array([*starts[order], *[1] * len(flags)], dtype=np.int64)

    @property
    def _next_variable(self) -> int:
        return FIRST_START + len(self.starts) + len(self._bounds)

    def _new(self, low: int, high: int, count: int = 1) -> range:
        first = self._next_variable
        self._bounds += [(low, high)] * count
        return range(first, first + count)

    def _add_arcs(self, *columns: Any) -> None:
        """Takes sources, targets and lags, and perhaps the view and the value of a condition."""
        self._arcs.append(np.column_stack(np.broadcast_arrays(*(*columns, 0, 0)[:5])))

    def _add_links(self) -> None:
        problem, modes = self._problem, self._problem.mode_table
        lags, kinds = (modes.lags, modes.link_kinds) if modes else (problem.gaps, 0 * problem.gaps)
        links = Links(problem.before, problem.after, lags, kinds).joined(problem.back_links)
        ends = np.stack([self.finishes, self.starts])
        from_start, to_finish = links.kind & 1, links.kind >> 1
        lags = self.offsets[links.before] + links.gaps(self.offsets)
        self._add_arcs(ends[from_start, links.before], ends[1 - to_finish, links.after], lags)
        is_last = np.ones(len(self.starts), dtype=np.bool_)
        is_last[problem.before[problem.gaps >= 0]] = False
        self._add_arcs(self.finishes[is_last], MAKESPAN, self.offsets[is_last])

    def _add_orders(self) -> tuple[Integers, Integers]:
        """The incompatible pairs, and for each a variable that is 1 if the first comes first."""
        problem, size = self._problem, len(self.starts)
        if size > MOST_PAIRED:
            return np.zeros((2, 0), dtype=np.int64), np.zeros(0, dtype=np.int64)
        incompatible = problem.incompatible_pairs()
        follows = problem.followers() if incompatible.any() else incompatible
        first, second = pairs = np.array(
            np.nonzero(np.triu(incompatible & ~follows & ~follows.T, 1))
        )
        orders = np.array(self._new(0, 1, len(first)), dtype=np.int64)
        self._add_arcs(
            self.finishes[first], self.starts[second], self.offsets[first], 2 * orders, 1
        )
        self._add_arcs(
            self.finishes[second], self.starts[first], self.offsets[second], 2 * orders + 1, 0
        )
        return pairs, orders

    def _add_modes(self, modes: ModeTable, limit: int) -> None:
        durations, deadlines = modes.durations.tolist(), modes.deadlines.tolist()
        varies = most_of(modes.demands, modes.begin) > self._problem.demands
        for j, (first, end) in enumerate(pairwise(modes.begin.tolist())):
            if end - first == 1:
                continue
            flags = self._flags[j] = self._new(0, 1, end - first)
            self.clauses.append([(2 * flag, 1) for flag in flags])
            self._attribute(j, list(range(end - first)))  # so that only one mode is chosen
            for k in np.flatnonzero(varies[j]):
                self.amounts[j, k] = self._attribute(j, modes.demands[first:end, k].tolist())
            self._add_duration(j, durations[first:end], limit)
            finish, offset = int(self.finishes[j]), int(self.offsets[j])
            for flag, deadline in zip(flags, deadlines[first:end], strict=True):
                if deadline < limit:
                    self.clauses.append([(2 * flag + 1, 0), (2 * finish + 1, offset - deadline)])

    def _add_duration(self, j: int, by_mode: list[int], limit: int) -> None:
        if duration := self._attribute(j, by_mode):
            start, (finish,) = FIRST_START + j, self._new(0, limit)
            self.finishes[j], self.offsets[j] = finish, 0
            least, most = min(by_mode), max(by_mode)
            arcs = [(start, finish, least, 0, 0), (finish, start, -most, 0, 0)]
            arcs += [(start, finish, p, 2 * duration, p) for p in {*by_mode} - {least}]
            arcs += [(finish, start, -p, 2 * duration + 1, -p) for p in {*by_mode} - {most}]
            self._arcs.append(arcs)

    def _add_costs(self, modes: ModeTable) -> None:
        """The cost variables come last, and count from each activity's cheapest mode."""
        self.costs = np.zeros((len(modes.budgets), len(self.starts)), dtype=np.int64)
        for b, costs in enumerate(modes.costs.T.tolist()):
            for j in self._flags:
                self.costs[b, j] = self._attribute(j, costs[modes.begin[j] : modes.begin[j + 1]])

    def _attribute(self, j: int, by_mode: list[int]) -> int:
        """A variable that has the value of the chosen mode; 0 if all have the same."""
        levels, modes = sorted(set(by_mode)), list(zip(self._flags[j], by_mode, strict=True))
        if len(levels) == 1:
            return 0
        (x,) = self._new(levels[0], levels[-1])
        self._attributes.append((x, j, by_mode))
        for flag, value in modes:
            self.clauses += [
                [(2 * flag + 1, 0), own] for own in ((2 * x, value), (2 * x + 1, -value))
            ]
        for low, high in pairwise(levels[:MOST_LEVELS]):
            self.clauses.append([(2 * x, high), *((2 * f, 1) for f, v in modes if v <= low)])
            self.clauses.append([(2 * x + 1, -low), *((2 * f, 1) for f, v in modes if v >= high)])
        return x
