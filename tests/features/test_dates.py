"""Working days and dates."""

import json
from datetime import date

import openpyxl
import pytest

import gans_core as gans

FRIDAY = gans.Dates("2027-01-08")


def dates_in(project):
    rows = gans.solve(project).rows()
    return [(str(row["start_date"]), str(row["finish_date"])) for row in rows]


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
