"""Lower bounds, resource ranking and weights."""

from contextlib import suppress
from itertools import islice
from math import ceil

import numpy as np
import projects
import pytest
import reference

import gans_core as gans
from _gans_kernels.base.timer import Timer
from gans_core.model.project import data_of
from gans_core.search.bounds.feasible_sets import feasible_set_bound
from gans_core.search.bounds.makespan import find_bounds
from gans_core.search.genetic.weights import weighting
from gans_core.search.problem.encoding import encode


def bounds_of(**spec):
    encoding = encode(data_of(gans.Project(**spec)))
    return find_bounds(encoding.network), encoding.to_time


def test_the_relaxed_problem_is_solved_exactly_from_both_ends():
    for seed in range(60):
        spec = projects.plain(seed, 10, 2, longest=7, capacity=1 + seed % 2 * 6)
        # With no common factor in the demands, capacities are not rounded down.
        spec["demands"][0], spec["durations"][0] = [1, 1], 1
        mirror = {
            "durations": spec["durations"][::-1],
            "demands": spec["demands"][::-1],
            "capacities": spec["capacities"],
            "precedences": [(9 - after, 9 - before) for before, after in spec["precedences"]],
        }

        bounds, _ = bounds_of(**spec)

        assert bounds.relaxed == reference.relaxed_optimum(spec), seed
        assert bounds.relaxed_mirrored == reference.relaxed_optimum(mirror), seed


def test_what_is_left_of_each_resource():
    bounds, _ = bounds_of(durations=[3, 2, 1], demands=[[2, 1], [1, 3], [2, 1]], capacities=[2, 4])

    assert bounds.relaxed == 5
    assert bounds.left_over == [2 * 5 - 10, 4 * 5 - 10]


def test_activities_that_cannot_overlap_for_different_reasons():
    """0 and 1 clash on one resource, 1 and 2 on the other, and 0 precedes 2."""
    bounds, _ = bounds_of(
        durations=[5, 4, 3],
        demands=[[3, 0], [2, 2], [0, 3]],
        capacities=[4, 4],
        precedences=[(0, 2)],
    )

    assert bounds.disjoint == 12 > max(bounds.relaxed, bounds.relaxed_mirrored)


def test_a_calendar_raises_the_bound():
    bounds, _ = bounds_of(
        durations=[1] * 4, demands=[[1]] * 4, capacities=[[(0, 1), (2, 0), (10, 1)]]
    )

    assert bounds.best == 12


def test_no_bound_exceeds_a_schedule():
    for seed in range(300):
        spec = projects.mixed(seed, 3 + seed % 9)

        result = gans.solve(gans.Project(**spec), schedules=300)

        assert result.critical_path <= result.lower_bound <= result.makespan, seed


@pytest.mark.parametrize("size", [3, 1000])
def test_work_beyond_64_bits(size):
    top = 2**40 - 1
    durations = [top - j for j in range(size)]

    bounds, to_time = bounds_of(
        durations=durations, demands=[[top - j % 2] for j in range(size)], capacities=[top]
    )

    assert 0.999 * sum(durations) < to_time(bounds.relaxed) <= sum(durations)
    assert to_time(bounds.best) == sum(durations)


def weightings(left_over):
    return [np.array(weighting(left_over, choice)) for choice in range(4)]


def test_the_four_weightings_follow_scarcity():
    assert [weights.round(6).tolist() for weights in weightings([30, 0, 40, 10])] == [
        [0.6, 1, 0.4, 0.8],
        [0.8, 1, 0.7, 0.9],
        [1, 1, 1, 1],
        [1.25, 2, 1, 1.75],
    ]


def test_weightings_for_other_numbers_of_resources():
    assert weightings([5, 1, 9])[0].round(6).tolist() == [0.7, 1, 0.4]
    assert [weights.tolist() for weights in weightings([0])] == [[1], [1], [1], [2]]
    assert [len(weights) for weights in weightings([])] == [0] * 4


def set_bound_of(project):
    """In the project's time, after all the work that it wants."""
    encoding = encode(data_of(project))
    if not encoding.problem.demands.any():
        return 0
    sets = feasible_set_bound(encoding.problem, Timer())
    sets.advance(10**8, 0)
    assert sets.is_finished
    return encoding.to_time(sets.bound)


def test_the_feasible_set_bound_is_the_optimum_of_its_linear_program():
    linear_solver = pytest.importorskip("ortools.linear_solver.pywraplp")
    for seed in range(40):
        spec = projects.plain(seed, 9, 1 + seed % 4, longest=9, capacity=6)
        spec["durations"] = [1, *(p + 1 for p in spec["durations"][1:])]
        program = linear_solver.Solver.CreateSolver("GLOP")
        lengths = {members: program.NumVar(0, 99, "") for members in reference.feasible_sets(spec)}
        for j, duration in enumerate(spec["durations"]):
            program.Add(sum(x for members, x in lengths.items() if j in members) >= duration)
        program.Minimize(sum(lengths.values()))
        program.Solve()

        assert set_bound_of(gans.Project(**spec)) == ceil(program.Objective().Value() - 1e-6), seed


def test_the_feasible_set_bound_is_valid_with_every_feature_at_every_scale():
    tight = 0
    for seed, project in islice(projects.at_every_scale([3, 5, 8]), 400):
        with suppress(gans.NoSchedule):
            makespan = gans.solve(project, schedules=100, conflicts=299).makespan

            bound = set_bound_of(project)

            assert bound <= makespan, seed
            tight += bound == makespan
    assert tight > 20


def test_the_feasible_set_bound_belongs_to_the_exact_search():
    """Any two fit at once and no three do, which neither the work nor a clique shows."""
    project = gans.Project([10, 11, 12] * 10, [[4], [5], [4]] * 10, [11])

    alone, both = gans.solve(project, schedules=2000), gans.solve(project, conflicts=2000)

    assert (alone.lower_bound, both.lower_bound, both.optimal) == (130, 165, True)


@pytest.mark.parametrize("seed", range(3))
def test_the_feasible_set_bound_does_not_pass_a_perfect_packing(seed):
    """Each six activities fill both resources, and few other sets do, so the pricing is hard."""
    random = np.random.default_rng(seed)
    demands = np.hstack([random.multinomial(100, [1 / 6] * 6, 12).reshape(-1, 1) for _ in "ab"])

    project = gans.Project([1000] * 72 + [1], [*demands.tolist(), [0, 0]], [100, 100])

    assert set_bound_of(project) <= 12_000
