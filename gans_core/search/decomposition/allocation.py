"""How a large project's effort is shared between the whole problem and its windows."""

from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.settings import settings_for
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

LEAST_ACTIVITIES = 200
WIDTH_PER_PARALLEL = 8  # a window must be several activities long
MOST_WIDTH = 0.6  # of the activities
LEAST_FOR_A_SWEEP = 100  # schedules

FIRST_WHOLE_SHARE, AMPLE_FOR_THE_WHOLE = 0.02, 10_000  # a share of the effort, and schedules
# Then both ways get a trial from that schedule, and the better gets most of the rest.
TRIAL_SHARE, AMPLE_FOR_A_TRIAL = 0.06, 10_000
WINNING_WHOLE_SHARE = 0.88  # windows then improve its result
WHOLE_TOLERANCE = 0.0025  # of the makespan; the whole gains more from a long run
CLEAR_WIN = 0.25  # a share of the gap to the lower bound; the whole is then not tried


def first_whole_share(problem: Problem, bounds: Bounds, params: Params, effort: Effort) -> float:
    """The share of the effort for the first search of the whole problem; 1 for no windows."""
    size = len(problem.durations)
    schedules = effort.expected(size)
    if not params.windows:
        return 1
    if size < LEAST_ACTIVITIES or schedules < 2 * LEAST_FOR_A_SWEEP:
        return 1
    if window_width(problem, max(1, bounds.best)) > MOST_WIDTH * size:
        return 1
    return min(FIRST_WHOLE_SHARE, AMPLE_FOR_THE_WHOLE / schedules)


def trial_share(schedules: int) -> float:
    """The share of the remaining schedules for one trial; 0 where they are too few to tell."""
    share = max(
        min(TRIAL_SHARE, AMPLE_FOR_A_TRIAL / max(1, schedules)),
        1.2 * LEAST_FOR_A_SWEEP / max(1, schedules),
    )
    return share if share <= 2 * TRIAL_SHARE else 0


def is_clear_win(before: int, after: int, bound: int) -> bool:
    return before - after > CLEAR_WIN * (before - bound)


def window_width(problem: Problem, makespan: int) -> float:
    parallel = int(problem.durations.sum()) / makespan
    return max(settings_for(problem).window_width, WIDTH_PER_PARALLEL * parallel)
