"""Branch and bound: each schedule that is found lowers the limit, and the learnt clauses stay."""

import numpy as np

from _gans_kernels.base.timer import Timer
from _gans_kernels.exact.lcg_solver import LcgSolver
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.search.effort import UNLIMITED
from gans_core.search.exact.model import MAKESPAN, Model
from gans_core.search.justification import USUAL_PASSES, shifted
from gans_core.search.problem.problem import Problem, Solution

SHORTEST_PHASE = 10_000  # placements' worth of work, with one kind of branching
QUICK_STEP, SLOW_STEP = 100, 1000  # conflicts, in raising the bound


class BranchAndBound:
    """Its bound and its clauses hold for the schedules whose objective is within its `limit`."""

    def __init__(self, problem: Problem, timer: Timer, limit: int) -> None:
        self._problem, self.model = problem, Model(problem, limit)
        self._network = Network(problem, "breakpoints")
        self.lcg = LcgSolver(self.model, self._network, timer)
        self._uses_forbidden_sets, self._switch_at = False, 0
        self.limit, self.bound = limit, 0  # the bound is a lower bound on the objective
        self._is_for_makespan = problem.objective.has_makespan_bounds
        self._variable = MAKESPAN if self._is_for_makespan else self.model.tardiness
        self._scale = 1 if self._is_for_makespan else self.model.scale
        self.guide: Solution | None = None
        self._target: int | None = None  # the objective assumed in destructive bounding
        self._step, self._target_since = 0, 0
        self._set_phases(Solution(problem.heads, 0 * problem.heads), is_guided=False)

    def update(self, guide: Solution | None, bound: int, limit: int) -> None:
        """Takes what the other searches know. The guide need not be feasible."""
        if guide is not None and guide is not self.guide:
            self.guide = guide
            self._set_phases(guide, is_guided=True)
        if limit < self.limit or bound > self.bound:
            self.limit, self.bound = min(limit, self.limit), max(bound, self.bound)
            least = min(self.bound, self.limit + 1)
            self.lcg.restrict(self._variable, least // self._scale, self.limit // self._scale)
            if not self._is_for_makespan:
                self.lcg.restrict_tardiness(self.limit)

    def advance(self, conflicts: int, work: int, from_below: bool = False) -> Solution | None:
        """Returns the best schedule that it finds. `from_below`, it refutes low objectives first,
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
                least = self._scale * lcg.least(self._variable)
                least = self.limit + 1 if verdict == "unsatisfiable" else least
                self.bound = max(self.bound, min(least, self.limit + 1))
                break
        return found

    def find_with(
        self, variables: Integers, values: Integers, conflicts: int, work: int
    ) -> Solution | None:
        """Seeks any schedule within the limit in which these variables have these values."""
        lcg = self.lcg
        last_conflict, last_work = lcg.conflicts + conflicts, lcg.work + work
        lcg.assume(variables, values, values)
        while True:
            until = min(last_work, self._choose_branching())
            verdict = lcg.search(last_conflict - lcg.conflicts, until - lcg.work)
            if verdict != "unknown" or not until <= lcg.work < last_work:
                return self._solution() if verdict == "satisfiable" else None

    def _solution(self) -> Solution:
        values = np.empty_like(self.model.lows)
        self.lcg.write_values(values)
        return self.model.solution_of(values)

    def _set_phases(self, guide: Solution, is_guided: bool) -> None:
        self.lcg.set_phases(self.model.values_of(guide), self.model.order_of(guide), is_guided)

    def _take_schedule(self) -> Solution:
        """Left-justifies it first, or the limit might fall by a single tick at a time."""
        starts, modes = self._solution()
        problem = self._problem.in_modes(modes)
        network = self._network if problem is self._problem else Network(problem, "breakpoints")
        found = Solution(shifted(problem, network, starts, False, USUAL_PASSES)[0], modes)
        self._assume(None)
        self.update(found, self.bound, problem.cost_of(found.starts).objective - 1)
        return found

    def _choose_branching(self) -> int:
        """Where times are fine the two kinds alternate. Returns the work at which to switch."""
        if not self.model.precedences:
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

    def _assume(self, target: int | None) -> None:
        self._target, self._target_since = target, self.lcg.conflicts
        highs = np.array([] if target is None else [target // self._scale], dtype=np.int64)
        self.lcg.assume(np.full_like(highs, self._variable), highs)
