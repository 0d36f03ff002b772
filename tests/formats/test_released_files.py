"""Files that release 0.1.0 wrote, which must open for ever."""

import pickle
import shutil
from pathlib import Path

import pytest

import gans_core as gans

RELEASED = Path(__file__).parent / "released"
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


def unpickled(name):
    return pickle.loads((RELEASED / f"{name}.pickle").read_bytes())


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
    assert new[:3] == [f"{old[0]},version,modes", f"{old[1]},0.1.0,", f"{old[2]},0.1.0,"]
    assert new[3].endswith(f",{gans.__version__},")
    assert (len(new), len(report.rows)) == (4, 3)
    assert "keeping rows made by version '0.1.0'" in caplog.text
