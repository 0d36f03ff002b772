"""One ranking of solutions, in the kernels and in Python, and the speed-ups of an objective."""

import numpy as np
import projects
import pytest
import reference
from rig import Rig

import gans_core as gans
from gans_core.model.project import data_of
from gans_core.search.problem import encoding
from gans_core.search.problem.objective import NO_SCHEDULE, Cost, better


def test_costs_rank_by_violation_then_objective_then_tiebreak():
    ranked = [Cost(0, 5, 9), Cost(0, 6, 1), Cost(0, 6, 2), Cost(1, 1, 0), NO_SCHEDULE]

    assert [[better(a, b) for b in ranked] for a in ranked] == np.tri(5, k=-1).T.astype(
        bool
    ).tolist()


@pytest.mark.parametrize("seed", range(10))
def test_the_kernels_and_python_give_a_schedule_the_same_cost(seed):
    spec = projects.with_deadlines(projects.spec_of(projects.hard(30)), seed) | {"fixed": {}}
    project = gans.Project(**spec)
    encoded, rig = encoding.encode(data_of(project)), Rig(project)
    starts, modes = np.zeros((2, 30), dtype=np.int64)

    rig.engine.sample(1)
    rig.engine.write_incumbent(starts, modes)

    lateness = np.maximum(0, starts + project.durations - encoded.problem.deadlines).tolist()
    end = reference.makespan(spec, starts)
    expected = (max(lateness), sum(lateness), end) if any(lateness) else (0, end, 0)
    assert rig.engine.cost == encoded.problem.cost_of(starts) == expected


def test_of_two_late_schedules_the_one_with_less_lateness_in_all_is_nearer():
    """The first activity is 4 late in any case. Only one order keeps the others in time."""
    project = gans.Project(
        [5, 1, 1, 1], [[0], [1], [1], [1]], [1], deadlines={0: 1, 1: 3, 2: 2, 3: 1}
    )

    with pytest.raises(gans.NoSchedule) as failure:
        gans.solve(project, schedules=200)

    assert failure.value.result.starts.tolist() == [0, 2, 1, 0]
