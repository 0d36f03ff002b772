"""Branch and bound: each schedule that is found lowers the limit, and the learnt clauses stay."""

import numpy as np

from _gans_kernels.base.timer import Timer
from _gans_kernels.exact.lcg_solver import LcgSolver
from _gans_kernels.network.network import Network
from gans_core.search.effort import UNLIMITED
from gans_core.search.exact.model import MAKESPAN, Model
from gans_core.search.justification import USUAL_PASSES, shifted
from gans_core.search.problem.problem import Problem, Solution

SHORTEST_PHASE = 10_000  # placements' worth of work, with one kind of branching
QUICK_STEP, SLOW_STEP = 100, 1000  # conflicts, in raising the bound


class BranchAndBound:
    """Its bound and its clauses hold for the schedules that end by its `limit`."""

    def __init__(self, problem: Problem, timer: Timer, limit: int) -> None:
        self._problem, self._model = problem, Model(problem, limit)
        self._network = Network(problem, "breakpoints")
        self.lcg = LcgSolver(self._model, self._network, timer)
        self._uses_forbidden_sets, self._switch_at = False, 0
        self.limit, self.bound = limit, 0  # the bound is a lower bound on the makespan
        self.guide: Solution | None = None
        self._target: int | None = None  # the makespan assumed in destructive bounding
        self._step, self._target_since = 0, 0
        self._set_phases(Solution(problem.heads, 0 * problem.heads), is_guided=False)

    def update(self, guide: Solution | None, bound: int, limit: int) -> None:
        """Takes what the other searches know. The guide need not be feasible."""
        if guide is not None and guide is not self.guide:
            self.guide = guide
            self._set_phases(guide, is_guided=True)
        if limit < self.limit or bound > self.bound:
            self.limit, self.bound = min(limit, self.limit), max(bound, self.bound)
            self.lcg.restrict_makespan(min(self.bound, self.limit + 1), self.limit)

    def advance(self, conflicts: int, work: int, from_below: bool = False) -> Solution | None:
        """Returns the best schedule that it finds. `from_below`, it refutes short makespans first,
        which is destructive lower bounding (Klein and Scholl, 1999).
        """
        lcg, found = self.lcg, None
        last_conflict, last_work = lcg.conflicts + conflicts, lcg.work + work
        while self.bound <= self.limit:
            if from_below:
                self._choose_target()
            elif self._target is not None:
                self._assume(None)
            until = min(last_work, self._choose_branching())
            verdict = lcg.search(last_conflict - lcg.conflicts, until - lcg.work)
            if verdict == "satisfiable":
                found = self._take_schedule()
            elif verdict == "assumptions fail" and self._target is not None:
                self.update(None, self._target + 1, self.limit)
            elif verdict != "unknown" or not until <= lcg.work < last_work:
                least = self.limit + 1 if verdict == "unsatisfiable" else lcg.least_makespan
                self.bound = max(self.bound, min(least, self.limit + 1))
                break
        return found

    def _set_phases(self, guide: Solution, is_guided: bool) -> None:
        self.lcg.set_phases(self._model.values_of(guide), self._model.order_of(guide), is_guided)

    def _take_schedule(self) -> Solution:
        """Left-justifies it first, or the limit might fall by a single tick at a time."""
        values = np.empty_like(self._model.lows)
        self.lcg.write_values(values)
        starts, modes = self._model.solution_of(values)
        problem = self._problem.in_modes(modes)
        network = self._network if problem is self._problem else Network(problem, "breakpoints")
        found = Solution(shifted(problem, network, starts, False, USUAL_PASSES)[0], modes)
        self._assume(None)
        self.update(found, self.bound, problem.cost_of(found.starts).objective - 1)
        return found

    def _choose_branching(self) -> int:
        """Where times are fine the two kinds alternate. Returns the work at which to switch."""
        if not self._model.precedences:
            return UNLIMITED
        if self.lcg.work >= self._switch_at:
            self._uses_forbidden_sets = not self._uses_forbidden_sets
            self.lcg.branch_on_forbidden_sets(self._uses_forbidden_sets)
            self._switch_at = self.lcg.work + SHORTEST_PHASE + self.lcg.work // 4
        return self._switch_at

    def _choose_target(self) -> None:
        """The step doubles while targets are refuted quickly, and halves when one is not."""
        spent = self.lcg.conflicts - self._target_since
        if self._target is None or self._target < self.bound:
            self._step = 2 * self._step + 1 if spent < QUICK_STEP else self._step // 2
        elif spent > SLOW_STEP and self._target > self.bound:
            self._step = (self._target - self.bound) // 2
        else:
            return
        self._step = min(self._step, (self.limit - self.bound) // 2)
        self._assume(self.bound + self._step)

    def _assume(self, end: int | None) -> None:
        self._target, self._target_since = end, self.lcg.conflicts
        ends = np.array([] if end is None else [end], dtype=np.int64)
        self.lcg.assume(np.full_like(ends, MAKESPAN), ends)
