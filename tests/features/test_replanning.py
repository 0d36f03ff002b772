"""Replanning from what has happened."""

from itertools import islice

import projects
import pytest

import gans_core as gans


def test_replanning_keeps_the_past_and_starts_nothing_in_it(params):
    project = projects.hard(30)
    plan = gans.solve(project, schedules=300)
    now = plan.makespan // 2
    begun = {j: int(start) for j, start in enumerate(plan.starts) if start < now}
    releases = [0 if j in begun else now for j in range(30)]

    again = gans.solve(
        project.replace(fixed=begun, releases=releases),
        schedules=3000,
        initial=plan.starts,
        params=params,
    )

    assert {j: start for j, start in enumerate(again.starts) if start < now} == begun
    assert again.makespan <= plan.makespan


def on_one_resource(*activities, **more):
    durations, demands = zip(*activities, strict=True)
    names = list("ABC"[: len(activities)])
    return gans.Project(durations, [[need] for need in demands], [1], names=names, **more)


def test_the_past_is_accepted_with_a_note(caplog):
    project = on_one_resource((3, 1), (2, 1), (1, 1), precedences=[(0, 1), (1, 2)])

    later = project.as_of(3, [0, 2, 4])

    assert gans.solve(later, hint=[0, 2, 4]).starts.tolist() == [0, 2, 4]
    assert "not waited for: 'A' to 'B'" in caplog.text
    assert "overloaded: 'R1'" in caplog.text


def test_initial_takes_a_result_and_no_schedules_only_checks_it():
    project = projects.hard(30)
    first = gans.solve(project, schedules=3000)

    checked = gans.solve(project, schedules=0, initial=first.starts + 1)

    assert (checked.starts - first.starts).tolist() == [1] * 30
    assert (checked.schedules, checked.optimal) == (0, False)
    assert gans.solve(project, schedules=5, initial=first).makespan <= first.makespan
    assert gans.solve(project, schedules=5, hint=first.starts - 2**50).makespan <= first.makespan
    with pytest.raises(gans.InputError, match="initial is infeasible"):
        gans.solve(project, schedules=0, initial=0 * first.starts)
    with pytest.raises(gans.InputError, match="schedules must be at least 1"):
        gans.solve(project, schedules=0)


def test_replanning_from_the_command_line(tmp_path, gans_command):
    plan, done, new = (tmp_path / name for name in ("plan.csv", "done.csv", "new.csv"))
    plan.write_text("Task,Duration,Resources\na,3,Ada or Bo\nb,2,Ada\nnew,1,Bo\n")
    done.write_text("Task,Start,Resources\na,2027-01-08,Bo\nb,,\n")
    words = "--start", "2027-01-08", "--as-of", "2027-01-11", "--from", done, "--output", new

    status, _, err = gans_command("solve", plan, *words)

    assert (status, "not begun, as they have no start: 'new'" in err) == (0, True)
    assert [line.split(",")[2::6] for line in new.read_text().split()[1:]] == [
        ["0", "1"], ["1", "0"], ["3", "0"],
    ]  # fmt: skip
    assert gans_command("check", plan, new)[0] == 0
    assert "needs --from" in gans_command("solve", plan, "--as-of", 1)[2]


def test_a_link_that_the_past_has_not_broken_is_kept(caplog):
    project = gans.Project([2, 6], [[1], [0]], [1], [(0, 1, 0, "FF")], releases=[3, 0])

    assert (project.as_of(2, [3, 0]).precedences, caplog.text) == (project.precedences, "")
    assert project.as_of(5, [5, 0]).precedences == ()


@pytest.mark.parametrize(
    ("rules", "starts"),
    [
        ({"precedences": [(0, 1)], "fixed": {1: 5}}, [0, 6, 2]),
        ({"precedences": [(0, 2), (2, 1)], "fixed": {1: 5}}, [0, 7, 6]),
        ({"demands": [[1], [1], [0]], "capacities": [1], "fixed": {1: 5}}, [0, 6, 2]),
        ({"demands": [[1], [0], [1]], "capacities": [1], "precedences": [(2, 1)], "fixed": {1: 5}},
         [0, 7, 6]),
        ({"precedences": [(0, 1)], "max_lags": [(0, 1, 5, "SS")]}, [0, 6, 2]),
        ({"precedences": [(0, 1)], "max_lags": [(2, 1, 0)], "fixed": {2: 4}}, [0, 6, 5]),
    ],
)  # fmt: skip
def test_what_an_overrun_runs_into_gives_way_with_a_note(rules, starts, caplog):
    later = gans.Project([3, 2, 1], **rules).as_of(2, [0, 5, 4], finishes={0: 6})

    assert gans.solve(later).starts.tolist() == starts
    assert "can no longer be kept" in caplog.text or "have been passed" in caplog.text


def test_replanning_a_feasible_schedule_changes_no_rule(caplog):
    for seed, project in islice(projects.at_every_scale([4, 8, 12]), 200):
        try:
            plan = gans.solve(project, schedules=20, conflicts=200)
        except gans.NoSchedule:
            continue

        later = project.as_of(plan.makespan // 3, plan)

        assert (later.precedences, later.max_lags) == (project.precedences, project.max_lags), seed
        assert later.fixed.items() >= project.fixed.items(), seed
    assert caplog.text == ""
