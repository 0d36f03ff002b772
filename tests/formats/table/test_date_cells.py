"""Dates in tables."""

import pytest
import tables

import gans_core as gans

FRIDAY = gans.Dates("2027-01-08")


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
    (plan := tmp_path / "plan.csv").write_text(
        table.replace("13,2027-01-13,a", "16,2027-01-19,a").replace(" / ", "\n")
    )

    project = tables.read(table)

    assert (project.durations.tolist(), project.dates) == ([3, 1], FRIDAY)
    status, _, err = gans_command("solve", plan)
    assert (status, "line 3" in err, '--workdays "Mon Tue Wed Thu Fri Sat"' in err) == (
        2,
        True,
        True,
    )
    assert "makespan 7 days" in gans_command("solve", plan, "--workdays", "Mon-Sat")[1]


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
        ("id,Duration,Fixed / a,1,2027-01-09", FRIDAY, "(?s)a Saturday.*--workdays"),
        ("id,Duration,Deadline / a,1,2026-12-01", FRIDAY, "before the start"),
        ("id,Duration,Deadline / a,1,2027-02-30", FRIDAY, "must be a date"),
        ("id,Start,Finish / a,2027-01-12,2027-01-08", None, "'Finish' is before 'Start'"),
    ],
)
def test_tables_that_are_refused(table, dates, message):
    with pytest.raises(gans.InputError, match=message):
        tables.read(table, dates=dates)


def test_a_date_that_a_spreadsheet_saved_as_its_number(caplog):
    def deadline(unit):
        table = f"Task,Duration{unit},Deadline / A,3,46391"
        return tables.read(table, dates=gans.Dates("2027-01-04")).deadlines[0]

    assert deadline("") == deadline(" (days)") == 1
    assert "took as a spreadsheet's number for a date: 46391 (2027-01-04)" in caplog.text
    assert deadline(" (minutes)") == 46391
    assert "took as a time, though it may be" in caplog.text
