"""Activities that need no resource are left out of the search, and come back as early as may be."""

from random import Random

import pytest
import reference

import gans_core as gans
from gans_core.model.project import data_of
from gans_core.proofs.cp_sat import ask_cp_sat
from gans_core.search.problem import contraction
from gans_core.search.problem.encoding import encode


def mostly_idle(seed):
    random, size = Random(seed), 24
    arcs = [
        (random.randrange(j), j, random.choice([0, 0, 0, 3, -2]), random.choice(["FS", "SS", "FF"]))
        for j in range(1, size)
        for _ in range(random.randint(0, 2))
    ]
    return gans.Project(
        [random.randint(0, 6) for _ in range(size)],
        [[random.randint(1, 3) * (j % 3 == 0)] for j in range(size)],
        [random.choice([3, [(0, 3), (5, 1), (9, 3)]])],
        arcs,
        releases=[random.choice([0, 0, 0, 7]) for _ in range(size)],
        deadlines={random.randrange(size): 70},
        fixed={23: 60} if seed % 4 == 0 else {},
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_the_whole(seed, monkeypatch):
    project = mostly_idle(seed)

    result = gans.solve(project, conflicts=10**6)
    monkeypatch.setattr(contraction, "LEAST_IDLE", 99)
    whole = gans.solve(mostly_idle(seed), conflicts=10**6)

    assert len(encode(data_of(project)).searched[0].durations) < 20
    assert not gans.violations(project, result.starts)
    assert (result.makespan, result.optimal) == (whole.makespan, True)
    assert gans.solve(project, initial=whole, hint=whole, schedules=9).makespan == whole.makespan


@pytest.mark.parametrize("seed", range(60, 100))
def test_the_proof_is_that_of_cp_sat(seed):
    pytest.importorskip("ortools")
    project = mostly_idle(seed)

    theirs = ask_cp_sat(project, None, 20, 1)

    assert theirs.optimal
    assert gans.prove(project).lower_bound == theirs.makespan


@pytest.mark.parametrize("seed", range(10))
def test_repeated_work_decodes_as_the_reference_does(seed, cpu_path):
    random, size = Random(seed), 60
    kinds = [(random.randint(1, 9), [random.randint(0, 4) for _ in range(3)]) for _ in range(4)]
    durations, demands = zip(*random.choices(kinds, k=size), strict=True)
    releases = [random.randrange(40) for _ in range(size)]
    spec = {"durations": durations, "demands": demands, "capacities": [5, 5, 5], "precedences": []}
    spec["releases"] = releases
    orders = [random.sample(range(size), size) for _ in range(7)]

    assert gans.decode(gans.Project(**spec), orders).tolist() == [
        reference.serial(spec, o) for o in orders
    ]
