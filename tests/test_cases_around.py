"""What surrounds the solver: checking, outputs, other programs' formats, workers and plots."""

import os
import signal
import subprocess
import sys
import warnings

import projects
import pytest

import gans_core as gans
from gans_core.benchmark import executors, runner
from gans_core.formats import parse

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
DZN = "n_res=1; rc=[1]; n_tasks=4; d=[1, 1, 1, 1]; rr={rr}; suc=[{first}, {{}}, {{}}, {{}}];"
RR = "array2d(1..1, 1..4, [1, 1, 1, 1])"


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.csv").write_text("id,name,duration,preds,notes\n7,dig,3,,wet\n4,pour,2,7,\n")
    return tmp_path / "plan.csv"


def command(*words, **more):
    return subprocess.run([sys.executable, "-m", *map(str, words)], timeout=300, **more)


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


def test_no_output_replaces_its_input(gans_command, plan):
    before, alias = plan.read_bytes(), plan.with_name("alias.csv")
    os.link(plan, alias)
    for target in (f"{plan.parent}/./plan.csv", alias):
        for words in (["convert", plan], ["solve", plan, "--output"], ["bench", plan, "--output"]):
            assert gans_command(*words, target)[0] == 2
    assert plan.read_bytes() == before


@on_linux
@pytest.mark.parametrize("buffering", [{}, {"PYTHONUNBUFFERED": "1"}])
def test_a_full_disk_or_a_closed_pipe(plan, buffering):
    reader, pipe = os.pipe()
    os.close(reader)
    words, environment = ["gans_core", "solve", plan], os.environ | buffering
    with open("/dev/full", "w") as full:
        runs = [
            command(*words, stdout=out, stderr=err, env=environment)
            for out, err in ((full, subprocess.PIPE), (pipe, subprocess.PIPE), (full, full))
        ]
    os.close(pipe)

    assert [run.returncode for run in runs] == [2, 141, 2]
    assert b"No space left" in runs[0].stderr
    assert b"Traceback" not in runs[0].stderr + runs[1].stderr


@on_linux
def test_the_tests_end_where_ctrl_c_is_ignored(request):
    run = command(
        *("pytest", "-q", "-p", "no:cacheprovider", request.path.with_name("test_cases_plain.py")),
        *("-k", "ctrl_c and 60"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
        capture_output=True,
    )

    assert b"2 passed" in run.stdout


def test_sm_gets_a_source_and_a_sink_once(tmp_path):
    project = gans.generate(5).replace(names=range(1, 6))
    gans.write(project, tmp_path / "p.sm")
    unmarked = (tmp_path / "p.sm").read_bytes().replace(b"which added", b"")

    as_others_read_it = parse(unmarked, "p.sm")
    gans.write(as_others_read_it, tmp_path / "again.sm")

    assert gans.read(tmp_path / "p.sm") == project
    assert as_others_read_it.durations.tolist() == [0, *project.durations, 0]
    assert {after for _, after in as_others_read_it.precedences} == set(range(1, 7))
    assert {before for before, _ in as_others_read_it.precedences} == set(range(6))
    assert gans.read(tmp_path / "again.sm") == as_others_read_it


def test_rcp_gets_them_on_request(gans_command, tmp_path):
    _, _, note = gans_command("generate", tmp_path / "a.rcp", "--activities", 5)
    _, _, silence = gans_command("convert", tmp_path / "a.rcp", tmp_path / "b.rcp", "--dummies")

    assert ("--dummies" in note, silence) == (True, "")
    assert [len(gans.read(tmp_path / name).names) for name in ("a.rcp", "b.rcp")] == [5, 7]


@pytest.mark.parametrize("first", ["2..4", "{2} union 3 .. 4", "{2, 3} union {4} union 9..8"])
def test_minizinc_sets(first):
    project = parse(DZN.format(rr=RR, first=first).encode(), "p.dzn")

    assert project.precedences == ((0, 1), (0, 2), (0, 3))


@pytest.mark.parametrize(
    ("rr", "first", "complaint"),
    [
        (RR.replace("1..1, 1..4", "0..0, 0..3"), "{}", "index sets of rr must be 1..1, 1..4"),
        (RR.replace("1..1, 1..4", "1..4, 1..1"), "{}", "index sets of rr"),
        (RR, "2..4 diff {3}", "uses 'diff'"),
    ],
)
def test_minizinc_refusals(rr, first, complaint):
    with pytest.raises(gans.InputError, match=complaint):
        parse(DZN.format(rr=rr, first=first).encode(), "p.dzn")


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
        assert pool._max_workers == 61


@pytest.mark.usefixtures("pyplot")
@pytest.mark.parametrize(
    "names",
    [
        [f"{'Install the cable trays on the north side of '}floor {j}" for j in range(3)],
        [f"{'x' * 50}{j}{'y' * 50}" for j in range(3)],
        ["基礎工事", "屋根工事", "塗装工事"],
    ],
)
def test_a_plot_tells_names_apart_without_warnings(names):
    figure = gans.plot_schedule(gans.Project([1] * 3, names=names), [0, 1, 2])

    with warnings.catch_warnings(action="error"):
        figure.canvas.draw()

    assert len({label.get_text() for label in figure.axes[0].get_yticklabels()}) == 3


@pytest.mark.usefixtures("pyplot")
def test_a_plot_of_the_most_activities_draws_a_bounded_number_of_steps():
    size = 50_000
    project = gans.Project([1] * size, [[1 + j % 2] for j in range(size)], [2])

    figure = gans.plot_schedule(project, range(size))

    use = figure.axes[1].patches[0].get_data()
    assert (len(use.values) <= 1500, use.values.min(), use.edges[-1]) == (True, 2, size)
