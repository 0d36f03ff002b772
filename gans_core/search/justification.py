"""Shifts the activities of a schedule left or right, and never any of them the other way.

One pass of the serial SGS does that, unless a successor may overtake or there are maximal lags.
Activities can then block each other in a cycle, so that they move only together. For those, passes
of the SGS alternate with a shift of all activities that keeps their order on each resource.
"""

from dataclasses import replace

import numpy as np

from _gans_kernels.bounds.shifts import shift_strictly, shorten_by_paths
from _gans_kernels.network.network import Network
from gans_core.base.values import Integers
from gans_core.model.capacity import FOR_EVER
from gans_core.model.project import Project, data_of
from gans_core.search.problem.encoding import encode
from gans_core.search.problem.problem import Problem, Solution

USUAL_PASSES = 12  # nearly always enough, and few enough to keep a time limit
MOST_DEMANDS = 1_000_000  # with more, the graph of their order would take too much memory


def left_justified(project: Project, solution: Solution) -> Solution:
    """Of a feasible schedule, in the project's own times and modes."""
    if not len(solution.starts):
        return solution
    encoding = encode(data_of(project.in_modes(solution.modes)), solution.starts)
    ticks = encoding.to_ticks(solution.starts)
    ticks, _ = shifted(encoding.problem, encoding.network, ticks, False, USUAL_PASSES)
    return Solution(encoding.restore(ticks), solution.modes)


def shifted(
    problem: Problem, network: Network, starts: Integers, right: bool, most_passes: int
) -> tuple[Integers, int]:
    """The new starts, and the passes that it took. The problem must have no choice of modes.

    A schedule that is shifted left may be late, and becomes no later.
    """
    has_cycles, passes = most_passes > 1 and (problem.has_max_lags or problem.overtakes(right)), 0
    while passes < most_passes:
        if has_cycles and passes + 2 <= most_passes:
            starts, passes = _shift_in_order(problem, starts, right), passes + 1
        before, starts, passes = starts, starts.copy(), passes + 1
        if problem.has_max_lags:
            network = Network(_within_max_lags(problem, starts, right), network.path)
        shift_strictly(network, starts, right)
        if not has_cycles or np.array_equal(starts, before):
            break
    return starts, passes


def _within_max_lags(problem: Problem, starts: Integers, right: bool) -> Problem:
    """With time windows that keep each maximal lag, even if its other activity does not move."""
    links, room = problem.back_links, np.maximum(0, -problem.shortfalls(starts))
    if right:
        deadlines = (
            np.full(len(starts), FOR_EVER)
            if problem.deadlines is None
            else problem.deadlines.copy()
        )
        np.minimum.at(deadlines, links.before, (starts + problem.durations)[links.before] + room)
        return replace(problem, deadlines=deadlines)
    heads = problem.heads.copy()
    np.maximum.at(heads, links.after, starts[links.after] - room)
    return replace(problem, heads=heads)


def _shift_in_order(problem: Problem, starts: Integers, right: bool) -> Integers:
    """The greatest shift that creates no overlap on any resource, and crosses no loss of capacity.

    An activity can move by no more than any that holds it back, plus the slack between the two. So
    the shifts are lengths of shortest paths. Their graph has a node for each activity, and on each
    resource a chain of events in order of time: starts, finishes and steps of the capacity.
    """
    users, resources = np.nonzero(problem.demands)
    if len(users) > MOST_DEMANDS:
        return starts
    size, finishes, profile = len(starts), starts + problem.durations, problem.availability
    sources = np.append(problem.before, problem.back_links.before)
    targets = np.append(problem.after, problem.back_links.after)
    slacks = starts[problem.after] - finishes[problem.before] - problem.gaps
    slacks = np.maximum(0, np.append(slacks, -problem.shortfalls(starts)))
    changes = np.diff(profile.levels, prepend=0) * (profile.times > 0)
    if right:  # the same, with time running backwards
        latest = (
            finishes.max()
            if problem.deadlines is None
            else np.minimum(finishes.max(), problem.deadlines)
        )
        shifts, sources, targets = latest - finishes, targets, sources
        begins, ends, steps, is_barrier = -finishes, -starts, -profile.times, changes < 0
    else:
        shifts = starts - problem.heads
        begins, ends, steps, is_barrier = starts, finishes, profile.times, changes > 0

    # The sort is stable, so at one time the ends and the steps come before the beginnings.
    times = np.concatenate([ends[users], steps[is_barrier], begins[users]])
    owners = np.concatenate([resources, profile.owners()[is_barrier], resources])
    order, count = np.lexsort((times, owners)), len(users)
    is_chained = np.diff(owners[order]) == 0
    earlier, later = order[:-1][is_chained], order[1:][is_chained]
    events = size + np.arange(len(times))
    shifts = np.append(shifts, np.full(len(times), FOR_EVER))
    shifts[events[count : len(times) - count]] = 0
    shorten_by_paths(
        shifts,
        np.concatenate([sources, events[earlier], users, events[len(times) - count :]]),
        np.concatenate([targets, events[later], events[:count], users]),
        np.concatenate([slacks, times[later] - times[earlier], np.zeros(2 * count, np.int64)]),
    )
    moved: Integers = starts + shifts[:size] if right else starts - shifts[:size]
    return moved
