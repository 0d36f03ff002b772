"""`gans check`."""

import json

import pytest

import gans_core as gans
from gans_core import Mode


@pytest.mark.parametrize(
    "rows",
    [
        "Task,Start\npour,{1}\ndig,{0}",
        "ID,Start\n4,{1}\n7,{0}",
        "Activity,Start\npour,{1}\ndig,{0}",
        "activity,start\n1,{1}\n0,{0}",
        "Start,What for\n{1},pour\n{0},dig",
    ],
)
def test_check_matches_rows_by_label(gans_command, plan, rows):
    statuses = []
    for starts in ((0, 3), (3, 0)):
        plan.with_name("s.csv").write_text(rows.format(*starts) + "\n")
        statuses.append(gans_command("check", plan, plan.with_name("s.csv"))[0])

    assert statuses == [0, 1]


@pytest.mark.parametrize("rows", ["Thing,Start\nx,0\ny,3", "ID,Start\n1,0\n2,3"])
def test_check_refuses_labels_that_match_nothing(gans_command, plan, rows):
    plan.with_name("s.csv").write_text(rows + "\n")

    status, _, err = gans_command("check", plan, plan.with_name("s.csv"))

    assert (status, "the project has no" in err) == (2, True)


OVERLAP = gans.Project(modes=[[Mode(3, [2]), Mode(5, [1])], [Mode(4, [2])]], capacities=[3])


CRASHING = (
    "id,Task,Mode,Duration,Predecessors,Resources,Cost / ,budget,,,,,$1500"
    " / 1,dig,by hand,5,,Ada,$200 / 1,dig,digger,2,,Bo,$900"
    " / 2,pour,mixed,4,1,Ada or Bo,$100 / ,,ready-mix,2,,Ada,$800"
)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_from_a_table_to_a_checked_schedule(suffix, tmp_path, gans_command, pyplot):
    plan, saved = tmp_path / "plan.csv", tmp_path / f"saved{suffix}"
    plan.write_text(CRASHING.replace(" / ", "\n"))

    status, out, err = gans_command("solve", plan, "--output", saved, "--plot", tmp_path / "p.png")

    assert (status, "makespan 6" in out, "digger" in out) == (0, True, True)
    assert "budgets: Cost (1500)" in err
    assert gans_command("check", plan, saved)[:2] == (0, "feasible: makespan 6\n")
    assert (
        "is overspent: 1000 of 900" in gans_command("check", plan, saved, "--capacity=Cost=900")[1]
    )


def test_a_schedule_without_its_modes_is_not_passed(tmp_path, gans_command):
    gans.write(OVERLAP, plan := tmp_path / "plan.json")
    (tmp_path / "s.csv").write_text("name,start\n0,0\n1,0\n")
    (tmp_path / "s.json").write_text("[0, 0]")

    assert "the mode of '0' is missing" in gans_command("check", plan, tmp_path / "s.csv")[2]
    assert "'modes' is missing" in gans_command("check", plan, tmp_path / "s.json")[2]
    assert json.loads(gans_command("solve", plan, "--json")[1])["modes"] == [1, 0]
