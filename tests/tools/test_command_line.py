"""The commands, as a user meets them."""

import dataclasses
import json
import os
import signal
import subprocess
import sys

import projects
import pytest

import gans_core as gans


@pytest.fixture
def file(tmp_path):
    project = projects.hard(20).replace(names=["=1+1", *(f"task {j}" for j in range(19))])
    gans.write(project, tmp_path / "plan.csv")
    return tmp_path / "plan.csv"


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_solve_prints_what_python_returns(gans_command, file, preset):
    flags = ["--schedules", 500, "--seed", 4, "--threads", 2, "--preset", preset]
    params = gans.Params.paper() if preset == "paper" else None
    result = gans.solve(gans.read(file), schedules=500, seed=4, params=params)

    status, out, err = gans_command("solve", file, *flags, "--json")
    _, table, _ = gans_command("solve", file, *flags)

    assert (status, err) == (0, "")
    fields = [field.name for field in dataclasses.fields(gans.Result)]
    assert list(json.loads(out)) == [
        *fields[:-1],
        "slack",
        "names",
        "ids",
        "durations",
        "objective",
        fields[-1],
        "tick",
        "unit",
    ]
    assert json.loads(out)["starts"] == result.starts.tolist()
    assert f"makespan {result.makespan}" in table
    assert len(table.splitlines()) == 3 + 20


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_check_accepts_what_solve_saved(gans_command, file, name):
    gans_command("solve", file, "--schedules", 50, "--output", file.with_name(name))

    status, out, _ = gans_command("check", file, file.with_name(name))

    assert (status, out.split(":")[0]) == (0, "feasible")


def test_a_saved_schedule_guards_names_and_may_be_sorted(gans_command, file):
    saved = file.with_name("out.csv")
    gans_command("solve", file, "--schedules", 50, "--output", saved)
    header, *rows = saved.read_text().splitlines()
    saved.write_text("\n".join([header, *reversed(rows)]))

    assert rows[0].startswith("0,'=1+1,")
    assert gans_command("check", file, saved)[0] == 0


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (str([0] * 20), 1, "overloaded"),
        ('{"starts": [0]}', 2, "1 entries for 20"),
        ("name,start\ntask 1,0\n", 2, "no start for '=1+1'"),
        ("name,start\ntsak 1,0\n", 2, "did you mean 'task 1'"),
    ],
)
def test_check_tells_infeasible_from_unreadable(gans_command, file, content, status, words):
    file.with_name("schedule").write_text(content)

    outcome = gans_command("check", file, file.with_name("schedule"))

    assert outcome[0] == status
    assert words in outcome[status]


@pytest.mark.parametrize(
    ("flag", "target"),
    [
        ("--output", "nowhere/out.csv"),
        ("--output", "out.txt"),
        ("--output", "plan.csv"),
        ("--output", "."),
        ("--plot", "nowhere/out.png"),
        ("--plot", "out.doc"),
    ],
)
def test_a_bad_output_path_fails_before_the_search(gans_command, file, flag, target):
    before = file.read_bytes()

    status, out, err = gans_command(
        "solve", file, "--schedules", 10**15, flag, file.parent / target
    )

    assert (status, out, err.count("\n")) == (2, "", 1)
    assert [entry.read_bytes() for entry in file.parent.iterdir()] == [before]


@pytest.mark.parametrize(
    "words",
    [(), ("solve", "missing.sm"), ("solve", "."), ("generate", "p.csv", "--activities", -1)],
)
def test_bad_input_exits_with_2(gans_command, words):
    status, out, err = gans_command(*words)

    assert (status, out) == (2, "")
    assert "gans" in err


def test_generate_and_convert(gans_command, tmp_path):
    flags = ["--activities", 12, "--resource-strength", 0.1, "--seed", 3]

    assert gans_command("generate", tmp_path / "a.csv", *flags)[0] == 0
    assert gans_command("convert", tmp_path / "a.csv", tmp_path / "b.json")[0] == 0
    assert gans.read(tmp_path / "b.json") == gans.generate(12, resource_strength=0.1, seed=3)


@pytest.mark.usefixtures("pyplot")
@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml")])
def test_plot(gans_command, file, name, magic):
    gans_command("solve", file, "--schedules", 50, "--plot", file.with_name(name))

    assert file.with_name(name).read_bytes().startswith(magic)


def test_heavy_libraries_are_imported_only_when_used():
    libraries = {"matplotlib", "distributed", "tqdm", "tabulate", "openpyxl"}
    code = f"import sys, gans_core.cli; print(sys.modules.keys() & {libraries})"

    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_ctrl_c_still_saves(file):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    saved = file.with_name("out.json")
    command = [
        "-m",
        "gans_core",
        "solve",
        file,
        "--time-limit",
        "600",
        "--no-exact",
        "--output",
        saved,
    ]
    with subprocess.Popen(
        [sys.executable, *command],
        stdout=subprocess.PIPE,
        stderr=terminal,
        # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"makespan" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
    os.close(screen)

    assert process.returncode == 130
    assert b"%|" in shown
    assert b"makespan" in out
    assert gans.violations(gans.read(file), json.loads(saved.read_text())["starts"]) == []


on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def command(*words, **more):
    return subprocess.run([sys.executable, "-m", *map(str, words)], timeout=300, **more)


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
        *(
            "pytest",
            "-q",
            "-p",
            "no:cacheprovider",
            request.path.parents[1] / "search/test_plain_projects.py",
        ),
        *("-k", "ctrl_c and 60"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
        capture_output=True,
    )

    assert b"2 passed" in run.stdout
