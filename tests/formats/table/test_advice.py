"""A refusal ends with one command, which must give the right answer. And `gans inspect`."""

import json
import shlex

import pytest
from tables import as_workbook

WEEKEND = "Task,Duration,Fixed / a,1,2027-01-09 / b,1,2027-01-10"


@pytest.mark.parametrize(
    ("table", "flags", "expected"),
    [
        ("Task,Duration,Resources / a,3,fitter[200%] / b,2,fitter", "", 5),
        ("Task,Duration,Ada,Bo / a,3,x, / b,2,x,x", "", 5),
        ("Task,Duration,crew size,Area / a,3,2,50 / b,2,1,60", "", 5),
        ("Task,Duration,R1,R2 / a,3,2,0 / b,2,1,1", "", 5),
        ("Task,Duration,Resurces / a,3,Kim / b,2,Kim", "", 5),
        ("Task,Duration,Relase / a,3,4 / b,2,", "", 7),
        ("Task,Zork,Blip,Predecessors / a,3,70, / b,2,80,a", "", 5),
        ("Task,Duration,Duration / a,3,3 / b,2,2", "", 3),
        ("Task,Duration,siteManager,Klaar / a,3,1,100 / b,2,1,0", "", 5),
        ("Task,Start,End / a,2027-01-10,2027-01-17", "", 8),
        (WEEKEND, "--start 2027-01-04", 7),
        (as_workbook(Build="Task,Duration / a,3", Move="Task,Duration / b,3"), "", 3),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_following_the_advice_gives_the_right_answer(
    gans_command, tmp_path, table, flags, expected
):
    file = tmp_path / "our plan.csv"
    file.write_bytes(table if isinstance(table, bytes) else table.replace(" / ", "\n").encode())

    status, _, err = gans_command("solve", file, "--json", *flags.split())
    program, *words = shlex.split(err.splitlines()[-1])
    second, out, _ = gans_command(*words)

    assert (status, program, second) == (2, "gans", 0)
    assert len(err.splitlines()) <= 5
    assert json.loads(out)["makespan"] == expected


def test_a_refusal_of_many_rows_is_a_few_lines(gans_command, tmp_path):
    (tmp_path / "a.csv").write_text("id,duration\nt,1\n" + "".join(f"t{j},x\n" for j in range(500)))

    status, _, err = gans_command("solve", tmp_path / "a.csv")

    assert status == 2
    assert len(err.splitlines()) <= 6


def test_inspect_shows_each_sheet_column_and_row(gans_command, tmp_path):
    plan = "Draft 2 / WBS,Task,Duration,Behind,Who,Notes / 1,shed,5,,,"
    plan += " / 1.1,saw,2,,Kim,wet / 1.2,wax,3,saw,Kim,"
    (tmp_path / "a.xlsx").write_bytes(as_workbook(Cover="Our shed", Plan=plan))

    status, out, _ = gans_command("inspect", tmp_path / "a.xlsx")

    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert {
        "Cover ignored",
        "Plan tasks",
        "D Behind predecessors its cells",
        "F Notes ignored it binds nothing",
        "1 Draft 2 ignored",
        "3 shed summary of 2",
        "5 wax task 3 saw Kim",
    } <= set(lines)


def test_inspect_goes_as_far_as_a_refused_reading(gans_command, tmp_path):
    (tmp_path / "a.csv").write_text("id,duration,preds\na,1,\nb,2,quux7\n")

    _, out, _ = gans_command("inspect", tmp_path / "a.csv")

    assert "predecessors" in out
    assert "refused: line 3" in out
