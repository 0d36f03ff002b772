"""The benchmark runner."""

import csv
import json
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import projects
import pytest

import gans_core as gans
from gans_core import Mode


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "j20").mkdir()
    for index in range(1, 5):
        gans.write(projects.hard(20, index), tmp_path / "j20" / f"j201_{index}.sm")
    return tmp_path / "j20"


def outcomes(report):
    return [(row.instance, row.seed, row.starts) for row in report.rows]


def saved_rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("waited two minutes in vain")


@contextmanager
def running(*words, **more):
    with subprocess.Popen([sys.executable, "-m", *map(str, words)], **more) as process:
        try:
            yield process
        finally:
            process.kill()


def test_every_executor_gives_the_rows_of_solve(folder):
    expected = [
        (file.stem, seed, tuple(gans.solve(gans.read(file), schedules=200, seed=seed).starts))
        for file in sorted(folder.iterdir())
        for seed in (5, 6)
    ]
    with ThreadPoolExecutor(2) as threads:
        for where in ({"jobs": 1}, {"jobs": 2}, {"executor": threads}):
            assert outcomes(gans.bench(folder, schedules=200, seed=5, seeds=2, **where)) == expected


@pytest.mark.parametrize("style", ["csv", "psplib"])
def test_the_summary(folder, tmp_path, style):
    rows = gans.bench(folder, schedules=100, jobs=1).rows
    best = [rows[0].makespan, rows[1].makespan + 1, rows[2].makespan - 2]
    head, line = {
        "csv": ("Instance;Best known\n", "j201_{}.sm;{}\n"),
        "psplib": ("Instance Set : j20\nParamter Instance Makespan CPU\n---\n", "1\t{}  {}  0.3\n"),
    }[style]
    table = tmp_path / "best"
    table.write_text(head + "".join(line.format(i, value) for i, value in enumerate(best, 1)))

    (summary,) = gans.bench(folder, schedules=100, bounds=table, jobs=1).summary()

    above = [100 * (row.makespan / row.critical_path - 1) for row in rows]
    assert summary["above_critical_path"] == pytest.approx(sum(above) / 4)
    assert summary["above_best_known"] == pytest.approx((200 / best[2] - 100 / best[1]) / 3)
    assert [summary[key] for key in ("set", "runs", "matched", "bettered")] == ["j20", 4, 1, 1]


def test_unreadable_instances_do_not_stop_the_rest(gans_command, folder, tmp_path):
    (folder / "broken.sm").write_text("nonsense")
    (folder / "README.md").write_text("not an instance")
    (tmp_path / "torn.zip").write_bytes(b"PK\x03\x04")
    with zipfile.ZipFile(tmp_path / "packed.sm.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, file.name)

    status, out, err = gans_command("bench", *tmp_path.glob("*.zip"), folder, "--schedules", 50)

    assert status == 2
    assert (err.count("broken.sm"), err.count("torn.zip"), len(err.splitlines())) == (2, 1, 3)
    assert [line.split()[:2] for line in out.splitlines()[2:]] == [["packed", "4"], ["j20", "4"]]


def test_a_torn_file_resumes_where_it_stopped(folder, tmp_path):
    output = tmp_path / "rows.csv"
    whole = gans.bench(folder, schedules=100, output=output, jobs=1)
    lines = output.read_bytes().splitlines(keepends=True)
    output.write_bytes(b"".join(lines[:3]) + lines[3][:-4])

    resumed = gans.bench(folder, schedules=100, output=output, jobs=1)

    assert outcomes(resumed) == outcomes(whole)
    assert resumed.rows[:2] == whole.rows[:2]  # down to their seconds, so not run again
    assert [row["instance"] for row in saved_rows(output)] == [row.instance for row in whole.rows]


@pytest.mark.parametrize(
    "other", [{"schedules": 99}, {"seed": 1}, {"time_limit": 9}, {"params": gans.Params.paper()}]
)
def test_a_file_made_with_other_settings_is_refused_and_kept(folder, tmp_path, other):
    output = tmp_path / "rows.csv"
    gans.bench(folder, schedules=100, output=output, jobs=1)
    before = output.read_bytes()

    with pytest.raises(gans.InputError, match="other settings"):
        gans.bench(folder, **{"schedules": 100} | other, output=output, jobs=1)

    assert output.read_bytes() == before


def test_someone_elses_file_is_refused_and_kept(folder, tmp_path):
    (tmp_path / "mine.csv").write_text("a,b\n1,2")

    with pytest.raises(gans.InputError, match="not from gans bench"):
        gans.bench(folder, output=tmp_path / "mine.csv")

    assert (tmp_path / "mine.csv").read_text() == "a,b\n1,2"


def test_a_killed_run_resumes(folder, tmp_path):
    output, flags = tmp_path / "rows.csv", ["--schedules", 20_000, "--seeds", 8, "--jobs", 2]
    with running("gans_core", "bench", folder, *flags, "--output", output):
        wait_until(lambda: output.exists() and len(saved_rows(output)) > 2)
    kept = saved_rows(output)[:2]

    gans.bench(folder, schedules=20_000, seeds=8, output=output)

    rows = saved_rows(output)
    assert rows[:2] == kept
    assert len(rows) == len({(row["instance"], row["seed"]) for row in rows}) == 32


def test_a_dask_cluster_survives_a_killed_worker(folder, tmp_path):
    distributed = pytest.importorskip("distributed")
    card, output = tmp_path / "scheduler.json", tmp_path / "rows.csv"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*words):
            return stack.enter_context(running(*words, cwd=tmp_path, stderr=subprocess.DEVNULL))

        start("dask", "scheduler", *local, "--port", 0, "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [
            start("dask", "worker", address, *local, "--nthreads", 1, "--no-nanny")
            for _ in range(2)
        ]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        flags = ["--schedules", 30_000, "--seeds", 10, "--scheduler", address, "--output", output]
        bench = start("gans_core", "bench", folder, *flags)
        wait_until(lambda: output.exists() and len(saved_rows(output)) > 3)
        workers[0].kill()
        done_at_the_kill = len(saved_rows(output))
        assert bench.wait(timeout=300) == 0

    rows = saved_rows(output)
    assert done_at_the_kill < len(rows) == len({(r["instance"], r["seed"]) for r in rows}) == 40
    last = gans.solve(
        gans.read(folder / f"{rows[-1]['instance']}.sm"),
        schedules=30_000,
        seed=int(rows[-1]["seed"]),
    )
    assert rows[-1]["starts"] == " ".join(map(str, last.starts))


OVERLAP = gans.Project(modes=[[Mode(3, [2]), Mode(5, [1])], [Mode(4, [2])]], capacities=[3])


def test_a_benchmark_keeps_the_modes_and_resumes(tmp_path):
    gans.write(OVERLAP, plan := tmp_path / "p.mm")

    first, again = (gans.bench(plan, jobs=1, output=tmp_path / "rows.csv") for _ in range(2))

    assert first.rows == again.rows
    assert first.rows[0].modes == again.rows[0].modes == (1, 0)


@pytest.mark.parametrize(
    ("columns", "values", "reason"),
    [
        ("critical_path,best_known", "4,6", "its critical path is 3, not 4"),
        ("lower_bound,best_known", "7,8", "its makespan of 6 is under the table's bound, 7"),
        ("optimum", "7", "its makespan of 6 is under the table's bound, 7"),
        ("best_known", "5", "its lower bound of 6 is over the table's 5"),
    ],
)
def test_a_table_of_other_instances_is_not_used(columns, values, reason, tmp_path, caplog):
    (folder := tmp_path / "set").mkdir()
    for name in "ab":
        gans.write(gans.Project([3, 3], [[1], [1]], [1]), folder / f"{name}.json")
    (table := tmp_path / "best.csv").write_text(f"instance,{columns}\na,{values}\n")
    (by_chance := tmp_path / "more.csv").write_text("instance,best_known\nb,9\n")

    report = gans.bench(folder, schedules=10, bounds=[table, by_chance], jobs=1)

    assert [row.best_known for row in report.rows] == [None, None]
    assert f"not used for the set 'set'; of 'a', {reason}" in caplog.text


def test_of_entries_with_one_name_the_one_that_fits_counts(tmp_path, caplog):
    (folder := tmp_path / "second").mkdir()
    gans.write(gans.Project([3, 3], [[1], [1]], [1]), folder / "a.json")
    table = tmp_path / "best.csv"
    table.write_text("set,instance,critical_path,ub\nfirst,a,3,6\nsecond,a,3,8\n,a,2,7\n")

    (row,) = gans.bench(folder, schedules=10, bounds=table, jobs=1).rows

    assert (row.best_known, caplog.text) == (8, "")


def test_a_preset_stands_for_its_params(tmp_path):
    gans.write(projects.hard(), path := tmp_path / "plan.json")

    def starts(**settings):
        return gans.bench(path, schedules=300, jobs=1, **settings).rows[0].starts

    assert starts(preset="paper") == starts(params=gans.Params.paper()) != starts(preset="default")
    with pytest.raises(gans.InputError, match="preset"):
        starts(preset="fast")
