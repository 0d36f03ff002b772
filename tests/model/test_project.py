"""The model, its limits, and the generator."""

import pickle
from itertools import repeat

import numpy as np
import projects
import pytest

import gans_core as gans


def test_a_project_is_immutable_and_owns_its_data():
    durations = np.array([1, 2])
    project = gans.Project(durations, fixed={0: 1})
    durations[0] = 9

    assert project.durations.tolist() == [1, 2]
    with pytest.raises(AttributeError):
        project.durations = durations
    with pytest.raises(ValueError, match="read-only"):
        project.durations[0] = 9
    with pytest.raises(ValueError, match="WRITEABLE"):
        project.demands.flags.writeable = True
    with pytest.raises(TypeError):
        project.fixed[1] = 0


@pytest.mark.parametrize("seed", range(6))
def test_a_project_pickles_even_after_use(seed):
    project = gans.Project(**projects.mixed(seed))
    gans.solve(project, schedules=5)

    copy = pickle.loads(pickle.dumps(project))

    assert copy == project != project.replace(names=[f"n{name}" for name in project.names])
    assert hash(copy) == hash(project)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"durations": [1] * 50_001}, "too many activities"),
        ({"durations": [], "capacities": [1] * 1001}, "too many resources"),
        ({"durations": [1, 1], "precedences": np.zeros((5_000_001, 2), "i1")}, "too many arcs"),
        ({"durations": [1], "demands": [[1]], "capacities": [2**40]}, r"below 2\^40"),
        ({"durations": [1, 1], "precedences": [(0, 2)]}, r"precedences\[0\] must be below 2"),
        ({"durations": [1, 1], "precedences": [(0, -1)]}, "must not be negative"),
        ({"durations": [1, 1], "precedences": [(0,)]}, r"must be \(before, after\)"),
        ({"durations": [1, 1], "precedences": [(1, 1)]}, "cycle: '1' -> '1'"),
        ({"durations": [1], "capacities": [1]}, "demands has 0 rows"),
        ({"durations": "12"}, "must be a list"),
        ({"durations": ["1"]}, "whole number"),
        ({"durations": [True]}, "whole number"),
        ({"durations": np.array([1, 2], "timedelta64[D]")}, "timedelta64"),
        ({"durations": np.array([1, 2], "timedelta64[ns]")}, "timedelta64"),
        ({"durations": [np.timedelta64(1, "ns")]}, "whole number"),
        ({"durations": repeat(1)}, "durations has too many"),
        ({"durations": range(10**30)}, "durations has too many"),
        ({"durations": [1], "capacities": repeat(1)}, "capacities has too many"),
        ({"durations": [1], "precedences": repeat((0, 0))}, "precedences has too many"),
        ({"durations": [1], "names": repeat("a")}, "names has too many"),
        ({"durations": [1], "capacities": [1], "demands": [repeat(1)]}, "has too many"),
        ({"durations": [1], "names": ["a", "b"]}, "names has 2 entries"),
        ({"durations": [1], "names": [""]}, "non-empty"),
        ({"durations": [], "capacities": [1, 1], "resource_names": ["a", "a"]}, "two resources"),
        ({"durations": [1], "fixed": {1: 0}}, "fixed activity"),
        ({"durations": [1], "releases": [0.5]}, "release of activity '0'"),
    ],
)
def test_refusals(arguments, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        gans.Project(**arguments)


def test_the_most_activities():
    size = 50_000
    project = gans.Project([1] * size, [[1]] * size, [2], [(j + 2, j) for j in range(size - 2)])

    assert gans.solve(project, schedules=3).makespan == size // 2


def test_the_most_resources(cpu_path):
    demands = np.eye(20, 1000, dtype=int)
    demands[:, 999] = 1
    project = gans.Project([2] * 20, np.tile(demands[:, 500:], 2), [3] * 1000)

    assert gans.solve(project, schedules=100).makespan == 14


def test_violations_has_an_entry_for_each_breach():
    project = gans.Project(
        [2, 2, 2], [[1]] * 3, [1], [(0, 1, 1, "SS")], names=[*"abc"], releases=[0, 0, 9]
    )

    assert gans.violations(project, [0, 0, -5]) == [
        "'c' starts at -5, before its release at 9",
        "'b' starts at 0, but its predecessor 'a' (SS+1) allows no start before 1",
        "resource 'R1' is overloaded from 0 to 2: at 0, 2 of 1 for 'a' and 'b'",
    ]


@pytest.mark.parametrize(("complexity", "factor"), [(1.5, 0.25), (1.8, 0.5), (2.1, 1)])
def test_generate_meets_its_design_factors(complexity, factor):
    project = gans.generate(120, network_complexity=complexity, resource_factor=factor, seed=4)

    assert len(project.names) == 120
    assert len(project.precedences) / 120 == pytest.approx(complexity, abs=0.05)
    assert (project.demands > 0).mean() == pytest.approx(factor, abs=0.05)
    ancestors = [set() for _ in range(120)]
    for before, after in sorted(project.precedences, key=lambda arc: arc[1]):
        ancestors[after] |= ancestors[before] | {before}
    arcs = project.precedences
    assert not [1 for i, j in arcs for m, k in arcs if k == j and i in ancestors[m]]


def test_resource_strength_runs_from_the_largest_demand_to_no_waiting():
    tight, loose = (gans.generate(40, resource_strength=strength) for strength in (0, 1))

    assert list(tight.capacities) == tight.demands.max(axis=0).tolist()
    assert gans.solve(loose).makespan == loose.critical_path
    assert gans.generate(40) == gans.generate(40) != gans.generate(40, seed=1)
    assert [len(gans.generate(size).names) for size in range(4)] == [0, 1, 2, 3]
