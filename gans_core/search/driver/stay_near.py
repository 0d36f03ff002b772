"""Among schedules as good as a result, seeks one in which few activities leave their old starts.

Passes of the serial SGS shift activities towards their old starts, which is quick at any size. Then
the exact search pins one after another at its old start, and keeps each pin that leaves a schedule.
"""

from dataclasses import replace

import numpy as np

from _gans_kernels.base.timer import Timer
from _gans_kernels.decode.batches import decode_hint_row
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers, greatest
from gans_core.model.capacity import FOR_EVER
from gans_core.model.feasibility import violations
from gans_core.model.project import data_of
from gans_core.search.effort import UNLIMITED
from gans_core.search.errors import Interrupted
from gans_core.search.exact.branch_and_bound import BranchAndBound
from gans_core.search.exact.model import can_model
from gans_core.search.justification import shifted
from gans_core.search.problem.encoding import chosen_path, encode_exactly
from gans_core.search.problem.objective import MAKESPAN, OBJECTIVES
from gans_core.search.problem.problem import Problem, Solution
from gans_core.search.request import Request
from gans_core.search.result import OperatorStats, Result, with_solution

STAY_NEAR = "stay_near"  # its name among a result's operators
SEARCH_SHARE = 0.75  # of a limit on time or conflicts, that the search for the objective gets
MOST_PASSES = 11
CONFLICTS_PER_PIN = 300
MOST_WORK, WORK_PER_PIN = 10_000_000, 1_000_000  # in placements, for each order of the pins

OldSchedule = tuple[Integers, Integers | None]  # starts, and modes where they are known


def request_for_the_search(request: Request) -> Request:
    """It leaves some of each limit for `keep_near`."""
    schedules, seconds, conflicts = request.schedules, request.time_limit, request.conflicts
    if schedules != UNLIMITED:
        schedules -= min(MOST_PASSES, schedules // 2)
    if request.spends_all_conflicts and conflicts:
        conflicts = max(1, int(SEARCH_SHARE * conflicts))
    seconds = seconds and SEARCH_SHARE * seconds
    return replace(request, schedules=schedules, time_limit=seconds, conflicts=conflicts)


def keep_near(result: Result, old: OldSchedule, request: Request, timer: Timer) -> Result:
    """`result` has spent a part of the request's limits."""
    if not result.project.names:
        return result
    began, search = timer.elapsed(), _StayNear(result, old, request, timer)
    try:
        search.run()
    except KeyboardInterrupt:
        raise Interrupted(search.result(timer.elapsed() - began)) from None
    return search.result(timer.elapsed() - began)


class _StayNear:
    def __init__(self, result: Result, old: OldSchedule, request: Request, timer: Timer) -> None:
        data, (starts, modes) = data_of(result.project), old
        self._given, self._timer, self._passes, self._conflicts = result, timer, 0, 0
        self._most_passes = min(MOST_PASSES, request.schedules - result.schedules)
        self._most_conflicts = UNLIMITED * request.params.exact
        if request.spends_all_conflicts:
            self._most_conflicts = request.conflicts - result.conflicts
        self._encoding = encoding = encode_exactly(
            data,
            np.append(result.starts, starts[(starts >= 0) & (starts <= result.makespan)]),
            result.makespan,
            np.stack([result.modes, result.modes if modes is None else modes]),
            OBJECTIVES[result.objective_name],
        )
        self._problem = problem = encoding.problem
        self._old = encoding.to_ticks(starts)  # -1 where an activity cannot stay
        self._old[(starts > result.makespan) | (self._old < problem.heads)] = -1
        self._old[data.pinned] = problem.heads[data.pinned]
        self._old_modes = encoding.to_problem_modes(result.modes if modes is None else modes)
        self._best = Solution(
            encoding.to_ticks(result.starts), encoding.to_problem_modes(result.modes)
        )
        is_feasible = modes is not None and not violations(result.project, starts, modes=modes)
        if is_feasible and min(self._old.min(), self._old_modes.min()) >= 0:
            self._offer(Solution(self._old, self._old_modes))

    def run(self) -> None:
        self._offer(self._repaired())
        self._offer(self._shifted(self._best))
        if self._most_conflicts > 0 and can_model(self._problem):
            by_time = np.argsort(self._old, kind="stable")
            has_moved = (self._best.starts != self._old)[by_time]
            for order in (by_time[np.argsort(has_moved, kind="stable")], by_time):
                if not self._is_over():
                    self._offer(self._shifted(self._pinned(order[self._old[order] >= 0])))
        while self._offer(self._shifted(self._best)):
            pass

    def result(self, seconds: float) -> Result:
        given, encoding = self._given, self._encoding
        starts = encoding.restore(self._best.starts.copy())
        modes = encoding.to_project_modes(self._best.modes)
        for breach in violations(given.project, starts, modes=modes)[:1]:
            raise RuntimeError(f"a bug made the schedule infeasible as it stayed near: {breach}")
        result = replace(
            given,
            schedules=given.schedules + self._passes,
            conflicts=given.conflicts + self._conflicts,
            seconds=given.seconds + seconds,
            solved=given.project,
        )
        result = with_solution(result, Solution(starts, modes))
        records = len(result.history) - len(given.history)
        stats = OperatorStats(1, self._passes, records, records)
        return replace(result, operators=given.operators | {STAY_NEAR: stats}, solved=given.project)

    def _is_over(self) -> bool:
        could_stay = self._old >= 0
        has_moves = (self._best.starts != self._old)[could_stay].any()
        has_moves = has_moves or (self._best.modes != self._old_modes)[self._old_modes >= 0].any()
        return not has_moves or self._timer.has_expired()

    def _rank(self, solution: Solution) -> tuple[float, ...]:
        """By cost, by the starts and the modes that change, and by how far the starts move."""
        cost = self._problem.in_modes(solution.modes).cost_of(solution.starts)
        moves = np.where(self._old >= 0, solution.starts - self._old, 0)
        changes = map(np.count_nonzero, (moves, solution.modes - self._old_modes))
        return (*cost, *map(int, changes), float(abs(moves).sum(dtype=float)))

    def _offer(self, solution: Solution) -> bool:
        if is_better := self._rank(solution) < self._rank(self._best):
            self._best = solution
        return is_better

    def _repaired(self) -> Solution:
        """The old order, with no activity sooner than it was. Slack may absorb the change."""
        if self._passes >= self._most_passes or self._is_over():
            return self._best
        problem, old = self._problem.in_modes(self._best.modes), self._old
        problem = replace(problem, heads=np.maximum(old, problem.heads))
        starts = np.where(old >= 0, old, self._best.starts)
        self._passes += decode_hint_row(Network(problem, chosen_path()), starts, 1)
        return Solution(starts, self._best.modes)

    def _shifted(self, solution: Solution) -> Solution:
        """A pass to the right and one to the left. No activity passes or leaves its old start."""
        if self._passes + 2 > self._most_passes or self._is_over():
            return solution
        problem, starts, old = self._problem.in_modes(solution.modes), solution.starts, self._old
        deadlines = np.where(starts <= old, old + problem.durations, FOR_EVER)
        if problem.deadlines is not None:
            deadlines = np.minimum(deadlines, problem.deadlines)
        starts = self._pass(replace(problem, deadlines=deadlines), starts, right=True)
        heads = np.where(starts >= old, np.maximum(old, problem.heads), problem.heads)
        return Solution(self._pass(replace(problem, heads=heads), starts, False), solution.modes)

    def _pass(self, problem: Problem, starts: Integers, right: bool) -> Integers:
        self._passes += 1
        return shifted(problem, Network(problem, chosen_path()), starts, right, 1)[0]

    def _pinned(self, order: Integers) -> Solution:
        """Pins the starts in this order, and then the modes. While pins hold, it tries several."""
        current, problem = self._best, self._problem
        tardiness, end = self._objectives(current)
        due = problem.due_dates and problem.due_dates._replace(most_tardiness=tardiness)
        search = BranchAndBound(
            replace(problem, objective=MAKESPAN, due_dates=due), self._timer, end
        )
        search.update(current, 0, end)
        variables, wanted = search.model.pins(order, self._old, self._old_modes)
        values, at, count = search.model.values_of(current), 0, 1
        while at < len(variables) and search.lcg.work < MOST_WORK and not self._timer.has_expired():
            some = slice(at, at + (1 if values[variables[at]] == wanted[at] else count))
            if (values[variables[some]] != wanted[some]).any():
                before = search.lcg.conflicts
                conflicts = min(CONFLICTS_PER_PIN, self._most_conflicts - self._conflicts)
                found = search.find_with(variables[some], wanted[some], conflicts, WORK_PER_PIN)
                self._conflicts += search.lcg.conflicts - before
                if found is None:
                    at, count = at + (count == 1), max(1, count // 4)
                    continue
                current, values, count = found, search.model.values_of(found), 2 * count
                # It may be better by chance, and the objective comes first.
                tardiness, end = self._objectives(current)
                search.update(current, 0, end)
                search.lcg.restrict_tardiness(tardiness)
            for variable, value in zip(
                variables[some].tolist(), wanted[some].tolist(), strict=True
            ):
                search.lcg.restrict(variable, value, value)
            at = some.stop
        return current

    def _objectives(self, solution: Solution) -> tuple[int, int]:
        finishes = solution.starts + self._problem.in_modes(solution.modes).durations
        due = self._problem.due_dates
        return due.tardiness(finishes) if due else 0, greatest(finishes)
