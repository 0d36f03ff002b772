"""Modes in tables."""

import numpy as np
import pytest
import tables

import gans_core as gans
from gans_core import Mode


def test_ada_or_bo_and_the_rows_say_who():
    project = tables.read("Task,Duration,Resources / a,3,Ada or Bo / b,3,Ada / c,1,Bo")

    result = gans.solve(project)

    assert result.makespan == 4
    assert [row["resources"] for row in result.rows()] == ["Bo", "Ada", "Bo"]


@pytest.mark.parametrize(
    ("cells", "ways"),
    [
        ("Ada or Bo or Cy,", ["Ada", "Bo", "Cy"]),
        ("either Ada OR Bo,", ["Ada", "Bo"]),
        ("Cy; Ada or Bo,", ["Ada Cy", "Bo Cy"]),
        ("Cy & (Ada or Bo),", ["Ada Cy", "Bo Cy"]),
        ("(Ada & Bo) or Cy,", ["Ada Bo", "Cy"]),
        ("Ada[50%] or Bo[50%],", ["Ada", "Bo"]),
        ("Ada or Bo,Cy or Di", ["Ada Cy", "Ada Di", "Bo Cy", "Bo Di"]),
        ("Ada or Bo,Ada or Bo", ["Ada", "Ada Bo", "Bo"]),
    ],
)
def test_choices_multiply(cells, ways):
    project = tables.read(f"Task,Duration,Resource 1,Resource 2 / a,3,{cells}")

    names = np.array(project.resource_names)
    assert [" ".join(sorted(names[np.array(m.demands) > 0])) for m in project.modes[0]] == ways
    assert gans.solve(project).makespan == 3


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('Task,Duration,Resources / a,3,"Ada, Bo or Cy"', "two ways"),
        ("Task,Duration,Resources / a,3,Ada & Bo or Cy", "two ways"),
        ("Task,Duration,Resources / a,3,Ada or TBD", "no choice"),
        (
            "Task,Duration,Resources / a,3," + ";".join(f"A{i} or B{i}" for i in range(40)),
            "line 2: 'a' would have 1099511627776 modes, and the limit is 256",
        ),
        ("id,Mode,Duration / a,x,3 / a,x,4", "line 3: 'a' has the mode 'x' twice"),
        ("id,Mode,Duration / a,x,3 / a,y,", "line 3: the duration of 'a' is missing"),
        ("id,Mode,Duration,Preds / a,,1, / b,,1, / c,x,3,a / c,y,4,b", "line 5: 'Preds' differs"),
        ("id,Mode,Duration,Preds / a,x,2, / a,y,4, / b,,1,aFS+50%", "share of 'a'"),
        ("id,Duration / a,3 / a,4", "column 'mode'"),
        ("id,Duration,Cost / budget,,5 / a,3,lots", "line 3: the cost of 'a' for 'Cost'"),
    ],
)
def test_tables_that_are_refused(table, message):
    with pytest.raises(gans.InputError, match=message):
        tables.read(table)


def test_one_row_of_a_task_may_leave_its_mode_unnamed():
    assert len(tables.read("Task,Mode,Duration / a,,3 / a,fast,2").modes[0]) == 2


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["mode", "deadline", "budget", "id", "Hours", "calendar", "=A1"])
def test_any_name_goes_through_a_table(name, suffix, tmp_path):
    project = gans.Project(
        modes=[[Mode(2, [1], [4]), Mode(5, [0], [1])], [Mode(1, [2], [0])]],
        capacities=[2],
        budgets=[3],
        deadlines={0: 9},
        dates=gans.Dates("2027-01-04"),
        **{"names": [name, "other"], "resource_names": [name], "budget_names": [name]},
    )

    gans.write(project, tmp_path / f"p{suffix}")

    assert gans.read(tmp_path / f"p{suffix}") == project


def test_a_column_of_modes_that_tells_nothing_apart_is_ignored(caplog):
    project = tables.read("id,Mode,Duration / a,Auto,3 / b,Auto,4")

    assert project.durations.tolist() == [3, 4]
    assert "'Mode'" in caplog.text
