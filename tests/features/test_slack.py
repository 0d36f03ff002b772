"""What can slip."""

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
