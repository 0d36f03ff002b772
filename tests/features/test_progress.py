"""Replanning from what really happened. Dated plans start on Monday, 4 January."""

import json
from datetime import date

import pytest
from tables import read

import gans_core as gans
from gans_core.model.project import data_of
from gans_core.search.slack import can_slip_alone

START = ["--start", "2027-01-04"]
CHAIN = "name,duration,preds / A,2 weeks, / B,1 week,A / C,1 week,B"
EVERY_FORMAT = pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])


@pytest.fixture
def solve(gans_command, tmp_path, monkeypatch):
    """Gives what `--json` prints, with the starts by name, and the notes."""
    monkeypatch.chdir(tmp_path)

    def run(table, *flags):
        (tmp_path / "plan.csv").write_text(table.replace(" / ", "\n") + "\n")
        status, out, err = gans_command("solve", "plan.csv", "--json", *flags)
        if status:
            return {"status": status, "notes": err}
        result = json.loads(out)
        times = [start * result["tick"] for start in result["starts"]]
        return result | {"at": dict(zip(result["names"], times, strict=True)), "notes": err}

    return run


@EVERY_FORMAT
def test_a_schedule_is_read_in_its_own_unit(solve, suffix):
    solve(CHAIN, *START, "--output", f"old{suffix}")

    changed = CHAIN.replace("C,1 week", "C,3 days")
    new = solve(changed, *START, "--from", f"old{suffix}", "--as-of", "2027-01-19")

    assert (new["start_dates"][1], new["finish_dates"][2]) == ("2027-01-18", "2027-01-27")


@EVERY_FORMAT
def test_who_has_begun_a_task_keeps_it(solve, suffix):
    table = "name,duration,resources / A,3,Ada or Bo / B,4,Ada"
    solve(table, "--output", f"old{suffix}")

    new = solve(table.replace("Ada or", "Cy or Ada or"), "--from", f"old{suffix}", "--as-of", 1)

    assert new["resources"] == ["Bo", "Ada"]


@EVERY_FORMAT
def test_rows_are_never_matched_by_position(solve, suffix):
    solve("name,duration,preds / A,3, / B,2,A", "--output", f"old{suffix}")

    new = solve("name,duration,preds / B,2,A / A,3,", "--from", f"old{suffix}", "--as-of", 4)

    assert new["at"] == {"A": 0, "B": 3}


@pytest.mark.parametrize(
    "saved",
    [
        "name,start,finish / A,0,6 / B,,",
        "Task,Actual Start,Remaining Duration / A,0,2",
        "name,start,duration,finish / A,0,3,6 / B,,,",
    ],
)
def test_an_overrun_moves_the_rest(solve, tmp_path, saved):
    (tmp_path / "old.csv").write_text(saved.replace(" / ", "\n") + "\n")

    new = solve("name,duration,preds / A,3, / B,2,A", "--from", "old.csv", "--as-of", 4)

    assert new["at"] == {"A": 0, "B": 6}


@EVERY_FORMAT
@pytest.mark.parametrize(
    "change", [[*START, "--holiday", "2027-01-06"], ["--start", "2026-12-28"]], ids=" ".join
)
def test_what_has_begun_keeps_its_dates(solve, suffix, change):
    solve(CHAIN, *START, "--output", f"old{suffix}")

    new = solve(CHAIN, *change, "--from", f"old{suffix}", "--as-of", "2027-01-20")

    assert new["start_dates"][:2] == ["2027-01-04", "2027-01-18"]


def test_a_row_whose_time_and_date_differ_is_refused(solve, tmp_path):
    solve(CHAIN, *START, "--output", "old.csv")
    old = tmp_path / "old.csv"
    old.write_text(old.read_text().replace("2027-01-18", "2027-01-19"))

    new = solve(CHAIN, *START, "--from", old, "--as-of", "2027-01-20")

    assert new["status"] == 2
    assert "line 3: its start and its date, 2027-01-19, differ" in new["notes"]


@pytest.mark.parametrize(
    ("titles", "cells", "expected", "note"),
    [
        ("Actual Start,Actual Finish", "2027-01-04,2027-01-05", "2027-01-07", ""),
        ("Actual Start,Remaining Duration", "2027-01-05,4 days", "2027-01-13", ""),
        ("Started,Time left", "5 Jan 2027,4d", "2027-01-13", ""),
        ("% Complete,Notes", "80%,", "2027-01-08", "from the share done"),
        ("Percent done,Notes", "0.8,", "2027-01-08", "from the share done"),
    ],
)
def test_progress_in_the_table(solve, titles, cells, expected, note):
    table = f"name,duration,preds,{titles} / A,5d,,{cells} / B,2d,A,,"

    new = solve(table, *START, "--as-of", "2027-01-07")

    assert new["start_dates"][1] == expected
    assert note in new["notes"]
    assert solve(table, *START)["start_dates"][1] == "2027-01-11"


@pytest.mark.parametrize("link", [(0, "FF"), (0, "SF"), (-2, "FS"), (-1, "SS")])
def test_the_past_is_never_refused(link, caplog):
    project = gans.Project([2, 4, 5], [[1], [0], [1]], [1], [(0, 1, *link)])

    result = gans.solve(project.as_of(1, [1, 0, 0]))

    assert result.starts.tolist() == [5, 0, 0]
    assert "dropped the links" in caplog.text


def test_after_overspending_the_rest_run_at_least_cost(caplog):
    modes = [gans.Mode(1, [1], [5]), gans.Mode(3, [1], [1])]
    project = gans.Project(modes=[modes, modes], capacities=[1], budgets=[4])

    result = gans.solve(project.as_of(1, [0, 1], [0, 0]))

    assert result.modes.tolist() == [0, 1]
    assert "overspent" in caplog.text


def test_a_milestone_may_be_fixed_at_its_own_date():
    table, dates = "name,duration,preds,fixed / A,5,, / M,0,A,2027-01-0", gans.Dates("2027-01-04")

    assert gans.solve(read(table + "8", dates=dates)).rows()[1]["start_date"] == date(2027, 1, 8)
    with pytest.raises(gans.InputError, match="2027-01-08"):
        gans.solve(read(table + "7", dates=dates))


def test_what_can_slip_by_itself_is_not_marked_as_critical(pyplot):
    project = gans.Project([4, 4, 2], [[1]] * 3, [2])

    figure = gans.plot_schedule(project, [0, 2, 0])

    (marked,) = (each for each in figure.axes[0].collections if each.get_label() == "no slack")
    assert [path.vertices[:, 0].min() for path in marked.get_paths()] == [2]


@pytest.mark.parametrize("seed", range(40))
def test_slipping_alone_against_trying_every_start(seed):
    project = gans.generate(8, seed=seed)
    result = gans.solve(project, schedules=5, seed=seed)

    def can_slip(j):
        later = range(result.starts[j] + 1, result.makespan - data_of(project).durations[j] + 1)
        moved = ([*result.starts[:j], start, *result.starts[j + 1 :]] for start in later)
        return any(not gans.violations(project, starts) for starts in moved)

    found = can_slip_alone(project, result.starts, result.modes)

    assert found.tolist() == list(map(can_slip, range(len(found))))
