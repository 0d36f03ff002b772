"""Cuts a subproblem out of a problem: the activities in one window of a sweep."""

from typing import NamedTuple

import numpy as np

from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.search.problem.modes import OF_AFTER, OF_BEFORE, ModeTable
from gans_core.search.problem.objective import DueDates
from gans_core.search.problem.problem import BoundaryProfile, Problem, Solution, Use

FROZEN, WAITING = -2, -1


class Subproblem(NamedTuple):
    problem: Problem
    hint: Solution  # the window's current schedule
    arcs: Integers  # its arcs, as the whole problem numbers them
    first_modes: Integers  # the mode in the whole problem that is each activity's first here
    # Every pass copies all capacity steps, so a window may have only those up to this time.
    valid_until: int


class PartialSchedule:
    """Each activity is frozen, in the window, or waiting, and arcs lead only in that order.

    The frozen ones have their final starts. The waiting ones are right-justified.
    """

    def __init__(
        self, problem: Problem, solution: Solution, end: int, entry_order: Integers
    ) -> None:
        """The solution must be right-justified to `end`. Activities enter in `entry_order`."""
        late, self.modes, self._mode_table = (
            solution.starts,
            solution.modes.copy(),
            problem.mode_table,
        )
        problem = problem.in_modes(self.modes)  # with modes, new arrays that `switch_modes` edits
        self._problem, self._frozen, self._taken = problem, 0, 0  # positions in `_order`
        self._order = entry_order
        self.end = end  # the makespan, with the waiting work right behind the window
        self._to_end = end - late  # the time from each waiting activity's start to the end
        self.starts, self._heads = late.copy(), problem.heads.copy()
        self._place = np.full(len(late), WAITING)  # each activity's number in the window
        self._last_start = 0  # of the frozen activities
        self._running = entry_order[:0]  # frozen activities that may still overlap a window
        self._origin = self._far_origin = 0
        self._arcs = np.argsort(problem.before, kind="stable")
        self._first_arc = np.searchsorted(problem.before[self._arcs], np.arange(len(late) + 1))

    def is_whole(self) -> bool:
        return self._frozen == len(self._order)

    @property
    def _members(self) -> Integers:
        return self._order[self._frozen : self._taken]

    def present_starts(self) -> Integers:
        """The starts, with the waiting work right behind the window. Only a hint, until all is
        frozen.
        """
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

    def subproblem(self, truncates_profile: bool) -> Subproblem:
        problem, members, origin = self._problem, self._members, self._origin
        durations, starts = problem.durations[members], self.starts[members]
        arcs = self._arcs_from(members)
        before, after = self._place[problem.before[arcs]], problem.after[arcs]
        gaps, inside = problem.gaps[arcs], self._place[after] >= 0
        heads, tails = np.maximum(self._heads[members] - origin, 0), problem.tails[members]
        np.maximum.at(tails, before[~inside], (gaps + self._to_end[after])[~inside])
        far = self._far_boundary(int((self.end - starts - durations).min()))

        use, valid_until = self._frozen_use(), FOR_EVER
        availability, boundaries = (
            problem.availability.between(origin),
            (BoundaryProfile.over(*use), far),
        )
        if availability.varies():
            if truncates_profile:
                ends = np.concatenate([starts + durations - origin, heads + durations, use[1]])
                valid_until = 2 * int(ends.max(initial=1))
                availability = availability.between(0, valid_until).restored_at(
                    valid_until, availability.finals()
                )
            # Waiting work cannot move as a whole where capacities vary, so it makes no boundary.
            availability, boundaries = availability.less(*use), problem.boundaries
        part = problem.part(
            members,
            self._place,
            arcs[inside],
            heads=heads,
            tails=np.maximum(tails - self._far_origin, 0),
            availability=availability,
            boundaries=boundaries,
            deadlines=self._deadlines_from_origin(problem.deadlines, members),
            due_dates=self._due_dates_from_origin(members),
        )
        first_modes = self.modes[members]
        if self._mode_table is not None:
            mode_table, first_modes = self._window_modes(self._mode_table, arcs[inside])
            part = part.with_mode_table(mode_table)
        hint = Solution(np.maximum(starts - origin, 0), self.modes[members] - first_modes)
        return Subproblem(part, hint, arcs[inside], first_modes, valid_until)

    def switch_modes(self, window: Subproblem, modes: Integers) -> None:
        """Takes the window's new modes. Call it before `close`."""
        if self._mode_table is not None:
            problem, members, plain = self._problem, self._members, window.problem.in_modes(modes)
            self.modes[members] = window.first_modes + modes
            problem.durations[members], problem.demands[members] = plain.durations, plain.demands
            problem.gaps[window.arcs] = plain.gaps

    def close(self, starts: Integers, makespan: int, order: Integers, count: int) -> None:
        """Takes the window's new starts, and freezes the first `count` activities of this order."""
        problem = self._problem
        self.starts[self._members] = self._origin + starts
        self.end = self._origin + makespan + self._far_origin
        self._members[:] = self._members[order]
        frozen = self._members[:count]
        self._place[frozen], self._last_start = FROZEN, int(self.starts[frozen].max())
        self._running = np.concatenate([self._running, frozen])
        arcs = self._arcs_from(frozen)
        before = problem.before[arcs]
        ready = self.starts[before] + problem.durations[before] + problem.gaps[arcs]
        np.maximum.at(self._heads, problem.after[arcs], ready)
        self._frozen += len(frozen)

    def _deadlines_from_origin(self, deadlines: Integers | None, rows: Integers) -> Integers | None:
        if deadlines is None or deadlines[rows].min() >= FOR_EVER // 2:
            return None
        return np.maximum(deadlines[rows] - self._origin, 0)

    def _due_dates_from_origin(self, members: Integers) -> DueDates | None:
        if (due := self._problem.due_dates) is None:
            return None
        waiting = self._order[self._taken :]
        finishes = self.end - self._to_end[waiting] + self._problem.durations[waiting]
        end_weight = int(due.weights[waiting] @ (finishes >= due.times[waiting]))
        return DueDates(due.times[members] - self._origin, due.weights[members], end_weight)

    def _window_modes(self, whole: ModeTable, arcs: Integers) -> tuple[ModeTable, Integers]:
        """The window may spend what the rest leaves of the budgets.

        An activity keeps its mode if the gap of an arc across the window's boundary depends on it.
        """
        problem, members = self._problem, self._members
        outer = whole.link_kinds.copy()
        outer[arcs] = 0
        is_free = np.ones(len(self.modes), dtype=np.bool_)
        is_free[problem.before[outer & OF_BEFORE > 0]] = False
        is_free[problem.after[outer & OF_AFTER > 0]] = False
        first_modes = np.where(is_free[members], 0, self.modes[members])
        counts = np.where(is_free[members], np.diff(whole.begin)[members], 1)
        rows = _ranges(whole.begin[members] + first_modes, counts)
        spent = whole.costs[whole.begin[:-1] + self.modes]
        mode_table = whole.of_rows(rows, np.append(0, np.cumsum(counts)))._replace(
            deadlines=np.maximum(whole.deadlines[rows] - self._origin, 0),
            budgets=whole.budgets - spent.sum(axis=0) + spent[members].sum(axis=0),
            lags=whole.lags[arcs],
            link_kinds=whole.link_kinds[arcs],
        )
        return mode_table, first_modes

    def _frozen_use(self) -> Use:
        """The starts, finishes and demands of frozen work that overlaps the window, in its time."""
        problem, running = self._problem, self._running
        finishes = self.starts[running] + problem.durations[running] - self._origin
        self._running, finishes = running[finishes > 0], finishes[finishes > 0]
        starts = np.maximum(self.starts[self._running] - self._origin, 0)
        demands = problem.demands[self._running]
        return problem.boundaries[0].with_use(self._origin, starts, finishes, demands)

    def _far_boundary(self, least_to_end: int) -> BoundaryProfile:
        """The use of the waiting activities, in time counted back from the end."""
        waiting, durations = self._order[self._taken :], self._problem.durations
        last_start = int(self._to_end[waiting[0]] - durations[waiting[0]]) if len(waiting) else 0
        self._far_origin = origin = max(0, min(last_start, least_to_end))
        running = waiting[self._to_end[waiting] > origin]
        finishes = self._to_end[running] - origin
        use = finishes - durations[running], finishes, self._problem.demands[running]
        return BoundaryProfile.over(*self._problem.boundaries[1].with_use(origin, *use))

    def _arcs_from(self, activities: Integers) -> Integers:
        firsts = self._first_arc[activities]
        return self._arcs[_ranges(firsts, self._first_arc[activities + 1] - firsts)]


def _ranges(firsts: Integers, counts: Integers) -> Integers:
    """The ranges from these firsts, with these lengths, joined."""
    shifts = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    numbers: Integers = shifts + np.arange(len(shifts))
    return numbers
