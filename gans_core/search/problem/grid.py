"""A problem on a coarse grid of time.

Passes are several times quicker where durations are a few ticks. So a project in minutes is first
searched in rounded times. That gives no schedule, but a good order for one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.search.problem.problem import Problem

LEAST_ACTIVITIES = 50  # with fewer, the exact times soon matter more than speed
LEAST_MEAN_DURATION = 24  # ticks
HARDLY_ROUNDED, MOST_ROUNDING = 0.002, 0.035  # of the sum of the durations
MOST_CAPACITY = 0xFFFF  # as in network.pyx; past it, no grid makes passes quicker


class Grid(NamedTuple):
    problem: Problem
    cell: int  # in the ticks of the fine problem
    is_natural: bool  # hardly a duration was rounded


def grid_of(problem: Problem) -> Grid | None:
    if len(problem.durations) < LEAST_ACTIVITIES or problem.mean_duration < LEAST_MEAN_DURATION:
        return None
    if problem.availability.levels.max(initial=0) > MOST_CAPACITY:
        return None
    cell, is_natural = _best_cell((problem.mode_table or problem).durations)

    if cell == 1:
        return None

    def nearest(times: Integers) -> Integers:
        return np.where(times < FOR_EVER // 2, np.sign(times) * _cells(abs(times), cell), FOR_EVER)

    def lengths(durations: Integers) -> Integers:
        return np.maximum(nearest(durations), durations > 0)

    coarse = replace(
        problem,
        durations=lengths(problem.durations),
        gaps=nearest(problem.gaps),
        heads=nearest(problem.heads),
        availability=problem.availability.with_times(nearest(problem.availability.times)),
        least_horizon=0,
        deadlines=None if problem.deadlines is None else nearest(problem.deadlines),
        due_dates=(due := problem.due_dates) and due._replace(times=nearest(due.times)),
    )
    if mode_table := problem.mode_table:
        rounded = mode_table._replace(
            durations=lengths(mode_table.durations),
            lags=nearest(mode_table.lags),
            deadlines=nearest(mode_table.deadlines),
        )
        coarse = coarse.with_mode_table(rounded)
    return Grid(coarse, cell, is_natural)


def _cells(times: Integers, cell: int) -> Integers:
    return (times + cell // 2) // cell


def _best_cell(durations: Integers) -> tuple[int, bool]:
    """The cell, and whether it is natural. Plans favour round durations, so the commonest are
    tried.
    """
    values, counts = np.unique(durations[durations > 0], return_counts=True)
    mean, commonest = float(np.average(values, weights=counts)), values[np.argsort(-counts)[:4]]
    cells = {int(value) // parts for value in commonest for parts in (1, 2, 3, 4, 5)}
    cells |= {int(mean / 5 / 1.15**step) for step in range(20)}

    def rounding(cell: int) -> float:
        errors = abs(np.maximum(1, _cells(values, cell)) * cell - values)
        return float(np.average(errors, weights=counts)) / mean

    near = [cell for cell in cells if 0 < cell <= mean / 3 and rounding(cell) <= MOST_ROUNDING]
    natural = [c for c in near if rounding(c) <= HARDLY_ROUNDED and mean / c < LEAST_MEAN_DURATION]
    return max(natural or near, default=1), bool(natural)
