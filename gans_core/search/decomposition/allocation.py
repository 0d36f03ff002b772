"""How a large project's budget is shared between the whole and its windows."""

from gans_core.search.bounds.makespan import Bounds
from gans_core.search.effort import Effort
from gans_core.search.genetic.settings import settings_for
from gans_core.search.params import Params
from gans_core.search.problem.problem import Problem

LEAST_ACTIVITIES = 200
WIDTH_PER_PARALLEL = 8  # a window must be several activities long
MOST_WIDTH = 0.6  # of the activities
LEAST_FOR_A_SWEEP = 100  # schedules

FIRST_WHOLE_SHARE, MOST_WHOLE_SHARE = 0.02, 0.85
WELL_PACKED, LOOSE = 1.08, 1.15  # times the lower bound
LEAST_WELL_PACKED = 700  # activities; with fewer, a window offers enough of the partners
WIDE_FROM = 16  # activities that the arcs let run side by side
LARGEST_WIDE = 2000  # activities; past it, the whole is sampled without the parallel scheme
FOR_A_WIDE_WHOLE, AMPLE_FOR_THE_WHOLE = 6000, 10_000  # schedules


def first_whole_share(problem: Problem, bounds: Bounds, params: Params, effort: Effort) -> float:
    """The share of the budget for the first search of the whole problem; 1 for no windows."""
    size = len(problem.durations)
    schedules = effort.expected(size)
    if not params.windows or size < LEAST_ACTIVITIES or schedules < 2 * LEAST_FOR_A_SWEEP:
        return 1
    if window_width(problem, params, max(1, bounds.best)) > MOST_WIDTH * size:
        return 1
    return min(FIRST_WHOLE_SHARE, AMPLE_FOR_THE_WHOLE / schedules)


def second_whole_share(problem: Problem, bounds: Bounds, makespan: int, schedules: int) -> float:
    """The share of the schedules left for the whole problem again, before the sweeps.

    Where arcs hardly bind, activities pack best with partners from anywhere in the project, which
    no window can offer. Where resources hardly bind, all turns on a few long paths, which no window
    sees whole. Near the bound, either leaves little for windows to win.
    """
    size = len(problem.durations)
    abreast = int(problem.durations.sum()) / max(1, bounds.critical_path)
    is_affordable = size <= LARGEST_WIDE or schedules >= 2 * AMPLE_FOR_THE_WHOLE
    if not is_affordable:
        return 0
    is_loose = bounds.critical_path == bounds.best and makespan < LOOSE * bounds.best
    is_wide = abreast >= WIDE_FROM and size >= LEAST_WELL_PACKED
    if is_loose or (is_wide and makespan < WELL_PACKED * bounds.best):
        return MOST_WHOLE_SHARE
    to_settle = min(1, abreast / WIDE_FROM - 1) * FOR_A_WIDE_WHOLE / max(1, schedules)
    return min(to_settle, MOST_WHOLE_SHARE) if to_settle > 2 * FIRST_WHOLE_SHARE else 0


def window_width(problem: Problem, params: Params, makespan: int) -> float:
    parallel = int(problem.durations.sum()) / makespan
    return max(settings_for(problem, params).window_width, WIDTH_PER_PARALLEL * parallel)
