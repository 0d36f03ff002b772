"""Files that the releases wrote, which must open for ever."""

import pickle
import shutil
from pathlib import Path

import pytest

import gans_core as gans
from gans_core.model.project import labels_of

RELEASED = Path(__file__).parents[1] / "released"  # of 0.1.0
SECOND, THIRD = RELEASED / "0.2.0", RELEASED / "0.3.0"
PROJECT = gans.Project(
    [3, 2, 4, 0, 2],
    [[2, 0, 1], [1, 0, 0], [2, 1, 1], [0, 0, 0], [2, 1, 0]],
    [3, [(0, 1), (5, 0), (8, 1)], 1],
    [(0, 2), (1, 2, 1, "SS"), (2, 3), (0, 4, -1, "FF")],
    names=["dig", "=order", "pour; cure", "Total", "café"],
    resource_names=["crew", "notes", "Cost"],
    releases=[0, 1, 0, 0, 0],
    fixed={0: 0},
)


def unpickled(name, folder=RELEASED):
    return pickle.loads((folder / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_projects_and_schedules(suffix, gans_command):
    project, schedule = RELEASED / f"project{suffix}", RELEASED / f"schedule{suffix}"

    assert gans.read(project) == PROJECT
    assert gans_command("check", project, schedule) == (0, "feasible: makespan 12\n", "")


def test_a_project_that_needs_nothing_new_is_written_as_before(tmp_path):
    gans.write(PROJECT, tmp_path / "project.json")

    assert (tmp_path / "project.json").read_bytes() == (RELEASED / "project.json").read_bytes()


def test_pickles():
    result = unpickled("result")

    assert unpickled("project") == result.project == PROJECT
    assert [row["start"] for row in result.rows()] == [0, 1, 8, 12, 3]
    assert result.modes.tolist() == [0] * 5
    assert "makespan 12 (optimal)" in str(result)
    assert unpickled("params") == gans.Params(block_size=4)
    assert unpickled("paper") == gans.Params.paper()


def test_benchmark_rows_are_resumed_with_a_note(tmp_path, caplog):
    rows = Path(shutil.copy(RELEASED / "rows.csv", tmp_path))
    old = rows.read_text().splitlines()

    report = gans.bench(RELEASED / "project.json", schedules=200, seeds=3, jobs=1, output=rows)

    new = rows.read_text().splitlines()
    assert new[:3] == [
        f"{old[0]},version,modes,conflicts",
        f"{old[1]},0.1.0,,",
        f"{old[2]},0.1.0,,",
    ]
    assert new[3].endswith(f",{gans.__version__},,0")
    assert (len(new), len(report.rows)) == (4, 3)
    assert "keeping rows made by version '0.1.0'" in caplog.text


@pytest.mark.parametrize("name", ["plain.sm", "plain.rcp"])
def test_benchmark_formats(name):
    project = gans.read(RELEASED / name)

    assert project.durations.tolist() == [0, 3, 2, 4, 0]
    assert project.precedences == ((0, 1), (0, 2), (1, 3), (2, 4), (3, 4))
    assert (project.demands.ravel().tolist(), project.capacities) == ([0, 2, 1, 2, 0], (3,))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_modes_units_and_dates(suffix, gans_command):
    project, schedule = SECOND / f"project{suffix}", SECOND / f"schedule{suffix}"

    assert gans.read(project) == unpickled("project", SECOND)
    assert gans_command("check", project, schedule)[:2] == (0, "feasible: makespan 4.5 days\n")


def test_pickles_and_mm_with_modes():
    result, modes = unpickled("result", SECOND), gans.read(SECOND / "project.mm").modes

    assert result.project.dates == gans.Dates("2027-01-04", holidays=["2027-01-06"])
    assert [mode.duration for own in modes for mode in own] == [3, 6, 4, 4, 4]
    assert result.project.modes == modes
    assert result.rows()[0]["mode_name"] == "fast"
    assert [row.makespan for row in unpickled("rows", SECOND)] == [9, 9]
    assert unpickled("params", SECOND) == gans.Params(windows=False)
    assert unpickled("paper", SECOND) == gans.Params.paper()


def test_benchmark_rows_with_modes_are_resumed(tmp_path):
    rows = Path(shutil.copy(SECOND / "rows.csv", tmp_path))
    old = unpickled("rows", SECOND)

    report = gans.bench(SECOND / "project.json", schedules=200, seeds=2, jobs=1, output=rows)

    assert [(row.seconds, row.modes) for row in report.rows] == [(r.seconds, r.modes) for r in old]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_maximal_lags_ids_and_hours(suffix, gans_command):
    path, pickled = THIRD / f"project{suffix}", unpickled("project", THIRD)

    project = gans.read(path, dates=None if suffix == ".json" else pickled.dates)

    assert (project, project.max_lags) == (pickled, ((0, 1, 0, "FS"),))
    assert labels_of(project).ids == labels_of(pickled).ids == ("A10", "A20", "A30", "A40")
    checked = gans_command("check", THIRD / "project.json", THIRD / f"schedule{suffix}")
    assert checked[:2] == (0, "feasible: makespan 9 hours\n")


def test_pickles_and_sch_with_maximal_lags():
    result = unpickled("result", THIRD)

    assert (result.makespan, result.optimal, result.project.dates.hours["Fri"]) == (
        9,
        True,
        "08:00-12:00",
    )
    assert "start_time" in result.rows()[0]
    assert gans.solve(gans.read(THIRD / "project.sch")).makespan == 9
    assert unpickled("params", THIRD) == gans.Params(coarse_grid=False)
    assert unpickled("paper", THIRD) == gans.Params.paper()


def test_benchmark_rows_with_conflicts_are_resumed(tmp_path):
    rows, old = Path(shutil.copy(THIRD / "rows.csv", tmp_path)), unpickled("rows", THIRD)

    report = gans.bench(
        THIRD / "project.json", schedules=50, conflicts=50, seeds=2, jobs=1, output=rows
    )

    assert [(row.seconds, row.conflicts) for row in report.rows] == [
        (r.seconds, r.conflicts) for r in old
    ]


@pytest.mark.parametrize("suffix", [".xml", ".xer", ".gan"])
def test_a_levelled_copy_gives_the_users_own_plan_again(suffix):
    plan, copy = THIRD / f"plan{suffix}", THIRD / f"levelled{suffix}"

    assert plan.read_bytes() != copy.read_bytes()
    assert gans.read(copy) == gans.read(plan)
