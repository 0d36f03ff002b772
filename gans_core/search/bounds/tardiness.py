"""A lower bound on the total weighted tardiness, in the kernels' time.

Each activity counts towards one due date that it precedes. Then the k-th of those to be reached is
reached no sooner than a resource can do the k smallest amounts of work. As on a single machine, it
is best to match those times with the due dates in order. Weights are taken layer by layer.
"""

import numpy as np

from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.search.bounds.makespan import Bounds, find_bounds
from gans_core.search.problem.objective import DueDates
from gans_core.search.problem.problem import Problem

MOST_RESOURCES, MOST_LAYERS = 16, 16  # the busiest; the weights are rounded down to so many values
ROUNDING_MARGIN = 1 - 1e-9  # the work is summed in floats, which must not raise the bound


def find_all_bounds(problem: Problem, network: Network) -> Bounds:
    bounds, due_dates = find_bounds(network), problem.due_dates
    if due_dates is None or not len(due_dates.activities):
        return bounds
    return bounds._replace(tardiness=_least_tardiness(problem, due_dates, network, bounds))


def _least_tardiness(
    problem: Problem, due_dates: DueDates, network: Network, bounds: Bounds
) -> int:
    due = due_dates.activities
    heads, owners = np.empty((2, len(problem.durations)), dtype=np.int64)
    network.write_due_activities(heads, owners)
    peaks = np.maximum(1, problem.availability.peaks())
    busiest = np.argsort(-np.array(bounds.work) / peaks, kind="stable")[:MOST_RESOURCES]
    members = np.flatnonzero(owners >= 0)
    work = np.zeros((len(heads), len(busiest)))
    shares = problem.demands[:, busiest][members] / peaks[busiest]
    np.add.at(work, owners[members], problem.durations[members, None] * shares)
    releases = heads.copy()
    np.minimum.at(releases, owners[members], heads[members])

    finishes, weights = heads + problem.durations, due_dates.weights
    levels = np.unique(weights[due])
    levels = levels[:: -(-len(levels) // MOST_LAYERS)].tolist()
    total = 0
    for below, level in zip([0, *levels], levels, strict=False):
        layer = due[weights[due] >= level]
        own = finishes[layer], due_dates.times[layer], work[layer], int(releases[layer].min())
        total += (level - below) * _unweighted(*own)
    return max(total, due_dates.tardiness(finishes))


def _unweighted(finishes: Integers, times: Integers, work: np.ndarray, release: int) -> int:
    done = np.sort(work, axis=0).cumsum(axis=0).max(axis=1, initial=0)
    by_work = release + np.ceil(done * ROUNDING_MARGIN).astype(np.int64)
    in_order = np.maximum(np.sort(finishes), by_work) - np.sort(times)
    return int(max(np.maximum(each, 0).sum() for each in (in_order, finishes - times)))
