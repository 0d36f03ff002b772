"""Hours of the day, unequal days, extra days and ranges of holidays."""

import json
import pickle
from datetime import date, datetime, time, timedelta
from random import Random

import pytest
from tables import read

import gans_core as gans
from gans_core.model.time.timescale import Timescale

HOURS = {"Mon-Thu": "08:00-12:00 13:00-17:00", "Fri": "08:00-12:00"}
DATES = gans.Dates(
    "2027-01-04",
    hours=HOURS,
    exceptions={"2027-01-09": "08:00-12:00"},
    holidays=["2027-01-11..2027-01-13"],
)
CHAIN = gans.Project([4, 34, 3], precedences=[(0, 1), (1, 2)], unit="hours", dates=DATES)


def test_rows_have_dates_and_times():
    keys = "start_date", "start_time", "finish_date", "finish_time"

    rows = [[row[key] for key in keys] for row in gans.solve(CHAIN).rows()]

    assert rows == [
        [date(2027, 1, 4), time(8), date(2027, 1, 4), time(12)],
        [date(2027, 1, 4), time(13), date(2027, 1, 9), time(10)],
        [date(2027, 1, 9), time(10), date(2027, 1, 14), time(9)],
    ]


@pytest.mark.parametrize("seed", range(30))
def test_against_a_list_of_all_working_hours(seed):
    random, first = Random(seed), datetime(2027, 1, 1)
    week = [sorted(random.sample(range(24), random.choice([0, 3, 9]))) for _ in range(6)] + [[23]]
    special = {first + timedelta(random.randrange(40)): random.choice(week) for _ in range(9)}

    def text(hours):
        return " ".join(f"{hour}:00-{hour + 1}:00" for hour in hours)

    names = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
    hours = dict(zip(names, map(text, week), strict=True))
    exceptions = {day: text(own) for day, own in special.items()}
    scale = Timescale("hours", dates=gans.Dates(first, hours=hours, exceptions=exceptions))
    days = (first + timedelta(count) for count in range(60))
    worked = [d + timedelta(hours=h) for d in days for h in special.get(d, week[d.weekday()])]

    assert scale.moments_at(range(len(worked))) == worked
    assert scale.moments_at(range(1, len(worked) + 1), True) == [
        at + timedelta(hours=1) for at in worked
    ]
    assert list(map(scale.ticks_at, worked)) == list(range(len(worked)))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_projects_and_schedules_read_back(tmp_path, gans_command, suffix):
    plan, schedule = tmp_path / f"plan{suffix}", tmp_path / f"out{suffix}"
    gans.write(CHAIN, plan)

    gans_command("solve", plan, "--output", schedule)
    _, out, _ = gans_command(
        "solve", plan, "--from", schedule, "--as-of", "2027-01-05 10:00", "--json"
    )

    assert gans.read(plan) == CHAIN == pickle.loads(pickle.dumps(CHAIN))
    assert gans_command("check", plan, schedule)[:2] == (0, "feasible: makespan 41 hours\n")
    assert json.loads(out)["start_times"] == ["08:00:00", "13:00:00", "10:00:00"]


def test_a_table_may_give_times_of_day():
    project = read("Task,Duration (hours),Release / a,2,2027-01-05 2:30 pm", dates=DATES)

    assert gans.solve(project).rows()[0]["finish_time"] == time(16, 30)


def test_a_range_of_holidays_on_the_command_line(tmp_path, gans_command):
    (tmp_path / "a.csv").write_text("Task,Duration\na,2\n")
    flags = "--start", "2027-01-04", "--holiday", "2027-01-05..2027-01-12"

    assert "ending 2027-01-13" in gans_command("solve", tmp_path / "a.csv", *flags)[1]


def test_the_axis_shows_working_hours(pyplot):
    axis = gans.plot_schedule(gans.solve(CHAIN)).axes[-1]

    marks = dict(
        zip((each.get_text() for each in axis.get_xticklabels()), axis.get_xticks(), strict=True)
    )
    assert (marks["2027-01-09"], marks["2027-01-14"]) == (36, 40)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"hours": {"Mon": "08:00-12:00 11:00-13:00"}}, "overlap"),
        ({"hours": {"Mon": "22:00-06:00"}}, "within one day"),
        ({"hours": {"Mon": ""}}, "no working time"),
        ({"hours": {"Mon": "8-9", "Mon-Tue": "8-9"}}, "Monday are given twice"),
        ({"hours": HOURS, "workdays": "Sat"}, "not those that have hours"),
        ({"hours": 8}, "must map days"),
        ({"exceptions": ["2027-01-09"]}, "must map dates"),
        ({"holidays": ["2027-02-01..2027-01-01"]}, "ends before it begins"),
        ({"holidays": ["0001-01-01..9999-01-01"]}, "too many days"),
    ],
)
def test_wrong_hours_are_refused(given, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        gans.Dates("2027-01-04", **given)
