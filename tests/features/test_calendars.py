"""Capacity that varies."""

import projects
import pytest
import reference

import gans_core as gans


def test_an_activity_waits_for_a_stretch_that_is_long_enough(params, cpu_path):
    result = gans.solve(gans.Project([6], [[7]], [[(0, 10), (5, 6), (8, 10)]]), params=params)

    assert (result.starts.tolist(), result.makespan, result.optimal) == ([8], 14, True)


def test_a_capacity_that_ends(params, cpu_path):
    project = gans.Project([5], [[1]], [[(0, 0), (8, 1), (13, 0)]], names=["A"])

    assert gans.solve(project, params=params).starts.tolist() == [8]
    with pytest.raises(gans.InputError, match="'A' cannot be scheduled: it can start at 9"):
        project.replace(releases=[9])


def test_a_thousand_steps(params, cpu_path):
    spec = projects.plain(1, 30, 1, longest=5, capacity=4)
    spec["capacities"] = [[(7 * step, 4 if step % 2 else 1) for step in range(1000)]]

    result = gans.solve(gans.Project(**spec), schedules=1000, params=params)

    assert reference.is_feasible(spec, result.starts)


@pytest.mark.parametrize(
    ("more", "complaint"),
    [
        ({"fixed": {0: 0, 1: 2}}, "overload resource 'R1' at time 2: 2 of 1 for 'A' and 'B'"),
        ({"fixed": {0: 3, 1: 0}, "precedences": [(0, 1)]}, "'A' allows no start before 6"),
        ({"fixed": {0: 1}, "releases": [2, 0]}, "'A' is fixed at 1, before its release at 2"),
        ({"fixed": {0: 1}, "capacities": [[(0, 1), (2, 0), (3, 1)]]}, "1 of 0 for 'A'"),
        ({"fixed": {0: 1}, "capacities": [[(0, 1), (6, 0)]]}, "'B' cannot be scheduled"),
        ({"capacities": [[(2, 1)]]}, "must begin at time 0"),
        ({"capacities": [[(0, 1), (5, 2), (5, 1)]]}, "must rise in time"),
        ({"precedences": [(0, 1, 0, "XX")]}, "must be FS, SS, FF or SF"),
        ({"precedences": [(0, 1, -9), (1, 0, -9)]}, "cycle"),
    ],
)
def test_refusals_name_the_activity_and_the_reason(more, complaint):
    spec = {"durations": [3, 3], "demands": [[1], [1]], "capacities": [1], "names": ["A", "B"]}

    with pytest.raises(gans.InputError, match=complaint):
        gans.Project(**spec | more)


def test_too_much_work_for_a_capacity_that_ends_is_proven():
    project = gans.Project([3, 3], [[1], [1]], [[(0, 1), (5, 0)]], names=["A", "B"])

    with pytest.raises(gans.InputError, match=r"cannot be scheduled.*'A' and 'B'.*'R1'"):
        gans.solve(project)


def test_a_search_that_finds_nothing_does_not_claim_that_nothing_exists(params):
    project = gans.Project([2, 2, 2], [[1]] * 3, [[(0, 1), (3, 0), (4, 1), (7, 0)]])

    with pytest.raises(gans.InputError, match="found no schedule") as caught:
        gans.solve(project, schedules=500, params=params)

    assert "infeasible" not in str(caught.value)
