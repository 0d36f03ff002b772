"""Sets up the feasible-set bound for a problem with any features.

It sees each activity's least duration and demands, each resource's greatest capacity, and only the
arcs that keep two activities apart. All of that relaxes the problem, so the bound stays valid.
"""

import numpy as np

from _gans_kernels.base.timer import Timer
from _gans_kernels.bounds.feasible_sets import MOST_ACTIVITIES, MOST_RESOURCES, FeasibleSetBound
from gans_core.search.problem.problem import Problem

MOST_CAPACITY = 255  # larger ones are scaled down, with the demands rounded down
SURROGATE_CAPACITY = 60
# Where more activities run side by side, the pricing is too hard, and the bound no better than the
# resources' work or the critical path.
MOST_IN_PARALLEL = 7


def can_pay(problem: Problem, known_bound: int) -> bool:
    users = problem.demands.any(axis=1)
    work = (
        sum(problem.durations[users].tolist()) if len(problem.durations) <= MOST_ACTIVITIES else 0
    )
    return 0 < work <= MOST_IN_PARALLEL * known_bound


def feasible_set_bound(problem: Problem, timer: Timer) -> FeasibleSetBound:
    """For a problem on which it `can_pay`."""
    peaks = problem.availability.peaks()
    shares = problem.demands / np.maximum(1, peaks)
    # Matrix products would round differently from one CPU to another.
    loads = (problem.durations[:, None] * shares).sum(axis=0)
    busiest = np.argsort(-loads, kind="stable")[: MOST_RESOURCES - 1]
    # A surrogate resource, in which the busiest count most, lets the pricing see them all at once.
    importance = np.square(np.square(loads[busiest] / loads.max()))
    sizes = (shares[:, busiest] * importance).sum(axis=1) / importance.sum()
    order = np.argsort(-sizes, kind="stable")
    order = order[problem.durations[order] > 0]

    capacities = np.minimum(peaks[busiest], MOST_CAPACITY)
    demands = problem.demands[:, busiest] * capacities // np.maximum(1, peaks[busiest])
    demands = np.column_stack([demands, np.floor(sizes * SURROGATE_CAPACITY)])
    apart = problem.followers() | problem.incompatible_pairs()
    return FeasibleSetBound(
        problem.durations[order],
        np.ascontiguousarray(demands[order].T, dtype=np.uint8),
        [*capacities.tolist(), SURROGATE_CAPACITY],
        np.ascontiguousarray(~(apart | apart.T)[np.ix_(order, order)], dtype=np.uint8),
        shares[order, busiest[0]],
        timer,
    )
