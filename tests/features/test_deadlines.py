"""Deadlines, and pins that follow free activities."""

import signal
import threading

import projects
import pytest

import gans_core as gans


def on_one_resource(*activities, **more):
    durations, demands = zip(*activities, strict=True)
    names = list("ABC"[: len(activities)])
    return gans.Project(durations, [[need] for need in demands], [1], names=names, **more)


def failure_of(project, **limits):
    with pytest.raises(gans.NoSchedule) as failure:
        gans.solve(project, **limits)
    return failure.value


def test_a_deadline_puts_its_activity_first_or_is_proved_impossible(params):
    project = on_one_resource((3, 1), (2, 1), deadlines={1: 2})

    assert gans.solve(project, params=params).starts.tolist() == [2, 0]
    failure = failure_of(project.replace(deadlines={1: 1}), params=params)
    assert failure.proved
    assert "'B' is 1 late" in str(failure)
    assert not failure.result.optimal


def test_the_nearest_miss(params):
    failure = failure_of(on_one_resource((2, 1), (2, 1), deadlines={0: 3, 1: 3}), params=params)

    assert failure.proved
    assert sorted(row["finish"] for row in failure.result.rows()) == [2, 4]
    assert {row["slack"] for row in failure.result.rows()} == {None}
    with pytest.raises(gans.InputError, match="no slack"):
        gans.slack(failure.result)


def test_a_deadline_comes_before_the_makespan(params):
    project = on_one_resource((1, 1), (2, 1), (5, 0), precedences=[(0, 2)], deadlines={1: 2})

    assert gans.solve(project, params=params).makespan == 8
    assert gans.solve(project.replace(deadlines={}), params=params).makespan == 6
    with pytest.raises(gans.InputError, match="order 1 is not in time: 'B' is 1 late"):
        gans.decode(project, [[1, 0, 2], [0, 1, 2]])
    with pytest.raises(gans.InputError, match="'B' is 1 late"):
        gans.justify(project, [0, 1, 1])


def test_a_fixed_activity_may_follow_a_free_one(params):
    project = on_one_resource((3, 0), (0, 0), precedences=[(0, 1)], fixed={1: 5})

    result = gans.solve(project, params=params)

    assert (result.makespan, gans.slack(result).tolist()) == (5, [2, 0])
    failure = failure_of(project.replace(fixed={1: 2}), params=params)
    assert failure.proved
    assert "'B' starts at 2, but its predecessor 'A' finishes at 3" in str(failure)


def test_ctrl_c_never_hands_out_a_late_schedule():
    project = projects.hard()
    too_soon = gans.solve(project, schedules=1).lower_bound + 1
    project = project.replace(deadlines=dict.fromkeys(range(57, 60), too_soon))
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()

    with pytest.raises(KeyboardInterrupt) as interruption:
        gans.solve(project, time_limit=60, params=gans.Params(exact=False))

    assert not isinstance(interruption.value, gans.Interrupted)


def test_the_command_line_says_who_is_late(tmp_path, gans_command):
    plan = tmp_path / "plan.csv"
    plan.write_text("Task,Duration (days),Owner,Due\na,2,Ada,2027-01-11\nb,2,Ada,2027-01-12\n")

    status, out, err = gans_command("solve", plan, "--start", "2027-01-08")

    assert (status, out) == (2, "")
    assert "'b' is 1 day late: it finishes at 4 (2027-01-13), but its deadline is 3" in err
