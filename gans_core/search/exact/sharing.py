"""How much of a run the exact search gets. Work is counted in placements of an activity."""

from _gans_kernels.bounds.feasible_sets import FeasibleSetBound
from _gans_kernels.exact.lcg_solver import LcgSolver
from gans_core.search.problem.problem import Problem

TRIAL = 300  # the conflicts after which it is judged
TRIAL_FROM_BELOW = 1000
TRIAL_SHARE, LEAST_SHARE, CALENDAR_SHARE, MOST_SHARE = 0.3, 0.02, 0.5, 0.8
LARGE, SHARE_IF_LARGE = 200, 0.01  # activities; there the heuristic gains throughout
SMALL = 35  # activities; the heuristic soon has its best, and only the proof is left
# Clauses that span few levels show that a proof is near. Each pair is a mean LBD and its share.
SHARES_BY_LBD = ((7.5, 0.8), (9.5, 0.5), (12, 0.12))
# The feasible-set bound has this share of the run for its first work, and for more if it has raised
# the bound. After that it gets a part of the clause learning's work.
SET_BOUND_SHARE, SET_BOUND_WORK, WORK_AFTER_A_GAIN, PART_FOR_SETS = 0.3, 1_500_000, 5_000_000, 0.05
NEAR_A_PROOF, WORK_NEAR_A_PROOF = 12, 300_000  # up to this mean LBD, it gets only this at first


class WorkShare:
    def __init__(self, problem: Problem) -> None:
        self._trial_share, self._least = TRIAL_SHARE, LEAST_SHARE
        self._is_large = len(problem.durations) > LARGE
        if self._is_large:
            self._trial_share = self._least = SHARE_IF_LARGE
        # Varying capacities give the heuristic plateaus of equal makespans.
        if problem.availability.varies():
            self._least = CALENDAR_SHARE
        # Clause learning improves a schedule locally. Where capacities vary it soon overtakes the
        # genetic algorithm, and would then stay near the poor schedule that it began from. So it
        # waits for that algorithm's best, and until then only raises the lower bound.
        self.follows_heuristic = problem.availability.varies() and not (
            self._is_large or problem.has_max_lags
        )
        if self.follows_heuristic:
            self._least = LEAST_SHARE
        if len(problem.durations) <= SMALL:
            self._least = MOST_SHARE
        self._wins = {"heuristic": 0.0, "exact": 0.0}

    def credit(self, winner: str, ticks: int, work: float) -> None:
        """Ticks that come later in a run are harder to win, and count for more."""
        self._wins[winner] += ticks * work

    def favours_sets(self, lcg: LcgSolver | None, sets: FeasibleSetBound | None) -> bool:
        """The trial of clause learning comes first, because it settles most small projects."""
        if not (self._is_large or (lcg and lcg.conflicts >= TRIAL)):
            return False
        allowance = WORK_AFTER_A_GAIN if sets and sets.has_gained else SET_BOUND_WORK
        if lcg and not self._is_large and lcg.lbd <= NEAR_A_PROOF:
            allowance = WORK_NEAR_A_PROOF
        allowance += int(PART_FOR_SETS * lcg.work) if lcg else 0
        return sets is None or (sets.work < allowance and not sets.is_finished)

    def share(self, lcg: LcgSolver | None, has_schedule: bool, is_for_sets: bool) -> float:
        if self.follows_heuristic and has_schedule:
            is_early = lcg is None or lcg.conflicts < TRIAL_FROM_BELOW
            return max(self._least, self._trial_share * is_early)
        least = max(self._least, SET_BOUND_SHARE * is_for_sets)
        if lcg is None or lcg.conflicts < TRIAL:
            return max(least, self._trial_share)
        by_lbd = next((share for most, share in SHARES_BY_LBD if lcg.lbd <= most), 0)
        by_wins = self._wins["exact"] / (sum(self._wins.values()) or 1)
        return min(MOST_SHARE, max(least, by_lbd, by_wins, 0 if has_schedule else 0.5))
