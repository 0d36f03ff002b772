"""What can slip."""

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
