"""Small cases of deadlines, slack, replanning and dates."""

import json
import os
import signal
import threading
from datetime import date

import openpyxl
import projects
import pytest
import tables

import gans_core as gans

FRIDAY = gans.Dates("2027-01-08")


def on_one_resource(*activities, **more):
    durations, demands = zip(*activities, strict=True)
    names = list("ABC"[: len(activities)])
    return gans.Project(durations, [[need] for need in demands], [1], names=names, **more)


def failure_of(project, **limits):
    with pytest.raises(gans.NoSchedule) as failure:
        gans.solve(project, **limits)
    return failure.value


def dates_in(project):
    rows = gans.solve(project).rows()
    return [(str(row["start_date"]), str(row["finish_date"])) for row in rows]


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
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()

    with pytest.raises(KeyboardInterrupt) as interruption:
        gans.solve(project, time_limit=60)

    assert not isinstance(interruption.value, gans.Interrupted)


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


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        (FRIDAY, ("2027-01-08", "2027-01-12")),
        (gans.Dates("2027-01-08", holidays=["2027-01-11"]), ("2027-01-08", "2027-01-13")),
        (gans.Dates(date(2027, 1, 9)), ("2027-01-11", "2027-01-13")),
        (gans.Dates("2027-01-08", "sunday-thursday"), ("2027-01-10", "2027-01-12")),
    ],
)
def test_work_pauses_over_days_off(dates, days):
    assert dates_in(gans.Project([3], dates=dates)) == [days]
    assert dates_in(gans.Project([17], dates=dates, unit="hours")) == [days]
    assert dates_in(gans.Project([5], dates=dates, tick=0.5)) == [days]


def test_a_milestone_has_the_date_of_what_it_ends():
    project = gans.Project([0, 1, 0], precedences=[(0, 1), (1, 2)], dates=FRIDAY)

    assert set(dates_in(project)) == {("2027-01-08", "2027-01-08")}


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: gans.Dates("8 January"), "the start must be a date"),
        (lambda: gans.Dates("2027-01-08", "Mon Tus"), "workdays must name days"),
        (lambda: gans.Dates("2027-01-08", ""), "workdays must name days"),
        (lambda: gans.Dates("2027-01-08", holidays=[3]), "each holiday must be a date"),
        (lambda: gans.Project([1], dates="2027-01-08"), "must be a gans.Dates"),
        (lambda: gans.Project([1], dates=FRIDAY, unit="months"), "not in months"),
        (lambda: gans.Project([1], deadlines={1: 3}), "an activity with a deadline"),
        (lambda: gans.Project([1]).as_of("2027-01-08", [0]), "has no dates"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(gans.InputError, match=message):
        action()


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-19", "2027/1/19", "19.01.2027", "19/01/27", "1/19/2027", "Tue 1/19/27"),
        *("19 Jan 2027", "19-Jan-27", "January 19th, 2027", "Tuesday, 19 January 2027"),
        *(
            "2027-01-19 17:00:00",
            "1/19/27 5:00 PM",
            "19-Jan-27*",
            "2027年1月19日",
            "19. Januar 2027",
        ),
    ],
)
def test_dates_in_cells(cell):
    table = f'id,Duration,Release,Fixed,Due date,crew / capacity,,,,,"1; 2 from {cell}"'
    project = tables.read(f'{table} / a,1,"{cell}","{cell}","{cell}",1', dates=FRIDAY)

    assert (project.releases[0], project.fixed[0], project.deadlines[0]) == (7, 7, 8)
    assert project.capacities == (((0, 1), (7, 2)),)


def test_dates_on_days_off_and_before_the_start():
    table = "id,Duration,Release,Deadline / a,1,2027-01-09,2027-01-16 / b,1,2026-01-01,"

    project = tables.read(table, dates=FRIDAY)

    assert (project.releases.tolist(), dict(project.deadlines)) == ([1, 0], {0: 6})


def test_day_or_month_first():
    table = "id,Duration,Deadline,Notes / a,1,03/04/2027,"

    with pytest.raises(gans.InputError, match=r"line 2: .* ambiguous: write it as 2027-04-03 or"):
        tables.read(table, dates=FRIDAY)
    assert tables.read(f"{table}25/04/2027", dates=FRIDAY).deadlines[0] == 61
    assert tables.read(f"{table}04/25/2027", dates=FRIDAY).deadlines[0] == 40


def test_start_and_finish_dates_give_the_durations(tmp_path, gans_command):
    table = "Task,Start,Finish,Predecessors / a,2027-01-08,2027-01-12, / b,2027-01-13,2027-01-13,a"
    (plan := tmp_path / "plan.csv").write_text(table.replace("13,a", "16,a").replace(" / ", "\n"))

    project = tables.read(table)

    assert (project.durations.tolist(), project.dates) == ([3, 1], FRIDAY)
    status, _, err = gans_command("solve", plan)
    assert (status, "line 3" in err, '--workdays "Mon Tue Wed Thu Fri Sat"' in err) == (
        2,
        True,
        True,
    )
    assert "makespan 8 days" in gans_command("solve", plan, "--workdays", "Mon-Sat")[1]


def test_a_column_of_remarks_called_due_is_ignored(caplog):
    assert not tables.read("Task,Duration,Due / a,3,Q3 / b,1,ASAP").deadlines
    assert "ignored the columns: 'Due'" in caplog.text


def test_due_dates_without_a_start_are_named_as_ignored(caplog):
    project = tables.read("Task,Duration,Due date / a,3,2027-01-08")

    assert not project.deadlines
    assert "need --start DATE: 'Due date'" in caplog.text


@pytest.mark.parametrize(
    ("table", "dates", "message"),
    [
        ("id,Duration,Release / a,1,2027-01-11", None, "--start DATE"),
        ("id,Duration,Fixed / a,1,2027-01-09", FRIDAY, "a Saturday.*--workdays"),
        ("id,Duration,Deadline / a,1,2026-12-01", FRIDAY, "before the start"),
        ("id,Duration,Deadline / a,1,2027-02-30", FRIDAY, "must be a date"),
        ("id,Start,Finish / a,2027-01-12,2027-01-08", None, "'Finish' is before 'Start'"),
    ],
)
def test_tables_that_are_refused(table, dates, message):
    with pytest.raises(gans.InputError, match=message):
        tables.read(table, dates=dates)


def test_the_command_line_says_who_is_late(tmp_path, gans_command):
    plan = tmp_path / "plan.csv"
    plan.write_text("Task,Duration (days),Owner,Due\na,2,Ada,2027-01-11\nb,2,Ada,2027-01-12\n")

    status, out, err = gans_command("solve", plan, "--start", "2027-01-08")

    assert (status, out) == (2, "")
    assert "'b' is 1 day late: it finishes at 4 (2027-01-13), but its deadline is 3" in err


def test_dates_are_shown_and_saved(tmp_path, gans_command, pyplot):
    plan, saved = tmp_path / "plan.csv", tmp_path / "saved.xlsx"
    plan.write_text("Task,Duration\na,3\n")
    flags = "--start", "2027-01-08", "--holiday", "2027-01-11"

    assert "ending 2027-01-13" in gans_command("solve", plan, *flags, "--output", saved)[1]
    assert json.loads(gans_command("solve", plan, *flags, "--json")[1])["finish_dates"] == [
        "2027-01-13"
    ]
    header, row = openpyxl.load_workbook(saved).active.values
    assert header[4:] == ("duration", "resources", "slack", "start_date", "finish_date")
    assert row[-1].date() == date(2027, 1, 13)
    axis = gans.plot_schedule(gans.solve(gans.Project([3], dates=FRIDAY))).axes[-1]
    assert [label.get_text() for label in axis.get_xticklabels()][:2] == [
        "2027-01-08",
        "2027-01-11",
    ]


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
