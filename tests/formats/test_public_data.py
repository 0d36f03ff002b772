"""The public instances, where they are at hand."""

import csv
import json
from pathlib import Path

import projects
import pytest
import reference

import gans_core as gans

RECORDS = Path(__file__).parents[2] / "bench/records"


@pytest.fixture
def best(data):
    with (data / "bounds/best_known.csv").open() as file:
        return {row["instance"]: int(row["best_known"]) for row in csv.DictReader(file)}


def test_quirks_and_minizinc_samples_read(data):
    for file in [*(data / "quirks").glob("*.rcp"), *(data / "dzn").iterdir()]:
        project = gans.read(file)

        assert gans.violations(project, gans.solve(project, schedules=50).starts) == [], file


def test_three_formats_of_one_instance_agree(data):
    project, inner = gans.read(data / "j30/j3010_1.sm"), gans.read(data / "dzn/J30_10_1.dzn")

    assert gans.read(data / "quirks/j30_10_1.rcp") == project
    assert inner.demands.tolist() == project.demands[1:-1].tolist()
    assert inner.critical_path == project.critical_path


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("MSLIB_Set1_1.msrcp", "multi-skill"),
        ("aslib0_0.rcp", "alternative subgraphs"),
    ],
)
def test_other_problems_are_refused_by_name(data, name, what):
    with pytest.raises(gans.InputError, match=what):
        gans.read(data / "other-problems" / name)


def test_files_with_modes_get_a_schedule_or_a_proof_that_there_is_none(data):
    with (data / "bounds/multi_mode.csv").open() as file:
        table = {row["instance"]: row for row in csv.DictReader(file)}
    for file in sorted((data / "multi-mode").glob("*/*.mm"))[::13]:
        project, row = gans.read(file), table[file.stem]
        assert project.critical_path == int(row["critical_path"])
        if row["best_known"] == "infeasible":
            with pytest.raises(gans.NoSchedule) as failure:
                gans.solve(project)
            assert failure.value.proved
            continue
        result = gans.solve(project, schedules=500)
        assert gans.violations(project, result.starts, modes=result.modes) == []
        assert result.lower_bound <= int(row["best_known"])


def test_a_hard_instance_runs_on_a_vector_path(data):
    project = gans.read(data / "j120/j12016_1.sm")

    result = gans.solve(project, schedules=2000)

    assert result.cpu_path != "breakpoints"
    assert reference.is_feasible(projects.spec_of(project), result.starts)


def test_no_bound_exceeds_a_known_schedule(data, best):
    for folder in ("j30", "j60", "j90", "j120", "RG300", "CV", "patterson"):
        for path in sorted((data / folder).iterdir())[::3]:
            assert gans.solve(gans.read(path), schedules=1).lower_bound <= best[path.stem], path


@pytest.mark.parametrize(
    ("instances", "table"),
    [("quirks/j30.sm.zip", "j30opt.sm"), ("j120/j1201_1.sm", "j120hrs.sm")],
)
def test_psplib_archives_and_tables(data, instances, table):
    report = gans.bench(data / instances, schedules=20, bounds=data / "bounds" / table, jobs=1)

    assert not report.failures
    assert len(report.rows) in (1, 480)
    assert all(row.lower_bound <= row.best_known <= row.makespan for row in report.rows)


def test_the_saved_schedules_are_feasible_and_under_the_table(data, best, gans_command):
    records = sorted(RECORDS.glob("*.json"))
    assert records
    for record in records:
        (instance,) = data.glob(f"*/{record.stem}.*")
        spec, saved = projects.spec_of(gans.read(instance)), json.loads(record.read_text())

        assert gans_command("check", instance, record)[0] == 0
        assert reference.is_feasible(spec, saved["starts"])
        assert reference.makespan(spec, saved["starts"]) == saved["makespan"] < best[record.stem]
