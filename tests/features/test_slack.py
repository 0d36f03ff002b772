"""What can slip."""

from itertools import islice

import numpy as np
import projects
import pytest

import gans_core as gans


def on_one_resource(*activities, **more):
    durations, demands = zip(*activities, strict=True)
    names = list("ABC"[: len(activities)])
    return gans.Project(durations, [[need] for need in demands], [1], names=names, **more)


def test_slack_respects_the_resources(pyplot):
    result = gans.solve(on_one_resource((3, 1), (2, 1), (1, 0)), schedules=0, initial=[0, 3, 0])

    assert gans.slack(result).tolist() == [row["slack"] for row in result.rows()] == [0, 0, 4]
    outlined = [
        c for c in gans.plot_schedule(result).axes[0].collections if c.get_label() == "no slack"
    ]
    assert len(outlined[0].get_paths()) == 2


def test_slack_is_exact_where_the_durations_share_a_factor():
    project = gans.Project([10, 40], deadlines={0: 33})

    assert gans.slack(gans.solve(project)).tolist() == [23, 0]
    assert gans.slack(gans.solve(project, schedules=0, initial=[1, 2])).tolist() == [22, 0]


def test_slack_passes_down_a_long_chain_of_tasks_that_overtake():
    size = 600
    links = [(j, j + 1, -2, "FF") if j % 2 else (j, j + 1) for j in range(size - 1)]
    durations = [5, 1] * (size // 2)
    project = gans.Project([*durations, 2000], precedences=links)
    result = gans.solve(project)

    slack = gans.slack(result)

    assert not gans.violations(project, result.starts + slack)
    assert set(slack[:size].tolist()) == {2000 - 6}


@pytest.mark.parametrize("seed", range(40))
def test_slack_is_feasible_and_leaves_none(seed):
    project = gans.Project(**projects.rich(seed, 150))
    result = gans.solve(project, schedules=1)

    latest = result.starts + gans.slack(result)

    assert (latest >= result.starts).all()
    assert not gans.violations(project, latest)
    assert (latest + project.durations).max() == result.makespan
    assert not gans.slack(gans.solve(project, schedules=0, initial=latest)).any()


@pytest.mark.parametrize("length", [20, 30, 10**9])
def test_activities_that_maximal_lags_tie_together_slip_together(length):
    lags = [(0, 1, 0, "SS"), (1, 0, 0, "SS")]
    project = gans.Project([1, 1, length], [[1], [1], [0]], [[(0, 2), (10, 1)]], max_lags=lags)

    assert gans.slack(gans.solve(project)).tolist() == [9, 9, 0]


def test_results_are_left_justified_under_maximal_lags_and_after_a_proof():
    lagged = gans.Project([3, 1, 1], [[1], [1], [0]], [1], max_lags=[(2, 1, 2, "SS")])
    linked = gans.Project([6, 2, 4], [[1], [2], [1]], [2], [(0, 1, 0, "SF"), (1, 2, 0, "FF")])
    late = gans.solve(gans.Project([1, 5]), schedules=0, initial=[3, 0])

    assert gans.solve(lagged).starts.tolist() == [0, 3, 1]
    assert gans.prove(gans.solve(linked, schedules=2)).starts.tolist() == [2, 0, 2]
    assert (late.optimal, gans.prove(late).starts.tolist()) == (True, [0, 0])


def can_move(result, starts, step):
    """Whether any one activity can move by this step, within the makespan."""
    project, modes = result.project, result.modes
    finishes = starts + project.in_modes(modes).durations
    return any(
        (finishes + moves).max() <= result.makespan
        and not gans.violations(project, starts + moves, modes=modes)
        for moves in step * np.eye(len(starts), dtype=np.int64)
    )


def test_at_every_scale_results_are_left_justified_and_their_slack_is_all_there_is():
    for seed, project in islice(projects.at_every_scale([3, 6, 12]), 400):
        try:
            result = gans.solve(project, schedules=50, conflicts=200)
        except gans.NoSchedule:
            continue

        latest = result.starts + gans.slack(result)

        assert (latest >= result.starts).all(), seed
        assert not gans.violations(project, latest, modes=result.modes), seed
        assert not can_move(result, result.starts, -1), seed
        assert not can_move(result, latest, 1), seed
