"""Where a benchmark runs."""

import os
import subprocess
import sys

import projects
import pytest

import gans_core as gans
from gans_core.benchmark import executors, runner

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def command(*words, **more):
    return subprocess.run([sys.executable, "-m", *map(str, words)], timeout=300, **more)


@on_linux
def test_a_benchmark_resumes_in_the_c_locale(tmp_path):
    folder, rows = os.fsdecode(os.fsencode(tmp_path) + "/été".encode()), tmp_path / "rows.csv"
    os.mkdir(folder)
    gans.write(projects.hard(9), os.path.join(folder, os.fsdecode("café.json".encode())))
    plain_c = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

    for locale in (plain_c, plain_c, {"LC_ALL": "C.UTF-8"}):
        words = ["gans_core", "bench", folder, "--schedules", 9, "--output", rows]
        command(*words, env=os.environ | locale, check=True, capture_output=True)

    assert [line[:9] for line in rows.read_text(encoding="utf-8").splitlines()[1:]] == ["été,café,"]


@pytest.mark.parametrize(
    ("workers", "answer", "complaint"),
    [(0, "", "has no workers"), (1, "'0.0.1'", "has gans-core 0.0.1"), (1, "1/0", "no working")],
)
def test_a_cluster_that_cannot_work_says_so(
    gans_command, plan, monkeypatch, workers, answer, complaint
):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "WORKER_SECONDS", 0.2)
    monkeypatch.setattr(executors, "ASK_VERSION", answer)
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=workers, processes=False, **local) as cluster:
        status, _, err = gans_command("bench", plan, "--scheduler", cluster.scheduler_address)

    assert (status, complaint in err) == (2, True)


def test_jobs_follow_the_cores_that_may_be_used(plan, monkeypatch):
    asked = []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3}, raising=False)
    monkeypatch.setattr(
        runner, "local_workers", lambda n: asked.append(n) or executors.local_workers(1)
    )

    gans.bench(plan, seeds=4)

    assert asked == [1]


def test_windows_gets_no_more_jobs_than_it_can_wait_for(monkeypatch):
    with executors.local_workers(2):
        pass  # what it imports must not see the pretence
    monkeypatch.setattr(executors, "sys", type("Windows", (), {"platform": "win32"}))

    with executors.local_workers(128) as pool:
        assert pool.jobs == 61
