"""How much of a run the exact search gets. Work is counted in placings of an activity."""

from _gans_kernels.exact.learner import Learner
from gans_core.search.problem.problem import Problem

TRIAL = 300  # conflicts, by which it is judged
TRIAL_SHARE, LEAST_SHARE, CALENDAR_SHARE, MOST_SHARE = 0.3, 0.02, 0.5, 0.8
LARGE, SHARE_IF_LARGE = 200, 0.01  # activities; there the heuristic still gains from every moment
SMALL = 35  # activities; the heuristic soon has its best, and only the proof is left
# Clauses that span few levels show that a proof is near: this share, up to that mean glue.
SHARES_BY_GLUE = ((7.5, 0.8), (9.5, 0.5), (12, 0.12))


class Sharing:
    def __init__(self, problem: Problem) -> None:
        self._trial_share, self._least = TRIAL_SHARE, LEAST_SHARE
        if len(problem.durations) > LARGE:
            self._trial_share = self._least = SHARE_IF_LARGE
        # The heuristic meets plateaus there, and it finds no slope towards a first schedule.
        if problem.calendar.varies():
            self._least = CALENDAR_SHARE
        if len(problem.durations) <= (LARGE if problem.calendar.varies() else SMALL):
            self._least = MOST_SHARE
        self._wins = {"heuristic": 0.0, "exact": 0.0}

    def credit(self, winner: str, ticks: int, work: float) -> None:
        """Ticks that come later in a run are harder to win, and count for more."""
        self._wins[winner] += ticks * work

    def share(self, learner: Learner | None, has_schedule: bool) -> float:
        if learner is None or learner.conflicts < TRIAL:
            return max(self._least, self._trial_share)
        by_glue = next((share for most, share in SHARES_BY_GLUE if learner.glue <= most), 0)
        by_wins = self._wins["exact"] / (sum(self._wins.values()) or 1)
        return min(MOST_SHARE, max(self._least, by_glue, by_wins, 0 if has_schedule else 0.5))
